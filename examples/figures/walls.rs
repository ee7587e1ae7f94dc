//! Four profiles of the same mean density, which differ in how the matter is arranged.

use crate::Result;
use crate::canvas::{self, ZOOM};
use crate::paper::{self, ELECTRON, ELECTRON_FRACTION, MUON};
use crate::plot::{self, Axis, COLORS};
use nuexact::{Layers, Particle};
use plotters::chart::SeriesLabelPosition;
use std::array::from_fn;
use std::path::Path;

const SLABS: usize = 24;
const WIDTH: f64 = 250.0;
const DISTANCE: Axis = Axis::linear("Distance [km]", 0.0, WIDTH * SLABS as f64, 2000.0);
const DENSITY: Axis = Axis::linear("ρ [g/cm³]", 0.0, 10.0, 5.0);
const ENERGY: Axis = Axis::log("Neutrino energy [GeV]", 0.2, 50.0);
/// The paper's shuffle of the castle wall.
const RANDOM_WALL: [u8; SLABS] =
    [8, 8, 2, 8, 8, 8, 8, 2, 8, 2, 2, 2, 2, 8, 2, 2, 2, 8, 2, 8, 2, 8, 8, 2];

fn appearance(densities: &[f64], energies: &[f64]) -> Result<Vec<f64>> {
    let layers =
        Layers { widths: &[WIDTH; SLABS], densities, electron_fractions: &[ELECTRON_FRACTION] };
    let (channel, mut out) = (paper::channel(MUON, ELECTRON)?, vec![0.0; energies.len()]);
    paper::model()?.evaluate_layers(Particle::Neutrino, energies, layers, &channel, &mut out)?;
    Ok(out)
}

/// The corners of a profile's outline.
fn outline(densities: &[f64]) -> (Vec<f64>, Vec<f64>) {
    (0..2 * SLABS).map(|end| (WIDTH * end.div_ceil(2) as f64, densities[end / 2])).unzip()
}

fn print_gaps(name: &str, energies: &[f64], gaps: &[f64]) {
    let one_gev = energies.partition_point(|&energy| energy < 1.0);
    let gaps = energies.iter().zip(gaps.iter().map(|gap| gap.abs()));
    let (energy, below) = paper::peak(gaps.clone().take(one_gev));
    let (_, above) = paper::peak(gaps.skip(one_gev));
    println!("{name} against uniform: up to {above:.4} above 1 GeV, {below:.4} at {energy:.2} GeV");
}

pub fn draw(path: &Path) -> Result {
    let profiles: [(_, _, [f64; SLABS]); 3] = [
        ("Random wall", COLORS[2], RANDOM_WALL.map(f64::from)),
        ("Serrated", COLORS[1], from_fn(|slab| 2.0 + 1.2 * (slab % 6) as f64)),
        ("Castle wall", COLORS[0], from_fn(|slab| [2.0, 8.0][slab % 2])),
    ];
    let (energies, mean_density) = (ENERGY.samples(2000), 5.0);
    let uniform = appearance(&[mean_density; SLABS], &energies)?;

    canvas::save(path, (860, 780), |area| {
        let area = plot::titled(area, "Four profiles of 6000 km with a mean density of 5 g/cm³")?;
        let rows = area.split_by_breakpoints([0; 0], [150, 510].map(|y| y * ZOOM));
        let y = Axis::linear("P(μ → e)", 0.0, 0.45, 0.1);
        let mut curves = plot::panel(&rows[1], &ENERGY.untitled(), &y)?;
        let y = Axis::linear("Difference from uniform", -0.13, 0.13, 0.05);
        let mut differences = plot::panel(&rows[2], &ENERGY, &y)?;
        plot::backdrop(&mut curves, "Uniform", &energies, &uniform)?;
        for (area, (name, color, densities)) in rows[0].split_evenly((1, 3)).iter().zip(profiles) {
            let mut profile = plot::panel(area, &DISTANCE, &DENSITY)?;
            plot::backdrop(&mut profile, "", &[0.0, WIDTH * SLABS as f64], &[mean_density; 2])?;
            let (distances, steps) = outline(&densities);
            plot::curve(&mut profile, name, color, &distances, &steps)?;

            let probabilities = appearance(&densities, &energies)?;
            let gaps = paper::difference(&probabilities, &uniform);
            plot::curve(&mut curves, name, color, &energies, &probabilities)?;
            plot::curve(&mut differences, name, color, &energies, &gaps)?;
            print_gaps(name, &energies, &gaps);
        }
        plot::legend(&mut curves, SeriesLabelPosition::UpperLeft)
    })
}
