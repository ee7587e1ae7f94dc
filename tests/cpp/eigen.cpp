// Eigen's matrices mean the same in every storage order. The case violates CP, so that a transposed
// Hamiltonian, or a transposed result, gives other probabilities.

#include <Eigen/Core>

#include "support.hpp"

namespace {

using RowMajor = Eigen::Matrix<Complex, 3, 3, Eigen::RowMajor>;
using Eigen::Matrix3cd;

struct Case {
    const Json &json = named(reference("constant"), "random", 3);
    double baseline = json["baseline"].number;
    std::vector<double> probabilities = json["probabilities"].numbers();
    Matrix3cd h = RowMajor(json["hamiltonian"].complexes().data());
};

template <class Matrix>
std::vector<Complex> by_rows(const Matrix &matrix) {
    std::vector<Complex> all;
    for (int row = 0; row < matrix.rows(); ++row) {
        for (int column = 0; column < matrix.cols(); ++column) all.push_back(matrix(row, column));
    }
    return all;
}

}  // namespace

TEST(eigen_matrices_as_input) {
    const Case one;
    const Matrix3cd h = one.h, transposed = h.transpose();
    EXPECT(std::abs(one.probabilities[1] - one.probabilities[3]) > 1e-3);
    const auto expect_read = [&](const Matrices &matrix) {
        EXPECT_CLOSE(probabilities(3, matrix, one.baseline), one.probabilities, 1e-14);
    };
    const RowMajor row_major = h;
    expect_read(h);
    expect_read(row_major);
    EXPECT(Matrices(row_major).data() == row_major.data());
    expect_read(transposed.transpose());
    expect_read(row_major.adjoint());
    const Matrix3cd identity = Matrix3cd::Identity();
    expect_read(h * identity);

    Matrix3cd upper = h;
    upper(1, 0) = upper(2, 0) = upper(2, 1) = 99;
    expect_read(upper.selfadjointView<Eigen::Upper>());

    Eigen::Matrix<Complex, 4, 5, Eigen::RowMajor> wide;
    wide.setConstant(99);
    for (int k = 0; k < 9; ++k) wide(1 + k / 3, 2 + k % 3) = h(k / 3, k % 3);
    expect_read(wide.block(1, 2, 3, 3));
    // Row-major by its type, and column-major by its strides.
    using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
    expect_read(Eigen::Map<const RowMajor, 0, Strides>(h.data(), Strides(1, 3)));
    EXPECT_REFUSED("9 by 1", probabilities(3, h.reshaped(), 1));
    EXPECT_REFUSED("4 by 5", probabilities(2, wide, 1));

    const std::vector<Matrix3cd> slabs{h, h};
    const std::vector widths{one.baseline / 4, one.baseline * 0.75};
    EXPECT_CLOSE(slab_probabilities(3, slabs, widths), one.probabilities, 1e-14);
    EXPECT_CLOSE(slab_probabilities(3, {h, h}, widths), one.probabilities, 1e-14);
    const auto profile = [&](double) { return h; };
    EXPECT_CLOSE(profile_evaluate(3, profile, {0, one.baseline}), one.probabilities, 1e-12);

    Model model(3, Constants::standard);
    EXPECT_CLOSE(model.set_mass_matrix(h).mass_matrix()(0, 1), h(0, 1), 1e-15);
    const Eigen::Vector3d masses(0, 1, 2);
    EXPECT_CLOSE(model.set_mass_matrix(masses.asDiagonal()).mass_matrix()(2, 2), 2.0, 1e-15);
}

TEST(eigen_lists_and_tables_as_input) {
    Eigen::MatrixXd table(2, 3);
    table << 12, 0, -2, 6, -3, 1;
    const auto expect_read = [](const Values &values, std::vector<double> expected) {
        EXPECT_CLOSE(Span(values.data(), values.size()), expected, 0);
    };
    expect_read(table.row(1), {6, -3, 1});
    expect_read(table.col(2), {-2, 1});
    expect_read(table.col(2).reverse(), {1, -2});
    expect_read(table.diagonal(), {12, -3});
    expect_read(Eigen::ArrayXd::LinSpaced(3, 1, 2), {1, 1.5, 2});
    const Eigen::Vector2cd numbers(Complex(1, 2), Complex(3, 4));
    expect_read(numbers.imag(), {2, 4});
    EXPECT_REFUSED("2 by 3, but must be a list", Values{table});

    EXPECT_CLOSE(Earth::from_shells({3000, 6000}, table).shell(1).density,
                 (std::vector{6., -3., 1., 0.}), 0);
    EXPECT(Earth::from_shells({3000, 6000}, table.col(0)).shell(1).density[0] == 6);
    EXPECT_REFUSED("each of 2 shells", Earth::from_shells({3000, 6000}, table.transpose()));
}

TEST(eigen_matrices_as_storage) {
    const Case one;
    Eigen::Matrix3d p;
    probabilities(3, one.h, one.baseline, p);
    EXPECT_CLOSE(by_rows(p), one.probabilities, 1e-14);
    probabilities(3, one.h, one.baseline, p.transpose());
    EXPECT_CLOSE(by_rows(p.transpose()), one.probabilities, 1e-14);
    Matrix3cd u;
    evolution_operators(3, one.h, one.baseline, u);
    EXPECT_CLOSE(by_rows(u), one.json["operator"].complexes(), 1e-14);

    Eigen::MatrixXd large(9, 9);
    large.setZero();
    probabilities(3, one.h, one.baseline, large.block(1, 2, 3, 3));
    EXPECT_CLOSE(by_rows(large.block(1, 2, 3, 3)), one.probabilities, 1e-14);
    EXPECT((large.array() != 0).count() == 9);
    probabilities(3, one.h, one.baseline, large.row(4));
    EXPECT_CLOSE(by_rows(large.row(4)), one.probabilities, 1e-14);

    const std::vector baselines{0.1, one.baseline, 0.2};
    probabilities(3, one.h, baselines, large.block(0, 0, 3, 9));
    EXPECT_CLOSE(by_rows(large.row(1)), one.probabilities, 1e-14);
    EXPECT_REFUSED("out is 9 by 3", probabilities(3, one.h, baselines, large.block(0, 0, 9, 3)));
    probabilities(3, one.h, baselines, large.block(0, 0, 9, 3).colwise());
    EXPECT_CLOSE(by_rows(large.col(1)), one.probabilities, 1e-14);
    std::vector<Eigen::Matrix3d> each(3);
    probabilities(3, one.h, baselines, each);
    EXPECT_CLOSE(by_rows(each[1]), one.probabilities, 1e-14);

    const Plan plan(nufit(), Earth::prem(), neutrino, {2, 4, 8}, {-1, -0.5});
    const Options appearance = Options().add_channel(muon, electron);
    Eigen::Matrix<float, 2, 3> oscillogram;
    plan.evaluate(nufit(), appearance, oscillogram);
    EXPECT_CLOSE(oscillogram(0, 2), plan.evaluate(nufit())(0, 2, muon, electron), 1e-7);
    EXPECT_REFUSED("out is 3 by 2", plan.evaluate(nufit(), appearance, oscillogram.transpose()));
}
