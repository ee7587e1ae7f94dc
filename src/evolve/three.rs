//! Three flavors: Sylvester's formula, arranged so that close roots cost no digits.
//!
//! The root λ that is farthest from the other two, and its projector P, are always well
//! conditioned. What is left, M = Ω + λ/2 − (3λ/2) P, has eigenvalues 0 and ±d, and d comes from a
//! sum of squares. Then exp(−iΩ) = exp(iλ/2) [exp(−3iλ/2) P + cos d (1 − P) − i (sin d / d) M].

use super::Exponential;
use crate::algebra::{Cx, Entry, Hermitian, Square, square};
use crate::simd::Lanes;
use crate::simd::math::{TINY_SQUARE, cos_sinc, polynomial8, sin_cos};

/// A Chebyshev fit on [0, 1] of the largest y with y³ − 3y = 2r, good to 4e-9.
const ROOT: [f64; 8] = [
    1.7320508111991304,
    0.33333274228899734,
    -0.09620888290586696,
    0.04920859358465821,
    -0.030214550322433507,
    0.018766661141410217,
    -0.009859382344859495,
    0.003529713746233797,
];
const ROOT_EIGHTH_POWER: f64 = -0.0006057084029017254;

/// The root of x³ − p x − det that is farthest from the others, and the reciprocal of the cubic's
/// slope there.
#[inline(always)]
pub fn isolated_root<V: Lanes>(p: V, det: V) -> (V, V) {
    let q_squared = p.mul_add(V::splat(1.0 / 3.0), V::splat(TINY_SQUARE));
    let (q, inverse) = (q_squared.sqrt(), V::one() / q_squared);
    // Where the matrix is all rounding error, r can be anything.
    let r = ((det.abs() * 0.5) * inverse * (q * inverse)).min(V::one());
    let r2 = r * r;
    let r4 = r2 * r2;
    let guess = (r4 * ROOT_EIGHTH_POWER).mul_add(r4, polynomial8(r, r2, r4, &ROOT));
    let residual = guess.mul_add(guess.mul_add(guess, V::splat(-3.0)), r * -2.0);
    let third = V::splat(1.0 / 3.0);
    let y = (-residual).mul_add(third / guess.mul_add(guess, -V::one()), guess);
    (y * q.times_sign(det), (inverse * third) / y.mul_add(y, -V::one()))
}

/// A traceless matrix, taken apart at its isolated root.
pub struct Split<E: Entry, const N: usize> {
    /// ½ tr Ω²
    pub p: E::Real,
    pub root: E::Real,
    /// 1 / (3λ² − p)
    pub inverse_slope: E::Real,
    pub projector: Hermitian<E, N>,
    /// M
    pub pair: Hermitian<E, N>,
}

#[inline(always)]
pub fn split<V: Lanes, E: Entry<Real = V>, const N: usize>(omega: &Hermitian<E, N>) -> Split<E, N> {
    // Terms that cancel can leave a trace that is not small beside their sum.
    let mut omega = *omega;
    omega.diagonal[2] = -omega.diagonal[0] - omega.diagonal[1];
    let (a, b, c) = (omega.diagonal[0], omega.diagonal[1], omega.diagonal[2]);
    let (x, y, z) = (omega.upper[0][1], omega.upper[0][2], omega.upper[1][2]);
    let mut adjugate = Hermitian::<E, N>::zeros(N);
    adjugate.diagonal[0] = z.negated().dot_add(z, b * c);
    adjugate.diagonal[1] = y.negated().dot_add(y, a * c);
    adjugate.diagonal[2] = x.negated().dot_add(x, a * b);
    adjugate.upper[0][1] = y.times_add(z.conj(), x.scale(-c));
    adjugate.upper[0][2] = x.times_add(z, y.scale(-b));
    adjugate.upper[1][2] = x.conj().times_add(y, z.scale(-a));
    let p = (adjugate.diagonal[0] + adjugate.diagonal[1] + adjugate.diagonal[2]).abs();
    let det =
        y.dot_add(adjugate.upper[0][2], x.dot_add(adjugate.upper[0][1], a * adjugate.diagonal[0]));

    let (root, inverse_slope) = isolated_root(p, det);
    let projector = omega.scale_add(root, &adjugate).shift(root * root).scale(inverse_slope);
    let pair = projector.scale_add(root * -1.5, &omega.shift(root * 0.5));
    Split { p, root, inverse_slope, projector, pair }
}

#[inline(always)]
pub fn exponential<V: Lanes, E: Entry<Real = V>, const N: usize>(
    omega: &Hermitian<E, N>,
) -> Exponential<E, N> {
    let Split { p, root, projector, pair, .. } = split(omega);
    let (far_sine, far_cosine) = sin_cos(root * -1.5);
    let (cosine, sinc) = cos_sinc(pair.half_trace_with(&pair));
    Exponential {
        even: projector.scale(far_cosine - cosine).shift(cosine),
        odd: pair.scale_add(-sinc, &projector.scale(far_sine)),
        phase: root * 0.5,
        strength: p,
    }
}

/// The nine probabilities from four entries of a unitary matrix.
#[inline(always)]
pub fn probabilities<V: Lanes, const N: usize>(u: &Square<Cx<V>, N>) -> Square<V, N> {
    let changes = [
        u.at[1][0].norm_sqr(),
        u.at[0][1].norm_sqr(),
        u.at[2][0].norm_sqr(),
        u.at[2][1].norm_sqr(),
    ];
    complete(changes, V::one()).clamped()
}

/// The matrix with entries e→μ, μ→e, e→τ and μ→τ whose rows and columns each sum to `total`.
#[inline(always)]
pub fn complete<V: Lanes, const N: usize>(
    [e_mu, mu_e, e_tau, mu_tau]: [V; 4],
    total: V,
) -> Square<V, N> {
    let asymmetry = e_mu - mu_e;
    let (tau_e, tau_mu) = (e_tau + asymmetry, mu_tau - asymmetry);
    let rows = [
        [total - e_mu - e_tau, e_mu, e_tau],
        [mu_e, total - mu_e - mu_tau, mu_tau],
        [tau_e, tau_mu, total - e_tau - mu_tau],
    ];
    square!(N, |from, to| rows[from % 3][to % 3])
}
