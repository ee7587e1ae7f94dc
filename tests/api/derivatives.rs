//! Derivatives against 60-digit differences, and through the Earth against differences of a plan.

use crate::differences::*;
use crate::earth::through;
use crate::support::*;
use nuexact::{
    AngleForm, Complex64, Constants, Cpt, Earth, Layers, Medium, Model, Options, Parameter, Plan,
    Rotation, Sky,
};
use serde_json::Value;

fn term_of(direction: &Value) -> (Vec<Complex64>, f64, Cpt) {
    let cpt = if direction["cpt_odd"] == true { Cpt::Odd } else { Cpt::Even };
    (complexes(&direction["matrix"]), number(&direction["energy_power"]), cpt)
}

fn model_from_rotations(case: &Value) -> Model {
    let rotations: Vec<_> = numbers(&case["rotations"])
        .chunks(4)
        .map(|r| Rotation { plane: (r[0] as usize, r[1] as usize), angle: r[2], phase: r[3] })
        .collect();
    let mut model = Model::new(flavors(case), Constants::Standard).unwrap();
    model.set_rotations(&rotations, &numbers(&case["splittings"]), AngleForm::Radians).unwrap();
    model.set_nsi(&complexes(&case["nsi"])).unwrap();
    if case["has_terms"] == true {
        for (matrix, power, cpt) in cases(&case["directions"]).iter().map(term_of) {
            model.add_term(&matrix, power, cpt).unwrap();
        }
    }
    model
}

/// Asks for the case's derivatives that stand at these places.
fn asking(case: &Value, places: &[usize]) -> Options {
    let mut options = Options::new();
    for &place in places {
        let entry = &case["parameters"][place];
        let (i, j) = (number(&entry[1]) as usize, number(&entry[2]) as usize);
        let parameter = match entry[0].as_str().unwrap() {
            "angle" => Parameter::Angle(i, j),
            "phase" => Parameter::Phase(i, j),
            "splitting" => Parameter::Splitting(i),
            "nsi_real" => Parameter::NsiReal(i, j),
            "nsi_imaginary" => Parameter::NsiImaginary(i, j),
            "density" => Parameter::Density,
            "zone_density" => Parameter::ZoneDensity(i),
            _ => {
                let (matrix, power, cpt) = term_of(&case["directions"][i]);
                options.add_direction(&matrix, power, cpt).unwrap();
                continue;
            }
        };
        options.add_derivative(parameter).unwrap();
    }
    options
}

#[test]
fn derivatives_match_the_reference_to_1e_10_of_their_scale() {
    for case in cases(&reference("derivatives")) {
        let (model, len) = (model_from_rotations(case), flavors(case).pow(2));
        let particle = PARTICLES[usize::from(case["antineutrino"] == true)];
        let [widths, densities, fractions, sizes, probabilities] =
            ["widths", "densities", "electron_fractions", "sizes", "probabilities"]
                .map(|key| numbers(&case[key]));
        let layers =
            Layers { widths: &widths, densities: &densities, electron_fractions: &fractions };
        let medium = Medium { density: densities[0], electron_fraction: fractions[0] };
        // All together are more than one walk carries. Alone, some take the real basis.
        let all: Vec<_> = (0..sizes.len()).collect();
        for places in all.chunks(1).chain([&all[..]]) {
            let options = asking(case, places);
            let energies = vec![number(&case["energy"]); if places.len() > 1 { 19 } else { 1 }];
            let mut out = collect(&model, &options, energies.len(), |out| {
                model.evaluate_layers(particle, &energies, layers, &options, out)
            });
            if let [baseline] = widths[..] {
                out.extend(in_matter(&model, particle, &energies, baseline, medium, &options));
            }
            for (index, point) in out.chunks(len * (1 + places.len())).enumerate() {
                let what = (flavors(case), &case["name"], widths.len(), index);
                assert_close(&point[..len], &probabilities, 2e-11, what);
                for (found, &place) in point[len..].chunks(len).zip(places) {
                    let expected = numbers(&case["derivatives"][place]);
                    // A derivative that vanishes is left with the rounding of its terms.
                    let limit = 1e-10 * largest(&expected) + 4e-15 * (1.0 + sizes[place]);
                    assert_close(found, &expected, limit, (what, &case["parameters"][place]));
                }
            }
        }
    }
}

#[test]
fn channels_and_floats_select_and_round_the_derivatives() {
    for case in
        cases(&reference("derivatives")).iter().filter(|c| c["name"] == "new physics").step_by(2)
    {
        let (model, n) = (model_from_rotations(case), flavors(case));
        let mut options = asking(case, &Vec::from_iter(0..cases(&case["sizes"]).len()));
        let energies = log_spaced(0.5, 20.0, 37);
        let full = in_matter(&model, PARTICLES[1], &energies, 1300.0, ROCK, &options);
        let channels = [(n - 1, 0), (1, 1), (0, 1)];
        for (from, to) in channels {
            options.add_channel(from, to).unwrap();
        }
        let expected: Vec<_> =
            full.chunks(n * n).flat_map(|slot| channels.map(|(a, b)| slot[a * n + b])).collect();
        assert_eq!(in_matter(&model, PARTICLES[1], &energies, 1300.0, ROCK, &options), expected);
        let mut floats = vec![f32::NAN; expected.len()];
        model
            .evaluate_matter(PARTICLES[1], &energies, &[1300.0], ROCK, &options, &mut floats)
            .unwrap();
        assert_eq!(floats, expected.iter().map(|&value| value as f32).collect::<Vec<_>>());
    }
}

#[test]
fn a_plan_s_derivatives_are_its_own_differences_and_the_cold_call_s() {
    let complex = [Parameter::NsiReal(1, 2), Parameter::NsiImaginary(0, 1), Parameter::Phase(0, 1)];
    let heavy = [Parameter::Angle(1, 3), Parameter::Phase(1, 3), Parameter::Splitting(3)];
    let settings = [
        (USUAL, &[][..], (0.0, 0.0)),
        (USUAL, &[], (15.0, 40.0)),
        (Setting { theta13: 0.0, ..USUAL }, &[], (15.0, 2.0)),
        (Setting { dm21: 0.0, ..USUAL }, &[], (15.0, 0.0)),
        (USUAL, &complex, (0.0, 0.0)),
        (Setting { nsi: 0.3, ..USUAL }, &complex, (15.0, 40.0)),
        (Setting { flavors: 4, ..USUAL }, &heavy, (15.0, 2.0)),
        (Setting { flavors: 4, nsi: 0.3, ..USUAL }, &complex, (0.0, 3000.0)),
    ];
    let (energies, cos_zeniths) = ([2.5, 7.0], [-1.0, -0.6, 0.0, 1.0]);
    let (sky, points) = (Sky::Grid { energies: &energies, cos_zeniths: &cos_zeniths }, 8);
    for (index, (setting, more, (height, depth))) in settings.into_iter().enumerate() {
        let (parameters, len) = ([&STANDARD, more].concat(), setting.flavors.pow(2));
        let (model, particle) = (setting.model(Parameter::Density, 0.0), PARTICLES[index % 2]);
        let (mut earth, mut options) = (Earth::prem(), to_tolerance(1e-3));
        earth.set_endpoints(height, depth).unwrap();
        (0..4).for_each(|zone| earth.set_zone_scale(zone, ZONE_SCALES[zone], 0.96).unwrap());
        for &parameter in &parameters {
            options.add_derivative(parameter).unwrap();
        }
        let mut plan = Plan::new(&model, &earth, particle, sky, &options).unwrap();
        let found = collect(&model, &options, points, |out| plan.evaluate(&model, &options, out));
        let fine = options.set_tolerance(1e-7, 0.0).unwrap();
        let cold = through(&model, &earth, particle, &energies, &cos_zeniths, fine);
        let slots = 1 + parameters.len();
        for (place, &parameter) in parameters.iter().enumerate() {
            let mut moved = |step| {
                for zone in 0..4 {
                    plan.set_zone_scale(zone, scale(zone, parameter, step), 0.96).unwrap();
                }
                let model = setting.model(parameter, step);
                collect(&model, &DEFAULTS, points, |out| plan.evaluate(&model, &DEFAULTS, out))
            };
            let what = (index, parameter);
            assert_close(&slot(&found, len, slots, 0), &moved(0.0), 1e-13, what);
            let step = if matches!(parameter, Parameter::Splitting(_)) { 5e-7 } else { 1e-3 };
            let expected = difference(step, moved);
            let limit = 1e-10 * largest(&expected) + 3e-14 / step;
            assert_close(&slot(&found, len, slots, 1 + place), &expected, limit, what);
            let limit = 3e-3 * largest(&expected) + limit;
            assert_close(&slot(&cold, len, slots, 1 + place), &expected, limit, ("cold", what));
        }
    }
}

/// A path turns up to a thousand radians, and the ceiling leaves room for spectral steps alone.
#[test]
fn spectral_steps_have_their_own_differences_as_derivatives() {
    let complex = [Parameter::NsiReal(1, 2), Parameter::NsiImaginary(0, 1), Parameter::Phase(0, 1)];
    let heavy = [Parameter::Angle(1, 3), Parameter::Phase(1, 3), Parameter::Splitting(3)];
    let settings = [
        (USUAL, &[][..], 0.1),
        (Setting { theta13: 0.0, ..USUAL }, &[], 0.1),
        (Setting { dm21: 0.0, ..USUAL }, &complex, 0.1),
        (Setting { nsi: 0.3, ..USUAL }, &complex, 0.1),
        (Setting { flavors: 4, ..USUAL }, &heavy, 0.4),
        (Setting { flavors: 4, dm21: 0.0, ..USUAL }, &heavy, 0.4),
        (Setting { flavors: 5, nsi: 0.3, ..USUAL }, &complex, 0.8),
    ];
    let mut earth = Earth::prem();
    earth.set_endpoints(15.0, 40.0).unwrap();
    (0..4).for_each(|zone| earth.set_zone_scale(zone, ZONE_SCALES[zone], 0.96).unwrap());
    for (index, (setting, more, lowest)) in settings.into_iter().enumerate() {
        // One block, whose highest energy leaves gaps too narrow to divide by.
        let (energies, cos_zeniths) = ([lowest, 3.0, 20.0, 3e4], [-1.0, -0.9, -0.6, 0.3]);
        let sky = Sky::Grid { energies: &energies, cos_zeniths: &cos_zeniths };
        let (parameters, len) = ([&STANDARD, more].concat(), setting.flavors.pow(2));
        let (model, particle) = (setting.model(Parameter::Density, 0.0), PARTICLES[index % 2]);
        let mut options = to_tolerance(3e-2).set_ceiling(6).unwrap().clone();
        for &parameter in &parameters {
            options.add_derivative(parameter).unwrap();
        }
        let mut plan = Plan::new(&model, &earth, particle, sky, &options).unwrap();
        let found = collect(&model, &options, 16, |out| plan.evaluate(&model, &options, out));
        assert_eq!(through(&model, &earth, particle, &energies, &cos_zeniths, &options), found);
        for (place, &parameter) in parameters.iter().enumerate() {
            let mut moved = |step| {
                for zone in 0..4 {
                    plan.set_zone_scale(zone, scale(zone, parameter, step), 0.96).unwrap();
                }
                let model = setting.model(parameter, step);
                collect(&model, &DEFAULTS, 16, |out| plan.evaluate(&model, &DEFAULTS, out))
            };
            let (what, slots) = ((index, parameter), 1 + parameters.len());
            assert_close(&slot(&found, len, slots, 0), &moved(0.0), 1e-12, what);
            let step = if matches!(parameter, Parameter::Splitting(_)) { 4e-8 } else { 1e-3 };
            let expected = difference(step, moved);
            let limit = 1e-10 * largest(&expected) + 5e-13 / step;
            assert_close(&slot(&found, len, slots, 1 + place), &expected, limit, what);
        }
    }
}

#[test]
fn a_direction_through_the_earth_is_the_difference_of_its_term() {
    let (earth, matrix) = (Earth::prem(), random_hermitian(3, 1e-14, &mut seeded(4)));
    let (energies, cos_zeniths) = ([1.5, 9.0], [-0.95, -0.3]);
    for (particle, cpt) in PARTICLES.into_iter().flat_map(|p| [(p, Cpt::Even), (p, Cpt::Odd)]) {
        let (model, mut options) = (nufit(Constants::Standard), to_tolerance(1e-9));
        let expected = difference(0.02, |step| {
            let (mut model, term) = (model.clone(), matrix.iter().map(|entry| entry * step));
            model.add_term(&term.collect::<Vec<_>>(), 0.5, cpt).unwrap();
            through(&model, &earth, particle, &energies, &cos_zeniths, &options)
        });
        options.add_direction(&matrix, 0.5, cpt).unwrap();
        let found = through(&model, &earth, particle, &energies, &cos_zeniths, &options);
        assert_close(&slot(&found, 9, 2, 1), &expected, 1e-7, (particle, cpt));
    }
}
