# A model through the Earth: on a grid, for events, and as means.

# `grid` is one of the C functions that take two axes, and `shape` gives the points along each.
function grid_evaluate(grid, shape, target, model::Model, earth::Earth, energies, cos_zeniths;
                       particle::Particle=NEUTRINO, report=nothing, keywords...)
    along, across, options = doubles(energies), doubles(cos_zeniths), call_options(; keywords...)
    points = (shape[1](along)..., shape[2](across)...)
    return evaluate(target, options, n_flavors(model), points) do outputs...
        reporting(report) do reached...
            grid(model, earth, particle, along, length(along), across, length(across), outputs...,
                 reached...)
        end
    end
end

"""
    earth_probabilities([T,] model, earth, energies, cos_zeniths; particle=NEUTRINO, report,
                        options...) -> P[from, to, energy, zenith]

Evolve through the Earth, within the tolerance. Energies are in GeV, and `cos_zenith = -1` comes
from straight below. A number in place of an array has no axis. `T` is `Float64` or `Float32`. Of
the [`Options`](@ref), it offers midpoint slabs, derivatives, mass states, a solar source and
production heights.
"""
function earth_probabilities end

function earth_evaluate(target, model, earth, energies, cos_zeniths; keywords...)
    return grid_evaluate(C.nuexact_earth_evaluate, (size, size), target, model, earth, energies,
                         cos_zeniths; keywords...)
end

@forms earth_evaluate earth_probabilities earth_operators

"""
    earth_bin_means([T,] model, earth, energy_edges, cos_zeniths; particle=NEUTRINO, report,
                    options...) -> P[from, to, bin, zenith]

The mean of [`earth_probabilities`](@ref) over each bin between increasing edges in GeV, uniform in
the energy and within the tolerance. Of the [`Options`](@ref), it offers derivatives, mass states, a
solar source, production heights and adiabatic fast terms.
"""
function earth_bin_means end

function earth_bin_average(target, model, earth, energy_edges, cos_zeniths; keywords...)
    return grid_evaluate(C.nuexact_earth_bin_means, (bins, size), target, model, earth,
                         energy_edges, cos_zeniths; keywords...)
end

@forms earth_bin_average earth_bin_means

"""
    earth_cell_means([T,] model, earth, energy_edges, cos_zenith_edges; ...)
        -> P[from, to, energy bin, zenith bin]

As [`earth_bin_means`](@ref), and uniform in `cos_zenith` between increasing edges as well.
"""
function earth_cell_means end

function earth_cell_average(target, model, earth, energy_edges, cos_zenith_edges; keywords...)
    return grid_evaluate(C.nuexact_earth_cell_means, (bins, bins), target, model, earth,
                         energy_edges, cos_zenith_edges; keywords...)
end

@forms earth_cell_average earth_cell_means

# C's arguments for a list of events, and the list's shape.
function event_list(energies, cos_zeniths, heights)
    points = doubles(energies)
    shape = size(points)
    return (points, doubles("cos_zeniths", cos_zeniths, shape),
            optional_doubles("heights", heights, shape), length(points)), shape
end

"""
    earth_event_probabilities([T,] model, earth, energies, cos_zeniths, [heights]; ...)
        -> P[from, to, event]

As [`earth_probabilities`](@ref), for a list of events in any order. Each may have its own
production height in km.
"""
function earth_event_probabilities end

function earth_evaluate_events(target, model::Model, earth::Earth, energies, cos_zeniths,
                               heights=nothing; particle::Particle=NEUTRINO, report=nothing,
                               keywords...)
    events, shape = event_list(energies, cos_zeniths, heights)
    return evaluate(target, call_options(; keywords...), n_flavors(model), shape) do outputs...
        reporting(report) do reached...
            C.nuexact_earth_evaluate_events(model, earth, particle, events..., outputs...,
                                            reached...)
        end
    end
end

@forms earth_evaluate_events earth_event_probabilities earth_event_operators
