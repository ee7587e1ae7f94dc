//! Derivatives together with each other option, against differences of that option's probabilities.

use crate::differences::*;
use crate::earth::through;
use crate::support::*;
use nuexact::{
    Constants, Cpt, Earth, Layers, Medium, Model, Options, Parameter, Particle, Plan, Sky,
};

const SUN: Medium = Medium { density: 100.0, electron_fraction: 0.67 };

/// Each with the parameters that it adds to the standard ones. Some walk in the real basis.
fn settings() -> [(Setting, Vec<Parameter>); 10] {
    let complex = [Parameter::NsiReal(1, 2), Parameter::NsiImaginary(0, 1), Parameter::Phase(0, 1)];
    let heavy = [Parameter::Angle(1, 3), Parameter::Phase(1, 3), Parameter::Splitting(3)];
    [
        (USUAL, &[][..]),
        (Setting { theta13: 0.0, ..USUAL }, &[]),
        (Setting { dm21: 0.0, ..USUAL }, &[]),
        (Setting { dm21: 0.0, nsi: 0.3, ..USUAL }, &complex),
        (USUAL, &complex),
        (Setting { nsi: 0.3, ..USUAL }, &complex),
        (Setting { flavors: 2, ..USUAL }, &complex[1..]),
        (Setting { flavors: 4, ..USUAL }, &heavy),
        (Setting { flavors: 4, nsi: 0.3, ..USUAL }, &complex),
        (Setting { flavors: 5, ..USUAL }, &heavy),
    ]
    .map(|(setting, more)| {
        let exists = |parameter: &Parameter| match *parameter {
            Parameter::Angle(_, k) | Parameter::Phase(_, k) | Parameter::Splitting(k) => {
                k < setting.flavors
            }
            _ => true,
        };
        (setting, STANDARD[..8].iter().chain(more).copied().filter(exists).collect())
    })
}

/// What is held to differences. `call` takes a model, a factor on the densities, and options.
struct Trial<F> {
    plain: Options,
    /// For a splitting. An angle takes 1e-3.
    mass_step: f64,
    /// Whether the result jumps when equal masses part.
    needs_gaps: bool,
    call: F,
}

impl<F: FnMut(&Model, Particle, f64, &Options) -> Vec<f64>> Trial<F> {
    fn run(mut self, name: &str) {
        for (index, (setting, mut parameters)) in settings().into_iter().enumerate() {
            if self.needs_gaps && setting.dm21 == 0.0 {
                parameters.retain(|&parameter| parameter != Parameter::Splitting(1));
            }
            let (mut options, particle) = (self.plain.clone(), PARTICLES[index % 2]);
            for &parameter in &parameters {
                options.add_derivative(parameter).unwrap();
            }
            let (model, len) = (setting.model(Parameter::Density, 0.0), setting.flavors.pow(2));
            let (found, slots) =
                ((self.call)(&model, particle, 1.0, &options), 1 + parameters.len());
            let plain = (self.call)(&model, particle, 1.0, &self.plain);
            assert_close(&slot(&found, len, slots, 0), &plain, 1e-12, (name, setting));
            for (place, &parameter) in parameters.iter().enumerate() {
                let is_mass = matches!(parameter, Parameter::Splitting(_));
                let step = if is_mass { self.mass_step } else { 1e-3 };
                let expected = difference(step, |step| {
                    let density = if parameter == Parameter::Density { 1.0 + step } else { 1.0 };
                    (self.call)(&setting.model(parameter, step), particle, density, &self.plain)
                });
                let limit = 1e-10 * largest(&expected) + 3e-14 / step;
                let what = (name, setting, parameter);
                assert_close(&slot(&found, len, slots, 1 + place), &expected, limit, what);
            }
        }
    }
}

fn across_layers(
    energies: &[f64],
    length: f64,
) -> impl Fn(&Model, Particle, f64, &Options) -> Vec<f64> {
    move |model, particle, scale, options| {
        let layers = Layers {
            widths: &[0.4 * length, 0.6 * length],
            densities: &[3.0 * scale, 11.0 * scale],
            electron_fractions: &[0.5, 0.46],
        };
        let mut out = collect(model, options, energies.len(), |out| {
            model.evaluate_layers(particle, energies, layers, options, out)
        });
        let medium = Medium { density: 3.0 * scale, ..ROCK };
        out.extend(in_matter(model, particle, energies, length, medium, options));
        out
    }
}

#[test]
fn the_filter_and_the_decohered_limit() {
    // The short baseline leaves gaps on both sides of the narrowest that is divided by.
    let energies = log_spaced(1.0, 30.0, 19);
    for (sigma, baseline, density) in
        [(0.3, 1300.0, 3.0), (0.3, 1300.0, 0.0), (5.0, 30.0, 3.0), (0.0, 0.0, 3.0), (0.0, 0.0, 0.0)]
    {
        let mut plain = Options::new();
        plain.set_filter(sigma).unwrap().set_decohered(sigma == 0.0);
        let call = |model: &Model, particle, scale: f64, options: &Options| {
            let medium = Medium { density: density * scale, ..ROCK };
            in_matter(
                model,
                particle,
                &energies[..if sigma == 0.0 { 3 } else { 19 }],
                baseline,
                medium,
                options,
            )
        };
        Trial { plain, mass_step: 2e-7, needs_gaps: sigma == 0.0, call }
            .run(&format!("{sigma} GeV, {baseline} km, {density} g/cm³"));
    }
}

#[test]
fn mass_states() {
    let (plain, energies) =
        (Options::new().set_mass_states(true).clone(), log_spaced(2.0, 20.0, 19));
    let call = across_layers(&energies, 3000.0);
    Trial { plain, mass_step: 5e-7, needs_gaps: false, call }.run("mass states");
}

#[test]
fn a_solar_source_by_day_and_by_night() {
    for length in [0.0, 10.0] {
        let plain = Options::new().set_solar_source(Some(SUN)).unwrap().clone();
        let call = across_layers(&[0.003, 0.007, 0.012], length);
        Trial { plain, mass_step: 1e-7, needs_gaps: true, call }.run("solar");
    }
}

fn heights() -> Options {
    to_tolerance(1e-3).set_heights(&[0.0, 12.0, 20.0, 80.0], &[1.0, 3.0, 0.5]).unwrap().clone()
}

#[test]
fn each_origin_through_a_plan() {
    let (energies, cos_zeniths) = ([2.5, 7.0], [-1.0, -0.3, 0.0, 0.02, 1.0]);
    let sky = Sky::Grid { energies: &energies, cos_zeniths: &cos_zeniths };
    let mut earth = Earth::prem();
    earth.set_endpoints(15.0, 2.0).unwrap();
    let source = Medium { density: 0.1, ..SUN };
    let origins = [
        ("heights", heights()),
        ("mass states", Options::new().set_mass_states(true).clone()),
        ("solar", Options::new().set_solar_source(Some(source)).unwrap().clone()),
    ];
    let model = USUAL.model(Parameter::Density, 0.0);
    // A heavy state gives the second plan spectral steps.
    let mut plans = [(model, PARTICLES[0]), (sterile(Constants::Standard, 1.0), PARTICLES[1])].map(
        |(model, particle)| Plan::new(&model, &earth, particle, sky, &to_tolerance(1e-2)).unwrap(),
    );
    for (name, plain) in origins {
        let call = |model: &Model, particle, scale, options: &Options| {
            let plan = &mut plans[usize::from(particle == Particle::Antineutrino)];
            (0..4).for_each(|zone| plan.set_zone_scale(zone, scale, 1.0).unwrap());
            collect(model, options, 10, |out| plan.evaluate(model, options, out))
        };
        Trial { plain, mass_step: 2e-7, needs_gaps: name == "solar", call }.run(name);
    }
}

/// From above the path is all vacuum leg, and low energies turn many times within a bin.
#[test]
fn heights_over_many_oscillations() {
    let (earth, energies) = (Earth::prem(), log_spaced(0.02, 50.0, 9));
    let call = |model: &Model, particle, _, options: &Options| {
        through(model, &earth, particle, &energies, &[0.0, 0.1, 1.0], options)
    };
    Trial { plain: heights(), mass_step: 1e-7, needs_gaps: false, call }.run("from above");
}

#[test]
fn a_direction_moves_the_vacuum_leg_and_the_source_but_not_the_mass_states() {
    let (earth, matrix) = (Earth::prem(), random_hermitian(3, 1e-14, &mut seeded(4)));
    let origins = [
        heights(),
        Options::new().set_mass_states(true).clone(),
        Options::new().set_solar_source(Some(Medium { density: 1.0, ..SUN })).unwrap().clone(),
    ];
    for (index, mut options) in origins.into_iter().enumerate() {
        options.set_tolerance(1e-10, 0.0).unwrap();
        let (model, particle) = (USUAL.model(Parameter::Density, 0.0), PARTICLES[index % 2]);
        let run = |model: &Model, options: &Options| {
            through(model, &earth, particle, &[1.5], &[-0.3, 0.0], options)
        };
        let expected = difference(0.02, |step| {
            let (mut model, term) = (model.clone(), matrix.iter().map(|entry| entry * step));
            model.add_term(&term.collect::<Vec<_>>(), 0.5, Cpt::Odd).unwrap();
            run(&model, &options)
        });
        options.add_direction(&matrix, 0.5, Cpt::Odd).unwrap();
        assert_close(&slot(&run(&model, &options), 9, 2, 1), &expected, 1e-8, index);
    }
}

#[test]
fn a_bin_mean_over_heights() {
    let (earth, mut options, parameter) = (Earth::prem(), heights(), Parameter::Angle(1, 2));
    options.set_tolerance(1e-9, 0.0).unwrap();
    let mean = |step: f64, options: &Options| {
        let model = USUAL.model(parameter, step);
        collect(&model, options, 2, |out| {
            model.earth_bin_means(&earth, PARTICLES[0], &[1.0, 1.5], &[-0.2, 0.01], options, out)
        })
    };
    let expected = difference(0.01, |step| mean(step, &options));
    let found = mean(0.0, options.add_derivative(parameter).unwrap());
    assert_close(&slot(&found, 9, 2, 1), &expected, 1e-6, ());
}
