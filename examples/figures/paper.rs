//! What the paper's figures have in common, and how their numbers are read off.

use crate::Result;
use crate::plot::Axis;
use nuexact::{Constants, Earth, MassOrdering, Model, Options, Particle, Sky};

pub const ELECTRON: usize = 0;
pub const MUON: usize = 1;
pub const ELECTRON_FRACTION: f64 = 0.5;
pub const ZENITH: Axis = Axis::linear("Cosine of the zenith angle", -1.0, 0.0, 0.2);

/// NuFit 4.0 in the normal ordering, with the paper's constants.
pub fn model() -> Result<Model> {
    let mut model = Model::new(3, Constants::Paper)?;
    model.set_nufit40(MassOrdering::Normal)?;
    Ok(model)
}

/// Options for one channel, to far better than a picture shows.
pub fn channel(from: usize, to: usize) -> Result<Options> {
    let mut options = Options::new();
    options.add_channel(from, to)?.set_tolerance(1e-4, 0.0)?;
    Ok(options)
}

/// P(μ → μ) through PREM, as `[zenith][energy]`.
pub fn muon_survival(
    model: &Model,
    particle: Particle,
    energies: &[f64],
    cos_zeniths: &[f64],
) -> Result<Vec<f64>> {
    let mut survival = vec![0.0; energies.len() * cos_zeniths.len()];
    let sky = Sky::Grid { energies, cos_zeniths };
    model.evaluate_earth(&Earth::prem(), particle, sky, &channel(MUON, MUON)?, &mut survival)?;
    Ok(survival)
}

/// The place and the value of the largest of `(place, value)`.
pub fn peak<'a>(points: impl Iterator<Item = (&'a f64, f64)>) -> (f64, f64) {
    let highest = points.max_by(|a, b| a.1.total_cmp(&b.1));
    highest.map(|(&place, value)| (place, value)).expect("a curve has points")
}

pub fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
