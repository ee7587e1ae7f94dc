//! Solar neutrinos by day and by night.

use crate::averages::medium_of;
use crate::earth::through;
use crate::support::*;
use nuexact::{AngleForm, Constants, Earth, Layers, Medium, Model, Options, Particle};

const CORE: Medium = Medium { density: 100.0, electron_fraction: 0.67 };

fn made_in(source: Medium) -> Options {
    Options::new().set_solar_source(Some(source)).unwrap().clone()
}

#[test]
fn the_day_matches_an_integration_through_an_exponential_sun() {
    for case in cases(&reference("solar")) {
        let ((model, particle), options) = (model_of(case), made_in(medium_of(case)));
        let energies = [number(&case["energy"]); 19];
        let none = Layers { widths: &[], densities: &[], electron_fractions: &[] };
        let routes = [
            in_matter(&model, particle, &energies, 0.0, ROCK, &options),
            in_matter(&model, particle, &energies, 1e4, Medium::VACUUM, &options),
            collect(&model, &options, energies.len(), |out| {
                model.evaluate_layers(particle, &energies, none, &options, out)
            }),
            through(&model, &Earth::prem(), particle, &energies, &[0.5], &options),
        ];
        let expected = numbers(&case["probabilities"]).repeat(energies.len());
        for (route, found) in routes.iter().enumerate() {
            assert_close(found, &expected, 1e-6, (route, &case["name"], energies[0]));
        }
    }
}

#[test]
fn day_and_night_match_nufast_earth() {
    for case in cases(&reference("nufast_earth")) {
        let list = |key: &str| numbers(&case[key]);
        let constants = Constants::Custom {
            inverse_ev_per_km: number(&case["inverse_ev_per_km"]),
            potential: number(&case["potential"]),
        };
        let (mut model, form) = (Model::new(3, constants).unwrap(), AngleForm::SinSquared);
        model.set_mixing(&list("sin_squared"), &list("delta"), &list("splittings"), form).unwrap();
        let fractions = list("electron_fractions");
        let earth =
            Earth::from_shells(&list("outer_radii"), &list("densities"), Some(&fractions)).unwrap();
        let mut options = made_in(Medium {
            density: number(&case["source_density"]),
            electron_fraction: number(&case["source_electron_fraction"]),
        });
        for to in 0..3 {
            options.add_channel(0, to).unwrap();
        }
        let (energies, cos_zeniths) = (list("energies"), list("cos_zeniths"));
        let [day, night] = [&[1.0][..], &cos_zeniths].map(|cos_zeniths| {
            through(&model, &earth, Particle::Neutrino, &energies, cos_zeniths, &options)
        });
        assert_close(&day, &list("day"), 1e-9, "day");
        // Away from the vertical, that program's own error reaches 1.5e-8.
        assert_close(&night, &list("night"), 2e-8, "night");
        assert_close(&night[..day.len()], &list("night")[..day.len()], 1e-11, "vertical");
        assert!(distance(&night, &day.repeat(cos_zeniths.len())) > 1e-2);
    }
}

fn three_flavors(sin_squared: [f64; 3], splittings: [f64; 2]) -> Model {
    let mut model = Model::new(3, Constants::Standard).unwrap();
    model.set_mixing(&sin_squared, &[1.0], &splittings, AngleForm::SinSquared).unwrap();
    model
}

#[test]
fn levels_that_nothing_couples_cross() {
    let (model, energies) = (three_flavors([0.0; 3], [7.4e-5, 2.5e-3]), [1e-3, 0.02, 10.0]);
    let found = in_matter(&model, Particle::Neutrino, &energies, 0.0, ROCK, &made_in(CORE));
    assert_close(&found, &[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0].repeat(3), 1e-15, ());
}

/// Without a solar splitting θ₁₂ means nothing, and the electron flavor mixes by θ₁₃ alone.
#[test]
fn equal_masses_leave_the_sun_as_matter_tells_them_apart() {
    let (energies, sin_squared) = (log_spaced(1e-3, 1.0, 11), 0.0224f64);
    let (cos, sin) = (1.0 - 2.0 * sin_squared, 2.0 * (sin_squared * (1.0 - sin_squared)).sqrt());
    let options = made_in(CORE).add_channel(0, 0).unwrap().clone();
    for (particle, sign) in PARTICLES.into_iter().zip([1.0, -1.0]) {
        for dm31 in [2.5e-3, -2.5e-3] {
            let model = three_flavors([0.31, sin_squared, 0.56], [0.0, dm31]);
            let parke = |energy: &f64| {
                let shifted = cos - sign * 2e9 * energy * 7.632466217868e-14 * 67.0 / dm31;
                0.5 + 0.5 * cos * shifted / shifted.hypot(sin)
            };
            let found = in_matter(&model, particle, &energies, 0.0, ROCK, &options);
            let expected: Vec<_> = energies.iter().map(parke).collect();
            assert_close(&found, &expected, 1e-11, (particle, dm31));
        }
    }
}
