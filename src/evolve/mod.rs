//! From one Hermitian matrix Ω = H L to exp(−iΩ). Nothing here knows where Ω came from.

mod four;
mod many;
mod spectrum;
pub mod three;
mod two;

pub use spectrum::{Spectrum, spread};

use crate::algebra::{Cx, Entry, Hermitian, Square, square};
use crate::check::MAX_PHASE;
use crate::simd::{Lanes, outlined};

/// exp(−iΩ) = exp(i `phase`) (`even` + i `odd`), where both matrices are functions of Ω.
#[derive(Clone, Copy)]
pub struct Exponential<E: Entry, const N: usize> {
    pub even: Hermitian<E, N>,
    pub odd: Hermitian<E, N>,
    pub phase: E::Real,
    /// ½ tr Ω², which is NaN or infinite if an entry is.
    pub strength: E::Real,
}

/// Exponentiates a traceless matrix.
#[inline(always)]
pub fn exponential<V: Lanes, E: Entry<Real = V>, const N: usize>(
    omega: &Hermitian<E, N>,
) -> Exponential<E, N> {
    if const { N == 2 } {
        two::exponential(omega)
    } else if const { N == 3 } {
        three::exponential(omega)
    } else if const { N == 4 } {
        four::exponential(omega)
    } else {
        outlined!(V, many::exponential(omega))
    }
}

/// exp(−iΩ) of a traceless matrix but for a phase, and that phase. This is compiled once for all
/// the callers that are in no hurry.
#[inline(always)]
pub fn operator_apart<V: Lanes, const N: usize>(
    omega: &Hermitian<Cx<V>, N>,
) -> (Square<Cx<V>, N>, V) {
    outlined!(V, {
        let solved = exponential(omega);
        (solved.operator(), solved.phase)
    })
}

/// Whether ½ tr Ω² proves every lane finite and within the phase limit.
#[inline(always)]
pub fn surely_valid<V: Lanes>(strength: V) -> bool {
    V::all(strength.le(V::splat(0.25 * MAX_PHASE * MAX_PHASE)))
}

impl<V: Lanes, E: Entry<Real = V>, const N: usize> Exponential<E, N> {
    /// The operator without the factor exp(i `phase`).
    #[inline(always)]
    pub fn operator(&self) -> Square<Cx<V>, N> {
        square!(self.even.n(), |i, j| if i == j {
            Cx::new(self.even.diagonal[i], self.odd.diagonal[i])
        } else {
            self.even.get(i, j).plus_i_times(self.odd.get(i, j))
        })
    }

    #[inline(always)]
    pub fn probabilities(&self) -> Square<V, N> {
        let u = self.operator();
        if const { N == 2 } {
            let change = u.at[1][0].norm_sqr().min(V::one());
            square!(N, |from, to| if from == to { V::one() - change } else { change })
        } else if const { N == 3 } {
            three::probabilities(&u)
        } else {
            u.probabilities()
        }
    }
}
