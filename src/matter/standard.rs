//! Three flavors where matter tells only the electron flavor from the others.
//!
//! A rotation of μ and τ then makes Ω a real chain, [[a, x, 0], [x, b, z], [0, z, c]], and the
//! steps of `evolve::three` take half the arithmetic. With s the factor on the mass matrix A, and
//!
//!   β = (exp(−3iλ/2) − cos d + (3iλ/2) sinc d) / (3λ² − p),   g(t) = s (β (λ − t) − i sinc d),
//!
//! the amplitudes between flavors are U_fe = g(c) A_fe + s²β k_f and U_τμ = g(a) A_τμ + s²β A_τe A_eμ,
//! where k_f depends on A alone.

use super::Matter;
use crate::algebra::{Cx, Entry};
use crate::batch::{Sink, Span};
use crate::evolve::{surely_valid, three};
use crate::model::Chain;
use crate::simd::math::{sin_versine, sinc_versine};
use crate::simd::{Kernel, Lanes, MAX_LANES, Pair};
use std::ops::Range;

/// The first stage is one long chain of dependent instructions, so eight vectors take it at once.
type Wide<V> = Pair<Pair<Pair<V>>>;
const MOST_WIDE: usize = 4 * MAX_LANES;

/// What is the same at every point.
pub(super) struct Standard<'a> {
    matter: &'a Matter<'a>,
    mass: Chain,
    /// s, times E / L.
    mass_factor: f64,
    /// What matter takes from b and from c, and adds twice to a, per km.
    potential: f64,
}

/// What the blocks so far leave to check. A NaN stays in the sum.
#[derive(Clone, Copy)]
struct Doubts<V> {
    least_input: V,
    strengths: V,
}

impl<V: Lanes> Doubts<V> {
    #[inline(always)]
    fn none() -> Self {
        Self { least_input: V::zero(), strengths: V::zero() }
    }

    #[inline(always)]
    fn are_groundless(self) -> bool {
        V::all(V::zero().le(self.least_input)) & surely_valid(self.strengths)
    }
}

impl<'a> Standard<'a> {
    #[inline]
    pub fn new(matter: &'a Matter) -> Option<Self> {
        let Matter { model, particle, medium, per_km, .. } = *matter;
        let potential = per_km.charged * medium.density * model.electron_excess()? * (1.0 / 3.0);
        let mass = model.chain.conjugated(particle.sign());
        Some(Self { matter, mass, mass_factor: mass.unit * model.mass_factor(), potential })
    }

    /// a, b, c, x² and z², then s².
    #[inline(always)]
    fn chain<V: Lanes>(&self, s: V, baseline: V) -> [V; 6] {
        let (shift, s2) = (baseline * self.potential, s * s);
        let (a, c) = (
            s.mul_add(V::splat(self.mass.ends[0]), shift + shift),
            s.mul_add(V::splat(self.mass.ends[1]), -shift),
        );
        [a, -a - c, c, s2 * self.mass.links[0], s2 * self.mass.links[1], s2]
    }

    /// s, λ, 1 / (3λ² − p), and the sine and versine of 3λ/2.
    #[inline(always)]
    fn first_stage<V: Lanes>(&self, energy: V, baseline: V) -> [V; 5] {
        let s = baseline * self.mass_factor / energy;
        let [a, b, c, x2, z2, _] = self.chain(s, baseline);
        let minor = b.mul_add(c, -z2);
        let (root, inverse_slope) =
            three::isolated_root(a.mul_add(a, x2 - minor), a.mul_add(minor, -(c * x2)));
        let (sine, versine) = sin_versine(root, 1.5);
        [s, root, inverse_slope, sine, versine]
    }

    #[inline(always)]
    fn second_stage<V: Lanes>(
        &self,
        [s, root, inverse_slope, far_sine, far_versine]: [V; 5],
        (energy, baseline): (V, V),
        span: Span,
        sink: &mut Sink,
        doubts: &mut Doubts<V>,
    ) {
        let [a, b, c, x2, z2, s2] = self.chain(s, baseline);
        let (from_a, from_c, half) = (root - a, root - c, root * 0.5);
        // M = Ω + λ/2 − k adj(λ − Ω), here negated. Off the diagonal it has x, z and x z times factors.
        let (lift, k) = (root + half, (root + half) * inverse_slope);
        // An energy of zero shows in s, and an infinite one in its product with zero.
        doubts.strengths = doubts.strengths + lift.mul_add(lift, energy.mul_add(V::zero(), s2));
        doubts.least_input = doubts.least_input.min(energy.min(baseline));
        let (along_x, along_z) = (k.mul_add(from_c, -V::one()), k.mul_add(from_a, -V::one()));
        let middle = along_z.mul_add(from_c, half + a);
        let last = k.mul_add(from_a.mul_add(root - b, -x2), -(c + half));
        let with_x = (k * k).mul_add(z2, along_x * along_x);
        let gap_squared =
            x2.mul_add(with_x, (along_z * along_z).mul_add(z2, three::half_squares(middle, last)));
        let (sinc, versine) = sinc_versine(gap_squared);

        let beta =
            Cx::new(versine - far_versine, lift.mul_add(sinc, -far_sine)).scale(inverse_slope * s);
        let (turn, indirect) = (s * sinc, beta.scale(s));
        let electron = Cx::new(beta.re * from_c, beta.im.mul_add(from_c, -turn));
        let heavy = Cx::new(beta.re * from_a, beta.im.mul_add(from_a, -turn));
        let (direct_weight, indirect_weight) = (electron.norm_sqr(), indirect.norm_sqr());
        let symmetric = direct_weight.mul_add(
            V::splat(self.mass.muon[0]),
            indirect_weight
                .mul_add(V::splat(self.mass.muon[1]), electron.dot(indirect) * self.mass.muon[2]),
        );
        let asymmetry = electron.times_i().dot(indirect) * self.mass.muon[3];
        let (e_mu, mu_e) = (symmetric - asymmetry, symmetric + asymmetry);
        let e_tau = indirect_weight
            .mul_add(V::splat(self.mass.links[1]), direct_weight)
            .mul_add(V::splat(self.mass.links[0]), -e_mu);
        let mu_tau = heavy
            .scale_add(V::splat(self.mass.tau.0), indirect.times(Cx::broadcast(self.mass.tau.1)))
            .norm_sqr();
        sink.put(
            &span.points::<V>(),
            0,
            &three::from_changes::<V, 3>([e_mu.abs(), mu_e.abs(), e_tau.abs(), mu_tau]),
        );
    }

    #[inline(always)]
    fn load<V: Lanes>(&self, span: Span) -> (V, V) {
        (span.load(self.matter.energies), span.load(self.matter.baselines))
    }

    #[inline(always)]
    fn both_stages<V: Lanes>(&self, span: Span, sink: &mut Sink) -> bool {
        let inputs = self.load::<V>(span);
        let mut doubts = Doubts::none();
        self.second_stage(self.first_stage(inputs.0, inputs.1), inputs, span, sink, &mut doubts);
        doubts.are_groundless()
    }
}

/// As a sweep: solves the range into the sink, and says whether every input is known to be good.
impl Kernel for (&Standard<'_>, Range<usize>, &mut Sink<'_>) {
    type Output = bool;

    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self) -> bool {
        let (standard, Range { start, end }, sink) = self;
        let (mut first, mut good) = (start, true);
        if const { N != 3 } {
            unreachable!("only three flavors come here");
        }
        if end - first >= Wide::<V>::LEN {
            let (mut rows, len) = (Aligned([[0.0; MOST_WIDE]; 5]), Pair::<V>::LEN);
            let mut doubts = Doubts::none();
            while end - first >= Wide::<V>::LEN {
                let span = Span { first, len: Wide::<V>::LEN };
                let stage = standard.first_stage::<Wide<V>>(
                    span.load_whole(standard.matter.energies),
                    span.load_whole(standard.matter.baselines),
                );
                for k in 0..5 {
                    stage[k].store(&mut rows.0[k]);
                }
                for offset in (0..span.len).step_by(len) {
                    let (span, mut stage) = (Span { first, len }, [Pair::<V>::zero(); 5]);
                    for k in 0..5 {
                        stage[k] = Pair::load(&rows.0[k][offset..]);
                    }
                    standard.second_stage(
                        stage,
                        standard.load(span),
                        span,
                        &mut sink.skip(first - start),
                        &mut doubts,
                    );
                    first += len;
                }
            }
            good = doubts.are_groundless();
        }
        while first < end {
            let (left, sink) = (end - first, &mut sink.skip(first - start));
            let len = if left >= Pair::<V>::LEN { Pair::<V>::LEN } else { left.min(V::LEN) };
            good &= if len > V::LEN {
                standard.both_stages::<Pair<V>>(Span { first, len: Pair::<V>::LEN }, sink)
            } else {
                standard.both_stages::<V>(Span { first, len }, sink)
            };
            first += len;
        }
        good
    }
}

#[repr(align(64))]
struct Aligned<T>(T);
