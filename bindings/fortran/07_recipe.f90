! What makes models, Earths, options and plans ordinary values.
!
! Fortran copies objects without telling them: in array constructors, sourced allocation and
! OpenMP's firstprivate, for example. A defined assignment sees none of that, and it stops
! allocation on assignment. So an object holds no handle, only the steps that make one. A copy gets
! its own handle when it is first used, and frees it when it ends.
module nuexact_recipe_module
  use, intrinsic :: iso_c_binding, only: c_associated, c_double, c_int32_t, c_int64_t, c_intptr_t, &
      c_loc, c_null_ptr, c_ptr, c_size_t
  use nuexact_constants_module, only: NUEXACT_OK
  use nuexact_handles_module, only: destructor, find_handle, free_handles, handle_key, &
      keep_handle, renew_stamp
  use nuexact_outcome_module, only: call_outcome
  use nuexact_steps_module, only: head, packed
  implicit none
  private
  public :: build, filed, permanent_handle

  ! The operation that turns an object's handle into the variant that its one integer names.
  integer, parameter, public :: DERIVE = 0

  abstract interface
    ! Makes the C call that a step describes. A recipe's first step makes the handle.
    function performer(handle, step) result(status)
      import
      type(c_ptr), intent(inout) :: handle
      real(c_double), intent(in) :: step(:)
      integer(c_int32_t) :: status
    end function
  end interface

  ! Its address identifies one copy of an object. As an allocatable component it is finalized
  ! where gfortran 12 would not finalize the object: in function results, and on assignment.
  type :: anchor
    integer(c_int64_t) :: stamp = 0
  contains
    final :: release
  end type

  type, public :: object_recipe
    private
    ! Each step as filed(slot, step), in the order of the slots. A setter replaces the steps in its
    ! slot, so that a fit's loop does not make this grow.
    real(c_double), allocatable :: tape(:)
    type(anchor), allocatable :: anchor
  contains
    procedure :: is_made, make, record, forget, rebuild, steps
    procedure :: handle => recipe_handle
  end type

contains

  pure function filed(slot, step) result(tape)
    integer, intent(in) :: slot
    real(c_double), intent(in) :: step(:)
    real(c_double), allocatable :: tape(:)

    tape = [real(slot, c_double), packed(step)]
  end function

  pure logical function is_made(self)
    class(object_recipe), intent(in) :: self

    is_made = allocated(self%anchor)
  end function

  pure function steps(self) result(tape)
    class(object_recipe), intent(in) :: self
    real(c_double), allocatable :: tape(:)

    tape = self%tape
  end function

  ! Starts a recipe that is not yet made, and leaves it so after a failure.
  subroutine make(self, perform, free, tape, outcome)
    class(object_recipe), intent(inout) :: self
    procedure(performer) :: perform
    procedure(destructor) :: free
    real(c_double), intent(in) :: tape(:)
    type(call_outcome), intent(inout) :: outcome
    type(c_ptr) :: handle

    if (outcome%ok()) call outcome%take(build(perform, free, tape, handle))
    if (.not. outcome%ok()) return
    self%tape = tape
    allocate (self%anchor)
    call restamp(self%anchor)
    call keep_handle(key_of(self%anchor), handle, free)
  end subroutine

  ! Performs a step and, if it succeeds, files it in place of its slot's steps, or after them.
  subroutine record(self, handle, perform, slot, step, outcome, adds)
    class(object_recipe), intent(inout) :: self
    type(c_ptr), value :: handle
    procedure(performer) :: perform
    integer, intent(in) :: slot
    real(c_double), intent(in) :: step(:)
    type(call_outcome), intent(inout) :: outcome
    logical, intent(in), optional :: adds
    integer(c_size_t) :: first, next

    if (outcome%ok()) call outcome%take(perform(handle, step))
    if (.not. outcome%ok()) return
    first = start_of(self%tape, slot)
    next = start_of(self%tape, slot + 1)
    if (present(adds)) first = merge(next, first, adds)
    if (next - first == 2 + size(step, kind=c_size_t)) then
      self%tape(first:next - 1) = filed(slot, step)
    else
      self%tape = [self%tape(:first - 1), filed(slot, step), self%tape(next:)]
    end if
    call restamp(self%anchor)
  end subroutine

  ! Removes the steps of a range of slots, which a later step has undone.
  subroutine forget(self, first_slot, last_slot)
    class(object_recipe), intent(inout) :: self
    integer, intent(in) :: first_slot, last_slot

    self%tape = [self%tape(:start_of(self%tape, first_slot) - 1), &
        self%tape(start_of(self%tape, last_slot + 1):)]
    call restamp(self%anchor)
  end subroutine

  ! Makes the next use start from the steps.
  subroutine rebuild(self)
    class(object_recipe), intent(inout) :: self

    call release(self%anchor)
  end subroutine

  ! The handle stays valid until the object changes or ends. `name` is the argument's.
  type(c_ptr) function recipe_handle(self, name, perform, free, outcome, variant) result(handle)
    class(object_recipe), intent(in) :: self
    character(*), intent(in) :: name
    procedure(performer) :: perform
    procedure(destructor) :: free
    type(call_outcome), intent(inout) :: outcome
    integer, intent(in), optional :: variant
    type(handle_key) :: key

    handle = c_null_ptr
    if (.not. self%is_made()) then
      call outcome%refuse(name//" has not been made by a nuexact_"//name//"_new function")
      return
    end if
    key = key_of(self%anchor)
    if (present(variant)) key%variant = variant
    handle = kept_handle(key, perform, free, self%tape, outcome)
  end function

  ! A handle of the default options, which belongs to no object and is never freed.
  type(c_ptr) function permanent_handle(perform, free, tape, outcome, variant) result(handle)
    procedure(performer) :: perform
    procedure(destructor) :: free
    real(c_double), intent(in) :: tape(:)
    type(call_outcome), intent(inout) :: outcome
    integer, intent(in) :: variant

    handle = kept_handle(handle_key(variant=variant), perform, free, tape, outcome)
  end function

  type(c_ptr) function kept_handle(key, perform, free, tape, outcome) result(handle)
    type(handle_key), intent(in) :: key
    procedure(performer) :: perform
    procedure(destructor) :: free
    real(c_double), intent(in) :: tape(:)
    type(call_outcome), intent(inout) :: outcome

    handle = find_handle(key)
    if (c_associated(handle) .or. .not. outcome%ok()) return
    if (key%variant == 0) then
      call outcome%take(build(perform, free, tape, handle))
    else
      call outcome%take(build(perform, free, [tape, filed(0, head(DERIVE, [key%variant]))], handle))
    end if
    if (outcome%ok()) call keep_handle(key, handle, free)
  end function

  ! Makes a handle for the caller to free, or NULL. A plan's first step builds other objects.
  recursive integer(c_int32_t) function build(perform, free, tape, handle) result(status)
    procedure(performer) :: perform
    procedure(destructor) :: free
    real(c_double), intent(in) :: tape(:)
    type(c_ptr), intent(out) :: handle
    integer(c_size_t) :: place

    handle = c_null_ptr
    status = NUEXACT_OK
    place = 1
    do while (place <= size(tape, kind=c_size_t) .and. status == NUEXACT_OK)
      status = perform(handle, tape(place + 2:after(tape, place) - 1))
      place = after(tape, place)
    end do
    if (status == NUEXACT_OK) return
    call free(handle)
    handle = c_null_ptr
  end function

  ! Where the steps of a slot begin, or would.
  pure integer(c_size_t) function start_of(tape, slot) result(place)
    real(c_double), intent(in) :: tape(:)
    integer, intent(in) :: slot

    place = 1
    do while (place <= size(tape, kind=c_size_t))
      if (int(tape(place)) >= slot) return
      place = after(tape, place)
    end do
  end function

  pure integer(c_size_t) function after(tape, place)
    real(c_double), intent(in) :: tape(:)
    integer(c_size_t), intent(in) :: place

    after = place + 2 + int(tape(place + 1), c_size_t)
  end function

  type(handle_key) function key_of(self) result(key)
    type(anchor), intent(in), target :: self

    key = handle_key(transfer(c_loc(self), 0_c_intptr_t), self%stamp)
  end function

  subroutine restamp(self)
    type(anchor), intent(inout) :: self
    type(handle_key) :: key

    key = key_of(self)
    call renew_stamp(key)
    self%stamp = key%stamp
  end subroutine

  subroutine release(self)
    type(anchor), intent(inout) :: self
    type(handle_key) :: key

    key = key_of(self)
    call free_handles(key%address)
  end subroutine
end module
