! The first failure of a call, and how it reaches the caller.
module nuexact_outcome_module
  use, intrinsic :: iso_c_binding, only: c_int32_t, c_null_char, c_size_t
  use, intrinsic :: iso_fortran_env, only: error_unit
  use nuexact_c_module, only: c_last_error
  use nuexact_constants_module, only: NUEXACT_ERROR_ARGUMENT, NUEXACT_ERROR_FILE, NUEXACT_OK
  use nuexact_messages_module, only: copy_c_string, decimal, listed, translate
  implicit none
  private

  integer, parameter, public :: MAX_FLAVORS = 9

  type, public :: call_outcome
    private
    integer :: status = NUEXACT_OK
    character(:), allocatable :: message
  contains
    procedure :: ok, take, refuse, report
    procedure :: require_at_least, require_index, require_length, require_paired, require_text
    procedure :: require_flavors, require_shape, require_extents
  end type

contains

  pure logical function ok(self)
    class(call_outcome), intent(in) :: self

    ok = self%status == NUEXACT_OK
  end function

  ! Takes the status that a C function has just returned.
  subroutine take(self, status)
    class(call_outcome), intent(inout) :: self
    integer(c_int32_t), intent(in) :: status

    if (status == NUEXACT_OK .or. .not. self%ok()) return
    self%status = status
    call copy_c_string(c_last_error(), self%message)
    ! A message about a file quotes its name, and counts its lines from 1.
    if (status /= NUEXACT_ERROR_FILE) call translate(self%message)
  end subroutine

  subroutine refuse(self, message)
    class(call_outcome), intent(inout) :: self
    character(*), intent(in) :: message

    if (.not. self%ok()) return
    self%status = NUEXACT_ERROR_ARGUMENT
    self%message = message
  end subroutine

  ! Follows ALLOCATE: errmsg changes only on failure, and a failure without stat ends the program.
  subroutine report(self, stat, errmsg)
    class(call_outcome), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (present(stat)) stat = self%status
    if (self%ok()) return
    if (present(errmsg)) errmsg = self%message
    if (present(stat)) return
    write (error_unit, "(2a)") "nuexact: ", self%message
    flush (error_unit)
    error stop 1
  end subroutine

  subroutine require_at_least(self, name, number, least)
    class(call_outcome), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: number, least

    if (number >= least) return
    call self%refuse(name//" is "//trim(decimal(number))//", but must be at least " &
        //trim(decimal(least)))
  end subroutine

  subroutine require_index(self, name, number, last)
    class(call_outcome), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: number, last

    if (number >= 1 .and. number <= last) return
    call self%refuse(name//" is "//trim(decimal(number))//", but must be from 1 to " &
        //trim(decimal(last)))
  end subroutine

  subroutine require_flavors(self, n_flavors)
    class(call_outcome), intent(inout) :: self
    integer, intent(in) :: n_flavors

    if (n_flavors >= 2 .and. n_flavors <= MAX_FLAVORS) return
    call self%refuse("n_flavors is "//trim(decimal(n_flavors))//", but must be from 2 to " &
        //trim(decimal(MAX_FLAVORS)))
  end subroutine

  subroutine require_length(self, name, found, expected)
    class(call_outcome), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: found, expected

    call self%require_shape(name, [found], [expected])
  end subroutine

  subroutine require_shape(self, name, found, expected)
    class(call_outcome), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: found(:), expected(:)

    if (all(found == expected)) return
    call self%require_extents(name, int(found, c_size_t), int(expected, c_size_t), .false.)
  end subroutine

  ! With `squeezed`, dimensions of extent 1 are ignored on both sides.
  subroutine require_extents(self, name, found, expected, squeezed)
    class(call_outcome), intent(inout) :: self
    character(*), intent(in) :: name
    integer(c_size_t), intent(in) :: found(:), expected(:)
    logical, intent(in) :: squeezed

    if (same(pack(found, found /= 1 .or. .not. squeezed), &
        pack(expected, expected /= 1 .or. .not. squeezed))) return
    call self%refuse(name//" has the shape "//trim(listed(found))//", but must have " &
        //trim(listed(expected)))
  end subroutine

  ! Gives the number of points in two lists that are read side by side, where a list of one repeats.
  subroutine require_paired(self, name, length, n_baselines, n_points)
    class(call_outcome), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: length, n_baselines
    integer, intent(out) :: n_points

    n_points = merge(n_baselines, length, length == 1)
    if (n_baselines == 1 .or. n_baselines == n_points) return
    call self%refuse("there are "//trim(decimal(length))//" "//name//" and " &
        //trim(decimal(n_baselines))//" baselines, but the counts must be equal, or one of them 1")
  end subroutine

  ! C would read only as far as a NUL.
  subroutine require_text(self, name, text)
    class(call_outcome), intent(inout) :: self
    character(*), intent(in) :: name, text

    if (index(text, c_null_char) > 0) call self%refuse(name//" contains a NUL character")
  end subroutine

  pure logical function same(first, second)
    integer(c_size_t), intent(in) :: first(:), second(:)

    same = size(first) == size(second)
    if (same) same = all(first == second)
  end function
end module
