//! Constant density: 1300 km of rock, from 0.5 to 5 GeV.

use crate::timing::{Work, compare, section};
use crate::{log_spaced, standard, with_six_derivatives, with_sterile};
use nuexact::{AngleForm, Complex64, MassOrdering, Medium, Model, Options, Particle, Result};
use std::hint::black_box;

const ROCK: Medium = Medium { density: 3.0, electron_fraction: 0.5 };
const BASELINE: f64 = 1300.0;

fn ours<'a>(
    mut model: Model,
    energies: &'a [f64],
    options: &'a Options,
    new_parameters: bool,
) -> Work<'a> {
    let mut out = vec![0.0; energies.len() * options.values_per_point(model.n_flavors())];
    let fit = MassOrdering::Normal.nufit40();
    Work::new(energies.len(), move || {
        if new_parameters {
            let (angles, phases, splittings) = black_box(&fit);
            model.set_mixing(angles, phases, splittings, AngleForm::SinSquared).unwrap();
        }
        let (energies, out) = black_box((energies, &mut out[..]));
        model
            .evaluate_matter(Particle::Neutrino, energies, &[BASELINE], ROCK, options, out)
            .unwrap();
    })
}

fn nufast(energies: &[f64], newton_steps: u8) -> Work<'_> {
    let ([s12sq, s13sq, s23sq], [delta], [solar, atmospheric]) = MassOrdering::Normal.nufit40();
    let mut parameters = nufast::MatterParameters::nufit52_no(BASELINE, 1.0);
    (parameters.s12sq, parameters.s13sq, parameters.s23sq) = (s12sq, s13sq, s23sq);
    (parameters.delta, parameters.Dmsq21, parameters.Dmsq31) = (delta, solar, atmospheric);
    (parameters.rho, parameters.Ye, parameters.N_Newton) =
        (ROCK.density, ROCK.electron_fraction, newton_steps);
    let mut out = vec![[[0.0; 3]; 3]; energies.len()];
    Work::new(energies.len(), move || {
        for (&energy, out) in black_box(energies).iter().zip(black_box(&mut out)) {
            parameters.E = energy;
            *out = nufast::probability_matter_lbl(&parameters);
        }
    })
}

pub fn run() -> Result<()> {
    let (many, few, plain) = (log_spaced(0.5, 5.0, 4096), log_spaced(0.5, 5.0, 16), Options::new());
    let mut with_nsi = standard()?;
    let entry = |k: usize| {
        Complex64::new(0.02 * (1 + k / 3 + k % 3) as f64, 0.03 * ((k / 3) as f64 - (k % 3) as f64))
    };
    with_nsi.set_nsi(&(0..9).map(entry).collect::<Vec<_>>())?;
    if section("matter", "nufast") {
        compare(
            "4096 energies (nufast: no Newton step)",
            ours(standard()?, &many, &plain, false),
            nufast(&many, 0),
        );
        compare(
            "the same with complex NSI (nufast: without)",
            ours(with_nsi, &many, &plain, false),
            nufast(&many, 0),
        );
        compare(
            "the same with a sterile state (nufast: without)",
            ours(with_sterile()?, &many, &plain, false),
            nufast(&many, 0),
        );
        compare(
            "16 energies, new parameters each call",
            ours(standard()?, &few, &plain, true),
            nufast(&few, 0),
        );
        compare(
            "one point (nufast: two Newton steps)",
            ours(standard()?, &[2.5], &plain, false),
            nufast(&[2.5], 2),
        );
        compare(
            "the same, new parameters each call",
            ours(standard()?, &[2.5], &plain, true),
            nufast(&[2.5], 2),
        );
    }
    if section("options", "with it") {
        let mut one_channel = Options::new();
        one_channel.add_channel(1, 0)?;
        let mut filtered = Options::new();
        filtered.set_filter(0.03)?;
        for (label, options) in [
            ("six derivatives", with_six_derivatives()?),
            ("one channel", one_channel),
            ("the low-pass filter", filtered),
        ] {
            compare(
                label,
                ours(standard()?, &many, &plain, false),
                ours(standard()?, &many, &options, false),
            );
        }
    }
    if section("threads", "one thread") {
        let (model, energies) = (standard()?, log_spaced(0.5, 5.0, 1 << 20));
        let on = |threads| {
            let (model, energies, plain, mut out) =
                (&model, &energies, &plain, vec![0.0; 9 * energies.len()]);
            Work::new(energies.len(), move || {
                nuexact::set_threads(threads).unwrap();
                model
                    .evaluate_matter(
                        Particle::Neutrino,
                        energies,
                        &[BASELINE],
                        ROCK,
                        plain,
                        &mut out,
                    )
                    .unwrap();
            })
        };
        compare("two threads, 2^20 energies", on(2), on(1));
    }
    Ok(())
}
