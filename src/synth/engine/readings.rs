//! What the engine tells of itself, to the plugin, the app and the editor. None of it changes anything.

use super::Engine;
use crate::synth::arp::ArpActivity;
use crate::synth::midi::event::Note;
use crate::synth::modulation::live::Live;
use crate::synth::params::Main;
use crate::synth::rack::EffectsActivity;
use crate::synth::voice::Sound;
use crate::tuning;

impl Engine {
    /// A note, an arpeggio, a tail or the drone sounds, or is about to.
    pub fn is_sounding(&self) -> bool {
        self.allocator.is_sounding()
            || self.is_arpeggiating()
            || self.bus.is_sounding()
            || self.settings.values.is_on(Main::Drone)
    }

    /// Whether the arpeggiator has a key to play.
    pub fn is_arpeggiating(&self) -> bool {
        self.arp.has_keys()
    }

    /// The time rendered since the last reset.
    pub fn seconds(&self) -> f64 {
        self.frame as f64 / self.settings.rate_hz
    }

    /// Whether the channel belongs to an MPE zone, as its master or a member.
    pub fn is_mpe(&self, channel: u8) -> bool {
        self.allocator.channels.is_in_a_zone(channel.into())
    }

    pub fn voice_count(&self) -> usize {
        self.allocator.voice_count()
    }

    /// Whether a voice, or the arpeggiator, has a note of this channel, key and id.
    pub fn is_playing(&self, note: Note) -> bool {
        self.allocator.voices().any(|voice| voice.note == note) || self.arp.has(note)
    }

    /// Bit `n` is set while key `n` is down, or while the arpeggiator plays it.
    pub fn held_keys(&self) -> u128 {
        self.allocator.held_keys()
    }

    /// The last key struck, and its frequency.
    pub fn last_note(&self) -> Option<(u8, f64)> {
        self.allocator.last_note
    }

    /// Where the newest note's modulation stands.
    pub fn live(&self) -> Option<Live> {
        let newest = self.allocator.feed(Sound::Current).newest;
        newest.map(|voice| voice.live(&self.settings))
    }

    /// What the effects are doing, while any runs.
    pub fn effects_activity(&self) -> Option<EffectsActivity> {
        self.bus.rack.activity()
    }

    pub fn arp_activity(&self) -> Option<ArpActivity> {
        self.arp.activity(&self.allocator, &self.settings)
    }

    pub fn drone_key(&self) -> u8 {
        self.bus.drone.key(&self.settings)
    }

    /// The last key played since Latch was switched on.
    pub fn latched_key(&self) -> Option<u8> {
        self.bus.drone.latched_key
    }

    /// The frequency to which the drone is set, on or off, unless its key is unmapped.
    pub fn drone_hz(&self) -> Option<f64> {
        let cents = self.settings.values.get(Main::DroneCents);
        Some(self.key_hz(self.drone_key())? * tuning::ratio(cents.into()))
    }

    /// A key's frequency on the first channel, once the reference has come to rest.
    pub fn key_hz(&self, key: u8) -> Option<f64> {
        let reference_hz = self.settings.values.get(Main::Reference);
        self.settings.tuning.hz(0, key, reference_hz.into())
    }

    pub fn is_retuned_by_midi(&self) -> bool {
        self.settings.tuning.midi.is_in_force()
    }
}
