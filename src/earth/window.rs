//! The geometry of a run of points, sorted into blocks that cross the same shells.

use super::body::Earth;
use super::chord::Line;
use super::sky::Sky;
use super::strata::{Strata, Stratum};
use crate::error::Result;
use crate::path::{BLOCK, Block, Journey, Leg, RECORD, Row, Scheme, Segment, Shells, Track};
use std::ops::Range;

const INDEX_BITS: u32 = 11;
/// The most memory for one window's legs.
const MOST_BYTES: usize = 4 << 20;

pub struct Bundle {
    len: usize,
    places: [u16; BLOCK],
    /// Each point's place among a grid's energies, modulo 2¹⁶.
    columns: [u16; BLOCK],
    pub energies: Row,
    pub impacts: Row,
    /// Of the first point, for messages.
    pub cos_zenith: f64,
    /// The stratum of the first leg. There is a leg for each from there on.
    pub deepest: usize,
    pub legs: Range<usize>,
    /// Whether any path has some length in the atmosphere.
    airborne: bool,
    pub scheme: Scheme,
    /// On a whole path, beyond one for each crossing, counted as kicks.
    pub added_steps: f64,
}

#[derive(Default)]
pub struct Window {
    pub bundles: Vec<Bundle>,
    pub legs: Vec<Leg>,
}

/// A body, with its strata.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub earth: &'a Earth,
    pub strata: &'a Strata,
    /// Empty unless the shells' eigensystems have been tabulated.
    pub table: &'a [f64],
}

impl<'a> Ground<'a> {
    pub fn new(earth: &'a Earth, strata: &'a Strata) -> Self {
        Self { earth, strata, table: &[] }
    }

    /// The points in one window.
    pub fn window_len(self) -> usize {
        (MOST_BYTES / (self.strata.list.len() * size_of::<Leg>()) * BLOCK)
            .clamp(BLOCK, 1 << INDEX_BITS)
    }

    pub fn deepest(self, line: Line) -> usize {
        self.strata.list[..self.strata.below]
            .partition_point(|stratum| !line.dips_below(stratum.shell.outer_radius))
    }
}

impl Window {
    /// Replaces the contents with the points in `range`, which is no longer than a window.
    pub fn fill(&mut self, ground: Ground, sky: Sky, range: Range<usize>) -> Result<()> {
        let Ground { earth, strata, .. } = ground;
        let point = |place: usize| sky.point(range.start + place, earth.endpoints().0);
        let mut keys = Vec::new();
        keys.try_reserve_exact(range.len())?;
        let mut last = (f64::NAN, 0);
        keys.extend((0..range.len()).map(|place| {
            let point = point(place);
            if point.cos_zenith != last.0 {
                // Within a stratum, paths of like length and energy need like numbers of steps.
                let band = (8.0 * (1.0 + point.cos_zenith.min(0.0))) as u64;
                last = (
                    point.cos_zenith,
                    (ground.deepest(Line::new(earth, point.cos_zenith)) as u64) << 4 | band,
                );
            }
            last.1 << 40 | (point.energy.to_bits() >> 34) << INDEX_BITS | place as u64
        }));
        keys.sort_unstable();

        self.bundles.clear();
        self.legs.clear();
        self.bundles.try_reserve_exact(keys.len().div_ceil(BLOCK))?;
        self.legs.try_reserve_exact(
            keys.chunks(BLOCK).map(|keys| strata.list.len() - (keys[0] >> 44) as usize).sum(),
        )?;
        for keys in keys.chunks(BLOCK) {
            let places: [u16; BLOCK] = std::array::from_fn(|lane| {
                (keys[lane.min(keys.len() - 1)] % (1 << INDEX_BITS)) as u16
            });
            let points = places.map(|place| point(place.into()));
            let lines = points.map(|point| Line::new(earth, point.cos_zenith));
            let (deepest, first_leg) = ((keys[0] >> 44) as usize, self.legs.len());
            let mut starts = [0.0; BLOCK];
            for (index, stratum) in strata.list.iter().enumerate().skip(deepest) {
                if index == strata.below {
                    starts = lines.map(|line| line.detector().abs());
                }
                let ends: Row = std::array::from_fn(|lane| {
                    let end = lines[lane].position(
                        stratum.shell.outer_radius.min(earth.radius() + points[lane].height),
                    );
                    if index >= strata.below || lines[lane].cos_zenith < 0.0 { end } else { 0.0 }
                });
                let widths = std::array::from_fn(|lane| (ends[lane] - starts[lane]).max(0.0));
                self.legs.push(Leg { starts, widths, steps: 0 });
                starts = ends;
            }
            self.bundles.push(Bundle {
                len: keys.len(),
                places,
                columns: points.map(|point| point.column as u16),
                energies: points.map(|point| point.energy),
                impacts: lines.map(Line::impact),
                cos_zenith: points[0].cos_zenith,
                deepest,
                legs: first_leg..self.legs.len(),
                airborne: points.iter().any(|point| point.height > 0.0),
                scheme: Scheme::Kicks,
                added_steps: 0.0,
            });
        }
        Ok(())
    }

    pub fn tracks<'a>(
        &'a self,
        ground: Ground<'a>,
        journey: &'a Journey,
    ) -> impl Iterator<Item = Chords<'a>> + Clone {
        (0..self.bundles.len()).map(move |index| self.chords(index, ground, journey))
    }

    #[inline]
    pub fn chords<'a>(
        &'a self,
        index: usize,
        ground: Ground<'a>,
        journey: &'a Journey,
    ) -> Chords<'a> {
        let bundle = &self.bundles[index];
        Chords { ground, journey, bundle, legs: &self.legs[bundle.legs.clone()] }
    }
}

/// One bundle, as a track.
#[derive(Clone, Copy)]
pub struct Chords<'a> {
    pub ground: Ground<'a>,
    pub journey: &'a Journey<'a>,
    pub bundle: &'a Bundle,
    pub legs: &'a [Leg],
}

impl Chords<'_> {
    pub fn stratum(&self, index: usize) -> &Stratum {
        &self.ground.strata.list[self.bundle.deepest + index]
    }
}

impl Track for Chords<'_> {
    fn block(&self) -> Block<'_> {
        let Bundle { len, places, energies, impacts, .. } = self.bundle;
        let surface =
            Some((self.ground.earth.radius(), &self.legs[self.legs.len() - 1].starts[..]));
        Block { len: *len, energies, impacts, surface, places: *places }
    }

    fn segments(&self) -> usize {
        // A distribution of heights crosses the atmosphere in its own way.
        self.legs.len()
            - usize::from(!self.bundle.airborne || self.journey.options.heights.is_some())
    }

    fn segment(&self, index: usize) -> Segment<'_> {
        let Leg { starts, widths, steps } = &self.legs[index];
        let segment = self.ground.earth.segment(
            &self.stratum(index).shell,
            self.journey.model,
            self.journey.particle,
        );
        Segment { starts, widths, steps: *steps, ..segment }
    }

    fn mirrored(&self) -> usize {
        self.ground.strata.below - self.bundle.deepest
    }

    fn scheme(&self) -> Scheme {
        self.bundle.scheme
    }

    fn shells(&self) -> Option<Shells<'_>> {
        let Ground { strata, table, .. } = self.ground;
        let n_energies =
            table.len().checked_div(strata.below * RECORD).filter(|&count| count > 0)?;
        let table = &table[self.bundle.deepest * n_energies * RECORD..];
        Some(Shells {
            table,
            n_energies,
            legs: &self.legs[..self.mirrored()],
            columns: &self.bundle.columns,
        })
    }
}
