// Brings what a C function writes into a new Result, or into the caller's storage.

#ifndef NUEXACT_OUTPUT_HPP
#define NUEXACT_OUTPUT_HPP

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "containers.hpp"
#include "result.hpp"

namespace nuexact {

// The default of every `out`: the call returns a new Result<T>. Given storage instead, a call
// fills it and returns a Report. The type of the numbers says what is computed: probabilities for
// double and float, and evolution operators for Complex.
template <class T>
struct Returned {};

namespace detail {

template <class Out>
struct Stored : Type<Number<Out>> {};
template <class T>
struct Stored<Returned<T>> : Type<T> {};

// What a C function needs to know of its output.
template <class T>
struct Buffer {
    static constexpr std::int32_t output = std::is_same_v<T, double>  ? NUEXACT_OUTPUT_DOUBLE
                                           : std::is_same_v<T, float> ? NUEXACT_OUTPUT_FLOAT
                                                                      : NUEXACT_OUTPUT_OPERATORS;
    T *data;
    std::size_t size;
    double *error;
    std::size_t *steps;
};

// Storage is flat, or has the points first. No axis may span both points and their values: a
// column for each of three points, 9 by 3, would otherwise pass for three 3 by 3 matrices.
inline void check_storage(const Shape &storage, const Layout &layout) {
    const Shape needed = layout.shape(), found = storage.squeezed();
    if (found.rank <= 1 || needed.size() == 0) {
        return check_length("out", storage.size(), needed.size());
    }
    const std::size_t channels = layout.rows * layout.columns;
    for (const Shape &points : {layout.points, Shape{layout.points.size()}}) {
        for (const Shape &values :
             {Shape{layout.blocks, layout.rows, layout.columns}, Shape{layout.blocks, channels},
              Shape{layout.blocks * channels}}) {
            if (points.followed_by(values).squeezed() == found) return;
        }
    }
    refuse("out is ", storage.text(), ", but the result is ", needed.squeezed().text(),
           ", with the points first");
}

// Each `call` takes a Buffer and returns a status.
struct Writer {
    template <class T, class Call>
    static Report fill(T *data, std::size_t size, const Call &call) {
        Report report;
        check(call(Buffer<T>{data, size, &report.error, &report.steps}));
        return report;
    }

    template <class T, class Call>
    static Result<T> write(Returned<T> &, const Layout &layout, const Channels &channels,
                           const Call &call) {
        Result<T> result(layout, channels);
        write(result, layout, channels, call);
        return result;
    }

    template <class T, class Call>
    static Report write(Result<T> &out, const Layout &layout, const Channels &channels,
                        const Call &call) {
        if (!(out.layout_ == layout) || out.channels_ != channels) {
            refuse("out is the result of a call with other points, channels or derivatives");
        }
        return out.report_ = fill(out.values_.data(), out.values_.size(), call);
    }

    template <class Out, class Call>
    static Report write(Out &out, const Layout &layout, const Channels &, const Call &call) {
        using T = Number<Out>;
        const Shape shape = shape_of(out);
        check_storage(shape, layout);
        if (void *address = row_major_address(out)) {
            return fill(static_cast<T *>(address), shape.size(), call);
        }
        std::vector<T> staged(shape.size());
        const Report report = fill(staged.data(), staged.size(), call);
        scatter(staged.data(), out);
        return report;
    }
};

// For the calls that offer every kind of output.
template <class Out, class Call>
auto write_any(Out &out, const Layout &layout, const Channels &channels, const Call &call) {
    using T = typename Stored<Plain<Out>>::type;
    static_assert(
        std::is_same_v<T, double> || std::is_same_v<T, float> || std::is_same_v<T, Complex>,
        "out must hold double, float or std::complex<double>");
    return Writer::write(out, layout, channels, call);
}

// For the calls that write only T.
template <class T, class Out, class Call>
auto write(Out &out, const Layout &layout, const Call &call) {
    static_assert(std::is_same_v<typename Stored<Plain<Out>>::type, T>,
                  "out holds another type of number than this call writes");
    return Writer::write(out, layout, Channels(), call);
}

}  // namespace detail
}  // namespace nuexact

#endif
