//! The stereo bus: all that happens to the sum of the voices, and how long that outlasts the notes.
//!
//! ```text
//! voices → effects → Volume → + drone → dither
//! ```
//!
//! The effects and Volume make a [`Rack`]. There are two, so that after a change of preset the old
//! voices and their tails keep their own, and never pass through the new preset's.

use super::TICK;
use super::drone::Drone;
use super::modulation::matrix::extremes;
use super::params::{AMP_ENV, DitherMode, Env, Main, Values};
use super::rack::{Rack, effects_tail_s};
use super::settings::Settings;
use super::voice::Workspace;
use super::voice::allocator::Allocator;
use super::voice::{CROSSFADE_SECONDS, LINGERING_SECONDS, Sound};
use crate::dither::Dither;
use crate::dsp::backend::Backend;
use crate::effects::chain::Chain;

/// A voice plays out its tick after its release, and a tail leaves ample room for that.
const TAIL_MARGIN_FRAMES: u32 = 256;

/// The frames for which the output may outlast the last note-off, or `None` if it never ends.
pub fn tail(values: &Values, rate_hz: f64, tempo_bpm: f64) -> Option<u32> {
    let [_, release_s] = extremes(values, Env::Release.of(AMP_ENV));
    let frames = ((release_s + effects_tail_s(values, tempo_bpm)) * rate_hz).ceil() as u32;
    let is_endless = values.is_on(Main::Drone) || values.is_arp_latched();
    (!is_endless).then_some(frames.saturating_add(TAIL_MARGIN_FRAMES))
}

pub struct Bus {
    pub rack: Box<Rack>,
    /// The rack of the preset before this one.
    outgoing: Box<Rack>,
    pub drone: Box<Drone>,
    dither: Dither,
}

impl Bus {
    pub fn new(rate_hz: f64, backend: Backend, has_effects: bool) -> Self {
        let chain = || has_effects.then(|| Box::new(Chain::new(rate_hz, backend)));
        Self {
            rack: Box::new(Rack::new(chain(), backend)),
            outgoing: Box::new(Rack::new(chain(), backend)),
            drone: Box::new(Drone::new(backend)),
            dither: Dither::new(0),
        }
    }

    /// Leaves the rack to the old preset, and takes an empty one for the new.
    pub fn change_sound(&mut self) {
        std::mem::swap(&mut self.rack, &mut self.outgoing);
        self.rack.sleep();
    }

    pub fn has_outgoing_tail(&self) -> bool {
        self.outgoing.has_tail()
    }

    /// Fades the old preset's tails as fast as its voices can be faded.
    pub fn hurry_outgoing(&mut self, rate_hz: f64) {
        self.outgoing.fade_out(CROSSFADE_SECONDS, rate_hz);
    }

    /// Call it as a tick starts, before the settings move on.
    #[inline]
    pub fn follow_notes(&mut self, allocator: &Allocator, [settings, outgoing]: [&Settings; 2]) {
        (self.rack).follow_notes(allocator.feed(Sound::Current), settings);
        if self.outgoing.is_awake() {
            let feed = allocator.feed(Sound::Outgoing);
            if !feed.is_sounding {
                self.outgoing.fade_out(LINGERING_SECONDS, outgoing.rate_hz);
            }
            self.outgoing.follow_notes(feed, outgoing);
        }
    }

    /// Moves the controls on to the tick that starts at `frame`.
    pub fn tick(
        &mut self,
        [settings, outgoing]: [&Settings; 2],
        workspace: &mut Workspace,
        frame: u64,
    ) {
        self.rack.steer(settings, frame);
        self.outgoing.steer(outgoing, frame);
        self.drone.tick(settings, &mut workspace.oscillators);
    }

    /// Plays the voices from `frame` on, up to the end of its tick at most, into silent buffers.
    #[inline]
    pub fn render(
        &mut self,
        allocator: &mut Allocator,
        [settings, outgoing]: [&Settings; 2],
        workspace: &mut Workspace,
        frame: u64,
        [left, right]: [&mut [f32]; 2],
    ) {
        let into_tick = (frame % TICK as u64) as usize;
        let has_played = allocator.add_to(Sound::Current, settings, workspace, left, right);
        if has_played && !self.rack.is_awake() {
            (self.rack).wake(allocator.feed(Sound::Current), settings, frame);
        }
        self.rack.process(into_tick, left, right);
        // A voice that has sounded has woken its rack, and no other becomes outgoing.
        if self.outgoing.is_awake() {
            let mut old = [[0.0; TICK]; 2];
            let [old_left, old_right] = old.each_mut().map(|side| &mut side[..left.len()]);
            allocator.add_to(Sound::Outgoing, outgoing, workspace, old_left, old_right);
            self.outgoing.process(into_tick, old_left, old_right);
            for (sum, old) in [&mut *left, &mut *right].into_iter().zip(old) {
                std::iter::zip(sum, old).for_each(|(sum, old)| *sum += old);
            }
        }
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
        self.drone.is_sounding() || self.rack.has_tail() || self.outgoing.has_tail()
    }

    pub fn reset(&mut self) {
        self.rack.sleep();
        self.outgoing.sleep();
        self.drone.reset();
        self.dither = Dither::new(0);
    }
}
