//! Patches that move, each against the full synth of still saws; and the costliest single notes.

use crate::RATE_HZ;
use crate::players::{FULL_KEYS, FULL_PATCH, engine, holding, stereo};
use crate::timing::{percent_of_a_core, replay};
use piecewise::internals::{Drawing, Engine, Join, MAX_POINTS, Point, Wavetable, factory};

/// A multiple of the full synth's time, over the first half second of keys 36 to 99.
fn against_full_synth(new: impl Fn() -> Engine) -> f64 {
    let audio = stereo(new()).record(1 << 12);
    assert!(
        audio.iter().all(|sample| sample.is_finite())
            && audio.iter().any(|sample| sample.abs() > 1e-4)
    );
    let [full, own] = replay(12, 32, || {
        [stereo(engine(FULL_PATCH, FULL_KEYS)), stereo(new())]
    });
    own.iter().sum::<f64>() / full.iter().sum::<f64>()
}

fn print(name: &str, ratio: f64, goal: f64) {
    println!(
        "{name:<22}{ratio:>6.2}×{goal:>6}×{}",
        if ratio > goal { "  missed" } else { "" }
    );
}

pub fn variations() {
    println!("\nKeys 36 to 99, as a multiple of full-synth, and the most that it should be");
    for (name, settings, goal) in [
        (
            "with vibrato",
            "mod1_source=lfo1 mod1_target=pitch mod1_amount=10.2",
            1.6,
        ),
        (
            "as triangles",
            "osc1_shape=triangle osc2_shape=triangle",
            3.5,
        ),
        ("with sync at 2.37", "osc1_sync=2.37 osc2_sync=2.37", 4.0),
        (
            "triangles, vibrato",
            "osc1_shape=triangle osc2_shape=triangle mod1_source=lfo1 mod1_target=pitch mod1_amount=10.2",
            8.0,
        ),
    ] {
        let ratio = against_full_synth(|| engine(&format!("{FULL_PATCH} {settings}"), FULL_KEYS));
        print(name, ratio, goal);
    }
}

pub fn presets() {
    println!("\nEach factory preset on keys 36 to 99, likewise");
    for preset in factory() {
        let ratio = against_full_synth(|| {
            let mut engine = Engine::new(RATE_HZ).unwrap();
            engine.set_patch(&preset.patch);
            holding(engine, FULL_KEYS)
        });
        print(&preset.name, ratio, 8.0);
    }
}

/// The most of everything, with every control moving, at each pitch and several sync ratios. A note
/// counts by its costliest 11 ms in one cycle of the faster LFO.
pub fn costliest_notes() {
    const PLAIN: &str = "osc1_shape=custom osc2_shape=custom osc2_level=100 osc1_morph=50 osc2_morph=50 unison=16 sub_level=50 \
        noise_level=50 filter_mode=lp24 mod1_source=lfo1 mod1_target=pitch mod1_amount=10 mod2_source=lfo1 mod2_target=morph \
        mod2_amount=40 mod3_source=lfo2 mod3_target=osc1_sync mod3_amount=1 mod4_source=lfo2 mod4_target=osc2_sync mod4_amount=1 \
        mod5_source=lfo1 mod5_target=cutoff mod5_amount=10 mod6_source=lfo2 mod6_target=detune mod6_amount=10";
    const SHAPED: &str = "fm=100 ring=50 osc1_shaper=fold osc2_shaper=fold osc1_drive=27 osc2_drive=27 osc1_warp=70 osc2_warp=70 \
        osc1_warp_mode=skew osc2_warp_mode=bend mod7_source=lfo1 mod7_target=osc1_drive mod7_amount=10 mod8_source=lfo1 \
        mod8_target=osc1_warp mod8_amount=10 mod9_source=lfo2 mod9_target=fm mod9_amount=-10";
    let uncrossed = format!("{SHAPED} fm=0 ring=0 mod9_amount=0");
    println!();
    for (name, shaping, points, frames, goal) in [
        ("two 32-point frames", "", 32, 2, 20),
        ("256 frames of 256 points", "", MAX_POINTS, 256, 20),
        ("two 4-point frames, shaped", SHAPED, 4, 2, 25),
        ("those, with no FM or ring", &uncrossed, 4, 2, 25),
        (
            "256 frames of 256 points, shaped",
            SHAPED,
            MAX_POINTS,
            256,
            25,
        ),
    ] {
        let frames: Vec<_> = (1..=frames)
            .map(|seed| rough(points, seed as f32))
            .collect();
        let table = Wavetable::new(&frames).unwrap();
        let notes = [1.2, 4.0, 15.8]
            .into_iter()
            .flat_map(|sync| (1..=127).step_by(3).map(move |key| (key, sync)));
        let costs = notes.map(|(key, sync)| {
            let new = || {
                let mut engine = engine(
                    &format!("{PLAIN} {shaping} osc1_sync={sync} osc2_sync={sync}"),
                    0..0,
                );
                engine.set_drawings(&std::array::from_fn(|_| table.clone()));
                [stereo(holding(engine, key..key + 1))]
            };
            assert!(new()[0].record(256).iter().all(|sample| sample.is_finite()));
            let [turns] = replay(19, 8, new);
            let costliest = turns.into_iter().fold(0.0, f64::max);
            (percent_of_a_core(costliest), key, sync)
        });
        let (percent, key, sync) = costs.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        println!(
            "The costliest note of {name}: {percent:.1}% of a core, on key {key} at sync {sync}; the goal is {goal}%"
        );
    }
}

/// Curves between levels that look random.
fn rough(points: usize, seed: f32) -> Drawing {
    let point = |n: usize| Point {
        x: n as f32 / points as f32,
        y: (seed * (n * n) as f32).sin(),
        join: Join::Curve([0.3, -0.5]),
    };
    Drawing::new(&(0..points).map(point).collect::<Vec<_>>()).unwrap()
}
