//! Compiles a loop twice, and picks at run time the copy that suits the processor.
//!
//! The hot loops are plain Rust that the compiler turns into vector instructions. A default x86-64
//! build may only use SSE2, which has no byte shuffle and half the width of AVX2. Both copies give
//! the same bytes. ARM always has NEON, and needs no second copy.

/// Runs `work`. It and all that it calls must be `#[inline(always)]`, or they stay SSE2.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") {
        #[target_feature(enable = "avx2,bmi2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just been found to have both features.
        return unsafe { with_avx2(work) };
    }
    work()
}
