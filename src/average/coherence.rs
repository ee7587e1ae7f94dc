//! Probabilities as sums over pairs of eigenstates, each pair with its own degree of coherence.

use crate::algebra::{Cx, Entry, Hermitian, Square, each, each_pair, hermitian, sum};
use crate::evolve::Spectrum;
use crate::simd::{Lanes, math::decay, outlined};

/// Eigenvalues this close, relative to the largest entry, differ by rounding alone.
pub const DEGENERATE: f64 = 32.0 * f64::EPSILON;

/// P(a → b) = Σ_kl `coherence`_kl A_k A_l*, where A_k = `arrival`_bk `states`_ak*. The diagonal of
/// `coherence` is taken as 1.
#[inline(always)]
pub fn interfere<V: Lanes, const N: usize>(
    arrival: &Square<Cx<V>, N>,
    states: &Square<Cx<V>, N>,
    coherence: &Hermitian<Cx<V>, N>,
) -> Square<V, N> {
    outlined!(V, {
        let n = states.n();
        let mut result = Square::<V, N>::zeros(n);
        for from in 0..n {
            for to in 0..n {
                let mut paths = [Cx::nought(); N];
                each!(n, |k| paths[k] = arrival.at[to][k].times(states.at[from][k].conj()));
                let mut cross = V::zero();
                each_pair!(n, |k, l| cross =
                    paths[k].times(coherence.upper[k][l]).dot_add(paths[l], cross));
                result.at[from][to] =
                    cross.mul_add(V::splat(2.0), sum!(n, dot, dot_add, |k| paths[k], paths[k]));
            }
        }
        result.clamped()
    })
}

/// Only states with equal eigenvalues still interfere.
#[inline(always)]
pub fn decohered<V: Lanes, const N: usize>(hamiltonian: &Hermitian<Cx<V>, N>) -> Square<V, N> {
    let n = hamiltonian.n();
    let Spectrum { values, vectors } = Spectrum::of_any(hamiltonian);
    let mut largest = V::zero();
    each!(n, |k| largest = largest.max(values[k].abs()));
    let coherence = hermitian!(Cx<V>, n, |k| V::one(), |k, l| {
        let equal = (values[k] - values[l]).abs().le(largest * DEGENERATE);
        Cx::real(V::select(equal, V::one(), V::zero()))
    });
    interfere(&vectors, &vectors, &coherence)
}

/// Each term of phase Δ is damped by exp(−½ (Δ `resolution`)²).
#[inline(always)]
pub fn filtered<V: Lanes, const N: usize>(
    omega: &Hermitian<Cx<V>, N>,
    resolution: V,
) -> Square<V, N> {
    let Spectrum { values, vectors } = Spectrum::of_traceless(omega);
    let resolution = resolution.min(V::splat(f64::MAX));
    let coherence = hermitian!(Cx<V>, omega.n(), |k| V::one(), |k, l| {
        let phase = values[l] - values[k];
        let blur = phase * resolution;
        Cx::cis(phase).scale(decay(blur * blur * 0.5))
    });
    interfere(&vectors, &vectors, &coherence)
}
