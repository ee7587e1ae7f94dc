//! How many steps each leg needs. The error is bounded from the sizes of the Hamiltonian's terms
//! and of the density's derivatives, so nothing is evaluated twice, and no estimate can be fooled
//! by a step that spans many oscillations. `docs/method.md` derives the bounds.

use super::window::{Chords, Ground, Window};
use crate::check;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Norms, rounding_error};
use crate::options::{Options, Report};
use crate::path::{Journey, Row, Scheme, Track};

/// Covers the terms of higher order than the bounds keep.
const SAFETY: f64 = 1.5;

/// The schemes among which a subdivision may choose.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    Spectral,
    Cheaper,
}

/// What bounds the error in one leg, as coefficients of powers of a step's length h.
#[derive(Clone, Copy, Default)]
struct Roughness {
    /// Zero where the density is constant.
    width: f64,
    crossings: usize,
    /// Of h⁴, h⁵ and h⁶.
    kicks: [f64; 3],
    /// Of h³ and h⁴.
    spectral: [f64; 2],
    /// Of (h / `radius`)⁸, from the quadrature of the mean density.
    quadrature: f64,
    radius: f64,
}

impl Roughness {
    fn error(&self, scheme: Scheme, steps: usize) -> f64 {
        if self.width == 0.0 {
            return 0.0;
        }
        let h = self.width / steps as f64;
        let stepping = match scheme {
            Scheme::Kicks => h * (self.kicks[0] + h * (self.kicks[1] + h * self.kicks[2])),
            Scheme::Spectral => self.spectral[0] + h * self.spectral[1],
        };
        SAFETY
            * self.crossings as f64
            * (h.powi(3) * stepping + self.quadrature * (h / self.radius).powi(8))
    }

    /// The steps that an error of 1 would take, by the leading term.
    fn demand(&self, scheme: Scheme) -> f64 {
        let weight = SAFETY * self.crossings as f64;
        self.width
            * if scheme == Scheme::Kicks {
                (weight * self.kicks[0]).sqrt().sqrt()
            } else {
                (weight * self.spectral[0]).cbrt()
            }
    }

    fn steps(&self, scheme: Scheme, budget: f64, ceiling: usize) -> usize {
        let root = if scheme == Scheme::Kicks { budget.sqrt().sqrt() } else { budget.cbrt() };
        let mut steps = ((self.demand(scheme) / root) as usize).saturating_add(1).min(ceiling);
        while steps < ceiling && !(self.error(scheme, steps) <= budget) {
            steps = (steps + 1 + steps / 16).min(ceiling);
        }
        steps
    }
}

/// The bounds for one bundle.
#[derive(Default)]
pub struct Survey {
    legs: Vec<Roughness>,
    phase: f64,
}

fn extremes(row: &Row) -> (f64, f64) {
    row.iter().fold((row[0], row[0]), |(low, high), &value| {
        (if value < low { value } else { low }, if value > high { value } else { high })
    })
}

fn place(chords: &Chords) -> String {
    format!(
        "energies near {:?} at cos_zenith near {:?}",
        extremes(&chords.bundle.energies).0,
        chords.bundle.cos_zenith
    )
}

impl Survey {
    /// Replaces the contents. Refuses a phase that may be past the limit.
    pub fn fill(&mut self, chords: &Chords, norms: &Norms) -> Result<()> {
        self.legs.clear();
        self.legs.try_reserve(chords.legs.len())?;
        self.phase = Self::visit(chords, norms, |roughness| self.legs.push(roughness))?;
        Ok(())
    }

    /// Bounds each leg, and returns a bound on the phase.
    fn visit(chords: &Chords, norms: &Norms, mut take: impl FnMut(Roughness)) -> Result<f64> {
        let (low, high) = extremes(&chords.bundle.energies);
        let (vacuum, closest) =
            (norms.vacuum(low, high), extremes(&chords.bundle.impacts).0.sqrt());
        let (heights, radius) = (&chords.journey.options.heights, chords.ground.earth.radius());
        let mut phase =
            vacuum.spread * heights.as_ref().map_or(0.0, |heights| heights.reach(radius));
        for (index, leg) in chords.legs.iter().enumerate() {
            let (stratum, per_km) = (chords.stratum(index), chords.segment(index).per_km);
            let (width, crossings) =
                (extremes(&leg.widths).1, 1 + usize::from(index < chords.mirrored()));
            let (matter, commutator) = (norms.matter(per_km), vacuum.with_matter(per_km));
            let spread = vacuum.spread + stratum.most_density * matter;
            phase += spread * width * crossings as f64;
            if stratum.shell.is_uniform() || width == 0.0 {
                take(Roughness { crossings, ..Roughness::default() });
                continue;
            }
            // Bounds on the density's derivatives along the line, from those of r, r² and r³.
            let (outer, [_, b, c, d]) =
                (stratum.shell.outer_radius, stratum.shell.density.map(f64::abs));
            let radius = if b + d > 0.0 { stratum.inner_radius.max(closest) } else { outer };
            let reach = ((outer - closest).max(0.0) * (outer + closest)).sqrt();
            let slope = stratum.most_slope * reach / outer;
            let variation = (slope * width)
                .min(stratum.most_slope * (outer - stratum.inner_radius.max(closest)).max(0.0));
            let second = b / radius + 2.0 * c + 6.0 * d * outer;
            let third = 1.2 * b / radius.powi(2) + 6.0 * d;
            let fourth = 3.0 * b / radius.powi(3) + 9.0 * d / radius;
            let linear = commutator * spread * spread / 720.0;
            take(Roughness {
                width,
                crossings,
                kicks: [
                    variation * (linear + commutator * matter * slope / 1440.0),
                    linear * 0.06 * width * second,
                    linear * width * third / 140.0,
                ],
                spectral: [
                    matter * matter * variation * slope / 128.0,
                    matter * width * fourth / 8400.0,
                ],
                quadrature: 1.4e-6 * (b + 3.0 * d * outer * outer) * width * radius * matter,
                radius,
            });
        }
        check::phase(phase, || place(chords))?;
        Ok(phase)
    }

    /// The error of a bundle's present subdivision. Allocates nothing.
    pub fn report(chords: &Chords, norms: &Norms) -> Result<Report> {
        let (mut tally, mut legs) = (Tally::default(), chords.legs.iter());
        let phase = Self::visit(chords, norms, |roughness| {
            tally.add(&roughness, chords.scheme(), legs.next().map_or(0, |leg| leg.steps))
        })?;
        Ok(tally.report(phase))
    }

    /// Shares `budget` among the legs, and gives each leg's index and steps to `take`.
    fn allot(
        &self,
        scheme: Scheme,
        budget: f64,
        ceiling: usize,
        mut take: impl FnMut(usize, usize),
    ) -> Tally {
        // The thin outer legs come first, and pass on what they leave unused.
        let weight =
            |leg: &Roughness| if leg.width > 0.0 { leg.demand(scheme) + 1e-9 } else { 0.0 };
        let (mut tally, mut weights) =
            (Tally::default(), self.legs.iter().map(weight).sum::<f64>());
        for (index, leg) in self.legs.iter().enumerate().rev() {
            let mut steps = 0;
            if leg.width > 0.0 {
                let (own, left) = (weight(leg), (budget - tally.error).max(0.01 * budget));
                steps = leg.steps(scheme, left * (own / weights.max(own)), ceiling);
                weights -= own;
            }
            tally.add(leg, scheme, steps);
            take(index, steps);
        }
        tally
    }

    /// The budget for stepping that meets the tolerance, or else comes closest, with its tally.
    fn best(&self, scheme: Scheme, tolerance: f64, ceiling: usize) -> (f64, Tally) {
        let floor = rounding_error(self.legs.len(), self.phase);
        let (mut budget, mut best) =
            (0.99 * (tolerance - floor).max(0.1 * floor), None::<(f64, Tally)>);
        for _ in 0..12 {
            let tally = self.allot(scheme, budget, ceiling, |_, _| ());
            let error = tally.report(self.phase).error;
            if best.is_some_and(|(_, best)| !(error < best.report(self.phase).error)) {
                break;
            }
            best = Some((budget, tally));
            if error <= tolerance {
                break;
            }
            // More steps bring more rounding, so move towards the balance of the two.
            budget *= if tally.error > 0.25 * rounding_error(tally.steps, 0.0) { 0.7 } else { 4.0 };
        }
        best.unwrap_or_default()
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// From stepping alone.
    error: f64,
    steps: usize,
    most_steps: usize,
    crossings: usize,
}

impl Tally {
    fn add(&mut self, leg: &Roughness, scheme: Scheme, steps: usize) {
        self.error += leg.error(scheme, steps);
        self.steps += leg.crossings * steps.max(1);
        self.crossings += leg.crossings;
        self.most_steps = self.most_steps.max(steps.max(1));
    }

    fn report(self, phase: f64) -> Report {
        Report { error: self.error + rounding_error(self.steps, phase), steps: self.most_steps }
    }
}

/// What a subdivision must achieve.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub norms: &'a Norms,
    pub choice: Choice,
    pub absolute: f64,
    pub relative: f64,
}

impl<'a> Goal<'a> {
    pub fn new(norms: &'a Norms, options: &Options) -> Self {
        Self {
            norms,
            choice: Choice::Cheaper,
            absolute: options.absolute,
            relative: options.relative.min(1.0),
        }
    }
}

impl Window {
    /// Sets every bundle's scheme and steps.
    pub fn subdivide(&mut self, ground: Ground, journey: &Journey, goal: Goal) -> Result<Report> {
        let (mut survey, mut worst) = (Survey::default(), Report::default());
        for index in 0..self.bundles.len() {
            survey.fill(&self.chords(index, ground, journey), goal.norms)?;
            let mut tolerance = (goal.absolute + 0.01 * goal.relative).min(1.0);
            worst = worst.worst(loop {
                let report = self.meet(index, ground, journey, &survey, goal.choice, tolerance)?;
                if report.error <= goal.absolute {
                    break report;
                }
                // An error δ in an amplitude a moves its probability by no more than δ or 2aδ + δ².
                let least =
                    (journey.least_probability(&self.chords(index, ground, journey))?.sqrt()
                        - report.error)
                        .max(0.0);
                let allowed = (goal.absolute + goal.relative * least * least)
                    .max(goal.relative * least / 3.0);
                if report.error <= allowed {
                    break report;
                }
                tolerance = if least > 0.0 { 0.9 * allowed } else { 0.01 * report.error }
                    .max(goal.absolute);
            });
        }
        Ok(worst)
    }

    fn meet(
        &mut self,
        index: usize,
        ground: Ground,
        journey: &Journey,
        survey: &Survey,
        choice: Choice,
        tolerance: f64,
    ) -> Result<Report> {
        let ceiling = journey.options.ceiling;
        let mut scheme = if choice == Choice::Spectral { Scheme::Spectral } else { Scheme::Kicks };
        let (mut budget, mut tally) = survey.best(scheme, tolerance, ceiling);
        let error = |tally: Tally| tally.report(survey.phase).error.max(tolerance);
        let cost_ratio = match journey.model.n_flavors() {
            3 if journey.real.is_some() => 12,
            ..=4 => 5,
            _ => 2,
        };
        if choice == Choice::Cheaper
            && (tally.steps > 2 * cost_ratio * survey.legs.len() || !(error(tally) <= tolerance))
        {
            let other = survey.best(Scheme::Spectral, tolerance, ceiling);
            if !((error(tally), tally.steps) <= (error(other.1), cost_ratio * other.1.steps)) {
                (scheme, (budget, tally)) = (Scheme::Spectral, other);
            }
        }
        let report = tally.report(survey.phase);
        if !(report.error <= tolerance) {
            let limit = if report.steps == ceiling { "the ceiling" } else { "rounding" };
            let place = place(&self.chords(index, ground, journey));
            return Err(Error::unreachable(
                tolerance,
                report.error,
                &format!(
                    "with {} steps in a segment, limited by {limit}, for {place}",
                    report.steps
                ),
            ));
        }
        let added_steps = (tally.steps - tally.crossings) as f64 * scheme.cost();
        journey.effort().check(added_steps, ErrorKind::Tolerance, || {
            let place = place(&self.chords(index, ground, journey));
            format!("the tolerance {tolerance:e} for {place}")
        })?;
        let (bundle, legs) = (&mut self.bundles[index], &mut self.legs);
        (bundle.scheme, bundle.added_steps) = (scheme, added_steps);
        survey.allot(scheme, budget, ceiling, |leg, steps| {
            legs[bundle.legs.start + leg].steps = steps
        });
        Ok(report)
    }
}
