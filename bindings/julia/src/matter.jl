# A model at constant density, and across layers.

"""
    matter_probabilities([T,] model, energies; baseline, density, electron_fraction=0.5,
                         particle=NEUTRINO, options...) -> P[from, to, k]

Evolve each energy in GeV over a baseline in km, at a constant density in g/cm³. A density of 0 is
vacuum. `baseline` may be an array too, and a number in place of an array has no axis. `T` is
`Float64` or `Float32`. Of the [`Options`](@ref), it offers derivatives, the filter, the decohered
limit, mass states and a solar source.
"""
function matter_probabilities end

function matter_evaluate(target, model::Model, energies; baseline, density::Real,
                         electron_fraction::Real=0.5, particle::Particle=NEUTRINO, keywords...)
    points, lengths = doubles(energies), doubles(baseline)
    shape = paired("energies and baseline", size(points), size(lengths))
    return evaluate(target, call_options(; keywords...), n_flavors(model), shape) do outputs...
        C.nuexact_matter_evaluate(model, particle, points, length(points), lengths, length(lengths),
                                  density, electron_fraction, outputs...)
    end
end

@forms matter_evaluate matter_probabilities matter_operators

"""
    matter_bin_means([T,] model, energy_edges; baseline, density, electron_fraction=0.5,
                     particle=NEUTRINO, report, options...) -> P[from, to, bin]

The mean of [`matter_probabilities`](@ref) over each bin between increasing edges in GeV, uniform in
the energy and within the tolerance. Of the [`Options`](@ref), it offers derivatives, mass states
and a solar source.
"""
function matter_bin_means end

function matter_average(target, model::Model, energy_edges; baseline::Real, density::Real,
                        electron_fraction::Real=0.5, particle::Particle=NEUTRINO, report=nothing,
                        keywords...)
    edges, options = doubles(energy_edges), call_options(; keywords...)
    return evaluate(target, options, n_flavors(model), bins(edges)) do outputs...
        reporting(report) do reached...
            C.nuexact_matter_bin_means(model, particle, edges, length(edges), baseline, density,
                                       electron_fraction, outputs..., reached...)
        end
    end
end

@forms matter_average matter_bin_means

"""
    matter_eigenstates(model, energies; density, electron_fraction=0.5, particle=NEUTRINO)

The effective squared masses in eV² as `masses[state, k]`, and |U|² in matter as
`mixing[flavor, state, k]`, in a named tuple. Energies are in GeV and the density in g/cm³. A state
has the number of the mass state in vacuum that has the same rank.
"""
function matter_eigenstates(model::Model, energies; keywords...)
    n, points = n_flavors(model), doubles(energies)
    masses, mixing = zeros(n, size(points)...), zeros(n, n, size(points)...)
    return matter_eigenstates!(masses, mixing, model, energies; keywords...)
end

"""
    matter_eigenstates!(masses, mixing, model, energies; ...)

As [`matter_eigenstates`](@ref), into two arrays of `Float64` that have the results' sizes.
"""
function matter_eigenstates!(masses::AbstractArray{Float64}, mixing::AbstractArray{Float64},
                             model::Model, energies; density::Real, electron_fraction::Real=0.5,
                             particle::Particle=NEUTRINO)
    n, points = n_flavors(model), doubles(energies)
    fill_target(masses, (n, size(points)...)) do values
        fill_target(mixing, (n, n, size(points)...)) do squares
            check(C.nuexact_matter_eigenstates(model, particle, points, length(points), density,
                                               electron_fraction, values, length(values), squares,
                                               length(squares)))
            transpose_each!(squares)
        end
    end
    return (masses=masses, mixing=mixing)
end

"""
    layers_probabilities([T,] model, energies; widths, densities, electron_fractions=0.5,
                         particle=NEUTRINO, options...) -> P[from, to, k]

Evolve each energy in GeV across layers with widths in km and densities in g/cm³, of which layer 1
is crossed first. Of the [`Options`](@ref), it offers derivatives, mass states and a solar source.
"""
function layers_probabilities end

function layers_evaluate(target, model::Model, energies; widths, densities, electron_fractions=0.5,
                         particle::Particle=NEUTRINO, keywords...)
    points, lengths, options = doubles(energies), doubles(widths), call_options(; keywords...)
    media = doubles("densities", densities, size(lengths))
    fractions = doubles("electron_fractions", electron_fractions, size(lengths))
    return evaluate(target, options, n_flavors(model), size(points)) do outputs...
        C.nuexact_layers_evaluate(model, particle, points, length(points), lengths, media,
                                  fractions, length(lengths), outputs...)
    end
end

@forms layers_evaluate layers_probabilities layers_operators
