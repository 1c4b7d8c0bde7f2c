//! A filter's drive: a soft clipper that does not alias, at about the same loudness.
//!
//! With `G` the drive as a gain, it gives `x / G² + (1 − 1/G²)·make_up·soft(G·x)`. So 0 dB leaves
//! any input as it is, and by 12 dB the clipper has all but taken over.

use super::model::Tools;
use crate::dsp::backend::vectorized;
use crate::dsp::dc_blocker::DcBlocker;
use crate::dsp::overdrive::{DriveState, Shaping};
use crate::dsp::shaper::Shaper;
use crate::dsp::spline::Spline;
use crate::dsp::{Frames, TICK};
use crate::synth::gain_of_db;
use crate::synth::modulation::smoothing::Memo;

/// The mean square of a saw at full level. Driven hard, any wave comes out with this one.
const STEADY_POWER: f64 = 1.0 / 3.0;

#[derive(Clone, Copy, Default)]
pub struct Drive {
    channels: [DriveState; 2],
    /// Clipping a lopsided wave, such as a narrow pulse, leaves DC.
    dc_blocker: DcBlocker,
    gain_of_db: Memo,
    gain: Spline,
    clipped: Spline,
    unclipped: Spline,
}

impl Drive {
    /// Pushes a control point. At the start, it forgets all that it has played.
    pub fn steer(&mut self, drive_db: f64, is_start: bool) {
        if is_start {
            *self = Self::default();
        }
        let gain = self.gain_of_db.of(drive_db, gain_of_db);
        let unclipped = (gain * gain).recip();
        let make_up = (STEADY_POWER + unclipped * (1.0 - STEADY_POWER)).sqrt();
        self.gain.push_or_start(gain, is_start);
        (self.clipped).push_or_start((1.0 - unclipped) * make_up, is_start);
        self.unclipped.push_or_start(unclipped, is_start);
    }

    /// With one channel, the right one becomes a copy of the left.
    pub fn run(&mut self, tools: &mut Tools, channels: usize, frames: &mut Frames) {
        let shapings = [
            Shaping::new(Shaper::Soft, self.gain, 0.0, self.clipped),
            Some(Shaping::unshaped(self.unclipped)),
        ];
        vectorized!(tools.backend, simd => {
            for (state, samples) in self.channels.iter_mut().zip(&mut frames[..channels]) {
                let mut driven = [0.0; TICK];
                (tools.overdrive).process(simd, state, &shapings, (0, &*samples), &mut driven);
                for (sample, driven) in samples.iter_mut().zip(driven) {
                    *sample = driven as f32;
                }
            }
            self.dc_blocker.run(simd, tools.rate_hz, frames, channels);
        });
        self.dc_blocker.flush();
        if channels == 1 {
            self.channels[1] = self.channels[0];
        }
    }
}
