! One C call and its arguments, written as an array of reals so that it can be made again.
!
! A step is [head(operation, scalars), packed(first list), packed(second list), ...].
module nuexact_steps_module
  use, intrinsic :: iso_c_binding, only: c_double, c_double_complex, c_int32_t, c_size_t
  implicit none
  private
  public :: head, packed, operation, scalar, choice, whole, length, list, complex_list

  interface packed
    module procedure packed_reals, packed_matrix
  end interface

contains

  pure function head(operation, integers, reals) result(step)
    integer, intent(in) :: operation
    integer, intent(in), optional :: integers(:)
    real(c_double), intent(in), optional :: reals(:)
    real(c_double), allocatable :: step(:)
    integer :: n_integers, n_reals

    n_integers = 0
    n_reals = 0
    if (present(integers)) n_integers = size(integers)
    if (present(reals)) n_reals = size(reals)
    allocate (step(3 + n_integers + n_reals))
    step(1) = operation
    step(2) = n_integers
    if (present(integers)) step(3:2 + n_integers) = integers
    step(3 + n_integers) = n_reals
    if (present(reals)) step(4 + n_integers:) = reals
  end function

  pure function packed_reals(values) result(part)
    real(c_double), intent(in) :: values(:)
    real(c_double), allocatable :: part(:)

    allocate (part(1 + size(values, kind=c_size_t)))
    part(1) = real(size(values, kind=c_size_t), c_double)
    part(2:) = values
  end function

  ! Row by row, as C reads it.
  pure function packed_matrix(matrix) result(part)
    complex(c_double_complex), intent(in) :: matrix(:, :)
    real(c_double), allocatable :: part(:)
    integer :: i, j

    part = packed_reals([((real(matrix(i, j)), aimag(matrix(i, j)), j=1, size(matrix, 2)), &
        i=1, size(matrix, 1))])
  end function

  pure integer function operation(step)
    real(c_double), intent(in) :: step(:)

    operation = int(step(1))
  end function

  ! The head's k-th integer, as a count or an index.
  pure integer(c_size_t) function whole(step, k)
    real(c_double), intent(in) :: step(:)
    integer, intent(in) :: k

    whole = int(step(2 + k), c_size_t)
  end function

  ! The head's k-th integer, as one of the library's constants.
  pure integer(c_int32_t) function choice(step, k)
    real(c_double), intent(in) :: step(:)
    integer, intent(in) :: k

    choice = int(step(2 + k), c_int32_t)
  end function

  ! The head's k-th real.
  pure real(c_double) function scalar(step, k)
    real(c_double), intent(in) :: step(:)
    integer, intent(in) :: k

    scalar = step(start(step, 0) + k)
  end function

  pure integer(c_size_t) function length(step, k)
    real(c_double), intent(in) :: step(:)
    integer, intent(in) :: k

    length = int(step(start(step, k)), c_size_t)
  end function

  pure function list(step, k) result(values)
    real(c_double), intent(in) :: step(:)
    integer, intent(in) :: k
    real(c_double), allocatable :: values(:)

    values = step(start(step, k) + 1:start(step, k) + length(step, k))
  end function

  pure function complex_list(step, k) result(values)
    real(c_double), intent(in) :: step(:)
    integer, intent(in) :: k
    complex(c_double_complex), allocatable :: values(:)

    associate (first => start(step, k) + 1, last => start(step, k) + length(step, k))
      values = cmplx(step(first:last:2), step(first + 1:last:2), c_double_complex)
    end associate
  end function

  ! Where the length of list k stands. The head's integers and reals are lists -1 and 0.
  pure integer(c_size_t) function start(step, k)
    real(c_double), intent(in) :: step(:)
    integer, intent(in) :: k
    integer :: passed

    start = 2
    do passed = -1, k - 1
      start = start + 1 + int(step(start), c_size_t)
    end do
  end function
end module
