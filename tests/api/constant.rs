//! Constant Hamiltonians against the 60-digit reference values.

use crate::support::*;
use nuexact::{Complex64, Layers, Medium, evaluate_slabs, evaluate_stack};

/// Two interleaved vectors, one alone, and a remainder, for the widest lanes.
const BATCH: usize = 29;

#[test]
fn matrices_meet_the_bound_with_the_same_bits_at_every_position() {
    let mut rng = seeded(1);
    for case in cases(&reference("constant")) {
        let (n, matrix, baseline) =
            (flavors(case), complexes(&case["hamiltonian"]), number(&case["baseline"]));
        let mut alone = vec![f64::NAN; n * n];
        evaluate_stack(n, &matrix, &[baseline], &DEFAULTS, &mut alone).unwrap();
        assert_close(
            &alone,
            &numbers(&case["probabilities"]),
            bound(number(&case["phase"])),
            (n, &case["name"]),
        );
        assert!(alone.iter().all(|p| (0.0..=1.0).contains(p)));
        let others: Vec<_> = (0..BATCH).flat_map(|_| random_hermitian(n, 1.0, &mut rng)).collect();
        for position in 0..BATCH {
            let (mut stack, mut baselines, place) =
                (others.clone(), [2.0; BATCH], position * n * n..(position + 1) * n * n);
            stack[place.clone()].copy_from_slice(&matrix);
            baselines[position] = baseline;
            let mut out = vec![f64::NAN; BATCH * n * n];
            evaluate_stack(n, &stack, &baselines, &DEFAULTS, &mut out).unwrap();
            assert_eq!(out[place], alone, "{n} flavors, {}, position {position}", case["name"]);
        }
    }
}

#[test]
fn operators_meet_the_bound_with_their_global_phase() {
    for case in cases(&reference("constant")) {
        let (n, mut out) = (flavors(case), vec![Complex64::ZERO; flavors(case).pow(2)]);
        evaluate_stack(
            n,
            &complexes(&case["hamiltonian"]),
            &[number(&case["baseline"])],
            &DEFAULTS,
            &mut out,
        )
        .unwrap();
        assert_close(
            &parts(&out),
            &numbers(&case["operator"]),
            bound(number(&case["phase"])),
            (n, &case["name"]),
        );
    }
}

#[test]
fn slabs_meet_the_bound_on_every_path() {
    for case in cases(&reference("slabs")) {
        let (n, widths) = (flavors(case), numbers(&case["widths"]));
        let mut out = vec![f64::NAN; BATCH * n * n];
        evaluate_slabs(
            n,
            &complexes(&case["hamiltonians"]).repeat(BATCH),
            &widths,
            &DEFAULTS,
            &mut out,
        )
        .unwrap();
        assert_close(
            &out,
            &numbers(&case["probabilities"]).repeat(BATCH),
            bound(number(&case["phase"])),
            (n, widths.len()),
        );
    }
}

#[test]
fn models_meet_the_bound_on_every_route() {
    for case in cases(&reference("matter")) {
        let ((model, particle), len) = (model_of(case), flavors(case).pow(2));
        let medium = Medium {
            density: number(&case["density"]),
            electron_fraction: number(&case["electron_fraction"]),
        };
        let (energies, baseline) =
            (numbers(&case["energies"]).repeat(BATCH), number(&case["baseline"]));
        let layers = Layers {
            widths: &[0.25 * baseline, 0.75 * baseline],
            densities: &[medium.density; 2],
            electron_fractions: &[medium.electron_fraction],
        };
        let baselines = vec![baseline; energies.len()];
        let routes = [
            in_matter(&model, particle, &energies, baseline, medium, &DEFAULTS),
            collect(&model, &DEFAULTS, energies.len(), |out| {
                model.evaluate_matter(particle, &energies, &baselines, medium, &DEFAULTS, out)
            }),
            collect(&model, &DEFAULTS, energies.len(), |out| {
                model.evaluate_layers(particle, &energies, layers, &DEFAULTS, out)
            }),
        ];
        let (expected, phases) = (numbers(&case["probabilities"]), numbers(&case["phases"]));
        for (route, out) in routes.iter().enumerate() {
            for (point, found) in out.chunks(len).enumerate() {
                let index = point % phases.len();
                assert_close(
                    found,
                    &expected[index * len..][..len],
                    bound(phases[index]),
                    (route, &case["name"], point),
                );
                assert_eq!(found, in_one(out, index, len), "route {route}, point {point}");
            }
        }
        assert_eq!(
            in_matter(&model, particle, &energies[..1], baseline, medium, &DEFAULTS),
            routes[0][..len]
        );
    }
}

fn in_one(out: &[f64], point: usize, len: usize) -> &[f64] {
    &out[point * len..][..len]
}
