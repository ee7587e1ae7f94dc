! A model through the Earth: grids, events and means.
module nuexact_sky_module
  use, intrinsic :: iso_c_binding, only: c_double, c_int32_t, c_loc, c_null_ptr, c_ptr, c_size_t
  use nuexact_c_module
  use nuexact_earth_module, only: earth_handle, nuexact_earth
  use nuexact_model_module, only: nuexact_model, open_model
  use nuexact_options_module, only: nuexact_options
  use nuexact_output_module, only: doubles, evaluation, output_array
  implicit none
  private
  public :: nuexact_earth_probabilities
  public :: earth_evaluate, earth_evaluate_events, earth_bin_means, earth_cell_means

contains

  ! Writes out(from,to,energy,zenith).
  subroutine nuexact_earth_probabilities(model, earth, particle, energies, cos_zeniths, tolerance, &
      out, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    type(nuexact_earth), intent(in) :: earth
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), cos_zeniths(:), tolerance
    real(c_double), intent(inout), contiguous, target :: out(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(nuexact_options) :: options

    call options%set_tolerance(tolerance, stat=stat, errmsg=errmsg)
    if (present(stat)) then
      if (stat /= 0) return
    end if
    call earth_evaluate(model, earth, particle, energies, cos_zeniths, &
        doubles(out, shape(out, c_size_t)), options, stat=stat, errmsg=errmsg)
  end subroutine

  subroutine earth_evaluate(model, earth, particle, energies, cos_zeniths, out, options, error, &
      steps, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    type(nuexact_earth), intent(in) :: earth
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), cos_zeniths(:)
    type(output_array), intent(in) :: out
    type(nuexact_options), intent(in), optional :: options
    real(c_double), intent(out), optional :: error
    integer, intent(out), optional :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(evaluation) :: job
    type(c_ptr) :: c_model, c_earth
    integer :: n

    call open_model(model, job%call_outcome, c_model, n)
    c_earth = earth_handle(earth, job%call_outcome)
    call job%prepare(out, n, [size(energies), size(cos_zeniths)], options)
    if (job%ok()) call job%take(c_earth_evaluate(c_model, c_earth, int(particle, c_int32_t), &
        energies, size(energies, kind=c_size_t), cos_zeniths, size(cos_zeniths, kind=c_size_t), &
        job%options, out%kind, out%address, out%length, job%error, job%steps))
    call job%finish(out, stat, errmsg, error, steps)
  end subroutine

  subroutine earth_bin_means(model, earth, particle, energy_edges, cos_zeniths, out, options, &
      error, steps, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    type(nuexact_earth), intent(in) :: earth
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energy_edges(:), cos_zeniths(:)
    type(output_array), intent(in) :: out
    type(nuexact_options), intent(in), optional :: options
    real(c_double), intent(out), optional :: error
    integer, intent(out), optional :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(evaluation) :: job
    type(c_ptr) :: c_model, c_earth
    integer :: n

    call open_model(model, job%call_outcome, c_model, n)
    c_earth = earth_handle(earth, job%call_outcome)
    call job%prepare(out, n, [bins(energy_edges), size(cos_zeniths)], options)
    if (job%ok()) call job%take(c_earth_bin_means(c_model, c_earth, int(particle, c_int32_t), &
        energy_edges, size(energy_edges, kind=c_size_t), cos_zeniths, &
        size(cos_zeniths, kind=c_size_t), job%options, out%kind, out%address, out%length, &
        job%error, job%steps))
    call job%finish(out, stat, errmsg, error, steps)
  end subroutine

  subroutine earth_cell_means(model, earth, particle, energy_edges, cos_zenith_edges, out, &
      options, error, steps, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    type(nuexact_earth), intent(in) :: earth
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energy_edges(:), cos_zenith_edges(:)
    type(output_array), intent(in) :: out
    type(nuexact_options), intent(in), optional :: options
    real(c_double), intent(out), optional :: error
    integer, intent(out), optional :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(evaluation) :: job
    type(c_ptr) :: c_model, c_earth
    integer :: n

    call open_model(model, job%call_outcome, c_model, n)
    c_earth = earth_handle(earth, job%call_outcome)
    call job%prepare(out, n, [bins(energy_edges), bins(cos_zenith_edges)], options)
    if (job%ok()) call job%take(c_earth_cell_means(c_model, c_earth, int(particle, c_int32_t), &
        energy_edges, size(energy_edges, kind=c_size_t), cos_zenith_edges, &
        size(cos_zenith_edges, kind=c_size_t), job%options, out%kind, out%address, out%length, &
        job%error, job%steps))
    call job%finish(out, stat, errmsg, error, steps)
  end subroutine

  subroutine earth_evaluate_events(model, earth, particle, energies, cos_zeniths, out, options, &
      heights, error, steps, stat, errmsg)
    type(nuexact_model), intent(in) :: model
    type(nuexact_earth), intent(in) :: earth
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), cos_zeniths(:)
    type(output_array), intent(in) :: out
    type(nuexact_options), intent(in), optional :: options
    real(c_double), intent(in), optional :: heights(:)
    real(c_double), intent(out), optional :: error
    integer, intent(out), optional :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(evaluation) :: job
    type(c_ptr) :: c_model, c_earth, c_heights
    real(c_double), allocatable, target :: contiguous_heights(:)
    integer :: n

    call open_model(model, job%call_outcome, c_model, n)
    c_earth = earth_handle(earth, job%call_outcome)
    call job%require_length("cos_zeniths", size(cos_zeniths), size(energies))
    c_heights = c_null_ptr
    if (present(heights)) then
      call job%require_length("heights", size(heights), size(energies))
      allocate (contiguous_heights, source=heights)
      if (size(heights) > 0) c_heights = c_loc(contiguous_heights)
    end if
    call job%prepare(out, n, [size(energies)], options)
    if (job%ok()) call job%take(c_earth_evaluate_events(c_model, c_earth, &
        int(particle, c_int32_t), energies, cos_zeniths, c_heights, size(energies, kind=c_size_t), &
        job%options, out%kind, out%address, out%length, job%error, job%steps))
    call job%finish(out, stat, errmsg, error, steps)
  end subroutine

  pure integer function bins(edges)
    real(c_double), intent(in) :: edges(:)

    bins = max(size(edges) - 1, 0)
  end function
end module
