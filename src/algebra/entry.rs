//! The entries of a matrix in lanes: complex, or real where the physics allows it.

use crate::simd::Lanes;
use crate::simd::math::{polynomial, sin_cos};
use num_complex::Complex64;

/// A complex number in each lane.
#[derive(Clone, Copy)]
pub struct Cx<V> {
    pub re: V,
    pub im: V,
}

/// A real or a complex number in each lane. A kernel that is generic over this does half or a
/// quarter of the arithmetic for a real matrix.
pub trait Entry: Copy {
    type Real: Lanes;
    const IS_COMPLEX: bool;

    /// A real type drops `im`.
    fn new(re: Self::Real, im: Self::Real) -> Self;
    fn re(self) -> Self::Real;
    fn im(self) -> Self::Real;
    fn conj(self) -> Self;
    fn times(self, other: Self) -> Self;
    /// `self * other + addend`
    fn times_add(self, other: Self, addend: Self) -> Self;
    /// `z * self`
    fn times_complex(self, z: Cx<Self::Real>) -> Cx<Self::Real>;
    /// `z * self + addend`
    fn times_complex_add(self, z: Cx<Self::Real>, addend: Cx<Self::Real>) -> Cx<Self::Real>;
    /// `self + i * other`
    fn plus_i_times(self, other: Self) -> Cx<Self::Real>;

    #[inline(always)]
    fn real(re: Self::Real) -> Self {
        Self::new(re, Lanes::zero())
    }

    #[inline(always)]
    fn nought() -> Self {
        Self::real(Lanes::zero())
    }

    #[inline(always)]
    fn broadcast(value: Complex64) -> Self {
        Self::new(Lanes::splat(value.re), Lanes::splat(value.im))
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self::new(self.re() + other.re(), self.im() + other.im())
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self::new(self.re() - other.re(), self.im() - other.im())
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self::new(-self.re(), -self.im())
    }

    #[inline(always)]
    fn scale(self, factor: Self::Real) -> Self {
        Self::new(self.re() * factor, self.im() * factor)
    }

    /// `self * factor + addend`
    #[inline(always)]
    fn scale_add(self, factor: Self::Real, addend: Self) -> Self {
        Self::new(self.re().mul_add(factor, addend.re()), self.im().mul_add(factor, addend.im()))
    }

    /// Re(`self` `other`*)
    #[inline(always)]
    fn dot(self, other: Self) -> Self::Real {
        let real = self.re() * other.re();
        if Self::IS_COMPLEX { self.im().mul_add(other.im(), real) } else { real }
    }

    /// Re(`self` `other`*) + `addend`
    #[inline(always)]
    fn dot_add(self, other: Self, addend: Self::Real) -> Self::Real {
        let real = self.re().mul_add(other.re(), addend);
        if Self::IS_COMPLEX { self.im().mul_add(other.im(), real) } else { real }
    }

    #[inline(always)]
    fn norm_sqr(self) -> Self::Real {
        self.dot(self)
    }

    #[inline(always)]
    fn choose(mask: <Self::Real as Lanes>::Mask, yes: Self, no: Self) -> Self {
        Self::new(Lanes::select(mask, yes.re(), no.re()), Lanes::select(mask, yes.im(), no.im()))
    }
}

impl<V: Lanes> Cx<V> {
    /// exp(i `angle`)
    #[inline(always)]
    pub fn cis(angle: V) -> Self {
        let (im, re) = sin_cos(angle);
        Self { re, im }
    }

    /// As `cis`, and quicker if every lane is small. A lane's last bit may depend on the others.
    #[inline(always)]
    pub fn cis_of_small(angle: V) -> Self {
        let square = angle * angle;
        if !V::all(square.le(V::splat(1.0 / 1024.0))) {
            return Self::cis(angle);
        }
        let re = polynomial(square, &[1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0]);
        Self { re, im: angle * polynomial(square, &[1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0]) }
    }

    #[inline(always)]
    pub fn times_i(self) -> Self {
        Self { re: -self.im, im: self.re }
    }
}

impl<V: Lanes> Entry for V {
    type Real = V;
    const IS_COMPLEX: bool = false;

    #[inline(always)]
    fn new(re: V, _: V) -> V {
        re
    }

    #[inline(always)]
    fn re(self) -> V {
        self
    }

    #[inline(always)]
    fn im(self) -> V {
        V::zero()
    }

    #[inline(always)]
    fn conj(self) -> V {
        self
    }

    #[inline(always)]
    fn times(self, other: V) -> V {
        self * other
    }

    #[inline(always)]
    fn times_add(self, other: V, addend: V) -> V {
        self.mul_add(other, addend)
    }

    #[inline(always)]
    fn times_complex(self, z: Cx<V>) -> Cx<V> {
        z.scale(self)
    }

    #[inline(always)]
    fn times_complex_add(self, z: Cx<V>, addend: Cx<V>) -> Cx<V> {
        z.scale_add(self, addend)
    }

    #[inline(always)]
    fn plus_i_times(self, other: V) -> Cx<V> {
        Cx { re: self, im: other }
    }
}

impl<V: Lanes> Entry for Cx<V> {
    type Real = V;
    const IS_COMPLEX: bool = true;

    #[inline(always)]
    fn new(re: V, im: V) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    fn re(self) -> V {
        self.re
    }

    #[inline(always)]
    fn im(self) -> V {
        self.im
    }

    #[inline(always)]
    fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self.times_i().scale_add(other.im, self.scale(other.re))
    }

    #[inline(always)]
    fn times_add(self, other: Self, addend: Self) -> Self {
        self.times_i().scale_add(other.im, self.scale_add(other.re, addend))
    }

    #[inline(always)]
    fn times_complex(self, z: Self) -> Self {
        self.times(z)
    }

    #[inline(always)]
    fn times_complex_add(self, z: Self, addend: Self) -> Self {
        self.times_add(z, addend)
    }

    #[inline(always)]
    fn plus_i_times(self, other: Self) -> Self {
        Self { re: self.re - other.im, im: self.im + other.re }
    }
}
