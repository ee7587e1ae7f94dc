"The functions of `nuexact.h` as they are: row-major, counting from 0, and returning a status."
module C

import Libdl

abstract type nuexact_earth end
abstract type nuexact_model end
abstract type nuexact_options end
abstract type nuexact_plan end

# `ccall` wants a library's name at compile time, so each call goes through an address instead.
const ADDRESSES = Dict{Symbol,Base.RefValue{Ptr{Cvoid}}}()

function find_addresses(library::Ptr{Cvoid})
    for (name, address) in ADDRESSES
        address[] = Libdl.dlsym(library, name)
    end
end

macro bind(declaration)
    call, result = declaration.args
    name, arguments = call.args[1], call.args[2:end]
    names = [argument.args[1] for argument in arguments]
    types = [argument.args[2] for argument in arguments]
    address = Symbol(name, :_address)
    return esc(quote
        const $address = Ref(C_NULL)
        ADDRESSES[$(QuoteNode(name))] = $address
        $name($(names...)) = ccall($address[], $result, ($(types...),), $(names...))
    end)
end

@bind nuexact_last_error()::Cstring
@bind nuexact_version()::Cstring
@bind nuexact_instruction_set(out::Ptr{Cstring})::Int32
@bind nuexact_set_threads(n::Csize_t)::Int32
@bind nuexact_threads()::Csize_t

@bind nuexact_options_new(out::Ptr{Ptr{nuexact_options}})::Int32
@bind nuexact_options_clone(options::Ptr{nuexact_options}, out::Ptr{Ptr{nuexact_options}})::Int32
@bind nuexact_options_free(options::Ptr{nuexact_options})::Cvoid
@bind nuexact_options_values_per_point(
    options::Ptr{nuexact_options}, n_flavors::Csize_t, out::Ptr{Csize_t})::Int32
@bind nuexact_options_add_channel(options::Ptr{nuexact_options}, from::Csize_t, to::Csize_t)::Int32
@bind nuexact_options_set_tolerance(
    options::Ptr{nuexact_options}, absolute::Float64, relative::Float64)::Int32
@bind nuexact_options_set_ceiling(options::Ptr{nuexact_options}, steps::Csize_t)::Int32
@bind nuexact_options_set_midpoint_slabs(
    options::Ptr{nuexact_options}, slabs_per_segment::Csize_t)::Int32
@bind nuexact_options_add_derivative(
    options::Ptr{nuexact_options}, parameter::Int32, i::Csize_t, j::Csize_t)::Int32
@bind nuexact_options_add_direction(
    options::Ptr{nuexact_options}, matrix::Ptr{ComplexF64}, len::Csize_t, energy_power::Float64,
    cpt::Int32)::Int32
@bind nuexact_options_set_filter(options::Ptr{nuexact_options}, sigma::Float64)::Int32
@bind nuexact_options_set_decohered(options::Ptr{nuexact_options}, enabled::Int32)::Int32
@bind nuexact_options_set_mass_states(options::Ptr{nuexact_options}, enabled::Int32)::Int32
@bind nuexact_options_set_solar_source(
    options::Ptr{nuexact_options}, enabled::Int32, density::Float64,
    electron_fraction::Float64)::Int32
@bind nuexact_options_set_heights(
    options::Ptr{nuexact_options}, edges::Ptr{Float64}, weights::Ptr{Float64},
    n_bins::Csize_t)::Int32
@bind nuexact_options_set_adiabatic_fast_terms(options::Ptr{nuexact_options}, enabled::Int32)::Int32

@bind nuexact_probabilities(
    n_flavors::Csize_t, hamiltonians::Ptr{ComplexF64}, n_hamiltonians::Csize_t,
    baselines::Ptr{Float64}, n_baselines::Csize_t, out::Ptr{Float64}, out_len::Csize_t)::Int32
@bind nuexact_evolution_operators(
    n_flavors::Csize_t, hamiltonians::Ptr{ComplexF64}, n_hamiltonians::Csize_t,
    baselines::Ptr{Float64}, n_baselines::Csize_t, out::Ptr{ComplexF64}, out_len::Csize_t)::Int32
@bind nuexact_stack_evaluate(
    n_flavors::Csize_t, hamiltonians::Ptr{ComplexF64}, n_hamiltonians::Csize_t,
    baselines::Ptr{Float64}, n_baselines::Csize_t, options::Ptr{nuexact_options}, output::Int32,
    out::Ptr{Cvoid}, out_len::Csize_t)::Int32
@bind nuexact_slab_probabilities(
    n_flavors::Csize_t, hamiltonians::Ptr{ComplexF64}, n_paths::Csize_t, widths::Ptr{Float64},
    n_slabs::Csize_t, out::Ptr{Float64}, out_len::Csize_t)::Int32
@bind nuexact_slab_evaluate(
    n_flavors::Csize_t, hamiltonians::Ptr{ComplexF64}, n_paths::Csize_t, widths::Ptr{Float64},
    n_slabs::Csize_t, options::Ptr{nuexact_options}, output::Int32, out::Ptr{Cvoid},
    out_len::Csize_t)::Int32
@bind nuexact_profile_evaluate(
    n_flavors::Csize_t, callback::Ptr{Cvoid}, user_data::Ptr{Cvoid}, positions::Ptr{Float64},
    n_positions::Csize_t, options::Ptr{nuexact_options}, output::Int32, out::Ptr{Cvoid},
    out_len::Csize_t, error::Ptr{Float64}, steps::Ptr{Csize_t})::Int32

@bind nuexact_su_generators(n_flavors::Csize_t, out::Ptr{ComplexF64}, out_len::Csize_t)::Int32
@bind nuexact_su_d_tensor(n_flavors::Csize_t, out::Ptr{Float64}, out_len::Csize_t)::Int32
@bind nuexact_su_star(
    n_flavors::Csize_t, x::Ptr{Float64}, y::Ptr{Float64}, out::Ptr{Float64},
    out_len::Csize_t)::Int32
@bind nuexact_su_coefficients(
    n_flavors::Csize_t, hamiltonian::Ptr{ComplexF64}, out::Ptr{Float64}, out_len::Csize_t)::Int32
@bind nuexact_su_invariants(
    n_flavors::Csize_t, hamiltonian::Ptr{ComplexF64}, out::Ptr{Float64}, out_len::Csize_t)::Int32
@bind nuexact_su_latent_roots(
    n_flavors::Csize_t, hamiltonian::Ptr{ComplexF64}, out::Ptr{Float64}, out_len::Csize_t)::Int32
@bind nuexact_su_operator_coefficients(
    n_flavors::Csize_t, hamiltonian::Ptr{ComplexF64}, baseline::Float64, out::Ptr{ComplexF64},
    out_len::Csize_t)::Int32

@bind nuexact_model_new(n_flavors::Csize_t, constants::Int32, out::Ptr{Ptr{nuexact_model}})::Int32
@bind nuexact_model_clone(model::Ptr{nuexact_model}, out::Ptr{Ptr{nuexact_model}})::Int32
@bind nuexact_model_free(model::Ptr{nuexact_model})::Cvoid
@bind nuexact_model_n_flavors(model::Ptr{nuexact_model}, out::Ptr{Csize_t})::Int32
@bind nuexact_model_set_constants(
    model::Ptr{nuexact_model}, inverse_ev_per_km::Float64, potential::Float64)::Int32
@bind nuexact_model_inverse_ev_per_km(model::Ptr{nuexact_model}, out::Ptr{Float64})::Int32
@bind nuexact_model_set_mass_matrix(
    model::Ptr{nuexact_model}, matrix::Ptr{ComplexF64}, len::Csize_t)::Int32
@bind nuexact_model_mass_matrix(
    model::Ptr{nuexact_model}, out::Ptr{ComplexF64}, out_len::Csize_t)::Int32
@bind nuexact_model_set_mixing(
    model::Ptr{nuexact_model}, angles::Ptr{Float64}, n_angles::Csize_t, phases::Ptr{Float64},
    n_phases::Csize_t, splittings::Ptr{Float64}, n_splittings::Csize_t, angle_form::Int32)::Int32
@bind nuexact_model_set_rotations(
    model::Ptr{nuexact_model}, planes::Ptr{Csize_t}, angles::Ptr{Float64}, phases::Ptr{Float64},
    n_rotations::Csize_t, splittings::Ptr{Float64}, n_splittings::Csize_t, angle_form::Int32)::Int32
@bind nuexact_model_set_nufit40(model::Ptr{nuexact_model}, ordering::Int32)::Int32
@bind nuexact_nufit40(
    ordering::Int32, angles::Ptr{Float64}, phases::Ptr{Float64}, splittings::Ptr{Float64})::Int32
@bind nuexact_model_set_nsi(
    model::Ptr{nuexact_model}, epsilon::Ptr{ComplexF64}, len::Csize_t)::Int32
@bind nuexact_model_add_term(
    model::Ptr{nuexact_model}, matrix::Ptr{ComplexF64}, len::Csize_t, energy_power::Float64,
    cpt::Int32)::Int32
@bind nuexact_model_add_lorentz_violation(
    model::Ptr{nuexact_model}, angles::Ptr{Float64}, n_angles::Csize_t, phases::Ptr{Float64},
    n_phases::Csize_t, eigenvalues::Ptr{Float64}, n_eigenvalues::Csize_t, angle_form::Int32)::Int32
@bind nuexact_model_clear_terms(model::Ptr{nuexact_model})::Int32
@bind nuexact_model_potentials(
    model::Ptr{nuexact_model}, density::Float64, electron_fraction::Float64, unit::Int32,
    charged::Ptr{Float64}, sterile::Ptr{Float64})::Int32
@bind nuexact_model_hamiltonians(
    model::Ptr{nuexact_model}, particle::Int32, energies::Ptr{Float64}, n_energies::Csize_t,
    densities::Ptr{Float64}, electron_fractions::Ptr{Float64}, n_densities::Csize_t, unit::Int32,
    out::Ptr{ComplexF64}, out_len::Csize_t)::Int32

@bind nuexact_matter_probabilities(
    model::Ptr{nuexact_model}, particle::Int32, energies::Ptr{Float64}, n_energies::Csize_t,
    baseline::Float64, density::Float64, electron_fraction::Float64, out::Ptr{Float64},
    out_len::Csize_t)::Int32
@bind nuexact_matter_evaluate(
    model::Ptr{nuexact_model}, particle::Int32, energies::Ptr{Float64}, n_energies::Csize_t,
    baselines::Ptr{Float64}, n_baselines::Csize_t, density::Float64, electron_fraction::Float64,
    options::Ptr{nuexact_options}, output::Int32, out::Ptr{Cvoid}, out_len::Csize_t)::Int32
@bind nuexact_matter_bin_means(
    model::Ptr{nuexact_model}, particle::Int32, energy_edges::Ptr{Float64}, n_energy_edges::Csize_t,
    baseline::Float64, density::Float64, electron_fraction::Float64, options::Ptr{nuexact_options},
    output::Int32, out::Ptr{Cvoid}, out_len::Csize_t, error::Ptr{Float64},
    steps::Ptr{Csize_t})::Int32
@bind nuexact_matter_eigenstates(
    model::Ptr{nuexact_model}, particle::Int32, energies::Ptr{Float64}, n_energies::Csize_t,
    density::Float64, electron_fraction::Float64, masses::Ptr{Float64}, masses_len::Csize_t,
    mixing::Ptr{Float64}, mixing_len::Csize_t)::Int32
@bind nuexact_layers_evaluate(
    model::Ptr{nuexact_model}, particle::Int32, energies::Ptr{Float64}, n_energies::Csize_t,
    widths::Ptr{Float64}, densities::Ptr{Float64}, electron_fractions::Ptr{Float64},
    n_layers::Csize_t, options::Ptr{nuexact_options}, output::Int32, out::Ptr{Cvoid},
    out_len::Csize_t)::Int32

@bind nuexact_earth_new_prem(out::Ptr{Ptr{nuexact_earth}})::Int32
@bind nuexact_earth_new_from_shells(
    outer_radii::Ptr{Float64}, densities::Ptr{Float64}, electron_fractions::Ptr{Float64},
    n_shells::Csize_t, n_coefficients::Csize_t, out::Ptr{Ptr{nuexact_earth}})::Int32
@bind nuexact_earth_new_from_samples(
    radii::Ptr{Float64}, densities::Ptr{Float64}, electron_fractions::Ptr{Float64},
    n_samples::Csize_t, out::Ptr{Ptr{nuexact_earth}})::Int32
@bind nuexact_earth_new_from_file(
    path::Cstring, table_form::Int32, out::Ptr{Ptr{nuexact_earth}})::Int32
@bind nuexact_earth_clone(earth::Ptr{nuexact_earth}, out::Ptr{Ptr{nuexact_earth}})::Int32
@bind nuexact_earth_free(earth::Ptr{nuexact_earth})::Cvoid
@bind nuexact_earth_set_electron_fractions(
    earth::Ptr{nuexact_earth}, core::Float64, mantle::Float64, crust::Float64,
    ocean::Float64)::Int32
@bind nuexact_earth_set_endpoints(
    earth::Ptr{nuexact_earth}, production_height::Float64, detector_depth::Float64)::Int32
@bind nuexact_earth_endpoints(
    earth::Ptr{nuexact_earth}, production_height::Ptr{Float64}, detector_depth::Ptr{Float64})::Int32
@bind nuexact_earth_n_shells(earth::Ptr{nuexact_earth}, out::Ptr{Csize_t})::Int32
@bind nuexact_earth_shell(
    earth::Ptr{nuexact_earth}, index::Csize_t, outer_radius::Ptr{Float64}, density::Ptr{Float64},
    electron_fraction::Ptr{Float64}, zone::Ptr{Csize_t})::Int32
@bind nuexact_earth_set_zones(
    earth::Ptr{nuexact_earth}, zones::Ptr{Csize_t}, n_shells::Csize_t)::Int32
@bind nuexact_earth_set_zone_scale(
    earth::Ptr{nuexact_earth}, zone::Csize_t, density_scale::Float64,
    electron_fraction_scale::Float64)::Int32
@bind nuexact_earth_chord_length(
    earth::Ptr{nuexact_earth}, cos_zenith::Float64, out::Ptr{Float64})::Int32
@bind nuexact_earth_chord_slabs(
    earth::Ptr{nuexact_earth}, cos_zenith::Float64, slabs_per_segment::Csize_t,
    widths::Ptr{Float64}, densities::Ptr{Float64}, electron_fractions::Ptr{Float64},
    radii::Ptr{Float64}, capacity::Csize_t, n_slabs::Ptr{Csize_t})::Int32
@bind nuexact_site_name(index::Csize_t)::Cstring
@bind nuexact_site_coordinates(
    name::Cstring, latitude::Ptr{Float64}, longitude::Ptr{Float64})::Int32
@bind nuexact_earth_beam(
    earth::Ptr{nuexact_earth}, source_latitude::Float64, source_longitude::Float64,
    detector_latitude::Float64, detector_longitude::Float64, length::Ptr{Float64},
    cos_zenith::Ptr{Float64})::Int32

@bind nuexact_earth_probabilities(
    model::Ptr{nuexact_model}, earth::Ptr{nuexact_earth}, particle::Int32, energies::Ptr{Float64},
    n_energies::Csize_t, cos_zeniths::Ptr{Float64}, n_zeniths::Csize_t, tolerance::Float64,
    out::Ptr{Float64}, out_len::Csize_t)::Int32
@bind nuexact_earth_evaluate(
    model::Ptr{nuexact_model}, earth::Ptr{nuexact_earth}, particle::Int32, energies::Ptr{Float64},
    n_energies::Csize_t, cos_zeniths::Ptr{Float64}, n_zeniths::Csize_t,
    options::Ptr{nuexact_options}, output::Int32, out::Ptr{Cvoid}, out_len::Csize_t,
    error::Ptr{Float64}, steps::Ptr{Csize_t})::Int32
@bind nuexact_earth_evaluate_events(
    model::Ptr{nuexact_model}, earth::Ptr{nuexact_earth}, particle::Int32, energies::Ptr{Float64},
    cos_zeniths::Ptr{Float64}, heights::Ptr{Float64}, n_events::Csize_t,
    options::Ptr{nuexact_options}, output::Int32, out::Ptr{Cvoid}, out_len::Csize_t,
    error::Ptr{Float64}, steps::Ptr{Csize_t})::Int32
@bind nuexact_earth_bin_means(
    model::Ptr{nuexact_model}, earth::Ptr{nuexact_earth}, particle::Int32,
    energy_edges::Ptr{Float64}, n_energy_edges::Csize_t, cos_zeniths::Ptr{Float64},
    n_zeniths::Csize_t, options::Ptr{nuexact_options}, output::Int32, out::Ptr{Cvoid},
    out_len::Csize_t, error::Ptr{Float64}, steps::Ptr{Csize_t})::Int32
@bind nuexact_earth_cell_means(
    model::Ptr{nuexact_model}, earth::Ptr{nuexact_earth}, particle::Int32,
    energy_edges::Ptr{Float64}, n_energy_edges::Csize_t, cos_zenith_edges::Ptr{Float64},
    n_zenith_edges::Csize_t, options::Ptr{nuexact_options}, output::Int32, out::Ptr{Cvoid},
    out_len::Csize_t, error::Ptr{Float64}, steps::Ptr{Csize_t})::Int32

@bind nuexact_plan_new(
    model::Ptr{nuexact_model}, earth::Ptr{nuexact_earth}, particle::Int32, energies::Ptr{Float64},
    n_energies::Csize_t, cos_zeniths::Ptr{Float64}, n_zeniths::Csize_t,
    options::Ptr{nuexact_options}, out::Ptr{Ptr{nuexact_plan}})::Int32
@bind nuexact_plan_new_events(
    model::Ptr{nuexact_model}, earth::Ptr{nuexact_earth}, particle::Int32, energies::Ptr{Float64},
    cos_zeniths::Ptr{Float64}, heights::Ptr{Float64}, n_events::Csize_t,
    options::Ptr{nuexact_options}, out::Ptr{Ptr{nuexact_plan}})::Int32
@bind nuexact_plan_free(plan::Ptr{nuexact_plan})::Cvoid
@bind nuexact_plan_n_points(plan::Ptr{nuexact_plan}, out::Ptr{Csize_t})::Int32
@bind nuexact_plan_evaluate(
    plan::Ptr{nuexact_plan}, model::Ptr{nuexact_model}, options::Ptr{nuexact_options},
    output::Int32, out::Ptr{Cvoid}, out_len::Csize_t)::Int32
@bind nuexact_plan_error(
    plan::Ptr{nuexact_plan}, model::Ptr{nuexact_model}, error::Ptr{Float64},
    steps::Ptr{Csize_t})::Int32
@bind nuexact_plan_set_zone_scale(
    plan::Ptr{nuexact_plan}, zone::Csize_t, density_scale::Float64,
    electron_fraction_scale::Float64)::Int32

end
