//! What the player's events, and the arpeggiator's own switch, do to its chord.

use super::Arpeggiator;
use crate::synth::midi::channels::Request;
use crate::synth::midi::event::{CHANNELS, Event, Expression, Note, Notes};
use crate::synth::params::{Arp, Values};
use crate::synth::settings::Settings;
use crate::synth::voice::allocator::{Allocator, Stroke};

impl Arpeggiator {
    /// Takes up the parameters.
    pub fn configure(&mut self, frame: i64, allocator: &mut Allocator, settings: &Settings) {
        self.prepare_for(&settings.values, frame, allocator, settings);
        if self.is_on && !settings.values.is_on(Arp::On) {
            self.switch_off(allocator, settings);
        }
        self.follow_knobs(frame, settings);
        self.has_news |= self.is_stepping;
    }

    /// Releases the notes that these values have no place for. Before a change of preset, that lets
    /// them ring out in the old sound.
    pub fn prepare_for(
        &mut self,
        values: &Values,
        frame: i64,
        allocator: &mut Allocator,
        settings: &Settings,
    ) {
        match (self.is_on, values.is_on(Arp::On)) {
            (false, true) => self.switch_on(frame, allocator, settings),
            (true, false) => self.release(allocator, settings),
            _ => {}
        }
    }

    /// The notes that are held become the chord.
    fn switch_on(&mut self, frame: i64, allocator: &mut Allocator, settings: &Settings) {
        (self.is_on, self.has_news) = (true, true);
        loop {
            let id = self.chord.free_id();
            let Some((stroke, age_frames)) = allocator.hand_over(id, settings) else {
                return;
            };
            self.chord
                .press(stroke, id, frame - age_frames.unwrap_or(0), allocator);
            if age_frames.is_none() {
                self.chord.lift(|key| key.id == id, allocator);
            }
        }
    }

    /// The keys that are down, or that a pedal holds, sound as ordinary notes.
    fn switch_off(&mut self, allocator: &mut Allocator, settings: &Settings) {
        (self.is_on, self.is_running) = (false, false);
        self.drop_loose_keys(allocator, settings);
        self.chord.hand_back(|key| {
            allocator.strike(key.stroke, settings);
            if !key.is_down() {
                allocator.let_go(|note| note == key.stroke.note, settings);
            }
        });
    }

    pub(super) fn drop_loose_keys(&mut self, allocator: &Allocator, settings: &Settings) {
        let is_latched = settings.values.is_arp_latched();
        self.chord.drop_loose(|_| is_latched, &allocator.channels);
    }

    /// Keeps the keys while it is on, and passes all else to the allocator.
    pub fn handle(
        &mut self,
        event: Event,
        frame: i64,
        allocator: &mut Allocator,
        settings: &mut Settings,
    ) {
        self.has_news |= self.is_on;
        match event {
            Event::NoteOn { note, velocity } if velocity > 0.0 && self.is_on => {
                if !settings.is_mapped(note) {
                    return allocator.pass_over(note);
                }
                let (stroke, id) = (Stroke::new(note, velocity.into()), self.chord.free_id());
                self.chord.press(stroke, id, frame, allocator);
            }
            Event::NoteOn { note, .. } if self.is_on => self.chord.note_off(note.into(), allocator),
            Event::NoteOff(notes) if self.is_on => self.chord.note_off(notes, allocator),
            _ => {
                // The first key starts the lane, for the routes that follow it.
                if matches!(event, Event::NoteOn { velocity, .. } if velocity > 0.0)
                    && !allocator.has_held_keys()
                {
                    self.clock.start(frame);
                }
                self.pass_to_own_notes(event, allocator, settings);
                if let Some((request, source)) = allocator.handle(event, settings) {
                    self.obey(request, source, allocator, settings);
                }
            }
        }
    }

    /// What is said of a key holds for the notes that come from it, now and later.
    fn pass_to_own_notes(
        &mut self,
        event: Event,
        allocator: &mut Allocator,
        settings: &mut Settings,
    ) {
        match event {
            Event::Expression { notes, kind, value } if !value.is_nan() => {
                let is_for_any = kind != Expression::StruckTuning;
                for key in (self.chord.find(notes)).filter(|key| is_for_any || key.is_down()) {
                    key.stroke.expressions.express(kind, value.into());
                    let notes = key.notes();
                    allocator.handle(Event::Expression { notes, kind, value }, settings);
                }
            }
            Event::Modulation {
                notes,
                param,
                offset,
            } if !offset.is_nan() => {
                for key in self.chord.find(notes) {
                    key.stroke.expressions.modulate(param, offset.into());
                    let notes = key.notes();
                    allocator.handle(
                        Event::Modulation {
                            notes,
                            param,
                            offset,
                        },
                        settings,
                    );
                }
            }
            Event::Choke(notes) => self.choke(notes, allocator, settings),
            Event::Panic => {
                self.chord.remove(|_| true);
                self.is_running = false;
            }
            _ => {}
        }
    }

    fn choke(&mut self, notes: Notes, allocator: &mut Allocator, settings: &mut Settings) {
        self.chord.remove(|key| notes.contains(key.stroke.note));
        for key in self.chord.find(notes) {
            allocator.handle(Event::Choke(key.notes()), settings);
        }
    }

    /// Does for the chord what a control change on the channel `source` has done for the notes.
    fn obey(
        &mut self,
        request: Request,
        source: usize,
        allocator: &mut Allocator,
        settings: &mut Settings,
    ) {
        let ruled: [bool; CHANNELS] =
            std::array::from_fn(|channel| allocator.channels.rules(source, channel));
        let is_ruled = |note: Note| ruled[usize::from(note.channel) % CHANNELS];
        match request {
            Request::CheckPedals => self.drop_loose_keys(allocator, settings),
            Request::CatchHeldNotes => self.chord.catch(is_ruled),
            // Hosts send this as they stop, so it overrules the latch.
            Request::ReleaseKeys => {
                self.chord.lift(|key| is_ruled(key.stroke.note), allocator);
                let is_latched = |note| settings.values.is_arp_latched() && !is_ruled(note);
                self.chord.drop_loose(is_latched, &allocator.channels);
            }
            Request::Silence => self.silence(ruled, allocator, settings),
            Request::Rezone(rezoned) => self.silence(rezoned, allocator, settings),
            Request::Tune(..) => {}
        }
    }

    /// Ends the keys of these channels at once.
    pub fn silence(
        &mut self,
        channels: [bool; CHANNELS],
        allocator: &mut Allocator,
        settings: &mut Settings,
    ) {
        for channel in (0..)
            .zip(channels)
            .filter_map(|(channel, is_in)| is_in.then_some(channel))
        {
            let notes = Notes {
                channel: Some(channel),
                ..Notes::default()
            };
            self.choke(notes, allocator, settings);
        }
    }

    /// For a reset by MIDI, which spares the keys of its own sample.
    pub fn drop_keys_before(&mut self, frame: i64) {
        self.chord.remove(|key| key.struck_at < frame);
        self.has_news |= self.is_on;
    }
}
