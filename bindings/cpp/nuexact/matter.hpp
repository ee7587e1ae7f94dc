// A model in matter of constant density, and across layers of it.

#ifndef NUEXACT_MATTER_HPP
#define NUEXACT_MATTER_HPP

#include <cstddef>
#include <utility>

#include "model.hpp"
#include "options.hpp"

namespace nuexact {

// Each energy is a point. A density of 0 is vacuum.
template <class Out = Returned<double>>
auto matter_probabilities(const Model &model, Particle particle, const Values &energies,
                          double baseline, double density, double electron_fraction,
                          Out &&out = {}) {
    const std::size_t n = model.n_flavors();
    return detail::write<double>(out, {{energies.size()}, n, n}, [&](auto buffer) {
        return nuexact_matter_probabilities(model.get(), detail::code(particle), energies.data(),
                                            energies.size(), baseline, density, electron_fraction,
                                            buffer.data, buffer.size);
    });
}

// Evolves each energy over its baseline. The two counts are equal, or one of them is 1.
template <class T = double, class Out = Returned<T>>
auto matter_evaluate(const Model &model, Particle particle, const Values &energies,
                     const Values &baselines, double density, double electron_fraction,
                     const Options &options = {}, Out &&out = {}) {
    const std::size_t n_points =
        detail::paired("energies", energies.size(), "baselines", baselines.size());
    return detail::evaluate({n_points}, model.n_flavors(), options, out, [&](auto buffer) {
        return nuexact_matter_evaluate(model.get(), detail::code(particle), energies.data(),
                                       energies.size(), baselines.data(), baselines.size(), density,
                                       electron_fraction, options.get(), buffer.output, buffer.data,
                                       buffer.size);
    });
}

// Each bin is a point.
template <class T = double, class Out = Returned<T>>
auto matter_bin_means(const Model &model, Particle particle, const Values &energy_edges,
                      double baseline, double density, double electron_fraction,
                      const Options &options = {}, Out &&out = {}) {
    const detail::Shape points{detail::bins(energy_edges)};
    return detail::evaluate(points, model.n_flavors(), options, out, [&](auto buffer) {
        return nuexact_matter_bin_means(model.get(), detail::code(particle), energy_edges.data(),
                                        energy_edges.size(), baseline, density, electron_fraction,
                                        options.get(), buffer.output, buffer.data, buffer.size,
                                        buffer.error, buffer.steps);
    });
}

struct Eigenstates {
    // Effective squared masses, as masses(energy, state).
    Result<double> masses;
    // |U|^2 in matter, as mixing(energy, flavor, state).
    Result<double> mixing;
};

namespace detail {

// Fills `masses`, which it returns if that is Returned, while `keep` gets the same for `mixing`.
template <class Masses, class Mixing, class Keep>
auto eigenstates(const Model &model, Particle particle, const Values &energies, double density,
                 double electron_fraction, Masses &masses, Mixing &mixing, const Keep &keep) {
    const std::size_t n = model.n_flavors();
    return write<double>(masses, {{}, energies.size(), n}, [&](auto first) {
        keep(write<double>(mixing, {{energies.size()}, n, n}, [&](auto second) {
            return nuexact_matter_eigenstates(model.get(), code(particle), energies.data(),
                                              energies.size(), density, electron_fraction,
                                              first.data, first.size, second.data, second.size);
        }));
        return NUEXACT_OK;
    });
}

}  // namespace detail

inline Eigenstates matter_eigenstates(const Model &model, Particle particle, const Values &energies,
                                      double density, double electron_fraction) {
    Eigenstates found;
    Returned<double> out;
    found.masses =
        detail::eigenstates(model, particle, energies, density, electron_fraction, out, out,
                            [&](Result<double> mixing) { found.mixing = std::move(mixing); });
    return found;
}

template <class Masses, class Mixing>
void matter_eigenstates(const Model &model, Particle particle, const Values &energies,
                        double density, double electron_fraction, Masses &&masses,
                        Mixing &&mixing) {
    detail::eigenstates(model, particle, energies, density, electron_fraction, masses, mixing,
                        [](Report) {});
}

// Layer 0 is crossed first. Each energy is a point.
template <class T = double, class Out = Returned<T>>
auto layers_evaluate(const Model &model, Particle particle, const Values &energies,
                     const Values &widths, const Values &densities,
                     const Values &electron_fractions, const Options &options = {},
                     Out &&out = {}) {
    return detail::evaluate({energies.size()}, model.n_flavors(), options, out, [&](auto buffer) {
        return nuexact_layers_evaluate(
            model.get(), detail::code(particle), energies.data(), energies.size(), widths.data(),
            detail::matching("densities", densities, widths.size()),
            detail::matching("electron_fractions", electron_fractions, widths.size()),
            widths.size(), options.get(), buffer.output, buffer.data, buffer.size);
    });
}

}  // namespace nuexact

#endif
