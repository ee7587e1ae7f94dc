// A long-baseline beam, an oscillogram with a derivative, and a profile of one's own.

#include <cmath>
#include <cstdio>
#include <nuexact.hpp>
#include <vector>

using nuexact::electron, nuexact::muon, nuexact::Particle;

int main() try {
    nuexact::Model model(3, nuexact::Constants::standard);
    model.set_mixing({0.310, 0.0224, 0.582}, 3.79, {7.39e-5, 2.525e-3},
                     nuexact::AngleForm::sin_squared);

    const std::vector<double> energies{1, 2.5, 5};
    const auto beam = [&](Particle particle) {
        return nuexact::matter_probabilities(model, particle, energies, 1300, 2.85, 0.5);
    };
    const auto nu = beam(Particle::neutrino), antinu = beam(Particle::antineutrino);
    std::puts("P(mu -> e) over 1300 km\n  GeV  neutrino  antineutrino");
    for (std::size_t k = 0; k < energies.size(); ++k) {
        std::printf("%5.1f  %8.5f  %12.5f\n", energies[k], nu(k, muon, electron),
                    antinu(k, muon, electron));
    }

    const std::vector<double> cos_zeniths{-1, -0.5};
    const nuexact::Plan plan(model, nuexact::Earth::prem(), Particle::neutrino, energies,
                             cos_zeniths);
    nuexact::Options options;
    options.add_channel(muon, electron).add_derivative(nuexact::Parameter::phase, 0, 2);
    const auto p = plan.evaluate(model, options);
    std::puts("\nP(mu -> e) through the Earth\n  cos    GeV        P  dP/d(delta)");
    for (std::size_t z = 0; z < cos_zeniths.size(); ++z) {
        for (std::size_t k = 0; k < energies.size(); ++k) {
            std::printf("%5.1f  %5.1f  %7.5f  %11.5f\n", cos_zeniths[z], energies[k],
                        p(z, k, muon, electron), p.derivative(0, z, k, muon, electron));
        }
    }

    const auto thinning = [&](double km) {
        const double density = 10 * std::exp(-km / 3000);
        return model.hamiltonians(Particle::neutrino, 2.5, density, 0.5, nuexact::Unit::per_km);
    };
    std::printf("\nP(mu -> e) across 6000 km of thinning matter: %.5f\n",
                nuexact::profile_evaluate(3, thinning, {0, 6000})(muon, electron));
} catch (const nuexact::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
