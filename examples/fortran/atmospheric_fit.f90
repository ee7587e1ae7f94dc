! Recovers dm31 from the survival of atmospheric muon neutrinos, with a plan and its derivative.
program atmospheric_fit
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use nuexact
  implicit none
  integer, parameter :: MU = 2, N_ENERGIES = 20, N_ZENITHS = 10
  real(dp), parameter :: TRUE_DM31 = 2.5e-3_dp
  type(nuexact_model) :: model
  type(nuexact_plan) :: plan
  type(nuexact_options) :: options
  real(dp) :: energies(N_ENERGIES), cos_zeniths(N_ZENITHS), dm31
  real(dp) :: observed(N_ENERGIES, N_ZENITHS), p(0:1, N_ENERGIES, N_ZENITHS)
  integer :: k

  energies = [(8.0_dp + 2*k, k=1, N_ENERGIES)]
  cos_zeniths = [(-0.1_dp*k, k=1, N_ZENITHS)]
  model = nuexact_model_new(3, NUEXACT_CONSTANTS_STANDARD)
  call set_dm31(TRUE_DM31)
  plan = nuexact_plan_new(model, nuexact_earth_new_prem(), NUEXACT_NEUTRINO, energies, cos_zeniths)
  call options%add_channel(MU, MU)
  call nuexact_plan_evaluate(plan, model, observed, options)

  ! Gauss-Newton steps, with the probabilities in p(0,:,:) and their slopes in p(1,:,:).
  call options%add_derivative(NUEXACT_PARAMETER_SPLITTING, 3)
  dm31 = 2.2e-3_dp
  do k = 1, 5
    call set_dm31(dm31)
    call nuexact_plan_evaluate(plan, model, p, options)
    dm31 = dm31 + sum((observed - p(0, :, :))*p(1, :, :))/sum(p(1, :, :)**2)
    print "(a, i0, a, es15.8, a)", "step ", k, ": dm31 =", dm31, " eV^2"
  end do
  if (.not. abs(dm31 - TRUE_DM31) < 1e-10_dp) error stop "the fit missed the true value"

contains

  subroutine set_dm31(splitting)
    real(dp), intent(in) :: splitting

    call model%set_mixing([33.8_dp, 8.6_dp, 48.0_dp], [217.0_dp], [7.4e-5_dp, splitting], &
        NUEXACT_ANGLE_DEGREES)
  end subroutine
end program
