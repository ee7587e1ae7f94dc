// The cost of the C++ wrapper: its in-place call at 4096 energies, as a ratio to the C call.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <nuexact.hpp>
#include <vector>

template <class Call>
static double nanoseconds(const Call &call) {
    const auto start = std::chrono::steady_clock::now();
    call();
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start)
        .count();
}

int main() {
    constexpr std::size_t count = 4096;
    constexpr int passes = 5000;
    nuexact::set_threads(1);
    nuexact::Model model(3, nuexact::Constants::standard);
    model.set_nufit40(nuexact::Ordering::normal);
    std::vector<double> energies(count), out(9 * count);
    for (std::size_t k = 0; k < count; ++k) energies[k] = 0.5 + 4.5 * double(k) / (count - 1);

    // Both write to the same memory, so that neither gains from its alignment.
    const auto from_c = [&] {
        nuexact::check(nuexact_matter_probabilities(model.get(), NUEXACT_NEUTRINO, energies.data(),
                                                    count, 1300, 3, 0.5, out.data(), out.size()));
    };
    const auto from_cpp = [&] {
        nuexact::matter_probabilities(model, nuexact::Particle::neutrino, energies, 1300, 3, 0.5,
                                      out);
    };
    from_c();
    const std::vector<double> expected = out;
    std::fill(out.begin(), out.end(), NAN);
    from_cpp();
    if (out != expected) {
        std::fputs("the two calls give different results\n", stderr);
        return 1;
    }

    double c = INFINITY, cpp = INFINITY;
    for (int pass = 0; pass < passes; ++pass) {
        c = std::min(c, nanoseconds(from_c));
        cpp = std::min(cpp, nanoseconds(from_cpp));
    }
    std::printf("C++ in place, %zu energies: %.2f ns per energy, C %.2f, ratio %.3f\n", count,
                cpp / count, c / count, cpp / c);
}
