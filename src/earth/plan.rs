//! The Earth, the points and the subdivision, fixed once for a fit.

use super::body::Earth;
use super::evaluate::{FEATURES, TYPICAL_STEPS, check_heights, refuse_midpoint_slabs};
use super::sky::Sky;
use super::strata::Strata;
use super::subdivision::{Goal, Survey};
use super::window::{Ground, Window};
use crate::batch::{Batch, Output, Sink, threads};
use crate::error::{ErrorKind, Result};
use crate::model::{Constants, Model, Norms, Particle, Term};
use crate::options::{Options, Report};
use crate::path::{BLOCK, Journey, Row, amplitude_rows};
use crate::stack::cost;
use std::fmt;
use std::sync::Mutex;

const ROWS: usize = amplitude_rows(3);

/// Paths through the Earth, cut into steps once. Evaluating it for a new model allocates nothing,
/// searches for nothing, and is smooth in the model's parameters.
pub struct Plan {
    earth: Earth,
    strata: Strata,
    particle: Particle,
    count: usize,
    events_have_heights: bool,
    windows: Vec<Window>,
    /// Empty unless the zeniths share the shells' eigensystems.
    shared_energies: Vec<f64>,
    /// On the path that has most, and the ceiling under which they were allowed.
    added_steps: (f64, usize),
    memory: Mutex<Memory>,
}

/// The last amplitudes in the real basis, which θ₂₃ and δ do not change.
#[derive(Default)]
struct Memory {
    key: Option<Key>,
    /// Empty unless the plan was made for a model that has a real basis.
    rows: Vec<Row>,
    /// Room for the shells' eigensystems.
    table: Vec<f64>,
}

#[derive(PartialEq)]
struct Key {
    mass: Term,
    charged: Term,
    constants: Constants,
    crosses_atmosphere: bool,
}

impl Plan {
    /// Subdivides so that `model` meets the tolerance of `options`. The plan keeps its own copy of
    /// the Earth and of the points.
    pub fn new(
        model: &Model,
        earth: &Earth,
        particle: Particle,
        sky: Sky,
        options: &Options,
    ) -> Result<Self> {
        let (n, count) = (model.n_flavors(), sky.count()?);
        // Checks the options as an evaluation would.
        let feature = Batch::new(n, 0, options, &FEATURES, Output::Probabilities(&mut []))?.feature;
        refuse_midpoint_slabs(options)?;
        sky.check()?;
        check_heights(sky.heights().is_some(), options)?;
        let journey = Journey::new(model, particle, options, feature, earth.zone_count())?;
        let (strata, norms) = (Strata::new(earth)?, Norms::new(model));
        let (ground, goal) = (Ground::new(earth, &strata), Goal::new(&norms, options));

        let (len, mut windows, mut rows) = (ground.window_len(), Vec::new(), Vec::new());
        let row_count = if model.electron_excess().is_some() {
            count.div_ceil(BLOCK).saturating_mul(ROWS)
        } else {
            0
        };
        rows.try_reserve_exact(row_count)?;
        windows.try_reserve_exact(count.div_ceil(len))?;
        windows.resize_with(count.div_ceil(len), Window::default);
        threads::share(windows.iter_mut().enumerate(), 100.0 * count as f64, &|(
            index,
            window,
        )| {
            window.fill(ground, sky, index * len..count.min((index + 1) * len))?;
            window.subdivide(ground, &journey, goal)
        })?;
        let bundles = windows.iter().flat_map(|window| &window.bundles);
        let added_steps = bundles.map(|bundle| bundle.added_steps).fold(0.0, f64::max);
        rows.resize(row_count, [0.0; BLOCK]);
        let (shared_energies, mut table) =
            (ground.shared_energies(sky).unwrap_or_default().to_vec(), Vec::new());
        table.try_reserve_exact(ground.table_len(&shared_energies))?;
        let (events_have_heights, memory) =
            (sky.heights().is_some(), Mutex::new(Memory { key: None, rows, table }));
        Ok(Self {
            earth: earth.try_clone()?,
            strata,
            particle,
            count,
            events_have_heights,
            windows,
            shared_energies,
            added_steps: (added_steps, options.ceiling),
            memory,
        })
    }

    /// The number of points.
    pub fn n_points(&self) -> usize {
        self.count
    }

    /// The error that the plan's subdivision has for a model, with the present zone scales.
    pub fn report(&self, model: &Model) -> Result<Report> {
        let options = Options::new();
        let journey = Journey::new(model, self.particle, &options, None, 0)?;
        let report = self.survey(&journey, &self.windows)?;
        Ok(Report { error: report.error.min(f64::MAX), ..report })
    }

    /// As [`Earth::set_zone_scale`], for the plan's copy. The subdivision stays as it is.
    pub fn set_zone_scale(
        &mut self,
        zone: usize,
        density_scale: f64,
        electron_fraction_scale: f64,
    ) -> Result<()> {
        let before = self.earth.scale(zone.min(self.earth.zone_count() - 1));
        self.earth.set_zone_scale(zone, density_scale, electron_fraction_scale)?;
        if self.earth.scale(zone) != before
            && let Ok(memory) = self.memory.get_mut()
        {
            memory.key = None;
        }
        Ok(())
    }

    /// Evaluates every point for `model`, in the order in which they were given.
    ///
    /// Takes the options for channels, derivatives, mass states, a solar source and production
    /// heights.
    pub fn evaluate<'a>(
        &self,
        model: &Model,
        options: &'a Options,
        out: impl Into<Output<'a>>,
    ) -> Result<()> {
        self.evaluate_into(model, options, out.into())
    }

    fn evaluate_into(&self, model: &Model, options: &Options, out: Output) -> Result<()> {
        let mut batch = Batch::new(model.n_flavors(), self.count, options, &FEATURES, out)?;
        refuse_midpoint_slabs(options)?;
        check_heights(self.events_have_heights, options)?;
        let journey =
            Journey::new(model, self.particle, options, batch.feature, self.earth.zone_count())?;
        let (steps, ceiling) = self.added_steps;
        journey.effort().raised_to(ceiling).check(steps, ErrorKind::Argument, || {
            "the plan, with this model and these options,".to_owned()
        })?;
        let ground = self.ground();
        let (len, cost) = (ground.window_len(), TYPICAL_STEPS * cost(model.n_flavors()));
        let check = |good: bool, window: &Window| {
            if good && options.heights.is_none() {
                Ok(Report::default())
            } else {
                self.survey(&journey, std::slice::from_ref(window))
            }
        };

        // A caller that finds the memory in use does without it, and gets the same bits.
        let (mut guard, mut spare) = (self.memory.try_lock(), Memory::default());
        let Memory { key: last_key, rows, table } = guard.as_deref_mut().unwrap_or(&mut spare);
        let remembers = !rows.is_empty() && options.derivatives.is_empty();
        let Some(real) = journey.real.as_ref().filter(|_| remembers) else {
            let ground = ground.tabulated(&journey, &self.shared_energies, table)?;
            let work = |_, sink: &mut Sink, window: &Window| {
                check(journey.run(window.tracks(ground, &journey), sink)?, window)
            };
            return batch.run_with(len, cost, self.windows.iter(), &work).map(drop);
        };
        let key = Key {
            mass: real.mass.clone(),
            charged: model.charged.clone(),
            constants: model.constants(),
            crosses_atmosphere: options.heights.is_none(),
        };
        let known = last_key.take().is_some_and(|last| last == key);
        let ground = if known {
            ground
        } else {
            ground.tabulated(&journey, &self.shared_energies, table)?
        };
        let tasks = self.windows.iter().zip(rows.chunks_mut(len / BLOCK * ROWS));
        batch.run_with(
            len,
            if known { 5.0 } else { cost },
            tasks,
            &|_, sink, (window, rows)| {
                let mut good = true;
                for (track, rows) in window.tracks(ground, &journey).zip(rows.chunks_mut(ROWS)) {
                    good &= known || journey.walk(&track, rows)?;
                    journey.finish(&track, rows, sink)?;
                }
                check(good, window)
            },
        )?;
        *last_key = Some(key);
        Ok(())
    }

    fn ground(&self) -> Ground<'_> {
        Ground::new(&self.earth, &self.strata)
    }

    fn survey(&self, journey: &Journey, windows: &[Window]) -> Result<Report> {
        let norms = Norms::new(journey.model);
        let mut tracks = windows.iter().flat_map(|window| window.tracks(self.ground(), journey));
        tracks.try_fold(Report::default(), |worst, chords| {
            Ok(worst.worst(Survey::report(&chords, &norms)?))
        })
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Plan")
            .field("particle", &self.particle)
            .field("n_points", &self.count)
            .finish_non_exhaustive()
    }
}
