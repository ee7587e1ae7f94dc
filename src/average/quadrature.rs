//! Adaptive Gauss-Legendre quadrature of many numbers at once.

use crate::error::{Error, ErrorKind, Result};
use crate::options::{Options, Report};
use crate::path::BLOCK;

/// Gauss's rule with `K` nodes on [−1, 1], in ascending order.
pub struct Rule<const K: usize> {
    pub nodes: [f64; K],
    /// `[order][node]`: what a sample adds to a Legendre coefficient. Order 0 gives the mean.
    pub projections: [[f64; K]; K],
}

/// A panel's nodes are one block of points.
pub static PANEL: Rule<BLOCK> = Rule::new();

/// The Legendre polynomials of degrees `degree` − 1 and `degree`.
const fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (mut values, mut k) = ((0.0, 1.0), 0.0);
    while k < degree as f64 {
        values = (values.1, ((2.0 * k + 1.0) * x * values.1 - k * values.0) / (k + 1.0));
        k += 1.0;
    }
    values
}

impl<const K: usize> Rule<K> {
    pub const fn new() -> Self {
        let mut rule = Self { nodes: [0.0; K], projections: [[0.0; K]; K] };
        let (mut node, mut low) = (0, -1.0);
        while node < K {
            // Steps to the next change of sign, then bisects.
            let (sign, mut step) = (legendre(K, low).1, 1.0 / 64.0);
            while step > 1e-18 {
                if low + step > low && legendre(K, low + step).1 * sign > 0.0 {
                    low += step
                } else {
                    step *= 0.5
                }
            }
            let slope =
                K as f64 * (legendre(K, low).0 - low * legendre(K, low).1) / (1.0 - low * low);
            let mut order = 0;
            while order < K {
                rule.projections[order][node] = (2 * order + 1) as f64 * legendre(order, low).1
                    / ((1.0 - low * low) * slope * slope);
                order += 1;
            }
            rule.nodes[node] = low;
            (node, low) = (node + 1, low + 1e-6);
        }
        rule
    }

    /// One Legendre coefficient of the samples.
    #[inline]
    pub fn coefficient(&self, order: usize, samples: &[f64; K]) -> f64 {
        // Four sums, which the compiler may keep in a vector.
        let mut sums = [0.0; 4];
        for node in 0..K {
            sums[node % 4] += self.projections[order][node] * samples[node];
        }
        sums.iter().sum()
    }

    /// The size of the last two coefficients, which stands for all that the rule cannot see.
    #[inline]
    pub fn tail(&self, samples: &[f64; K]) -> f64 {
        self.coefficient(K - 2, samples).abs() + self.coefficient(K - 1, samples).abs()
    }
}

/// What became of an attempt at a panel.
pub enum Attempt {
    /// It is too wide to try, and needs this many parts.
    Split(f64),
    /// Its share of the sum is written. Both errors are per unit of `share`, its part of the whole.
    Done { share: f64, quadrature_error: f64, samples: Report },
}

/// The part of a budget that is kept for panels too small to matter, and what one may take of the
/// rest of it. A kink is never resolved, so its panel can only become that small.
const RESERVE: f64 = 0.25;
const RESERVE_PER_PANEL: f64 = 1.0 / 32.0;

/// Adds the panels between ascending `cuts` to `sum`, cutting them until their quadrature is within
/// `budget` per unit of share. Their shares sum to `whole`. `scratch` is as long as `sum`.
/// `attempt` takes a panel's ends, and the number of panels that are known to follow.
pub fn integrate(
    cuts: &[f64],
    (budget, whole): (f64, f64),
    ceiling: usize,
    (sum, scratch): (&mut [f64], &mut [f64]),
    mut attempt: impl FnMut((f64, f64), f64, &mut [f64]) -> Result<Attempt>,
) -> Result<Report> {
    // Each entry is a range still to do, and the number of panels that it is to be cut into.
    let mut pending: Vec<_> = cuts.windows(2).map(|pair| (pair[0], pair[1], 1.0)).collect();
    let (mut report, mut panels, mut done) = (Report::default(), pending.len() as f64, 0.0);
    let (ordinary, mut reserve) = ((1.0 - RESERVE) * budget, RESERVE * budget * whole);
    while let Some((low, end, count)) = pending.pop() {
        let high = if count > 1.0 { low + (end - low) / count } else { end };
        if count > 1.0 {
            pending.push((high, end, count - 1.0));
        }
        let (parts, error) = match attempt((low, high), panels - done - 1.0, scratch)? {
            Attempt::Split(parts) => (parts.ceil().max(2.0), 1.0),
            Attempt::Done { share, quadrature_error, samples }
                if share * (quadrature_error - ordinary) <= RESERVE_PER_PANEL * reserve =>
            {
                reserve -= share * (quadrature_error - ordinary).max(0.0);
                sum.iter_mut().zip(&*scratch).for_each(|(sum, part)| *sum += part);
                report = report.followed_by(Report {
                    error: share * (quadrature_error + samples.error),
                    ..samples
                });
                done += 1.0;
                continue;
            }
            Attempt::Done { quadrature_error, .. } => (2.0, quadrature_error),
        };
        panels += parts - 1.0;
        if !(panels <= ceiling as f64) {
            return Err(Error::unreachable(
                budget,
                error,
                &format!("in a mean, with the ceiling of {ceiling} panels"),
            ));
        }
        pending.push((low, high, parts));
    }
    Ok(report)
}

/// Tells that the tolerance which a failure names is only a part of the caller's.
pub fn share_of(tolerance: f64) -> impl Fn(Error) -> Error {
    move |cause| match cause.kind() {
        ErrorKind::Tolerance => Error::new(
            cause.kind(),
            format!("{cause}; that tolerance is this part's share of {tolerance:e}"),
        ),
        _ => cause,
    }
}

/// Calls `mean` with tighter and tighter absolute tolerances, until its probabilities, the first
/// `channels` of `values`, meet the tolerance of `options`.
pub fn to_tolerance(
    options: &Options,
    channels: usize,
    values: &mut [f64],
    mut mean: impl FnMut(f64, &mut [f64]) -> Result<Report>,
) -> Result<Report> {
    let mut tolerance = options.allowance(0.01).min(1.0);
    loop {
        values.fill(0.0);
        let report = mean(tolerance, values)?;
        values[..channels].iter_mut().for_each(|value| *value = value.clamp(0.0, 1.0));
        let least = values[..channels]
            .iter()
            .filter(|&&value| value > 0.0)
            .fold(1.0, |least, &value| value.min(least));
        if report.error <= options.allowance((least - report.error).max(0.0)) {
            return Ok(report);
        }
        if !(report.error <= tolerance) {
            return Err(Error::unreachable(tolerance, report.error, "in a mean"));
        }
        tolerance = options.allowance(0.5 * least).min(0.5 * report.error).max(options.absolute);
    }
}
