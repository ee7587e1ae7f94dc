//! Multiplies a track's steps in the real basis of three flavors.
//!
//! The second half of a chord is then the transpose of the first, and comes free.

use super::journey::Journey;
use super::spectra::{Eigenbasis, Shells};
use super::steps::Steps;
use super::track::{Amplitudes, Row, Track};
use crate::algebra::{Cx, Entry, Square, sum};
use crate::evolve::{exponential, surely_valid};
use crate::model::RealForm;
use crate::simd::math::sin_versine;
use crate::simd::records::Points;
use crate::simd::{Lanes, outlined};

const N: usize = 3;

/// Two rows of a unitary matrix, which with its determinant fix the third.
struct TwoRows<V> {
    at: [[Cx<V>; N]; 2],
    /// The determinant's phase.
    determinant: V,
    /// The global phase that the matrix lacks.
    turn: V,
}

impl<V: Lanes> TwoRows<V> {
    #[inline(always)]
    fn of(whole: &Square<Cx<V>, N>, determinant: V, turn: V) -> Self {
        Self { at: [whole.at[0], whole.at[1]], determinant, turn }
    }

    #[inline(always)]
    fn multiply<E: Entry<Real = V>>(&mut self, other: &Square<E, N>) {
        for row in &mut self.at {
            let old = *row;
            for j in 0..N {
                row[j] = sum!(N, times_complex, times_complex_add, |k| other.at[k][j], old[k]);
            }
        }
    }

    /// Multiplies a column by `factor`, whose phase is `angle`.
    #[inline(always)]
    fn turn_column(&mut self, column: usize, factor: Cx<V>, angle: V) {
        for row in &mut self.at {
            row[column] = row[column].times(factor);
        }
        self.determinant = self.determinant + angle;
    }

    #[inline(always)]
    fn whole(&self) -> Square<Cx<V>, N> {
        let ([a, b], factor, mut whole) = (self.at, Cx::cis(self.determinant), Square::zeros(N));
        (whole.at[0], whole.at[1]) = (a, b);
        for (k, l, m) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            whole.at[2][k] = a[l].times_add(b[m], a[m].negated().times(b[l])).conj().times(factor);
        }
        whole
    }
}

/// Writes a track's amplitudes, and says whether its phase is known to be within the limit.
#[inline(always)]
pub fn walk<V: Lanes>(
    journey: &Journey,
    real: &RealForm,
    track: &dyn Track,
    rows: &mut [Row],
) -> bool {
    let (block, mirrored, segments) = (track.block(), track.mirrored(), track.segments());
    let (charged, mut good) = (&journey.model.charged, true);
    let (electron, others) = (charged.traceless[(0, 0)].re, charged.traceless[(1, 1)].re);
    for first in (0..block.len).step_by(V::LEN) {
        let (energy, impact) =
            (V::load_padded(block.energies, first), V::load_padded(block.impacts, first));
        let vacuum = real
            .mass
            .scaled::<V, V, N>(V::splat(journey.model.mass_factor()) / energy, journey.particle);
        let (mut whole, mut strength) = (Square::identity(N), V::zero());
        let mut total = TwoRows::of(&whole, V::zero(), V::zero());
        for (part, is_mirrored) in [(0..mirrored, true), (mirrored..segments, false)] {
            if part.is_empty() {
                continue;
            }
            if is_mirrored && let Some(shells) = track.shells() {
                (total, strength) = outlined!(V, cross_shells(shells, first));
            } else {
                for index in part {
                    let segment = track.segment(index);
                    let potential = segment.per_km.charged;
                    for step in Steps::new(&segment, impact, first, false) {
                        if let Some(column) = step.kick {
                            let angle = column * (potential * (others - electron));
                            total.turn_column(0, Cx::cis_of_small(angle), angle);
                            total.turn = column.mul_add(
                                V::splat(-potential * (others + charged.mean)),
                                total.turn,
                            );
                        }
                        let Some((length, column)) = step.slab else { break };
                        let mut omega = vacuum.traceless.scale(length);
                        omega.diagonal[0] =
                            column.mul_add(V::splat(potential * electron), omega.diagonal[0]);
                        omega.diagonal[1] =
                            column.mul_add(V::splat(potential * others), omega.diagonal[1]);
                        let solved = exponential(&omega);
                        total.multiply(&solved.operator());
                        total.determinant = solved.phase.mul_add(V::splat(-3.0), total.determinant);
                        let mean = vacuum.mean.mul_add(length, column * (potential * charged.mean));
                        total.turn = total.turn + (solved.phase - mean);
                        strength = strength + solved.strength;
                    }
                }
            }
            whole = total.whole();
            if is_mirrored {
                whole = transpose_times_itself(&whole);
                total = TwoRows::of(&whole, total.determinant * 2.0, total.turn * 2.0);
            }
        }
        Amplitudes { operator: whole, turn: total.turn }.store(rows, first);
        // With no step, nothing else has looked at the Hamiltonian that a solar source will use.
        good &= surely_valid(strength * segments as f64)
            && (segments > 0 || vacuum.traceless.is_finite());
    }
    good
}

/// The first half of a chord through shells whose eigensystems are known, and its strength. The
/// eigenbasis at the deep end, and the determinant's sign, drop out of the product with the transpose.
#[inline(always)]
fn cross_shells<V: Lanes>(shells: Shells, first: usize) -> (TwoRows<V>, V) {
    let (mut total, mut strength) =
        (TwoRows::of(&Square::identity(N), V::zero(), V::zero()), V::zero());
    let points = Points::listed::<V>(&shells.columns[first..]);
    for (index, leg) in shells.legs.iter().enumerate() {
        let (width, Eigenbasis { level, gaps, onwards }) =
            (-V::load(&leg.widths[first..]), shells.eigenbasis::<V>(index, &points));
        for k in 0..2 {
            let angle = gaps[k] * width;
            let (sine, versine) = sin_versine(angle, 1.0);
            total.turn_column(k + 1, Cx::new(V::one() - versine, sine), angle);
            strength = angle.mul_add(angle, strength);
        }
        total.turn = level.mul_add(width, total.turn);
        total.multiply(&onwards);
    }
    (total, strength)
}

#[inline(always)]
fn transpose_times_itself<V: Lanes>(half: &Square<Cx<V>, N>) -> Square<Cx<V>, N> {
    let mut product = *half;
    for (i, j) in [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)] {
        product.at[i][j] = sum!(N, times, times_add, |k| half.at[k][i], half.at[k][j]);
        product.at[j][i] = product.at[i][j];
    }
    product
}
