// What an evaluation computes, and how accurately.

#ifndef NUEXACT_OPTIONS_HPP
#define NUEXACT_OPTIONS_HPP

#include <cstddef>

#include "choices.hpp"
#include "handle.hpp"
#include "input.hpp"
#include "output.hpp"

namespace nuexact {

// The setters chain. The defaults are every channel, to 1e-6 where the density varies.
class Options {
public:
    Options &add_channel(std::size_t from, std::size_t to) {
        // First, so that the two lists of channels cannot come to differ.
        channels_.reserve(channels_.size() + 1);
        check(nuexact_options_add_channel(own(), from, to));
        channels_.emplace_back(from, to);
        return *this;
    }

    Options &set_tolerance(double absolute, double relative = 0) {
        check(nuexact_options_set_tolerance(own(), absolute, relative));
        return *this;
    }

    Options &set_ceiling(std::size_t steps) {
        check(nuexact_options_set_ceiling(own(), steps));
        return *this;
    }

    Options &set_midpoint_slabs(std::size_t slabs_per_segment) {
        check(nuexact_options_set_midpoint_slabs(own(), slabs_per_segment));
        return *this;
    }

    Options &add_derivative(Parameter parameter, std::size_t i = 0, std::size_t j = 0) {
        check(nuexact_options_add_derivative(own(), detail::code(parameter), i, j));
        return *this;
    }

    Options &add_direction(const Matrices &matrix, double energy_power, Cpt cpt) {
        std::size_t n = 2;
        while (n * n < matrix.size()) ++n;
        check(nuexact_options_add_direction(own(), detail::one_matrix("matrix", matrix, n),
                                            matrix.size(), energy_power, detail::code(cpt)));
        return *this;
    }

    Options &set_filter(double sigma) {
        check(nuexact_options_set_filter(own(), sigma));
        return *this;
    }

    Options &set_decohered(bool enabled = true) {
        check(nuexact_options_set_decohered(own(), enabled));
        return *this;
    }

    Options &set_mass_states(bool enabled = true) {
        check(nuexact_options_set_mass_states(own(), enabled));
        return *this;
    }

    Options &set_solar_source(double density, double electron_fraction) {
        check(nuexact_options_set_solar_source(own(), true, density, electron_fraction));
        return *this;
    }

    Options &clear_solar_source() {
        check(nuexact_options_set_solar_source(own(), false, 0, 0));
        return *this;
    }

    // With both empty, the Earth's own height applies again.
    Options &set_heights(const Values &edges, const Values &weights) {
        const std::size_t n_bins = weights.size();
        check(nuexact_options_set_heights(
            own(), detail::matching("edges", edges, n_bins == 0 ? 0 : n_bins + 1), weights.data(),
            n_bins));
        return *this;
    }

    Options &set_adiabatic_fast_terms(bool enabled = true) {
        check(nuexact_options_set_adiabatic_fast_terms(own(), enabled));
        return *this;
    }

    std::size_t values_per_point(std::size_t n_flavors) const {
        std::size_t count = 0;
        check(nuexact_options_values_per_point(get(), n_flavors, &count));
        return count;
    }

    // Each is (from, to). It is empty if none was chosen.
    const detail::Channels &channels() const noexcept { return channels_; }

    // For the C interface. It is NULL, which stands for the defaults, until something is set.
    const nuexact_options *get() const noexcept { return handle_.get(); }

private:
    nuexact_options *own() {
        if (!handle_.get()) handle_.create(nuexact_options_new);
        return handle_.get();
    }

    detail::CopyableHandle<nuexact_options, nuexact_options_free, nuexact_options_clone> handle_;
    detail::Channels channels_;
};

namespace detail {

// For use before anything is sized or divided by it.
inline void check_flavors(std::size_t n_flavors) { Options().values_per_point(n_flavors); }

// Runs a C function that takes options.
template <class Out, class Call>
auto evaluate(const Shape &points, std::size_t n_flavors, const Options &options, Out &out,
              const Call &call) {
    const Channels &channels = options.channels();
    const std::size_t values = options.values_per_point(n_flavors);
    const std::size_t rows = channels.empty() ? n_flavors : 1;
    const std::size_t columns = channels.empty() ? n_flavors : channels.size();
    return write_any(out, Layout{points, rows, columns, values / (rows * columns)}, channels, call);
}

}  // namespace detail
}  // namespace nuexact

#endif
