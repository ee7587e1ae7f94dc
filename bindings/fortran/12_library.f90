! The library's release, instruction set, threads and known sites.
module nuexact_library_module
  use, intrinsic :: iso_c_binding, only: c_double, c_null_char, c_null_ptr, c_ptr, c_size_t
  use nuexact_c_module
  use nuexact_messages_module, only: copy_c_string
  use nuexact_outcome_module, only: call_outcome
  implicit none
  private
  public :: nuexact_version, nuexact_instruction_set, nuexact_set_threads, nuexact_threads
  public :: nuexact_site_name, nuexact_site_coordinates

contains

  function nuexact_version() result(version)
    character(:), allocatable :: version

    call copy_c_string(c_version(), version)
  end function

  function nuexact_instruction_set(stat, errmsg) result(name)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: name
    type(call_outcome) :: outcome
    type(c_ptr) :: address

    address = c_null_ptr
    call outcome%take(c_instruction_set(address))
    call copy_c_string(address, name)
    call outcome%report(stat, errmsg)
  end function

  subroutine nuexact_set_threads(n, stat, errmsg)
    integer, intent(in) :: n
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call outcome%require_at_least("n", n, 0)
    if (outcome%ok()) call outcome%take(c_set_threads(int(n, c_size_t)))
    call outcome%report(stat, errmsg)
  end subroutine

  integer function nuexact_threads()
    nuexact_threads = int(c_threads())
  end function

  ! The sites count from 1, and the name is empty past the last.
  function nuexact_site_name(index) result(name)
    integer, intent(in) :: index
    character(:), allocatable :: name

    name = ""
    if (index >= 1) call copy_c_string(c_site_name(index - 1_c_size_t), name)
  end function

  subroutine nuexact_site_coordinates(name, latitude, longitude, stat, errmsg)
    character(*), intent(in) :: name
    real(c_double), intent(out) :: latitude, longitude
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call outcome%require_text("name", name)
    if (outcome%ok()) call outcome%take(c_site_coordinates(trim(name)//c_null_char, latitude, &
        longitude))
    call outcome%report(stat, errmsg)
  end subroutine
end module
