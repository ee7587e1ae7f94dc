//! Four lanes of AVX2 with fused multiply-add.

use super::lanes::{Lanes, Work, methods, native, operators, outlined_with};
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
pub struct Avx2(__m256d);

pub fn is_available() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

operators!([] Avx2, |a, b|
    Self(native!(_mm256_add_pd(a.0, b.0))),
    Self(native!(_mm256_sub_pd(a.0, b.0))),
    Self(native!(_mm256_mul_pd(a.0, b.0))),
    Self(native!(_mm256_div_pd(a.0, b.0)))
);

impl Lanes for Avx2 {
    const LEN: usize = 4;
    type Mask = __m256d;

    methods! {
        fn splat(value: f64) -> Self = Self(native!(_mm256_set1_pd(value)));
        fn load(values: &[f64]) -> Self =
            Self(bytemuck::cast::<[f64; 4], _>(values[..4].try_into().unwrap()));
        fn store(self, values: &mut [f64]) -> () =
            values[..4].copy_from_slice(&bytemuck::cast::<_, [f64; 4]>(self.0));
        fn mul_add(self, factor: Self, addend: Self) -> Self =
            Self(native!(_mm256_fmadd_pd(self.0, factor.0, addend.0)));
        fn sqrt(self) -> Self = Self(native!(_mm256_sqrt_pd(self.0)));
        fn abs(self) -> Self = Self(native!(_mm256_andnot_pd(_mm256_set1_pd(-0.0), self.0)));
        fn min(self, other: Self) -> Self = Self(native!(_mm256_min_pd(self.0, other.0)));
        fn max(self, other: Self) -> Self = Self(native!(_mm256_max_pd(self.0, other.0)));
        fn le(self, other: Self) -> __m256d = native!(_mm256_cmp_pd::<_CMP_LE_OQ>(self.0, other.0));
        fn select(mask: __m256d, yes: Self, no: Self) -> Self =
            Self(native!(_mm256_blendv_pd(no.0, yes.0, mask)));
        fn bits(mask: __m256d) -> u32 = native!(_mm256_movemask_pd(mask)) as u32;
        fn times_sign(self, other: Self) -> Self =
            Self(native!(_mm256_xor_pd(self.0, _mm256_and_pd(other.0, _mm256_set1_pd(-0.0)))));
        fn low_bit_as_sign(self) -> Self =
            Self(native!(_mm256_castsi256_pd(_mm256_slli_epi64::<63>(_mm256_castpd_si256(self.0)))));
        fn low_bits_as_exponent(self) -> Self =
            Self(native!(_mm256_castsi256_pd(_mm256_slli_epi64::<52>(_mm256_castpd_si256(self.0)))));
    }

    #[inline(always)]
    unsafe fn gather4(base: *const f64, starts: &[usize]) -> [Self; 4] {
        let mut values = [Self::zero(); 4];
        for k in [0, 2] {
            // SAFETY: the caller vouches for the memory, and `Lanes` for the instructions.
            unsafe {
                let even = _mm256_loadu2_m128d(base.add(starts[2] + k), base.add(starts[0] + k));
                let odd = _mm256_loadu2_m128d(base.add(starts[3] + k), base.add(starts[1] + k));
                values[k] = Self(_mm256_unpacklo_pd(even, odd));
                values[k + 1] = Self(_mm256_unpackhi_pd(even, odd));
            }
        }
        values
    }

    #[inline(always)]
    unsafe fn scatter4(values: [Self; 4], base: *mut f64, starts: &[usize]) {
        for k in [0, 2] {
            // SAFETY: the caller vouches for the memory, and `Lanes` for the instructions.
            unsafe {
                let even = _mm256_unpacklo_pd(values[k].0, values[k + 1].0);
                let odd = _mm256_unpackhi_pd(values[k].0, values[k + 1].0);
                _mm256_storeu2_m128d(base.add(starts[2] + k), base.add(starts[0] + k), even);
                _mm256_storeu2_m128d(base.add(starts[3] + k), base.add(starts[1] + k), odd);
            }
        }
    }

    #[inline(always)]
    fn outline<W: Work>(work: W) -> W::Output {
        work.apart()
    }
}

outlined_with!("avx2,fma");
