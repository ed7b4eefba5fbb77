//! Lets a kernel use instructions that only some processors have.

use crate::Kernels;

/// Runs `kernel`, compiled for AVX2 and the bit instructions if the processor has them. The kernel, and all
/// that it calls, must be `#[inline(always)]`.
#[doc(hidden)]
#[inline(always)]
#[allow(unsafe_code, reason = "the gain is measured by the `ga` and `rgt` benchmarks")]
pub fn with_best_instructions<T>(kernels: Kernels, kernel: impl FnOnce() -> T) -> T {
    match kernels {
        #[cfg(target_arch = "x86_64")]
        Kernels::Fastest
            if is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("popcnt") =>
        {
            #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
            fn with_them<T>(kernel: impl FnOnce() -> T) -> T {
                kernel()
            }
            // SAFETY: the processor has all four features.
            unsafe { with_them(kernel) }
        }
        _ => kernel(),
    }
}
