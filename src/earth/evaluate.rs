//! Probabilities through the Earth, with nothing kept between calls.

use super::body::Earth;
use super::midpoint;
use super::sky::Sky;
use super::strata::Strata;
use super::subdivision::Goal;
use super::window::{Ground, Window};
use crate::batch::{Batch, Output};
use crate::error::{Result, refuse};
use crate::model::{Model, Norms, Particle};
use crate::options::{Feature, Options, Report};
use crate::path::Journey;
use crate::stack::cost;

pub const FEATURES: [Feature; 5] = [
    Feature::Operators,
    Feature::Derivatives,
    Feature::MassStates,
    Feature::Solar,
    Feature::Heights,
];

/// A rough count of the exponentials on one path.
pub const TYPICAL_STEPS: f64 = 20.0;

impl Model {
    /// Evolves each point of `sky` from production to the detector, within the tolerance of the
    /// continuous profile's result.
    ///
    /// Takes the options for the tolerance, midpoint slabs, channels, derivatives, mass states, a
    /// solar source and production heights.
    pub fn evaluate_earth<'a>(
        &self,
        earth: &Earth,
        particle: Particle,
        sky: Sky,
        options: &'a Options,
        out: impl Into<Output<'a>>,
    ) -> Result<Report> {
        evaluate(self, earth, particle, sky, options, out.into())
    }
}

fn evaluate(
    model: &Model,
    earth: &Earth,
    particle: Particle,
    sky: Sky,
    options: &Options,
    out: Output,
) -> Result<Report> {
    let mut batch = Batch::new(model.n_flavors(), sky.count()?, options, &FEATURES, out)?;
    if batch.count == 0 {
        return Ok(Report::default());
    }
    sky.check()?;
    check_heights(sky.heights().is_some(), options)?;
    let journey = Journey::new(model, particle, options, batch.feature, earth.zone_count())?;
    let (strata, norms) = (Strata::new(earth)?, Norms::new(model));
    let ground = Ground::new(earth, &strata);
    let energies =
        ground.shared_energies(sky).filter(|_| options.midpoint_slabs == 0).unwrap_or_default();
    let mut table = Vec::new();
    let ground = ground.tabulated(&journey, energies, &mut table)?;
    let goal = Goal::new(&norms, options);
    batch.run(ground.window_len(), TYPICAL_STEPS * cost(model.n_flavors()), &|range, sink| {
        if options.midpoint_slabs > 0 {
            return midpoint::evaluate(earth, &journey, sky, range, sink);
        }
        let mut window = Window::default();
        window.fill(ground, sky, range)?;
        let report = window.subdivide(ground, &journey, goal)?;
        journey.run(window.tracks(ground, &journey), sink)?;
        Ok(report)
    })
}

pub fn check_heights(events_have_heights: bool, options: &Options) -> Result<()> {
    if events_have_heights && options.heights.is_some() {
        refuse!(
            "the events' own heights and a distribution of production heights cannot be asked for together"
        );
    }
    Ok(())
}

pub fn refuse_midpoint_slabs(options: &Options) -> Result<()> {
    if options.midpoint_slabs > 0 {
        refuse!("this call does not offer midpoint slabs");
    }
    Ok(())
}
