//! What control changes and system-exclusive messages do to the notes and the tuning.

use super::Allocator;
use super::pool::POOL;
use crate::synth::midi::channels::Request;
use crate::synth::midi::event::CHANNELS;
use crate::synth::midi::event::{Note, Notes};
use crate::synth::midi::sysex::{Retune, Sysex};
use crate::synth::settings::Settings;
use crate::synth::voice::Gate;

impl Allocator {
    /// Carries out what a control change on the channel `source` asks.
    pub(super) fn obey(&mut self, request: Request, source: usize, settings: &mut Settings) {
        let ruled: [bool; CHANNELS] =
            std::array::from_fn(|channel| self.channels.rules(source, channel));
        let is_ruled = |note: Note| ruled[usize::from(note.channel)];
        match request {
            Request::CheckPedals => self.check_pedals(settings),
            Request::CatchHeldNotes => self.for_each(Notes::default(), |voice| {
                voice.is_caught |= voice.gate == Gate::Key && is_ruled(voice.note);
            }),
            Request::ReleaseKeys => self.let_go(is_ruled, settings),
            Request::Silence => self.choke(is_ruled, settings),
            Request::Rezone(rezoned) => {
                self.choke(|note| rezoned[usize::from(note.channel)], settings)
            }
            Request::Tune(rpn, entry) => {
                for channel in (0..CHANNELS).filter(|channel| ruled[*channel]) {
                    settings.retune().midi.enter(channel, rpn, entry);
                }
            }
        }
    }

    pub fn handle_sysex(&mut self, message: Sysex, settings: &mut Settings) {
        match message {
            Sysex::Reset => self.restore_defaults(settings),
            Sysex::MasterVolume(volume) => self.channels.master_volume = volume,
            Sysex::Retune {
                change,
                is_real_time,
            } => self.retune(&change, is_real_time, settings),
        }
    }

    /// Notes struck on this very sample are spared: in a file, the reset may lie in a later track.
    fn restore_defaults(&mut self, settings: &mut Settings) {
        for position in 0..self.pool.len() {
            let voice = self.pool.at(position);
            if voice.gate.is_live() && voice.has_sounded() {
                self.cut(position, settings);
            }
        }
        self.hurry_outgoing(|_| true, settings);
        while let Some(held) = self.held.iter().find(|held| held.struck_at != self.frame) {
            let note = held.note;
            self.forget(|other| other == note);
        }
        self.channels.restore_defaults();
        self.check_pedals(settings);
        self.clear_tuning(settings);
    }

    pub(super) fn clear_tuning(&mut self, settings: &mut Settings) {
        settings.retune().midi.clear();
        self.for_each(Notes::default(), |voice| voice.controls.pinned_hz = None);
    }

    /// A change that is not in real time leaves the sounding notes at their pitches.
    fn retune(&mut self, change: &Retune, is_real_time: bool, settings: &mut Settings) {
        let mut old_hz = [None; POOL];
        for (position, voice) in self.pool.live() {
            old_hz[position] = settings.note_hz(voice.note);
        }
        settings.retune().midi.apply(change);
        for (position, old_hz) in (0..self.pool.len()).zip(old_hz) {
            let voice = self.pool.at(position);
            if voice.has_sounded() && settings.note_hz(voice.note) != old_hz {
                let pinned_hz = &mut voice.controls.pinned_hz;
                *pinned_hz = pinned_hz.or(old_hz).filter(|_| !is_real_time);
            }
        }
    }
}
