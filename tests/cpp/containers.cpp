// Standard containers as inputs and as storage, and lengths that are wrong.

#include <array>
#include <deque>
#include <valarray>

#include "support.hpp"

static_assert(!std::is_convertible_v<std::vector<Complex>, Values>);
static_assert(!std::is_convertible_v<std::vector<double>, Indices>);
static_assert(!std::is_convertible_v<std::string, Values>);
static_assert(!std::is_convertible_v<const double *, Values>);

// Stands for the arrays of other libraries, whose memory may be in either order.
struct Foreign : std::array<double, 9> {
    int rows() const { return 3; }
};
static_assert(!std::is_convertible_v<Foreign, Matrices>);

TEST(lists_of_any_kind) {
    const Model model = nufit();
    const double energies[] = {1, 2, 4};
    double expected[27];
    check(nuexact_matter_probabilities(model.get(), 1, energies, 3, 1300, 3, 0.5, expected, 27));
    const auto expect_read = [&](const Values &values) {
        EXPECT_CLOSE(matter_probabilities(model, neutrino, values, 1300, 3, 0.5), expected, 0);
    };
    expect_read(energies);
    expect_read({1, 2.0, 4});
    expect_read(Span(energies, 3));
    expect_read(std::array{1., 2., 4.});
    expect_read(std::vector{1.f, 2.f, 4.f});
    expect_read(std::deque{1, 2, 4});
    expect_read(std::valarray{1., 2., 4.});
    EXPECT(Values(energies).data() == energies);
    EXPECT(matter_probabilities(model, neutrino, {}, 1300, 3, 0.5).n_points() == 0);
    EXPECT(matter_evaluate(model, neutrino, 2, {1, 2, 3}, 3, 0.5).n_points() == 3);
    EXPECT(matter_bin_means(model, neutrino, {}, 1300, 3, 0.5).size() == 0);
    EXPECT(slab_probabilities(2, {}, {}).n_points() == 0);
}

TEST(matrices_of_any_kind) {
    const Json &one = named(reference("constant"), "random", 3);
    const auto h = one["hamiltonian"].complexes();
    const double baseline = one["baseline"].number;
    const auto expected = one["probabilities"].numbers();
    const auto expect_read = [&](const Matrices &matrix) {
        EXPECT_CLOSE(probabilities(3, matrix, baseline), expected, 1e-14);
    };
    const Complex rows[3][3] = {{h[0], h[1], h[2]}, {h[3], h[4], h[5]}, {h[6], h[7], h[8]}};
    expect_read(rows);
    expect_read({{h[0], h[1], h[2]}, {h[3], h[4], h[5]}, {h[6], h[7], h[8]}});
    expect_read(std::vector<std::vector<Complex>>{
        {h[0], h[1], h[2]}, {h[3], h[4], h[5]}, {h[6], h[7], h[8]}});
    EXPECT(Matrices(rows).data() == rows[0]);
    EXPECT_CLOSE(probabilities(2, {{0, 1}, {1, 0}}, pi / 2)(electron, muon), 1.0, 1e-15);

    const auto matrix = Model(3, Constants::standard).set_mass_matrix(h).mass_matrix();
    EXPECT_CLOSE(slab_probabilities(3, {matrix, matrix}, {baseline / 4, baseline * 0.75}), expected,
                 1e-14);
}

TEST(storage_of_any_kind) {
    const Model model = nufit();
    const auto fill = [&](auto &&out) {
        return matter_probabilities(model, neutrino, {1, 2}, 1300, 3, 0.5, out);
    };
    const Result<double> expected = fill(Returned<double>());
    std::vector<double> longer(20, 7);
    fill(Span(longer.data() + 1, 18));
    EXPECT_CLOSE(Span(longer.data() + 1, 18), expected, 0);
    EXPECT(longer.front() == 7 && longer.back() == 7);
    double cube[2][3][3];
    fill(cube);
    EXPECT(cube[1][muon][electron] == expected(1, muon, electron));
    std::vector<std::vector<double>> rows(2, std::vector<double>(9));
    fill(rows);
    EXPECT(rows[1][3] == expected(1, muon, electron) && rows[1][3] == expected[12]);

    auto reused = matter_probabilities(model, neutrino, {5, 6}, 1, 0, 0.5);
    fill(reused);
    EXPECT_CLOSE(reused, expected, 0);
    auto chosen = matter_evaluate(model, neutrino, 1, 1, 0, 0.5, Options().add_channel(0, 1));
    EXPECT_REFUSED("other points, channels", matter_evaluate(model, neutrino, 1, 1, 0, 0.5,
                                                             Options().add_channel(1, 0), chosen));

    EXPECT_REFUSED("out has 20 elements, but must have 18", fill(longer));
    EXPECT_REFUSED("out has 17 elements", fill(Span(longer.data(), 17)));
    double transposed[9][2];
    EXPECT_REFUSED("out is 9 by 2", fill(transposed));
    rows[1].pop_back();
    EXPECT_REFUSED("all must be alike", fill(rows));
    EXPECT_REFUSED("overlaps", matter_probabilities(model, neutrino, Span(longer.data(), 1), 1, 0,
                                                    0.5, Span(longer.data(), 9)));
}

TEST(lengths_that_do_not_match) {
    Model model = nufit();
    const Earth earth = Earth::prem();
    const std::vector<double> one{0.5}, two{0.5, 0.6}, three{0.5, 0.6, 0.7};
    const std::vector<Complex> short_matrix(8), three_matrices(27);
    EXPECT_REFUSED("must be 3 by 3", probabilities(3, short_matrix, 1));
    EXPECT_REFUSED("must be 2 by 2", probabilities(2, Model(4, Constants::paper).mass_matrix(), 1));
    EXPECT_REFUSED("all must be alike", probabilities(2, {{0, 1}, {1}}, 1));
    EXPECT_REFUSED("3 hamiltonians and 2 baselines", probabilities(3, three_matrices, two));
    EXPECT_REFUSED("each path must have 2", slab_probabilities(3, three_matrices, two));
    EXPECT_REFUSED("each path must have 0", slab_probabilities(3, three_matrices, {}));
    const auto by_energy = model.hamiltonians(neutrino, two, three, three, Unit::per_km);
    EXPECT_REFUSED("each path must have 2", slab_probabilities(3, by_energy, two));
    EXPECT_REFUSED("3 matrices", model.set_nsi(three_matrices));
    EXPECT_REFUSED("must be 3 by 3", su_coefficients(3, short_matrix));
    EXPECT_REFUSED("must be 3 by 3", Options().add_direction(short_matrix, 0, Cpt::even));
    EXPECT_REFUSED("y has 2", su_star(2, three, two));
    EXPECT_REFUSED("edges has 2", Options().set_heights(two, two));
    EXPECT_REFUSED("electron_fractions", model.hamiltonians(neutrino, 1, two, one, Unit::ev));
    EXPECT_REFUSED("densities has 1", layers_evaluate(model, neutrino, 1, two, one, two));
    EXPECT_REFUSED("electron_fractions", layers_evaluate(model, neutrino, 1, two, two, three));
    EXPECT_REFUSED("cos_zeniths has 1", earth_evaluate_events(model, earth, neutrino, two, one));
    EXPECT_REFUSED("heights has 1", earth_evaluate_events(model, earth, neutrino, two, two, one));
    EXPECT_REFUSED("cos_zeniths has 1", Plan::events(model, earth, neutrino, two, one));
    EXPECT_REFUSED("heights has 3", Plan::events(model, earth, neutrino, two, two, three));
    EXPECT_REFUSED("each of 2 shells", Earth::from_shells(two, three));
    EXPECT_REFUSED("each of 2 shells", Earth::from_shells(two, {{1, 2}, {3, 4}, {5, 6}}));
    EXPECT_REFUSED("electron_fractions", Earth::from_shells(two, two, one));
    EXPECT_REFUSED("densities has 1", Earth::from_samples(two, one));
    EXPECT_REFUSED("electron_fractions", Earth::from_samples(two, two, one));
    EXPECT_REFUSED("NULL", Span<double>(nullptr, 2));
}

TEST(indices_out_of_range) {
    const auto p = matter_probabilities(nufit(), neutrino, {1, 2}, 1300, 3, 0.5);
    EXPECT_REFUSED("2 points", p(muon, electron));
    EXPECT_REFUSED("the point is 2", p(2, muon, electron));
    EXPECT_REFUSED("the point", p(-1, muon, electron));
    EXPECT_REFUSED("from", p(0, sterile, electron));
    EXPECT_REFUSED("to", p(0, electron, sterile));
    EXPECT_REFUSED("not a grid", p(0, 0, muon, electron));
    EXPECT_REFUSED("the index is 18", p[18]);
    const auto grid = earth_probabilities(nufit(), Earth::prem(), neutrino, {1, 2, 3}, {-1, 0});
    EXPECT_REFUSED("first index", grid(2, 0, muon, electron));
    EXPECT_REFUSED("second index", grid(0, 3, muon, electron));
    EXPECT_REFUSED("0 points", Result<double>()(muon, electron));
}
