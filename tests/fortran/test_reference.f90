! The reference values, and the paper's first listing.
program test_reference
  use support
  implicit none
  integer :: file

  call for_each_case("constant.txt", 1)
  call for_each_case("slabs.txt", 2)
  call for_each_case("matter.txt", 3)
  call for_each_case("earth.txt", 4)
  call for_each_case("paper_earth.txt", 5)
  call first_listing()
  call conclude("reference")

contains

  subroutine for_each_case(name, form)
    character(*), intent(in) :: name
    integer, intent(in) :: form
    integer :: n_cases, k, n, count

    open (newunit=file, file=data_path(name), action="read", status="old")
    read (file, *) n_cases
    call check(name//" has cases", n_cases > 0)
    do k = 1, n_cases
      if (form <= 4) read (file, *) n
      if (form >= 2 .and. form <= 4) read (file, *) count
      select case (form)
      case (1)
        call constant_case(n)
      case (2)
        call slab_case(n, count)
      case (3, 4)
        call model_case(n, count, through_earth=form == 4)
      case (5)
        call midpoint_case()
      end select
    end do
    close (file)
  end subroutine

  subroutine read_complex(matrices, n, count)
    integer, intent(in) :: n, count
    complex(dp), intent(out) :: matrices(n, n, count)
    real(dp) :: parts(2, n, n, count)
    integer :: i, j, k

    read (file, *) (((parts(:, i, j, k), j=1, n), i=1, n), k=1, count)
    matrices = cmplx(parts(1, :, :, :), parts(2, :, :, :), dp)
  end subroutine

  subroutine read_probabilities(p, n, count)
    integer, intent(in) :: n, count
    real(dp), intent(out) :: p(n, n, count)
    integer :: from, to, k

    read (file, *) (((p(from, to, k), to=1, n), from=1, n), k=1, count)
  end subroutine

  subroutine constant_case(n)
    integer, intent(in) :: n
    complex(dp) :: h(n, n), u(n, n), expected_u(n, n)
    real(dp) :: p(n, n), expected(n, n), baseline, phase

    call read_complex(h, n, 1)
    read (file, *) baseline, phase
    call read_probabilities(expected, n, 1)
    call read_complex(expected_u, n, 1)
    call nuexact_probabilities(h, baseline, p)
    call check_small("constant: probabilities", [p - expected], 4e-15_dp*(1 + phase))
    call nuexact_evolution_operators(h, baseline, u)
    ! The global phase has the rounding of the trace.
    call check_small("constant: operator", [abs(u - expected_u)], &
        4e-15_dp*(1 + phase + abs(h(1, 1))*baseline))
  end subroutine

  subroutine slab_case(n, n_slabs)
    integer, intent(in) :: n, n_slabs
    complex(dp) :: h(n, n, n_slabs)
    real(dp) :: widths(n_slabs), p(n, n), expected(n, n), phase

    call read_complex(h, n, n_slabs)
    read (file, *) widths, phase
    call read_probabilities(expected, n, 1)
    call nuexact_slab_probabilities(h, widths, p)
    call check_small("slabs", [p - expected], 4e-15_dp*(1 + phase))
  end subroutine

  ! These include antineutrinos with complex NSI, and 2 to 5 flavors.
  subroutine model_case(n, count, through_earth)
    integer, intent(in) :: n, count
    logical, intent(in) :: through_earth
    type(nuexact_model) :: model
    type(nuexact_earth) :: earth
    complex(dp) :: matrix(n, n)
    real(dp) :: energies(count), phases(count), p(n, n, count, 1), expected(n, n, count)
    real(dp) :: baseline, density, fraction, cos_zenith, height, depth, ye(4)
    logical :: antineutrino
    integer :: particle

    model = nuexact_model_new(n, NUEXACT_CONSTANTS_STANDARD)
    call read_complex(matrix, n, 1)
    call model%set_mass_matrix(matrix)
    call read_complex(matrix, n, 1)
    call model%set_nsi(matrix)
    read (file, *) antineutrino, energies
    particle = merge(NUEXACT_ANTINEUTRINO, NUEXACT_NEUTRINO, antineutrino)
    call read_probabilities(expected, n, count)
    if (through_earth) then
      read (file, *) cos_zenith, height, depth, ye
      earth = nuexact_earth_new_prem()
      call earth%set_endpoints(height, depth)
      call earth%set_electron_fractions(ye(1), ye(2), ye(3), ye(4))
      call nuexact_earth_probabilities(model, earth, particle, energies, [cos_zenith], 1e-7_dp, p)
      call check_small("Earth", [p(:, :, :, 1) - expected], 1e-7_dp)
    else
      read (file, *) baseline, density, fraction, phases
      call nuexact_matter_probabilities(model, particle, energies, baseline, density, fraction, &
          p(:, :, :, 1))
      call check_small("matter", [p(:, :, :, 1) - expected], 1e-14_dp*(1 + maxval(phases)))
    end if
  end subroutine

  function papers_model() result(model)
    type(nuexact_model) :: model

    model = nuexact_model_new(3, NUEXACT_CONSTANTS_PAPER)
    call model%set_nufit40(NUEXACT_ORDERING_NORMAL)
  end function

  subroutine midpoint_case()
    type(nuexact_options) :: options
    real(dp) :: cos_zenith, energies(2), p(3, 3, 2), expected(3, 3, 2)
    integer :: slabs

    read (file, *) cos_zenith, slabs, energies
    call read_probabilities(expected, 3, 2)
    call options%set_midpoint_slabs(slabs)
    call nuexact_earth_evaluate(papers_model(), nuexact_earth_new_prem(), NU, energies, &
        [cos_zenith], p, options)
    call check_small("the paper's midpoint slabs", [p - expected], 1e-10_dp)
  end subroutine

  subroutine first_listing()
    type(nuexact_model) :: model
    complex(dp) :: epsilon(3, 3)
    integer :: n_cases

    open (newunit=file, file=data_path("paper_scenarios.txt"), action="read", status="old")
    read (file, *) n_cases
    model = papers_model()
    call scenario("vacuum", model, 0.0_dp, [0.01432_dp, 0.04023_dp])
    call scenario("matter", model, 3.0_dp, [0.00623_dp, 0.02590_dp])
    epsilon = diagonal([0.06_dp, 1.2_dp, 0.0_dp])
    epsilon(E, MU) = -0.06_dp
    epsilon(MU, E) = -0.06_dp
    call model%set_nsi(epsilon)
    call scenario("NSI", model, 3.0_dp, [0.01758_dp, 0.03652_dp])
    call model%add_lorentz_violation([0.0_dp, 0.0_dp, 0.0_dp], [0.0_dp], &
        [1e-21_dp, 1e-21_dp, 2e-21_dp], NUEXACT_ANGLE_SIN)
    call scenario("Lorentz violation", model, 0.0_dp, [0.05299_dp, 0.05609_dp])
    close (file)
  end subroutine

  ! `printed` is Pem and Pme as the listing shows them.
  subroutine scenario(name, model, density, printed)
    character(*), intent(in) :: name
    type(nuexact_model), intent(in) :: model
    real(dp), intent(in) :: density, printed(2)
    complex(dp) :: h(3, 3), expected_h(3, 3), u(0:8)
    real(dp) :: p(3, 3), expected(3, 3), coefficients(8), expected_coefficients(8), parts(2, 0:8)

    call read_complex(expected_h, 3, 1)
    call read_probabilities(expected, 3, 1)
    read (file, *) expected_coefficients, parts
    call nuexact_matter_probabilities(model, NU, 1.0_dp, 1300.0_dp, density, 0.5_dp, p)
    call check_small(name//" as printed", [p(E, MU), p(MU, E)] - printed, 0.5e-5_dp)
    call check_small(name, [p - expected], 1e-12_dp)
    call model%hamiltonians(NU, 1.0_dp, density, 0.5_dp, NUEXACT_UNIT_EV, h)
    call check_small(name//": Hamiltonian", [abs(h - expected_h)], 1e-25_dp)
    call nuexact_su_coefficients(h, coefficients)
    call check_small(name//": h_k", coefficients - expected_coefficients, 1e-25_dp)
    call nuexact_su_operator_coefficients(h, 1300*model%inverse_ev_per_km(), u)
    call check_small(name//": u_k", abs(u - cmplx(parts(1, :), parts(2, :), dp)), 1e-12_dp)
  end subroutine
end program
