//! Plays a sound, to learn how loud a note of it is, how high a chord peaks, and whether it aliases.

use crate::synth::Engine;
use crate::synth::loudness::{RATE_HZ, momentary_lufs};
use crate::synth::midi::event::{Event, Note};
use crate::synth::params::{Choice, CornerLimit, Main, Param};
use crate::synth::patch::Patch;

pub const FACTORY_LUFS: f64 = -20.0;
/// Past the slowest attack that the recipes have.
const SECONDS: f64 = 2.0;
const C7: u8 = 96;
const CHORD: [u8; 4] = [0, 4, 7, 14];
/// Other chords, and other phases, peak higher than the one that is played.
const MOST_PEAK: f64 = 0.5;
/// A sound that must be turned down by more than this for its peaks is of no use.
const MOST_SHORTFALL_DB: f64 = 9.0;
const SILENT_LUFS: f64 = -80.0;

pub struct Audition {
    volume_db: f64,
    note_lufs: f64,
    chord_peak: f64,
    /// On C7 or any of the other keys.
    pub is_past_corner_limit: bool,
}

/// Both channels of some keys at full velocity, from silence.
pub fn hold(engine: &mut Engine, keys: &[u8], frames: usize) -> [Vec<f32>; 2] {
    engine.reset();
    for &key in keys {
        let note = Note {
            channel: 0,
            key,
            id: None,
        };
        engine.handle(Event::NoteOn {
            note,
            velocity: 1.0,
        });
    }
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; frames]);
    engine.render(&mut left, &mut right);
    [left, right]
}

impl Audition {
    pub fn of(patch: &Patch, key: u8) -> Self {
        let mut engine = Engine::new(RATE_HZ).expect("the rate is a legal one");
        let mut patch = patch.clone();
        patch.values.set(Main::Drone, 0.0);
        patch.values.set(Main::CornerLimit, CornerLimit::On.value());
        engine.set_patch(&patch);
        let mut play = |keys: &[u8]| hold(&mut engine, keys, (SECONDS * RATE_HZ) as usize);
        let peak = |peak: f32, sample: &f32| sample.abs().max(peak);
        let note_lufs = momentary_lufs(&play(&[key]));
        let chord = play(&CHORD.map(|interval| key + interval));
        play(&[C7]);
        Self {
            volume_db: patch.values.get(Main::Volume).into(),
            note_lufs,
            chord_peak: chord.iter().flatten().fold(0.0, peak).into(),
            is_past_corner_limit: engine.corner_overruns() > 0,
        }
    }

    pub fn lufs(&self) -> Option<f64> {
        Some(self.note_lufs).filter(|lufs| *lufs > SILENT_LUFS)
    }

    /// The Volume that brings a note nearest to a loudness, and leaves a chord its headroom.
    pub fn volume_db_for(&self, lufs: f64) -> Option<f32> {
        let wanted_db = self.volume_db + lufs - self.lufs()?;
        let safe_db = self.volume_db + 20.0 * (MOST_PEAK / self.chord_peak).log10();
        let spec = Param::from(Main::Volume).spec();
        let volume_db = spec.clamp((10.0 * wanted_db.min(safe_db)).floor() as f32 / 10.0);
        let reached_lufs = self.note_lufs + f64::from(volume_db) - self.volume_db;
        (reached_lufs > lufs.min(FACTORY_LUFS) - MOST_SHORTFALL_DB).then_some(volume_db)
    }
}
