//! The factory's presets keep the rules that the manual gives for their sound.

use crate::files::preset::{Preset, factory};
use crate::spectrum::{Analyzer, measure_tone};
use crate::synth::loudness::{RATE_HZ, momentary_lufs};
use crate::synth::midi::event::{Event, Note, Notes};
use crate::synth::params::{
    Dist, EffectKind, Filter, MACROS, Macro, Main, OSCILLATORS, Osc, Param, Route, Source, Target,
    Values,
};
use crate::synth::{Engine, probe};
use std::iter::zip;
use std::sync::LazyLock;

const NOTE: [u8; 1] = [60];
const CHORD: [u8; 4] = [53, 57, 60, 67];
/// Two presets are twins within this [`distance`], which is about that of half an octave of cutoff.
const TWIN_DISTANCE: f64 = 0.21;
/// A preset with effects has more ways to differ, and lies at least this far from every other.
const UNLIKE_DISTANCE: f64 = 0.3;
/// The least [`distance`] by which a control moves a sound.
const AUDIBLE_DISTANCE: f64 = 0.14;

type Stereo = [Vec<f32>; 2];

pub fn has_effects(preset: &Preset) -> bool {
    (EffectKind::ALL.iter()).any(|kind| preset.patch.values.is_heard(*kind))
}

/// How some keys are played. A bass plays them two octaves down.
#[derive(Clone, Copy)]
struct Take {
    keys: &'static [u8],
    held_seconds: f64,
    velocity: f32,
    wheel: u8,
    is_macro_up: [bool; MACROS],
}

impl Take {
    const TAIL_SECONDS: f64 = 0.4;

    fn plain(keys: &'static [u8], held_seconds: f64) -> Self {
        Self {
            keys,
            held_seconds,
            velocity: 1.0,
            wheel: 0,
            is_macro_up: [false; MACROS],
        }
    }

    fn play(self, preset: &Preset, engine: &mut Engine, rate_hz: f64) -> Stereo {
        let mut patch = preset.patch.clone();
        for index in (0..MACROS).filter(|index| self.is_macro_up[*index]) {
            patch.values.set(Macro::Value.of(index), 100.0);
        }
        engine.reset();
        engine.set_patch(&patch);
        engine.reset();
        let (channel, id, velocity) = (0, None, self.velocity);
        engine.handle(Event::Controller {
            channel,
            number: 1,
            value: self.wheel,
        });
        for key in self.keys {
            let key = key - if preset.category == "Bass" { 24 } else { 0 };
            let note = Note { channel, key, id };
            engine.handle(Event::NoteOn { note, velocity });
        }
        let [held, tail] =
            [self.held_seconds, Self::TAIL_SECONDS].map(|seconds| (seconds * rate_hz) as usize);
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; held + tail]);
        engine.render(&mut left[..held], &mut right[..held]);
        engine.handle(Event::NoteOff(Notes::default()));
        engine.render(&mut left[held..], &mut right[held..]);
        [left, right]
    }
}

fn peak_db(audio: &Stereo) -> f64 {
    let peak = (audio.iter().flatten()).fold(0.0, |peak, sample| sample.abs().max(peak));
    20.0 * f64::from(peak).log10()
}

/// What is lost when both speakers play the mean of the two. Unrelated sides lose 3 dB.
fn mono_loss_db([left, right]: &Stereo) -> f64 {
    let stereo: f32 = zip(left, right).map(|(l, r)| l * l + r * r).sum();
    let mono: f32 = zip(left, right).map(|(l, r)| (l + r).powi(2) / 2.0).sum();
    10.0 * f64::from(stereo / mono).log10()
}

/// The power in each band of each tenth of a second, raised to 0.3, as loudness grows with it.
fn spectrogram(audio: &Stereo, rate_hz: f64, bands_per_octave: f64, gain_db: f64) -> Vec<f64> {
    let frames = (rate_hz / 10.0) as usize;
    let (analyzer, gain) = (Analyzer::new(frames), 10_f64.powf(gain_db / 10.0));
    // The bins lie 10 Hz apart, and the first that counts is at 20 Hz.
    let band_of = |bin: usize| (bands_per_octave * (bin as f64 / 2.0).log2()) as usize;
    let bands = Vec::from_iter((0..=frames / 2).map(band_of));
    let mut cells = Vec::new();
    for start in (0..audio[0].len()).step_by(frames) {
        let mut powers = vec![0.0; bands[frames / 2] + 1];
        for channel in audio {
            for (band, power) in zip(&bands, analyzer.power(&channel[start..])).skip(2) {
                powers[*band] += gain * power;
            }
        }
        cells.extend(powers.into_iter().map(|power| power.powf(0.3)));
    }
    cells
}

/// The size of two spectrograms' difference, against the larger. It is 0.13 for a change of 2 dB.
fn distance(a: &[f64], b: &[f64]) -> f64 {
    let size = |cells: &[f64]| cells.iter().map(|cell| cell * cell).sum::<f64>();
    let difference: f64 = zip(a, b).map(|(a, b)| (a - b).powi(2)).sum();
    (difference / size(a).max(size(b))).sqrt()
}

/// What a note and a chord of a preset measure.
struct Measures {
    note_lufs: f64,
    chord_peak_db: f64,
    mono_loss_db: f64,
    /// Of one after the other, each at the same loudness.
    spectrogram: Vec<f64>,
}

impl Measures {
    fn of(preset: &Preset) -> Self {
        let mut engine = Engine::new(RATE_HZ).unwrap();
        let [note, chord] = [Take::plain(&NOTE, 4.0), Take::plain(&CHORD, 2.0)]
            .map(|take| take.play(preset, &mut engine, RATE_HZ));
        let levelled = |audio| spectrogram(audio, RATE_HZ, 6.0, -momentary_lufs(audio));
        Self {
            note_lufs: momentary_lufs(&note),
            chord_peak_db: peak_db(&chord),
            mono_loss_db: mono_loss_db(&note).max(mono_loss_db(&chord)),
            spectrogram: [&note, &chord].map(levelled).concat(),
        }
    }
}

static MEASURED: LazyLock<Vec<(&Preset, Measures)>> = LazyLock::new(|| {
    let _shared_tables = Engine::new(RATE_HZ);
    let measure = |preset| (preset, Measures::of(preset));
    factory().iter().map(measure).collect()
});

/// Prints the highest few of some named figures, and fails if one reaches the limit.
#[track_caller]
fn assert_under(limit: f64, figures: impl IntoIterator<Item = (impl ToString, f64)>) {
    let named = figures.into_iter().map(|(name, x)| (name.to_string(), x));
    let mut figures = Vec::from_iter(named);
    figures.sort_by(|a, b| b.1.total_cmp(&a.1));
    println!("Against {limit}: {:.2?}", &figures[..10]);
    figures.retain(|(_, figure)| figure.is_nan() || *figure >= limit);
    assert!(figures.is_empty(), "{figures:.2?}");
}

#[test]
fn the_presets_match_in_loudness_do_not_clip_on_a_chord_and_survive_mono() {
    let each = |figure: fn(&Measures) -> f64| {
        (MEASURED.iter()).map(move |(preset, measures)| (&preset.name, figure(measures)))
    };
    assert_under(1.5, each(|measures| (measures.note_lufs + 20.0).abs()));
    assert_under(0.0, each(|measures| measures.chord_peak_db));
    assert_under(3.0, each(|measures| measures.mono_loss_db));
}

#[test]
fn no_two_presets_are_near_twins() {
    let (mut dry, mut with_effects) = (Vec::new(), Vec::new());
    for (index, (preset, a)) in MEASURED.iter().enumerate() {
        for (other, b) in &MEASURED[..index] {
            let names = format!("{} and {}", preset.name, other.name);
            let likeness = -distance(&a.spectrogram, &b.spectrogram);
            match has_effects(preset) || has_effects(other) {
                true => with_effects.push((names, likeness)),
                false => dry.push((names, likeness)),
            }
        }
    }
    assert_under(-TWIN_DISTANCE, dry);
    assert_under(-UNLIKE_DISTANCE, with_effects);
}

#[test]
fn a_copy_that_is_louder_and_half_an_octave_brighter_counts_as_a_twin() {
    for name in ["Three Stack", "Amber Glow"] {
        let preset = factory().iter().find(|preset| preset.name == name).unwrap();
        let (mut copy, cutoff) = (preset.clone(), Filter::Cutoff.of(0));
        let values = &mut copy.patch.values;
        values.set(cutoff, values.get(cutoff) * 2_f32.sqrt());
        values.set(Main::Volume, values.get(Main::Volume) + 6.0);
        let [a, b] = [preset, &copy].map(|preset| Measures::of(preset).spectrogram);
        let distance = distance(&a, &b);
        println!("{name}: {distance:.2}");
        assert!(distance < TWIN_DISTANCE, "{name}: {distance}");
    }
}

#[test]
fn with_effects_each_macro_the_wheel_and_velocity_are_clearly_heard_and_none_clips_a_chord() {
    // The low rate saves time, and leaves out what only the treble would tell.
    let (rate_hz, plain) = (12_000.0, Take::plain(&CHORD, 0.8));
    let mut engine = Engine::new(rate_hz).unwrap();
    let (mut likenesses, mut peaks_db) = (Vec::new(), Vec::new());
    for preset in factory().iter().filter(|preset| has_effects(preset)) {
        let mut heard = |control: &str, change: &dyn Fn(&mut Take)| {
            let mut take = plain;
            change(&mut take);
            let (name, audio) = (
                format!("{}, {control}", preset.name),
                take.play(preset, &mut engine, rate_hz),
            );
            peaks_db.push((name.clone(), peak_db(&audio)));
            (name, spectrogram(&audio, rate_hz, 48.0, 0.0))
        };
        let (_, before) = heard("as it is", &|_| ());
        let mut changed = vec![
            heard("the wheel", &|take| take.wheel = 127),
            heard("velocity", &|take| take.velocity = 0.4),
        ];
        for (index, name) in preset.macro_names.iter().enumerate() {
            assert!(!name.is_empty(), "{}", preset.name);
            changed.push(heard(name, &|take| take.is_macro_up[index] = true));
        }
        heard("all up", &|take| {
            (take.wheel, take.is_macro_up) = (127, [true; MACROS]);
        });
        for (name, after) in changed {
            likenesses.push((name, -distance(&before, &after)));
        }
    }
    assert_under(-AUDIBLE_DISTANCE, likenesses);
    assert_under(0.0, peaks_db);
}

/// The most that the routes can add to a target on C7.
fn most_added(values: &Values, target: Target) -> f64 {
    const KEY_SOURCE_AT_C7: f64 = 0.75;
    let added = |route: Route| {
        let amount = f64::from(values.get(route.amount()));
        let reach = target.reach((amount + most_added(values, route.amount().into())) / 100.0);
        match route.source {
            Source::Key => KEY_SOURCE_AT_C7 * reach,
            _ if route.is_bipolar() => reach.abs(),
            _ => reach.max(0.0),
        }
    };
    let routes = Route::all(values).filter(|route| route.target == target);
    routes.map(added).sum()
}

/// Corners grow with the pitch. So a sound that is clean on C8 uses at most half of the limit on C7.
#[test]
fn with_effects_every_oscillator_stays_far_under_the_corner_limit_on_c7() {
    const C8_HZ: f64 = 4_186.01;
    let _shared_tables = Engine::new(RATE_HZ);
    let shaping = [Osc::Sync, Osc::Warp, Osc::Drive, Osc::Level];
    let shaping = (0..OSCILLATORS).flat_map(|index| shaping.map(|control| control.of(index)));
    let shaping =
        Vec::from_iter(shaping.chain([Main::Fm, Main::Osc3Fm, Main::Ring].map(Param::from)));
    let mut aliasing_db = Vec::new();
    for preset in factory().iter().filter(|preset| has_effects(preset)) {
        let mut patch = preset.patch.clone();
        patch.values.set(Dist::On, 0.0);
        for param in &shaping {
            let added = most_added(&preset.patch.values, (*param).into());
            let highest = param.spec().moved(patch.values.get(*param).into(), added);
            patch.values.set(*param, highest as f32);
        }
        // The probe plays the first oscillator that is heard.
        for index in 0..OSCILLATORS {
            if patch.values.is_on(Osc::Level.of(index)) && is_shaped(&patch.values, index) {
                let tone = probe::steady_tone(&patch, RATE_HZ, C8_HZ, 8_192).unwrap();
                let name = format!("{}, Osc {}", preset.name, index + 1);
                let measured = measure_tone(&tone.ours, RATE_HZ, tone.hz);
                aliasing_db.push((name, measured.map_or(f64::NAN, |tone| tone.alias_db)));
            }
            patch.values.set(Osc::Level.of(index), 0.0);
        }
    }
    assert_under(-110.0, aliasing_db);
}

fn is_shaped(values: &Values, oscillator: usize) -> bool {
    let is_on = |control: Osc| values.is_on(control.of(oscillator));
    values.operators(oscillator).len() > 1 || is_on(Osc::WarpMode) || is_on(Osc::Shaper)
}
