//! Multiplies a track's steps into one operator.

use super::journey::Journey;
use super::real_walk;
use super::steps::Steps;
use super::track::{Amplitudes, Row, Track};
use crate::algebra::{Cx, Entry, Square, each};
use crate::evolve::{exponential, operator_apart, surely_valid};
use crate::model::{Potentials, Sum};
use crate::simd::{Kernel, Lanes, outlined};

/// Writes a track's amplitudes, and says whether its phase is known to be within the limit.
pub struct Walk<'a> {
    pub journey: &'a Journey<'a>,
    pub track: &'a dyn Track,
    pub rows: &'a mut [Row],
}

impl Kernel for Walk<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Lanes, const N: usize>(mut self) -> bool {
        if const { N == 3 } && self.journey.real.is_some() {
            outlined!(V, real_walk::walk::<V>(self.journey, self.track, self.rows))
        } else {
            self.blocks::<V, N>()
        }
    }
}

impl Walk<'_> {
    #[inline(always)]
    fn blocks<V: Lanes, const N: usize>(&mut self) -> bool {
        let (journey, track, block) = (self.journey, self.track, self.track.block());
        let (mirrored, segments) = (track.mirrored(), track.segments());
        let mut good = true;
        for first in (0..block.len).step_by(V::LEN) {
            let vacuum = journey.vacuum::<V, Cx<V>, N>(V::load_padded(block.energies, first));
            let impact = V::load_padded(block.impacts, first);
            let mut total = Amplitudes::<V, N>::identity(journey.model.n_flavors());
            let mut strength = V::zero();
            for index in 0..segments {
                let segment = track.segment(index);
                let both_sides = index < mirrored;
                for step in Steps::new(&segment, impact, first, false) {
                    if let Some(column) = step.kick {
                        kick(journey, &mut total, segment.per_km, column, both_sides);
                    }
                    let Some((length, column)) = step.slab else { break };
                    let mut omega = vacuum.scale(length);
                    journey.model.add_matter(&mut omega, journey.particle, segment.per_km, column);
                    let solved = exponential(&omega.traceless);
                    multiply(&mut total, &solved.operator(), solved.phase - omega.mean, both_sides);
                    strength = strength + solved.strength;
                }
                if index + 1 == mirrored {
                    total.turn = total.turn * 2.0;
                }
            }
            total.store(self.rows, first);
            good &= surely_valid(strength * segments as f64);
            if segments == 0 {
                // No step has looked at the Hamiltonian, and a solar source will use it.
                good &= vacuum.traceless.is_finite();
            }
        }
        good
    }
}

#[inline(always)]
fn multiply<V: Lanes, const N: usize>(
    total: &mut Amplitudes<V, N>,
    step: &Square<Cx<V>, N>,
    turn: V,
    both_sides: bool,
) {
    total.turn = total.turn + turn;
    if const { N > 3 } {
        total.operator = total.operator.times_apart(step);
        if both_sides {
            total.operator = step.times_apart(&total.operator);
        }
    } else {
        total.operator = total.operator.times(step);
        if both_sides {
            total.operator = step.times(&total.operator);
        }
    }
}

#[inline(always)]
fn kick<V: Lanes, const N: usize>(
    journey: &Journey,
    total: &mut Amplitudes<V, N>,
    per_km: Potentials,
    column: V,
    both_sides: bool,
) {
    let (model, n) = (journey.model, total.operator.n());
    if !journey.diagonal_matter {
        let mut omega = Sum::<Cx<V>, N>::zeros(n);
        model.add_matter(&mut omega, journey.particle, per_km, column);
        let (operator, phase) = operator_apart(&omega.traceless);
        return multiply(total, &operator, phase - omega.mean, both_sides);
    }
    // Phases are counted from the second flavor's, so that most of them vanish.
    let charged = &model.charged.traceless;
    total.turn = column
        .mul_add(V::splat(-per_km.charged * (charged[(1, 1)].re + model.charged.mean)), total.turn);
    each!(n, |k| if k != 1 {
        let sterile = if k > 2 { per_km.sterile } else { 0.0 };
        let potential = per_km.charged * (charged[(k, k)].re - charged[(1, 1)].re) + sterile;
        if k == 0 || potential != 0.0 {
            let (factor, at) = (Cx::cis_of_small(column * -potential), &mut total.operator.at);
            each!(n, |i| at[i][k] = at[i][k].times(factor));
            if both_sides {
                each!(n, |j| at[k][j] = at[k][j].times(factor));
            }
        }
    });
}
