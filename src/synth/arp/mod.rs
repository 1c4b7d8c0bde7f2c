//! The arpeggiator. While it is on, it takes the keys, and gives the allocator notes of its own.
//!
//! | File | Its question |
//! |---|---|
//! | `chord.rs` | Which keys are held, and when have their notes ended? |
//! | `clock.rs` | When is the next step? |
//! | `pattern.rs` | Which key does it play, in which octave? |
//! | `lane.rs` | How hard, how far transposed, or not at all? |
//! | `events.rs` | What do the player's events and the switch do? |
//!
//! Events only change the chord. Notes start and end in [`Arpeggiator::play`], which runs after all
//! the events of a sample.

mod chord;
mod clock;
mod events;
pub mod lane;
mod pattern;

pub use clock::SongPlace;

use super::midi::event::Note;
use super::params::{Arp, ArpMode, Main, Param, Source, VoiceMode};
use super::settings::Settings;
use super::voice::Sound;
use super::voice::allocator::{Allocator, Stroke};
use chord::{Change, Chord, Key, MOST_KEYS};
use clock::{Clock, Grid, Span};
use lane::{Step, StepKind};
use pattern::Pattern;

/// The controls that routes can move.
const MODULATED: [Arp; 2] = [Arp::Gate, Arp::Swing];

/// What the arpeggiator is doing, for the editor to show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ArpActivity {
    /// The index in the lane of the step that is playing.
    pub step: usize,
    /// Bit `n` is set while key `n` is in the chord.
    pub keys: u128,
}

pub struct Arpeggiator {
    is_on: bool,
    /// It is on, or a route needs the lane.
    is_stepping: bool,
    /// The chord had a key when it was last settled.
    is_running: bool,
    /// Something has happened on this sample that [`Self::play`] has yet to see.
    has_news: bool,
    chord: Chord,
    clock: Clock,
    pattern: Pattern,
    /// The notes that have been struck and not released, and those of the step before.
    sounding: Vec<Note>,
    earlier: Vec<Note>,
    /// The step in which the gate ends them, unless they last until the next.
    gated: Option<Span>,
    /// What the routes add to each of [`MODULATED`], for the newest note.
    offsets: [f64; MODULATED.len()],
    /// From 0 to 1.
    gate: f64,
}

impl Arpeggiator {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            is_on: false,
            is_stepping: false,
            is_running: false,
            has_news: false,
            chord: Chord::new(),
            clock: Clock::new(rate_hz),
            pattern: Pattern::default(),
            sounding: Vec::with_capacity(MOST_KEYS),
            earlier: Vec::with_capacity(MOST_KEYS),
            gated: None,
            offsets: [0.0; _],
            gate: 1.0,
        }
    }

    /// Forgets its keys and its place, and reports no ends.
    pub fn reset(&mut self, settings: &Settings) {
        self.chord.clear();
        self.sounding.clear();
        (self.clock, self.pattern) = (Clock::new(settings.rate_hz), Pattern::default());
        (self.is_stepping, self.is_running) = (false, false);
        (self.gated, self.offsets) = (None, [0.0; _]);
        self.follow_knobs(0, settings);
    }

    pub fn follow_song(&mut self, frame: i64, tempo_bpm: f64, place: SongPlace) {
        self.clock.follow(frame, tempo_bpm, place);
    }

    fn follow_knobs(&mut self, frame: i64, settings: &Settings) {
        let [gate, swing] = std::array::from_fn(|index| {
            let param = Param::from(MODULATED[index]);
            let percent = settings.values.get(param).into();
            param.spec().moved(percent, self.offsets[index]) / 100.0
        });
        let grid = Grid {
            step_beats: settings.values.arp_step_beats(),
            swing: swing / 2.0,
        };
        self.gate = gate;
        self.clock.set_grid(frame, grid);
    }

    /// Takes the newest note's modulation of the gate and the swing. Call it as each tick starts.
    #[inline]
    pub fn tick(&mut self, frame: i64, allocator: &Allocator, settings: &Settings) {
        if self.is_stepping
            && let Some(voice) = allocator.feed(Sound::Current).newest
        {
            let modulators = &voice.controls.modulators;
            let offsets = MODULATED.map(|control| modulators.offset(Param::from(control)));
            if std::mem::replace(&mut self.offsets, offsets) != offsets {
                self.follow_knobs(frame, settings);
            }
        }
    }

    /// The frame on which [`Self::play`] is next needed, which may have passed.
    #[inline]
    pub fn due(&self, settings: &Settings) -> i64 {
        if self.has_news || self.is_stepping != self.is_needed(settings) {
            i64::MIN
        } else if self.is_stepping {
            self.clock.due().min(self.gate_end().unwrap_or(i64::MAX))
        } else {
            i64::MAX
        }
    }

    #[inline]
    fn is_needed(&self, settings: &Settings) -> bool {
        self.is_on || settings.matrix.uses(Source::Lane)
    }

    fn gate_end(&self) -> Option<i64> {
        let span = self.gated.filter(|_| self.gate < 1.0)?;
        Some(self.clock.frame_within(span, self.gate))
    }

    /// Starts and ends the notes of this frame. Afterwards nothing is [due](Self::due) on it.
    pub fn play(&mut self, frame: i64, allocator: &mut Allocator, settings: &mut Settings) {
        let is_needed = self.is_needed(settings);
        if !std::mem::replace(&mut self.is_stepping, is_needed) {
            self.clock.find_step(frame, 0.0);
        }
        let change = match std::mem::take(&mut self.has_news) {
            true => self.take_up_keys(frame, allocator, settings),
            false => Change::None,
        };
        if self.gate_end().is_some_and(|end| end <= frame) {
            self.release(allocator, settings);
        }
        let is_new_step = self.clock.take_step(frame);
        settings.lane_step = self.clock.step();
        let step = settings.patterns.lane.step(self.clock.step());
        if is_new_step && self.is_running {
            self.play_step(step, frame, allocator, settings);
        } else if change == Change::Joined && self.is_chord_open(step, frame, settings) {
            let count = self.sounding.len();
            self.choose_notes(step, |key| key.struck_at == frame, settings);
            self.strike(count, step, allocator, settings);
        }
    }

    fn take_up_keys(
        &mut self,
        frame: i64,
        allocator: &mut Allocator,
        settings: &Settings,
    ) -> Change {
        self.drop_loose_keys(allocator, settings);
        let change = self.chord.settle();
        if change == Change::Replaced {
            self.pattern.restart();
            if !self.is_running {
                self.clock.start(frame);
            }
            self.clock.catch_step(frame);
        }
        self.is_running = !self.chord.is_empty();
        if !self.is_running {
            self.release(allocator, settings);
        }
        change
    }

    /// No hand strikes all the keys of a chord on one sample, so the late ones join its step.
    fn is_chord_open(&self, step: Step, frame: i64, settings: &Settings) -> bool {
        settings.values.choice::<ArpMode>(Arp::Mode) == ArpMode::Chord
            && step.kind.strikes()
            && !self.sounding.is_empty()
            && self.clock.has_just_stepped(frame)
    }

    fn play_step(
        &mut self,
        step: Step,
        frame: i64,
        allocator: &mut Allocator,
        settings: &Settings,
    ) {
        match step.kind {
            StepKind::Rest => self.release(allocator, settings),
            StepKind::Tie => {}
            StepKind::Note | StepKind::Slide => self.next_notes(step, allocator, settings),
        }
        let next = settings.patterns.lane.step(self.clock.step() + 1).kind;
        let is_held = matches!(next, StepKind::Tie | StepKind::Slide);
        self.gated = (!is_held).then(|| self.clock.span(frame));
    }

    /// In legato, a note that has lasted until now is joined to the next, as when two keys overlap.
    /// No finger can do that on one key, so a repeated note is struck again, unless it slides.
    fn next_notes(&mut self, step: Step, allocator: &mut Allocator, settings: &Settings) {
        std::mem::swap(&mut self.sounding, &mut self.earlier);
        self.sounding.clear();
        self.pattern.advance(&self.chord, settings);
        self.choose_notes(step, |_| true, settings);
        let is_repeat = (self.sounding.iter())
            .any(|note| self.earlier.iter().any(|earlier| earlier.key == note.key));
        let is_joined = settings.values.choice::<VoiceMode>(Main::VoiceMode) == VoiceMode::Legato
            && (step.kind == StepKind::Slide || !is_repeat);
        if !is_joined {
            allocator.let_go(|note| is_among(note, &self.earlier), settings);
        }
        self.strike(0, step, allocator, settings);
        let is_over = |note| is_among(note, &self.earlier) && !is_among(note, &self.sounding);
        allocator.let_go(is_over, settings);
    }

    /// Adds the pattern's notes to those that sound, lowest first. Of two keys that would play the
    /// same note, the newer counts.
    fn choose_notes(&mut self, step: Step, is_wanted: impl Fn(&Key) -> bool, settings: &Settings) {
        let count = self.sounding.len();
        for key in self.chord.keys().rev().filter(|key| is_wanted(key)) {
            let place = |note: &Note| (note.key, note.channel);
            if let Some(note) = self.pattern.note_of(key, step.transposition, settings)
                && self.sounding.len() < MOST_KEYS
                && self
                    .sounding
                    .iter()
                    .all(|other| place(other) != place(&note))
            {
                self.sounding.push(note);
            }
        }
        self.sounding[count..].sort_unstable_by_key(|note| (note.key, note.channel));
    }

    /// Strikes the notes that were chosen, from this one on.
    fn strike(&self, first: usize, step: Step, allocator: &mut Allocator, settings: &Settings) {
        for note in self.sounding[first..].iter().copied() {
            if let Some(key) = self.chord.keys().find(|key| Some(key.id) == note.id) {
                let stroke = Stroke {
                    expressions: key.stroke.expressions,
                    ..Stroke::new(note, key.stroke.velocity * step.level())
                };
                allocator.strike(stroke, settings);
            }
        }
    }

    fn release(&mut self, allocator: &mut Allocator, settings: &Settings) {
        if !self.sounding.is_empty() {
            allocator.let_go(|note| is_among(note, &self.sounding), settings);
        }
        self.sounding.clear();
        self.gated = None;
    }

    /// Whether it has a key to play.
    pub fn has_keys(&self) -> bool {
        !self.chord.is_empty()
    }

    /// Whether it has this note of the host's.
    pub fn has(&self, note: Note) -> bool {
        self.chord.has(note)
    }

    /// Has the allocator report the keys whose notes have all ended.
    pub fn end_silent_notes(&mut self, allocator: &mut Allocator) {
        self.chord.end_silent_notes(allocator);
    }

    /// `None` while it plays nothing, and no note follows its lane.
    pub fn activity(&self, allocator: &Allocator, settings: &Settings) -> Option<ArpActivity> {
        let is_followed = settings.matrix.uses(Source::Lane) && allocator.is_sounding();
        (self.is_running || is_followed).then(|| ArpActivity {
            step: settings.patterns.lane.index_of(self.clock.step()),
            keys: (self.chord.keys()).fold(0, |keys, key| keys | 1 << key.stroke.note.key),
        })
    }
}

/// A note may have moved to another channel since it was struck.
fn is_among(note: Note, notes: &[Note]) -> bool {
    (notes.iter()).any(|other| (other.id, other.key) == (note.id, note.key))
}
