// Masses, mixing and new physics.

#ifndef NUEXACT_MODEL_HPP
#define NUEXACT_MODEL_HPP

#include <array>
#include <cstddef>
#include <vector>

#include "choices.hpp"
#include "handle.hpp"
#include "input.hpp"
#include "output.hpp"

namespace nuexact {

// It has sin(angle) exp(-i phase) at row i and column j.
struct Rotation {
    std::size_t i;
    std::size_t j;
    double angle;
    double phase = 0;
};

struct Potentials {
    double charged;
    double sterile;
};

// As Model::set_mixing takes it with AngleForm::sin_squared.
struct BestFit {
    std::array<double, 3> angles;
    std::array<double, 1> phases;
    std::array<double, 2> splittings;
};

inline BestFit nufit40(Ordering ordering) {
    BestFit fit{};
    check(nuexact_nufit40(detail::code(ordering), fit.angles.data(), fit.phases.data(),
                          fit.splittings.data()));
    return fit;
}

// The setters chain, and one that throws leaves the model as it was.
class Model {
public:
    Model(std::size_t n_flavors, Constants constants) {
        handle_.create(nuexact_model_new, n_flavors, detail::code(constants));
    }

    std::size_t n_flavors() const {
        std::size_t n = 0;
        check(nuexact_model_n_flavors(get(), &n));
        return n;
    }

    Model &set_constants(double inverse_ev_per_km, double potential) {
        check(nuexact_model_set_constants(get(), inverse_ev_per_km, potential));
        return *this;
    }

    double inverse_ev_per_km() const {
        double value = 0;
        check(nuexact_model_inverse_ev_per_km(get(), &value));
        return value;
    }

    Model &set_mass_matrix(const Matrices &matrix) {
        check(nuexact_model_set_mass_matrix(
            get(), detail::one_matrix("matrix", matrix, n_flavors()), matrix.size()));
        return *this;
    }

    template <class Out = Returned<Complex>>
    auto mass_matrix(Out &&out = {}) const {
        const std::size_t n = n_flavors();
        return detail::write<Complex>(out, {{}, n, n}, [&](auto buffer) {
            return nuexact_model_mass_matrix(get(), detail::to_c(buffer.data), buffer.size);
        });
    }

    // At three flavors: {theta12, theta13, theta23}, delta and {dm21, dm31}.
    Model &set_mixing(const Values &angles, const Values &phases, const Values &splittings,
                      AngleForm angle_form) {
        check(nuexact_model_set_mixing(get(), angles.data(), angles.size(), phases.data(),
                                       phases.size(), splittings.data(), splittings.size(),
                                       detail::code(angle_form)));
        return *this;
    }

    // The leftmost rotation comes first.
    Model &set_rotations(const std::vector<Rotation> &rotations, const Values &splittings,
                         AngleForm angle_form) {
        std::vector<std::size_t> planes;
        std::vector<double> angles, phases;
        for (const Rotation &rotation : rotations) {
            planes.push_back(rotation.i);
            planes.push_back(rotation.j);
            angles.push_back(rotation.angle);
            phases.push_back(rotation.phase);
        }
        check(nuexact_model_set_rotations(get(), planes.data(), angles.data(), phases.data(),
                                          rotations.size(), splittings.data(), splittings.size(),
                                          detail::code(angle_form)));
        return *this;
    }

    Model &set_nufit40(Ordering ordering) {
        check(nuexact_model_set_nufit40(get(), detail::code(ordering)));
        return *this;
    }

    Model &set_nsi(const Matrices &epsilon) {
        check(nuexact_model_set_nsi(get(), detail::one_matrix("epsilon", epsilon, n_flavors()),
                                    epsilon.size()));
        return *this;
    }

    Model &add_term(const Matrices &matrix, double energy_power, Cpt cpt) {
        check(nuexact_model_add_term(get(), detail::one_matrix("matrix", matrix, n_flavors()),
                                     matrix.size(), energy_power, detail::code(cpt)));
        return *this;
    }

    Model &add_lorentz_violation(const Values &angles, const Values &phases,
                                 const Values &eigenvalues, AngleForm angle_form) {
        check(nuexact_model_add_lorentz_violation(get(), angles.data(), angles.size(),
                                                  phases.data(), phases.size(), eigenvalues.data(),
                                                  eigenvalues.size(), detail::code(angle_form)));
        return *this;
    }

    Model &clear_terms() {
        check(nuexact_model_clear_terms(get()));
        return *this;
    }

    Potentials potentials(double density, double electron_fraction, Unit unit) const {
        Potentials found{};
        check(nuexact_model_potentials(get(), density, electron_fraction, detail::code(unit),
                                       &found.charged, &found.sterile));
        return found;
    }

    // The points are the grid [energy][density].
    template <class Out = Returned<Complex>>
    auto hamiltonians(Particle particle, const Values &energies, const Values &densities,
                      const Values &electron_fractions, Unit unit, Out &&out = {}) const {
        const std::size_t n = n_flavors();
        const detail::Layout layout{{energies.size(), densities.size()}, n, n};
        return detail::write<Complex>(out, layout, [&](auto buffer) {
            return nuexact_model_hamiltonians(
                get(), detail::code(particle), energies.data(), energies.size(), densities.data(),
                detail::matching("electron_fractions", electron_fractions, densities.size()),
                densities.size(), detail::code(unit), detail::to_c(buffer.data), buffer.size);
        });
    }

    // For the C interface. The model still owns it.
    nuexact_model *get() noexcept { return handle_.get(); }
    const nuexact_model *get() const noexcept { return handle_.get(); }

private:
    detail::CopyableHandle<nuexact_model, nuexact_model_free, nuexact_model_clone> handle_;
};

}  // namespace nuexact

#endif
