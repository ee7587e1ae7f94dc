! Objects are values: every kind of copy is independent, and every handle is freed.
program test_values
  use nuexact_handles_module, only: handle_count
  use support
  implicit none

  type :: experiment
    type(nuexact_model) :: model
    type(nuexact_model), allocatable :: others(:)
  end type

  real(dp), parameter :: ENERGIES(2) = [3.0_dp, 7.0_dp]
  integer :: permanent

  ! The default options keep a handle for each number of flavors.
  call plans()
  permanent = handle_count()
  call check("only the default options stay", permanent == 1)
  call scalars()
  call arrays()
  call components()
  call plans()
  call histories()
  call threads()
  call check("every handle is freed", handle_count() == permanent)
  call conclude("values")

contains

  ! A model that can be told from others by its length of a km.
  function tagged(tag) result(model)
    integer, intent(in) :: tag
    type(nuexact_model) :: model

    model = nuexact_model_new(3, NUEXACT_CONSTANTS_STANDARD)
    call retag(model, tag)
  end function

  subroutine retag(model, tag)
    type(nuexact_model), intent(inout) :: model
    integer, intent(in) :: tag

    call model%set_constants(real(tag, dp), 1.0_dp)
  end subroutine

  impure elemental integer function tag_of(model)
    type(nuexact_model), intent(in) :: model

    tag_of = nint(model%inverse_ev_per_km())
  end function

  subroutine replace(model)
    type(nuexact_model), intent(out) :: model

    model = tagged(9)
  end subroutine

  subroutine scalars()
    type(nuexact_model) :: a, b
    type(nuexact_model), allocatable :: c, d
    class(nuexact_model), allocatable :: polymorphic
    integer :: k, before

    a = tagged(1)
    b = a
    call retag(a, 2)
    call check("a copy keeps its value", tag_of(b) == 1)
    call retag(b, 3)
    call check("the original keeps its value", tag_of(a) == 2)
    a = a
    call check("self-assignment", tag_of(a) == 2)
    c = a
    allocate (d, source=c)
    allocate (polymorphic, source=c)
    deallocate (c)
    call check("sourced allocation outlives its source", tag_of(d) == 2)
    call check("a polymorphic copy", tag_of(polymorphic) == 2)
    call move_alloc(d, c)
    call check("move_alloc", tag_of(c) == 2)
    call replace(a)
    call check("intent(out)", tag_of(a) == 9)
    block
      type(nuexact_model) :: inner
      inner = tagged(4)
      b = inner
    end block
    call check("a copy outlives its block", tag_of(b) == 4)
    before = handle_count()
    do k = 1, 100
      a = tagged(k)
      b = a
      call check("in a loop", tag_of(b) + tag_of(tagged(k)) == 2*k)
    end do
    call check("a loop leaves no handles", handle_count() <= before)
  end subroutine

  subroutine arrays()
    type(nuexact_model) :: fixed(3), extra
    type(nuexact_model), allocatable :: grown(:)

    extra = tagged(1)
    fixed = extra
    call retag(fixed(2), 2)
    call retag(fixed(3), 3)
    call check("a scalar to an array", all(tag_of(fixed) == [1, 2, 3]))
    fixed = fixed(3:1:-1)
    call check("reversal", all(tag_of(fixed) == [3, 2, 1]))
    fixed(2:3) = fixed(1:2)
    call check("overlap", all(tag_of(fixed) == [3, 3, 2]))
    grown = fixed
    grown = [grown, extra]
    call retag(extra, 5)
    call check("growth", all(tag_of(grown) == [3, 3, 2, 1]))
  end subroutine

  function made() result(it)
    type(experiment) :: it
    type(experiment) :: local

    local%model = tagged(1)
    allocate (local%others(2))
    local%others(1) = tagged(2)
    local%others(2) = tagged(3)
    it = local
  end function

  subroutine components()
    type(experiment) :: first, second

    first = made()
    second = first
    call retag(first%model, 7)
    call retag(first%others(2), 8)
    call check("components", tag_of(second%model) == 1)
    call check("allocatable components", all(tag_of(second%others) == [2, 3]))
    second = first
    call check("components that are replaced", all(tag_of(second%others) == [2, 8]))
  end subroutine

  subroutine plans()
    type(nuexact_model) :: model
    type(nuexact_plan), allocatable :: plan
    type(nuexact_plan) :: before, after
    real(dp), dimension(3, 3, 2) :: plain, scaled, found

    model = model_at(BEST)
    plan = nuexact_plan_new(model, nuexact_earth_new_prem(), NU, ENERGIES, [-0.9_dp])
    call nuexact_plan_evaluate(plan, model, plain)
    before = plan
    call plan%set_zone_scale(2, 1.1_dp, 0.9_dp)
    call plan%set_zone_scale(1, 1.2_dp, 1.0_dp)
    call nuexact_plan_evaluate(plan, model, scaled)
    call check("the scales matter", maxval(abs(scaled - plain)) > 1e-3_dp)
    after = plan
    after = after
    deallocate (plan)
    call nuexact_plan_evaluate(before, model, found)
    call check_small("a plan copied before a change", [found - plain], 0.0_dp)
    call nuexact_plan_evaluate(after, model, found)
    call check_small("a plan copied after a change", [found - scaled], 0.0_dp)
  end subroutine

  ! A copy is built from the steps that were kept, and must equal the object that took them all.
  subroutine histories()
    type(nuexact_model) :: model, model_copy
    type(nuexact_earth) :: earth, earth_copy
    type(nuexact_options) :: options, options_copy
    real(dp) :: found(3, 3, 2, 2), expected(3, 3, 2, 2)
    integer :: k, seed, stat(2, 2)

    model = model_at(BEST)
    earth = nuexact_earth_new_from_shells([3000.0_dp, 6000.0_dp], [11.0_dp, 4.0_dp])
    seed = 1
    do k = 1, 1000
      seed = modulo(seed*75 + 74, 65537)
      call change_one(modulo(seed, 16), modulo(seed/16, 4), model, earth, options)
      model_copy = model
      earth_copy = earth
      options_copy = options
      call observe(model, earth, options, expected, stat(:, 1))
      call observe(model_copy, earth_copy, options_copy, found, stat(:, 2))
      call check_small("a copy has the same results", [found - expected], 0.0_dp)
      call check("a copy has the same failures", all(stat(:, 1) == stat(:, 2)))
    end do
  end subroutine

  ! Some of these fail, which must leave no trace either.
  subroutine change_one(which, level, model, earth, options)
    integer, intent(in) :: which, level
    type(nuexact_model), intent(inout) :: model
    type(nuexact_earth), intent(inout) :: earth
    type(nuexact_options), intent(inout) :: options
    real(dp) :: x
    integer :: stat

    x = level/4.0_dp
    select case (which)
    case (0)
      call model%set_mixing(BEST(1:3) + x, [x], BEST(5:6), NUEXACT_ANGLE_SIN, stat)
    case (1)
      call model%set_mass_matrix(1e-3_dp*hermitian(level))
    case (2)
      call model%set_nsi(x*hermitian(level))
    case (3)
      call model%add_term(1e-14_dp*hermitian(level), x, NUEXACT_CPT_ODD, stat)
    case (4)
      call model%clear_terms()
    case (5)
      call model%set_constants(INVERSE_EV_PER_KM*(1 + x), POTENTIAL)
    case (6)
      call earth%set_electron_fractions(x, 0.3_dp, x, x, stat)
    case (7)
      call earth%set_zones([1 + level, 2], stat)
    case (8, 9)
      call earth%set_zone_scale(1 + level, 1 + x, 1.0_dp + 2*(which - 8), stat)
    case (10)
      call earth%set_endpoints(100*x, x)
    case (11, 12)
      call options%set_filter(merge(x, 0.0_dp, which == 11))
    case (13)
      call options%set_decohered(level == 0)
    case (14)
      call options%set_mass_states(level == 0)
    case (15)
      call options%set_solar_source(level == 0, 90.0_dp, 0.6_dp)
    end select
  end subroutine

  subroutine observe(model, earth, options, p, stat)
    type(nuexact_model), intent(in) :: model
    type(nuexact_earth), intent(in) :: earth
    type(nuexact_options), intent(in) :: options
    real(dp), intent(out) :: p(3, 3, 2, 2)
    integer, intent(out) :: stat(2)

    p = 0
    call nuexact_matter_evaluate(model, NU, ENERGIES, [4000.0_dp], 3.0_dp, 0.5_dp, p(:, :, :, 1), &
        options, stat(1))
    call nuexact_earth_evaluate(model, earth, NU, ENERGIES, [-0.95_dp], p(:, :, :, 2), stat=stat(2))
    call check("every Earth can be crossed", stat(2) == NUEXACT_OK)
  end subroutine

  ! The shared model has no handle until the threads ask for it together.
  subroutine threads()
    integer, parameter :: N = 2000
    type(nuexact_model) :: original, shared
    integer :: found(N), k

    original = tagged(5)
    shared = original
    !$omp parallel do num_threads(4)
    do k = 1, N
      found(k) = own_tag(shared, k)
    end do
    call check("threads", all(found == [(5 + k, k=1, N)]))
  end subroutine

  integer function own_tag(shared, tag)
    type(nuexact_model), intent(in) :: shared
    integer, intent(in) :: tag
    type(nuexact_model) :: own

    own = shared
    call retag(own, tag)
    own_tag = tag_of(own)
    own_tag = own_tag + tag_of(shared)
  end function
end program
