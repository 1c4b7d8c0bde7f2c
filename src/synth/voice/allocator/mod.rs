//! Turns events into voices: keys, pedals, the voice limit, mono and legato.

mod arp;
mod change;
mod messages;
mod pool;

use super::{Feed, Gate, Sound, Voice};
use crate::dsp::backend::Backend;
use crate::synth::midi::channels::{Channels, Request};
use crate::synth::midi::event::CHANNELS;
use crate::synth::midi::event::{Event, Expression, Note, Notes};
use crate::synth::midi::expressions::Expressions;
use crate::synth::params::{Main, VoiceMode};
use crate::synth::random::Random;
use crate::synth::settings::Settings;
use crate::synth::voice::Workspace;
use pool::Pool;

/// Keys that are remembered as being down. Past this the oldest is forgotten, though it still releases.
const MOST_HELD: usize = 256;

/// A note as it is struck, or as it passes to and from the arpeggiator.
#[derive(Clone, Copy)]
pub struct Stroke {
    pub note: Note,
    pub velocity: f64,
    pub expressions: Expressions,
    /// The sostenuto pedal holds it.
    pub is_caught: bool,
    /// It has lost its voice, and its end has been reported.
    pub has_ended: bool,
}

impl Stroke {
    pub fn new(note: Note, velocity: f64) -> Self {
        Self {
            note,
            velocity: velocity.min(1.0),
            expressions: Expressions::default(),
            is_caught: false,
            has_ended: false,
        }
    }
}

/// A key that is down.
#[derive(Clone, Copy)]
struct Held {
    note: Note,
    velocity: f64,
    /// A later key has taken the one voice. The note has not ended: it sounds again when that key is up.
    is_waiting: bool,
    expressions: Expressions,
    /// The frame on which it was struck, and how many notes of its key it replaced there.
    struck_at: u64,
    replaced: u8,
}

pub struct Allocator {
    pool: Pool,
    pub channels: Channels,
    /// Oldest first.
    held: Vec<Held>,
    mode: VoiceMode,
    limit: usize,
    random: Random,
    /// Counts the frames rendered, to tell which events share a sample.
    frame: u64,
    /// The last key struck, and its frequency.
    pub last_note: Option<(u8, f64)>,
}

impl Allocator {
    pub fn new(backend: Backend) -> Self {
        Self {
            pool: Pool::new(backend),
            channels: Channels::new(),
            held: Vec::with_capacity(MOST_HELD),
            mode: VoiceMode::Poly,
            limit: 1,
            random: Random::default(),
            frame: 0,
            last_note: None,
        }
    }

    /// Takes up the parameters, and cuts any voices over the limit. Returns the channels whose MPE
    /// zone has changed.
    pub fn configure(&mut self, settings: &Settings) -> [bool; CHANNELS] {
        let values = &settings.values;
        let bend_range = values.get(Main::BendRange).into();
        let rezoned = self.channels.configure(bend_range, values.is_on(Main::Mpe));
        self.choke(|note| rezoned[usize::from(note.channel)], settings);
        self.mode = values.choice(Main::VoiceMode);
        self.limit = if self.mode == VoiceMode::Poly {
            values.get(Main::Voices) as usize
        } else {
            1
        };
        self.keep_at_most(self.limit, settings);
        self.for_each_outgoing(|voice| voice.follow_release(settings));
        self.check_pedals(settings);
        rezoned
    }

    /// Stops everything at once, with no fade.
    pub fn reset(&mut self) {
        self.pool.clear();
        self.held.clear();
        self.channels.reset();
        (self.random, self.last_note) = (Random::default(), None);
    }

    /// Returns what a control change has asked for, and on which channel.
    pub fn handle(&mut self, event: Event, settings: &mut Settings) -> Option<(Request, usize)> {
        let index = |channel: u8| usize::from(channel) % CHANNELS;
        match event {
            Event::NoteOn { note, velocity } if velocity > 0.0 => {
                self.strike(Stroke::new(note, velocity.into()), settings)
            }
            Event::NoteOn { note, .. } => self.note_off(note.into(), settings),
            Event::NoteOff(notes) => self.note_off(notes, settings),
            Event::Choke(notes) => self.choke(|note| notes.contains(note), settings),
            Event::Expression { value, .. }
            | Event::Modulation { offset: value, .. }
            | Event::ChannelPressure { value, .. }
                if value.is_nan() => {}
            Event::Expression { notes, kind, value } => {
                // With no ids, the key's last note may still be in its release, at its own pitch.
                let is_for_release = kind != Expression::StruckTuning;
                self.express(notes, is_for_release, |own| own.express(kind, value.into()))
            }
            Event::Modulation {
                notes,
                param,
                offset,
            } => self.express(notes, true, |own| own.modulate(param, offset.into())),
            Event::PitchBend { channel, value } => self.channels.bend(index(channel), value),
            Event::ChannelPressure { channel, value } => self
                .channels
                .press(index(channel), value.clamp(0.0, 1.0).into()),
            Event::Controller {
                channel,
                number,
                value,
            } => {
                let request = self.channels.control(index(channel), number, value)?;
                self.obey(request, index(channel), settings);
                return Some((request, index(channel)));
            }
            Event::Panic => {
                self.choke(|_| true, settings);
                self.channels.reset();
            }
            Event::ClearMidiTuning => self.clear_tuning(settings),
        }
        None
    }

    pub fn pass_over(&mut self, note: Note) {
        self.pool.report_ended(note);
    }

    /// A held key remembers its expressions, for when it gets its voice back.
    fn express(&mut self, notes: Notes, is_for_release: bool, change: impl Fn(&mut Expressions)) {
        self.for_each(notes, |voice| {
            if is_for_release || voice.gate == Gate::Key {
                change(&mut voice.controls.expressions);
            }
        });
        for held in self
            .held
            .iter_mut()
            .filter(|held| notes.contains(held.note))
        {
            change(&mut held.expressions);
        }
    }

    fn for_each(&mut self, notes: Notes, mut action: impl FnMut(&mut Voice)) {
        for position in 0..self.pool.len() {
            let voice = self.pool.at(position);
            if voice.gate.is_live() && notes.contains(voice.note) {
                action(voice);
            }
        }
    }

    pub fn strike(&mut self, stroke: Stroke, settings: &Settings) {
        let note = stroke.note;
        let Some(hz) = settings.note_hz(note) else {
            return self.pass_over(note);
        };
        let replaced = match self.held.iter().find(|held| held.note == note) {
            Some(older) if older.struck_at == self.frame => older.replaced.saturating_add(1),
            older => older.is_some().into(),
        };
        self.forget(|other| other == note);
        if self.held.len() == MOST_HELD {
            let oldest = self.held[0].note;
            self.forget(|other| other == oldest);
        }
        if self.mode == VoiceMode::Poly {
            // Striking a key again releases its last note, so that notes do not pile up under a pedal.
            self.for_each(
                Notes {
                    id: None,
                    ..note.into()
                },
                |voice| {
                    if voice.gate == Gate::Pedal
                        || (voice.gate == Gate::Key && voice.note.id == note.id)
                    {
                        voice.release(settings);
                    }
                },
            );
        }
        let held = Held {
            note,
            velocity: stroke.velocity,
            is_waiting: false,
            expressions: stroke.expressions,
            struck_at: self.frame,
            replaced,
        };
        self.sound(held, hz, settings);
        self.held.push(held);
        if stroke.is_caught {
            self.for_each(note.into(), |voice| voice.is_caught = true);
        }
    }

    /// Gives a note a voice.
    fn sound(&mut self, held: Held, hz: f64, settings: &Settings) {
        let Held { note, velocity, .. } = held;
        let newest = self
            .pool
            .live()
            .next_back()
            .map(|(position, voice)| (position, voice.gate, voice.controls.hz()));
        let last_hz = self.last_note.replace((note.key, hz)).map(|(_, hz)| hz);
        let from_hz = match (self.mode, newest) {
            (VoiceMode::Legato, Some((position, gate @ (Gate::Key | Gate::Pedal), _))) => {
                let voice = self.pool.at(position);
                voice.controls.take_over(hz, held.expressions);
                (voice.gate, voice.is_caught) = (Gate::Key, false);
                let replaced = std::mem::replace(&mut voice.note, note);
                return self.retire(replaced, gate);
            }
            (VoiceMode::Legato, _) => None,
            (VoiceMode::Mono, Some((_, _, from_hz))) => Some(from_hz),
            _ => last_hz,
        };
        self.keep_at_most(self.limit - 1, settings);
        let voice = self.pool.take();
        voice.start(note, velocity, hz, settings, Random(self.random.bits()));
        voice.controls.glide(from_hz.unwrap_or(hz), hz);
        voice.controls.expressions = held.expressions;
    }

    fn keep_at_most(&mut self, count: usize, settings: &Settings) {
        for _ in count..self.voice_count() {
            if let Some(position) = self.pool.victim() {
                self.cut(position, settings);
            }
        }
        self.pool.sweep();
    }

    fn cut(&mut self, position: usize, settings: &Settings) {
        let voice = self.pool.at(position);
        let (note, gate) = (voice.note, voice.gate);
        voice.cut(settings);
        self.retire(note, gate);
    }

    /// A note has lost its voice. It has ended, unless its key may win the voice back.
    fn retire(&mut self, note: Note, gate: Gate) {
        match self.held.iter_mut().find(|held| held.note == note) {
            Some(held) if gate == Gate::Key && self.mode != VoiceMode::Poly => {
                held.is_waiting = true
            }
            _ => self.pool.report_ended(note),
        }
    }

    /// Takes keys off the list of those that are down.
    fn forget(&mut self, matches: impl Fn(Note) -> bool) {
        for held in self.held.extract_if(.., |held| matches(held.note)) {
            if held.is_waiting {
                self.pool.report_ended(held.note);
            }
        }
    }

    /// With no ids, an off on the very sample of a repeated note is the late end of the one before.
    fn note_off(&mut self, notes: Notes, settings: &Settings) {
        let is_repeat = |held: &&mut Held| {
            notes == held.note.into() && held.struck_at == self.frame && held.replaced > 0
        };
        match self.held.iter_mut().find(is_repeat) {
            Some(held) if notes.id.is_none() => held.replaced -= 1,
            _ => self.let_go(|note| notes.contains(note), settings),
        }
    }

    pub fn let_go(&mut self, matches: impl Fn(Note) -> bool, settings: &Settings) {
        self.forget(&matches);
        let mut has_lost_a_key = false;
        self.for_each(Notes::default(), |voice| {
            if voice.gate == Gate::Key && matches(voice.note) {
                (voice.gate, has_lost_a_key) = (Gate::Pedal, true);
            }
        });
        if has_lost_a_key
            && self.mode != VoiceMode::Poly
            && let Some(held) = self.held.iter_mut().rfind(|held| held.is_waiting)
            && let Some(hz) = settings.note_hz(held.note)
        {
            held.is_waiting = false;
            let held = *held;
            self.sound(held, hz, settings);
        }
        self.check_pedals(settings);
    }

    /// Releases each note whose key is up and that no pedal holds. Of an arpeggio, the pedals hold
    /// the keys and not the notes.
    fn check_pedals(&mut self, settings: &Settings) {
        for position in 0..self.pool.len() {
            let voice = self.pool.at(position);
            let (sustain, sostenuto) = self.channels.pedals(voice.note.channel.into());
            voice.is_caught &= sostenuto;
            let is_held = (sustain || voice.is_caught) && !voice.note.is_arpeggiated();
            if voice.gate == Gate::Pedal && !is_held {
                voice.release(settings);
            }
        }
    }

    fn choke(&mut self, matches: impl Fn(Note) -> bool, settings: &Settings) {
        self.forget(&matches);
        self.hurry_outgoing(&matches, settings);
        for position in 0..self.pool.len() {
            let voice = self.pool.at(position);
            if voice.gate.is_live() && matches(voice.note) {
                self.cut(position, settings);
            }
        }
        self.pool.sweep();
    }

    /// Adds up to a tick of one sound's voices, and returns whether it has any. Both slices have the
    /// same length. Time moves on with the current sound.
    pub fn add_to(
        &mut self,
        sound: Sound,
        settings: &Settings,
        workspace: &mut Workspace,
        left: &mut [f32],
        right: &mut [f32],
    ) -> bool {
        if sound == Sound::Current {
            self.frame += left.len() as u64;
        }
        let (mut any_played, mut any_finished) = (false, false);
        for position in 0..self.pool.len() {
            let voice = self.pool.at(position);
            if voice.gate.sound() == sound {
                voice.add_to(settings, &self.channels, workspace, left, right);
                (any_played, any_finished) = (true, any_finished | voice.is_finished());
            }
        }
        if any_finished {
            self.pool.sweep();
        }
        any_played
    }

    /// What one sound's effects need to know of its voices.
    pub fn feed(&self, sound: Sound) -> Feed<'_> {
        let voices = (0..self.pool.len()).map(|position| self.pool.get(position));
        let mut voices = voices.filter(|voice| voice.gate.sound() == sound);
        Feed {
            is_sounding: voices.clone().next().is_some(),
            newest: voices.rfind(|voice| voice.gate != Gate::Cut && voice.has_sounded()),
            channels: &self.channels,
        }
    }

    pub fn is_sounding(&self) -> bool {
        self.pool.len() > 0
    }

    pub fn voice_count(&self) -> usize {
        self.pool.live().count()
    }

    pub fn voices(&self) -> impl Iterator<Item = &Voice> {
        self.pool.live().map(|(_, voice)| voice)
    }

    pub fn has_held_keys(&self) -> bool {
        !self.held.is_empty()
    }

    pub fn held_keys(&self) -> u128 {
        self.held
            .iter()
            .fold(0, |keys, held| keys | 1 << held.note.key)
    }

    pub fn take_ended(&mut self) -> Option<Note> {
        self.pool.take_ended()
    }
}
