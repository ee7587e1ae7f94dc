! Text that crosses from C, and the library's messages in Fortran's indices.
!
! Nothing here is a function of deferred length, because gfortran keeps that length in a variable
! that all threads share.
module nuexact_messages_module
  use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_f_pointer, c_ptr, c_size_t
  implicit none
  private
  public :: copy_c_string, decimal, listed, translate

  character(*), parameter :: DIGITS = "0123456789"

  interface
    function strlen(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
      integer(c_size_t) :: strlen
    end function
  end interface

contains

  ! NULL gives an empty text.
  subroutine copy_c_string(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)

    text = ""
    if (.not. c_associated(address)) return
    call c_f_pointer(address, letters, [strlen(address)])
    text = transfer(letters, repeat(" ", size(letters)))
  end subroutine

  ! Padded with blanks.
  function decimal(number) result(text)
    integer, intent(in) :: number
    character(20) :: text

    write (text, "(i0)") number
  end function

  ! Such as "(3,3,10)", padded with blanks.
  function listed(numbers) result(text)
    integer(c_size_t), intent(in) :: numbers(:)
    character(128) :: text

    write (text, "('(', *(i0, :, ','))") numbers
    text = trim(text)//")"
  end function

  ! Turns energies[0] into energies(1), and hamiltonians[4][0][1] into hamiltonians(1,2,5). A
  ! message that has an index in its prose is left as it is, and says how it counts.
  subroutine translate(message)
    character(:), allocatable, intent(inout) :: message
    character(:), allocatable :: rest
    integer(c_size_t), allocatable :: indices(:)
    integer :: bracket

    if (has_index_in_prose(message)) then
      message = message//" (indices count from 0 in this message)"
      return
    end if
    call move_alloc(message, rest)
    message = ""
    do
      bracket = index(rest, "[")
      if (bracket == 0) exit
      message = message//rest(:bracket - 1)
      rest = rest(bracket:)
      call take_subscripts(rest, indices)
      if (size(indices) == 0) then
        message = message//"["
        rest = rest(2:)
      else
        message = message//trim(subscripts(indices + 1, ends_with(message, "hamiltonians")))
      end if
    end do
    message = message//rest
  end subroutine

  logical function has_index_in_prose(message) result(found)
    character(*), intent(in) :: message
    character(*), parameter :: COUNTED(*) = [character(10) :: "derivative", "shell", "zone", &
        "zone is"]
    integer :: word, digit

    found = index(message, "zones[") > 0
    do word = 1, size(COUNTED)
      do digit = 1, len(DIGITS)
        found = found .or. index(message, trim(COUNTED(word))//" "//DIGITS(digit:digit)) > 0
      end do
    end do
  end function

  ! Removes every [number] from the start of the text.
  subroutine take_subscripts(text, indices)
    character(:), allocatable, intent(inout) :: text
    integer(c_size_t), allocatable, intent(out) :: indices(:)
    integer(c_size_t) :: number
    integer :: bracket

    allocate (indices(0))
    do while (index(text, "[") == 1)
      bracket = index(text, "]")
      if (bracket < 3 .or. bracket > 18) exit
      if (verify(text(2:bracket - 1), DIGITS) /= 0) exit
      read (text(2:bracket - 1), *) number
      indices = [indices, number]
      text = text(bracket + 1:)
    end do
  end subroutine

  ! In a stack of matrices C has the row and the column last, or leaves both out.
  function subscripts(indices, of_stack) result(text)
    integer(c_size_t), intent(in) :: indices(:)
    logical, intent(in) :: of_stack
    character(128) :: text
    integer :: n

    n = size(indices)
    if (.not. of_stack) then
      text = listed(indices)
    else if (n > 2) then
      text = listed([indices(n - 1:), indices(n - 2:1:-1)])
    else
      text = listed(indices(n:1:-1))
      text = "(:,:,"//trim(text(2:))
    end if
  end function

  logical function ends_with(text, ending)
    character(*), intent(in) :: text, ending

    ends_with = text(max(1, len(text) - len(ending) + 1):) == ending
  end function
end module
