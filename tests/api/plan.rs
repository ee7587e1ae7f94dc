//! Plans: never stale, smooth, and honest about their error.

use crate::earth::{by_midpoints, through};
use crate::support::*;
use nuexact::{AngleForm, Constants, Cpt, Earth, Model, Options, Particle, Plan, Sky};

const ENERGIES: [f64; 5] = [1.0, 2.5, 4.0, 7.0, 30.0];
const ZENITHS: [f64; 5] = [-1.0, -0.9, -0.6, -0.1, 0.4];
const SKY: Sky = Sky::Grid { energies: &ENERGIES, cos_zeniths: &ZENITHS };

fn standard(theta23: f64, delta: f64, splitting: f64) -> Model {
    let mut model = Model::new(3, Constants::Standard).unwrap();
    model
        .set_mixing(&[0.59, 0.15, theta23], &[delta], &[7.4e-5, splitting], AngleForm::Radians)
        .unwrap();
    model
}

fn run(plan: &Plan, model: &Model) -> Vec<f64> {
    collect(model, &DEFAULTS, plan.n_points(), |out| plan.evaluate(model, &DEFAULTS, out))
}

#[test]
fn each_new_model_is_within_the_error_reported_for_it() {
    let (first, mut earth) = (standard(0.8, 1.0, 2.5e-3), Earth::prem());
    earth.set_endpoints(15.0, 1.0).unwrap();
    let changed = |change: &dyn Fn(&mut Model)| {
        let mut model = first.clone();
        change(&mut model);
        model
    };
    let mut electron_only = [0.0.into(); 9];
    electron_only[0] = 0.2.into();
    let models = [
        standard(0.7, 1.0, 2.5e-3),
        standard(0.8, 4.0, 2.5e-3),
        standard(0.8, 1.0, -2.5e-3),
        standard(0.8, 1.0, 2e-2),
        changed(&|model| model.set_nsi(&electron_only).unwrap()),
        changed(&|model| model.set_nsi(&random_hermitian(3, 0.2, &mut seeded(7))).unwrap()),
        changed(&|model| model.set_constants(Constants::Paper).unwrap()),
        sterile(Constants::Standard, 1e-2),
    ];
    for particle in PARTICLES {
        let plan = Plan::new(&first, &earth, particle, SKY, &DEFAULTS).unwrap();
        assert!(plan.report(&first).unwrap().error <= 1e-6);
        assert!(plan.report(&models[3]).unwrap().error > 1e-5);
        let before = run(&plan, &first);
        for (index, model) in models.iter().enumerate() {
            let expected = by_midpoints(model, &earth, particle, &ENERGIES, &ZENITHS, 400);
            assert_close(&run(&plan, model), &expected, plan.report(model).unwrap().error, index);
            assert_eq!(run(&plan, &first), before, "after model {index}");
        }
    }
}

#[test]
fn the_real_basis_agrees_with_the_general_route() {
    for particle in PARTICLES {
        let mut model = standard(0.8, 1.0, 2.5e-3);
        let plan = Plan::new(&model, &Earth::prem(), particle, SKY, &DEFAULTS).unwrap();
        let by_angles = run(&plan, &model);
        model.set_mass_matrix(&model.mass_matrix()).unwrap();
        let by_matrix = run(&plan, &model);
        // Any added term takes the general route.
        model.add_term(&[0.0.into(); 9], 0.0, Cpt::Even).unwrap();
        for fast in [by_angles, by_matrix] {
            assert_close(&fast, &run(&plan, &model), 1e-13, particle);
        }
    }
}

/// Kicks would need thousands of steps in a segment.
#[test]
fn fast_oscillations_take_few_steps_whatever_their_phase() {
    let (earth, options) = (Earth::prem(), to_tolerance(1e-4).set_ceiling(50).unwrap().clone());
    let (energies, cos_zeniths) = ([1.0, 7.0], [-1.0, -0.4]);
    let sky = Sky::Grid { energies: &energies, cos_zeniths: &cos_zeniths };
    for particle in PARTICLES {
        let first = sterile(Constants::Standard, 1.0);
        let plan = Plan::new(&first, &earth, particle, sky, &options).unwrap();
        for model in [0.01, 1.0, 3.0].map(|splitting| sterile(Constants::Standard, splitting)) {
            assert!(plan.report(&model).unwrap().error <= 1e-4);
            let expected = by_midpoints(&model, &earth, particle, &energies, &cos_zeniths, 20_000);
            assert_close(&run(&plan, &model), &expected, 1e-4, particle);
        }

        // At three flavors, remembered amplitudes serve a new θ₂₃ and δ here too.
        let energies = [0.01, 0.03];
        let sky = Sky::Grid { energies: &energies, cos_zeniths: &cos_zeniths };
        let plan = Plan::new(&standard(0.8, 1.0, 2.5e-3), &earth, particle, sky, &options).unwrap();
        for model in [standard(0.8, 1.0, 2.5e-3), standard(0.6, 4.0, 2.5e-3)] {
            let expected = by_midpoints(&model, &earth, particle, &energies, &cos_zeniths, 20_000);
            assert_close(&run(&plan, &model), &expected, 1e-4, particle);
        }
    }
}

#[test]
fn a_zone_scale_is_never_stale_and_leaves_the_earth_alone() {
    let (model, mut earth) = (standard(0.8, 1.0, 2.5e-3), Earth::prem());
    let mut plan = Plan::new(&model, &earth, Particle::Neutrino, SKY, &to_tolerance(1e-8)).unwrap();
    let before = run(&plan, &model);
    earth.set_zone_scale(1, 1.05, 0.98).unwrap();
    assert_eq!(run(&plan, &model), before);
    plan.set_zone_scale(1, 1.05, 0.98).unwrap();
    assert_close(
        &run(&plan, &model),
        &by_midpoints(&model, &earth, Particle::Neutrino, &ENERGIES, &ZENITHS, 400),
        1e-8,
        "scaled",
    );
    plan.set_zone_scale(1, 1.0, 1.0).unwrap();
    assert_eq!(run(&plan, &model), before);
}

#[test]
fn a_coarse_plan_is_smooth() {
    let plan = Plan::new(
        &standard(0.8, 1.0, 2.5e-3),
        &Earth::prem(),
        Particle::Neutrino,
        SKY,
        &to_tolerance(1e-2),
    )
    .unwrap();
    let scan: Vec<_> = (0..2000)
        .map(|step| run(&plan, &standard(0.8, 1.0, 2.4e-3 + 1e-7 * f64::from(step))))
        .collect();
    for five in scan.windows(5) {
        // A change of subdivision would show at 1e-4. A phase that moves by 3e-3 leaves 1e-10.
        let fourth = |k: usize| {
            five[0][k] - 4.0 * five[1][k] + 6.0 * five[2][k] - 4.0 * five[3][k] + five[4][k]
        };
        assert!((0..five[0].len()).all(|k| fourth(k).abs() < 2e-10));
    }
}

#[test]
fn channels_and_floats_are_a_selection_of_the_doubles() {
    for model in [nufit(Constants::Standard), sterile(Constants::Standard, 1e-2)] {
        let (n, earth, energies) = (model.n_flavors(), Earth::prem(), log_spaced(1.0, 30.0, 37));
        let transposed: Vec<_> = (0..n * n).map(|at| (at % n, at / n)).collect();
        let straight: Vec<_> = (0..n * n).map(|at| (at / n, at % n)).collect();
        for channels in [
            vec![(1, 0)],
            vec![(1, 1), (0, 2), (1, 1)],
            transposed[1..6].to_vec(),
            transposed,
            straight,
        ] {
            let mut options = Options::new();
            channels.iter().for_each(|&(from, to)| assert!(options.add_channel(from, to).is_ok()));
            let select = |all: Vec<f64>| {
                all.chunks(n * n)
                    .flat_map(|point| channels.iter().map(|&(from, to)| point[from * n + to]))
                    .collect::<Vec<_>>()
            };
            let rounded = |values: &[f64]| {
                values.iter().map(|&value| value as f32).chain([7.0]).collect::<Vec<_>>()
            };
            let mut floats = vec![7f32; energies.len() * channels.len() + 1];

            let expected =
                select(in_matter(&model, Particle::Neutrino, &energies, 1300.0, ROCK, &DEFAULTS));
            assert_eq!(
                in_matter(&model, Particle::Neutrino, &energies, 1300.0, ROCK, &options),
                expected
            );
            model
                .evaluate_matter(
                    Particle::Neutrino,
                    &energies,
                    &[1300.0],
                    ROCK,
                    &options,
                    &mut floats,
                )
                .unwrap();
            assert_eq!(floats, rounded(&expected));

            let expected =
                select(through(&model, &earth, Particle::Neutrino, &energies, &[-0.9], &DEFAULTS));
            assert_eq!(
                through(&model, &earth, Particle::Neutrino, &energies, &[-0.9], &options),
                expected
            );
            model
                .evaluate_earth(
                    &earth,
                    Particle::Neutrino,
                    Sky::Grid { energies: &energies, cos_zeniths: &[-0.9] },
                    &options,
                    &mut floats,
                )
                .unwrap();
            assert_eq!(floats, rounded(&expected));
        }
    }
}

#[test]
fn constant_shells_share_their_eigensystems_without_a_change_in_the_result() {
    let radii = [1200.0, 3480.0, 5700.0, 6300.0, 6371.0];
    let mut earth = Earth::from_shells(&radii, &[13.0, 11.0, 5.0, 0.0, 2.7], None).unwrap();
    let (energies, zeniths) = (
        log_spaced(0.1, 100.0, 37),
        (0..41).map(|k| f64::from(k) / 20.0 - 1.0).collect::<Vec<_>>(),
    );
    let sky = Sky::Grid { energies: &energies, cos_zeniths: &zeniths };
    let degenerate = Model::new(3, Constants::Standard).unwrap();
    for (depth, particle) in [(0.0, Particle::Neutrino), (100.0, Particle::Antineutrino)] {
        earth.set_endpoints(0.2 * depth, depth).unwrap();
        let plan = Plan::new(&degenerate, &earth, particle, sky, &DEFAULTS).unwrap();
        for model in [standard(0.8, 1.0, 2.5e-3), standard(0.8, 1.0, 7.4e-5), degenerate.clone()] {
            let mut outs = [(); 3].map(|()| vec![nuexact::Complex64::ZERO; 9 * plan.n_points()]);
            let one_slab_each = Options::new().set_midpoint_slabs(1).unwrap().clone();
            model.evaluate_earth(&earth, particle, sky, &one_slab_each, &mut outs[0]).unwrap();
            model.evaluate_earth(&earth, particle, sky, &DEFAULTS, &mut outs[1]).unwrap();
            plan.evaluate(&model, &DEFAULTS, &mut outs[2]).unwrap();
            assert_close(&parts(&outs[1]), &parts(&outs[0]), bound(900.0), depth);
            assert_eq!(outs[2], outs[1]);
        }
    }
}
