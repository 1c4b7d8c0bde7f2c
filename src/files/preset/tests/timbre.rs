//! The released presets sound as they did: each one's level in every octave, through a phrase.

use crate::files::preset::{Preset, factory};
use crate::spectrum::Analyzer;
use crate::synth::Engine;
use crate::synth::midi::event::{Event, Note, Notes};
use crate::synth::params::{MACROS, Macro};

/// A preset's name, and then a line for each step of the phrase, in the columns of [`levels_db`].
const PINNED: &str = include_str!("../../../../tests/fixtures/timbre-2.txt");
const RELEASED_PRESETS: usize = 69;
const TOLERANCE_DB: f64 = 0.2;
/// Anything quieter counts as this.
const FLOOR_DB: f64 = -100.0;

const RATE_HZ: f64 = 48_000.0;
const STEPS: usize = 12;
const STEP_FRAMES: usize = 12_000;
/// The analysis windows, which overlap enough to hear every sample.
const WINDOW_FRAMES: usize = 8_192;
const HOP_FRAMES: usize = 1_000;
/// The first octave lies below this, down to 0 Hz.
const FIRST_EDGE_HZ: f64 = 80.0;
const OCTAVES: usize = 9;

/// A low note, a soft one, the wheel and pressure, the macros with a high note, and the release.
fn perform(engine: &mut Engine, step: usize) {
    let channel = 0;
    let on = |key, velocity| {
        let id = None;
        let note = Note { channel, key, id };
        Event::NoteOn { note, velocity }
    };
    match step {
        0 => engine.handle(on(45, 1.0)),
        3 => engine.handle(on(64, 0.5)),
        5 => {
            let (number, value) = (1, 100);
            engine.handle(Event::Controller {
                channel,
                number,
                value,
            });
            let value = 0.5;
            engine.handle(Event::ChannelPressure { channel, value });
        }
        7 => {
            (0..MACROS).for_each(|index| engine.set(Macro::Value.of(index), 60.0));
            engine.handle(on(84, 0.8));
        }
        10 => engine.handle(Event::NoteOff(Notes::default())),
        _ => {}
    }
}

/// Left, right and their difference, with half a window of silence at each end.
fn play(preset: &Preset) -> [Vec<f32>; 3] {
    let mut engine = Engine::new(RATE_HZ).unwrap();
    engine.set_patch(&preset.patch);
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; STEPS * STEP_FRAMES + WINDOW_FRAMES]);
    for step in 0..STEPS {
        perform(&mut engine, step);
        let start = WINDOW_FRAMES / 2 + step * STEP_FRAMES;
        let frames = start..start + STEP_FRAMES;
        engine.render(&mut left[frames.clone()], &mut right[frames]);
    }
    let side = left.iter().zip(&right).map(|(l, r)| l - r).collect();
    [left, right, side]
}

/// A step's power in each octave, and last that of the channels' difference, in dB.
fn levels_db(analyzer: &Analyzer, audio: &[Vec<f32>; 3], step: usize) -> [f64; OCTAVES + 1] {
    let edge = |octave: usize| match octave {
        0 => 0,
        _ => (FIRST_EDGE_HZ / RATE_HZ * (WINDOW_FRAMES << (octave - 1)) as f64) as usize,
    };
    let mut powers = [0.0; OCTAVES + 1];
    for start in (step * STEP_FRAMES..(step + 1) * STEP_FRAMES).step_by(HOP_FRAMES) {
        let [left, right, side] =
            (audio.each_ref()).map(|channel| analyzer.power(&channel[start..]));
        for (octave, power) in powers[..OCTAVES].iter_mut().enumerate() {
            let bins = edge(octave)..edge(octave + 1);
            *power += left[bins.clone()].iter().chain(&right[bins]).sum::<f64>();
        }
        powers[OCTAVES] += side.iter().sum::<f64>();
    }
    let windows = (STEP_FRAMES / HOP_FRAMES) as f64;
    powers.map(|power| (10.0 * (power / windows).log10()).max(FLOOR_DB))
}

#[test]
fn every_released_preset_keeps_its_name_and_its_timbre() {
    let _shared_tables = Engine::new(RATE_HZ);
    let lines: Vec<&str> = PINNED.lines().collect();
    assert_eq!(lines.len(), RELEASED_PRESETS * (1 + STEPS));
    let (analyzer, mut changed) = (Analyzer::new(WINDOW_FRAMES), Vec::new());
    for entry in lines.chunks(1 + STEPS) {
        let name = entry[0];
        let preset = factory().iter().find(|preset| preset.name == name);
        let audio = play(preset.expect(name));
        let heard: [_; STEPS] = std::array::from_fn(|step| levels_db(&analyzer, &audio, step));
        let pinned = entry[1..].iter().flat_map(|line| line.split_whitespace());
        let pinned: Vec<f64> = pinned.map(|level| level.parse().unwrap()).collect();
        assert_eq!(pinned.len(), heard.concat().len(), "{name}");
        let errors = std::iter::zip(heard.concat(), pinned).map(|(a, b)| (a - b).abs());
        let worst_db = errors.fold(0.0, f64::max);
        if worst_db > TOLERANCE_DB {
            changed.push(format!("{name} by {worst_db:.1} dB"));
            println!("{name}");
            for step in heard {
                let columns: Vec<String> = step.iter().map(|db| format!("{db:6.1}")).collect();
                println!("{}", columns.join(" "));
            }
        }
    }
    assert_eq!(changed, [""; 0]);
}
