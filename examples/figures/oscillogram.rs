//! The survival of muon neutrinos that cross the Earth, by energy and direction.

use crate::Result;
use crate::paper::{self, ZENITH};
use crate::plot::{Axis, Map};
use nuexact::Particle;
use std::path::Path;

const ENERGY: Axis = Axis::log("Neutrino energy [GeV]", 1.0, 100.0);

pub fn draw(path: &Path) -> Result {
    let (energies, cos_zeniths) = (ENERGY.samples(Map::ROWS), ZENITH.samples(Map::COLUMNS));
    let survival =
        paper::muon_survival(&paper::model()?, Particle::Neutrino, &energies, &cos_zeniths)?;

    // The half nearer the horizon is left out, where the path's length itself changes quickly.
    let columns: Vec<_> = survival.chunks(Map::ROWS).take(Map::COLUMNS / 2).collect();
    let changes = columns
        .windows(2)
        .map(|pair| paper::difference(pair[0], pair[1]).into_iter().map(f64::abs).sum());
    let (edge, _) = paper::peak(cos_zeniths.iter().zip(changes));
    println!("The oscillogram's sharpest change is at cos(zenith) = {edge:.3}");

    let (title, quantity) = ("Muon neutrinos through the Earth (PREM, three flavors)", "P(μ → μ)");
    Map { title, x: &ZENITH, y: &ENERGY, quantity, probabilities: &survival }.save(path)
}
