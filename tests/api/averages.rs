//! The decohered limit, the filter, mass states, and the eigenstates in matter.

use crate::earth::through;
use crate::support::*;
use nuexact::{
    AngleForm, Complex64, Constants, Earth, Layers, MassOrdering, Medium, Model, Options, Particle,
    Sky, evaluate_stack,
};
use serde_json::Value;

pub fn medium_of(case: &Value) -> Medium {
    Medium {
        density: number(&case["density"]),
        electron_fraction: number(&case["electron_fraction"]),
    }
}

/// The three-flavor mixing matrix as the Particle Data Group writes it out.
fn mixing(sin_squared: [f64; 3], delta: f64, particle: Particle) -> [[Complex64; 3]; 3] {
    let [s12, s13, s23] = sin_squared.map(f64::sqrt);
    let [c12, c13, c23] = sin_squared.map(|square| (1.0 - square).sqrt());
    let s13 = s13 * Complex64::cis(if particle == Particle::Neutrino { delta } else { -delta });
    [
        [(c12 * c13).into(), (s12 * c13).into(), s13.conj()],
        [-s12 * c23 - c12 * s23 * s13, c12 * c23 - s12 * s23 * s13, (s23 * c13).into()],
        [s12 * s23 - c12 * c23 * s13, -c12 * s23 - s12 * c23 * s13, (c23 * c13).into()],
    ]
}

/// Σ |Π_ba|² over the projectors Π on the columns of `basis` that have the same value.
fn decohered(basis: &[Complex64], values: &[f64]) -> Vec<f64> {
    let n = values.len();
    let channel = |(from, to): (usize, usize)| {
        let path = |k: usize| basis[to * n + k] * basis[from * n + k].conj();
        let pairs = (0..n * n).map(|kl| (kl / n, kl % n)).filter(|&(k, l)| values[k] == values[l]);
        pairs.map(|(k, l)| (path(k) * path(l).conj()).re).sum()
    };
    (0..n * n).map(|index| channel((index / n, index % n))).collect()
}

#[test]
fn eigenstates_the_decohered_limit_and_the_filter_match_the_reference() {
    for case in cases(&reference("eigenstates")) {
        let ((model, particle), n, medium) = (model_of(case), flavors(case), medium_of(case));
        let (energies, baseline) = ([number(&case["energy"]); 19], number(&case["baseline"]));
        let expected = |key: &str| numbers(&case[key]).repeat(energies.len());
        let (mut masses, mut squares) = (vec![f64::NAN; 19 * n], vec![f64::NAN; 19 * n * n]);
        model.matter_eigenstates(particle, &energies, medium, &mut masses, &mut squares).unwrap();
        let spread = expected("masses")[n - 1] - expected("masses")[0];
        assert_close(&masses, &expected("masses"), 1e-14 * spread, &case["name"]);
        assert_close(&squares, &expected("mixing"), 1e-12, &case["name"]);
        let mut options = Options::new();
        let run =
            |options: &Options| in_matter(&model, particle, &energies, baseline, medium, options);
        assert_close(
            &run(options.set_decohered(true)),
            &expected("decohered"),
            1e-12,
            &case["name"],
        );
        let filter = options.set_filter(number(&case["sigma"])).unwrap();
        assert_close(&run(filter), &expected("filtered"), 1e-13, &case["name"]);
        let widest = options.set_filter(1e300).unwrap();
        assert_close(&run(widest), &expected("decohered"), 1e-12, &case["name"]);
    }
}

#[test]
fn equal_eigenvalues_of_a_matrix_stay_coherent() {
    let (mut rng, options) = (seeded(5), Options::new().set_decohered(true).clone());
    let spectra: [&[f64]; 9] = [
        &[1.0, 1.0],
        &[0.0, 1.0],
        &[0.0, 0.0, 1.0],
        &[2.0, 2.0, 2.0],
        &[0.0, 0.25, 1.0],
        &[100.0, 101.0, 101.0],
        &[0.0, 0.0, 1.0, 1.0],
        &[-1.0, 0.5, 0.5, 0.5, 1.0],
        &[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 3.0, 3.0, 3.0],
    ];
    for values in spectra {
        for scale in [1e-150, 1e-13, 1.0, 1e150].repeat(5) {
            let (n, mut basis) = (values.len(), vec![Complex64::ZERO; values.len().pow(2)]);
            evaluate_stack(n, &random_hermitian(n, 1.0, &mut rng), &[1.0], &DEFAULTS, &mut basis)
                .unwrap();
            let entry = |i: usize, j: usize| {
                (0..n).map(|k| basis[i * n + k] * basis[j * n + k].conj() * values[k] * scale).sum()
            };
            let matrix: Vec<Complex64> = (0..n * n).map(|ij| entry(ij / n, ij % n)).collect();
            let mut out = vec![f64::NAN; n * n];
            evaluate_stack(n, &matrix, &[1.0], &options, &mut out).unwrap();
            assert_close(&out, &decohered(&basis, values), 1e-12, (values, scale));
        }
    }
}

#[test]
fn equal_masses_stay_coherent_and_close_ones_do_not() {
    let (angles, [delta], _) = MassOrdering::Normal.nufit40();
    let options = Options::new().set_decohered(true).clone();
    let energies = log_spaced(1e-3, 1e9, 13);
    for [a, b] in [[0.0, 2.5e-3], [2.5e-3, 2.5e-3], [0.0, 0.0], [1e-11, 2.5e-3], [7e-5, -2e-3]] {
        let mut model = Model::new(3, Constants::Standard).unwrap();
        model.set_mixing(&angles, &[delta], &[a, b], AngleForm::SinSquared).unwrap();
        for particle in PARTICLES {
            let expected = decohered(mixing(angles, delta, particle).as_flattened(), &[0.0, a, b]);
            let found = in_matter(&model, particle, &energies, 1e20, Medium::VACUUM, &options);
            let limit = if a == 1e-11 { 1e-6 } else { 1e-13 };
            assert_close(&found, &expected.repeat(energies.len()), limit, (a, b));
        }
    }
}

#[test]
fn states_in_thin_matter_keep_their_numbers_in_both_orderings() {
    for ordering in [MassOrdering::Normal, MassOrdering::Inverted] {
        let (angles, [delta], [dm21, dm31]) = ordering.nufit40();
        let mut model = Model::new(3, Constants::Standard).unwrap();
        model.set_nufit40(ordering).unwrap();
        for particle in PARTICLES {
            let (mut masses, mut squares) = ([f64::NAN; 6], [f64::NAN; 18]);
            model
                .matter_eigenstates(particle, &[1e-12, 1e5], ROCK, &mut masses, &mut squares)
                .unwrap();
            assert_close(&masses[..3], &[0.0, dm21, dm31], 1e-15, ordering);
            let vacuum = mixing(angles, delta, particle).map(|row| row.map(|u| u.norm_sqr()));
            assert_close(&squares[..9], vacuum.as_flattened(), 1e-11, ordering);
            // At high energy the electron flavor is the heaviest state, or for ν̄ the lightest.
            let state = match (ordering, particle) {
                (MassOrdering::Normal, Particle::Antineutrino) => 0,
                (MassOrdering::Inverted, Particle::Neutrino) => 1,
                _ => 2,
            };
            assert_close(&[squares[9 + state]], &[1.0], 1e-8, (ordering, particle));
        }
    }
}

/// |(S U)_βi|² as `[point][i][β]`, for operators S.
fn from_mass_states(operators: &[Complex64], mixing: &[[Complex64; 3]; 3]) -> Vec<f64> {
    let channel = |operator: &[Complex64], state: usize, to: usize| {
        (0..3).map(|k| operator[3 * to + k] * mixing[k][state]).sum::<Complex64>().norm_sqr()
    };
    operators.chunks(9).flat_map(|s| (0..9).map(move |k| channel(s, k / 3, k % 3))).collect()
}

#[test]
fn mass_states_are_the_operator_times_the_mixing_matrix() {
    let (energies, cos_zeniths) = (log_spaced(0.01, 20.0, 5), [-1.0, -0.4, 0.0, 0.7]);
    let layers = Layers {
        widths: &[900.0, 2500.0, 300.0],
        densities: &[3.0, 11.0, 1.0],
        electron_fractions: &[0.5, 0.46, 0.55],
    };
    let (mut earth, plain) = (Earth::prem(), to_tolerance(1e-7));
    earth.set_endpoints(15.0, 2.0).unwrap();
    let options = plain.clone().set_mass_states(true).clone();
    for (ordering, nsi) in [(MassOrdering::Normal, 0.0), (MassOrdering::Inverted, 0.0)]
        .into_iter()
        .chain([(MassOrdering::Inverted, 0.3)])
    {
        let ((angles, [delta], _), mut model) = (ordering.nufit40(), nufit(Constants::Standard));
        model.set_nufit40(ordering).unwrap();
        model.set_nsi(&random_hermitian(3, nsi, &mut seeded(6))).unwrap();
        for particle in PARTICLES {
            let (basis, what) = (mixing(angles, delta, particle), (ordering, nsi, particle));
            let across = |model: &Model| {
                collect(model, &options, 5, |out| {
                    model.evaluate_layers(particle, &energies, layers, &options, out)
                })
            };
            let mut operators = vec![Complex64::ZERO; 5 * 9];
            model.evaluate_layers(particle, &energies, layers, &plain, &mut operators).unwrap();
            assert_close(&across(&model), &from_mass_states(&operators, &basis), 1e-12, what);

            // Given as a matrix, the states are numbered from the lightest.
            let mut unnumbered = model.clone();
            unnumbered.set_mass_matrix(&model.mass_matrix()).unwrap();
            let order = if ordering == MassOrdering::Normal { [0, 1, 2] } else { [2, 0, 1] };
            let ranked = basis.map(|row| order.map(|state| row[state]));
            assert_close(&across(&unnumbered), &from_mass_states(&operators, &ranked), 1e-11, what);

            model
                .evaluate_matter(particle, &energies, &[900.0], ROCK, &plain, &mut operators)
                .unwrap();
            let found = in_matter(&model, particle, &energies, 900.0, ROCK, &options);
            assert_close(&found, &from_mass_states(&operators, &basis), 1e-12, what);

            let sky = Sky::Grid { energies: &energies, cos_zeniths: &cos_zeniths };
            operators.resize(20 * 9, Complex64::ZERO);
            model.evaluate_earth(&earth, particle, sky, &plain, &mut operators).unwrap();
            let found = through(&model, &earth, particle, &energies, &cos_zeniths, &options);
            assert_close(&found, &from_mass_states(&operators, &basis), 2e-7, what);
        }
    }
}
