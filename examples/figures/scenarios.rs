//! Vacuum, matter, non-standard interactions and Lorentz violation, against the energy.

use crate::paper::{self, ELECTRON, ELECTRON_FRACTION, MUON};
use crate::plot::{self, Axis, COLORS};
use crate::{Result, canvas};
use nuexact::{AngleForm, Complex64, Medium, Model, Options, Particle};
use plotters::chart::SeriesLabelPosition;
use std::path::Path;

const BASELINE: f64 = 1300.0;
const CRUST: Medium = Medium { density: 3.0, electron_fraction: ELECTRON_FRACTION };
const ENERGY: Axis = Axis::log("Neutrino energy [GeV]", 0.5, 30.0);
const PANELS: [(usize, usize, Axis); 3] = [
    (ELECTRON, ELECTRON, Axis::linear("P(e → e)", 0.8, 1.0, 0.05)),
    (MUON, ELECTRON, Axis::linear("P(μ → e)", 0.0, 0.15, 0.05)),
    (MUON, MUON, Axis::linear("P(μ → μ)", 0.0, 1.0, 0.2)),
];

fn scenarios() -> Result<[(&'static str, Model, Medium); 4]> {
    let (mut nsi, mut lorentz) = (paper::model()?, paper::model()?);
    nsi.set_nsi(&[0.06, -0.06, 0.0, -0.06, 1.2, 0.0, 0.0, 0.0, 0.0].map(Complex64::from))?;
    lorentz.add_lorentz_violation(&[0.0; 3], &[0.0], &[1e-21, 1e-21, 2e-21], AngleForm::Radians)?;
    Ok([
        ("Vacuum", paper::model()?, Medium::VACUUM),
        ("Matter", paper::model()?, CRUST),
        ("Non-standard interactions", nsi, CRUST),
        ("Lorentz violation", lorentz, Medium::VACUUM),
    ])
}

fn scan(model: &Model, medium: Medium, energies: &[f64], channel: &Options) -> Result<Vec<f64>> {
    let mut out = vec![0.0; energies.len()];
    model.evaluate_matter(Particle::Neutrino, energies, &[BASELINE], medium, channel, &mut out)?;
    Ok(out)
}

pub fn draw(path: &Path) -> Result {
    let (scenarios, energies) = (scenarios()?, ENERGY.samples(600));
    for (name, model, medium) in &scenarios {
        let survival = scan(model, *medium, &[1.0], &paper::channel(ELECTRON, ELECTRON)?)?;
        println!("{name} at 1 GeV: Pee = {:.5}", survival[0]);
    }

    canvas::save(path, (860, 820), |area| {
        let area = plot::titled(area, "Four scenarios over 1300 km (matter of 3 g/cm³)")?;
        let areas = area.split_by_breakpoints([0; 0], [250, 500].map(|y| y * canvas::ZOOM));
        for (index, (area, (from, to, y))) in areas.iter().zip(PANELS).enumerate() {
            let x = if index + 1 == PANELS.len() { ENERGY } else { ENERGY.untitled() };
            let (mut chart, channel) = (plot::panel(area, &x, &y)?, paper::channel(from, to)?);
            for ((name, model, medium), color) in scenarios.iter().zip(COLORS) {
                let probabilities = scan(model, *medium, &energies, &channel)?;
                plot::curve(&mut chart, name, color, &energies, &probabilities)?;
            }
            if index == 0 {
                plot::legend(&mut chart, SeriesLabelPosition::LowerRight)?;
            }
        }
        Ok(())
    })
}
