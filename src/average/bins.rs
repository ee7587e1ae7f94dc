//! The mean over a bin of energy, by panels in 1/E, in which every vacuum phase is linear.

use super::groups::Groups;
use super::quadrature::{Attempt, PANEL, integrate};
use crate::batch::Sink;
use crate::check::{Domain, MAX_FLAVORS};
use crate::error::Result;
use crate::model::Norms;
use crate::options::Report;
use crate::path::{AdiabaticWalk, BLOCK, Journey, Row, Track, amplitude_rows};
use crate::simd::dispatch;

pub const EDGES: Domain = Domain::new(1e-100, 1e100, "lie in [1e-100, 1e100] GeV");

/// The most phase across a panel. Its 16 nodes resolve that well enough for the error to show.
const PANEL_PHASE: f64 = 16.0;
/// How much wider than the matter term a gap must be for the ranks of the states to hold.
const DISTINCT: f64 = 4.0;
/// The same, for the caller's leave to drop transitions across the gap.
const ADIABATIC: f64 = 30.0;

/// One path, along which panels of energies are evaluated.
pub trait Route {
    fn extent(&self) -> Extent;
    /// Gives `work` a track of these ascending energies that is good to `tolerance`.
    fn with_track(
        &mut self,
        energies: &Row,
        tolerance: f64,
        adiabatic: bool,
        work: &mut dyn FnMut(&dyn Track) -> Result<()>,
    ) -> Result<Report>;
}

#[derive(Clone, Copy, Default)]
pub struct Extent {
    /// In km.
    pub length: f64,
    /// The greatest spread of the matter term in 1/km.
    pub matter: f64,
    /// Its total variation along the path.
    pub variation: f64,
}

/// What the bins of one task share.
pub struct Averager<'a> {
    journey: &'a Journey<'a>,
    norms: &'a Norms,
    /// The vacuum eigenvalues in 1/km at 1 GeV, ascending.
    levels: [f64; MAX_FLAVORS],
    samples: Vec<f64>,
    rows: Vec<Row>,
    scratch: Vec<f64>,
}

impl<'a> Averager<'a> {
    pub fn new(journey: &'a Journey, norms: &'a Norms) -> Self {
        let (model, n) = (journey.model, journey.model.n_flavors());
        let levels = model.mass.traceless.eigensystem().0.map(|level| level * model.mass_factor());
        let values = journey.options.values_per_point(n);
        Self {
            journey,
            norms,
            levels,
            samples: vec![0.0; BLOCK * values],
            rows: vec![[0.0; BLOCK]; 2 * amplitude_rows(n)],
            scratch: vec![0.0; values],
        }
    }

    /// Adds the mean from `low` to `high` GeV to `sum`.
    pub fn add_mean(
        &mut self,
        route: &mut dyn Route,
        (low, high): (f64, f64),
        tolerance: f64,
        sum: &mut [f64],
    ) -> Result<Report> {
        let (extent, mut scratch) = (route.extent(), std::mem::take(&mut self.scratch));
        let (mut bottom, mut report) = (low, Report::default());
        while bottom < high {
            // The weight E² is smooth in 1/E only within an octave or so.
            let top = if high < 2.5 * bottom { high } else { 2.0 * bottom };
            // Panels are fractions of the octave, so that a thin bin keeps its digits.
            let range = (top - bottom) / top / bottom;
            let part = integrate(
                (0.0, 1.0),
                0.25 * tolerance,
                self.journey.options.ceiling,
                (sum, &mut scratch),
                |from, to, out| {
                    let (middle, half) =
                        (1.0 / top + range * 0.5 * (from + to), range * 0.5 * (to - from));
                    self.panel(route, extent, (middle, half), high - low, tolerance, out)
                },
            )?;
            (bottom, report) = (top, report.followed_by(part));
        }
        self.scratch = scratch;
        Ok(report)
    }

    /// The panel of 1/E within `half` of `middle`, as a part of a bin of this `width`.
    fn panel(
        &mut self,
        route: &mut dyn Route,
        extent: Extent,
        (middle, half): (f64, f64),
        width: f64,
        tolerance: f64,
        out: &mut [f64],
    ) -> Result<Attempt> {
        let (journey, n) = (self.journey, self.journey.model.n_flavors());
        let (low, high) = (1.0 / (middle + half), 1.0 / (middle - half));
        let (added, added_slope) = self.norms.added(low, high);
        let turn = extent.length * half;

        // Transitions across a gap have amplitudes that sum to less than the variation over the gap.
        let neglected = extent.variation * high;
        let harmless = neglected / (0.25 * tolerance);
        let permitted = if journey.options.adiabatic_fast_terms {
            harmless.min(ADIABATIC * extent.matter * high)
        } else {
            harmless
        };
        let least_gap =
            permitted.max(DISTINCT * (extent.matter + added) * high).max(PANEL_PHASE / turn);
        let groups = Groups::new(
            &self.levels[..n],
            if journey.feature.is_none() { least_gap } else { f64::INFINITY },
        );
        let phase = 2.0 * turn * (groups.widest_span + added_slope);
        if !(phase <= PANEL_PHASE) {
            return Ok(Attempt::Split(phase / PANEL_PHASE));
        }

        let energies = PANEL.nodes.map(|node| 1.0 / (middle - half * node));
        let (share, weights) = (
            2.0 * half * low * high / width,
            energies.map(|energy| (energy / low) * (energy / high)),
        );
        let (options, channels) = (journey.options, journey.options.channel_count(n));
        let mut quadrature_error = 0.0f64;
        let mut samples =
            route.with_track(&energies, 0.5 * tolerance, groups.count > 1, &mut |track| {
                if groups.count > 1 {
                    dispatch(
                        n,
                        AdiabaticWalk {
                            journey,
                            track,
                            groups: &groups.of_state,
                            rows: &mut self.rows,
                        },
                    )?;
                    let channel = |index: usize| options.channel(n, index);
                    quadrature_error =
                        groups.mean(n, &self.rows, &weights, turn, (0..channels).map(channel), out);
                    return Ok(());
                }
                journey.run(
                    std::iter::once(track),
                    &mut Sink::scratch(n, options, &mut self.samples),
                )?;
                let stride = out.len();
                for (index, out) in out.iter_mut().enumerate() {
                    let weighted: Row = std::array::from_fn(|node| {
                        weights[node] * self.samples[node * stride + index]
                    });
                    *out = PANEL.coefficient(0, &weighted);
                    if index < channels {
                        quadrature_error = quadrature_error.max(PANEL.tail(&weighted));
                    }
                }
                Ok(())
            })?;
        out.iter_mut().for_each(|value| *value *= share);
        // What the caller chose to neglect is not counted.
        samples.error += Some(neglected / groups.narrowest_gap)
            .filter(|&error| error <= 0.25 * tolerance)
            .unwrap_or(0.0);
        Ok(Attempt::Done { share, quadrature_error, samples })
    }
}
