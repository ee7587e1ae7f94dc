//! Faults at constant density that other codes have shipped, against textbook formulas.

use crate::support::*;
use nuexact::{
    AngleForm, Complex64, Constants, Cpt, Medium, Model, Particle, Rotation, Unit, evaluate_stack,
};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

/// Δm² L / 4E for 1 eV², 1 km and 1 GeV.
const PHASE: f64 = 1e3 / 197.3269804e-9 / 4e9;

fn mixed(angles: &[f64], phases: &[f64], splittings: &[f64]) -> Model {
    let mut model = Model::new(splittings.len() + 1, Constants::Standard).unwrap();
    model.set_mixing(angles, phases, splittings, AngleForm::Radians).unwrap();
    model
}

/// The two-flavor transition probability in `ROCK`, at 1300 km. `sign` is −1 for antineutrinos.
fn two_flavors(angle: f64, splitting: f64, energy: f64, sign: f64) -> f64 {
    let matter = sign * 2e9 * energy * 7.632466217868408e-14 * 1.5 / splitting;
    let stretch = (2.0 * angle).sin().hypot((2.0 * angle).cos() - matter);
    ((2.0 * angle).sin() / stretch * (PHASE * splitting * stretch * 1300.0 / energy).sin()).powi(2)
}

#[test]
fn multiples_of_the_identity_and_roots_one_ulp_apart() {
    for n in 2..=6 {
        let identity: Vec<_> = (0..n * n).map(|at| f64::from(at % (n + 1) == 0)).collect();
        let (mut matrix, mut out) = (
            identity.iter().map(|entry| Complex64::from(3.0 * entry)).collect::<Vec<_>>(),
            vec![f64::NAN; n * n],
        );
        evaluate_stack(n, &matrix, &[1e9], &DEFAULTS, &mut out).unwrap();
        assert_eq!(out, identity);
        // Roots of 3 ± ε, with maximal mixing, over the length at which that matters.
        (matrix[1].re, matrix[n].re) = (f64::EPSILON, f64::EPSILON);
        evaluate_stack(n, &matrix, &[1.0 / f64::EPSILON], &DEFAULTS, &mut out).unwrap();
        assert_close(&out[..2], &[1f64.cos().powi(2), 1f64.sin().powi(2)], bound(2.0), n);
    }
}

#[test]
fn no_solar_splitting_or_no_theta13_leaves_two_flavors() {
    for (particle, sign) in PARTICLES.into_iter().zip([1.0, -1.0]) {
        for energy in log_spaced(0.05, 50.0, 40) {
            let electron = |model: Model| {
                in_matter(&model, particle, &[energy], 1300.0, ROCK, &DEFAULTS)[..3].to_vec()
            };
            let (limit, share) = (bound(10.0 / energy), 0.8f64.sin().powi(2));
            let change = two_flavors(0.15, 2.5e-3, energy, sign);
            let expected = [1.0 - change, share * change, (1.0 - share) * change];
            assert_close(
                &electron(mixed(&[0.6, 0.15, 0.8], &[1.0], &[0.0, 2.5e-3])),
                &expected,
                limit,
                energy,
            );
            let change = two_flavors(0.6, 7.4e-5, energy, sign);
            let expected = [1.0 - change, (1.0 - share) * change, share * change];
            assert_close(
                &electron(mixed(&[0.6, 0.0, 0.8], &[1.0], &[7.4e-5, 2.5e-3])),
                &expected,
                limit,
                energy,
            );
        }
    }
}

#[test]
fn the_two_flavor_resonance_is_for_neutrinos_with_a_positive_splitting() {
    for (splitting, resonant) in [(2.5e-3, 0), (-2.5e-3, 1)] {
        let found = PARTICLES.map(|particle| {
            in_matter(
                &mixed(&[0.15], &[], &[splitting]),
                particle,
                &[10.4],
                1300.0,
                ROCK,
                &DEFAULTS,
            )[1]
        });
        assert_close(
            &found,
            &[1.0, -1.0].map(|sign| two_flavors(0.15, splitting, 10.4, sign)),
            bound(1.0),
            splitting,
        );
        assert!(found[resonant] > found[1 - resonant]);
    }
}

#[test]
fn the_imaginary_part_of_epsilon_counts() {
    // With no masses, and ε_ee = −1 to cancel the standard term, H is V_CC ε_eμ alone.
    let mut model = Model::new(2, Constants::Globes).unwrap();
    model
        .set_nsi(&[
            (-1.0).into(),
            Complex64::new(0.0, 0.7),
            Complex64::new(0.0, -0.7),
            Complex64::ZERO,
        ])
        .unwrap();
    let expected = (0.7 * 7.63247e-14 * 1.5 * 1300.0 / 1.97327e-10f64).sin().powi(2);
    assert_close(
        &in_matter(&model, Particle::Neutrino, &[1.0], 1300.0, ROCK, &DEFAULTS)[1..2],
        &[expected],
        bound(1.0),
        "Im ε",
    );
}

#[test]
fn the_cp_asymmetry_has_its_sign() {
    let (s12, s13, s23, splittings) = (0.6f64, 0.15f64, 0.8f64, [7.4e-5, 2.5e-3]);
    let jarlskog = (2.0 * s12).sin() * (2.0 * s13).sin() * (2.0 * s23).sin() * s13.cos() / 8.0;
    let sines: f64 = [splittings[0], splittings[1], splittings[1] - splittings[0]]
        .map(|dm| (PHASE * dm * 295.0 / 0.6).sin())
        .iter()
        .product();
    for (particle, sign) in PARTICLES.into_iter().zip([1.0, -1.0]) {
        // δ = −π/2 favors ν_μ → ν_e.
        let p = in_matter(
            &mixed(&[s12, s13, s23], &[-FRAC_PI_2], &splittings),
            particle,
            &[0.6],
            295.0,
            Medium::VACUUM,
            &DEFAULTS,
        );
        assert_close(&[p[3] - p[1]], &[sign * 16.0 * jarlskog * sines], bound(3.0), particle);
    }
}

#[test]
fn vacuum_keeps_the_lorentz_violating_term() {
    let mut model = Model::new(2, Constants::Standard).unwrap();
    model.add_lorentz_violation(&[FRAC_PI_4], &[], &[0.0, 1e-22], AngleForm::Radians).unwrap();
    let expected = (0.5 * 1e-22 * 2e9 * 1300.0 * 4e9 * PHASE).sin().powi(2);
    for particle in PARTICLES {
        assert_close(
            &in_matter(&model, particle, &[2.0], 1300.0, Medium::VACUUM, &DEFAULTS)[1..2],
            &[expected],
            bound(2.0),
            particle,
        );
    }
    model.clear_terms();
    assert_eq!(
        in_matter(&model, Particle::Neutrino, &[2.0], 1300.0, Medium::VACUUM, &DEFAULTS),
        [1.0, 0.0, 0.0, 1.0]
    );
}

#[test]
fn an_added_term_is_conjugated_and_only_an_odd_one_changes_sign() {
    let term =
        [0.0.into(), Complex64::new(1e-13, 2e-13), Complex64::new(1e-13, -2e-13), 3e-13.into()];
    for (cpt, sign, power) in [(Cpt::Even, 1.0, 2.0), (Cpt::Odd, -1.0, 0.5), (Cpt::Odd, -1.0, -3.0)]
    {
        let (mut model, mut found) =
            (Model::new(2, Constants::Standard).unwrap(), [Complex64::ZERO; 4]);
        model.add_term(&term, power, cpt).unwrap();
        model
            .hamiltonians(Particle::Antineutrino, &[1.5], &[0.0], &[0.5], Unit::Ev, &mut found)
            .unwrap();
        let expected = term.map(|entry| entry.conj() * sign * 1.5f64.powf(power));
        assert_close(&parts(&found), &parts(&expected), 1e-27, (cpt, power));
        let (mut by_model, mut by_matrix) = ([Complex64::ZERO; 4], [Complex64::ZERO; 4]);
        model
            .evaluate_matter(
                Particle::Antineutrino,
                &[1.5],
                &[1300.0],
                Medium::VACUUM,
                &DEFAULTS,
                &mut by_model,
            )
            .unwrap();
        evaluate_stack(2, &expected, &[1300.0 * 4e9 * PHASE], &DEFAULTS, &mut by_matrix).unwrap();
        assert_close(&parts(&by_model), &parts(&by_matrix), bound(8.0), (cpt, power));
    }
}

#[test]
fn every_way_to_give_the_mixing_agrees() {
    let (angles, phases, splittings) =
        ([0.6f64, 0.15, 0.8, 0.3, 0.2, 0.1], [3.7f64, 1.0, 2.0], [7.4e-5, 2.5e-3, 1.0]);
    let mut model = mixed(&angles, &phases, &splittings);
    let expected = parts(&model.mass_matrix());
    let forms = [
        (AngleForm::Sin, angles.map(f64::sin), phases),
        (AngleForm::SinSquared, angles.map(|angle| angle.sin().powi(2)), phases),
        (AngleForm::Degrees, angles.map(f64::to_degrees), phases.map(f64::to_degrees)),
    ];
    for (form, angles, phases) in forms {
        model.set_mixing(&angles, &phases, &splittings, form).unwrap();
        assert_close(&parts(&model.mass_matrix()), &expected, 1e-15, form);
    }
    let rows = [
        ((2, 3), 0.1, 0.0),
        ((1, 3), 0.2, 2.0),
        ((0, 3), 0.3, 1.0),
        ((1, 2), 0.8, 0.0),
        ((0, 2), 0.15, 3.7),
        ((0, 1), 0.6, 0.0),
    ];
    model
        .set_rotations(
            &rows.map(|(plane, angle, phase)| Rotation { plane, angle, phase }),
            &splittings,
            AngleForm::Radians,
        )
        .unwrap();
    assert_close(&parts(&model.mass_matrix()), &expected, 1e-15, "rotations");
}

#[test]
fn a_sterile_state_feels_pure_neutron_matter() {
    let mut model = Model::new(4, Constants::Standard).unwrap();
    model.set_constants(Constants::Custom { inverse_ev_per_km: 2.0, potential: 3.0 }).unwrap();
    let potentials = model.potentials(5.0, 0.0, Unit::PerKm).unwrap();
    assert_eq!((potentials.charged, potentials.sterile), (0.0, 15.0));
}
