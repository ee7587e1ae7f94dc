! What an evaluation computes, and how accurately.
module nuexact_options_module
  use, intrinsic :: iso_c_binding, only: c_double, c_double_complex, c_int32_t, c_ptr, c_size_t
  use nuexact_c_module
  use nuexact_constants_module
  use nuexact_outcome_module, only: MAX_FLAVORS, call_outcome
  use nuexact_recipe_module, only: DERIVE, filed, object_recipe, permanent_handle
  use nuexact_steps_module
  implicit none
  private
  public :: nuexact_options_new
  public :: channel_count, check_channels, options_handle, options_steps, perform_on_options

  ! Each operation is also the slot of its steps, except that a direction is a derivative.
  enum, bind(c)
    enumerator :: NEW = DERIVE + 1, CHANNEL, TOLERANCE, CEILING_STEPS, MIDPOINT_SLABS, DERIVATIVE, &
        DIRECTION, FILTER, DECOHERED, MASS_STATES, SOLAR_SOURCE, HEIGHTS, FAST_TERMS
  end enum

  ! Holds the defaults as it is declared.
  type, public :: nuexact_options
    private
    type(object_recipe) :: recipe
    integer :: n_channels = 0
    integer :: highest_flavor = 0
  contains
    procedure :: values_per_point, add_channel, set_tolerance, set_ceiling, set_midpoint_slabs
    procedure :: add_derivative, add_direction, set_filter, set_decohered, set_mass_states
    procedure :: set_solar_source, set_heights, set_adiabatic_fast_terms
  end type

contains

  function nuexact_options_new() result(options)
    type(nuexact_options) :: options

    options%n_channels = 0
  end function

  integer function values_per_point(self, n_flavors, stat, errmsg)
    class(nuexact_options), intent(in) :: self
    integer, intent(in) :: n_flavors
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    integer(c_size_t) :: values
    type(c_ptr) :: handle

    values = 0
    call outcome%require_flavors(n_flavors)
    handle = options_handle(self, outcome)
    if (outcome%ok()) call outcome%take(c_options_values_per_point(handle, &
        int(n_flavors, c_size_t), values))
    values_per_point = int(values)
    call outcome%report(stat, errmsg)
  end function

  subroutine add_channel(self, from, to, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    integer, intent(in) :: from, to
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call outcome%require_index("from", from, MAX_FLAVORS)
    call outcome%require_index("to", to, MAX_FLAVORS)
    call change(self, head(CHANNEL, [from, to]), outcome, added_to=CHANNEL)
    if (outcome%ok()) then
      self%n_channels = self%n_channels + 1
      self%highest_flavor = max(self%highest_flavor, from, to)
    end if
    call outcome%report(stat, errmsg)
  end subroutine

  ! The relative tolerance is 0 unless it is given.
  subroutine set_tolerance(self, absolute, relative, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    real(c_double), intent(in) :: absolute
    real(c_double), intent(in), optional :: relative
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    real(c_double) :: both(2)

    both = [absolute, 0.0_c_double]
    if (present(relative)) both(2) = relative
    call change(self, head(TOLERANCE, reals=both), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_ceiling(self, steps, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    integer, intent(in) :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call outcome%require_at_least("steps", steps, 1)
    call change(self, head(CEILING_STEPS, [steps]), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_midpoint_slabs(self, slabs_per_segment, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    integer, intent(in) :: slabs_per_segment
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call outcome%require_at_least("slabs_per_segment", slabs_per_segment, 0)
    call change(self, head(MIDPOINT_SLABS, [slabs_per_segment]), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  ! i and j count from 1: the angle (1, 2) is theta12, and splitting 3 is dm31.
  subroutine add_derivative(self, parameter, i, j, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    integer, intent(in) :: parameter
    integer, intent(in), optional :: i, j
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    integer :: indices(2)

    indices = 1
    select case (parameter)
    case (NUEXACT_PARAMETER_SPLITTING, NUEXACT_PARAMETER_ZONE_DENSITY)
      call take_index("i", i, indices(1))
    case (NUEXACT_PARAMETER_ANGLE, NUEXACT_PARAMETER_PHASE, NUEXACT_PARAMETER_NSI_REAL, &
        NUEXACT_PARAMETER_NSI_IMAGINARY)
      call take_index("i", i, indices(1))
      call take_index("j", j, indices(2))
    end select
    call change(self, head(DERIVATIVE, [parameter, indices]), outcome, added_to=DERIVATIVE)
    call outcome%report(stat, errmsg)
  contains
    subroutine take_index(name, given, taken)
      character(*), intent(in) :: name
      integer, intent(in), optional :: given
      integer, intent(inout) :: taken

      if (present(given)) then
        call outcome%require_at_least(name, given, 1)
        taken = given
      else
        call outcome%refuse("this parameter needs the index "//name)
      end if
    end subroutine
  end subroutine

  subroutine add_direction(self, matrix, energy_power, cpt, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    complex(c_double_complex), intent(in) :: matrix(:, :)
    real(c_double), intent(in) :: energy_power
    integer, intent(in) :: cpt
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call outcome%require_shape("matrix", shape(matrix), [size(matrix, 1), size(matrix, 1)])
    call change(self, [head(DIRECTION, [cpt], [energy_power]), packed(matrix)], outcome, &
        added_to=DERIVATIVE)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_filter(self, sigma, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    real(c_double), intent(in) :: sigma
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, head(FILTER, reals=[sigma]), outcome)
    if (outcome%ok()) then
      if (sigma > 0) call self%recipe%forget(DECOHERED, DECOHERED)
    end if
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_decohered(self, enabled, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    logical, intent(in) :: enabled
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, head(DECOHERED, [merge(1, 0, enabled)]), outcome)
    if (outcome%ok() .and. enabled) call self%recipe%forget(FILTER, FILTER)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_mass_states(self, enabled, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    logical, intent(in) :: enabled
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, head(MASS_STATES, [merge(1, 0, enabled)]), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_solar_source(self, enabled, density, electron_fraction, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    logical, intent(in) :: enabled
    real(c_double), intent(in) :: density, electron_fraction
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, head(SOLAR_SOURCE, [merge(1, 0, enabled)], [density, electron_fraction]), &
        outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  ! With no weights, the Earth's own height applies again.
  subroutine set_heights(self, edges, weights, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    real(c_double), intent(in) :: edges(:), weights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    if (size(edges) + size(weights) > 0) then
      call outcome%require_length("edges", size(edges), size(weights) + 1)
    end if
    call change(self, [head(HEIGHTS), packed(edges), packed(weights)], outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_adiabatic_fast_terms(self, enabled, stat, errmsg)
    class(nuexact_options), intent(inout) :: self
    logical, intent(in) :: enabled
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, head(FAST_TERMS, [merge(1, 0, enabled)]), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  ! With `transposed_for` flavors, the handle also lists every channel in Fortran's order, so that C
  ! writes P(from,to) in place.
  type(c_ptr) function options_handle(options, outcome, transposed_for) result(handle)
    class(nuexact_options), intent(in), optional :: options
    type(call_outcome), intent(inout) :: outcome
    integer, intent(in), optional :: transposed_for
    integer :: variant

    variant = 0
    if (present(transposed_for)) variant = transposed_for
    if (is_default(options)) then
      handle = permanent_handle(perform_on_options, c_options_free, options_steps(), outcome, &
          variant)
    else
      handle = options%recipe%handle("options", perform_on_options, c_options_free, outcome, &
          variant)
    end if
  end function

  function options_steps(options) result(tape)
    class(nuexact_options), intent(in), optional :: options
    real(c_double), allocatable :: tape(:)

    if (is_default(options)) then
      tape = filed(NEW, head(NEW))
    else
      tape = options%recipe%steps()
    end if
  end function

  ! Zero if none were chosen.
  integer function channel_count(options)
    class(nuexact_options), intent(in), optional :: options

    channel_count = 0
    if (present(options)) channel_count = options%n_channels
  end function

  subroutine check_channels(options, n_flavors, outcome)
    class(nuexact_options), intent(in), optional :: options
    integer, intent(in) :: n_flavors
    type(call_outcome), intent(inout) :: outcome

    if (channel_count(options) == 0) return
    call outcome%require_index("the flavor of a channel", options%highest_flavor, n_flavors)
  end subroutine

  logical function is_default(options)
    class(nuexact_options), intent(in), optional :: options

    is_default = .true.
    if (present(options)) is_default = .not. options%recipe%is_made()
  end function

  subroutine change(self, step, outcome, added_to)
    class(nuexact_options), intent(inout) :: self
    real(c_double), intent(in) :: step(:)
    type(call_outcome), intent(inout) :: outcome
    integer, intent(in), optional :: added_to
    type(c_ptr) :: handle
    integer :: slot

    slot = operation(step)
    if (present(added_to)) slot = added_to
    if (is_default(self)) call self%recipe%make(perform_on_options, c_options_free, &
        options_steps(), outcome)
    handle = options_handle(self, outcome)
    call self%recipe%record(handle, perform_on_options, slot, step, outcome, present(added_to))
  end subroutine

  integer(c_int32_t) function perform_on_options(options, step) result(status)
    type(c_ptr), intent(inout) :: options
    real(c_double), intent(in) :: step(:)

    select case (operation(step))
    case (NEW)
      status = c_options_new(options)
    case (CHANNEL)
      status = c_options_add_channel(options, whole(step, 1) - 1, whole(step, 2) - 1)
    case (TOLERANCE)
      status = c_options_set_tolerance(options, scalar(step, 1), scalar(step, 2))
    case (CEILING_STEPS)
      status = c_options_set_ceiling(options, whole(step, 1))
    case (MIDPOINT_SLABS)
      status = c_options_set_midpoint_slabs(options, whole(step, 1))
    case (DERIVATIVE)
      status = c_options_add_derivative(options, choice(step, 1), whole(step, 2) - 1, &
          whole(step, 3) - 1)
    case (DIRECTION)
      status = c_options_add_direction(options, complex_list(step, 1), length(step, 1)/2, &
          scalar(step, 1), choice(step, 1))
    case (FILTER)
      status = c_options_set_filter(options, scalar(step, 1))
    case (DECOHERED)
      status = c_options_set_decohered(options, choice(step, 1))
    case (MASS_STATES)
      status = c_options_set_mass_states(options, choice(step, 1))
    case (SOLAR_SOURCE)
      status = c_options_set_solar_source(options, choice(step, 1), scalar(step, 1), &
          scalar(step, 2))
    case (HEIGHTS)
      status = c_options_set_heights(options, list(step, 1), list(step, 2), length(step, 2))
    case (FAST_TERMS)
      status = c_options_set_adiabatic_fast_terms(options, choice(step, 1))
    case default
      status = add_every_channel(options, n_flavors=whole(step, 1))
    end select
  end function

  integer(c_int32_t) function add_every_channel(options, n_flavors) result(status)
    type(c_ptr), intent(in) :: options
    integer(c_size_t), intent(in) :: n_flavors
    integer(c_size_t) :: from, to

    status = NUEXACT_OK
    do to = 0, n_flavors - 1
      do from = 0, n_flavors - 1
        if (status /= NUEXACT_OK) return
        status = c_options_add_channel(options, from, to)
      end do
    end do
  end function
end module
