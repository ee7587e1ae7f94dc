! A user's program. It fails unless it gets the paper's P(mu -> e) in matter.
program consumer
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use nuexact
  implicit none
  type(nuexact_model) :: model
  real(dp) :: p(3, 3, 1)

  model = nuexact_model_new(3, NUEXACT_CONSTANTS_PAPER)
  call model%set_nufit40(NUEXACT_ORDERING_NORMAL)
  call nuexact_matter_probabilities(model, NUEXACT_NEUTRINO, [1.0_dp], 1300.0_dp, 3.0_dp, 0.5_dp, p)
  if (.not. abs(p(2, 1, 1) - 0.02590_dp) < 5e-6_dp) error stop "P(mu -> e) is not the paper's"
end program
