// Evolution under the caller's own Hamiltonians: constant, in slabs, or along a profile.

#ifndef NUEXACT_HAMILTONIANS_HPP
#define NUEXACT_HAMILTONIANS_HPP

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <type_traits>

#include "options.hpp"

namespace nuexact {

// The Hamiltonian that a profile fills in, over zeros. It is valid only during that call.
class MatrixView {
public:
    MatrixView(Complex *entries, std::size_t n_flavors) noexcept
        : entries_(entries), n_(n_flavors) {}

    Complex &operator()(std::size_t row, std::size_t column) const {
        detail::check_index("row", row, n_);
        detail::check_index("column", column, n_);
        return entries_[row * n_ + column];
    }

    void assign(const Matrices &matrix) const {
        detail::one_matrix("the profile's Hamiltonian", matrix, n_);
        std::copy_n(matrix.data(), matrix.size(), entries_);
    }

private:
    Complex *entries_;
    std::size_t n_;
};

namespace detail {

struct Stack {
    std::size_t n_hamiltonians;
    Shape points;
};

inline Stack stack(std::size_t n_flavors, const Matrices &hamiltonians, const Values &baselines) {
    check_flavors(n_flavors);
    const std::size_t count = count_matrices("hamiltonians", hamiltonians, n_flavors);
    return {count, {paired("hamiltonians", count, "baselines", baselines.size())}};
}

// With no slabs there is no path, and so no point.
inline std::size_t count_paths(std::size_t n_flavors, const Matrices &hamiltonians,
                               const Values &widths) {
    check_flavors(n_flavors);
    const std::size_t count = count_matrices("hamiltonians", hamiltonians, n_flavors);
    const std::size_t n_slabs = widths.size();
    const Shape &shape = hamiltonians.extents();
    if (shape.rank > 3 && shape.extents[shape.rank - 3] != n_slabs) {
        refuse("hamiltonians is ", shape.text(), ", but each path must have ", n_slabs,
               " matrices, one for each width");
    }
    if (n_slabs == 0 ? count != 0 : count % n_slabs != 0) {
        refuse("hamiltonians holds ", count, " matrices, but each path must have ", n_slabs,
               ", one for each width");
    }
    return n_slabs == 0 ? 0 : count / n_slabs;
}

// An exception must not unwind through the library, so it waits here until that has returned.
template <class Profile>
struct ProfileCall {
    Profile &profile;
    std::size_t n_flavors;
    std::exception_ptr thrown;

    static std::int32_t callback(double position, nuexact_complex *entries, void *self) noexcept {
        ProfileCall &call = *static_cast<ProfileCall *>(self);
        MatrixView hamiltonian(reinterpret_cast<Complex *>(entries), call.n_flavors);
        try {
            if constexpr (std::is_invocable_v<Profile &, double &, MatrixView &>) {
                static_assert(std::is_void_v<decltype(call.profile(position, hamiltonian))>,
                              "a profile that fills in a MatrixView fails by throwing");
                call.profile(position, hamiltonian);
            } else {
                hamiltonian.assign(call.profile(position));
            }
            return 0;
        } catch (...) {
            call.thrown = std::current_exception();
            return 1;
        }
    }
};

}  // namespace detail

// Evolves each Hamiltonian over its baseline. The two counts are equal, or one of them is 1.
template <class Out = Returned<double>>
auto probabilities(std::size_t n_flavors, const Matrices &hamiltonians, const Values &baselines,
                   Out &&out = {}) {
    const detail::Stack stack = detail::stack(n_flavors, hamiltonians, baselines);
    return detail::write<double>(out, {stack.points, n_flavors, n_flavors}, [&](auto buffer) {
        return nuexact_probabilities(n_flavors, detail::to_c(hamiltonians.data()),
                                     stack.n_hamiltonians, baselines.data(), baselines.size(),
                                     buffer.data, buffer.size);
    });
}

template <class Out = Returned<Complex>>
auto evolution_operators(std::size_t n_flavors, const Matrices &hamiltonians,
                         const Values &baselines, Out &&out = {}) {
    const detail::Stack stack = detail::stack(n_flavors, hamiltonians, baselines);
    return detail::write<Complex>(out, {stack.points, n_flavors, n_flavors}, [&](auto buffer) {
        return nuexact_evolution_operators(n_flavors, detail::to_c(hamiltonians.data()),
                                           stack.n_hamiltonians, baselines.data(), baselines.size(),
                                           detail::to_c(buffer.data), buffer.size);
    });
}

template <class T = double, class Out = Returned<T>>
auto stack_evaluate(std::size_t n_flavors, const Matrices &hamiltonians, const Values &baselines,
                    const Options &options = {}, Out &&out = {}) {
    const detail::Stack stack = detail::stack(n_flavors, hamiltonians, baselines);
    return detail::evaluate(stack.points, n_flavors, options, out, [&](auto buffer) {
        return nuexact_stack_evaluate(n_flavors, detail::to_c(hamiltonians.data()),
                                      stack.n_hamiltonians, baselines.data(), baselines.size(),
                                      options.get(), buffer.output, buffer.data, buffer.size);
    });
}

// The Hamiltonians are [path][slab], and slab 0 is crossed first. Each path is a point.
template <class Out = Returned<double>>
auto slab_probabilities(std::size_t n_flavors, const Matrices &hamiltonians, const Values &widths,
                        Out &&out = {}) {
    const std::size_t n_paths = detail::count_paths(n_flavors, hamiltonians, widths);
    return detail::write<double>(out, {{n_paths}, n_flavors, n_flavors}, [&](auto buffer) {
        return nuexact_slab_probabilities(n_flavors, detail::to_c(hamiltonians.data()), n_paths,
                                          widths.data(), widths.size(), buffer.data, buffer.size);
    });
}

template <class T = double, class Out = Returned<T>>
auto slab_evaluate(std::size_t n_flavors, const Matrices &hamiltonians, const Values &widths,
                   const Options &options = {}, Out &&out = {}) {
    const std::size_t n_paths = detail::count_paths(n_flavors, hamiltonians, widths);
    return detail::evaluate({n_paths}, n_flavors, options, out, [&](auto buffer) {
        return nuexact_slab_evaluate(n_flavors, detail::to_c(hamiltonians.data()), n_paths,
                                     widths.data(), widths.size(), options.get(), buffer.output,
                                     buffer.data, buffer.size);
    });
}

// profile(position) returns the Hamiltonian, or profile(position, MatrixView) fills it in. It runs
// on the caller's thread, and whatever it throws comes out of this call.
template <class T = double, class Profile, class Out = Returned<T>>
auto profile_evaluate(std::size_t n_flavors, Profile &&profile, const Values &positions,
                      const Options &options = {}, Out &&out = {}) {
    detail::ProfileCall<Profile> call{profile, n_flavors, nullptr};
    // With no positions the library writes nothing, so there is no point to read.
    const detail::Shape points{std::min<std::size_t>(positions.size(), 1)};
    return detail::evaluate(points, n_flavors, options, out, [&](auto buffer) {
        const nuexact_status status = nuexact_profile_evaluate(
            n_flavors, call.callback, &call, positions.data(), positions.size(), options.get(),
            buffer.output, buffer.data, buffer.size, buffer.error, buffer.steps);
        if (call.thrown) std::rethrow_exception(call.thrown);
        return status;
    });
}

}  // namespace nuexact

#endif
