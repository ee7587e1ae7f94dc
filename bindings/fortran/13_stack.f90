! The caller's own Hamiltonians, alone or as slabs. hamiltonians(i,j,...) is H_ij.
module nuexact_stack_module
  use, intrinsic :: iso_c_binding, only: c_double, c_double_complex, c_size_t
  use nuexact_c_module, only: c_slab_evaluate, c_stack_evaluate
  use nuexact_options_module, only: channel_count, nuexact_options
  use nuexact_output_module, only: doubles, evaluation, operators, output_array, transpose_each
  implicit none
  private
  public :: nuexact_probabilities, nuexact_evolution_operators, nuexact_slab_probabilities
  public :: stack_evaluate, slab_evaluate

  interface nuexact_probabilities
    module procedure probabilities_of_one, probabilities_by_matrix, probabilities_by_baseline, &
        probabilities_by_pair
  end interface

  interface nuexact_evolution_operators
    module procedure operators_of_one, operators_by_matrix, operators_by_baseline, operators_by_pair
  end interface

  interface nuexact_slab_probabilities
    module procedure slabs_of_one_path, slabs_of_paths
  end interface

contains

  ! hamiltonians(i,j,point)
  subroutine stack_evaluate(hamiltonians, baselines, out, options, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: baselines(:)
    type(output_array), intent(in) :: out
    type(nuexact_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(evaluation) :: direct, job
    complex(c_double_complex), allocatable :: by_rows(:, :, :)

    ! C reads the transpose of H, whose operator is the transpose of H's, and Fortran reads that
    ! transposed again. So nothing needs copying, unless channels or a message name an index.
    if (channel_count(options) == 0) then
      call evolve(direct, hamiltonians, in_c_order=.true.)
      if (direct%ok()) then
        call direct%finish(out, stat, errmsg)
        return
      end if
    end if
    allocate (by_rows, source=hamiltonians)
    if (size(by_rows, 1) == size(by_rows, 2)) call transpose_each(by_rows, size(by_rows, 1), &
        size(by_rows, kind=c_size_t))
    call evolve(job, by_rows, in_c_order=.false.)
    call job%finish(out, stat, errmsg)
  contains
    subroutine evolve(attempt, matrices, in_c_order)
      type(evaluation), intent(inout) :: attempt
      complex(c_double_complex), intent(in) :: matrices(:, :, :)
      logical, intent(in) :: in_c_order
      integer :: n, n_points

      n = size(matrices, 1)
      call attempt%require_shape("hamiltonians", shape(matrices), [n, n, size(matrices, 3)])
      call attempt%require_paired("hamiltonians", size(matrices, 3), size(baselines), n_points)
      call attempt%prepare(out, n, [n_points], options, in_c_order)
      if (attempt%ok()) call attempt%take(c_stack_evaluate(int(n, c_size_t), matrices, &
          size(matrices, 3, c_size_t), baselines, size(baselines, kind=c_size_t), attempt%options, &
          out%kind, out%address, out%length))
    end subroutine
  end subroutine

  ! hamiltonians(i,j,slab,path), and slab 1 is crossed first.
  subroutine slab_evaluate(hamiltonians, widths, out, options, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :, :)
    real(c_double), intent(in) :: widths(:)
    type(output_array), intent(in) :: out
    type(nuexact_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(evaluation) :: job
    complex(c_double_complex), allocatable :: by_rows(:, :, :, :)
    integer :: n, n_paths

    n = size(hamiltonians, 1)
    n_paths = size(hamiltonians, 4)
    call job%require_shape("hamiltonians", shape(hamiltonians), [n, n, size(widths), n_paths])
    call job%prepare(out, n, [n_paths], options)
    if (job%ok()) then
      allocate (by_rows, source=hamiltonians)
      call transpose_each(by_rows, n, size(by_rows, kind=c_size_t))
      call job%take(c_slab_evaluate(int(n, c_size_t), by_rows, int(n_paths, c_size_t), widths, &
          size(widths, kind=c_size_t), job%options, out%kind, out%address, out%length))
    end if
    call job%finish(out, stat, errmsg)
  end subroutine

  subroutine probabilities_of_one(hamiltonian, baseline, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(in) :: baseline
    real(c_double), intent(inout), contiguous, target :: out(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call stack_evaluate(spread(hamiltonian, 3, 1), [baseline], doubles(out, shape(out, c_size_t)), &
        stat=stat, errmsg=errmsg)
  end subroutine

  subroutine probabilities_by_matrix(hamiltonians, baseline, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: baseline
    real(c_double), intent(inout), contiguous, target :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call stack_evaluate(hamiltonians, [baseline], doubles(out, shape(out, c_size_t)), stat=stat, &
        errmsg=errmsg)
  end subroutine

  subroutine probabilities_by_baseline(hamiltonian, baselines, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(in) :: baselines(:)
    real(c_double), intent(inout), contiguous, target :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call stack_evaluate(spread(hamiltonian, 3, 1), baselines, doubles(out, shape(out, c_size_t)), &
        stat=stat, errmsg=errmsg)
  end subroutine

  subroutine probabilities_by_pair(hamiltonians, baselines, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: baselines(:)
    real(c_double), intent(inout), contiguous, target :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call stack_evaluate(hamiltonians, baselines, doubles(out, shape(out, c_size_t)), stat=stat, &
        errmsg=errmsg)
  end subroutine

  subroutine operators_of_one(hamiltonian, baseline, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(in) :: baseline
    complex(c_double_complex), intent(inout), contiguous, target :: out(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call stack_evaluate(spread(hamiltonian, 3, 1), [baseline], &
        operators(out, shape(out, c_size_t)), stat=stat, errmsg=errmsg)
  end subroutine

  subroutine operators_by_matrix(hamiltonians, baseline, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: baseline
    complex(c_double_complex), intent(inout), contiguous, target :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call stack_evaluate(hamiltonians, [baseline], operators(out, shape(out, c_size_t)), stat=stat, &
        errmsg=errmsg)
  end subroutine

  subroutine operators_by_baseline(hamiltonian, baselines, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonian(:, :)
    real(c_double), intent(in) :: baselines(:)
    complex(c_double_complex), intent(inout), contiguous, target :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call stack_evaluate(spread(hamiltonian, 3, 1), baselines, &
        operators(out, shape(out, c_size_t)), stat=stat, errmsg=errmsg)
  end subroutine

  subroutine operators_by_pair(hamiltonians, baselines, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: baselines(:)
    complex(c_double_complex), intent(inout), contiguous, target :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call stack_evaluate(hamiltonians, baselines, operators(out, shape(out, c_size_t)), stat=stat, &
        errmsg=errmsg)
  end subroutine

  subroutine slabs_of_one_path(hamiltonians, widths, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :)
    real(c_double), intent(in) :: widths(:)
    real(c_double), intent(inout), contiguous, target :: out(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call slab_evaluate(spread(hamiltonians, 4, 1), widths, doubles(out, shape(out, c_size_t)), &
        stat=stat, errmsg=errmsg)
  end subroutine

  subroutine slabs_of_paths(hamiltonians, widths, out, stat, errmsg)
    complex(c_double_complex), intent(in) :: hamiltonians(:, :, :, :)
    real(c_double), intent(in) :: widths(:)
    real(c_double), intent(inout), contiguous, target :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call slab_evaluate(hamiltonians, widths, doubles(out, shape(out, c_size_t)), stat=stat, &
        errmsg=errmsg)
  end subroutine
end module
