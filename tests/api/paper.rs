//! The paper's numbers, and the output of its program, NuOscProbExact.

use crate::earth::through;
use crate::support::*;
use nuexact::{
    AngleForm, Complex64, Constants, Earth, MassOrdering, Medium, Model, Options, Particle, Unit,
    su,
};

fn paper_model(n: usize) -> Model {
    match n {
        3 => nufit(Constants::Paper),
        4 => sterile(Constants::Paper, 1.0),
        _ => {
            let mut model = Model::new(2, Constants::Paper).unwrap();
            model.set_mixing(&[0.582], &[], &[2.525e-3], AngleForm::SinSquared).unwrap();
            model
        }
    }
}

fn scenario(name: &str, n: usize) -> (Model, Medium) {
    let mut model = paper_model(n);
    if name == "nsi" {
        let mut epsilon = vec![Complex64::ZERO; n * n];
        (epsilon[0].re, epsilon[1].re, epsilon[n].re, epsilon[n + 1].re) =
            (0.06, -0.06, -0.06, 1.2);
        model.set_nsi(&epsilon).unwrap();
    } else if name == "liv" {
        let (angles, phases) = (&[0.0; 3][..n * (n - 1) / 2], &[0.0][..n - 2]);
        model
            .add_lorentz_violation(angles, phases, &[1e-21, 1e-21, 2e-21][3 - n..], AngleForm::Sin)
            .unwrap();
    }
    (model, if ["matter", "nsi"].contains(&name) { ROCK } else { Medium::VACUUM })
}

/// That program's four-flavor results carry an error of about 2e-10.
fn limit(n: usize) -> f64 {
    if n == 4 { 1e-9 } else { 1e-13 }
}

#[test]
fn scenarios_agree() {
    for case in cases(&reference("paper")["scenarios"]) {
        let (n, name) = (flavors(case), case["name"].as_str().unwrap());
        let ((model, medium), energies) = (scenario(name, n), [number(&case["energy"])]);
        let found = in_matter(
            &model,
            Particle::Neutrino,
            &energies,
            number(&case["baseline"]),
            medium,
            &DEFAULTS,
        );
        assert_close(&found, &numbers(&case["probabilities"]), limit(n), (name, n));

        let mut own = vec![Complex64::ZERO; n * n];
        model
            .hamiltonians(
                Particle::Neutrino,
                &energies,
                &[medium.density],
                &[0.5],
                Unit::Ev,
                &mut own,
            )
            .unwrap();
        // At two flavors that program removes the vacuum term's trace.
        let trace = if n == 2 { 2.525e-3 / 4e9 } else { 0.0 };
        (0..n).for_each(|k| own[k * n + k] -= trace);
        assert_close(&parts(&own), &numbers(&case["hamiltonian_ev"]), 1e-24, (name, n));
    }
}

#[test]
fn su_n_coefficients_agree() {
    for case in cases(&reference("paper")["scenarios"]) {
        let (n, matrix) = (flavors(case), complexes(&case["hamiltonian_ev"]));
        let baseline = number(&case["baseline"]) * Constants::Paper.inverse_ev_per_km();
        assert_close(
            &su::coefficients(n, &matrix).unwrap(),
            &numbers(&case["h"]),
            1e-24,
            (n, &case["name"]),
        );
        let u = su::operator_coefficients(n, &matrix, baseline).unwrap();
        assert_close(&parts(&u), &numbers(&case["u"]), limit(n), (n, &case["name"]));
    }
}

#[test]
fn the_first_listing_and_the_antineutrino_example_agree() {
    for (name, survival) in
        [("vacuum", 0.92768), ("matter", 0.95262), ("nsi", 0.92494), ("liv", 0.92721)]
    {
        let (model, medium) = scenario(name, 3);
        assert_close(
            &in_matter(&model, Particle::Neutrino, &[1.0], 1300.0, medium, &DEFAULTS)[..1],
            &[survival],
            5e-6,
            name,
        );
    }
    let appearance = PARTICLES
        .map(|particle| in_matter(&paper_model(3), particle, &[2.5], 1300.0, ROCK, &DEFAULTS)[3]);
    assert_close(&appearance, &[0.087, 0.024], 5e-4, "P(mu -> e)");
}

#[test]
fn midpoint_slabs_reproduce_its_earth() {
    for case in cases(&reference("paper")["earth"]) {
        let (n, slabs, cos_zenith) = (
            flavors(case),
            number(&case["slabs_per_segment"]) as usize,
            number(&case["cos_zenith"]),
        );
        let (model, earth, energies) = (paper_model(n), Earth::prem(), numbers(&case["energies"]));
        let found = through(
            &model,
            &earth,
            Particle::Neutrino,
            &energies,
            &[cos_zenith],
            Options::new().set_midpoint_slabs(slabs).unwrap(),
        );
        assert_close(
            &found,
            &numbers(&case["probabilities"]),
            10.0 * limit(n),
            (n, slabs, cos_zenith),
        );

        // The same by hand, as a user who adds a term to each slab would do it.
        let (widths, densities): (Vec<_>, Vec<_>) = earth
            .chord_slabs(cos_zenith, slabs)
            .unwrap()
            .map(|slab| (slab.width, slab.density))
            .unzip();
        let mut matrices = vec![Complex64::ZERO; energies.len() * widths.len() * n * n];
        model
            .hamiltonians(
                Particle::Neutrino,
                &energies,
                &densities,
                &[0.5],
                Unit::PerKm,
                &mut matrices,
            )
            .unwrap();
        let by_hand = collect(&model, &DEFAULTS, energies.len(), |out| {
            nuexact::evaluate_slabs(n, &matrices, &widths, &DEFAULTS, out)
        });
        assert_close(
            &by_hand,
            &numbers(&case["probabilities"]),
            10.0 * limit(n),
            (n, slabs, cos_zenith),
        );
    }
}

#[test]
fn constants_and_the_inverted_ordering_agree() {
    let paper = reference("paper");
    let potential = paper_model(3).potentials(3.0, 0.5, Unit::Ev).unwrap().charged;
    assert_close(
        &[potential],
        &[number(&paper["constants"]["potential_at_3_g_cm3"])],
        1e-28,
        "V_CC",
    );
    let value = |name: &str| number(&paper["inverted_ordering"][name]);
    let angles = ["sin2_theta12", "sin2_theta13", "sin2_theta23"].map(value);
    assert_eq!(
        MassOrdering::Inverted.nufit40(),
        (angles, [value("delta_degrees").to_radians()], ["dm21", "dm31"].map(value))
    );
}
