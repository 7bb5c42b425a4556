//! Run-time choice of the vector instructions.
//!
//! No kernel fuses a multiply with an add or reorders a sum, so every level gives the same bits.

use std::sync::LazyLock;

use fearless_simd::Level;

use crate::diagnostic::{Error, Result, quoted};

static REQUESTED: LazyLock<Result<Level>> = LazyLock::new(|| {
    let best = Level::new();
    match &*std::env::var_os("ROLLETT_SIMD").unwrap_or_default().to_string_lossy() {
        "" | "auto" => Ok(best),
        "portable" => Ok(Level::baseline()),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        "avx2" => Ok(best.as_avx2().map_or(best, Level::Avx2)),
        other => Err(Error::input(
            format!("ROLLETT_SIMD is {}", quoted(other)),
            "unset it, or set it to auto, portable or (on x86) avx2",
        )),
    }
});

/// Refuses a `ROLLETT_SIMD` that names no level.
pub(crate) fn check() -> Result<()> {
    REQUESTED.clone().map(drop)
}

/// The best level that the processor has and `ROLLETT_SIMD` allows.
#[inline]
pub(crate) fn level() -> Level {
    *REQUESTED.as_ref().unwrap_or(&Level::baseline())
}

/// Compiles its body once for each level and runs the best. Whatever the body calls must be
/// `#[inline(always)]` to share that level.
macro_rules! vectorized {
    ($simd:tt => $body:expr) => {
        $crate::monte_carlo::simd::dispatch!($crate::monte_carlo::simd::level(), $simd => $body)
    };
    ($($body:tt)*) => {
        $crate::monte_carlo::simd::vectorized!(_ => { $($body)* })
    };
}
pub(crate) use vectorized;

#[cfg(not(target_arch = "x86_64"))]
pub(crate) use fearless_simd::dispatch;

/// Like `fearless_simd::dispatch`, without a fourth copy of every kernel for SSE4.2. The few
/// processors that have it and lack AVX2 run the copy for SSE2.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    (@with $token:expr, $simd:tt => $body:expr) => {{
        let token = $token;
        fearless_simd::Simd::vectorize(
            token,
            #[inline(always)]
            || {
                let $simd = token;
                $body
            },
        )
    }};
    ($level:expr, $simd:tt => $body:expr) => {{
        use $crate::monte_carlo::simd::dispatch;
        match $level {
            fearless_simd::Level::Avx512(token) => dispatch!(@with token, $simd => $body),
            fearless_simd::Level::Avx2(token) => dispatch!(@with token, $simd => $body),
            level => {
                let token = level.as_sse2().expect("every x86-64 processor has SSE2");
                dispatch!(@with token, $simd => $body)
            }
        }
    }};
}
#[cfg(target_arch = "x86_64")]
pub(crate) use dispatch;
