! Without stat, a failure ends the program. mk/fortran.mk checks its status and its message.
program stops
  use support
  implicit none
  real(dp) :: p(3, 3, 2)

  call nuexact_matter_probabilities(model_at(BEST), NU, [1.0_dp, -2.0_dp], 1.0_dp, 3.0_dp, 0.5_dp, &
      p)
end program
