//! Two lanes of NEON, which every 64-bit Arm processor has.

use super::lanes::{Lanes, Work, methods, native, operators, outlined_with};
use std::arch::aarch64::*;

#[derive(Clone, Copy)]
pub struct Neon(float64x2_t);

operators!([] Neon, |a, b|
    Self(native!(vaddq_f64(a.0, b.0))),
    Self(native!(vsubq_f64(a.0, b.0))),
    Self(native!(vmulq_f64(a.0, b.0))),
    Self(native!(vdivq_f64(a.0, b.0)))
);

impl Lanes for Neon {
    const LEN: usize = 2;
    type Mask = uint64x2_t;

    methods! {
        fn splat(value: f64) -> Self = Self(native!(vdupq_n_f64(value)));
        fn load(values: &[f64]) -> Self =
            Self(native!(vsetq_lane_f64::<1>(values[1], vdupq_n_f64(values[0]))));
        fn store(self, values: &mut [f64]) -> () =
            values[..2].copy_from_slice(&native!([vgetq_lane_f64::<0>(self.0), vgetq_lane_f64::<1>(self.0)]));
        fn mul_add(self, factor: Self, addend: Self) -> Self =
            Self(native!(vfmaq_f64(addend.0, self.0, factor.0)));
        fn sqrt(self) -> Self = Self(native!(vsqrtq_f64(self.0)));
        fn abs(self) -> Self = Self(native!(vabsq_f64(self.0)));
        fn min(self, other: Self) -> Self = Self(native!(vminq_f64(self.0, other.0)));
        fn max(self, other: Self) -> Self = Self(native!(vmaxq_f64(self.0, other.0)));
        fn le(self, other: Self) -> uint64x2_t = native!(vcleq_f64(self.0, other.0));
        fn select(mask: uint64x2_t, yes: Self, no: Self) -> Self =
            Self(native!(vbslq_f64(mask, yes.0, no.0)));
        fn bits(mask: uint64x2_t) -> u32 =
            native!((vgetq_lane_u64::<0>(mask) & 1) | (vgetq_lane_u64::<1>(mask) & 2)) as u32;
        fn times_sign(self, other: Self) -> Self = Self(native!(vreinterpretq_f64_u64(veorq_u64(
            vreinterpretq_u64_f64(self.0),
            vandq_u64(vreinterpretq_u64_f64(other.0), vdupq_n_u64(1 << 63)),
        ))));
        fn low_bit_as_sign(self) -> Self =
            Self(native!(vreinterpretq_f64_u64(vshlq_n_u64::<63>(vreinterpretq_u64_f64(self.0)))));
        fn low_bits_as_exponent(self) -> Self =
            Self(native!(vreinterpretq_f64_u64(vshlq_n_u64::<52>(vreinterpretq_u64_f64(self.0)))));
    }

    #[inline(always)]
    unsafe fn gather4(base: *const f64, starts: &[usize]) -> [Self; 4] {
        let mut values = [Self::zero(); 4];
        for k in [0, 2] {
            // SAFETY: the caller vouches for the memory.
            unsafe {
                let (even, odd) =
                    (vld1q_f64(base.add(starts[0] + k)), vld1q_f64(base.add(starts[1] + k)));
                values[k] = Self(vzip1q_f64(even, odd));
                values[k + 1] = Self(vzip2q_f64(even, odd));
            }
        }
        values
    }

    #[inline(always)]
    unsafe fn scatter4(values: [Self; 4], base: *mut f64, starts: &[usize]) {
        for k in [0, 2] {
            // SAFETY: the caller vouches for the memory.
            unsafe {
                vst1q_f64(base.add(starts[0] + k), vzip1q_f64(values[k].0, values[k + 1].0));
                vst1q_f64(base.add(starts[1] + k), vzip2q_f64(values[k].0, values[k + 1].0));
            }
        }
    }

    #[inline(always)]
    fn outline<W: Work>(work: W) -> W::Output {
        work.apart()
    }
}

outlined_with!();
