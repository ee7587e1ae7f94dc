// The wrapper reproduces the paper and the reference files.

#include <algorithm>
#include <cmath>

#include "support.hpp"

static double bound(double phase) { return 4e-15 * (1 + phase); }

TEST(first_listing_of_the_paper) {
    const auto expect_printed = [](const Model &model, double density, std::vector<double> rows) {
        const auto p = matter_probabilities(model, neutrino, 1, 1300, density, 0.5);
        EXPECT_CLOSE(p, rows, 5e-6);
        EXPECT_CLOSE(p(muon, electron), rows[3], 5e-6);
        EXPECT_CLOSE(p(electron, tau), rows[2], 5e-6);
        const auto h = model.hamiltonians(neutrino, 1, density, 0.5, Unit::ev);
        EXPECT_CLOSE(probabilities(3, h, 1300 * model.inverse_ev_per_km()), rows, 5e-6);
    };
    const std::vector vacuum{.92768, .01432, .05800, .04023, .37887,
                             .58090, .03210, .60680, .36110};
    Model model = nufit(Constants::paper);
    expect_printed(model, 0, vacuum);
    expect_printed(model, 3,
                   {.95262, .00623, .04114, .02590, .37644, .59766, .02148, .61733, .36119});
    model.set_nsi({{0.06, -0.06, 0}, {-0.06, 1.2, 0}, {0, 0, 0}});
    expect_printed(model, 3,
                   {.92494, .01758, .05749, .03652, .32523, .63826, .03855, .65719, .30426});
    const std::vector lorentz{.92721, .05299, .01980, .05609, .25288,
                              .69103, .01670, .69412, .28917};
    model.add_lorentz_violation({0, 0, 0}, 0, {1e-21, 1e-21, 2e-21}, AngleForm::sin);
    expect_printed(model, 0, lorentz);
    expect_printed(model.clear_terms(), 0, vacuum);
    model.add_term({{1e-12, 0, 0}, {0, 1e-12, 0}, {0, 0, 2e-12}}, 1, Cpt::even);
    expect_printed(model, 0, lorentz);
}

TEST(constant_hamiltonians) {
    for (const Json &one : reference("constant").items) {
        const std::size_t n = one.flavors();
        const auto h = one["hamiltonian"].complexes();
        const double baseline = one["baseline"].number, limit = bound(one["phase"].number);
        EXPECT_CLOSE(probabilities(n, h, baseline), one["probabilities"].numbers(), limit);
        EXPECT_CLOSE(stack_evaluate(n, h, baseline), one["probabilities"].numbers(), limit);
        if (one["name"].text != "random") continue;
        const auto expected = one["operator"].complexes();
        const auto u = evolution_operators(n, h, baseline);
        EXPECT_CLOSE(u, expected, 1e-13);
        EXPECT_CLOSE(u(0, 1), expected[1], 1e-13);
        EXPECT_CLOSE(stack_evaluate<Complex>(n, h, baseline), expected, 1e-13);
    }
}

TEST(unequal_slabs) {
    for (const Json &one : reference("slabs").items) {
        const std::size_t n = one.flavors();
        const auto h = one["hamiltonians"].complexes();
        const auto widths = one["widths"].numbers(), expected = one["probabilities"].numbers();
        const double limit = bound(one["phase"].number);
        EXPECT_CLOSE(slab_probabilities(n, h, widths), expected, limit);
        const auto u = slab_evaluate<Complex>(n, h, widths);
        EXPECT_CLOSE(std::norm(u(muon, electron)), expected[1], limit);
        auto twice = h;
        twice.insert(twice.end(), h.begin(), h.end());
        EXPECT_CLOSE(slab_probabilities(n, twice, widths)(1, electron, muon), expected[1], limit);
    }
}

TEST(constant_density) {
    bool saw_complex_nsi_antineutrinos = false;
    for (const Json &one : reference("matter").items) {
        const Model model = model_of(one);
        const Particle particle = particle_of(one);
        const auto energies = one["energies"].numbers(), phases = one["phases"].numbers();
        const auto expected = one["probabilities"].numbers();
        const double limit = 2 * bound(*std::max_element(phases.begin(), phases.end()));
        const double baseline = one["baseline"].number, density = one["density"].number;
        const double ye = one["electron_fraction"].number;
        EXPECT_CLOSE(matter_probabilities(model, particle, energies, baseline, density, ye),
                     expected, limit);
        EXPECT_CLOSE(matter_evaluate(model, particle, energies, baseline, density, ye), expected,
                     limit);
        EXPECT_CLOSE(layers_evaluate(model, particle, energies, {baseline / 4, baseline * 0.75},
                                     {density, density}, {ye, ye}),
                     expected, limit);
        EXPECT_CLOSE(model.mass_matrix(), one["mass_matrix"].complexes(), 1e-15);
        saw_complex_nsi_antineutrinos |=
            one["name"].text == "complex NSI" && particle == antineutrino;
    }
    EXPECT(saw_complex_nsi_antineutrinos);
}

TEST(through_the_earth) {
    const Options fine = Options().set_tolerance(1e-8);
    for (const Json &one : reference("earth").items) {
        if (one.flavors() > 3 && one["name"].text != "3+1, light") continue;
        const Model model = model_of(one);
        const Particle particle = particle_of(one);
        const auto energies = one["energies"].numbers(), ye = one["electron_fractions"].numbers();
        const auto expected = one["probabilities"].numbers();
        const double cos_zenith = one["cos_zenith"].number;
        const double height = one["production_height"].number, depth = one["detector_depth"].number;
        Earth earth = Earth::prem();
        earth.set_electron_fractions(ye[0], ye[1], ye[2], ye[3]).set_endpoints(height, depth);
        EXPECT(earth.endpoints().production_height == height);
        EXPECT(earth.endpoints().detector_depth == depth);

        EXPECT_CLOSE(earth_probabilities(model, earth, particle, energies, cos_zenith, 1e-8),
                     expected, 1e-8);
        const auto grid = earth_evaluate(model, earth, particle, energies, {1.0, cos_zenith}, fine);
        const std::size_t n = one.flavors();
        EXPECT_CLOSE(grid(1, 2, muon, electron), expected[2 * n * n + n], 1e-8);
        EXPECT(grid.report().error <= 1e-8 && (cos_zenith > -0.3 || grid.report().steps > 1));
        const Plan plan(model, earth, particle, energies, cos_zenith, fine);
        EXPECT_CLOSE(plan.evaluate(model), expected, 1e-8);
        EXPECT(plan.n_points() == energies.size() && plan.error(model).error <= 1e-8);

        const std::vector<double> zeniths(energies.size(), cos_zenith);
        const std::vector<double> heights(energies.size(), height);
        EXPECT_CLOSE(earth_evaluate_events(model, earth, particle, energies, zeniths, {}, fine),
                     expected, 1e-8);
        earth.set_endpoints(500, depth);
        EXPECT_CLOSE(
            earth_evaluate_events(model, earth, particle, energies, zeniths, heights, fine),
            expected, 1e-8);
        EXPECT_CLOSE(
            Plan::events(model, earth, particle, energies, zeniths, heights, fine).evaluate(model),
            expected, 1e-8);
    }
}

TEST(midpoint_slabs_of_the_paper) {
    const Model model = nufit(Constants::paper);
    const Earth earth = Earth::prem();
    int seen = 0;
    for (const Json &one : reference("paper")["earth"].items) {
        if (one.flavors() != 3) continue;
        ++seen;
        const auto energies = one["energies"].numbers(), expected = one["probabilities"].numbers();
        const double cos_zenith = one["cos_zenith"].number;
        const auto count = static_cast<std::size_t>(one["slabs_per_segment"].number);
        const auto p = earth_evaluate(model, earth, neutrino, energies, cos_zenith,
                                      Options().set_midpoint_slabs(count));
        EXPECT_CLOSE(p, expected, 1e-9);
        EXPECT(std::isnan(p.report().error));
        const Slabs slabs = earth.chord_slabs(cos_zenith, count);
        const auto h = model.hamiltonians(neutrino, energies, slabs.densities,
                                          slabs.electron_fractions, Unit::per_km);
        EXPECT_CLOSE(slab_probabilities(3, h, slabs.widths), expected, 1e-9);
    }
    EXPECT(seen > 0);
}

TEST(ways_to_set_the_mixing) {
    const Json &paper = reference("paper");
    const auto expected = named(paper["scenarios"], "matter", 3)["hamiltonian_ev"].complexes();
    const auto expect_same = [&](const Model &model) {
        EXPECT_CLOSE(model.hamiltonians(neutrino, 1, 3, 0.5, Unit::ev), expected, 1e-26);
    };
    const BestFit fit = nufit40(Ordering::normal);
    const auto [s12, s13, s23] = fit.angles;
    const auto degrees = [](double sin2) { return std::asin(std::sqrt(sin2)) * 180 / pi; };
    const Model blank(3, Constants::paper);
    expect_same(
        Model(blank).set_mixing(fit.angles, fit.phases, fit.splittings, AngleForm::sin_squared));
    expect_same(Model(blank).set_mixing({degrees(s12), degrees(s13), degrees(s23)}, 217,
                                        fit.splittings, AngleForm::degrees));
    expect_same(Model(blank).set_rotations({{1, 2, s23}, {0, 2, s13, fit.phases[0]}, {0, 1, s12}},
                                           fit.splittings, AngleForm::sin_squared));
    EXPECT(nufit40(Ordering::inverted).splittings[1] == paper["inverted_ordering"]["dm31"].number);

    const double potential = paper["constants"]["potential_at_3_g_cm3"].number;
    const Potentials found = blank.potentials(3, 0.5, Unit::ev);
    EXPECT_CLOSE(found.charged, potential, 1e-27);
    EXPECT_CLOSE(found.sterile, potential / 2, 1e-27);
    Model own = nufit(Constants::globes);
    EXPECT_CLOSE(own.inverse_ev_per_km(), 1 / 1.97327e-10, 1e-5);
    expect_same(own.set_constants(5e9, potential / 1.5));
    EXPECT(own.inverse_ev_per_km() == 5e9);
}

TEST(expansion_in_generators) {
    const Json &one = named(reference("paper")["scenarios"], "nsi", 3);
    const auto h = one["hamiltonian_ev"].complexes();
    const auto coefficients = one["h"].numbers();
    EXPECT_CLOSE(su_coefficients(3, h), coefficients, 1e-26);
    EXPECT_CLOSE(su_operator_coefficients(3, h, 1300 * 5.06773e9), one["u"].complexes(), 1e-12);

    EXPECT(su_generators(3)(1, 0, 1) == Complex(0, -1) && su_generators(4).n_points() == 15);
    EXPECT_CLOSE(su_d_tensor(3)(0, 0, 7), 1 / std::sqrt(3.0), 1e-15);
    const auto star = su_star(3, {2, 0, 0, 0, 0, 0, 0, 0}, {0, 0, 0, 3, 0, 0, 0, 0});
    EXPECT_CLOSE(star, (std::vector{0., 0., 0., 0., 0., 3., 0., 0.}), 1e-15);
    const double diagonal[3][3] = {{3, 0, 0}, {0, -1, 0}, {0, 0, -2}};
    EXPECT_CLOSE(su_latent_roots(3, diagonal), (std::vector{-3., 1., 2.}), 1e-14);
    EXPECT_CLOSE(su_invariants(3, diagonal), (std::vector{7., 9.}), 1e-14);
}

TEST(sites_and_beams) {
    const Json &paper = reference("paper");
    EXPECT(site_names() == paper["sites"].keys);
    const Site site = site_coordinates("Gran Sasso");
    EXPECT_CLOSE((std::vector{site.latitude, site.longitude}),
                 paper["sites"]["gran_sasso"].numbers(), 1e-6);
    const Earth earth = Earth::prem();
    for (const Json &chord : paper["chords_km"].items) {
        const double length = chord.items[2].number;
        const Beam beam = earth.beam(site_coordinates(chord.items[0].text),
                                     site_coordinates(chord.items[1].text));
        EXPECT_CLOSE(beam.length, length, 1e-3);
        EXPECT_CLOSE(earth.chord_length(beam.cos_zenith), length, 1e-3);
    }
}
