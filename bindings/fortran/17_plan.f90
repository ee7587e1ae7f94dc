! Paths through the Earth that are cut into steps once, for fits.
module nuexact_plan_module
  use, intrinsic :: iso_c_binding, only: c_double, c_int32_t, c_null_ptr, c_ptr, c_size_t
  use nuexact_c_module
  use nuexact_constants_module, only: NUEXACT_OK
  use nuexact_earth_module, only: MAX_ZONES, address_or_null, earth_handle, earth_steps, &
      nuexact_earth, perform_on_earth
  use nuexact_model_module, only: model_steps, nuexact_model, open_model, perform_on_model
  use nuexact_options_module, only: check_channels, nuexact_options, options_steps, &
      perform_on_options
  use nuexact_outcome_module, only: call_outcome
  use nuexact_output_module, only: evaluation, output_array
  use nuexact_recipe_module, only: build, filed, object_recipe
  use nuexact_steps_module
  implicit none
  private
  public :: nuexact_plan_new, nuexact_plan_new_events
  public :: plan_evaluate

  ! The first two share slot 0, and zone z has slot z.
  enum, bind(c)
    enumerator :: GRID = 1, EVENTS, SCALE
  end enum

  type, public :: nuexact_plan
    private
    type(object_recipe) :: recipe
    ! The points are (energy, zenith) or (event).
    integer :: rank = 0
    integer :: points(2) = 0
  contains
    procedure :: n_points, set_zone_scale
    procedure :: error => plan_error
  end type

contains

  function nuexact_plan_new(model, earth, particle, energies, cos_zeniths, options, stat, &
      errmsg) result(plan)
    type(nuexact_model), intent(in) :: model
    type(nuexact_earth), intent(in) :: earth
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), cos_zeniths(:)
    type(nuexact_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(nuexact_plan) :: plan
    type(call_outcome) :: outcome

    plan%rank = 2
    plan%points = [size(energies), size(cos_zeniths)]
    call make(plan, [head(GRID, [particle]), packed(energies), packed(cos_zeniths), &
        packed([real(c_double) ::])], model, earth, options, outcome)
    call outcome%report(stat, errmsg)
  end function

  function nuexact_plan_new_events(model, earth, particle, energies, cos_zeniths, options, &
      heights, stat, errmsg) result(plan)
    type(nuexact_model), intent(in) :: model
    type(nuexact_earth), intent(in) :: earth
    integer, intent(in) :: particle
    real(c_double), intent(in) :: energies(:), cos_zeniths(:)
    type(nuexact_options), intent(in), optional :: options
    real(c_double), intent(in), optional :: heights(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(nuexact_plan) :: plan
    type(call_outcome) :: outcome
    real(c_double), allocatable :: given(:)

    plan%rank = 1
    plan%points(1) = size(energies)
    call outcome%require_length("cos_zeniths", size(cos_zeniths), size(energies))
    allocate (given(0))
    if (present(heights)) then
      call outcome%require_length("heights", size(heights), size(energies))
      given = heights
    end if
    call make(plan, [head(EVENTS, [particle]), packed(energies), packed(cos_zeniths), &
        packed(given)], model, earth, options, outcome)
    call outcome%report(stat, errmsg)
  end function

  integer function n_points(self, stat, errmsg)
    class(nuexact_plan), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: plan
    integer(c_size_t) :: n

    n = 0
    plan = plan_handle(self, outcome)
    if (outcome%ok()) call outcome%take(c_plan_n_points(plan, n))
    n_points = int(n)
    call outcome%report(stat, errmsg)
  end function

  subroutine plan_evaluate(plan, model, out, options, stat, errmsg)
    type(nuexact_plan), intent(in) :: plan
    type(nuexact_model), intent(in) :: model
    type(output_array), intent(in) :: out
    type(nuexact_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(evaluation) :: job
    type(c_ptr) :: c_plan, c_model
    integer :: n

    c_plan = plan_handle(plan, job%call_outcome)
    call open_model(model, job%call_outcome, c_model, n)
    call job%prepare(out, n, plan%points(:plan%rank), options)
    if (job%ok()) call job%take(c_plan_evaluate(c_plan, c_model, job%options, out%kind, &
        out%address, out%length))
    call job%finish(out, stat, errmsg)
  end subroutine

  real(c_double) function plan_error(self, model, steps, stat, errmsg) result(error)
    class(nuexact_plan), intent(in) :: self
    type(nuexact_model), intent(in) :: model
    integer, intent(out), optional :: steps
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: c_plan, c_model
    integer(c_size_t) :: c_steps

    error = huge(error)
    c_steps = 0
    c_plan = plan_handle(self, outcome)
    call open_model(model, outcome, c_model)
    if (outcome%ok()) call outcome%take(c_plan_error(c_plan, c_model, error, c_steps))
    if (present(steps)) steps = int(c_steps)
    call outcome%report(stat, errmsg)
  end function

  subroutine set_zone_scale(self, zone, density_scale, electron_fraction_scale, stat, errmsg)
    class(nuexact_plan), intent(inout) :: self
    integer, intent(in) :: zone
    real(c_double), intent(in) :: density_scale, electron_fraction_scale
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: plan

    call outcome%require_index("zone", zone, MAX_ZONES)
    plan = plan_handle(self, outcome)
    call self%recipe%record(plan, perform_on_plan, zone, head(SCALE, [zone], &
        [density_scale, electron_fraction_scale]), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  type(c_ptr) function plan_handle(self, outcome)
    class(nuexact_plan), intent(in) :: self
    type(call_outcome), intent(inout) :: outcome

    plan_handle = self%recipe%handle("plan", perform_on_plan, c_plan_free, outcome)
  end function

  subroutine make(plan, sky, model, earth, options, outcome)
    type(nuexact_plan), intent(inout) :: plan
    real(c_double), intent(in) :: sky(:)
    type(nuexact_model), intent(in) :: model
    type(nuexact_earth), intent(in) :: earth
    type(nuexact_options), intent(in), optional :: options
    type(call_outcome), intent(inout) :: outcome
    type(c_ptr) :: checked
    integer :: n

    call open_model(model, outcome, checked, n)
    checked = earth_handle(earth, outcome)
    call check_channels(options, n, outcome)
    if (outcome%ok()) call plan%recipe%make(perform_on_plan, c_plan_free, &
        filed(0, [sky, packed(model_steps(model)), packed(earth_steps(earth)), &
        packed(options_steps(options))]), outcome)
  end subroutine

  integer(c_int32_t) function perform_on_plan(plan, step) result(status)
    type(c_ptr), intent(inout) :: plan
    real(c_double), intent(in) :: step(:)
    type(c_ptr) :: model, earth, options
    real(c_double), allocatable, target :: heights(:)

    if (operation(step) == SCALE) then
      status = c_plan_set_zone_scale(plan, whole(step, 1) - 1, scalar(step, 1), scalar(step, 2))
      return
    end if
    earth = c_null_ptr
    options = c_null_ptr
    status = build(perform_on_model, c_model_free, list(step, 4), model)
    if (status == NUEXACT_OK) status = build(perform_on_earth, c_earth_free, list(step, 5), earth)
    if (status == NUEXACT_OK) status = build(perform_on_options, c_options_free, list(step, 6), &
        options)
    if (status == NUEXACT_OK .and. operation(step) == GRID) then
      status = c_plan_new(model, earth, choice(step, 1), list(step, 1), length(step, 1), &
          list(step, 2), length(step, 2), options, plan)
    else if (status == NUEXACT_OK) then
      heights = list(step, 3)
      status = c_plan_new_events(model, earth, choice(step, 1), list(step, 1), list(step, 2), &
          address_or_null(heights), length(step, 1), options, plan)
    end if
    call c_model_free(model)
    call c_earth_free(earth)
    call c_options_free(options)
  end function
end module
