//! A walk in which groups of eigenstates that lie far apart never turn into one another.

use super::journey::Journey;
use super::spectral::SpectralStep;
use super::steps::Steps;
use super::track::{Amplitudes, Row, Track, amplitude_rows};
use crate::algebra::{Cx, Entry, Square, square};
use crate::check::MAX_FLAVORS;
use crate::simd::{Kernel, Lanes};

/// Writes two sets of amplitudes, A and Q, such that the operator is A Q† and each group's part of
/// it comes from that group's columns alone. Across one constant density nothing is left out.
pub struct AdiabaticWalk<'a> {
    pub journey: &'a Journey<'a>,
    pub track: &'a dyn Track,
    /// The group of each eigenstate, from the lowest.
    pub groups: &'a [usize; MAX_FLAVORS],
    pub rows: &'a mut [Row],
}

impl Kernel for AdiabaticWalk<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self) {
        let Self { journey, track, groups, rows } = self;
        let (block, n) = (track.block(), journey.model.n_flavors());
        for first in (0..block.len).step_by(V::LEN) {
            let vacuum = journey.model.vacuum::<V, N>(
                journey.particle,
                V::load_padded(block.energies, first),
                V::one(),
            );
            // The amplitudes from the eigenstates at the start to those at the end.
            let mut inner = Square::<Cx<V>, N>::identity(n);
            let (mut start, mut end) = (None::<Square<Cx<V>, N>>, None::<Square<Cx<V>, N>>);
            for index in 0..track.segments() {
                let segment = track.segment(index);
                let steps =
                    Steps::new(&segment, V::load_padded(block.impacts, first), first, false);
                if V::all(steps.length.le(V::zero())) {
                    continue;
                }
                for step in 0..segment.steps.max(1) {
                    let solved = SpectralStep::new(journey, &vacuum, &segment, &steps, step, true);
                    let states = solved.spectrum.vectors;
                    let overlap = match start {
                        Some(start) => within(groups, &start.adjoint().times_apart(&states)),
                        None => Square::identity(n),
                    };
                    inner = inner
                        .times_apart(&overlap)
                        .times_apart(&within(groups, &solved.in_eigenbasis(true)));
                    if index < track.mirrored() {
                        inner = within(groups, &solved.in_eigenbasis(false))
                            .times_apart(&overlap.adjoint().times_apart(&inner));
                    }
                    start = Some(states);
                    if index < track.mirrored() || end.is_none() {
                        end = start;
                    }
                }
            }
            let (start, end) =
                (start.unwrap_or(Square::identity(n)), end.unwrap_or(Square::identity(n)));
            Amplitudes { operator: end.times_apart(&inner), turn: V::zero() }.store(rows, first);
            Amplitudes { operator: start, turn: V::zero() }
                .store(&mut rows[amplitude_rows(n)..], first);
        }
    }
}

#[inline(always)]
fn within<V: Lanes, const N: usize>(
    groups: &[usize; MAX_FLAVORS],
    matrix: &Square<Cx<V>, N>,
) -> Square<Cx<V>, N> {
    square!(matrix.n(), |k, l| if groups[k] == groups[l] { matrix.at[k][l] } else { Cx::nought() })
}
