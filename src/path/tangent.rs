//! Derivatives along a track.
//!
//! The change of an operator is written ∂U = −i G U. A step with eigenvalues λ and eigenvectors Q,
//! crossed just before those whose product is L, adds T (sinc ∘ Q† ∂Ω Q) T† to G, where
//! T = L Q exp(−iλ/2) and the sinc is of half of each gap. Nothing is divided by a gap.

use super::journey::Journey;
use super::origin::Origin;
use super::steps::Steps;
use super::track::{Block, Segment, Track};
use crate::algebra::{
    Cx, Entry, Hermitian, Matrix, Square, each, each_pair, hermitian, square, sum,
};
use crate::batch::Sink;
use crate::evolve::{Spectrum, surely_valid};
use crate::model::{Direction, RealForm, Sum, Weight};
use crate::options::Feature;
use crate::simd::records::Points;
use crate::simd::{Kernel, Lanes, outlined};

/// The directions that one walk carries.
pub const CHUNK: usize = 8;

/// Writes a block's probabilities, and their derivatives from `first_slot` on. Says whether the
/// phase is known to be within the limit.
pub struct Tangent<'a, 'b> {
    pub journey: &'a Journey<'a>,
    pub track: &'a dyn Track,
    pub directions: &'a [Direction],
    /// The derivative of the initial mass states along each direction, if there are any.
    pub state_changes: &'a [Matrix],
    pub first_slot: usize,
    pub sink: &'a mut Sink<'b>,
}

impl Kernel for Tangent<'_, '_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Lanes, const N: usize>(mut self) -> bool {
        let mut good = true;
        for first in (0..self.track.block().len).step_by(V::LEN) {
            good &= if const { N == 3 } && self.journey.real.is_some() {
                outlined!(V, self.lanes::<V, V, 3>(first))
            } else {
                self.lanes::<V, Cx<V>, N>(first)
            };
        }
        good
    }
}

struct State<'a, V: Lanes, const N: usize> {
    journey: &'a Journey<'a>,
    directions: &'a [Direction],
    /// The part of each direction's weight that depends on the energy.
    weights: [V; CHUNK],
    generators: [Hermitian<Cx<V>, N>; CHUNK],
    operator: Square<Cx<V>, N>,
}

impl Tangent<'_, '_> {
    #[inline(always)]
    fn lanes<V: Lanes, E: Entry<Real = V>, const N: usize>(&mut self, first: usize) -> bool {
        let Self { journey, track, directions, .. } = *self;
        let (block, n) = (track.block(), journey.model.n_flavors());
        let (energy, impact) =
            (V::load_padded(block.energies, first), V::load_padded(block.impacts, first));
        let vacuum = journey.vacuum::<V, E, N>(energy);
        let mut state = State::<V, N> {
            journey,
            directions,
            weights: [V::one(); CHUNK],
            generators: [Hermitian::zeros(n); CHUNK],
            operator: Square::identity(n),
        };
        for (weight, direction) in state.weights.iter_mut().zip(directions) {
            *weight = direction.weight.at(energy, V::one() / energy);
        }
        let kicks_count = directions
            .iter()
            .any(|direction| matches!(direction.weight, Weight::Charged | Weight::Density(_)));

        // Only a real Hamiltonian's second half can be had from the first.
        let second_half = if E::IS_COMPLEX { track.mirrored() } else { 0 };
        let mut strength = V::zero();
        for place in 0..second_half + track.segments() {
            let reversed = place < second_half;
            let index = if reversed { second_half - 1 - place } else { place - second_half };
            let segment = track.segment(index);
            for step in Steps::new(&segment, impact, first, reversed) {
                if let Some(column) = step.kick {
                    let mut omega = Sum::<E, N>::zeros(n);
                    journey.model.add_matter(&mut omega, journey.particle, segment.per_km, column);
                    if journey.diagonal_matter && !kicks_count {
                        state.turn_columns(&omega.traceless.diagonal);
                    } else {
                        state.cross(&omega.traceless, &segment, None, column);
                    }
                }
                let Some((length, column)) = step.slab else { break };
                let mut omega = vacuum.scale(length);
                journey.model.add_matter(&mut omega, journey.particle, segment.per_km, column);
                strength = strength + omega.traceless.half_trace_with(&omega.traceless);
                state.cross(&omega.traceless, &segment, Some(length), column);
            }
            if !E::IS_COMPLEX && index + 1 == track.mirrored() {
                state.mirror();
            }
        }
        let points = Points::listed::<V>(&block.places[first..]);
        if journey.feature == Some(Feature::Derivatives) {
            let real = journey.real.as_ref().filter(|_| !E::IS_COMPLEX);
            state.write(real, &points, self.first_slot, self.sink);
        } else {
            self.write_from_origin(&state, (&block, first), &points);
        }
        // On a track of no segments, no step has looked at the Hamiltonian that an origin uses.
        surely_valid(strength * track.segments() as f64)
            & (track.segments() > 0 || vacuum.traceless.is_finite())
    }

    #[inline(always)]
    fn write_from_origin<V: Lanes, const N: usize>(
        &mut self,
        state: &State<V, N>,
        (block, first): (&Block, usize),
        points: &Points,
    ) {
        outlined!(V, {
            let real = self.journey.real.as_ref().filter(|_| N == 3);
            // Each part has a frame of its own, so that their temporaries share the stack.
            let origin =
                outlined!(V, Origin::<V, N>::new(self.journey, block, first, self.state_changes));
            let operator = in_flavors(real, state.operator);
            self.sink.put(points, 0, &outlined!(V, origin.probabilities(&operator)));
            for (index, direction) in self.directions.iter().enumerate() {
                let response = outlined!(V, state.response(real, &operator, index));
                let along = (index, direction, state.weights[index]);
                let slopes = origin.slopes(along, &operator, &response);
                self.sink.put(points, self.first_slot + index, &slopes);
            }
        })
    }
}

impl<V: Lanes, const N: usize> State<'_, V, N> {
    /// Crosses a diagonal phase matrix that no direction changes.
    #[inline(always)]
    fn turn_columns(&mut self, phases: &[V; N]) {
        let (n, at) = (self.operator.n(), &mut self.operator.at);
        each!(n, |k| if k != 1 {
            let phase = phases[1] - phases[k];
            if !V::all(phase.abs().le(V::zero())) {
                let factor = Cx::cis(phase);
                each!(n, |i| at[i][k] = at[i][k].times(factor));
            }
        });
    }

    /// Crosses a slab, or a kick if there is no length.
    #[inline(always)]
    fn cross<E: Entry<Real = V>>(
        &mut self,
        omega: &Hermitian<E, N>,
        segment: &Segment,
        length: Option<V>,
        column: V,
    ) {
        outlined!(V, {
            let n = omega.n();
            let Spectrum { values, vectors } = Spectrum::of_traceless(omega);
            let (halves, sincs) = half_phases::<V, N>(n, &values);
            let turned = self.operator.times_any(&vectors);
            let middle = square!(n, |i, k| turned.at[i][k].times(halves[k]));
            for (index, direction) in self.directions.iter().enumerate() {
                let (change, weight) = match (direction.weight, length) {
                    (Weight::Energy(_), Some(length)) => (
                        Hermitian::<E, N>::broadcast(&direction.matrix),
                        length * self.weights[index],
                    ),
                    (Weight::Charged, _) => {
                        (Hermitian::broadcast(&direction.matrix), column * segment.per_km.charged)
                    }
                    (Weight::Density(zone), _) if zone.is_none_or(|zone| zone == segment.zone) => {
                        let mut matter = Sum::<E, N>::zeros(n);
                        let per_km =
                            if zone.is_some() { segment.unscaled_per_km } else { segment.per_km };
                        self.journey.model.add_matter(
                            &mut matter,
                            self.journey.particle,
                            per_km,
                            V::one(),
                        );
                        (matter.traceless, column)
                    }
                    _ => continue,
                };
                let mut inner = change.in_basis(&vectors);
                each_pair!(n, |k, l| inner.upper[k][l] = inner.upper[k][l].scale(sincs[k][l]));
                self.generators[index] =
                    conjugated(&middle, &inner).scale_add(weight, &self.generators[index]);
            }
            self.operator =
                square!(n, |i, k| middle.at[i][k].times(halves[k])).times_any(&vectors.adjoint());
        })
    }

    /// From S and its generators to those of Sᵀ S.
    #[inline(always)]
    fn mirror(&mut self) {
        let transpose = self.operator.transpose();
        for generator in &mut self.generators[..self.directions.len()] {
            let real =
                hermitian!(V, transpose.n(), |k| generator.diagonal[k] * 2.0, |i, j| generator
                    .upper[i][j]
                    .re
                    * 2.0);
            *generator = conjugated(&transpose, &real);
        }
        self.operator = transpose.times_apart(&self.operator);
    }

    /// `real` is the basis of the walk.
    #[inline(always)]
    fn write(&self, real: Option<&RealForm>, points: &Points, first_slot: usize, sink: &mut Sink) {
        let operator = in_flavors(real, self.operator);
        sink.put(points, 0, &operator.probabilities());
        for index in 0..self.directions.len() {
            let response = self.response(real, &operator, index);
            sink.put(points, first_slot + index, &operator.probability_slopes(&response));
        }
    }

    /// i ∂U along one direction, where U is `operator`. Both are in the flavor basis.
    #[inline(always)]
    fn response(
        &self,
        real: Option<&RealForm>,
        operator: &Square<Cx<V>, N>,
        index: usize,
    ) -> Square<Cx<V>, N> {
        let direction = &self.directions[index];
        if real.is_some() && direction.weight == Weight::Rotation {
            let generator = Square::broadcast(&direction.matrix);
            let (left, right) = (generator.times_apart(operator), operator.times_apart(&generator));
            return square!(operator.n(), |i, j| left.at[i][j].minus(right.at[i][j]));
        }
        in_flavors(real, self.generators[index].to_square().times_apart(&self.operator))
    }
}

#[inline(always)]
fn in_flavors<V: Lanes, const N: usize>(
    real: Option<&RealForm>,
    matrix: Square<Cx<V>, N>,
) -> Square<Cx<V>, N> {
    if let Some(real) = real { real.to_flavors(&matrix) } else { matrix }
}

/// exp(−iλ/2) for each eigenvalue but for a common phase, and the sinc of half of each gap.
#[inline(always)]
fn half_phases<V: Lanes, const N: usize>(n: usize, values: &[V; N]) -> ([Cx<V>; N], [[V; N]; N]) {
    let (mut halves, mut sincs) = ([Cx::real(V::one()); N], [[V::one(); N]; N]);
    each!(n, |k| if k > 0 {
        halves[k] = Cx::cis((values[0] - values[k]) * 0.5);
    });
    each_pair!(n, |k, l| {
        let half_gap = (values[k] - values[l]) * 0.5;
        let sine = if k == 0 { halves[l].im } else { halves[l].times(halves[k].conj()).im };
        // The sine's error is that of the largest phase, too much beside a small gap.
        let square = half_gap * half_gap;
        let series = crate::simd::math::polynomial(
            square,
            &[1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362880.0],
        );
        sincs[k][l] = V::select(square.le(V::splat(0.04)), series, sine / half_gap);
    });
    (halves, sincs)
}

/// `outer` `inner` `outer`†
#[inline(always)]
fn conjugated<V: Lanes, E: Entry<Real = V>, const N: usize>(
    outer: &Square<Cx<V>, N>,
    inner: &Hermitian<E, N>,
) -> Hermitian<Cx<V>, N> {
    let (n, left) = (outer.n(), outer.times_any(&inner.to_square()));
    hermitian!(Cx<V>, n, |i| sum!(n, dot, dot_add, |k| left.at[i][k], outer.at[i][k]), |i, j| sum!(
        n,
        times,
        times_add,
        |k| left.at[i][k],
        outer.at[j][k].conj()
    ))
}
