! A model at constant density, and across layers of it.
module nuexact_matter_module
  use, intrinsic :: iso_c_binding, only: c_double, c_int32_t, c_ptr, c_size_t
  use nuexact_c_module
  use nuexact_model_module, only: nuexact_model, open_model
  use nuexact_options_module, only: nuexact_options
  use nuexact_outcome_module, only: call_outcome
  use nuexact_output_module, only: doubles, evaluation, output_array
  implicit none
  private
  public :: nuexact_matter_probabilities, nuexact_matter_eigenstates
  public :: matter_evaluate, matter_bin_means, layers_evaluate

  interface nuexact_matter_probabilities
    module procedure probabilities_at_energies, probabilities_at_energy
  end interface

contains

  subroutine probabilities_at_energies(model, particle, energies, baseline, density, &
      electron_fraction, out, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), baseline, density, electron_fraction
    real(c_double), intent(inout), contiguous, target :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call matter_evaluate(model, particle, energies, [baseline], density, electron_fraction, &
        doubles(out, shape(out, c_size_t)), stat=stat, errmsg=errmsg)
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

  subroutine matter_evaluate(model, particle, energies, baselines, density, electron_fraction, &
      out, options, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), baselines(:), density, electron_fraction
    type(output_array), intent(in) :: out
    type(nuexact_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(evaluation) :: job
    type(c_ptr) :: handle
    integer :: n, n_points

    call open_model(model, job%call_outcome, handle, n)
    call job%require_paired("energies", size(energies), size(baselines), n_points)
    call job%prepare(out, n, [n_points], options)
    if (job%ok()) call job%take(c_matter_evaluate(handle, int(particle, c_int32_t), energies, &
        size(energies, kind=c_size_t), baselines, size(baselines, kind=c_size_t), density, &
        electron_fraction, job%options, out%kind, out%address, out%length))
    call job%finish(out, stat, errmsg)
  end subroutine

  subroutine matter_bin_means(model, particle, energy_edges, baseline, density, electron_fraction, &
      out, options, error, steps, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energy_edges(:), baseline, density, electron_fraction
    type(output_array), intent(in) :: out
    type(nuexact_options), intent(in), optional :: options
    real(c_double), intent(out), optional :: error
    integer, intent(out), optional :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(evaluation) :: job
    type(c_ptr) :: handle
    integer :: n

    call open_model(model, job%call_outcome, handle, n)
    call job%prepare(out, n, [max(size(energy_edges) - 1, 0)], options)
    if (job%ok()) call job%take(c_matter_bin_means(handle, int(particle, c_int32_t), energy_edges, &
        size(energy_edges, kind=c_size_t), baseline, density, electron_fraction, job%options, &
        out%kind, out%address, out%length, job%error, job%steps))
    call job%finish(out, stat, errmsg, error, steps)
  end subroutine

  ! Writes masses(state,energy) and mixing(flavor,state,energy).
  subroutine nuexact_matter_eigenstates(model, particle, energies, density, electron_fraction, &
      masses, mixing, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), density, electron_fraction
    real(c_double), intent(inout) :: masses(:, :), mixing(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: handle
    integer :: n, k

    call open_model(model, outcome, handle, n)
    call outcome%require_shape("masses", shape(masses), [n, size(energies)])
    call outcome%require_shape("mixing", shape(mixing), [n, n, size(energies)])
    if (outcome%ok()) call outcome%take(c_matter_eigenstates(handle, int(particle, c_int32_t), &
        energies, size(energies, kind=c_size_t), density, electron_fraction, masses, &
        size(masses, kind=c_size_t), mixing, size(mixing, kind=c_size_t)))
    if (outcome%ok()) then
      do k = 1, size(energies)
        mixing(:, :, k) = transpose(mixing(:, :, k))
      end do
    end if
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine layers_evaluate(model, particle, energies, widths, densities, electron_fractions, &
      out, options, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), widths(:), densities(:), electron_fractions(:)
    type(output_array), intent(in) :: out
    type(nuexact_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(evaluation) :: job
    type(c_ptr) :: handle
    integer :: n

    call open_model(model, job%call_outcome, handle, n)
    call job%require_length("densities", size(densities), size(widths))
    call job%require_length("electron_fractions", size(electron_fractions), size(widths))
    call job%prepare(out, n, [size(energies)], options)
    if (job%ok()) call job%take(c_layers_evaluate(handle, int(particle, c_int32_t), energies, &
        size(energies, kind=c_size_t), widths, densities, electron_fractions, &
        size(widths, kind=c_size_t), job%options, out%kind, out%address, out%length))
    call job%finish(out, stat, errmsg)
  end subroutine
end module
