// The expansion of a Hamiltonian in the generators of SU(n).

#ifndef NUEXACT_SU_HPP
#define NUEXACT_SU_HPP

#include <cstddef>
#include <vector>

#include "options.hpp"

namespace nuexact {
namespace detail {

inline std::size_t count_generators(std::size_t n_flavors) {
    check_flavors(n_flavors);
    return n_flavors * n_flavors - 1;
}

}  // namespace detail

// Read as lambda(k, row, column).
inline Result<Complex> su_generators(std::size_t n_flavors) {
    const detail::Layout layout{{detail::count_generators(n_flavors)}, n_flavors, n_flavors};
    Returned<Complex> out;
    return detail::write<Complex>(out, layout, [&](auto buffer) {
        return nuexact_su_generators(n_flavors, detail::to_c(buffer.data), buffer.size);
    });
}

// Read as d(a, b, c).
inline Result<double> su_d_tensor(std::size_t n_flavors) {
    const std::size_t count = detail::count_generators(n_flavors);
    Returned<double> out;
    return detail::write<double>(out, {{count}, count, count}, [&](auto buffer) {
        return nuexact_su_d_tensor(n_flavors, buffer.data, buffer.size);
    });
}

inline std::vector<double> su_star(std::size_t n_flavors, const Values &x, const Values &y) {
    std::vector<double> out(detail::count_generators(n_flavors));
    check(nuexact_su_star(n_flavors, detail::matching("x", x, out.size()),
                          detail::matching("y", y, out.size()), out.data(), out.size()));
    return out;
}

inline std::vector<double> su_coefficients(std::size_t n_flavors, const Matrices &hamiltonian) {
    std::vector<double> out(detail::count_generators(n_flavors));
    check(nuexact_su_coefficients(n_flavors,
                                  detail::one_matrix("hamiltonian", hamiltonian, n_flavors),
                                  out.data(), out.size()));
    return out;
}

// From I_2 on.
inline std::vector<double> su_invariants(std::size_t n_flavors, const Matrices &hamiltonian) {
    detail::check_flavors(n_flavors);
    std::vector<double> out(n_flavors - 1);
    check(nuexact_su_invariants(n_flavors,
                                detail::one_matrix("hamiltonian", hamiltonian, n_flavors),
                                out.data(), out.size()));
    return out;
}

inline std::vector<double> su_latent_roots(std::size_t n_flavors, const Matrices &hamiltonian) {
    detail::check_flavors(n_flavors);
    std::vector<double> out(n_flavors);
    check(nuexact_su_latent_roots(n_flavors,
                                  detail::one_matrix("hamiltonian", hamiltonian, n_flavors),
                                  out.data(), out.size()));
    return out;
}

// u_0, and then the u_k.
inline std::vector<Complex> su_operator_coefficients(std::size_t n_flavors,
                                                     const Matrices &hamiltonian,
                                                     double baseline) {
    std::vector<Complex> out(1 + detail::count_generators(n_flavors));
    check(nuexact_su_operator_coefficients(
        n_flavors, detail::one_matrix("hamiltonian", hamiltonian, n_flavors), baseline,
        detail::to_c(out.data()), out.size()));
    return out;
}

}  // namespace nuexact

#endif
