//! The resonance that an eV-scale sterile state gives muon antineutrinos in the Earth.

use crate::Result;
use crate::paper::{self, ZENITH};
use crate::plot::{Axis, Map};
use nuexact::{AngleForm, Constants, MassOrdering, Model, Particle};
use std::path::Path;

const ENERGY: Axis = Axis::log("Antineutrino energy [TeV]", 0.3, 30.0);

fn three_plus_one() -> Result<Model> {
    let ([s12, s13, s23], [delta], [dm21, dm31]) = MassOrdering::Normal.nufit40();
    let mut model = Model::new(4, Constants::Paper)?;
    let angles = [s12, s13, s23, 0.1, 0.1, 0.0];
    model.set_mixing(&angles, &[delta, 0.0, 0.0], &[dm21, dm31, 1.0], AngleForm::SinSquared)?;
    Ok(model)
}

pub fn draw(path: &Path) -> Result {
    let (tev, cos_zeniths) = (ENERGY.samples(Map::ROWS), ZENITH.samples(Map::COLUMNS));
    let energies: Vec<_> = tev.iter().map(|energy| 1e3 * energy).collect();
    let survival =
        paper::muon_survival(&three_plus_one()?, Particle::Antineutrino, &energies, &cos_zeniths)?;

    for (region, cos_zenith) in [("mantle", -0.7), ("core", -0.9), ("core", -1.0)] {
        let column = cos_zeniths.partition_point(|&other| other < cos_zenith);
        let losses = survival[column * Map::ROWS..].iter().map(|survival| 1.0 - survival);
        let (energy, loss) = paper::peak(tev.iter().zip(losses));
        println!(
            "Through the {region} (cos(zenith) = {cos_zenith}), the sterile resonance takes \
             {loss:.3} at {energy:.2} TeV"
        );
    }

    let title = "Muon antineutrinos, 3+1 (Δm²₄₁ = 1 eV², sin²θ₁₄ = sin²θ₂₄ = 0.1)";
    Map { title, x: &ZENITH, y: &ENERGY, quantity: "P(μ → μ)", probabilities: &survival }.save(path)
}
