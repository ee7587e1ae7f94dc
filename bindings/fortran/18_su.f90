! The SU(n) view of a Hamiltonian.
module nuexact_su_module
  use, intrinsic :: iso_c_binding, only: c_double, c_double_complex, c_size_t
  use nuexact_c_module
  use nuexact_outcome_module, only: call_outcome
  use nuexact_output_module, only: transpose_each
  implicit none
  private
  public :: nuexact_su_generators, nuexact_su_d_tensor, nuexact_su_star, nuexact_su_coefficients
  public :: nuexact_su_invariants, nuexact_su_latent_roots, nuexact_su_operator_coefficients

contains

  ! Writes out(i,j,k), which is entry (i,j) of lambda_k.
  subroutine nuexact_su_generators(n_flavors, out, stat, errmsg)
    integer, intent(in) :: n_flavors
    complex(c_double_complex), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    integer :: m

    call count_generators(n_flavors, outcome, m)
    call outcome%require_shape("out", shape(out), [n_flavors, n_flavors, m])
    if (outcome%ok()) call outcome%take(c_su_generators(int(n_flavors, c_size_t), out, &
        size(out, kind=c_size_t)))
    if (outcome%ok()) call transpose_each(out, n_flavors, size(out, kind=c_size_t))
    call outcome%report(stat, errmsg)
  end subroutine

  ! The tensor is symmetric, so the order of its indices does not matter.
  subroutine nuexact_su_d_tensor(n_flavors, out, stat, errmsg)
    integer, intent(in) :: n_flavors
    real(c_double), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    integer :: m

    call count_generators(n_flavors, outcome, m)
    call outcome%require_shape("out", shape(out), [m, m, m])
    if (outcome%ok()) call outcome%take(c_su_d_tensor(int(n_flavors, c_size_t), out, &
        size(out, kind=c_size_t)))
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine nuexact_su_star(n_flavors, x, y, out, stat, errmsg)
    integer, intent(in) :: n_flavors
    real(c_double), intent(in) :: x(:), y(:)
    real(c_double), intent(inout) :: out(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    integer :: m

    call count_generators(n_flavors, outcome, m)
    call outcome%require_length("x", size(x), m)
    call outcome%require_length("y", size(y), m)
    call outcome%require_length("out", size(out), m)
    if (outcome%ok()) call outcome%take(c_su_star(int(n_flavors, c_size_t), x, y, out, &
        size(out, kind=c_size_t)))
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine nuexact_su_coefficients(hamiltonian, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(inout) :: out(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    integer :: n

    call count_flavors(hamiltonian, outcome, n)
    call outcome%require_length("out", size(out), n**2 - 1)
    if (outcome%ok()) call outcome%take(c_su_coefficients(int(n, c_size_t), &
        transpose(hamiltonian), out, size(out, kind=c_size_t)))
    call outcome%report(stat, errmsg)
  end subroutine

  ! out(k) is I_(k+1).
  subroutine nuexact_su_invariants(hamiltonian, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(inout) :: out(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    integer :: n

    call count_flavors(hamiltonian, outcome, n)
    call outcome%require_length("out", size(out), n - 1)
    if (outcome%ok()) call outcome%take(c_su_invariants(int(n, c_size_t), transpose(hamiltonian), &
        out, size(out, kind=c_size_t)))
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine nuexact_su_latent_roots(hamiltonian, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(inout) :: out(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    integer :: n

    call count_flavors(hamiltonian, outcome, n)
    call outcome%require_length("out", size(out), n)
    if (outcome%ok()) call outcome%take(c_su_latent_roots(int(n, c_size_t), &
        transpose(hamiltonian), out, size(out, kind=c_size_t)))
    call outcome%report(stat, errmsg)
  end subroutine

  ! Declare it as out(0:n**2 - 1), and out(k) is u_k.
  subroutine nuexact_su_operator_coefficients(hamiltonian, baseline, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(in) :: baseline
    complex(c_double_complex), intent(inout) :: out(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    integer :: n

    call count_flavors(hamiltonian, outcome, n)
    call outcome%require_length("out", size(out), n**2)
    if (outcome%ok()) call outcome%take(c_su_operator_coefficients(int(n, c_size_t), &
        transpose(hamiltonian), baseline, out, size(out, kind=c_size_t)))
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine count_flavors(hamiltonian, outcome, n)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    type(call_outcome), intent(inout) :: outcome
    integer, intent(out) :: n

    n = size(hamiltonian, 1)
    call outcome%require_shape("hamiltonian", shape(hamiltonian), [n, n])
    call outcome%require_flavors(n)
    if (.not. outcome%ok()) n = 0
  end subroutine

  subroutine count_generators(n_flavors, outcome, m)
    integer, intent(in) :: n_flavors
    type(call_outcome), intent(inout) :: outcome
    integer, intent(out) :: m

    m = 0
    call outcome%require_flavors(n_flavors)
    if (outcome%ok()) m = n_flavors**2 - 1
  end subroutine
end module
