// The types of parameters, to which the caller's containers convert by themselves.

#ifndef NUEXACT_INPUT_HPP
#define NUEXACT_INPUT_HPP

#include <cstddef>
#include <initializer_list>
#include <type_traits>
#include <vector>

#include "containers.hpp"

namespace nuexact {
namespace detail {

// No imaginary part is dropped, and no index is rounded.
template <class From, class To>
inline constexpr bool converts = std::is_integral_v<To> ? is_real<From> &&std::is_integral_v<From>
                                 : is_real<To>          ? is_real<From>
                                                        : is_number<From>;

// Numbers in row-major order. It refers to the caller's memory where that already has the right
// type and order, and is a copy otherwise, so it must not outlive the call that it is made for.
template <class T, bool is_list>
class Input {
public:
    Input() = default;
    Input(const Input &) = delete;
    Input &operator=(const Input &) = delete;

    template <class X, std::enable_if_t<converts<Number<X>, T>, int> = 0>
    Input(const X &x) : shape_(shape_of(x)) {
        if constexpr (std::is_same_v<Number<X>, T>) {
            const void *address = row_major_address(x);
            data_ = static_cast<const T *>(address);
        }
        finish(x);
    }

    // A template loses a tie, so that {{0, 1}, {1, 0}} is two rows and not two complex numbers.
    template <class = void>
    Input(std::initializer_list<T> values) : shape_(shape_of(values)) {
        finish(values);
    }

    Input(std::initializer_list<std::initializer_list<T>> rows) : shape_(shape_of(rows)) {
        finish(rows);
    }

    template <class X, std::enable_if_t<!is_number<X> && converts<Number<X>, T>, int> = 0>
    Input(std::initializer_list<X> items) : shape_(shape_of(items)) {
        finish(items);
    }

    const T *data() const noexcept { return data_; }
    std::size_t size() const noexcept { return size_; }
    const Shape &extents() const noexcept { return shape_; }

private:
    template <class X>
    void finish(const X &x) {
        if (is_list && shape_.squeezed().rank > 1) {
            refuse("an argument is ", shape_.text(), ", but must be a list");
        }
        size_ = shape_.size();
        if (data_ || size_ == 0) return;
        if (size_ > 1) copy_.resize(size_);
        T *first = size_ > 1 ? copy_.data() : &single_;
        gather(x, first);
        data_ = first;
    }

    Shape shape_{0};
    const T *data_ = nullptr;
    std::size_t size_ = 0;
    // A single number needs no allocation.
    T single_{};
    std::vector<T> copy_;
};

}  // namespace detail

// One number, a list in braces, a container, or an Eigen vector.
using Values = detail::Input<double, true>;
// The same, of integers.
using Indices = detail::Input<std::size_t, true>;
// Rows of real numbers: nested braces or containers, an Eigen matrix, or a flat row-major list.
using Table = detail::Input<double, false>;
// A matrix in any of those forms, real or complex, or a container of matrices.
using Matrices = detail::Input<Complex, false>;

namespace detail {

// An Eigen vector is refused, since it may be a matrix that was flattened by columns.
inline std::size_t count_matrices(const char *name, const Matrices &matrices, std::size_t n) {
    const Shape &shape = matrices.extents();
    const bool fits =
        shape.rank < 2 ? matrices.size() % (n * n) == 0
                       : shape.extents[shape.rank - 2] == n && shape.extents[shape.rank - 1] == n;
    if (!fits) {
        refuse(name, " has ", shape.text(), " elements, but a matrix must be ", n, " by ", n);
    }
    return matrices.size() / (n * n);
}

inline const nuexact_complex *one_matrix(const char *name, const Matrices &matrix, std::size_t n) {
    const std::size_t count = count_matrices(name, matrix, n);
    if (count != 1) refuse(name, " holds ", count, " matrices, but must be one");
    return to_c(matrix.data());
}

inline const double *matching(const char *name, const Values &values, std::size_t count) {
    check_length(name, values.size(), count);
    return values.data();
}

// An empty list stands for the default.
inline const double *optional(const char *name, const Values &values, std::size_t count) {
    return values.size() == 0 ? nullptr : matching(name, values, count);
}

// How many points two lists make, where either may have a single entry.
inline std::size_t paired(const char *first_name, std::size_t first, const char *second_name,
                          std::size_t second) {
    if (first != second && first != 1 && second != 1) {
        refuse("there are ", first, " ", first_name, " and ", second, " ", second_name,
               ", but the counts must be equal, or one of them 1");
    }
    return first == 1 ? second : first;
}

inline std::size_t bins(const Values &edges) { return edges.size() == 0 ? 0 : edges.size() - 1; }

}  // namespace detail
}  // namespace nuexact

#endif
