// Reaches the numbers in the caller's containers, in row-major order.
//
// Eigen is recognized by its members, so it is never included. Its matrices are reached by row and
// column, and by pointer only where their strides prove that the memory is row-major.

#ifndef NUEXACT_CONTAINERS_HPP
#define NUEXACT_CONTAINERS_HPP

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <string>
#include <type_traits>
#include <utility>

#include "error.hpp"

namespace nuexact {

using Complex = std::complex<double>;

// A pointer and a count, as a container. Matrices in it are row-major.
template <class T>
class Span {
public:
    Span(T *first, std::size_t count) : data_(first), size_(count) {
        if (!first && count) detail::refuse("a Span of ", count, " elements is NULL");
    }

    T *data() const noexcept { return data_; }
    std::size_t size() const noexcept { return size_; }
    T *begin() const noexcept { return data_; }
    T *end() const noexcept { return data_ + size_; }

private:
    T *data_;
    std::size_t size_;
};

namespace detail {

using std::begin;
using std::end;

template <class X>
using Plain = std::remove_cv_t<std::remove_reference_t<X>>;

template <template <class> class Member, class X, class = void>
inline constexpr bool has = false;
template <template <class> class Member, class X>
inline constexpr bool has<Member, X, std::void_t<Member<X>>> = true;

template <class X>
using Item = decltype(*begin(std::declval<X &>()));
template <class X>
using Data = decltype(*std::data(std::declval<X &>()));
template <class X>
using Rows = decltype(std::declval<X &>().rows());
template <class X>
using Extents = decltype(std::declval<X &>().shape());
template <class X>
using EigenScalar = std::conditional_t<true, typename X::Scalar, Rows<X>>;
// Eigen declares this as void in expressions that have no memory.
template <class X>
using RowStride = decltype(std::declval<X &>().rowStride() + 0);
template <class X>
using ToDense = decltype(std::declval<X &>().toDense());
template <class X>
using ToDenseMatrix = decltype(std::declval<X &>().toDenseMatrix());

template <class X>
inline constexpr bool is_real =
    std::is_arithmetic_v<X> && !std::is_same_v<X, bool> && !std::is_same_v<X, char>;
template <class X>
inline constexpr bool is_number = is_real<X>;
template <class Part>
inline constexpr bool is_number<std::complex<Part>> = true;
template <class X>
inline constexpr bool is_eigen = has<EigenScalar, X>;
// The arrays of other libraries have an order that cannot be known here, so they do not compile.
template <class X>
inline constexpr bool is_range = has<Item, X> && !has<Rows, X> && !has<Extents, X>;

template <class T>
struct Type {
    using type = T;
};

template <class X>
constexpr auto find_number() {
    if constexpr (is_number<X>) {
        return Type<X>();
    } else if constexpr (is_eigen<X>) {
        return Type<Plain<typename X::Scalar>>();
    } else if constexpr (is_range<X>) {
        return find_number<Plain<Item<X>>>();
    } else {
        return Type<void>();
    }
}

// The type of the numbers in X, or void if X is no container of numbers.
template <class X>
using Number = typename decltype(find_number<Plain<X>>())::type;

// Whether X is made of nothing but its numbers, in order.
template <class X>
inline constexpr bool is_packed = is_number<X>;
template <class X, std::size_t n>
inline constexpr bool is_packed<X[n]> = is_packed<X>;
template <class X, std::size_t n>
inline constexpr bool is_packed<std::array<X, n>> = is_packed<X> &&
                                                    sizeof(std::array<X, n>) == n * sizeof(X);

inline std::size_t product(std::size_t a, std::size_t b) {
    if (b != 0 && a > static_cast<std::size_t>(-1) / b) refuse(a, " by ", b, " is too large");
    return a * b;
}

// The extents of an array, outermost first.
struct Shape {
    // As in [zenith][energy][derivative][from][to], with a column vector innermost.
    static constexpr std::size_t max_rank = 6;
    std::size_t rank = 0;
    std::array<std::size_t, max_rank> extents{};

    Shape() = default;
    Shape(std::initializer_list<std::size_t> list) {
        for (std::size_t extent : list) add(extent);
    }

    void add(std::size_t extent) {
        if (rank == max_rank) refuse("containers are nested more than ", max_rank, " deep");
        extents[rank++] = extent;
    }

    Shape followed_by(const Shape &inner) const {
        Shape whole = *this;
        for (std::size_t axis = 0; axis < inner.rank; ++axis) whole.add(inner.extents[axis]);
        return whole;
    }

    // Without the axes of extent 1, which do not affect the order.
    Shape squeezed() const {
        Shape kept;
        for (std::size_t axis = 0; axis < rank; ++axis) {
            if (extents[axis] != 1) kept.add(extents[axis]);
        }
        return kept;
    }

    std::size_t size() const {
        std::size_t count = 1;
        for (std::size_t axis = 0; axis < rank; ++axis) count = product(count, extents[axis]);
        return count;
    }

    std::string text() const {
        std::string joined = std::to_string(rank == 0 ? 1 : extents[0]);
        for (std::size_t axis = 1; axis < rank; ++axis) {
            joined += " by " + std::to_string(extents[axis]);
        }
        return joined;
    }

    bool operator==(const Shape &other) const {
        return rank == other.rank && extents == other.extents;
    }
};

template <class X>
Shape shape_of([[maybe_unused]] const X &x) {
    if constexpr (is_number<X>) {
        return {};
    } else if constexpr (is_eigen<X>) {
        return {static_cast<std::size_t>(x.rows()), static_cast<std::size_t>(x.cols())};
    } else {
        const Shape outer{static_cast<std::size_t>(std::distance(begin(x), end(x)))};
        if constexpr (is_number<Plain<Item<X>>>) {
            return outer;
        } else {
            if (begin(x) == end(x)) return outer;
            const Shape inner = shape_of(*begin(x));
            if constexpr (!is_packed<Plain<Item<X>>>) {
                for (const auto &item : x) {
                    if (const Shape other = shape_of(item); !(other == inner)) {
                        refuse("a container holds items of ", inner.text(), " and of ",
                               other.text(), " elements, but all must be alike");
                    }
                }
            }
            return outer.followed_by(inner);
        }
    }
}

// The address of the numbers if they lie in row-major order without gaps, or else NULL.
template <class X>
auto row_major_address([[maybe_unused]] X &x) {
    if constexpr (is_eigen<Plain<X>> && has<RowStride, X>) {
        const bool rows_touch = x.rows() <= 1 || x.rowStride() == x.cols();
        const bool columns_touch = x.cols() <= 1 || x.colStride() == 1;
        return rows_touch && columns_touch ? x.data() : nullptr;
    } else if constexpr (is_range<Plain<X>> && has<Data, X>) {
        if constexpr (is_packed<Plain<Data<X>>>) {
            return std::data(x);
        } else {
            return nullptr;
        }
    } else {
        return nullptr;
    }
}

// Products, diagonal matrices, triangular views and the like have no entries until evaluated.
template <class Matrix>
decltype(auto) evaluated(const Matrix &matrix) {
    if constexpr (has<ToDenseMatrix, const Matrix>) {
        return matrix.toDenseMatrix();
    } else if constexpr (has<ToDense, const Matrix>) {
        return matrix.toDense();
    } else {
        return matrix.eval();
    }
}

// Copies the numbers of x to `to`, and returns where they end.
template <class X, class T>
T *gather(const X &x, T *to) {
    if constexpr (is_number<X>) {
        if constexpr (is_real<X> && !is_real<T>) {
            *to++ = static_cast<double>(x);
        } else {
            *to++ = static_cast<T>(x);
        }
    } else if constexpr (is_eigen<X>) {
        const auto &matrix = evaluated(x);
        for (std::ptrdiff_t row = 0; row < matrix.rows(); ++row) {
            for (std::ptrdiff_t column = 0; column < matrix.cols(); ++column) {
                to = gather(matrix(row, column), to);
            }
        }
    } else {
        for (const auto &item : x) to = gather(item, to);
    }
    return to;
}

// The reverse of gather.
template <class T, class X>
const T *scatter(const T *from, X &x) {
    if constexpr (is_number<Plain<X>>) {
        x = *from++;
    } else if constexpr (is_eigen<Plain<X>>) {
        static_assert(!has<ToDenseMatrix, X> && !has<ToDense, X>, "out must be a dense matrix");
        for (std::ptrdiff_t row = 0; row < x.rows(); ++row) {
            for (std::ptrdiff_t column = 0; column < x.cols(); ++column) x(row, column) = *from++;
        }
    } else {
        for (auto &&item : x) from = scatter(from, item);
    }
    return from;
}

inline const nuexact_complex *to_c(const Complex *values) noexcept {
    return reinterpret_cast<const nuexact_complex *>(values);
}

inline nuexact_complex *to_c(Complex *values) noexcept {
    return reinterpret_cast<nuexact_complex *>(values);
}

}  // namespace detail
}  // namespace nuexact

#endif
