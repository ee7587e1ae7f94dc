//! Elementary functions in lanes.

use super::lanes::Lanes;
use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI, TAU};

/// Adding this rounds to an integer, and leaves that integer in the lowest bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
const PI_REMAINDER: f64 = 1.2246467991473532e-16;

/// Added under a square root that is then divided by. It is far below any phase that matters.
pub const TINY_SQUARE: f64 = 1e-120;

/// Chebyshev fits in x² on |x| ≤ π/2 of (sin x / x − 1) / x² and (cos x − 1) / x², good to 1e-17.
const SINE: [f64; 8] = [
    -0.16666666666666666,
    0.008333333333333316,
    -0.00019841269841254614,
    2.7557319219066355e-6,
    -2.505210760468342e-8,
    1.6058976515758235e-10,
    -7.643944910988918e-13,
    2.7311288666722243e-15,
];
const COSINE: [f64; 8] = [
    -0.5,
    0.041666666666666324,
    -0.0013888888888860028,
    2.4801587292262675e-5,
    -2.755731774399421e-7,
    2.0876629358102244e-9,
    -1.1464641794203368e-11,
    4.6270775426952664e-14,
];

const VERSINE: [f64; 8] = {
    let (mut terms, mut k) = (COSINE, 0);
    while k < 8 {
        terms[k] = -terms[k];
        k += 1;
    }
    terms
};

/// Horner's rule, constant term first.
#[inline(always)]
pub fn polynomial<V: Lanes, const K: usize>(x: V, coefficients: &[f64; K]) -> V {
    let mut sum = V::splat(coefficients[K - 1]);
    for k in (0..K - 1).rev() {
        sum = sum.mul_add(x, V::splat(coefficients[k]));
    }
    sum
}

/// Estrin's scheme, which has half the latency of Horner's. `square` and `fourth` are x² and x⁴.
#[inline(always)]
fn polynomial8<V: Lanes>(x: V, square: V, fourth: V, c: &[f64; 8]) -> V {
    let low = polynomial(x, &[c[2], c[3]]).mul_add(square, polynomial(x, &[c[0], c[1]]));
    let high = polynomial(x, &[c[6], c[7]]).mul_add(square, polynomial(x, &[c[4], c[5]]));
    high.mul_add(fourth, low)
}

/// The sine and the cosine, to about 2e-16 (1 + |x|) without fused multiply-add, for |x| < 1e15.
#[inline(always)]
pub fn sin_cos<V: Lanes>(x: V) -> (V, V) {
    let shifted = x.mul_add(V::splat(FRAC_1_PI), V::splat(ROUNDER));
    let half_turns = shifted + -ROUNDER;
    let rest = half_turns.mul_add(V::splat(-PI_REMAINDER), half_turns.mul_add(V::splat(-PI), x));
    let sign = shifted.low_bit_as_sign();
    let z = rest * rest;
    let z2 = z * z;
    let z4 = z2 * z2;
    let signed = rest.times_sign(sign);
    let sine = (signed * z).mul_add(polynomial8(z, z2, z4, &SINE), signed);
    let cosine = z.mul_add(polynomial8(z, z2, z4, &COSINE), V::one());
    (sine, cosine.times_sign(sign))
}

/// `a * b` less whole turns, with no rounding error from its size. A large trace makes a large
/// global phase, and the operator's last digits depend on that phase's.
#[inline(always)]
pub fn product_modulo_turns<V: Lanes>(a: V, b: V) -> V {
    let product = a * b;
    if V::all(product.abs().le(V::splat(PI))) {
        return product;
    }
    let (a, b, mut reduced) = (a.to_array(), b.to_array(), product.to_array());
    for lane in 0..V::LEN {
        // These must be fused on every instruction set, and `Lanes` does not promise that.
        let product = reduced[lane];
        if product.abs() > PI {
            let turns = 2.0 * (product.mul_add(0.5 * FRAC_1_PI, ROUNDER) - ROUNDER);
            let remainder = turns.mul_add(-PI_REMAINDER, a[lane].mul_add(b[lane], -product));
            reduced[lane] = turns.mul_add(-PI, product) + remainder;
        }
    }
    V::load(&reduced)
}

/// cos d and sin(d) / d, from d².
#[inline(always)]
pub fn cos_sinc<V: Lanes>(square: V) -> (V, V) {
    let d = (square + TINY_SQUARE).sqrt();
    let (sine, cosine) = sin_cos(d);
    (cosine, sine * (V::one() / d))
}

/// The sine and the versine, 1 − cos, of `factor` times `x`. They come from a fraction for the
/// tangent of the half angle, which takes a third fewer multiplications than `sin_cos`.
#[inline(always)]
pub fn sin_versine<V: Lanes>(x: V, factor: f64) -> (V, V) {
    // A minimax fit in θ² on |θ| ≤ π, good to 1e-17: tan(θ/2) is θ times the first over the second.
    const OVER: [f64; 5] = [
        0.5,
        -0.017173926813461707,
        0.00012309665728224044,
        -2.2745184199330068e-07,
        5.870035102671648e-11,
    ];
    const UNDER: [f64; 5] = [
        1.0,
        -0.11768118696025671,
        0.0017196255612524827,
        -6.3344440401334835e-06,
        5.213025634506708e-09,
    ];
    // Scaled so that the first has the leading coefficient 1, which spares a multiplication.
    let (mut over, mut under, mut power) = (OVER, UNDER, 1.0 / (OVER[4] * factor.powi(9)));
    for k in 0..5 {
        (over[k], under[k]) = (OVER[k] * power * factor, UNDER[k] * power);
        power *= factor * factor;
    }
    let turns = x.mul_add(V::splat(factor / TAU), V::splat(ROUNDER)) + -ROUNDER;
    let rest = turns.mul_add(V::splat(-TAU / factor), x);
    let square = rest * rest;
    let mut sum = square + over[3];
    for k in (0..3).rev() {
        sum = sum.mul_add(square, V::splat(over[k]));
    }
    let (over, under) = (sum * rest, polynomial(square, &under));
    let share = (over + over) / over.mul_add(over, under * under);
    (share * under, share * over)
}

/// sin(d) / d and 1 − cos d, from d². Most close pairs need no root and no reduction.
#[inline(always)]
pub fn sinc_versine<V: Lanes>(square: V) -> (V, V) {
    let small = square.le(V::splat(0.25 * PI * PI));
    let mut values = (V::zero(), V::zero());
    if V::any(small) {
        values = (
            polynomial(square, &SINE).mul_add(square, V::one()),
            square * polynomial(square, &VERSINE),
        );
    }
    if !V::all(small) {
        let d = square.sqrt();
        let (sine, versine) = sin_versine(d, 1.0);
        values = (V::select(small, values.0, sine / d), V::select(small, values.1, versine));
    }
    values
}

/// The derivative of sin(d) / d with respect to d², given that and cos d.
#[inline(always)]
pub fn sinc_slope<V: Lanes>(square: V, sinc: V, cosine: V) -> V {
    let series = polynomial(
        square,
        &[-1.0 / 6.0, 1.0 / 60.0, -1.0 / 1680.0, 1.0 / 90720.0, -1.0 / 7983360.0],
    );
    V::select(square.le(V::splat(0.04)), series, (cosine - sinc) / (square + square))
}

/// exp(−x) for x ≥ 0. Results below 1e-300 come out as about that.
#[inline(always)]
pub fn decay<V: Lanes>(x: V) -> V {
    const LN_2_REMAINDER: f64 = 2.3190468138462996e-17;
    let x = -x.min(V::splat(690.0));
    let shifted = x.mul_add(V::splat(LOG2_E), V::splat(ROUNDER + 1023.0));
    let doublings = shifted + -(ROUNDER + 1023.0);
    let rest = doublings.mul_add(V::splat(-LN_2_REMAINDER), doublings.mul_add(V::splat(-LN_2), x));
    let taylor = const {
        let (mut terms, mut k) = ([1.0; 14], 1);
        while k < 14 {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    polynomial(rest, &taylor) * shifted.low_bits_as_exponent()
}

/// The spherical Bessel functions j₀(z) to j_{K−1}(z), for K from 4 to 16, to about 1e-15.
#[inline(always)]
pub fn spherical_bessel<V: Lanes, const K: usize>(z: V) -> [V; K] {
    // The upward recurrence is stable for large z, and the downward one, from series, for small.
    let threshold = V::splat(0.7 * (K as f64 - 2.5));
    let small = z.abs().le(threshold);
    let mut values = [V::zero(); K];
    if !V::all(small) {
        let inverse = V::one() / V::select(small, threshold, z);
        let (sine, cosine) = sin_cos(z);
        values[0] = sine * inverse;
        values[1] = (values[0] - cosine) * inverse;
        for l in 2..K {
            values[l] = (inverse * (2 * l - 1) as f64).mul_add(values[l - 1], -values[l - 2]);
        }
    }
    if V::any(small) {
        let z = V::select(small, z, V::zero());
        let square = z * z;
        // j_l(z) / z^l
        let mut reduced = [V::zero(); K];
        for l in [K - 2, K - 1] {
            let mut sum = V::one();
            for k in (1..K + 5).rev() {
                sum = (square * (-0.5 / (k * (2 * l + 2 * k + 1)) as f64)).mul_add(sum, V::one());
            }
            reduced[l] = sum * (1.0 / (0..=l).map(|k| (2 * k + 1) as f64).product::<f64>());
        }
        for l in (1..K - 1).rev() {
            reduced[l - 1] = (-square).mul_add(reduced[l + 1], reduced[l] * (2 * l + 1) as f64);
        }
        let mut power = V::one();
        for l in 0..K {
            values[l] = V::select(small, reduced[l] * power, values[l]);
            power = power * z;
        }
    }
    values
}
