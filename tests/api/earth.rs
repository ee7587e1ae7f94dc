//! The tolerance through the Earth.

use crate::support::*;
use nuexact::{Constants, Cpt, Earth, Model, Options, Particle, Plan, Sky};
use rand::Rng;

pub fn through(
    model: &Model,
    earth: &Earth,
    particle: Particle,
    energies: &[f64],
    cos_zeniths: &[f64],
    options: &Options,
) -> Vec<f64> {
    let sky = Sky::Grid { energies, cos_zeniths };
    collect(model, options, energies.len() * cos_zeniths.len(), |out| {
        model.evaluate_earth(earth, particle, sky, options, out)
    })
}

#[test]
fn reference_cases_meet_each_tolerance() {
    for case in cases(&reference("earth")) {
        let ((model, particle), mut earth) = (model_of(case), Earth::prem());
        let [core, mantle, crust, ocean] = numbers(&case["electron_fractions"])[..] else {
            panic!()
        };
        earth.set_electron_fractions(core, mantle, crust, ocean).unwrap();
        earth
            .set_endpoints(number(&case["production_height"]), number(&case["detector_depth"]))
            .unwrap();
        let (energies, cos_zeniths, expected) = (
            numbers(&case["energies"]),
            [number(&case["cos_zenith"])],
            numbers(&case["probabilities"]),
        );
        for tolerance in [1e-2, 1e-4, 1e-7, 1e-10] {
            let (options, what) = (to_tolerance(tolerance), (&case["name"], cos_zeniths));
            assert_close(
                &through(&model, &earth, particle, &energies, &cos_zeniths, &options),
                &expected,
                tolerance,
                what,
            );
            // One at a time, so that no point is helped by a harder neighbor's subdivision.
            let alone: Vec<_> = energies
                .iter()
                .flat_map(|&energy| {
                    through(&model, &earth, particle, &[energy], &cos_zeniths, &options)
                })
                .collect();
            assert_close(&alone, &expected, tolerance, what);
            let plan = Plan::new(
                &model,
                &earth,
                particle,
                Sky::Grid { energies: &energies, cos_zeniths: &cos_zeniths },
                &options,
            )
            .unwrap();
            assert_close(
                &collect(&model, &options, energies.len(), |out| {
                    plan.evaluate(&model, &options, out)
                }),
                &expected,
                tolerance,
                what,
            );
        }
    }
}

/// Midpoint slabs share no quadrature, mirror or bound with the default scheme. Richardson's rule
/// on two counts makes them good to about 1e-10.
pub fn by_midpoints(
    model: &Model,
    earth: &Earth,
    particle: Particle,
    energies: &[f64],
    cos_zeniths: &[f64],
    slabs: usize,
) -> Vec<f64> {
    let run = |slabs| {
        through(
            model,
            earth,
            particle,
            energies,
            cos_zeniths,
            Options::new().set_midpoint_slabs(slabs).unwrap(),
        )
    };
    run(slabs)
        .iter()
        .zip(run(2 * slabs))
        .map(|(coarse, fine)| (4.0 * fine - coarse) / 3.0)
        .collect()
}

#[test]
fn a_seeded_sweep_breaks_no_tolerance() {
    let mut rng = seeded(2);
    let rounds = std::env::var("NUEXACT_SWEEP").map_or(72, |rounds| rounds.parse().unwrap());
    let linear =
        Earth::from_samples(&[0.0, 3000.0, 3000.0, 6371.0], &[14.0, 9.0, 6.0, 0.0], None).unwrap();
    let mut worst = [0.0f64; 6];
    for round in 0..rounds {
        let (mut model, mut energy, mut slabs) =
            (nufit(Constants::Standard), 10f64.powf(rng.random_range(-1.0..2.0)), 1000);
        match round % 6 {
            0 => {}
            1 => model.set_nsi(&random_hermitian(3, 1.0, &mut rng)).unwrap(),
            2 => model.add_term(&random_hermitian(3, 1e-14, &mut rng), 1.0, Cpt::Odd).unwrap(),
            3 => (model, energy) = (sterile(Constants::Standard, 1.0), 300.0 * energy),
            4 => (model, slabs) = (sterile(Constants::Standard, 0.3 * energy), 4000),
            _ => (energy, slabs) = (0.004 * energy.powf(0.2), 4000),
        }
        let mut earth = if round % 5 == 0 { linear.clone() } else { Earth::prem() };
        earth.set_electron_fractions(0.4656, 0.4957, 0.4952, 0.5551).unwrap();
        if rng.random() {
            earth
                .set_endpoints(rng.random_range(0.0..30.0), 10f64.powf(rng.random_range(-1.0..3.7)))
                .unwrap();
        }
        let (particle, cos_zenith) =
            (PARTICLES[rng.random_range(0..2)], rng.random_range(0.0f64..1.0).powi(3) * 2.0 - 1.0);
        let expected = by_midpoints(&model, &earth, particle, &[energy], &[cos_zenith], slabs);
        for tolerance in [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7] {
            let (options, mut out) = (to_tolerance(tolerance), expected.clone());
            let sky = Sky::Grid { energies: &[energy], cos_zeniths: &[cos_zenith] };
            let report = model.evaluate_earth(&earth, particle, sky, &options, &mut out).unwrap();
            assert!(report.error <= tolerance);
            assert_close(
                &out,
                &expected,
                report.error + 1e-9,
                (round, energy, cos_zenith, tolerance),
            );
            worst[round % 6] = worst[round % 6].max(distance(&out, &expected) / tolerance);
        }
    }
    println!("the largest error over its tolerance, by kind of model: {worst:.3?}");
}
