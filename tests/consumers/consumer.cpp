// A user's program. It fails unless it gets the paper's P(mu -> e) in matter.

#include <cmath>
#include <nuexact.hpp>

int main() {
    nuexact::Model model(3, nuexact::Constants::paper);
    model.set_nufit40(nuexact::Ordering::normal);
    const auto p = matter_probabilities(model, nuexact::Particle::neutrino, 1, 1300, 3, 0.5);
    return !(std::abs(p(nuexact::muon, nuexact::electron) - 0.02590) < 5e-6);
}
