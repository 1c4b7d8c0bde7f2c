//! Plays the instrument to nobody, so that the window works with no sound card.

use crate::app::instrument::SharedInstrument;
use crate::app::periodic::Periodic;
use std::time::{Duration, Instant};

pub fn start(instrument: SharedInstrument, rate_hz: u32, period_frames: u32) -> Periodic {
    let period = Duration::from_secs(period_frames.into()) / rate_hz;
    let mut due = Instant::now();
    Periodic::start("clock", move || {
        if let Some(mut instrument) = instrument.try_take() {
            instrument.play(period_frames as usize, |_, _, _| {});
        }
        // Time that was lost is not made up.
        let now = Instant::now();
        due = now.max(due + period);
        due - now
    })
}
