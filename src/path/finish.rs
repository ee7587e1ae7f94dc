//! From a block's amplitudes to what the caller asked for.

use super::journey::Journey;
use super::track::{Amplitudes, Row, Scheme, Track};
use crate::algebra::{Square, each};
use crate::average::solar::Sunlight;
use crate::batch::Sink;
use crate::evolve::three;
use crate::options::Feature;
use crate::simd::records::Points;
use crate::simd::{Kernel, Lanes, outlined};

/// Writes a block's results. Without a sink it returns the least probability that is not zero.
pub struct Finish<'a, 'b> {
    pub journey: &'a Journey<'a>,
    pub track: &'a dyn Track,
    pub rows: &'a [Row],
    pub sink: Option<&'a mut Sink<'b>>,
}

impl Kernel for Finish<'_, '_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self) -> f64 {
        let Self { journey, track, rows, mut sink } = self;
        let (block, n) = (track.block(), journey.model.n_flavors());
        let real = journey.real.as_ref().filter(|_| N == 3);
        // Spectral steps are not quite unitary, so their probabilities do not follow from four.
        let unitary = real.filter(|_| track.scheme() == Scheme::Kicks);
        let mut least = 1.0f64;
        for first in (0..block.len).step_by(V::LEN) {
            let points = Points::listed::<V>(&block.places[first..]);
            if const { N == 3 }
                && let (Some(real), Some(sink), None) = (unitary, &mut sink, journey.feature)
            {
                let inner = Amplitudes::<V, N>::load(n, rows, first).operator;
                sink.put(&points, 0, &three::probabilities(&real.to_flavors(&inner)));
                continue;
            }
            outlined!(V, {
                let Amplitudes { mut operator, turn } = Amplitudes::<V, N>::load(n, rows, first);
                if const { N == 3 }
                    && let Some(real) = real
                {
                    operator = real.to_flavors(&operator);
                }
                if let Some(states) = &journey.mass_states {
                    operator = operator.times_apart(&Square::broadcast(states));
                }
                let (options, energy) = (journey.options, V::load_padded(block.energies, first));
                let probabilities = if let Some(source) = options.solar_source {
                    Sunlight::new(journey.model, journey.particle, source, energy)
                        .probabilities(&operator)
                } else if let (Some(heights), Some((radius, exits))) =
                    (&options.heights, block.surface)
                {
                    let vacuum =
                        journey.model.vacuum::<V, N>(journey.particle, energy, V::one()).traceless;
                    heights.mean(radius, V::load_padded(exits, first), &vacuum, &operator)
                } else {
                    operator.probabilities()
                };
                match (&mut sink, journey.feature) {
                    (Some(sink), Some(Feature::Operators)) => {
                        sink.put_operator(&points, &operator.turned(turn))
                    }
                    (Some(sink), _) => sink.put(&points, 0, &probabilities),
                    (None, _) => least = least.min(least_of(&probabilities, &options.channels)),
                }
            });
        }
        least
    }
}

#[inline(always)]
fn least_of<V: Lanes, const N: usize>(
    probabilities: &Square<V, N>,
    channels: &[(usize, usize)],
) -> f64 {
    let mut least = V::one();
    each!(probabilities.n(), |from| each!(probabilities.n(), |to| if channels.is_empty()
        || channels.contains(&(from, to))
    {
        let value = probabilities.at[from][to];
        least = V::select(value.le(V::zero()), least, least.min(value));
    }));
    -(-least).greatest()
}
