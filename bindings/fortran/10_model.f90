! Masses, mixing and new physics for a number of flavors.
module nuexact_model_module
  use, intrinsic :: iso_c_binding, only: c_double, c_double_complex, c_int32_t, c_ptr, c_size_t
  use nuexact_c_module
  use nuexact_messages_module, only: decimal
  use nuexact_outcome_module, only: call_outcome
  use nuexact_output_module, only: transpose_each
  use nuexact_recipe_module, only: filed, object_recipe
  use nuexact_steps_module
  implicit none
  private
  public :: nuexact_model_new, nuexact_nufit40
  public :: model_steps, open_model, perform_on_model

  enum, bind(c)
    enumerator :: NEW = 1, OWN_CONSTANTS, MASSES, MIXING, ROTATIONS, NUFIT40, NSI, TERM, LORENTZ, &
        NO_TERMS
  end enum
  enum, bind(c)
    enumerator :: NEW_SLOT = 1, CONSTANTS_SLOT, MASSES_SLOT, NSI_SLOT, TERMS_SLOT
  end enum

  type, public :: nuexact_model
    private
    type(object_recipe) :: recipe
  contains
    procedure :: n_flavors => model_n_flavors
    procedure :: inverse_ev_per_km => model_inverse_ev_per_km
    procedure :: set_constants, set_mass_matrix, mass_matrix, set_mixing, set_rotations, set_nufit40
    procedure :: set_nsi, add_term, add_lorentz_violation, clear_terms, potentials
    generic :: hamiltonians => hamiltonians_in_media, hamiltonians_in_medium, one_hamiltonian
    procedure, private :: hamiltonians_in_media, hamiltonians_in_medium, one_hamiltonian
  end type

contains

  function nuexact_model_new(n_flavors, constants, stat, errmsg) result(model)
    integer, intent(in) :: n_flavors, constants
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(nuexact_model) :: model
    type(call_outcome) :: outcome

    call outcome%require_flavors(n_flavors)
    call model%recipe%make(perform_on_model, c_model_free, filed(NEW_SLOT, &
        head(NEW, [n_flavors, constants])), outcome)
    call outcome%report(stat, errmsg)
  end function

  integer function model_n_flavors(self, stat, errmsg) result(n)
    class(nuexact_model), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: model

    call open_model(self, outcome, model, n)
    call outcome%report(stat, errmsg)
  end function

  subroutine set_constants(self, inverse_ev_per_km, potential, stat, errmsg)
    class(nuexact_model), intent(inout) :: self
    real(c_double), intent(in) :: inverse_ev_per_km, potential
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, CONSTANTS_SLOT, head(OWN_CONSTANTS, reals=[inverse_ev_per_km, potential]), &
        outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  real(c_double) function model_inverse_ev_per_km(self, stat, errmsg) result(factor)
    class(nuexact_model), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: model

    factor = 0
    call open_model(self, outcome, model)
    if (outcome%ok()) call outcome%take(c_model_inverse_ev_per_km(model, factor))
    call outcome%report(stat, errmsg)
  end function

  subroutine set_mass_matrix(self, matrix, stat, errmsg)
    class(nuexact_model), intent(inout) :: self
    complex(c_double_complex), intent(in) :: matrix(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call require_matrix(self, "matrix", matrix, outcome)
    call change(self, MASSES_SLOT, [head(MASSES), packed(matrix)], outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine mass_matrix(self, out, stat, errmsg)
    class(nuexact_model), intent(in) :: self
    complex(c_double_complex), intent(inout) :: out(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: model
    integer :: n

    call open_model(self, outcome, model, n)
    call outcome%require_shape("out", shape(out), [n, n])
    if (outcome%ok()) call outcome%take(c_model_mass_matrix(model, out, size(out, kind=c_size_t)))
    if (outcome%ok()) out = transpose(out)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_mixing(self, angles, phases, splittings, angle_form, stat, errmsg)
    class(nuexact_model), intent(inout) :: self
    real(c_double), intent(in) :: angles(:), phases(:), splittings(:)
    integer, intent(in) :: angle_form
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, MASSES_SLOT, [head(MIXING, [angle_form]), packed(angles), packed(phases), &
        packed(splittings)], outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  ! Rotation k acts in the plane of the states planes(1,k) and planes(2,k), which count from 1.
  subroutine set_rotations(self, planes, angles, phases, splittings, angle_form, stat, errmsg)
    class(nuexact_model), intent(inout) :: self
    integer, intent(in) :: planes(:, :)
    real(c_double), intent(in) :: angles(:), phases(:), splittings(:)
    integer, intent(in) :: angle_form
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: model
    integer :: n, k

    call open_model(self, outcome, model, n)
    call outcome%require_shape("planes", shape(planes), [2, size(angles)])
    call outcome%require_length("phases", size(phases), size(angles))
    do k = 1, size(angles)
      if (.not. outcome%ok()) exit
      if (all(planes(:, k) >= 1 .and. planes(:, k) <= n) .and. planes(1, k) /= planes(2, k)) cycle
      call outcome%refuse("planes(:,"//trim(decimal(k))//") is ("//trim(decimal(planes(1, k))) &
          //", "//trim(decimal(planes(2, k)))//"), but must be two different states from 1 to " &
          //trim(decimal(n)))
    end do
    call change(self, MASSES_SLOT, [head(ROTATIONS, [angle_form]), &
        packed(real([planes], c_double)), packed(angles), packed(phases), packed(splittings)], &
        outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_nufit40(self, ordering, stat, errmsg)
    class(nuexact_model), intent(inout) :: self
    integer, intent(in) :: ordering
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, MASSES_SLOT, head(NUFIT40, [ordering]), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine nuexact_nufit40(ordering, angles, phases, splittings, stat, errmsg)
    integer, intent(in) :: ordering
    real(c_double), intent(inout) :: angles(:), phases(:), splittings(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call outcome%require_length("angles", size(angles), 3)
    call outcome%require_length("phases", size(phases), 1)
    call outcome%require_length("splittings", size(splittings), 2)
    if (outcome%ok()) call outcome%take(c_nufit40(int(ordering, c_int32_t), angles, phases, &
        splittings))
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine set_nsi(self, epsilon, stat, errmsg)
    class(nuexact_model), intent(inout) :: self
    complex(c_double_complex), intent(in) :: epsilon(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call require_matrix(self, "epsilon", epsilon, outcome)
    call change(self, NSI_SLOT, [head(NSI), packed(epsilon)], outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine add_term(self, matrix, energy_power, cpt, stat, errmsg)
    class(nuexact_model), intent(inout) :: self
    complex(c_double_complex), intent(in) :: matrix(:, :)
    real(c_double), intent(in) :: energy_power
    integer, intent(in) :: cpt
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call require_matrix(self, "matrix", matrix, outcome)
    call change(self, TERMS_SLOT, [head(TERM, [cpt], [energy_power]), packed(matrix)], outcome, &
        adds=.true.)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine add_lorentz_violation(self, angles, phases, eigenvalues, angle_form, stat, errmsg)
    class(nuexact_model), intent(inout) :: self
    real(c_double), intent(in) :: angles(:), phases(:), eigenvalues(:)
    integer, intent(in) :: angle_form
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, TERMS_SLOT, [head(LORENTZ, [angle_form]), packed(angles), packed(phases), &
        packed(eigenvalues)], outcome, adds=.true.)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine clear_terms(self, stat, errmsg)
    class(nuexact_model), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome

    call change(self, TERMS_SLOT, head(NO_TERMS), outcome)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine potentials(self, density, electron_fraction, unit, charged, sterile, stat, errmsg)
    class(nuexact_model), intent(in) :: self
    real(c_double), intent(in) :: density, electron_fraction
    integer, intent(in) :: unit
    real(c_double), intent(out), optional :: charged, sterile
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: model
    real(c_double) :: found(2)

    found = 0
    call open_model(self, outcome, model)
    if (outcome%ok()) call outcome%take(c_model_potentials(model, density, electron_fraction, &
        int(unit, c_int32_t), found(1), found(2)))
    if (present(charged)) charged = found(1)
    if (present(sterile)) sterile = found(2)
    call outcome%report(stat, errmsg)
  end subroutine

  ! Writes out(i,j,density,energy), which is what nuexact_slab_probabilities reads.
  subroutine hamiltonians_in_media(self, particle, energies, densities, electron_fractions, unit, &
      out, stat, errmsg)
    class(nuexact_model), intent(in) :: self
    integer, intent(in) :: particle, unit
    real(c_double), intent(in) :: energies(:), densities(:), electron_fractions(:)
    complex(c_double_complex), intent(inout) :: out(:, :, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call write_hamiltonians(self, particle, energies, densities, electron_fractions, unit, out, &
        shape(out), [size(densities), size(energies)], stat, errmsg)
  end subroutine

  ! Writes out(i,j,energy), which is what nuexact_probabilities reads.
  subroutine hamiltonians_in_medium(self, particle, energies, density, electron_fraction, unit, &
      out, stat, errmsg)
    class(nuexact_model), intent(in) :: self
    integer, intent(in) :: particle, unit
    real(c_double), intent(in) :: energies(:), density, electron_fraction
    complex(c_double_complex), intent(inout) :: out(:, :, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call write_hamiltonians(self, particle, energies, [density], [electron_fraction], unit, out, &
        shape(out), [size(energies)], stat, errmsg)
  end subroutine

  subroutine one_hamiltonian(self, particle, energy, density, electron_fraction, unit, out, stat, &
      errmsg)
    class(nuexact_model), intent(in) :: self
    integer, intent(in) :: particle, unit
    real(c_double), intent(in) :: energy, density, electron_fraction
    complex(c_double_complex), intent(inout) :: out(:, :)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call write_hamiltonians(self, particle, [energy], [density], [electron_fraction], unit, out, &
        shape(out), [integer ::], stat, errmsg)
  end subroutine

  subroutine write_hamiltonians(self, particle, energies, densities, electron_fractions, unit, &
      out, extents, points, stat, errmsg)
    class(nuexact_model), intent(in) :: self
    integer, intent(in) :: particle, unit, extents(:), points(:)
    real(c_double), intent(in) :: energies(:), densities(:), electron_fractions(:)
    complex(c_double_complex), intent(inout) :: out(*)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(call_outcome) :: outcome
    type(c_ptr) :: model
    integer(c_size_t) :: out_len
    integer :: n

    out_len = product(int(extents, c_size_t))
    call open_model(self, outcome, model, n)
    call outcome%require_length("electron_fractions", size(electron_fractions), size(densities))
    call outcome%require_shape("out", extents, [n, n, points])
    if (outcome%ok()) call outcome%take(c_model_hamiltonians(model, int(particle, c_int32_t), &
        energies, size(energies, kind=c_size_t), densities, electron_fractions, &
        size(densities, kind=c_size_t), int(unit, c_int32_t), out, out_len))
    if (outcome%ok()) call transpose_each(out, n, out_len)
    call outcome%report(stat, errmsg)
  end subroutine

  subroutine open_model(self, outcome, handle, n_flavors)
    class(nuexact_model), intent(in) :: self
    type(call_outcome), intent(inout) :: outcome
    type(c_ptr), intent(out) :: handle
    integer, intent(out), optional :: n_flavors
    integer(c_size_t) :: n

    handle = self%recipe%handle("model", perform_on_model, c_model_free, outcome)
    if (.not. present(n_flavors)) return
    n = 0
    if (outcome%ok()) call outcome%take(c_model_n_flavors(handle, n))
    n_flavors = int(n)
  end subroutine

  function model_steps(self) result(tape)
    class(nuexact_model), intent(in) :: self
    real(c_double), allocatable :: tape(:)

    tape = self%recipe%steps()
  end function

  subroutine require_matrix(self, name, matrix, outcome)
    class(nuexact_model), intent(in) :: self
    character(*), intent(in) :: name
    complex(c_double_complex), intent(in) :: matrix(:, :)
    type(call_outcome), intent(inout) :: outcome
    type(c_ptr) :: model
    integer :: n

    call open_model(self, outcome, model, n)
    call outcome%require_shape(name, shape(matrix), [n, n])
  end subroutine

  subroutine change(self, slot, step, outcome, adds)
    class(nuexact_model), intent(inout) :: self
    integer, intent(in) :: slot
    real(c_double), intent(in) :: step(:)
    type(call_outcome), intent(inout) :: outcome
    logical, intent(in), optional :: adds
    type(c_ptr) :: model

    call open_model(self, outcome, model)
    call self%recipe%record(model, perform_on_model, slot, step, outcome, adds)
  end subroutine

  integer(c_int32_t) function perform_on_model(model, step) result(status)
    type(c_ptr), intent(inout) :: model
    real(c_double), intent(in) :: step(:)

    select case (operation(step))
    case (NEW)
      status = c_model_new(whole(step, 1), choice(step, 2), model)
    case (OWN_CONSTANTS)
      status = c_model_set_constants(model, scalar(step, 1), scalar(step, 2))
    case (MASSES)
      status = c_model_set_mass_matrix(model, complex_list(step, 1), length(step, 1)/2)
    case (MIXING)
      status = c_model_set_mixing(model, list(step, 1), length(step, 1), list(step, 2), &
          length(step, 2), list(step, 3), length(step, 3), choice(step, 1))
    case (ROTATIONS)
      status = c_model_set_rotations(model, int(list(step, 1), c_size_t) - 1, list(step, 2), &
          list(step, 3), length(step, 2), list(step, 4), length(step, 4), choice(step, 1))
    case (NUFIT40)
      status = c_model_set_nufit40(model, choice(step, 1))
    case (NSI)
      status = c_model_set_nsi(model, complex_list(step, 1), length(step, 1)/2)
    case (TERM)
      status = c_model_add_term(model, complex_list(step, 1), length(step, 1)/2, scalar(step, 1), &
          choice(step, 1))
    case (LORENTZ)
      status = c_model_add_lorentz_violation(model, list(step, 1), length(step, 1), list(step, 2), &
          length(step, 2), list(step, 3), length(step, 3), choice(step, 1))
    case default
      status = c_model_clear_terms(model)
    end select
  end function
end module
