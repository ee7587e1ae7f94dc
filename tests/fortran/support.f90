! Checks, and expected values that owe nothing to the library.
module support
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit, sp => real32
  use nuexact
  implicit none
  public

  integer, parameter :: NU = NUEXACT_NEUTRINO, E = 1, MU = 2, TAU = 3
  real(dp), parameter :: PI = acos(-1.0_dp), NONE(0) = 0
  ! Theta12, theta13, theta23, delta, dm21 and dm31, with a large CP violation.
  real(dp), parameter :: BEST(6) = [0.59_dp, 0.15_dp, 0.84_dp, -1.3_dp, 7.4e-5_dp, 2.5e-3_dp]
  real(dp), parameter :: INVERSE_EV_PER_KM = 1e3_dp/197.3269804e-9_dp
  ! V_CC in eV where the density times the electron fraction is 1 g/cm^3.
  real(dp), parameter :: POTENTIAL = sqrt(2.0_dp)*1.1663787e-23_dp*6.02214076e23_dp &
      *197.3269804e-7_dp**3

  integer, private :: n_checks = 0, n_failures = 0

contains

  subroutine check(name, passed)
    character(*), intent(in) :: name
    logical, intent(in) :: passed

    n_checks = n_checks + 1
    if (passed) return
    n_failures = n_failures + 1
    write (error_unit, "(2a)") "FAILED: ", name
  end subroutine

  ! Takes differences of any rank as [found - expected]. NaN fails.
  subroutine check_small(name, differences, limit)
    character(*), intent(in) :: name
    real(dp), intent(in) :: differences(:), limit

    call check(name, size(differences) > 0 .and. all(abs(differences) <= limit))
    if (any(abs(differences) > limit)) write (error_unit, *) maxval(abs(differences)), ">", limit
  end subroutine

  subroutine conclude(suite)
    character(*), intent(in) :: suite

    if (n_failures > 0 .or. n_checks == 0) error stop 1
    print "(a, ': ', i0, a)", suite, n_checks, " checks passed"
  end subroutine

  ! In the folder that the program's first argument names.
  function data_path(name) result(path)
    character(*), intent(in) :: name
    character(4096) :: path

    call get_command_argument(1, path)
    path = trim(path)//"/"//name
  end function

  function model_at(parameters) result(model)
    real(dp), intent(in) :: parameters(6)
    type(nuexact_model) :: model

    model = nuexact_model_new(3, NUEXACT_CONSTANTS_STANDARD)
    call model%set_mixing(parameters(1:3), parameters(4:4), parameters(5:6), NUEXACT_ANGLE_RADIANS)
  end function

  pure function diagonal(entries) result(matrix)
    real(dp), intent(in) :: entries(:)
    complex(dp) :: matrix(size(entries), size(entries))
    integer :: i

    matrix = 0
    do i = 1, size(entries)
      matrix(i, i) = entries(i)
    end do
  end function

  pure function rotation(i, j, angle, phase) result(matrix)
    integer, intent(in) :: i, j
    real(dp), intent(in) :: angle, phase
    complex(dp) :: matrix(3, 3)

    matrix = diagonal([1.0_dp, 1.0_dp, 1.0_dp])
    matrix(i, i) = cos(angle)
    matrix(j, j) = cos(angle)
    matrix(i, j) = sin(angle)*exp(cmplx(0, -phase, dp))
    matrix(j, i) = -conjg(matrix(i, j))
  end function

  pure function pmns() result(u)
    complex(dp) :: u(3, 3)

    u = rotation(1, 2, BEST(1), 0.0_dp)
    u = matmul(rotation(1, 3, BEST(2), BEST(4)), u)
    u = matmul(rotation(2, 3, BEST(3), 0.0_dp), u)
  end function

  pure function best_mass_matrix() result(matrix)
    complex(dp) :: matrix(3, 3), u(3, 3)

    u = pmns()
    matrix = diagonal([0.0_dp, BEST(5:6)])
    matrix = matmul(u, matmul(matrix, conjg(transpose(u))))
  end function

  ! In 1/km, at an electron fraction of 0.5.
  pure function best_hamiltonian(energy, density) result(h)
    real(dp), intent(in) :: energy, density
    complex(dp) :: h(3, 3)

    h = best_mass_matrix()/(2e9_dp*energy)
    h(E, E) = h(E, E) + POTENTIAL*density/2
    h = h*INVERSE_EV_PER_KM
  end function

  ! A Hermitian matrix with complex entries everywhere off its diagonal.
  pure function hermitian(seed) result(h)
    integer, intent(in) :: seed
    complex(dp) :: h(3, 3)
    integer :: k

    h = reshape([(cmplx(sin(1.7_dp*seed*k*k), cos(2.3_dp*seed + k**3), dp), k=1, 9)], [3, 3])
    h = (h + conjg(transpose(h)))/2
  end function

  ! exp(-iHL), by a Taylor series and squaring.
  pure function evolved(h, length) result(u)
    complex(dp), intent(in) :: h(3, 3)
    real(dp), intent(in) :: length
    complex(dp) :: u(3, 3), term(3, 3)
    integer :: k, halvings

    halvings = max(0, exponent(sum(abs(h))*length))
    term = diagonal([1.0_dp, 1.0_dp, 1.0_dp])
    u = term
    do k = 1, 20
      term = matmul(term, h)*cmplx(0, -scale(length, -halvings)/k, dp)
      u = u + term
    end do
    do k = 1, halvings
      u = matmul(u, u)
    end do
  end function

  ! P(from,to) = |U(to,from)|^2
  pure function squared(u) result(p)
    complex(dp), intent(in) :: u(3, 3)
    real(dp) :: p(3, 3)

    p = transpose(abs(u)**2)
  end function

  pure function spaced(first, last, n) result(values)
    real(dp), intent(in) :: first, last
    integer, intent(in) :: n
    real(dp) :: values(n)
    integer :: k

    values = [(first + (last - first)*(k - 1)/(n - 1), k=1, n)]
  end function

  pure function midpoints(first, last, n) result(values)
    real(dp), intent(in) :: first, last
    integer, intent(in) :: n
    real(dp) :: values(n)
    integer :: k

    values = [(first + (last - first)*(k - 0.5_dp)/n, k=1, n)]
  end function
end module
