! The wrapper's in-place call beside the C call, on one thread: the best of many interleaved passes.
program fortran_bench
  use, intrinsic :: iso_c_binding, only: c_double, c_int32_t, c_ptr, c_size_t
  use, intrinsic :: iso_fortran_env, only: int64
  use nuexact
  use nuexact_c_module
  implicit none
  integer, parameter :: PASSES = 2000
  real(c_double), parameter :: BASELINE = 1300, DENSITY = 2.848_c_double, YE = 0.5_c_double
  type(nuexact_model) :: model
  type(c_ptr) :: c_model

  call nuexact_set_threads(1)
  model = nuexact_model_new(3, NUEXACT_CONSTANTS_STANDARD)
  call model%set_nufit40(NUEXACT_ORDERING_NORMAL)
  call succeed(c_model_new(3_c_size_t, NUEXACT_CONSTANTS_STANDARD, c_model))
  call succeed(c_model_set_nufit40(c_model, NUEXACT_ORDERING_NORMAL))
  call compare(n_energies=4096, calls=4)
  call compare(n_energies=1, calls=200)
  call c_model_free(c_model)

contains

  subroutine compare(n_energies, calls)
    integer, intent(in) :: n_energies, calls
    real(c_double), allocatable :: energies(:), p(:, :, :)
    real(c_double) :: ns(2), appearance
    integer(int64) :: ticks(0:2), best(2), rate
    integer :: pass, k

    allocate (energies(n_energies), p(3, 3, n_energies))
    energies(:) = [(0.5_c_double + 4.5_c_double*k/n_energies, k=1, n_energies)]
    best = huge(best)
    do pass = 1, PASSES
      call system_clock(ticks(0), rate)
      do k = 1, calls
        call succeed(c_matter_probabilities(c_model, NUEXACT_NEUTRINO, energies, &
            size(energies, kind=c_size_t), BASELINE, DENSITY, YE, p, size(p, kind=c_size_t)))
      end do
      appearance = p(1, 2, 1)
      call system_clock(ticks(1))
      do k = 1, calls
        if (n_energies == 1) then
          call nuexact_matter_probabilities(model, NUEXACT_NEUTRINO, energies(1), BASELINE, &
              DENSITY, YE, p(:, :, 1))
        else
          call nuexact_matter_probabilities(model, NUEXACT_NEUTRINO, energies, BASELINE, DENSITY, &
              YE, p)
        end if
      end do
      call system_clock(ticks(2))
      if (.not. abs(p(2, 1, 1) - appearance) < 1e-14_c_double) error stop "the results differ"
      best = min(best, ticks(1:2) - ticks(0:1))
    end do
    ns = 1e9_c_double*best/rate/calls/n_energies
    print "(a, i4, a, f7.2, a, f7.2, a, f5.2)", "Fortran, batch of ", n_energies, ":", ns(2), &
        " ns a point; C:", ns(1), " ns; ratio", ns(2)/ns(1)
  end subroutine

  subroutine succeed(status)
    integer(c_int32_t), intent(in) :: status

    if (status /= NUEXACT_OK) error stop "the C call failed"
  end subroutine
end program
