//! How often the audio thread asks the editor to repaint. Whatever moves with the sound needs no
//! timer of its own.

/// The time between frames for the meter and the spectrum, and for animation.
const METER_FRAME_S: f32 = 1.0 / 8.0;
const ANIMATED_FRAME_S: f32 = 1.0 / 25.0;
/// A smaller change of level moves the meter by under a pixel.
const STEADY_SHARE: f32 = 0.04;

#[derive(Default)]
pub struct RepaintRate {
    was_audible: bool,
    /// The time until the next frame is due.
    left_s: f32,
    /// The peak since a frame was last due.
    peak: f32,
    /// The peak that the last frame showed.
    shown_peak: f32,
    /// The last frame that was due was left out.
    has_skipped: bool,
}

impl RepaintRate {
    /// Whether to repaint after this block. The start and the end of a sound always get a frame. A
    /// steady sound is redrawn half as often as a changing one.
    pub fn is_due(&mut self, peak: f32, block_s: f32, is_animated: bool) -> bool {
        let is_audible = peak != 0.0;
        let is_edge = std::mem::replace(&mut self.was_audible, is_audible) != is_audible;
        let frame_s = if is_animated {
            ANIMATED_FRAME_S
        } else {
            METER_FRAME_S
        };
        self.peak = self.peak.max(peak);
        self.left_s = self.left_s.min(frame_s) - block_s;
        if !(is_edge || (is_audible && self.left_s <= 0.0)) {
            return false;
        }
        self.left_s = frame_s + self.left_s.clamp(-block_s, 0.0);
        let peak = std::mem::take(&mut self.peak);
        let is_steady = (peak - self.shown_peak).abs() < STEADY_SHARE * peak;
        self.has_skipped = is_steady && !(is_edge || is_animated || self.has_skipped);
        if !self.has_skipped {
            self.shown_peak = peak;
        }
        !self.has_skipped
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_come_as_fast_as_the_sound_changes() {
        let frames_a_second = |level: fn(f32) -> f32, is_animated| {
            let mut rate = RepaintRate::default();
            let mut is_due =
                |n: u16| rate.is_due(level(f32::from(n) / 128.0), 1.0 / 128.0, is_animated);
            (0..11 * 128).filter(|n| is_due(*n) && *n >= 128).count() / 10
        };
        assert_eq!(frames_a_second(|_| 0.0, true), 0);
        assert_eq!(frames_a_second(|_| 0.5, false), 4);
        assert_eq!(frames_a_second(|s| (-s).exp(), false), 8);
        assert!((24..=25).contains(&frames_a_second(|_| 0.5, true)));
    }
}
