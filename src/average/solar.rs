//! Neutrinos that leave a dense source adiabatically, and lose their coherence on the way.

use super::coherence::DEGENERATE;
use crate::algebra::{Cx, Entry, Hermitian, Square, each, each_pair, square, sum};
use crate::check::MAX_FLAVORS;
use crate::evolve::Spectrum;
use crate::matter::Medium;
use crate::model::{Model, Particle, Sum};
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
        let vacuum = model.vacuum::<V, N>(particle, energy, V::one()).traceless;
        let mut matter = Sum::<Cx<V>, N>::zeros(n);
        let per_km = model.potentials_per_km(particle, source.electron_fraction);
        model.add_matter(&mut matter, particle, per_km, V::one());
        let mut states = [*operator; 2];
        for (states, density) in states.iter_mut().zip([source.density, 0.0]) {
            let mut spectrum =
                Spectrum::of_any(&matter.traceless.scale_add(V::splat(density), &vacuum));
            spectrum.sort(&families);
            *states = told_apart(&spectrum, &matter.traceless, &families);
        }
        let (made, seen) =
            (states[0].probabilities(), operator.times_apart(&states[1]).probabilities());
        square!(n, |from, to| sum!(n, times, times_add, |k| made.at[k][from], seen.at[k][to]))
            .clamped()
    })
}

/// The sorted eigenstates. Among those of equal eigenvalue, a trace of `matter` chooses the basis
/// and the order, as it does at the edge of the source.
#[inline(always)]
fn told_apart<V: Lanes, const N: usize>(
    Spectrum { values, vectors }: &Spectrum<Cx<V>, N>,
    matter: &Hermitian<Cx<V>, N>,
    families: &[usize; MAX_FLAVORS],
) -> Square<Cx<V>, N> {
    let (n, mut resolution, mut distinct) = (matter.n(), V::splat(1e-300), true);
    each!(n, |k| resolution = resolution.max(values[k].abs() * DEGENERATE));
    each_pair!(n, |k, l| distinct &= V::all(resolution.le((values[k] - values[l]).abs())));
    if distinct {
        return *vectors;
    }
    // Distinct levels are uncoupled, and set further apart than the matter term can move them.
    let spacing = matter.half_trace_with(matter).sqrt().mul_add(V::splat(4.0), V::splat(1e-300));
    let mut within = matter.in_basis(vectors);
    each_pair!(n, |k, l| {
        let (k_is_above, l_is_above) =
            (resolution.le(values[k] - values[l]), resolution.le(values[l] - values[k]));
        within.diagonal[k] = within.diagonal[k] + V::select(k_is_above, spacing, V::zero());
        within.diagonal[l] = within.diagonal[l] + V::select(l_is_above, spacing, V::zero());
        let apart = resolution.le((values[k] - values[l]).abs());
        within.upper[k][l] = Cx::choose(apart, Cx::nought(), within.upper[k][l]);
    });
    let mut turn = Spectrum::of_any(&within);
    turn.sort(families);
    vectors.times_apart(&turn.vectors)
}
