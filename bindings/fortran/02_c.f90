! The functions of nuexact.h as C declares them: c_threads is nuexact_threads, and so on.
! An array that may be NULL is a c_ptr. tests/interface/fortran.py holds this file to the header.
module nuexact_c_module
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_double_complex, c_funptr, c_int32_t, &
      c_ptr, c_size_t
  implicit none
  public

  interface
    function c_last_error() result(text) bind(c, name="nuexact_last_error")
      import
      type(c_ptr) :: text
    end function

    function c_version() result(text) bind(c, name="nuexact_version")
      import
      type(c_ptr) :: text
    end function

    function c_instruction_set(out) result(status) bind(c, name="nuexact_instruction_set")
      import
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_set_threads(n) result(status) bind(c, name="nuexact_set_threads")
      import
      integer(c_size_t), value :: n
      integer(c_int32_t) :: status
    end function

    function c_threads() result(n) bind(c, name="nuexact_threads")
      import
      integer(c_size_t) :: n
    end function

    function c_options_new(out) result(status) bind(c, name="nuexact_options_new")
      import
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_options_clone(options, out) result(status) bind(c, name="nuexact_options_clone")
      import
      type(c_ptr), value :: options
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    subroutine c_options_free(options) bind(c, name="nuexact_options_free")
      import
      type(c_ptr), value :: options
    end subroutine

    function c_options_values_per_point(options, n_flavors, out) result(status) &
        bind(c, name="nuexact_options_values_per_point")
      import
      type(c_ptr), value :: options
      integer(c_size_t), value :: n_flavors
      integer(c_size_t), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_options_add_channel(options, from, to) result(status) &
        bind(c, name="nuexact_options_add_channel")
      import
      type(c_ptr), value :: options
      integer(c_size_t), value :: from, to
      integer(c_int32_t) :: status
    end function

    function c_options_set_tolerance(options, absolute, relative) result(status) &
        bind(c, name="nuexact_options_set_tolerance")
      import
      type(c_ptr), value :: options
      real(c_double), value :: absolute, relative
      integer(c_int32_t) :: status
    end function

    function c_options_set_ceiling(options, steps) result(status) &
        bind(c, name="nuexact_options_set_ceiling")
      import
      type(c_ptr), value :: options
      integer(c_size_t), value :: steps
      integer(c_int32_t) :: status
    end function

    function c_options_set_midpoint_slabs(options, slabs_per_segment) result(status) &
        bind(c, name="nuexact_options_set_midpoint_slabs")
      import
      type(c_ptr), value :: options
      integer(c_size_t), value :: slabs_per_segment
      integer(c_int32_t) :: status
    end function

    function c_options_add_derivative(options, parameter, i, j) result(status) &
        bind(c, name="nuexact_options_add_derivative")
      import
      type(c_ptr), value :: options
      integer(c_int32_t), value :: parameter
      integer(c_size_t), value :: i, j
      integer(c_int32_t) :: status
    end function

    function c_options_add_direction(options, matrix, len, energy_power, cpt) result(status) &
        bind(c, name="nuexact_options_add_direction")
      import
      type(c_ptr), value :: options
      complex(c_double_complex), intent(in) :: matrix(*)
      integer(c_size_t), value :: len
      real(c_double), value :: energy_power
      integer(c_int32_t), value :: cpt
      integer(c_int32_t) :: status
    end function

    function c_options_set_filter(options, sigma) result(status) &
        bind(c, name="nuexact_options_set_filter")
      import
      type(c_ptr), value :: options
      real(c_double), value :: sigma
      integer(c_int32_t) :: status
    end function

    function c_options_set_decohered(options, enabled) result(status) &
        bind(c, name="nuexact_options_set_decohered")
      import
      type(c_ptr), value :: options
      integer(c_int32_t), value :: enabled
      integer(c_int32_t) :: status
    end function

    function c_options_set_mass_states(options, enabled) result(status) &
        bind(c, name="nuexact_options_set_mass_states")
      import
      type(c_ptr), value :: options
      integer(c_int32_t), value :: enabled
      integer(c_int32_t) :: status
    end function

    function c_options_set_solar_source(options, enabled, density, electron_fraction) &
        result(status) bind(c, name="nuexact_options_set_solar_source")
      import
      type(c_ptr), value :: options
      integer(c_int32_t), value :: enabled
      real(c_double), value :: density, electron_fraction
      integer(c_int32_t) :: status
    end function

    function c_options_set_heights(options, edges, weights, n_bins) result(status) &
        bind(c, name="nuexact_options_set_heights")
      import
      type(c_ptr), value :: options
      real(c_double), intent(in) :: edges(*), weights(*)
      integer(c_size_t), value :: n_bins
      integer(c_int32_t) :: status
    end function

    function c_options_set_adiabatic_fast_terms(options, enabled) result(status) &
        bind(c, name="nuexact_options_set_adiabatic_fast_terms")
      import
      type(c_ptr), value :: options
      integer(c_int32_t), value :: enabled
      integer(c_int32_t) :: status
    end function

    function c_probabilities(n_flavors, hamiltonians, n_hamiltonians, baselines, n_baselines, out, &
        out_len) result(status) bind(c, name="nuexact_probabilities")
      import
      integer(c_size_t), value :: n_flavors, n_hamiltonians, n_baselines, out_len
      complex(c_double_complex), intent(in) :: hamiltonians(*)
      real(c_double), intent(in) :: baselines(*)
      real(c_double), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_evolution_operators(n_flavors, hamiltonians, n_hamiltonians, baselines, &
        n_baselines, out, out_len) result(status) bind(c, name="nuexact_evolution_operators")
      import
      integer(c_size_t), value :: n_flavors, n_hamiltonians, n_baselines, out_len
      complex(c_double_complex), intent(in) :: hamiltonians(*)
      real(c_double), intent(in) :: baselines(*)
      complex(c_double_complex), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_stack_evaluate(n_flavors, hamiltonians, n_hamiltonians, baselines, n_baselines, &
        options, output, out, out_len) result(status) bind(c, name="nuexact_stack_evaluate")
      import
      integer(c_size_t), value :: n_flavors, n_hamiltonians, n_baselines, out_len
      complex(c_double_complex), intent(in) :: hamiltonians(*)
      real(c_double), intent(in) :: baselines(*)
      type(c_ptr), value :: options, out
      integer(c_int32_t), value :: output
      integer(c_int32_t) :: status
    end function

    function c_slab_probabilities(n_flavors, hamiltonians, n_paths, widths, n_slabs, out, out_len) &
        result(status) bind(c, name="nuexact_slab_probabilities")
      import
      integer(c_size_t), value :: n_flavors, n_paths, n_slabs, out_len
      complex(c_double_complex), intent(in) :: hamiltonians(*)
      real(c_double), intent(in) :: widths(*)
      real(c_double), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_slab_evaluate(n_flavors, hamiltonians, n_paths, widths, n_slabs, options, output, &
        out, out_len) result(status) bind(c, name="nuexact_slab_evaluate")
      import
      integer(c_size_t), value :: n_flavors, n_paths, n_slabs, out_len
      complex(c_double_complex), intent(in) :: hamiltonians(*)
      real(c_double), intent(in) :: widths(*)
      type(c_ptr), value :: options, out
      integer(c_int32_t), value :: output
      integer(c_int32_t) :: status
    end function

    function c_profile_evaluate(n_flavors, callback, user_data, positions, n_positions, options, &
        output, out, out_len, error, steps) result(status) &
        bind(c, name="nuexact_profile_evaluate")
      import
      integer(c_size_t), value :: n_flavors, n_positions, out_len
      type(c_funptr), value :: callback
      type(c_ptr), value :: user_data, options, out
      real(c_double), intent(in) :: positions(*)
      integer(c_int32_t), value :: output
      real(c_double), intent(inout) :: error
      integer(c_size_t), intent(inout) :: steps
      integer(c_int32_t) :: status
    end function

    function c_su_generators(n_flavors, out, out_len) result(status) &
        bind(c, name="nuexact_su_generators")
      import
      integer(c_size_t), value :: n_flavors, out_len
      complex(c_double_complex), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_su_d_tensor(n_flavors, out, out_len) result(status) &
        bind(c, name="nuexact_su_d_tensor")
      import
      integer(c_size_t), value :: n_flavors, out_len
      real(c_double), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_su_star(n_flavors, x, y, out, out_len) result(status) &
        bind(c, name="nuexact_su_star")
      import
      integer(c_size_t), value :: n_flavors, out_len
      real(c_double), intent(in) :: x(*), y(*)
      real(c_double), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_su_coefficients(n_flavors, hamiltonian, out, out_len) result(status) &
        bind(c, name="nuexact_su_coefficients")
      import
      integer(c_size_t), value :: n_flavors, out_len
      complex(c_double_complex), intent(in) :: hamiltonian(*)
      real(c_double), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_su_invariants(n_flavors, hamiltonian, out, out_len) result(status) &
        bind(c, name="nuexact_su_invariants")
      import
      integer(c_size_t), value :: n_flavors, out_len
      complex(c_double_complex), intent(in) :: hamiltonian(*)
      real(c_double), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_su_latent_roots(n_flavors, hamiltonian, out, out_len) result(status) &
        bind(c, name="nuexact_su_latent_roots")
      import
      integer(c_size_t), value :: n_flavors, out_len
      complex(c_double_complex), intent(in) :: hamiltonian(*)
      real(c_double), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_su_operator_coefficients(n_flavors, hamiltonian, baseline, out, out_len) &
        result(status) bind(c, name="nuexact_su_operator_coefficients")
      import
      integer(c_size_t), value :: n_flavors, out_len
      complex(c_double_complex), intent(in) :: hamiltonian(*)
      real(c_double), value :: baseline
      complex(c_double_complex), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_model_new(n_flavors, constants, out) result(status) &
        bind(c, name="nuexact_model_new")
      import
      integer(c_size_t), value :: n_flavors
      integer(c_int32_t), value :: constants
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_model_clone(model, out) result(status) bind(c, name="nuexact_model_clone")
      import
      type(c_ptr), value :: model
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    subroutine c_model_free(model) bind(c, name="nuexact_model_free")
      import
      type(c_ptr), value :: model
    end subroutine

    function c_model_n_flavors(model, out) result(status) bind(c, name="nuexact_model_n_flavors")
      import
      type(c_ptr), value :: model
      integer(c_size_t), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_model_set_constants(model, inverse_ev_per_km, potential) result(status) &
        bind(c, name="nuexact_model_set_constants")
      import
      type(c_ptr), value :: model
      real(c_double), value :: inverse_ev_per_km, potential
      integer(c_int32_t) :: status
    end function

    function c_model_inverse_ev_per_km(model, out) result(status) &
        bind(c, name="nuexact_model_inverse_ev_per_km")
      import
      type(c_ptr), value :: model
      real(c_double), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_model_set_mass_matrix(model, matrix, len) result(status) &
        bind(c, name="nuexact_model_set_mass_matrix")
      import
      type(c_ptr), value :: model
      complex(c_double_complex), intent(in) :: matrix(*)
      integer(c_size_t), value :: len
      integer(c_int32_t) :: status
    end function

    function c_model_mass_matrix(model, out, out_len) result(status) &
        bind(c, name="nuexact_model_mass_matrix")
      import
      type(c_ptr), value :: model
      complex(c_double_complex), intent(inout) :: out(*)
      integer(c_size_t), value :: out_len
      integer(c_int32_t) :: status
    end function

    function c_model_set_mixing(model, angles, n_angles, phases, n_phases, splittings, &
        n_splittings, angle_form) result(status) bind(c, name="nuexact_model_set_mixing")
      import
      type(c_ptr), value :: model
      real(c_double), intent(in) :: angles(*), phases(*), splittings(*)
      integer(c_size_t), value :: n_angles, n_phases, n_splittings
      integer(c_int32_t), value :: angle_form
      integer(c_int32_t) :: status
    end function

    function c_model_set_rotations(model, planes, angles, phases, n_rotations, splittings, &
        n_splittings, angle_form) result(status) bind(c, name="nuexact_model_set_rotations")
      import
      type(c_ptr), value :: model
      integer(c_size_t), intent(in) :: planes(*)
      real(c_double), intent(in) :: angles(*), phases(*), splittings(*)
      integer(c_size_t), value :: n_rotations, n_splittings
      integer(c_int32_t), value :: angle_form
      integer(c_int32_t) :: status
    end function

    function c_model_set_nufit40(model, ordering) result(status) &
        bind(c, name="nuexact_model_set_nufit40")
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: ordering
      integer(c_int32_t) :: status
    end function

    function c_nufit40(ordering, angles, phases, splittings) result(status) &
        bind(c, name="nuexact_nufit40")
      import
      integer(c_int32_t), value :: ordering
      real(c_double), intent(inout) :: angles(*), phases(*), splittings(*)
      integer(c_int32_t) :: status
    end function

    function c_model_set_nsi(model, epsilon, len) result(status) &
        bind(c, name="nuexact_model_set_nsi")
      import
      type(c_ptr), value :: model
      complex(c_double_complex), intent(in) :: epsilon(*)
      integer(c_size_t), value :: len
      integer(c_int32_t) :: status
    end function

    function c_model_add_term(model, matrix, len, energy_power, cpt) result(status) &
        bind(c, name="nuexact_model_add_term")
      import
      type(c_ptr), value :: model
      complex(c_double_complex), intent(in) :: matrix(*)
      integer(c_size_t), value :: len
      real(c_double), value :: energy_power
      integer(c_int32_t), value :: cpt
      integer(c_int32_t) :: status
    end function

    function c_model_add_lorentz_violation(model, angles, n_angles, phases, n_phases, eigenvalues, &
        n_eigenvalues, angle_form) result(status) &
        bind(c, name="nuexact_model_add_lorentz_violation")
      import
      type(c_ptr), value :: model
      real(c_double), intent(in) :: angles(*), phases(*), eigenvalues(*)
      integer(c_size_t), value :: n_angles, n_phases, n_eigenvalues
      integer(c_int32_t), value :: angle_form
      integer(c_int32_t) :: status
    end function

    function c_model_clear_terms(model) result(status) bind(c, name="nuexact_model_clear_terms")
      import
      type(c_ptr), value :: model
      integer(c_int32_t) :: status
    end function

    function c_model_potentials(model, density, electron_fraction, unit, charged, sterile) &
        result(status) bind(c, name="nuexact_model_potentials")
      import
      type(c_ptr), value :: model
      real(c_double), value :: density, electron_fraction
      integer(c_int32_t), value :: unit
      real(c_double), intent(inout) :: charged, sterile
      integer(c_int32_t) :: status
    end function

    function c_model_hamiltonians(model, particle, energies, n_energies, densities, &
        electron_fractions, n_densities, unit, out, out_len) result(status) &
        bind(c, name="nuexact_model_hamiltonians")
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: particle, unit
      real(c_double), intent(in) :: energies(*), densities(*), electron_fractions(*)
      integer(c_size_t), value :: n_energies, n_densities, out_len
      complex(c_double_complex), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_matter_probabilities(model, particle, energies, n_energies, baseline, density, &
        electron_fraction, out, out_len) result(status) &
        bind(c, name="nuexact_matter_probabilities")
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: particle
      real(c_double), intent(in) :: energies(*)
      integer(c_size_t), value :: n_energies, out_len
      real(c_double), value :: baseline, density, electron_fraction
      real(c_double), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_matter_evaluate(model, particle, energies, n_energies, baselines, n_baselines, &
        density, electron_fraction, options, output, out, out_len) result(status) &
        bind(c, name="nuexact_matter_evaluate")
      import
      type(c_ptr), value :: model, options, out
      integer(c_int32_t), value :: particle, output
      real(c_double), intent(in) :: energies(*), baselines(*)
      integer(c_size_t), value :: n_energies, n_baselines, out_len
      real(c_double), value :: density, electron_fraction
      integer(c_int32_t) :: status
    end function

    function c_matter_bin_means(model, particle, energy_edges, n_energy_edges, baseline, density, &
        electron_fraction, options, output, out, out_len, error, steps) result(status) &
        bind(c, name="nuexact_matter_bin_means")
      import
      type(c_ptr), value :: model, options, out
      integer(c_int32_t), value :: particle, output
      real(c_double), intent(in) :: energy_edges(*)
      integer(c_size_t), value :: n_energy_edges, out_len
      real(c_double), value :: baseline, density, electron_fraction
      real(c_double), intent(inout) :: error
      integer(c_size_t), intent(inout) :: steps
      integer(c_int32_t) :: status
    end function

    function c_matter_eigenstates(model, particle, energies, n_energies, density, &
        electron_fraction, masses, masses_len, mixing, mixing_len) result(status) &
        bind(c, name="nuexact_matter_eigenstates")
      import
      type(c_ptr), value :: model
      integer(c_int32_t), value :: particle
      real(c_double), intent(in) :: energies(*)
      integer(c_size_t), value :: n_energies, masses_len, mixing_len
      real(c_double), value :: density, electron_fraction
      real(c_double), intent(inout) :: masses(*), mixing(*)
      integer(c_int32_t) :: status
    end function

    function c_layers_evaluate(model, particle, energies, n_energies, widths, densities, &
        electron_fractions, n_layers, options, output, out, out_len) result(status) &
        bind(c, name="nuexact_layers_evaluate")
      import
      type(c_ptr), value :: model, options, out
      integer(c_int32_t), value :: particle, output
      real(c_double), intent(in) :: energies(*), widths(*), densities(*), electron_fractions(*)
      integer(c_size_t), value :: n_energies, n_layers, out_len
      integer(c_int32_t) :: status
    end function

    function c_earth_new_prem(out) result(status) bind(c, name="nuexact_earth_new_prem")
      import
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_earth_new_from_shells(outer_radii, densities, electron_fractions, n_shells, &
        n_coefficients, out) result(status) bind(c, name="nuexact_earth_new_from_shells")
      import
      real(c_double), intent(in) :: outer_radii(*), densities(*)
      type(c_ptr), value :: electron_fractions
      integer(c_size_t), value :: n_shells, n_coefficients
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_earth_new_from_samples(radii, densities, electron_fractions, n_samples, out) &
        result(status) bind(c, name="nuexact_earth_new_from_samples")
      import
      real(c_double), intent(in) :: radii(*), densities(*)
      type(c_ptr), value :: electron_fractions
      integer(c_size_t), value :: n_samples
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_earth_new_from_file(path, table_form, out) result(status) &
        bind(c, name="nuexact_earth_new_from_file")
      import
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t), value :: table_form
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_earth_clone(earth, out) result(status) bind(c, name="nuexact_earth_clone")
      import
      type(c_ptr), value :: earth
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    subroutine c_earth_free(earth) bind(c, name="nuexact_earth_free")
      import
      type(c_ptr), value :: earth
    end subroutine

    function c_earth_set_electron_fractions(earth, core, mantle, crust, ocean) result(status) &
        bind(c, name="nuexact_earth_set_electron_fractions")
      import
      type(c_ptr), value :: earth
      real(c_double), value :: core, mantle, crust, ocean
      integer(c_int32_t) :: status
    end function

    function c_earth_set_endpoints(earth, production_height, detector_depth) result(status) &
        bind(c, name="nuexact_earth_set_endpoints")
      import
      type(c_ptr), value :: earth
      real(c_double), value :: production_height, detector_depth
      integer(c_int32_t) :: status
    end function

    function c_earth_endpoints(earth, production_height, detector_depth) result(status) &
        bind(c, name="nuexact_earth_endpoints")
      import
      type(c_ptr), value :: earth
      real(c_double), intent(inout) :: production_height, detector_depth
      integer(c_int32_t) :: status
    end function

    function c_earth_n_shells(earth, out) result(status) bind(c, name="nuexact_earth_n_shells")
      import
      type(c_ptr), value :: earth
      integer(c_size_t), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_earth_shell(earth, index, outer_radius, density, electron_fraction, zone) &
        result(status) bind(c, name="nuexact_earth_shell")
      import
      type(c_ptr), value :: earth
      integer(c_size_t), value :: index
      real(c_double), intent(inout) :: outer_radius, density(*), electron_fraction
      integer(c_size_t), intent(inout) :: zone
      integer(c_int32_t) :: status
    end function

    function c_earth_set_zones(earth, zones, n_shells) result(status) &
        bind(c, name="nuexact_earth_set_zones")
      import
      type(c_ptr), value :: earth
      integer(c_size_t), intent(in) :: zones(*)
      integer(c_size_t), value :: n_shells
      integer(c_int32_t) :: status
    end function

    function c_earth_set_zone_scale(earth, zone, density_scale, electron_fraction_scale) &
        result(status) bind(c, name="nuexact_earth_set_zone_scale")
      import
      type(c_ptr), value :: earth
      integer(c_size_t), value :: zone
      real(c_double), value :: density_scale, electron_fraction_scale
      integer(c_int32_t) :: status
    end function

    function c_earth_chord_length(earth, cos_zenith, out) result(status) &
        bind(c, name="nuexact_earth_chord_length")
      import
      type(c_ptr), value :: earth
      real(c_double), value :: cos_zenith
      real(c_double), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_earth_chord_slabs(earth, cos_zenith, slabs_per_segment, widths, densities, &
        electron_fractions, radii, capacity, n_slabs) result(status) &
        bind(c, name="nuexact_earth_chord_slabs")
      import
      type(c_ptr), value :: earth, widths, densities, electron_fractions, radii
      real(c_double), value :: cos_zenith
      integer(c_size_t), value :: slabs_per_segment, capacity
      integer(c_size_t), intent(inout) :: n_slabs
      integer(c_int32_t) :: status
    end function

    function c_site_name(index) result(text) bind(c, name="nuexact_site_name")
      import
      integer(c_size_t), value :: index
      type(c_ptr) :: text
    end function

    function c_site_coordinates(name, latitude, longitude) result(status) &
        bind(c, name="nuexact_site_coordinates")
      import
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: latitude, longitude
      integer(c_int32_t) :: status
    end function

    function c_earth_beam(earth, source_latitude, source_longitude, detector_latitude, &
        detector_longitude, length, cos_zenith) result(status) bind(c, name="nuexact_earth_beam")
      import
      type(c_ptr), value :: earth
      real(c_double), value :: source_latitude, source_longitude, detector_latitude, &
          detector_longitude
      real(c_double), intent(inout) :: length, cos_zenith
      integer(c_int32_t) :: status
    end function

    function c_earth_probabilities(model, earth, particle, energies, n_energies, cos_zeniths, &
        n_zeniths, tolerance, out, out_len) result(status) &
        bind(c, name="nuexact_earth_probabilities")
      import
      type(c_ptr), value :: model, earth
      integer(c_int32_t), value :: particle
      real(c_double), intent(in) :: energies(*), cos_zeniths(*)
      integer(c_size_t), value :: n_energies, n_zeniths, out_len
      real(c_double), value :: tolerance
      real(c_double), intent(inout) :: out(*)
      integer(c_int32_t) :: status
    end function

    function c_earth_evaluate(model, earth, particle, energies, n_energies, cos_zeniths, &
        n_zeniths, options, output, out, out_len, error, steps) result(status) &
        bind(c, name="nuexact_earth_evaluate")
      import
      type(c_ptr), value :: model, earth, options, out
      integer(c_int32_t), value :: particle, output
      real(c_double), intent(in) :: energies(*), cos_zeniths(*)
      integer(c_size_t), value :: n_energies, n_zeniths, out_len
      real(c_double), intent(inout) :: error
      integer(c_size_t), intent(inout) :: steps
      integer(c_int32_t) :: status
    end function

    function c_earth_evaluate_events(model, earth, particle, energies, cos_zeniths, heights, &
        n_events, options, output, out, out_len, error, steps) result(status) &
        bind(c, name="nuexact_earth_evaluate_events")
      import
      type(c_ptr), value :: model, earth, heights, options, out
      integer(c_int32_t), value :: particle, output
      real(c_double), intent(in) :: energies(*), cos_zeniths(*)
      integer(c_size_t), value :: n_events, out_len
      real(c_double), intent(inout) :: error
      integer(c_size_t), intent(inout) :: steps
      integer(c_int32_t) :: status
    end function

    function c_earth_bin_means(model, earth, particle, energy_edges, n_energy_edges, cos_zeniths, &
        n_zeniths, options, output, out, out_len, error, steps) result(status) &
        bind(c, name="nuexact_earth_bin_means")
      import
      type(c_ptr), value :: model, earth, options, out
      integer(c_int32_t), value :: particle, output
      real(c_double), intent(in) :: energy_edges(*), cos_zeniths(*)
      integer(c_size_t), value :: n_energy_edges, n_zeniths, out_len
      real(c_double), intent(inout) :: error
      integer(c_size_t), intent(inout) :: steps
      integer(c_int32_t) :: status
    end function

    function c_earth_cell_means(model, earth, particle, energy_edges, n_energy_edges, &
        cos_zenith_edges, n_zenith_edges, options, output, out, out_len, error, steps) &
        result(status) bind(c, name="nuexact_earth_cell_means")
      import
      type(c_ptr), value :: model, earth, options, out
      integer(c_int32_t), value :: particle, output
      real(c_double), intent(in) :: energy_edges(*), cos_zenith_edges(*)
      integer(c_size_t), value :: n_energy_edges, n_zenith_edges, out_len
      real(c_double), intent(inout) :: error
      integer(c_size_t), intent(inout) :: steps
      integer(c_int32_t) :: status
    end function

    function c_plan_new(model, earth, particle, energies, n_energies, cos_zeniths, n_zeniths, &
        options, out) result(status) bind(c, name="nuexact_plan_new")
      import
      type(c_ptr), value :: model, earth, options
      integer(c_int32_t), value :: particle
      real(c_double), intent(in) :: energies(*), cos_zeniths(*)
      integer(c_size_t), value :: n_energies, n_zeniths
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_plan_new_events(model, earth, particle, energies, cos_zeniths, heights, n_events, &
        options, out) result(status) bind(c, name="nuexact_plan_new_events")
      import
      type(c_ptr), value :: model, earth, heights, options
      integer(c_int32_t), value :: particle
      real(c_double), intent(in) :: energies(*), cos_zeniths(*)
      integer(c_size_t), value :: n_events
      type(c_ptr), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    subroutine c_plan_free(plan) bind(c, name="nuexact_plan_free")
      import
      type(c_ptr), value :: plan
    end subroutine

    function c_plan_n_points(plan, out) result(status) bind(c, name="nuexact_plan_n_points")
      import
      type(c_ptr), value :: plan
      integer(c_size_t), intent(inout) :: out
      integer(c_int32_t) :: status
    end function

    function c_plan_evaluate(plan, model, options, output, out, out_len) result(status) &
        bind(c, name="nuexact_plan_evaluate")
      import
      type(c_ptr), value :: plan, model, options, out
      integer(c_int32_t), value :: output
      integer(c_size_t), value :: out_len
      integer(c_int32_t) :: status
    end function

    function c_plan_error(plan, model, error, steps) result(status) &
        bind(c, name="nuexact_plan_error")
      import
      type(c_ptr), value :: plan, model
      real(c_double), intent(inout) :: error
      integer(c_size_t), intent(inout) :: steps
      integer(c_int32_t) :: status
    end function

    function c_plan_set_zone_scale(plan, zone, density_scale, electron_fraction_scale) &
        result(status) bind(c, name="nuexact_plan_set_zone_scale")
      import
      type(c_ptr), value :: plan
      integer(c_size_t), value :: zone
      real(c_double), value :: density_scale, electron_fraction_scale
      integer(c_int32_t) :: status
    end function
  end interface
end module
