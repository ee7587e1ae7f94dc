//! A three-flavor mass matrix A as a real chain, [[a, x, 0], [x, b, z], [0, z, c]].
//!
//! A rotation of μ and τ brings it to this form. Only what does not depend on that rotation's
//! phases is kept, so nothing is singular where x vanishes. `matter::standard` says how it is used.

use crate::algebra::Matrix;
use num_complex::Complex64;

/// For neutrinos, and with A in units of its largest entry.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chain {
    /// In eV².
    pub unit: f64,
    /// a and c.
    pub ends: [f64; 2],
    /// x² and z².
    pub links: [f64; 2],
    /// |A_μe|², |k_μ|², and the real and imaginary parts of 2 A_eμ k_μ, where
    /// k_μ = A_μτ A_τe + (c − A_ττ) A_μe.
    pub muon: [f64; 4],
    /// A_τμ and A_τe A_eμ, turned by the phase that makes the first real.
    pub tau: (f64, Complex64),
}

impl Chain {
    /// Of a traceless matrix.
    #[inline]
    pub fn new(mass: &Matrix) -> Self {
        let (ee, tt, me, te, tm) =
            (mass[(0, 0)].re, mass[(2, 2)].re, mass[(1, 0)], mass[(2, 0)], mass[(2, 1)]);
        let unit =
            (ee.abs() + tt.abs()).max(me.l1_norm()).max(te.l1_norm().max(tm.l1_norm())).max(1e-200);
        let inverse = 1.0 / unit;
        let (ee, tt, me, te, tm) =
            (ee * inverse, tt * inverse, me * inverse, te * inverse, tm * inverse);
        let (mm, x2) = (-ee - tt, me.norm_sqr() + te.norm_sqr());
        let (c, k_mu, z2) = if x2 > 1e-200 {
            let inverse = 1.0 / x2;
            let c = (te.norm_sqr() * mm + me.norm_sqr() * tt - 2.0 * (te.conj() * tm * me).re)
                * inverse;
            let (k_mu, k_tau) = (tm.conj() * te + (c - tt) * me, tm * me + (c - mm) * te);
            (c, k_mu, (k_mu.norm_sqr() + k_tau.norm_sqr()) * inverse)
        } else {
            (tt, Complex64::ZERO, tm.norm_sqr())
        };
        let (cross, length) = (2.0 * me.conj() * k_mu, tm.norm_sqr().sqrt());
        let turn = if length > 1e-100 { tm.conj() / length } else { Complex64::ONE };
        Self {
            unit,
            ends: [ee, c],
            links: [x2, z2],
            muon: [me.norm_sqr(), k_mu.norm_sqr(), cross.re, cross.im],
            tau: (length, te * me.conj() * turn),
        }
    }

    /// That of the conjugate matrix if `sign` is −1.
    #[inline]
    pub fn conjugated(mut self, sign: f64) -> Self {
        self.muon[3] *= sign;
        self.tau.1.im *= sign;
        self
    }
}
