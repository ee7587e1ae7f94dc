// What a call returns, and the order of its numbers.

#ifndef NUEXACT_RESULT_HPP
#define NUEXACT_RESULT_HPP

#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

#include "containers.hpp"

namespace nuexact {

// What meeting the tolerance took, at the point where it took most.
struct Report {
    double error = 0;
    std::size_t steps = 0;
};

namespace detail {

// Each is (from, to).
using Channels = std::vector<std::pair<std::size_t, std::size_t>>;

// The numbers run [point][block][row][column], where the points are a list or a grid, and the
// blocks are the values and then each derivative. Chosen channels make a single row.
struct Layout {
    Shape points{0};
    std::size_t rows = 0;
    std::size_t columns = 0;
    std::size_t blocks = 1;

    Shape shape() const { return points.followed_by({blocks, rows, columns}); }

    bool operator==(const Layout &other) const { return shape() == other.shape(); }
};

template <class Index>
std::size_t to_index(Index index) {
    static_assert(std::is_convertible_v<Index, std::size_t> && !std::is_floating_point_v<Index>,
                  "a result is indexed by integers and flavors, not by energies");
    return static_cast<std::size_t>(index);
}

struct Writer;

}  // namespace detail

// Probabilities as p(from, to), p(point, from, to) or, on a grid, p(zenith, energy, from, to).
// Other matrices are read in the same way by (row, column). Every index is checked.
//
// It is also a flat container in the order of the C interface, and can be the `out` of a later
// call that has the same points and channels.
template <class T>
class Result {
public:
    using value_type = T;

    Result() = default;

    template <class... Indices>
    T operator()(Indices... indices) const {
        return at(0, detail::to_index(indices)...);
    }

    // `which` counts the derivatives from 0, in the order in which the options got them.
    template <class... Indices>
    T derivative(std::size_t which, Indices... indices) const {
        detail::check_index("the derivative", which, n_derivatives());
        return at(1 + which, detail::to_index(indices)...);
    }

    std::size_t n_points() const noexcept { return values_.empty() ? 0 : n_points_; }
    std::size_t n_derivatives() const noexcept { return layout_.blocks - 1; }

    // Zeros, unless the call works to a tolerance and reports on it.
    Report report() const noexcept { return report_; }

    const T *data() const noexcept { return values_.data(); }
    std::size_t size() const noexcept { return values_.size(); }
    const T *begin() const noexcept { return data(); }
    const T *end() const noexcept { return data() + size(); }

    T operator[](std::size_t index) const {
        detail::check_index("the index", index, size());
        return values_[index];
    }

private:
    friend detail::Writer;

    Result(const detail::Layout &layout, const detail::Channels &channels)
        : layout_(layout),
          channels_(channels),
          n_points_(layout.points.size()),
          values_(layout.shape().size()) {}

    friend detail::Shape shape_of(const Result &result) {
        const detail::Layout &layout = result.layout_;
        if (result.values_.empty()) return {0};
        if (layout.blocks > 1) return layout.shape();
        if (result.n_points_ == 1) return {layout.rows, layout.columns};
        return layout.points.followed_by({layout.rows, layout.columns});
    }

    T at(std::size_t block, std::size_t from, std::size_t to) const {
        if (n_points() != 1) {
            detail::refuse("the result has ", n_points(), " points, so one must be named");
        }
        return at(block, 0, from, to);
    }

    T at(std::size_t block, std::size_t point, std::size_t from, std::size_t to) const {
        detail::check_index("the point", point, n_points());
        const std::size_t start = (point * layout_.blocks + block) * layout_.rows * layout_.columns;
        return values_[start + place(from, to)];
    }

    T at(std::size_t block, std::size_t outer, std::size_t inner, std::size_t from,
         std::size_t to) const {
        const detail::Shape &points = layout_.points;
        if (points.rank != 2) detail::refuse("the points are not a grid, so they take one index");
        detail::check_index("the first index of the grid", outer, points.extents[0]);
        detail::check_index("the second index of the grid", inner, points.extents[1]);
        return at(block, outer * points.extents[1] + inner, from, to);
    }

    std::size_t place(std::size_t from, std::size_t to) const {
        if (channels_.empty()) {
            detail::check_index("from (the row)", from, layout_.rows);
            detail::check_index("to (the column)", to, layout_.columns);
            return from * layout_.columns + to;
        }
        for (std::size_t index = 0; index < channels_.size(); ++index) {
            if (channels_[index] == std::pair(from, to)) return index;
        }
        detail::refuse("the channel ", from, " -> ", to, " is not among those chosen");
    }

    detail::Layout layout_;
    detail::Channels channels_;
    std::size_t n_points_ = 0;
    std::vector<T> values_;
    Report report_;
};

}  // namespace nuexact

#endif
