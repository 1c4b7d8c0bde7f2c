//! The audio thread's end of the link. Nothing here allocates, frees, locks or waits.

use super::change::{Reading, Watch};
use super::learn::Knobs;
use super::mts_esp::{Client, Follower};
use super::pace::Pace;
use super::status::Retuning;
use super::{Link, Motion, NO_KEY, Sound, Status};
use crate::synth::Engine;
use crate::synth::midi::event::Event;
use crate::synth::params::Main;
use crate::synth::params::Values;
use crate::synth::patch::Patch;
use crate::synth::player::Player;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

/// The time over which the CPU load is averaged.
const LOAD_AVERAGE_S: f32 = 0.3;
const MOD_WHEEL: u8 = 1;
const RESET_CONTROLLERS: u8 = 121;

pub struct AudioLink {
    link: Arc<Link>,
    sound: triple_buffer::Output<Sound>,
    /// The engine has yet to be given what `sound` last read.
    is_sound_new: bool,
    changes: Watch,
    events: rtrb::Consumer<Event>,
    scope: rtrb::Producer<f32>,
    motion: triple_buffer::Input<Motion>,
    knobs: Knobs,
    wheels: [f32; 2],
    /// Whether a wheel or a learnt controller has moved since the last report.
    has_moved: bool,
    pace: Pace,
    player: Player,
    mts_esp: Option<Follower>,
    /// The link's latched key as this block began, and the engine's as the last one ended.
    latched_keys: [Option<u8>; 2],
    /// As last published.
    status: Status,
    /// When this block began, if the editor is open.
    block_start: Option<Instant>,
}

impl AudioLink {
    pub(super) fn new(
        link: Arc<Link>,
        sound: triple_buffer::Output<Sound>,
        events: rtrb::Consumer<Event>,
        scope: rtrb::Producer<f32>,
        motion: triple_buffer::Input<Motion>,
        player: Player,
    ) -> Self {
        Self {
            link,
            sound,
            is_sound_new: false,
            changes: Watch::default(),
            events,
            scope,
            motion,
            knobs: Knobs::default(),
            wheels: [0.0; 2],
            has_moved: false,
            pace: Pace::default(),
            player,
            mts_esp: None,
            latched_keys: [None; 2],
            status: Status::default(),
            block_start: None,
        }
    }

    /// Gives a new engine the drawings and the scale.
    pub fn activate(&mut self, engine: &mut Engine, rate_hz: f64) {
        self.status.rate_hz = rate_hz;
        self.player.activate(rate_hz);
        self.sound.update();
        self.send_sound(engine);
        // Keys that were clicked while no audio ran must not sound now.
        while let Ok(event) = self.events.pop() {
            if event == Event::ClearMidiTuning {
                engine.handle(event);
            }
        }
    }

    /// Lets a new engine follow an MTS-ESP master, whenever there is one.
    pub fn join_mts_esp(&mut self) {
        let known = self.link.mts_esp.get().cloned();
        self.mts_esp = known
            .or_else(|| Client::register().map(Arc::new))
            .map(|client| {
                self.link.mts_esp.get_or_init(|| client.clone());
                Follower::new(client)
            });
    }

    /// Gives the engine the host's values at once, with learnt controllers standing in.
    pub fn set_values(&mut self, engine: &mut Engine, hosts: &Values) {
        self.knobs.apply(&self.link.learn, hosts);
        engine.set_values(&self.knobs.values);
    }

    /// The values that the engine was last given.
    pub fn values(&self) -> &Values {
        &self.knobs.values
    }

    fn follow_wheels(&mut self, event: Event) {
        let before = self.wheels;
        match event {
            Event::PitchBend { value, .. } => self.wheels[0] = f32::from(value) / 8192.0 - 1.0,
            Event::Controller {
                number: MOD_WHEEL,
                value,
                ..
            } => {
                self.wheels[1] = f32::from(value) / 127.0;
            }
            Event::Controller {
                number: RESET_CONTROLLERS,
                ..
            }
            | Event::Panic => self.wheels = [0.0; 2],
            _ => {}
        }
        self.has_moved |= self.wheels != before;
    }

    /// Plays an event, unless it is a learnt controller's, or a note that an MTS-ESP master's scale
    /// has no pitch for.
    pub fn play(&mut self, engine: &mut Engine, event: Event) {
        self.follow_wheels(event);
        if let Event::Controller { number, value, .. } = event
            && (self.knobs).turn(&self.link.learn, number, value, engine.seconds())
        {
            self.has_moved = true;
            return engine.set_values(&self.knobs.values);
        }
        match (event, &self.mts_esp) {
            (Event::NoteOn { note, velocity }, Some(mts_esp))
                if velocity > 0.0 && mts_esp.filters(note, engine) =>
            {
                engine.pass_over(note)
            }
            _ => engine.handle(event),
        }
    }

    fn send_sound(&mut self, engine: &mut Engine) {
        let sound = self.sound.peek_output_buffer();
        engine.set_drawings(&sound.drawings);
        engine.set_scale(sound.key_map.as_ref());
    }

    /// Passes on the parameters, the waves and the scale, unless a change of preset is under way.
    fn follow_sound(&mut self, engine: &mut Engine, frames: usize, read: impl FnOnce(&mut Values)) {
        let (mut hosts, block_s) = (self.knobs.hosts, frames as f32 / self.status.rate_hz as f32);
        let reading = self.changes.read(&self.link.changes, block_s, || {
            read(&mut hosts);
            self.is_sound_new |= self.sound.update();
        });
        match reading {
            Reading::Partial => return,
            Reading::Ordinary => self.set_values(engine, &hosts),
            Reading::Changed => {
                self.knobs.apply(&self.link.learn, &hosts);
                let (values, drawings) = (
                    self.knobs.values,
                    self.sound.peek_output_buffer().drawings.clone(),
                );
                engine.set_patch(&Patch { values, drawings });
            }
        }
        if std::mem::take(&mut self.is_sound_new) {
            self.send_sound(engine);
        }
    }

    /// Passes on what the host and the editor have changed. `read` brings values up to the host's.
    pub fn begin_block(
        &mut self,
        engine: &mut Engine,
        frames: usize,
        read: impl FnOnce(&mut Values),
    ) {
        self.block_start = self.link.is_open.load(Relaxed).then(Instant::now);
        self.follow_sound(engine, frames, read);
        if let Some(mts_esp) = &mut self.mts_esp {
            mts_esp.update(engine, self.knobs.values.is_on(Main::MtsEsp));
        }
        self.latched_keys[0] = self.link.latched_key();
        engine.set_latched_key(self.latched_keys[0]);
        while let Ok(event) = self.events.pop() {
            self.play(engine, event);
        }
        if self.link.events_lost.swap(false, Relaxed) {
            engine.handle(Event::Panic);
        }
    }

    /// Adds the bench's recording to the rendered block, dithers it, and reports to the editor.
    pub fn end_block(&mut self, engine: &mut Engine, left: &mut [f32], right: &mut [f32]) {
        self.store_latched_key(engine.latched_key());
        let block_s = left.len() as f32 / self.status.rate_hz as f32;
        self.has_moved |= (self.knobs).pass(&self.link.learn, block_s, engine.seconds());
        self.player.add_to(left, right);
        engine.dither(left, right);
        if let Some(start) = self.block_start.filter(|_| !left.is_empty()) {
            self.report(engine, [left, right], start);
        }
    }

    /// A key that a state load has just brought stays, though its Latch may be a block behind.
    fn store_latched_key(&mut self, key: Option<u8>) {
        let [stored, last] = self.latched_keys;
        self.latched_keys[1] = key;
        if key != stored && key.or(last).is_some() {
            let [old, new] = [stored, key].map(|key| key.unwrap_or(NO_KEY));
            let _ = (self.link.latched_key).compare_exchange(old, new, Relaxed, Relaxed);
        }
    }

    fn retuning(&self, engine: &Engine) -> Option<Retuning> {
        let by_midi = engine.is_retuned_by_midi();
        let by_master = self
            .mts_esp
            .as_ref()
            .is_some_and(|mts_esp| mts_esp.has_master);
        (by_midi || by_master).then(|| Retuning {
            by_midi,
            by_master,
            hz: std::array::from_fn(|key| engine.key_hz(key as u8).unwrap_or(0.0)),
        })
    }

    /// Whether the host must go on calling, although the engine is silent.
    pub fn keeps_awake(&self) -> bool {
        self.block_start.is_some() || self.player.is_sounding()
    }

    fn report(&mut self, engine: &Engine, output: [&[f32]; 2], start: Instant) {
        let peaks = output.map(|side| side.iter().fold(0.0, |peak, x| x.abs().max(peak)));
        let is_audible = peaks != [0.0; 2];
        if is_audible {
            let mono = std::iter::zip(output[0], output[1]).map(|(l, r)| 0.5 * (l + r));
            let room = self.scope.slots().min(mono.len());
            if let Ok(chunk) = self.scope.write_chunk_uninit(room) {
                chunk.fill_from_iter(mono);
            }
        }
        let mut status = Status {
            peaks,
            voices: engine.voice_count(),
            held_keys: engine.held_keys(),
            last_note: engine.last_note(),
            drone_key: engine.drone_key(),
            drone_hz: engine.drone_hz(),
            retuning: self.retuning(engine),
            ..self.status
        };
        // The load never stands still, so it alone is no reason to repaint.
        let has_changed = Status {
            peaks: self.status.peaks,
            ..status
        } != self.status;
        let block_s = output[0].len() as f32 / status.rate_hz as f32;
        let is_animated = self.link.is_animated.load(Relaxed);
        let is_news = self
            .pace
            .is_due(peaks[0].max(peaks[1]), block_s, is_animated)
            | has_changed
            | std::mem::take(&mut self.has_moved);
        self.motion.write(Motion {
            note: engine.live(),
            wheels: self.wheels,
        });
        let load = start.elapsed().as_secs_f32() / block_s;
        status.load += (load - status.load) * (block_s / LOAD_AVERAGE_S).min(1.0);
        self.status = status;
        self.link.status.publish(&status);
        if is_news {
            self.link.wake();
        }
    }
}
