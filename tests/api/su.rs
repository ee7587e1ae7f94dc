//! The SU(n) view against the algebra that defines it.

use crate::support::*;
use nuexact::{Complex64, su};

#[test]
fn generators_are_traceless_hermitian_and_orthogonal() {
    for n in 2..=9 {
        let generators = su::generators(n).unwrap();
        assert_eq!(generators.len(), (n * n - 1) * n * n);
        for (a, left) in generators.chunks(n * n).enumerate() {
            assert!(left.iter().step_by(n + 1).sum::<Complex64>().norm() < 1e-15);
            assert!((0..n * n).all(|k| left[k] == left[k % n * n + k / n].conj()));
            for (b, right) in generators.chunks(n * n).enumerate() {
                let trace: Complex64 = left.iter().zip(right).map(|(x, y)| x * y.conj()).sum();
                assert!((trace - 2.0 * f64::from(a == b)).norm() < 1e-15, "{n}: {a}, {b}");
            }
        }
    }
}

#[test]
fn the_d_tensor_is_gell_manns() {
    let root = 3f64.sqrt();
    let rows: [(&[usize], f64); 5] = [
        (&[118, 228, 338], 1.0 / root),
        (&[146, 157, 256, 344, 355], 0.5),
        (&[247, 366, 377], -0.5),
        (&[448, 558, 668, 778], -0.5 / root),
        (&[888], -1.0 / root),
    ];
    let entry = |place: usize| {
        let mut digits = [place / 64 + 1, place / 8 % 8 + 1, place % 8 + 1];
        digits.sort_unstable();
        let name = 100 * digits[0] + 10 * digits[1] + digits[2];
        rows.iter().find(|row| row.0.contains(&name)).map_or(0.0, |row| row.1)
    };
    assert_close(
        &su::d_tensor(3).unwrap(),
        &(0..512).map(entry).collect::<Vec<_>>(),
        1e-15,
        "SU(3)",
    );
    assert_eq!(su::d_tensor(2).unwrap(), [0.0; 27]);
}

#[test]
fn invariants_star_products_and_roots_obey_the_papers_identities() {
    let mut rng = seeded(3);
    let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
    for n in 3..=6 {
        let matrix = random_hermitian(n, 1.0, &mut rng);
        let (h, invariants) =
            (su::coefficients(n, &matrix).unwrap(), su::invariants(n, &matrix).unwrap());
        let (square, roots) = (su::star(n, &h, &h).unwrap(), su::latent_roots(n, &matrix).unwrap());
        assert_close(&invariants[..2], &[dot(&h, &h), dot(&square, &h)], 1e-13, n);
        assert!(roots.len() == n && invariants.len() == n - 1 && roots.is_sorted());
        let (i2, i3) = (invariants[0], invariants[1]);
        let characteristic = |x: f64| match n {
            3 => x.powi(3) - i2 * x + 2.0 / 3.0 * i3,
            _ => {
                x.powi(4) - i2 * x * x + 2.0 / 3.0 * i3 * x + 0.25 * (i2 * i2 - 2.0 * invariants[2])
            }
        };
        if n <= 4 {
            assert!(roots.iter().all(|&root| characteristic(root).abs() < 1e-13));
        } else {
            assert_close(
                &invariants[3..4],
                &[roots.iter().map(|root| -0.5 * root.powi(5)).sum()],
                1e-12,
                n,
            );
        }
        if n == 3 {
            let third: Vec<_> = h.iter().map(|part| part * i2 / 3.0).collect();
            assert_close(&su::star(3, &square, &h).unwrap(), &third, 1e-14, "(h * h) * h");
        }
    }
}
