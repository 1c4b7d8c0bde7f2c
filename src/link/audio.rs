//! The audio thread's end of the link: what happens before and after the engine renders a block.
//! Nothing here allocates, frees, locks or waits.

use super::change::Snapshot;
use super::events::EventReceiver;
use super::learn::{MidiLearn, Overrides};
use super::monitor::Reporter;
use super::mts_esp::{Follower, MtsEsp};
use super::project::ProjectReader;
use crate::synth::Engine;
use crate::synth::midi::event::Event;
use crate::synth::params::{Param, Scope, Values};
use crate::synth::player::Player;
use std::sync::Arc;

pub struct AudioLink {
    project: ProjectReader,
    events: EventReceiver,
    reporter: Reporter,
    learn: Arc<MidiLearn>,
    overrides: Overrides,
    mts_esp: Arc<MtsEsp>,
    mts_follower: Option<Follower>,
    player: Player,
}

impl AudioLink {
    pub(super) fn new(
        project: ProjectReader,
        events: EventReceiver,
        reporter: Reporter,
        learn: Arc<MidiLearn>,
        mts_esp: Arc<MtsEsp>,
        player: Player,
    ) -> Self {
        Self {
            project,
            events,
            reporter,
            learn,
            overrides: Overrides::default(),
            mts_esp,
            mts_follower: None,
            player,
        }
    }

    /// Gives a new engine the waves and the scale.
    pub fn activate(&mut self, engine: &mut Engine, rate_hz: f64) {
        self.reporter.set_rate(rate_hz);
        self.player.activate(rate_hz);
        self.project.activate(engine);
        // Keys that were clicked while no audio ran must not sound now.
        while let Some(event) = self.events.pop() {
            if event == Event::ClearMidiTuning {
                engine.handle(event);
            }
        }
    }

    /// Lets a new engine follow an MTS-ESP master, whenever there is one. Not for the audio thread.
    pub fn join_mts_esp(&mut self) {
        self.mts_follower = self.mts_esp.join();
    }

    /// Gives the engine the host's values at once, except where a learnt controller overrides one.
    pub fn set_values(&mut self, engine: &mut Engine, hosts: &Values) {
        self.overrides.apply(&self.learn, hosts);
        engine.set_values(&self.overrides.values);
    }

    /// The values that the engine was last given.
    pub fn values(&self) -> &Values {
        &self.overrides.values
    }

    /// Plays an event, unless it is a learnt controller's, or a note that an MTS-ESP master's scale
    /// has no pitch for.
    pub fn play(&mut self, engine: &mut Engine, event: Event) {
        self.reporter.follow_wheels(event);
        if let Event::Controller { number, value, .. } = event
            && (self.overrides).turn(&self.learn, number, value, engine.seconds())
        {
            self.reporter.has_moved = true;
            return engine.set_values(&self.overrides.values);
        }
        match (event, &self.mts_follower) {
            (Event::NoteOn { note, velocity }, Some(follower))
                if velocity > 0.0 && follower.filters(note, engine) =>
            {
                engine.pass_over(note)
            }
            _ => engine.handle(event),
        }
    }

    /// Passes on the parameters, the waves and the scale, unless a change of preset is under way.
    fn follow_patch(&mut self, engine: &mut Engine, frames: usize, read: impl FnOnce(&mut Values)) {
        let (mut hosts, block_s) = (self.overrides.hosts, self.reporter.block_s(frames));
        match self.project.read(block_s, || read(&mut hosts)) {
            Snapshot::Partial => return,
            Snapshot::Ordinary => self.set_values(engine, &hosts),
            Snapshot::NewPreset => self.change_preset(engine, &hosts),
        }
        self.project.send_if_new(engine);
    }

    fn change_preset(&mut self, engine: &mut Engine, hosts: &Values) {
        self.overrides.apply(&self.learn, hosts);
        engine.set_patch(&self.project.patch(self.overrides.values));
    }

    /// Plays a program's preset, if program changes are on and it has one. `set` gives the host one of
    /// its values, and `read` then brings values up to the host's.
    pub fn change_program(
        &mut self,
        engine: &mut Engine,
        number: u8,
        mut set: impl FnMut(Param, f32),
        read: impl FnOnce(&mut Values),
    ) {
        let Some(preset) = self.project.choose_program(number) else {
            return;
        };
        for param in Param::all().filter(|param| param.spec().scope == Scope::Sound) {
            self.learn.release(param);
            set(param, preset.patch.values.get(param));
        }
        let mut hosts = self.overrides.hosts;
        read(&mut hosts);
        self.change_preset(engine, &hosts);
    }

    /// Passes on what the host and the editor have changed. `read` brings values up to the host's.
    pub fn begin_block(
        &mut self,
        engine: &mut Engine,
        frames: usize,
        read: impl FnOnce(&mut Values),
    ) {
        self.reporter.begin_block();
        self.follow_patch(engine, frames, read);
        if let Some(follower) = &mut self.mts_follower {
            follower.update(engine, &self.overrides.values);
        }
        engine.set_latched_key(self.project.read_latched_key());
        while let Some(event) = self.events.pop() {
            self.play(engine, event);
        }
        // A note whose note-off was lost would hang.
        if self.events.take_overflow() {
            engine.handle(Event::Panic);
        }
    }

    /// Adds the bench's recording to the rendered block, dithers it, and reports to the editor.
    pub fn end_block(&mut self, engine: &mut Engine, left: &mut [f32], right: &mut [f32]) {
        self.project.store_latched_key(engine.latched_key());
        let block_s = self.reporter.block_s(left.len());
        self.reporter.has_moved |= self
            .overrides
            .advance(&self.learn, block_s, engine.seconds());
        self.player.add_to(left, right);
        engine.dither(left, right);
        let has_master = (self.mts_follower.as_ref()).is_some_and(|follower| follower.has_master);
        self.reporter.end_block(engine, [left, right], has_master);
    }

    /// Whether the host must go on calling, although the engine is silent.
    pub fn keeps_awake(&self) -> bool {
        self.reporter.is_watched() || self.player.is_sounding()
    }
}
