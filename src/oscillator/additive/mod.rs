//! Additive synthesis: for sines, and for waves with more corners than harmonics.
//!
//! As the pitch rises, corners cost more and harmonics less. So this bounds the cost of any plain
//! note, and of a high one that is warped or driven. Each harmonic is multiplied by the filter's
//! frequency response; the filter itself is not run.
//!
//! `analysis` finds a spectrum at each control point, with `cycle`'s help if the wave is shaped.
//! `harmonics` keeps the last four spectra, and `synthesis` sums sines along the spline through
//! them.

mod analysis;
mod cycle;
mod harmonics;
mod synthesis;

pub use analysis::{Blend, MAX_HARMONICS, band_limit};
pub use cycle::{CycleBuffers, CycleNodes, MAX_SHAPED_HARMONICS};
pub use harmonics::Harmonics;
pub use synthesis::Amplitudes;

use super::signal::Signals;
use super::way::Way;
use crate::dsp::Frames;
use fearless_simd::Simd;

/// Each stack's spectra, and the memory in which to compute them.
pub struct Context<'a> {
    /// One for each stack.
    pub harmonics: &'a mut [Harmonics],
    /// The filters whose response is imitated.
    pub filters: Blend<'a>,
    pub amplitudes: &'a mut Amplitudes,
    pub buffers: CycleBuffers<'a>,
}

/// Adds this way's share of each stack to `output`.
#[inline(always)]
pub fn render<S: Simd>(simd: S, signals: &Signals, context: Context, output: &mut Frames) {
    let (amplitudes, mut buffers) = (context.amplitudes, context.buffers);
    for (index, harmonics) in context.harmonics.iter_mut().enumerate() {
        if let Some(signal) = signals.share(index, Way::Additive) {
            // A stack that goes to several outputs is analysed for the first.
            if signal.stack.heard_in.trailing_zeros() as usize == signals.output {
                let scratch = &mut amplitudes.scratch;
                harmonics.analyse(simd, &signal, context.filters, scratch, &mut buffers);
            }
            harmonics.synthesize(simd, &signal, amplitudes, (output, signals.channels));
        }
    }
}
