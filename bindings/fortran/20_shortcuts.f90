! The evaluations that take no options.
module nuexact_shortcuts_module
  use, intrinsic :: iso_c_binding, only: c_double, c_double_complex, c_int32_t, c_ptr, c_size_t
  use nuexact_c_module, only: c_matter_probabilities
  use nuexact_earth_module, only: nuexact_earth
  use nuexact_generics_module
  use nuexact_model_module, only: nuexact_model, open_model
  use nuexact_options_module, only: nuexact_options
  use nuexact_outcome_module, only: call_outcome
  implicit none
  private
  public :: nuexact_probabilities, nuexact_evolution_operators, nuexact_slab_probabilities
  public :: nuexact_matter_probabilities, nuexact_earth_probabilities

  interface nuexact_probabilities
    module procedure probabilities_of_one, probabilities_by_matrix, probabilities_by_baseline, &
        probabilities_by_pair
  end interface

  interface nuexact_evolution_operators
    module procedure operators_of_one, operators_by_matrix, operators_by_baseline, operators_by_pair
  end interface

  interface nuexact_slab_probabilities
    module procedure slabs_of_one_path, slabs_of_paths
  end interface

  interface nuexact_matter_probabilities
    module procedure probabilities_at_energies, probabilities_at_energy
  end interface

contains

  subroutine probabilities_of_one(hamiltonian, baseline, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(in) :: baseline
    real(c_double), intent(inout) :: out(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_stack_evaluate(spread(hamiltonian, 3, 1), [baseline], out, stat=stat, &
        errmsg=errmsg)
  end subroutine

  subroutine probabilities_by_matrix(hamiltonians, baseline, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: baseline
    real(c_double), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_stack_evaluate(hamiltonians, [baseline], out, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine probabilities_by_baseline(hamiltonian, baselines, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(in) :: baselines(:)
    real(c_double), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_stack_evaluate(spread(hamiltonian, 3, 1), baselines, out, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine probabilities_by_pair(hamiltonians, baselines, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: baselines(:)
    real(c_double), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_stack_evaluate(hamiltonians, baselines, out, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine operators_of_one(hamiltonian, baseline, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(in) :: baseline
    complex(c_double_complex), intent(inout) :: out(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_stack_evaluate(spread(hamiltonian, 3, 1), [baseline], out, stat=stat, &
        errmsg=errmsg)
  end subroutine

  subroutine operators_by_matrix(hamiltonians, baseline, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: baseline
    complex(c_double_complex), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_stack_evaluate(hamiltonians, [baseline], out, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine operators_by_baseline(hamiltonian, baselines, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(in) :: baselines(:)
    complex(c_double_complex), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_stack_evaluate(spread(hamiltonian, 3, 1), baselines, out, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine operators_by_pair(hamiltonians, baselines, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: baselines(:)
    complex(c_double_complex), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_stack_evaluate(hamiltonians, baselines, out, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine slabs_of_one_path(hamiltonians, widths, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: widths(:)
    real(c_double), intent(inout) :: out(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_slab_evaluate(spread(hamiltonians, 4, 1), widths, out, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine slabs_of_paths(hamiltonians, widths, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :, :)
    real(c_double), intent(in) :: widths(:)
    real(c_double), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_slab_evaluate(hamiltonians, widths, out, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine probabilities_at_energies(model, particle, energies, baseline, density, &
      electron_fraction, out, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), baseline, density, electron_fraction
    real(c_double), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call nuexact_matter_evaluate(model, particle, energies, [baseline], density, &
        electron_fraction, out, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine probabilities_at_energy(model, particle, energy, baseline, density, &
      electron_fraction, out, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energy, baseline, density, electron_fraction
    real(c_double), intent(inout) :: out(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: handle
    integer :: n

    call open_model(model, outcome, handle, n)
    call outcome%require_shape("out", shape(out), [n, n])
    if (outcome%ok()) call outcome%take(c_matter_probabilities(handle, int(particle, c_int32_t), &
        [energy], 1_c_size_t, baseline, density, electron_fraction, out, size(out, kind=c_size_t)))
    ! For one point this is quicker than finding the options that list the channels.
    if (outcome%ok()) out = transpose(out)
    call outcome%report(stat, errmsg)
  end subroutine

  ! Writes out(from,to,energy,zenith).
  subroutine nuexact_earth_probabilities(model, earth, particle, energies, cos_zeniths, tolerance, &
      out, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    type(nuexact_earth), intent(in) :: earth
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), cos_zeniths(:), tolerance
    real(c_double), intent(inout) :: out(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(nuexact_options) :: options

    call options%set_tolerance(tolerance, stat=stat, errmsg=errmsg)
    if (present(stat)) then
      if (stat /= 0) return
    end if
    call nuexact_earth_evaluate(model, earth, particle, energies, cos_zeniths, out, options, &
        stat=stat, errmsg=errmsg)
  end subroutine
end module
