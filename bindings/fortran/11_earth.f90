! Spherical shells under a vacuum, with a production height and a detector depth.
module nuexact_earth_module
  use, intrinsic :: iso_c_binding, only: c_double, c_int32_t, c_loc, c_null_char, c_null_ptr, &
      c_ptr, c_size_t
  use nuexact_c_module
  use nuexact_constants_module, only: NUEXACT_TABLE_DETECT
  use nuexact_outcome_module, only: call_outcome
  use nuexact_recipe_module, only: filed, object_recipe
  use nuexact_steps_module
  implicit none
  private
  public :: nuexact_earth_new_prem, nuexact_earth_new_from_shells, nuexact_earth_new_from_samples
  public :: nuexact_earth_new_from_file
  public :: address_or_null, earth_handle, earth_steps, perform_on_earth

  integer, parameter, public :: MAX_ZONES = 64

  ! The first three share the slot NEW, and zone z has the slot SCALE + z. The scales come last
  ! because C checks them against the electron fractions and the zones.
  enum, bind(c)
    enumerator :: NEW = 1, SHELLS, SAMPLES, FRACTIONS, ENDS, ZONING, SCALE
  end enum

  type, public :: nuexact_earth
    private
    type(object_recipe) :: recipe
  contains
    procedure :: set_electron_fractions, set_endpoints, endpoints, n_shells, shell, set_zones
    procedure :: set_zone_scale, chord_length, chord_slabs, beam
  end type

  interface nuexact_earth_new_from_shells
    module procedure from_polynomial_shells, from_constant_shells
  end interface

contains

  function nuexact_earth_new_prem(stat, errmsg) result(earth)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(nuexact_earth) :: earth
    type(call_outcome) :: outcome

    call earth%recipe%make(perform_on_earth, c_earth_free, filed(NEW, head(NEW)), outcome)
    call outcome%report(stat, errmsg)
  end function

  ! densities(k,shell) multiplies (r/R)**(k - 1).
  function from_polynomial_shells(outer_radii, densities, electron_fractions, stat, &
      errmsg) result(earth)
    real(c_double), intent(in) :: outer_radii(:), densities(:, :)
    real(c_double), intent(in), optional :: electron_fractions(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(nuexact_earth) :: earth
    type(call_outcome) :: outcome

    call outcome%require_shape("densities", shape(densities), &
        [size(densities, 1), size(outer_radii)])
    call make(earth, head(SHELLS, [size(densities, 1)]), outer_radii, [densities], &
        electron_fractions, outcome)
    call outcome%report(stat, errmsg)
  end function

  function from_constant_shells(outer_radii, densities, electron_fractions, stat, &
      errmsg) result(earth)
    real(c_double), intent(in) :: outer_radii(:), densities(:)
    real(c_double), intent(in), optional :: electron_fractions(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(nuexact_earth) :: earth
    type(call_outcome) :: outcome

    call outcome%require_length("densities", size(densities), size(outer_radii))
    call make(earth, head(SHELLS, [1]), outer_radii, densities, electron_fractions, outcome)
    call outcome%report(stat, errmsg)
  end function

  function nuexact_earth_new_from_samples(radii, densities, electron_fractions, stat, &
      errmsg) result(earth)
    real(c_double), intent(in) :: radii(:), densities(:)
    real(c_double), intent(in), optional :: electron_fractions(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(nuexact_earth) :: earth
    type(call_outcome) :: outcome

    call outcome%require_length("densities", size(densities), size(radii))
    call make(earth, head(SAMPLES), radii, densities, electron_fractions, outcome)
    call outcome%report(stat, errmsg)
  end function

  ! The form is detected unless it is given. Trailing blanks are no part of the path.
  function nuexact_earth_new_from_file(path, table_form, stat, errmsg) result(earth)
    character(*), intent(in) :: path
    integer, intent(in), optional :: table_form
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(nuexact_earth) :: earth
    type(call_outcome) :: outcome
    type(c_ptr) :: table
    integer(c_int32_t) :: form

    table = c_null_ptr
    form = NUEXACT_TABLE_DETECT
    if (present(table_form)) form = int(table_form, c_int32_t)
    call outcome%require_text("path", path)
    if (outcome%ok()) call outcome%take(c_earth_new_from_file(trim(path)//c_null_char, form, table))
    if (outcome%ok()) call make_from_table(earth, table, outcome)
    call c_earth_free(table)
    call outcome%report(stat, errmsg)
  end function

  subroutine set_electron_fractions(self, core, mantle, crust, ocean, stat, errmsg)
    class(nuexact_earth), intent(inout) :: self
    real(c_double), intent(in) :: core, mantle, crust, ocean
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, FRACTIONS, head(FRACTIONS, reals=[core, mantle, crust, ocean]), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_endpoints(self, production_height, detector_depth, stat, errmsg)
    class(nuexact_earth), intent(inout) :: self
    real(c_double), intent(in) :: production_height, detector_depth
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, ENDS, head(ENDS, reals=[production_height, detector_depth]), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine endpoints(self, production_height, detector_depth, stat, errmsg)
    class(nuexact_earth), intent(in) :: self
    real(c_double), intent(out), optional :: production_height, detector_depth
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: earth
    real(c_double) :: found(2)

    found = 0
    earth = earth_handle(self, outcome)
    if (outcome%ok()) call outcome%take(c_earth_endpoints(earth, found(1), found(2)))
    if (present(production_height)) production_height = found(1)
    if (present(detector_depth)) detector_depth = found(2)
    call outcome%report(stat, errmsg)
  end subroutine

  integer function n_shells(self, stat, errmsg)
    class(nuexact_earth), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: earth

    earth = earth_handle(self, outcome)
    n_shells = shell_count(earth, outcome)
    call outcome%report(stat, errmsg)
  end function

  ! Shells and zones count from 1, and density(k) multiplies (r/R)**(k - 1).
  subroutine shell(self, index, outer_radius, density, electron_fraction, zone, stat, errmsg)
    class(nuexact_earth), intent(in) :: self
    integer, intent(in) :: index
    real(c_double), intent(out), optional :: outer_radius, density(:), electron_fraction
    integer, intent(out), optional :: zone
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: earth
    real(c_double) :: radius, coefficients(4), fraction
    integer(c_size_t) :: c_zone
    integer :: last

    earth = earth_handle(self, outcome)
    last = shell_count(earth, outcome)
    call outcome%require_index("index", index, last)
    if (present(density)) call outcome%require_length("density", size(density), size(coefficients))
    if (outcome%ok()) call outcome%take(c_earth_shell(earth, index - 1_c_size_t, radius, &
        coefficients, fraction, c_zone))
    if (outcome%ok()) then
      if (present(outer_radius)) outer_radius = radius
      if (present(density)) density = coefficients
      if (present(electron_fraction)) electron_fraction = fraction
      if (present(zone)) zone = int(c_zone) + 1
    end if
    call outcome%report(stat, errmsg)
  end subroutine

  ! The zones are from 1 to 64. Those above the highest one given lose their scales.
  subroutine set_zones(self, zones, stat, errmsg)
    class(nuexact_earth), intent(inout) :: self
    integer, intent(in) :: zones(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    if (size(zones) > 0) then
      call outcome%require_index("the lowest of zones", minval(zones), MAX_ZONES)
      call outcome%require_index("the highest of zones", maxval(zones), MAX_ZONES)
    end if
    call change(self, ZONING, [head(ZONING), packed(real(zones, c_double))], outcome)
    if (outcome%ok()) then
      call self%recipe%forget(SCALE + maxval(zones) + 1, SCALE + MAX_ZONES)
      call self%recipe%rebuild()
    end if
    call outcome%report(stat, errmsg)
  end subroutine

  ! The zones start as 1 core, 2 mantle, 3 crust and 4 ocean.
  subroutine set_zone_scale(self, zone, density_scale, electron_fraction_scale, stat, errmsg)
    class(nuexact_earth), intent(inout) :: self
    integer, intent(in) :: zone
    real(c_double), intent(in) :: density_scale, electron_fraction_scale
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call outcome%require_index("zone", zone, MAX_ZONES)
    if (outcome%ok()) call change(self, SCALE + zone, head(SCALE, [zone], &
        [density_scale, electron_fraction_scale]), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  real(c_double) function chord_length(self, cos_zenith, stat, errmsg)
    class(nuexact_earth), intent(in) :: self
    real(c_double), intent(in) :: cos_zenith
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: earth

    chord_length = 0
    earth = earth_handle(self, outcome)
    if (outcome%ok()) call outcome%take(c_earth_chord_length(earth, cos_zenith, chord_length))
    call outcome%report(stat, errmsg)
  end function

  ! Allocates the arrays that are given.
  subroutine chord_slabs(self, cos_zenith, slabs_per_segment, widths, densities, &
      electron_fractions, radii, stat, errmsg)
    class(nuexact_earth), intent(in) :: self
    real(c_double), intent(in) :: cos_zenith
    integer, intent(in) :: slabs_per_segment
    real(c_double), allocatable, intent(out), optional :: widths(:), densities(:), &
        electron_fractions(:), radii(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: earth
    real(c_double), allocatable, target :: columns(:, :)
    integer(c_size_t) :: per_segment, n

    per_segment = slabs_per_segment
    earth = earth_handle(self, outcome)
    call outcome%require_at_least("slabs_per_segment", slabs_per_segment, 1)
    if (outcome%ok()) call outcome%take(c_earth_chord_slabs(earth, cos_zenith, per_segment, &
        c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr, 0_c_size_t, n))
    if (outcome%ok()) then
      allocate (columns(max(n, 1_c_size_t), 4))
      call outcome%take(c_earth_chord_slabs(earth, cos_zenith, per_segment, c_loc(columns(1, 1)), &
          c_loc(columns(1, 2)), c_loc(columns(1, 3)), c_loc(columns(1, 4)), &
          size(columns, 1, c_size_t), n))
      if (present(widths)) widths = columns(:n, 1)
      if (present(densities)) densities = columns(:n, 2)
      if (present(electron_fractions)) electron_fractions = columns(:n, 3)
      if (present(radii)) radii = columns(:n, 4)
    end if
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine beam(self, source_latitude, source_longitude, detector_latitude, detector_longitude, &
      length, cos_zenith, stat, errmsg)
    class(nuexact_earth), intent(in) :: self
    real(c_double), intent(in) :: source_latitude, source_longitude
    real(c_double), intent(in) :: detector_latitude, detector_longitude
    real(c_double), intent(out), optional :: length, cos_zenith
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: earth
    real(c_double) :: found(2)

    found = 0
    earth = earth_handle(self, outcome)
    if (outcome%ok()) call outcome%take(c_earth_beam(earth, source_latitude, source_longitude, &
        detector_latitude, detector_longitude, found(1), found(2)))
    if (present(length)) length = found(1)
    if (present(cos_zenith)) cos_zenith = found(2)
    call outcome%report(stat, errmsg)
  end subroutine

  type(c_ptr) function earth_handle(self, outcome)
    class(nuexact_earth), intent(in) :: self
    type(call_outcome), intent(inout) :: outcome

    earth_handle = self%recipe%handle("earth", perform_on_earth, c_earth_free, outcome)
  end function

  function earth_steps(self) result(tape)
    class(nuexact_earth), intent(in) :: self
    real(c_double), allocatable :: tape(:)

    tape = self%recipe%steps()
  end function

  ! For an array that C lets the caller leave out, which is empty then.
  type(c_ptr) function address_or_null(values) result(address)
    real(c_double), allocatable, intent(in), target :: values(:)

    address = c_null_ptr
    if (size(values) > 0) address = c_loc(values)
  end function

  integer function shell_count(earth, outcome)
    type(c_ptr), intent(in) :: earth
    type(call_outcome), intent(inout) :: outcome
    integer(c_size_t) :: n

    n = 0
    if (outcome%ok()) call outcome%take(c_earth_n_shells(earth, n))
    shell_count = int(n)
  end function

  subroutine make(earth, start, radii, densities, electron_fractions, outcome)
    type(nuexact_earth), intent(inout) :: earth
    real(c_double), intent(in) :: start(:), radii(:), densities(:)
    real(c_double), intent(in), optional :: electron_fractions(:)
    type(call_outcome), intent(inout) :: outcome
    real(c_double), allocatable :: given(:)

    allocate (given(0))
    if (present(electron_fractions)) then
      call outcome%require_length("electron_fractions", size(electron_fractions), size(radii))
      given = electron_fractions
    end if
    call earth%recipe%make(perform_on_earth, c_earth_free, filed(NEW, &
        [start, packed(radii), packed(densities), packed(given)]), outcome)
  end subroutine

  ! The recipe holds what was read, so that a copy does not need the file.
  subroutine make_from_table(earth, table, outcome)
    type(nuexact_earth), intent(inout) :: earth
    type(c_ptr), intent(in) :: table
    type(call_outcome), intent(inout) :: outcome
    real(c_double), allocatable :: radii(:), densities(:, :), electron_fractions(:)
    integer(c_size_t), allocatable :: zones(:)
    real(c_double) :: height, depth
    integer :: n, k

    n = shell_count(table, outcome)
    allocate (radii(n), densities(4, n), electron_fractions(n), zones(n))
    do k = 1, n
      call outcome%take(c_earth_shell(table, k - 1_c_size_t, radii(k), densities(:, k), &
          electron_fractions(k), zones(k)))
    end do
    call outcome%take(c_earth_endpoints(table, height, depth))
    call make(earth, head(SHELLS, [4]), radii, [densities], electron_fractions, outcome)
    call change(earth, ZONING, [head(ZONING), packed(real(zones + 1, c_double))], outcome)
    call change(earth, ENDS, head(ENDS, reals=[height, depth]), outcome)
  end subroutine

  subroutine change(self, slot, step, outcome)
    class(nuexact_earth), intent(inout) :: self
    integer, intent(in) :: slot
    real(c_double), intent(in) :: step(:)
    type(call_outcome), intent(inout) :: outcome
    type(c_ptr) :: earth

    earth = earth_handle(self, outcome)
    call self%recipe%record(earth, perform_on_earth, slot, step, outcome)
  end subroutine

  integer(c_int32_t) function perform_on_earth(earth, step) result(status)
    type(c_ptr), intent(inout) :: earth
    real(c_double), intent(in) :: step(:)
    real(c_double), allocatable, target :: electron_fractions(:)

    select case (operation(step))
    case (NEW)
      status = c_earth_new_prem(earth)
    case (SHELLS)
      electron_fractions = list(step, 3)
      status = c_earth_new_from_shells(list(step, 1), list(step, 2), &
          address_or_null(electron_fractions), length(step, 1), whole(step, 1), earth)
    case (SAMPLES)
      electron_fractions = list(step, 3)
      status = c_earth_new_from_samples(list(step, 1), list(step, 2), &
          address_or_null(electron_fractions), length(step, 1), earth)
    case (FRACTIONS)
      status = c_earth_set_electron_fractions(earth, scalar(step, 1), scalar(step, 2), &
          scalar(step, 3), scalar(step, 4))
    case (ENDS)
      status = c_earth_set_endpoints(earth, scalar(step, 1), scalar(step, 2))
    case (ZONING)
      status = c_earth_set_zones(earth, int(list(step, 1), c_size_t) - 1, length(step, 1))
    case default
      status = c_earth_set_zone_scale(earth, whole(step, 1) - 1, scalar(step, 1), scalar(step, 2))
    end select
  end function
end module
