//! Neutrinos that leave a dense source adiabatically, and lose their coherence on the way.

use crate::algebra::{Cx, Entry, Square, square, sum};
use crate::evolve::Spectrum;
use crate::matter::Medium;
use crate::model::{Model, Particle};
use crate::simd::{Lanes, outlined};

/// P(a → b) = Σ_k |Q_ak|² |(U R)_bk|², where Q holds the eigenstates in the source, and R those of
/// the same rank in vacuum. Levels do not cross, unless nothing couples them.
#[inline(always)]
pub fn probabilities<V: Lanes, const N: usize>(
    model: &Model,
    particle: Particle,
    source: Medium,
    energy: V,
    operator: &Square<Cx<V>, N>,
) -> Square<V, N> {
    outlined!(V, {
        let (n, families) = (operator.n(), model.families());
        let mut states = [*operator; 2];
        for (states, density) in states.iter_mut().zip([source.density, 0.0]) {
            let mut sum = model.vacuum::<V, N>(particle, energy, V::one());
            model.add_matter(
                &mut sum,
                particle,
                model.potentials_per_km(particle, source.electron_fraction),
                V::splat(density),
            );
            let mut spectrum = Spectrum::of_any(&sum.traceless);
            spectrum.sort(&families);
            *states = spectrum.vectors;
        }
        let (made, seen) =
            (states[0].probabilities(), operator.times_apart(&states[1]).probabilities());
        square!(n, |from, to| sum!(n, times, times_add, |k| made.at[k][from], seen.at[k][to]))
            .clamped()
    })
}
