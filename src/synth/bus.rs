//! The stereo bus: all that happens to the sum of the voices, and how long that outlasts the notes.
//!
//! ```text
//! voices → + drone → dither
//! ```
//!
//! A stage that works on the notes alone, as an effect does, belongs before the drone in
//! [`Bus::process`], and adds its own tail in [`tail`].

use super::drone::Drone;
use super::modulation::matrix::longest_release_s;
use super::params::Values;
use super::params::{DitherMode, Main};
use super::settings::Settings;
use crate::dither::Dither;
use crate::dsp::backend::Backend;
use crate::oscillator::Workspace;

/// A voice plays out its tick after its release, and a tail leaves ample room for that.
const TAIL_MARGIN_FRAMES: u32 = 256;

/// The frames for which the output may outlast the last note-off, or `None` if it never ends.
pub fn tail(values: &Values, rate_hz: f64) -> Option<u32> {
    let release = (longest_release_s(values) * rate_hz).ceil() as u32;
    (!values.is_on(Main::Drone)).then_some(release.saturating_add(TAIL_MARGIN_FRAMES))
}

pub struct Bus {
    pub drone: Box<Drone>,
    dither: Dither,
}

impl Bus {
    pub fn new(backend: Backend) -> Self {
        Self {
            drone: Box::new(Drone::new(backend)),
            dither: Dither::new(0),
        }
    }

    /// Moves the controls on to the next tick.
    pub fn tick(&mut self, settings: &Settings, workspace: &mut Workspace) {
        self.drone.tick(settings, workspace);
    }

    /// Takes the sum of the voices, from so many frames into the tick and up to its end at most.
    #[inline]
    pub fn process(&mut self, into_tick: usize, left: &mut [f32], right: &mut [f32]) {
        self.drone.add_to(into_tick, left, right);
    }

    /// The last stage stands apart, so that the plugin can add the bench's recording before it.
    pub fn dither(&mut self, values: &Values, left: &mut [f32], right: &mut [f32]) {
        if let Some(depth) = values.choice::<DitherMode>(Main::Dither).depth() {
            self.dither.process(depth, left, right);
        }
    }

    /// Whether it has anything to play with no voice sounding.
    pub fn is_sounding(&self) -> bool {
        self.drone.is_sounding()
    }

    pub fn reset(&mut self) {
        self.drone.reset();
        self.dither = Dither::new(0);
    }
}
