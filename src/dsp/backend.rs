//! Run-time dispatch of SIMD code: finds the processor's instruction sets, and runs code on one.

use fearless_simd::Level;

/// The vector code to run.
#[derive(Clone, Copy, Debug)]
pub struct Backend {
    pub set: InstructionSet,
}

/// The instruction sets that the kernels are compiled for. Each one adds to the build time, so
/// this is fewer than `fearless_simd` offers.
#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Sse2(fearless_simd::Sse2),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    /// NEON, or whatever else the target has.
    #[cfg(not(target_arch = "x86_64"))]
    Native(Level),
}

/// Keeps the SSE2 code, and its large stack frame, out of the path to the others.
#[cfg(target_arch = "x86_64")]
#[inline(never)]
pub fn out_of_line<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Runs `$body` compiled for a back end's instruction set. It must inline whatever it calls.
macro_rules! vectorized {
    ($backend:expr, $simd:ident => $body:expr) => {{
        use $crate::dsp::backend::InstructionSet;
        match $backend.set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Sse2($simd) => $crate::dsp::backend::out_of_line(#[inline(always)] || $body),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            #[cfg(not(target_arch = "x86_64"))]
            InstructionSet::Native(level) => fearless_simd::dispatch!(level, $simd => $body),
        }
    }};
}
pub(crate) use vectorized;

impl Backend {
    /// Every vector back end that this processor has, by name, from the slowest to the fastest.
    pub fn available() -> impl DoubleEndedIterator<Item = (&'static str, Self)> {
        let level = Level::new();
        #[cfg(target_arch = "x86_64")]
        let sets = [
            ("sse2", level.as_sse2().map(InstructionSet::Sse2)),
            ("avx2", level.as_avx2().map(InstructionSet::Avx2)),
            ("avx512", level.as_avx512().map(InstructionSet::Avx512)),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let sets = [("native", Some(InstructionSet::Native(level)))];
        sets.into_iter()
            .filter_map(|(name, set)| Some((name, Self { set: set? })))
    }

    /// The fastest that this processor has.
    pub fn best() -> Self {
        Self::available()
            .next_back()
            .expect("every x86-64 processor has SSE2")
            .1
    }
}
