//! A model in matter of constant density, or in vacuum.

mod averaged;
mod eigenstates;
mod gradient;
mod means;
mod standard;

use crate::algebra::Cx;
use crate::batch::{Batch, Output, Sink, Span, Sweep, sweep};
use crate::check::{self, FRACTION, MAX_FLAVORS, NON_NEGATIVE, POSITIVE};
use crate::error::{Result, refuse};
use crate::evolve::{exponential, surely_valid};
use crate::model::{Direction, Model, Particle, Potentials, Sum, Weight};
use crate::options::{Feature, Options, Report};
use crate::path::{Journey, Layers};
use crate::simd::{Lanes, Scalar};
use crate::stack::cost;
use averaged::Averaged;
use gradient::Gradients;
use standard::{Slopes, Staged, Standard};
use std::ops::Range;

const TASK_LEN: usize = 4096;
const FEATURES: [Feature; 6] = [
    Feature::Operators,
    Feature::Derivatives,
    Feature::Filter,
    Feature::Decoherence,
    Feature::MassStates,
    Feature::Solar,
];

/// Matter of one density.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Medium {
    /// In g/cm³.
    pub density: f64,
    /// Electrons per nucleon.
    pub electron_fraction: f64,
}

impl Medium {
    /// No matter.
    pub const VACUUM: Self = Self { density: 0.0, electron_fraction: 0.5 };

    #[inline]
    pub(crate) fn check(self) -> Result<()> {
        NON_NEGATIVE.check("density", self.density)?;
        FRACTION.check("electron_fraction", self.electron_fraction)
    }
}

impl Model {
    /// Evolves each energy over its baseline. A single energy or a single baseline serves every
    /// point.
    ///
    /// Takes the options for channels, derivatives, the filter, the decohered limit, mass states
    /// and a solar source.
    #[inline]
    pub fn evaluate_matter<'a>(
        &self,
        particle: Particle,
        energies: &[f64],
        baselines: &[f64],
        medium: Medium,
        options: &'a Options,
        out: impl Into<Output<'a>>,
    ) -> Result<()> {
        let per_km = self.potentials_per_km(particle, medium.electron_fraction);
        Matter { model: self, particle, energies, baselines, medium, per_km }
            .evaluate(options, out.into())
    }
}

struct Matter<'a> {
    model: &'a Model,
    particle: Particle,
    energies: &'a [f64],
    baselines: &'a [f64],
    medium: Medium,
    per_km: Potentials,
}

impl Matter<'_> {
    fn evaluate(&self, options: &Options, out: Output) -> Result<()> {
        let n = self.model.n_flavors();
        let count = check::paired(
            ("n_energies", self.energies.len()),
            ("n_baselines", self.baselines.len()),
        )?;
        let mut batch = Batch::new(n, count, options, &FEATURES, out)?;
        self.medium.check()?;
        match batch.feature {
            None => match Standard::new(self) {
                Some(standard) => self.run(&mut batch, &|range, sink| standard.sweep(range, sink)),
                None => self.run(&mut batch, &|range, sink| sweep(n, self, range, sink)),
            },
            Some(Feature::Filter | Feature::Decoherence) => {
                let directions = &self.directions(options)?;
                let averaged = Averaged { matter: self, coherence: options.coherence, directions };
                self.run(&mut batch, &|range, sink| sweep(n, &averaged, range, sink))
            }
            Some(Feature::Derivatives) if n == 3 => {
                let gradients = Gradients { matter: self, directions: self.directions(options)? };
                // These kernels are too fast for a second pass, and say when one is needed.
                batch.searched = false;
                match Slopes::new(&gradients)? {
                    Some(slopes) => {
                        self.run(&mut batch, &|range, sink| slopes.sweep_each(range, sink))
                    }
                    None => self.run(&mut batch, &|range, sink| sweep(n, &gradients, range, sink)),
                }
            }
            feature => self.run_as_layer(
                &Journey::new(self.model, self.particle, options, feature, 1)?,
                &mut batch,
            ),
        }
    }

    /// Each is per km, once it is multiplied by its power of the energy.
    fn directions(&self, options: &Options) -> Result<Vec<Direction>> {
        let Self { model, particle, medium, per_km, .. } = *self;
        let mut directions = Vec::new();
        directions.try_reserve_exact(options.derivatives.len())?;
        directions.resize_with(options.derivatives.len(), || Direction::blank(model.n_flavors()));
        for (index, direction) in directions.iter_mut().enumerate() {
            model.write_direction(particle, index, &options.derivatives[index], 1, direction)?;
            let matrix = &mut direction.matrix;
            match direction.weight {
                Weight::Charged => matrix.update(|entry| entry * (per_km.charged * medium.density)),
                Weight::Density(_) => {
                    *matrix = particle.conjugate(model.matter_matrix(per_km).traceless());
                    matrix.update(|entry| entry * medium.density);
                }
                _ => {}
            }
        }
        Ok(directions)
    }

    /// `work` says whether its inputs are known to be good.
    #[inline]
    fn run(
        &self,
        batch: &mut Batch,
        work: &(impl Fn(Range<usize>, &mut Sink) -> Result<bool> + Sync),
    ) -> Result<()> {
        let feature = batch.feature;
        let cost = cost(self.model.n_flavors()) * if feature.is_some() { 4.0 } else { 1.0 };
        batch.run(TASK_LEN, cost, &|range, sink| {
            let outcome = work(range.clone(), sink);
            if !matches!(outcome, Ok(true)) {
                range.clone().try_for_each(|point| self.check(point, feature))?;
                outcome?;
                sink.check_finite(range)?;
            }
            Ok(Report::default())
        })?;
        Ok(())
    }

    #[inline(never)]
    fn run_as_layer(&self, journey: &Journey, batch: &mut Batch) -> Result<()> {
        let layers = Layers {
            widths: &[],
            densities: &[self.medium.density],
            electron_fractions: &[self.medium.electron_fraction],
        };
        self.run(batch, &|range, sink| {
            let valid = |point| {
                POSITIVE.contains(check::repeating(self.energies, point).1)
                    & NON_NEGATIVE.contains(check::repeating(self.baselines, point).1)
            };
            Ok(range.clone().all(valid)
                & layers.run(journey, self.energies, Some(self.baselines), range, sink)?)
        })
    }

    /// Checks one point closely.
    #[cold]
    fn check(&self, point: usize, feature: Option<Feature>) -> Result<()> {
        let ((index, energy), (baseline_index, baseline)) =
            (check::repeating(self.energies, point), check::repeating(self.baselines, point));
        POSITIVE.check_at("energies", index, energy)?;
        match self.baselines {
            [_] => NON_NEGATIVE.check("baseline", baseline)?,
            _ => NON_NEGATIVE.check_at("baselines", baseline_index, baseline)?,
        }
        if feature == Some(Feature::Decoherence) {
            let Scalar(mean) = self.phases::<_, MAX_FLAVORS>(Scalar(energy), Scalar(1.0)).mean;
            if !(mean.abs() <= 1e300)
                || self.model.phase(self.particle, energy, self.medium, 0.0).is_nan()
            {
                refuse!("the Hamiltonian overflows at energies[{index}] = {energy:?}");
            }
            return Ok(());
        }
        let phase = self.model.phase(self.particle, energy, self.medium, baseline);
        check::phase(phase, || {
            format!("energies[{index}] = {energy:?} over a baseline of {baseline:?}")
        })
    }

    /// The energies, the baselines, and whether they are in their domains. An infinite baseline
    /// shows in the phase.
    #[inline(always)]
    fn load<V: Lanes>(&self, span: Span) -> (V, V, bool) {
        let (energy, baseline): (V, V) = (span.load(self.energies), span.load(self.baselines));
        (energy, baseline, POSITIVE.contains_lanes(energy) & V::all(V::zero().le(baseline)))
    }

    /// H L
    #[inline(always)]
    fn phases<V: Lanes, const N: usize>(&self, energy: V, baseline: V) -> Sum<Cx<V>, N> {
        let mut sum = self.model.vacuum::<V, N>(self.particle, energy, baseline);
        self.model.add_matter(&mut sum, self.particle, self.per_km, baseline * self.medium.density);
        sum
    }
}

impl Sweep for Matter<'_> {
    const INTERLEAVED: bool = true;

    #[inline(always)]
    fn block<V: Lanes, const N: usize>(&self, span: Span, sink: &mut Sink) -> bool {
        let (energy, baseline, valid) = self.load::<V>(span);
        let solved = exponential(&self.phases::<V, N>(energy, baseline).traceless);
        sink.put(&span.points::<V>(), 0, &solved.probabilities());
        valid & surely_valid(solved.strength)
    }
}
