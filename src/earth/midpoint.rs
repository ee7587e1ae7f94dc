//! The paper's scheme: equal slabs in each segment, each at its midpoint's density.

use super::body::Earth;
use super::chord::{Crossing, Line};
use super::sky::Sky;
use crate::batch::Sink;
use crate::check;
use crate::error::Result;
use crate::evolve::spread;
use crate::options::Report;
use crate::path::{BLOCK, Block, Journey, Row, Segment, Track, in_order};
use std::ops::Range;

pub fn evaluate(
    earth: &Earth,
    journey: &Journey,
    sky: Sky,
    range: Range<usize>,
    sink: &mut Sink,
) -> Result<Report> {
    let (slabs, point) =
        (journey.options.midpoint_slabs, |index| sky.point(index, earth.endpoints().0));
    let mut first = range.start;
    while first < range.end {
        // Neighbors on the same path share a block.
        let path = |index| (point(index).cos_zenith, point(index).height);
        let len =
            (first..range.end).take(BLOCK).take_while(|&index| path(index) == path(first)).count();
        let line = Line::new(earth, point(first).cos_zenith);
        let crossings = earth.crossings(
            line,
            if journey.options.heights.is_some() { 0.0 } else { point(first).height },
        )?;
        let mut widths = Vec::new();
        widths.try_reserve_exact(crossings.len())?;
        widths.extend(crossings.iter().map(|crossing| crossing.width / slabs as f64));
        let energies: Row = std::array::from_fn(|lane| point(first + lane.min(len - 1)).energy);
        let (impacts, exits) = ([line.impact()], [line.position(earth.radius())]);
        let block = Block {
            len,
            energies: &energies,
            impacts: &impacts,
            surface: Some((earth.radius(), &exits)),
            places: in_order(first - range.start, len),
        };
        let track =
            Midpoints { earth, journey, line, crossings: &crossings, widths: &widths, block };
        if !journey.run(std::iter::once(track), sink)? {
            for &energy in &energies[..len] {
                check::phase(track.phase(energy), || {
                    format!("the energy {energy:?} at cos_zenith {:?}", line.cos_zenith)
                })?;
            }
        }
        first += len;
    }
    Ok(Report { error: f64::NAN, steps: slabs })
}

#[derive(Clone, Copy)]
struct Midpoints<'a> {
    earth: &'a Earth,
    journey: &'a Journey<'a>,
    line: Line,
    crossings: &'a [Crossing<'a>],
    /// Of each crossing's slabs.
    widths: &'a [f64],
    block: Block<'a>,
}

impl Midpoints<'_> {
    fn phase(&self, energy: f64) -> f64 {
        let crossing = |crossing: &Crossing| {
            let (shell, scale) = (crossing.shell, self.earth.scale(crossing.shell.zone));
            let density = shell.density_at(crossing.slab_radius(self.line, 0, 1)) * scale.density;
            let hamiltonian = self.journey.model.hamiltonian(
                self.journey.particle,
                energy,
                density,
                shell.electron_fraction * scale.electron_fraction,
            );
            spread(&hamiltonian) * crossing.width
        };
        self.crossings.iter().map(crossing).sum()
    }
}

impl Track for Midpoints<'_> {
    fn block(&self) -> Block<'_> {
        self.block
    }

    fn segments(&self) -> usize {
        self.crossings.len() * self.journey.options.midpoint_slabs
    }

    fn segment(&self, index: usize) -> Segment<'_> {
        let (slabs, place) = (self.journey.options.midpoint_slabs, self.segments() - 1 - index);
        let crossing = &self.crossings[place / slabs];
        let density =
            crossing.shell.density_at(crossing.slab_radius(self.line, place % slabs, slabs));
        let segment = self.earth.segment(crossing.shell, self.journey.model, self.journey.particle);
        Segment {
            widths: &self.widths[place / slabs..][..1],
            density: [density, 0.0, 0.0, 0.0],
            ..segment
        }
    }
}
