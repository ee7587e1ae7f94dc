//! Geometry and state through the Earth: faults that other codes have shipped.

use crate::earth::{by_midpoints, through};
use crate::support::*;
use nuexact::{Complex64, Constants, Earth, ErrorKind, Layers, Medium, Options, Particle, Sky};
use rand::Rng;

const ENERGIES: [f64; 3] = [0.3, 3.0, 7.0];

#[test]
fn tangent_chords_and_the_ends_of_the_range() {
    let (model, mut earth) = (nufit(Constants::Standard), Earth::prem());
    let tangents =
        earth.shells().iter().map(|shell| -(1.0 - (shell.outer_radius / 6371.0).powi(2)).sqrt());
    let near = tangents.flat_map(|cos: f64| [cos.next_down(), cos, cos.next_up()]);
    // Just above −1, r² can round below zero.
    let zeniths: Vec<_> =
        near.chain([-1.0, (-1.0f64).next_up(), -1e-300, 0.0, 1e-300, 1.0]).collect();
    for (height, depth) in [(0.0, 0.0), (15.0, 3.0), (0.0, 6371.0)] {
        earth.set_endpoints(height, depth).unwrap();
        let expected = by_midpoints(&model, &earth, Particle::Neutrino, &ENERGIES, &zeniths, 500);
        assert_close(
            &through(&model, &earth, Particle::Neutrino, &ENERGIES, &zeniths, &to_tolerance(1e-8)),
            &expected,
            1e-8,
            depth,
        );
        for &cos in &zeniths {
            let (detector, source) = (6371.0 - depth, 6371.0 + height);
            let length =
                (source * source - detector * detector * (1.0 - cos * cos)).sqrt() - detector * cos;
            let slabs: Vec<_> = earth.chord_slabs(cos, 3).unwrap().collect();
            assert_close(
                &[earth.chord_length(cos).unwrap(), slabs.iter().map(|slab| slab.width).sum()],
                &[length; 2],
                1e-6,
                cos,
            );
            assert!(
                slabs
                    .iter()
                    .all(|slab| slab.width > 0.0 && slab.radius <= source && slab.density < 13.1)
            );
        }
    }
    assert_eq!(
        through(&model, &Earth::prem(), Particle::Neutrino, &[1.0], &[0.0, 1.0], &DEFAULTS)
            .iter()
            .map(|p| p.round())
            .sum::<f64>(),
        6.0
    );
}

#[test]
fn the_atmosphere_is_vacuum_for_each_particle() {
    let (model, mut earth) = (nufit(Constants::Standard), Earth::prem());
    earth.set_endpoints(20.0, 0.0).unwrap();
    for particle in PARTICLES {
        let expected = in_matter(
            &model,
            particle,
            &ENERGIES,
            (6391.0f64.powi(2) - 6371.0f64.powi(2)).sqrt(),
            Medium::VACUUM,
            &DEFAULTS,
        );
        assert!((expected[1] - expected[3]).abs() > 1e-3, "the case must violate CP");
        assert_close(
            &through(&model, &earth, particle, &ENERGIES, &[0.0], &DEFAULTS),
            &expected,
            1e-13,
            particle,
        );
    }
}

#[test]
fn slabs_are_crossed_from_the_source_to_the_detector() {
    let mut earth =
        Earth::from_shells(&[3000.0, 6000.0], &[11.0, 4.0], Some(&[0.46, 0.5])).unwrap();
    earth.set_endpoints(100.0, 4000.0).unwrap();
    let (widths, densities, fractions) =
        ([100.0, 3000.0, 5000.0], [0.0, 4.0, 11.0], [0.5, 0.5, 0.46]);
    for model in [nufit(Constants::Standard), sterile(Constants::Standard, 0.01)] {
        let n = model.n_flavors();
        let (mut matrices, mut expected) =
            (vec![Complex64::ZERO; 9 * n * n], vec![Complex64::ZERO; 3 * n * n]);
        model
            .hamiltonians(
                Particle::Antineutrino,
                &ENERGIES,
                &densities,
                &fractions,
                nuexact::Unit::PerKm,
                &mut matrices,
            )
            .unwrap();
        nuexact::evaluate_slabs(n, &matrices, &widths, &DEFAULTS, &mut expected).unwrap();
        let mut found = vec![Complex64::ZERO; 3 * n * n];
        model
            .evaluate_earth(
                &earth,
                Particle::Antineutrino,
                Sky::Grid { energies: &ENERGIES, cos_zeniths: &[-1.0] },
                &DEFAULTS,
                &mut found,
            )
            .unwrap();
        assert_close(&parts(&found), &parts(&expected), 1e-12, n);
        let layers =
            Layers { widths: &widths, densities: &densities, electron_fractions: &fractions };
        model
            .evaluate_layers(Particle::Antineutrino, &ENERGIES, layers, &DEFAULTS, &mut found)
            .unwrap();
        assert_close(&parts(&found), &parts(&expected), 1e-12, n);
    }
}

#[test]
fn operators_carry_their_global_phase_in_every_scheme() {
    let (mut with_nsi, mut earth) = (nufit(Constants::Standard), Earth::prem());
    with_nsi.set_nsi(&random_hermitian(3, 0.3, &mut seeded(5))).unwrap();
    earth.set_endpoints(15.0, 500.0).unwrap();
    for model in [
        nufit(Constants::Standard),
        with_nsi,
        sterile(Constants::Standard, 1e-2),
        sterile(Constants::Standard, 3.0),
    ] {
        let operators = |options: &Options| {
            let (sky, mut out) = (
                Sky::Grid { energies: &[2.0], cos_zeniths: &[-0.95] },
                vec![Complex64::ZERO; model.n_flavors().pow(2)],
            );
            model.evaluate_earth(&earth, Particle::Neutrino, sky, options, &mut out).unwrap();
            parts(&out)
        };
        assert_close(
            &operators(&to_tolerance(1e-5)),
            &operators(Options::new().set_midpoint_slabs(10_000).unwrap()),
            1e-5,
            model.n_flavors(),
        );
    }
}

#[test]
fn setters_take_effect_and_can_be_undone() {
    let (model, mut earth) = (nufit(Constants::Standard), Earth::prem());
    let run = |earth: &Earth| {
        through(&model, earth, Particle::Neutrino, &ENERGIES, &[-1.0, -0.5], &to_tolerance(1e-9))
    };
    let before = run(&earth);
    earth.set_electron_fractions(0.45, 0.5, 0.5, 0.5).unwrap();
    let lower = run(&earth);
    assert!(distance(&lower, &before) > 1e-2);
    earth.set_electron_fractions(0.5, 0.5, 0.5, 0.5).unwrap();
    assert_eq!(run(&earth), before);
    // Only the product of the density and the electron fraction matters at three flavors.
    for (density, fraction) in [(0.9, 1.0), (1.0, 0.9)] {
        earth.set_zone_scale(0, density, fraction).unwrap();
        assert_close(&run(&earth), &lower, 2e-9, density);
    }
    earth.set_zone_scale(0, 1.0, 1.0).unwrap();
    assert_eq!(run(&earth), before);
}

#[test]
fn events_in_any_order_match_their_own_paths() {
    let (model, mut earth, mut rng) = (nufit(Constants::Standard), Earth::prem(), seeded(6));
    let mut list =
        |low: f64, high: f64| (0..5000).map(|_| rng.random_range(low..high)).collect::<Vec<_>>();
    let (energies, cos_zeniths, heights) = (list(0.5, 20.0), list(-1.0, 1.0), list(0.0, 40.0));
    earth.set_endpoints(99.0, 2.0).unwrap();
    let sky =
        Sky::Events { energies: &energies, cos_zeniths: &cos_zeniths, heights: Some(&heights) };
    let found = collect(&model, &DEFAULTS, 5000, |out| {
        model.evaluate_earth(&earth, Particle::Neutrino, sky, &DEFAULTS, out)
    });
    for event in (0..5000).step_by(53) {
        earth.set_endpoints(heights[event], 2.0).unwrap();
        let expected = by_midpoints(
            &model,
            &earth,
            Particle::Neutrino,
            &[energies[event]],
            &[cos_zeniths[event]],
            200,
        );
        assert_close(&found[9 * event..][..9], &expected, 1e-6, event);
    }
}

#[test]
fn a_relative_tolerance_holds_where_the_probability_is_small() {
    let (model, earth, zeniths) = (nufit(Constants::Standard), Earth::prem(), [-0.95, -0.5, -0.01]);
    let energies = log_spaced(1.0, 3000.0, 20);
    let expected = by_midpoints(&model, &earth, Particle::Antineutrino, &energies, &zeniths, 500);
    let found = through(
        &model,
        &earth,
        Particle::Antineutrino,
        &energies,
        &zeniths,
        Options::new().set_tolerance(0.0, 1e-4).unwrap(),
    );
    assert!(expected.iter().any(|&p| p < 1e-9));
    assert!(
        found
            .iter()
            .zip(&expected)
            .all(|(found, expected)| (found - expected).abs() <= 1e-4 * expected)
    );
}

#[test]
fn a_tolerance_out_of_reach_is_an_error_that_names_what_was_reached() {
    let (model, sky) =
        (nufit(Constants::Standard), Sky::Grid { energies: &ENERGIES, cos_zeniths: &[-1.0] });
    for (options, cause) in [
        (to_tolerance(1e-9).set_ceiling(2).unwrap().clone(), "the ceiling"),
        (to_tolerance(1e-17), "rounding"),
    ] {
        let mut out = [0.5f64; 27];
        let error = model
            .evaluate_earth(&Earth::prem(), Particle::Neutrino, sky, &options, &mut out)
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Tolerance);
        assert!(
            error.to_string().contains("the error reached is") && error.to_string().contains(cause),
            "{error}"
        );
        assert!(out.iter().all(|p| p.is_nan()));
    }
}
