//! A long-range L_e − L_μ force from the Earth's electrons. No model holds a term that depends on
//! the radius, so it is added by hand to the Hamiltonian of each slab of the chord.

use crate::Result;
use crate::canvas::{self, ZOOM};
use crate::paper::{self, ELECTRON, MUON};
use crate::plot::{self, Axis, COLORS};
use nuexact::{Complex64, Earth, Model, Particle, Slab, Unit, evaluate_slabs};
use plotters::chart::SeriesLabelPosition;
use std::f64::consts::{PI, SQRT_2};
use std::path::Path;

/// α′ = g′² / 4π.
const COUPLING: f64 = 1e-52;
/// In eV⁻².
const FERMI_CONSTANT: f64 = 1.1663787e-23;
const ENERGY: Axis = Axis::log("Neutrino energy [GeV]", 1.0, 40.0);

/// V_CC in 1/km.
fn charged_potential(model: &Model, slab: &Slab) -> Result<f64> {
    Ok(model.potentials(slab.density, slab.electron_fraction, Unit::PerKm)?.charged)
}

/// The Yukawa potential in 1/km at a radius, for a mediator whose range is the Earth's radius.
fn yukawa_potential(model: &Model, earth: &Earth, radius: f64) -> Result<f64> {
    let (range, mut integral) = (earth.radius(), 0.0);
    // A diameter crosses every thin shell twice, which the factor 2π below allows for.
    for shell in earth.chord_slabs(-1.0, 200)? {
        let (inner, outer) = (shell.radius.min(radius), shell.radius.max(radius));
        let mean_kernel = (-outer / range).exp() / outer * (inner / range).sinh() / (inner / range);
        integral +=
            charged_potential(model, &shell)? * shell.radius.powi(2) * shell.width * mean_kernel;
    }
    // The electrons' number density is V_CC / (√2 G_F), with G_F in km².
    let fermi_constant = FERMI_CONSTANT / model.constants().inverse_ev_per_km().powi(2);
    Ok(2.0 * PI * COUPLING * integral / (SQRT_2 * fermi_constant))
}

/// P(μ → e), where each slab's Hamiltonian gains its potential times diag(1, −1, 0).
fn appearance(
    model: &Model,
    slabs: &[Slab],
    potentials: &[f64],
    energies: &[f64],
) -> Result<Vec<f64>> {
    let column = |field: fn(&Slab) -> f64| slabs.iter().map(field).collect::<Vec<_>>();
    let (densities, fractions) = (column(|s| s.density), column(|s| s.electron_fraction));
    let mut stack = vec![Complex64::ZERO; energies.len() * slabs.len() * 9];
    let (particle, unit) = (Particle::Neutrino, Unit::PerKm);
    model.hamiltonians(particle, energies, &densities, &fractions, unit, &mut stack)?;
    for (hamiltonian, potential) in stack.chunks_mut(9).zip(potentials.iter().cycle()) {
        hamiltonian[3 * ELECTRON + ELECTRON] += potential;
        hamiltonian[3 * MUON + MUON] -= potential;
    }
    let (channel, mut out) = (paper::channel(MUON, ELECTRON)?, vec![0.0; energies.len()]);
    evaluate_slabs(3, &stack, &column(|s| s.width), &channel, &mut out)?;
    Ok(out)
}

pub fn draw(path: &Path) -> Result {
    let (model, earth, energies) = (paper::model()?, Earth::prem(), ENERGY.samples(1000));
    let slabs: Vec<_> = earth.chord_slabs(-1.0, 24)?.collect();
    let potentials = slabs.iter().map(|slab| yukawa_potential(&model, &earth, slab.radius));
    let potentials = potentials.collect::<Result<Vec<_>>>()?;
    let standard = appearance(&model, &slabs, &vec![0.0; slabs.len()], &energies)?;
    let with_force = appearance(&model, &slabs, &potentials, &energies)?;
    let shifts = paper::difference(&with_force, &standard);

    let center = slabs.len() / 2;
    let ratio = potentials[center] / charged_potential(&model, &slabs[center])?;
    println!("At the center, the long-range potential is {ratio:.4} of V_CC");
    let (energy, highest) = paper::peak(energies.iter().zip(standard.iter().copied()));
    println!("Without it, Pme reaches {highest:.3} at {energy:.2} GeV");
    let (energy, shift) = paper::peak(energies.iter().zip(shifts.iter().map(|shift| shift.abs())));
    println!("It shifts Pme by up to {shift:.3} at {energy:.2} GeV");

    canvas::save(path, (860, 680), |area| {
        let area = plot::titled(area, "A long-range force along the Earth's diameter (PREM)")?;
        let (top, bottom) = area.split_vertically(410 * ZOOM);
        let y = Axis::linear("P(μ → e)", 0.0, 0.7, 0.1);
        let mut chart = plot::panel(&top, &ENERGY.untitled(), &y)?;
        plot::curve(&mut chart, "Standard matter", COLORS[0], &energies, &standard)?;
        plot::curve(&mut chart, "With the force, α′ = 10⁻⁵²", COLORS[1], &energies, &with_force)?;
        plot::legend(&mut chart, SeriesLabelPosition::UpperRight)?;
        let y = Axis::linear("Difference", -0.12, 0.12, 0.05);
        plot::curve(&mut plot::panel(&bottom, &ENERGY, &y)?, "", COLORS[1], &energies, &shifts)
    })
}
