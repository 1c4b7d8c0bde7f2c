//! Removes the DC that warp, drive, FM and ring modulation add to a bank's output.
//!
//! Under FM the DC depends on both oscillators' phases and drifts with them, so no formula gives it,
//! and a DC blocker is used. `onset` gives the blocker its starting state. It is too slow for a
//! shape that moves, which also goes through `rumble`.

mod onset;
mod rumble;

pub use onset::quadrature_means;

use super::additive::CycleBuffers;
use super::signal::Signals;
use crate::dsp::Frames;
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::dc_blocker::DcBlocker;
use fearless_simd::Simd;
use rumble::RumbleFilter;

/// What the note has needed so far. It only ever moves down this list.
#[derive(Clone, Copy)]
enum Stage {
    /// Nothing has been shaped.
    Off,
    /// Something has been shaped, but has stood still.
    Blocker(DcBlocker),
    /// Something shaped has moved.
    BlockerAndRumble(DcBlocker),
}

#[derive(Clone)]
pub struct DcRemoval {
    stage: Stage,
    rumble: RumbleFilter,
}

impl DcRemoval {
    pub fn new(stacks: usize) -> Self {
        Self {
            stage: Stage::Off,
            rumble: RumbleFilter::new(stacks),
        }
    }

    pub fn stop(&mut self) {
        self.stage = Stage::Off;
    }

    #[inline]
    pub fn is_off(&self) -> bool {
        matches!(self.stage, Stage::Off)
    }

    /// Starts the DC blocker, as if each channel had always had this mean.
    pub fn start(&mut self, means: [f64; 2]) {
        self.stage = Stage::Blocker(DcBlocker::at_rest(means));
    }

    /// Adds the rumble filter to a blocker that runs alone. The blocker forgets the DC that the
    /// rumble filter will now subtract.
    pub fn add_rumble_filter(
        &mut self,
        backend: Backend,
        signals: &Signals,
        (rate_hz, is_start): (f64, bool),
        buffers: &mut CycleBuffers,
    ) {
        let Stage::Blocker(mut blocker) = self.stage else {
            return;
        };
        vectorized!(backend, simd => self.rumble.start(simd, signals, rate_hz, buffers));
        if is_start && self.rumble.knows_all_dc(signals) {
            blocker = DcBlocker::default();
        } else {
            blocker.expect_less(self.rumble.dc(signals));
        }
        self.stage = Stage::BlockerAndRumble(blocker);
    }

    /// Filters one tick in place.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        signals: &Signals,
        rate_hz: f64,
        buffers: &mut CycleBuffers,
        audio: &mut Frames,
    ) {
        match &mut self.stage {
            Stage::Off => {}
            Stage::Blocker(blocker) => blocker.run(simd, rate_hz, audio, signals.channels),
            Stage::BlockerAndRumble(blocker) => {
                self.rumble.follow(simd, signals, buffers);
                self.rumble.run(simd, signals, (blocker, rate_hz), audio);
            }
        }
    }
}
