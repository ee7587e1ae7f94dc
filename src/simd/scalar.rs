//! One lane, for every processor.

use super::lanes::{Lanes, Work, methods, operators, outlined_with};

#[derive(Clone, Copy)]
pub struct Scalar(pub f64);

operators!([] Scalar, |a, b| Self(a.0 + b.0), Self(a.0 - b.0), Self(a.0 * b.0), Self(a.0 / b.0));

impl Lanes for Scalar {
    const LEN: usize = 1;
    type Mask = bool;

    methods! {
        fn splat(value: f64) -> Self = Self(value);
        fn load(values: &[f64]) -> Self = Self(values[0]);
        fn store(self, values: &mut [f64]) -> () = values[0] = self.0;
        // Two roundings: without the instruction, a fused one is a slow library call.
        fn mul_add(self, factor: Self, addend: Self) -> Self = Self(self.0 * factor.0 + addend.0);
        fn sqrt(self) -> Self = Self(self.0.sqrt());
        fn abs(self) -> Self = Self(self.0.abs());
        fn min(self, other: Self) -> Self = if self.0 < other.0 { self } else { other };
        fn max(self, other: Self) -> Self = if self.0 > other.0 { self } else { other };
        fn le(self, other: Self) -> bool = self.0 <= other.0;
        fn select(mask: bool, yes: Self, no: Self) -> Self = if mask { yes } else { no };
        fn bits(mask: bool) -> u32 = mask.into();
        fn times_sign(self, other: Self) -> Self =
            Self(f64::from_bits(self.0.to_bits() ^ (other.0.to_bits() & (1 << 63))));
        fn low_bit_as_sign(self) -> Self = Self(f64::from_bits(self.0.to_bits() << 63));
        fn low_bits_as_exponent(self) -> Self = Self(f64::from_bits(self.0.to_bits() << 52));
    }

    #[inline(always)]
    unsafe fn gather4(base: *const f64, starts: &[usize]) -> [Self; 4] {
        // SAFETY: the caller vouches for the memory.
        unsafe { base.add(starts[0]).cast::<[f64; 4]>().read() }.map(Self)
    }

    #[inline(always)]
    unsafe fn scatter4(values: [Self; 4], base: *mut f64, starts: &[usize]) {
        // SAFETY: the caller vouches for the memory.
        unsafe { base.add(starts[0]).cast::<[f64; 4]>().write(values.map(|value| value.0)) }
    }

    #[inline(always)]
    fn outline<W: Work>(work: W) -> W::Output {
        work.apart()
    }
}

outlined_with!();
