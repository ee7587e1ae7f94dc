// A model through the Earth, from any direction.

#ifndef NUEXACT_SKY_HPP
#define NUEXACT_SKY_HPP

#include <cstddef>

#include "earth.hpp"
#include "model.hpp"
#include "options.hpp"

namespace nuexact {

// The points are the grid [zenith][energy].
template <class Out = Returned<double>>
auto earth_probabilities(const Model &model, const Earth &earth, Particle particle,
                         const Values &energies, const Values &cos_zeniths, double tolerance = 1e-6,
                         Out &&out = {}) {
    const std::size_t n = model.n_flavors();
    const detail::Layout layout{{cos_zeniths.size(), energies.size()}, n, n};
    return detail::write<double>(out, layout, [&](auto buffer) {
        return nuexact_earth_probabilities(model.get(), earth.get(), detail::code(particle),
                                           energies.data(), energies.size(), cos_zeniths.data(),
                                           cos_zeniths.size(), tolerance, buffer.data, buffer.size);
    });
}

template <class T = double, class Out = Returned<T>>
auto earth_evaluate(const Model &model, const Earth &earth, Particle particle,
                    const Values &energies, const Values &cos_zeniths, const Options &options = {},
                    Out &&out = {}) {
    const detail::Shape points{cos_zeniths.size(), energies.size()};
    return detail::evaluate(points, model.n_flavors(), options, out, [&](auto buffer) {
        return nuexact_earth_evaluate(model.get(), earth.get(), detail::code(particle),
                                      energies.data(), energies.size(), cos_zeniths.data(),
                                      cos_zeniths.size(), options.get(), buffer.output, buffer.data,
                                      buffer.size, buffer.error, buffer.steps);
    });
}

// Each event is a point. With no heights, all start at the Earth's own production height.
template <class T = double, class Out = Returned<T>>
auto earth_evaluate_events(const Model &model, const Earth &earth, Particle particle,
                           const Values &energies, const Values &cos_zeniths,
                           const Values &heights = {}, const Options &options = {},
                           Out &&out = {}) {
    const std::size_t n_events = energies.size();
    return detail::evaluate({n_events}, model.n_flavors(), options, out, [&](auto buffer) {
        return nuexact_earth_evaluate_events(
            model.get(), earth.get(), detail::code(particle), energies.data(),
            detail::matching("cos_zeniths", cos_zeniths, n_events),
            detail::optional("heights", heights, n_events), n_events, options.get(), buffer.output,
            buffer.data, buffer.size, buffer.error, buffer.steps);
    });
}

// The points are the grid [zenith][energy bin].
template <class T = double, class Out = Returned<T>>
auto earth_bin_means(const Model &model, const Earth &earth, Particle particle,
                     const Values &energy_edges, const Values &cos_zeniths,
                     const Options &options = {}, Out &&out = {}) {
    const detail::Shape points{cos_zeniths.size(), detail::bins(energy_edges)};
    return detail::evaluate(points, model.n_flavors(), options, out, [&](auto buffer) {
        return nuexact_earth_bin_means(model.get(), earth.get(), detail::code(particle),
                                       energy_edges.data(), energy_edges.size(), cos_zeniths.data(),
                                       cos_zeniths.size(), options.get(), buffer.output,
                                       buffer.data, buffer.size, buffer.error, buffer.steps);
    });
}

// The points are the grid [zenith bin][energy bin].
template <class T = double, class Out = Returned<T>>
auto earth_cell_means(const Model &model, const Earth &earth, Particle particle,
                      const Values &energy_edges, const Values &cos_zenith_edges,
                      const Options &options = {}, Out &&out = {}) {
    const detail::Shape points{detail::bins(cos_zenith_edges), detail::bins(energy_edges)};
    return detail::evaluate(points, model.n_flavors(), options, out, [&](auto buffer) {
        return nuexact_earth_cell_means(
            model.get(), earth.get(), detail::code(particle), energy_edges.data(),
            energy_edges.size(), cos_zenith_edges.data(), cos_zenith_edges.size(), options.get(),
            buffer.output, buffer.data, buffer.size, buffer.error, buffer.steps);
    });
}

}  // namespace nuexact

#endif
