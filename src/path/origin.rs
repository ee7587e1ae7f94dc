//! Derivatives for neutrinos that begin as mass states, in the Sun, or over a range of heights.

use super::journey::Journey;
use super::track::Block;
use crate::algebra::{Cx, Entry, Hermitian, Matrix, Square, hermitian, square};
use crate::average::blur::Blur;
use crate::average::solar::Sunlight;
use crate::model::{Direction, Weight};
use crate::simd::{Lanes, outlined};

/// What comes before a track, and changes with the parameters too.
pub struct Origin<'a, V: Lanes, const N: usize> {
    journey: &'a Journey<'a>,
    energy: V,
    /// The Hamiltonian in 1/km.
    vacuum: Hermitian<Cx<V>, N>,
    kind: Kind<'a, V, N>,
}

enum Kind<'a, V: Lanes, const N: usize> {
    /// The states, and their derivative along each direction.
    MassStates(Square<Cx<V>, N>, &'a [Matrix]),
    Sun(Sunlight<V, N>),
    Atmosphere(Blur<V, N>),
}

impl<'a, V: Lanes, const N: usize> Origin<'a, V, N> {
    /// For the block's points from `first` on.
    #[inline(always)]
    pub fn new(
        journey: &'a Journey,
        block: &Block,
        first: usize,
        state_changes: &'a [Matrix],
    ) -> Self {
        let Journey { model, particle, options, .. } = *journey;
        let energy = V::load_padded(block.energies, first);
        let vacuum = model.vacuum::<V, N>(particle, energy, V::one()).traceless;
        let kind = if let Some(states) = &journey.mass_states {
            Kind::MassStates(Square::broadcast(states), state_changes)
        } else if let Some(source) = options.solar_source {
            Kind::Sun(Sunlight::new(model, particle, source, energy))
        } else if let (Some(heights), Some((radius, exits))) = (&options.heights, block.surface) {
            Kind::Atmosphere(heights.blur(radius, V::load_padded(exits, first), &vacuum))
        } else {
            unreachable!("the options name an origin that the call takes")
        };
        Self { journey, energy, vacuum, kind }
    }

    /// `operator` is the track's.
    #[inline(always)]
    pub fn probabilities(&self, operator: &Square<Cx<V>, N>) -> Square<V, N> {
        match &self.kind {
            Kind::MassStates(states, _) => operator.times_apart(states).probabilities(),
            Kind::Sun(sunlight) => sunlight.probabilities(operator),
            Kind::Atmosphere(blur) => blur.probabilities(operator),
        }
    }

    /// Along the direction at `index`. `response` is i times the derivative of `operator`.
    #[inline(always)]
    pub fn slopes(
        &self,
        (index, direction): (usize, &Direction),
        operator: &Square<Cx<V>, N>,
        response: &Square<Cx<V>, N>,
    ) -> Square<V, N> {
        let (n, change) = (operator.n(), outlined!(V, self.vacuum_change(direction)));
        match &self.kind {
            Kind::MassStates(states, changes) => outlined!(V, {
                let turned = operator.times_apart(&Square::broadcast(&changes[index]));
                let moved = response.times_apart(states);
                let response = square!(n, |i, j| moved.at[i][j].plus(turned.at[i][j].times_i()));
                operator.times_apart(states).probability_slopes(&response)
            }),
            Kind::Sun(sunlight) => {
                let charged = (direction.weight == Weight::Charged).then_some(&direction.matrix);
                sunlight.slopes((&change, charged), operator, response)
            }
            Kind::Atmosphere(blur) => blur.slopes(&change, operator, response),
        }
    }

    /// In the flavor basis.
    #[inline(always)]
    fn vacuum_change(&self, direction: &Direction) -> Hermitian<Cx<V>, N> {
        let weight = direction.weight.at(self.energy, V::one() / self.energy);
        let (n, matrix) = (self.vacuum.n(), Square::<Cx<V>, N>::broadcast(&direction.matrix));
        match (direction.weight, &self.journey.real) {
            (Weight::Energy(_), Some(real)) if N == 3 => {
                let at = real.to_flavors(&matrix).at;
                hermitian!(Cx<V>, n, |k| at[k][k].re, |i, j| at[i][j]).scale(weight)
            }
            (Weight::Energy(_), _) => Hermitian::broadcast(&direction.matrix).scale(weight),
            (Weight::Rotation, _) => matrix.times_apart(&self.vacuum.to_square()).commutator(),
            _ => Hermitian::zeros(n),
        }
    }
}
