! Every C handle that the wrapper holds, filed under the address of the object that it serves.
!
! The handles are kept outside the objects so that a copy, however Fortran made it, never shares
! one, and so that threads may fill in the handle of an intent(in) object that they share.
module nuexact_handles_module
  use, intrinsic :: iso_c_binding, only: c_int, c_int64_t, c_intptr_t, c_null_ptr, c_ptr
  implicit none
  private
  public :: find_handle, free_handles, handle_count, keep_handle, renew_stamp, destructor

  type, public :: handle_key
    integer(c_intptr_t) :: address = 0
    ! Tells one state of an object from all others, in case an address is used again.
    integer(c_int64_t) :: stamp = 0
    ! Zero for the object itself, and otherwise a handle derived from it.
    integer :: variant = 0
  end type

  abstract interface
    subroutine destructor(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end subroutine
  end interface

  type :: node
    type(handle_key) :: key
    type(c_ptr) :: handle
    procedure(destructor), pointer, nopass :: free => null()
    type(node), pointer :: next => null()
  end type

  type :: bucket
    ! Room for a pthread_mutex_t, which starts as zeros. Fortran 2008 has no lock for threads.
    integer(c_int64_t) :: mutex(8) = 0
    integer(c_int64_t) :: stamps_given = 0
    type(node), pointer :: first => null()
  end type

  integer(c_intptr_t), parameter :: N_BUCKETS = 251
  type(bucket), target, save :: buckets(0:N_BUCKETS - 1)

  abstract interface
    function mutex_operation(mutex) result(status) bind(c)
      import
      integer(c_int64_t), intent(inout) :: mutex(*)
      integer(c_int) :: status
    end function
  end interface
  procedure(mutex_operation), bind(c, name="pthread_mutex_lock") :: pthread_mutex_lock
  procedure(mutex_operation), bind(c, name="pthread_mutex_unlock") :: pthread_mutex_unlock

contains

  ! NULL if there is none.
  type(c_ptr) function find_handle(key) result(handle)
    type(handle_key), intent(in) :: key
    type(bucket), pointer :: home
    type(node), pointer :: found

    call lock(key%address, home)
    found => search(home, key)
    handle = c_null_ptr
    if (associated(found)) handle = found%handle
    call unlock(home)
  end function

  ! If another thread was first, frees this handle and gives that thread's instead.
  subroutine keep_handle(key, handle, free)
    type(handle_key), intent(in) :: key
    type(c_ptr), intent(inout) :: handle
    procedure(destructor) :: free
    type(bucket), pointer :: home
    type(node), pointer :: kept

    call lock(key%address, home)
    kept => search(home, key)
    if (associated(kept)) then
      call free(handle)
      handle = kept%handle
    else
      call remove(home, key%address, key%stamp)
      allocate (kept)
      kept%key = key
      kept%handle = handle
      kept%free => free
      kept%next => home%first
      home%first => kept
    end if
    call unlock(home)
  end subroutine

  ! For an object that has changed along with its own handle. The derived ones are freed.
  subroutine renew_stamp(key)
    type(handle_key), intent(inout) :: key
    type(bucket), pointer :: home
    type(node), pointer :: own

    call lock(key%address, home)
    own => search(home, key)
    home%stamps_given = home%stamps_given + 1
    key%stamp = home%stamps_given*N_BUCKETS + modulo(key%address, N_BUCKETS)
    if (associated(own)) own%key = key
    call remove(home, key%address, key%stamp)
    call unlock(home)
  end subroutine

  subroutine free_handles(address)
    integer(c_intptr_t), intent(in) :: address
    type(bucket), pointer :: home

    call lock(address, home)
    call remove(home, address, spared_stamp=-1_c_int64_t)
    call unlock(home)
  end subroutine

  ! A leak checker sees every handle here as reachable, so tests count them instead.
  integer function handle_count() result(total)
    type(bucket), pointer :: home
    type(node), pointer :: current
    integer(c_intptr_t) :: address

    total = 0
    do address = 0, N_BUCKETS - 1
      call lock(address, home)
      current => home%first
      do while (associated(current))
        total = total + 1
        current => current%next
      end do
      call unlock(home)
    end do
  end function

  function search(home, key) result(found)
    type(bucket), intent(in) :: home
    type(handle_key), intent(in) :: key
    type(node), pointer :: found

    found => home%first
    do while (associated(found))
      if (found%key%address == key%address .and. found%key%stamp == key%stamp &
          .and. found%key%variant == key%variant) return
      found => found%next
    end do
  end function

  subroutine remove(home, address, spared_stamp)
    type(bucket), intent(inout) :: home
    integer(c_intptr_t), intent(in) :: address
    integer(c_int64_t), intent(in) :: spared_stamp
    type(node), pointer :: current, rest

    rest => home%first
    home%first => null()
    do while (associated(rest))
      current => rest
      rest => current%next
      if (current%key%address == address .and. current%key%stamp /= spared_stamp) then
        call current%free(current%handle)
        deallocate (current)
      else
        current%next => home%first
        home%first => current
      end if
    end do
  end subroutine

  subroutine lock(address, home)
    integer(c_intptr_t), intent(in) :: address
    type(bucket), pointer, intent(out) :: home

    home => buckets(modulo(address, N_BUCKETS))
    if (pthread_mutex_lock(home%mutex) /= 0) error stop "nuexact: a mutex cannot be locked"
  end subroutine

  subroutine unlock(home)
    type(bucket), intent(inout) :: home

    if (pthread_mutex_unlock(home%mutex) /= 0) error stop "nuexact: a mutex cannot be unlocked"
  end subroutine
end module
