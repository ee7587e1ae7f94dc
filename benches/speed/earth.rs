//! PREM, on a grid of 100 energies from 1 to 100 GeV by 100 zeniths from −1 to 0.

use crate::timing::{Work, compare, section};
use crate::{log_spaced, standard, with_six_derivatives, with_sterile};
use nuexact::{AngleForm, Earth, MassOrdering, Model, Options, Particle, Plan, Result, Sky};
use rand::{Rng, SeedableRng};

fn to(tolerance: f64) -> Result<Options> {
    Ok(Options::new().set_tolerance(tolerance, 0.0)?.clone())
}

fn cold(sky: Sky, points: usize, threads: usize) -> Result<Work> {
    let (model, earth, options, mut out) =
        (standard()?, Earth::prem(), to(1e-5)?, vec![0.0; 9 * points]);
    Ok(Work::new(points, move || {
        nuexact::set_threads(threads).unwrap();
        model.evaluate_earth(&earth, Particle::Neutrino, sky, &options, &mut out).unwrap();
    }))
}

/// Each evaluation follows a change of Δm²₃₁, or of δ alone.
fn planned(sky: Sky, tolerance: f64, options: Options, only_delta: bool) -> Result<Work<'static>> {
    let (mut model, (angles, mut phases, mut splittings)) =
        (standard()?, MassOrdering::Normal.nufit40());
    let plan = Plan::new(&model, &Earth::prem(), Particle::Neutrino, sky, &to(tolerance)?)?;
    let mut out = vec![0.0; plan.n_points() * options.values_per_point(3)];
    Ok(Work::new(plan.n_points(), move || {
        *(if only_delta { &mut phases[0] } else { &mut splittings[1] }) *= 1.0 + 1e-9;
        model.set_mixing(&angles, &phases, &splittings, AngleForm::SinSquared).unwrap();
        plan.evaluate(&model, &options, &mut out).unwrap();
    }))
}

pub fn run() -> Result<()> {
    let (energies, zeniths) = (
        log_spaced(1.0, 100.0, 100),
        (0..100).map(|k| f64::from(k) / 99.0 - 1.0).collect::<Vec<_>>(),
    );
    let grid = Sky::Grid { energies: &energies, cos_zeniths: &zeniths };
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut random = |count| {
        (0..count)
            .map(|_| (100f64.powf(rng.random()), -rng.random::<f64>()))
            .unzip::<_, _, Vec<_>, Vec<_>>()
    };
    let (event_energies, event_zeniths) = random(10_000_000);
    let events = |count| Sky::Events {
        energies: &event_energies[..count],
        cos_zeniths: &event_zeniths[..count],
        heights: None,
    };
    if section("threads", "one thread") {
        compare(
            "two threads, 200,000 events at 1e-5",
            cold(events(200_000), 200_000, 2)?,
            cold(events(200_000), 200_000, 1)?,
        );
    }
    if section("earth", "other") {
        let plan = || planned(grid, 1e-5, Options::new(), false);
        compare("plan at 1e-5, beside a cold call", plan()?, cold(grid, 10_000, 1)?);
        compare(
            "plan at 1e-5, beside a plan at 1e-9",
            plan()?,
            planned(grid, 1e-9, Options::new(), false)?,
        );
        compare(
            "plan at 1e-5, beside a change of delta alone",
            plan()?,
            planned(grid, 1e-5, Options::new(), true)?,
        );
        compare(
            "plan at 1e-5, beside the same with six derivatives",
            plan()?,
            planned(grid, 1e-5, with_six_derivatives()?, false)?,
        );
        let (model, earth, options) = (with_sterile()?, Earth::prem(), to(1e-5)?);
        let plan_of_four = Plan::new(&model, &earth, Particle::Neutrino, grid, &options)?;
        let (mut out, mut other) = (vec![0.0; 160_000], vec![0.0; 160_000]);
        compare(
            "3+1 plan at 1e-5, beside a cold call",
            Work::new(10_000, || plan_of_four.evaluate(&model, &options, &mut out).unwrap()),
            Work::new(10_000, || {
                model
                    .evaluate_earth(&earth, Particle::Neutrino, grid, &options, &mut other)
                    .unwrap();
            }),
        );
        compare(
            "plan at 1e-5, beside a plan of random events",
            plan()?,
            planned(events(10_000), 1e-5, Options::new(), false)?,
        );
        compare(
            "cold grid, beside random events",
            cold(grid, 10_000, 1)?,
            cold(events(10_000), 10_000, 1)?,
        );
    }
    if section("scaling", "ten million") {
        compare(
            "one million events",
            cold(events(1_000_000), 1_000_000, 1)?,
            cold(events(10_000_000), 10_000_000, 1)?,
        );
    }
    if section("means", "oversampled") {
        bin_means(&with_sterile()?)?;
    }
    Ok(())
}

/// 20 bins at each of 5 zeniths. Oversampling gets the fewest midpoints a bin, to a factor of 1.2,
/// that bring every mean within 1e-3 of a converged one.
fn bin_means(model: &Model) -> Result<()> {
    let (earth, edges, zeniths) =
        (Earth::prem(), log_spaced(1.0, 100.0, 21), [-0.9, -0.7, -0.5, -0.3, -0.1]);
    let means = |options: &Options| {
        let mut out = vec![0.0; 1600];
        model
            .earth_bin_means(&earth, Particle::Neutrino, &edges, &zeniths, options, &mut out)
            .unwrap();
        out
    };
    let options = to(1e-3)?;
    let oversampled = |samples: usize| {
        let midpoints = |bin: &[f64]| {
            (0..samples)
                .map(|k| bin[0] + (bin[1] - bin[0]) * (k as f64 + 0.5) / samples as f64)
                .collect::<Vec<_>>()
        };
        let energies: Vec<_> = edges.windows(2).flat_map(midpoints).collect();
        let (sky, mut out) =
            (Sky::Grid { energies: &energies, cos_zeniths: &zeniths }, vec![0.0; 1600 * samples]);
        model.evaluate_earth(&earth, Particle::Neutrino, sky, &options, &mut out).unwrap();
        let mean = |bin: &[f64], channel: usize| {
            bin[channel..].iter().step_by(16).sum::<f64>() / samples as f64
        };
        out.chunks(16 * samples)
            .flat_map(|bin| (0..16).map(move |channel| mean(bin, channel)))
            .collect::<Vec<_>>()
    };
    let converged = means(&to(1e-5)?);
    let error = |found: Vec<f64>| {
        found
            .iter()
            .zip(&converged)
            .map(|(a, b)| (a - b).abs())
            .max_by(f64::total_cmp)
            .unwrap_or(f64::NAN)
    };
    let mut samples = 16;
    while !(error(oversampled(samples)) <= 1e-3) && samples < 100_000 {
        samples += samples / 5;
    }
    for (label, adiabatic) in [("1 eV^2 sterile", false), ("adiabatic fast terms", true)] {
        let options = options.clone().set_adiabatic_fast_terms(adiabatic).clone();
        let label =
            format!("{label}, error {:.0e}, beside {samples} samples", error(means(&options)));
        compare(
            &label,
            Work::new(100, || drop(means(&options))),
            Work::new(100, || drop(oversampled(samples))),
        );
    }
    Ok(())
}
