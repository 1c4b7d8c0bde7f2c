//! The whole instrument behind one interface, for the plugin, the command line and the editor's plots.

mod readings;

use super::TICK;
use super::arp::{Arpeggiator, SongPlace};
use super::bus::Bus;
use super::midi::channels::Channels;
use super::midi::event::{Event, Note};
use super::midi::key_tuning::MidiTuning;
use super::midi::sysex::Sysex;
use super::modulation::lfo::Transport;
use super::params::Values;
use super::params::{Fx, Main, Param};
use super::patch::{Drawings, Patch, Patterns};
use super::settings::Settings;
use super::voice::Workspace;
use super::voice::allocator::Allocator;
use crate::dsp::backend::Backend;
use crate::filter::DesignError;
use crate::tuning::KeyMap;

const ALL_SOUND_OFF: u8 = 120;
/// A tempo or a position beyond these is a host's mistake.
const TEMPOS_BPM: std::ops::Range<f64> = 1e-3..1e5;
const MOST_BEATS: f64 = 1e9;

/// What MIDI sends only once: bend ranges, MPE zones and tunings.
pub struct MidiSetup {
    channels: Channels,
    tuning: MidiTuning,
}

/// Only [`Engine::new`] allocates. The audio does not depend on how it is cut into blocks.
pub struct Engine {
    pub(super) settings: Box<Settings>,
    /// The settings before the last change of preset, for the voices and tails that still play them.
    outgoing: Box<Settings>,
    has_outgoing: bool,
    /// A change of preset that waits for those to fade.
    next_patch: Option<Patch>,
    pub(super) allocator: Allocator,
    arp: Arpeggiator,
    bus: Bus,
    workspace: Box<Workspace>,
    /// Nobody listens while it renders.
    is_offline: bool,
    /// Frames rendered since the last reset.
    frame: u64,
}

impl Engine {
    /// The default patch, silent.
    pub fn new(rate_hz: f64) -> Result<Self, DesignError> {
        Self::build(rate_hz, true)
    }

    /// One that ignores the effects' switches, and so needs none of their memory.
    pub fn without_effects(rate_hz: f64) -> Result<Self, DesignError> {
        Self::build(rate_hz, false)
    }

    fn build(rate_hz: f64, has_effects: bool) -> Result<Self, DesignError> {
        let backend = Backend::best();
        let mut engine = Self {
            settings: Box::new(Settings::new(rate_hz)?),
            outgoing: Box::new(Settings::new(rate_hz)?),
            has_outgoing: false,
            next_patch: None,
            allocator: Allocator::new(backend),
            arp: Arpeggiator::new(rate_hz),
            bus: Bus::new(rate_hz, backend, has_effects),
            workspace: Workspace::new(rate_hz, backend),
            is_offline: false,
            frame: 0,
        };
        engine.configure();
        Ok(engine)
    }

    pub fn set(&mut self, param: impl Into<Param>, value: f32) {
        let mut values =
            (self.next_patch.as_ref()).map_or(self.settings.values, |next| next.values);
        values.set(param, value);
        self.set_values(&values);
    }

    /// Turns the knobs. Where many jump at once, that is a [change of preset](Self::set_patch).
    pub fn set_values(&mut self, values: &Values) {
        if let Some(next) = &mut self.next_patch {
            next.values = *values;
        } else if *values != self.settings.values {
            if self.settings.values.is_another_preset(values) {
                self.set_patch(&Patch {
                    values: *values,
                    drawings: self.settings.drawings.clone(),
                    patterns: self.settings.patterns,
                });
            } else {
                self.settings.set_values(values);
            }
        }
    }

    pub fn set_drawings(&mut self, drawings: &Drawings) {
        match &mut self.next_patch {
            Some(next) => next.drawings.clone_from(drawings),
            None => self.settings.set_drawings(drawings),
        }
    }

    pub fn set_patterns(&mut self, patterns: &Patterns) {
        match &mut self.next_patch {
            Some(next) => next.patterns = *patterns,
            None => self.settings.set_patterns(patterns),
        }
    }

    /// Changes to another preset. Held notes fade into it, and released ones and the effects' tails
    /// ring on in the old sound.
    pub fn set_patch(&mut self, patch: &Patch) {
        self.next_patch = Some(patch.clone());
        self.take_up_next_patch();
    }

    fn take_up_next_patch(&mut self) {
        let Some(patch) = self.next_patch.take() else {
            return;
        };
        // The effects change places smoothly by themselves.
        let is_order = |param: Param| param == Fx::Order.into();
        let is_same_sound = self.settings.drawings == patch.drawings
            && self.settings.patterns == patch.patterns
            && (self.settings.values.changes_of_sound(&patch.values)).all(is_order);
        if is_same_sound || !(self.allocator.is_sounding() || self.bus.is_sounding()) {
            self.settings.set_patch(&patch);
        } else if self.is_outgoing_heard() {
            self.allocator.hurry_outgoing(|_| true, &self.settings);
            self.bus.hurry_outgoing(self.settings.rate_hz);
            self.next_patch = Some(patch);
        } else {
            let now = self.now();
            (self.arp).prepare_for(&patch.values, now, &mut self.allocator, &self.settings);
            std::mem::swap(&mut self.settings, &mut self.outgoing);
            self.settings.succeed(&mut self.outgoing, &patch);
            if !self.bus.drone.is_sounding() {
                self.settings.settle();
            }
            self.bus.change_sound();
            self.allocator.change_sound(&self.outgoing, &self.settings);
            self.has_outgoing = true;
            self.configure();
        }
    }

    fn is_outgoing_heard(&self) -> bool {
        self.allocator.has_outgoing() || self.bus.has_outgoing_tail()
    }

    /// Whether a voice or an effect still plays the preset before this one, whose tail may be longer.
    pub fn is_changing_preset(&self) -> bool {
        self.has_outgoing
    }

    /// Plays in a loaded scale, or with `None` in the temperament that the parameters give.
    pub fn set_scale(&mut self, scale: Option<&KeyMap>) {
        self.settings.retune().scale = scale.copied();
    }

    /// Gives a channel an MTS-ESP master's tuning, or with `None` takes it away.
    pub fn set_master_tuning(&mut self, channel: usize, keys: Option<&KeyMap>) {
        self.settings.retune().master[channel] = keys.copied();
    }

    /// Tells the arpeggiator which keys of a channel an MTS-ESP master's scale leaves out: a bit for each.
    pub fn set_keys_left_out(&mut self, channel: usize, keys: u128) {
        self.settings.tuning.left_out[channel] = keys;
    }

    pub fn into_midi_setup(self) -> MidiSetup {
        MidiSetup {
            channels: self.allocator.channels,
            tuning: self.settings.tuning.midi,
        }
    }

    /// Carries on from an earlier engine. Set the values first: one that has moved since overrules.
    pub fn set_midi_setup(&mut self, setup: MidiSetup) {
        self.allocator.channels = setup.channels;
        self.settings.retune().midi = setup.tuning;
        self.allocator.configure(&self.settings);
    }

    /// Gives the LFOs and the effects the tempo, and the position in quarter notes of the next sample
    /// if the song is playing.
    pub fn set_transport(&mut self, tempo_bpm: f64, position_beats: Option<f64>) {
        if TEMPOS_BPM.contains(&tempo_bpm) {
            let position = position_beats.filter(|beats| beats.abs() < MOST_BEATS);
            self.settings.transport.set(
                self.frame,
                tempo_bpm / 60.0 / self.settings.rate_hz,
                position,
            );
        }
    }

    /// Tells the arpeggiator where the song stands. Its tempo is that of [`Self::set_transport`].
    pub fn set_song_place(&mut self, place: SongPlace) {
        let place = match place {
            SongPlace::Counting(beats) | SongPlace::Playing { beats, .. }
                if beats.abs() < MOST_BEATS =>
            {
                place
            }
            _ => SongPlace::Stopped,
        };
        (self.arp).follow_song(self.now(), self.tempo_bpm(), place);
    }

    fn now(&self) -> i64 {
        self.frame as i64
    }

    /// Says that this is a bounce, which may take any time.
    pub fn set_offline(&mut self, is_offline: bool) {
        self.is_offline = is_offline;
    }

    /// A count that rises while a note is past the corner limit.
    pub fn corner_overruns(&self) -> u64 {
        self.workspace.oscillators.limit.overruns
    }

    pub fn tempo_bpm(&self) -> f64 {
        self.settings.tempo_bpm()
    }

    /// Acts at the next sample.
    pub fn handle(&mut self, event: Event) {
        self.refresh();
        if let Event::NoteOn { note, velocity } = event
            && velocity > 0.0
        {
            self.settle_if_silent();
            if self.settings.values.is_on(Main::DroneLatch) && self.settings.note_hz(note).is_some()
            {
                self.bus.drone.latched_key = Some(note.key);
            }
        }
        let now = self.now();
        (self.arp).handle(event, now, &mut self.allocator, &mut self.settings);
        let is_silencing = match event {
            Event::Controller { number, .. } => number == ALL_SOUND_OFF,
            event => event == Event::Panic,
        };
        // All channels share the effects, so a tail stays while another channel has a note.
        if is_silencing && self.allocator.voice_count() == 0 {
            self.bus.rack.clear();
            self.bus.hurry_outgoing(self.settings.rate_hz);
        }
    }

    /// Acts on a system-exclusive message at the next sample, if it is one that we know.
    pub fn handle_sysex(&mut self, message: &[u8]) {
        if let Some(message) = Sysex::parse(message) {
            self.refresh();
            if matches!(message, Sysex::Reset) {
                self.arp.drop_keys_before(self.now());
            }
            self.allocator.handle_sysex(message, &mut self.settings);
        }
    }

    /// Ends a note that is not to be struck at all.
    pub fn pass_over(&mut self, note: Note) {
        self.allocator.pass_over(note);
    }

    fn refresh(&mut self) {
        if self.settings.refresh() {
            self.configure();
        }
    }

    fn configure(&mut self) {
        let (rezoned, now) = (self.allocator.configure(&self.settings), self.now());
        (self.arp).silence(rezoned, &mut self.allocator, &mut self.settings);
        (self.arp).configure(now, &mut self.allocator, &self.settings);
        if !self.settings.values.is_on(Main::DroneLatch) {
            self.bus.drone.latched_key = None;
        }
    }

    /// A sound that starts from silence starts with the controls where they were set.
    fn settle_if_silent(&mut self) {
        if !self.allocator.is_sounding() && !self.bus.is_sounding() {
            self.settings.settle();
            self.bus.rack.sleep();
        }
    }

    /// Overwrites both channels, as far as the shorter one goes, with undithered audio.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.refresh();
        self.workspace.oscillators.limit.is_lifted =
            self.settings.values.lifts_corner_limit(self.is_offline);
        let length = left.len().min(right.len());
        left[..length].fill(0.0);
        right[..length].fill(0.0);
        let mut done = 0;
        while done < length {
            let into_tick = (self.frame % TICK as u64) as usize;
            let mut to_next_note = self.arpeggiate();
            if into_tick == 0 {
                self.tick();
                to_next_note = self.arpeggiate();
            }
            let span = done..length.min(done + to_next_note.min(TICK - into_tick));
            self.bus.render(
                &mut self.allocator,
                [&self.settings, &self.outgoing],
                &mut self.workspace,
                self.frame,
                [&mut left[span.clone()], &mut right[span.clone()]],
            );
            self.frame += span.len() as u64;
            done = span.end;
        }
    }

    /// Plays the arpeggiator's notes of this frame. Returns the frames until it next has any.
    #[inline(always)]
    fn arpeggiate(&mut self) -> usize {
        let now = self.now();
        let mut due = self.arp.due(&self.settings);
        if due <= now {
            due = self.play_arp(now);
        }
        due.saturating_sub(now).clamp(1, TICK as i64) as usize
    }

    /// Returns the frame on which it is next due.
    #[inline(never)]
    fn play_arp(&mut self, now: i64) -> i64 {
        self.settle_if_silent();
        (self.arp).play(now, &mut self.allocator, &mut self.settings);
        self.arp.due(&self.settings)
    }

    /// Moves all that is shared on to the tick that starts now.
    fn tick(&mut self) {
        (self.bus).follow_notes(&self.allocator, [&self.settings, &self.outgoing]);
        (self.arp).tick(self.now(), &self.allocator, &self.settings);
        if self.has_outgoing {
            self.tick_outgoing();
        }
        if self.settings.values.is_on(Main::Drone) {
            self.settle_if_silent();
        }
        self.settings.tick(self.frame);
        let settings = [&*self.settings, &self.outgoing];
        self.bus.tick(settings, &mut self.workspace, self.frame);
    }

    fn tick_outgoing(&mut self) {
        self.has_outgoing = self.is_outgoing_heard();
        if !self.has_outgoing {
            self.take_up_next_patch();
            self.refresh();
        }
        self.outgoing.tick(self.frame);
    }

    /// Applies the Dither parameter. This is the last thing to do to the audio.
    pub fn dither(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.bus.dither(&self.settings.values, left, right);
    }

    /// Falls silent at once, and from here on plays as a new engine with the same settings would.
    pub fn reset(&mut self) {
        self.allocator.reset();
        self.bus.reset();
        self.has_outgoing = false;
        self.take_up_next_patch();
        self.settings.lfos = Default::default();
        self.settings.transport = Transport::new(self.settings.rate_hz);
        self.frame = 0;
        self.arp.reset(&self.settings);
    }

    /// The next note that has ended. Each note that was struck ends exactly once.
    pub fn take_ended(&mut self) -> Option<Note> {
        self.allocator.take_ended().or_else(|| {
            self.arp.end_silent_notes(&mut self.allocator);
            self.allocator.take_ended()
        })
    }

    /// It holds only while Latch is on, so set the values first.
    pub fn set_latched_key(&mut self, key: Option<u8>) {
        self.bus.drone.latched_key = key.filter(|_| self.settings.values.is_on(Main::DroneLatch));
    }
}
