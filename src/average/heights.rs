//! The mean over production heights, which only the vacuum leg depends on.
//!
//! Each pair of vacuum states keeps the coherence ⟨exp(−iΔL)⟩. In the position x along the line the
//! phase is linear and the weight dh/dx = x/r is smooth, so the weight is expanded in Legendre
//! polynomials, whose integrals against the phase are spherical Bessel functions.

use super::coherence::interfere;
use super::quadrature::Rule;
use crate::algebra::{Cx, Entry, Hermitian, Square, each_pair};
use crate::evolve::Spectrum;
use crate::options::Heights;
use crate::simd::math::spherical_bessel;
use crate::simd::{Lanes, outlined};

const ORDER: usize = 8;
static RULE: Rule<ORDER> = Rule::new();
/// Over a rise of this fraction of the radius, the expansion is good to 1e-12.
const MOST_RISE: f64 = 1.0 / 256.0;

impl Heights {
    /// `exit` is the line's position at the surface, `vacuum` the Hamiltonian in 1/km, and
    /// `operator` leads from the surface to the detector.
    #[inline(always)]
    pub fn mean<V: Lanes, const N: usize>(
        &self,
        radius: f64,
        exit: V,
        vacuum: &Hermitian<Cx<V>, N>,
        operator: &Square<Cx<V>, N>,
    ) -> Square<V, N> {
        outlined!(V, {
            let (n, Spectrum { values, vectors }) = (vacuum.n(), Spectrum::of_traceless(vacuum));
            let mut coherence = Hermitian::<Cx<V>, N>::zeros(n);
            for (edges, &weight) in self.edges.windows(2).zip(&self.weights) {
                let mut low = edges[0];
                while low < edges[1] && weight > 0.0 {
                    let high = edges[1].min(low + MOST_RISE * (radius + low).max(1.0));
                    let (middle, half, moments) = piece(radius, exit, low, high);
                    let share =
                        V::splat(weight * ((high - low) / (edges[1] - edges[0]))) / moments[0];
                    each_pair!(n, |k, l| {
                        let gap = values[l] - values[k];
                        let bessel = outlined!(V, spherical_bessel::<V, ORDER>(gap * half));
                        let mut sum = Cx::nought();
                        for order in (0..ORDER).rev() {
                            sum = sum.times_i();
                            sum.re = moments[order].mul_add(bessel[order], sum.re);
                        }
                        coherence.upper[k][l] = sum
                            .times(Cx::cis(gap * middle))
                            .scale_add(share, coherence.upper[k][l]);
                    });
                    low = high;
                }
            }
            interfere(&operator.times_apart(&vectors), &vectors, &coherence)
        })
    }
}

/// For heights from `low` to `high`: the leg's middle length, half its range, and the Legendre
/// coefficients of dh/dx.
#[inline(always)]
fn piece<V: Lanes>(radius: f64, exit: V, low: f64, high: f64) -> (V, V, [V; ORDER]) {
    let near = exit.mul_add(exit, V::splat(low * (2.0 * radius + low))).sqrt();
    let far = exit.mul_add(exit, V::splat(high * (2.0 * radius + high))).sqrt();
    let middle = ((near + far) * 0.5).max(V::splat(1e-150));
    let half = V::splat(0.25 * (high - low) * (2.0 * radius + low + high)) / middle;
    let mut moments = [V::zero(); ORDER];
    for node in 0..ORDER {
        let position = half.mul_add(V::splat(RULE.nodes[node]), middle);
        let slope =
            position / (position - exit).mul_add(position + exit, V::splat(radius * radius)).sqrt();
        for order in 0..ORDER {
            moments[order] = slope.mul_add(V::splat(RULE.projections[order][node]), moments[order]);
        }
    }
    (middle - exit, half, moments)
}
