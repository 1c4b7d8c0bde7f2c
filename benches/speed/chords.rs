//! Chords of shaped notes: their steady cost, and their worst blocks.

use crate::BLOCK;
use crate::players::{engine, holding, stereo};
use crate::timing::{Player, filling, percent_of_a_core, replay};
use piecewise::internals::{Engine, Param, Patch};

const FOLD: &str = "osc1_shape=sine osc1_shaper=fold osc1_drive=18";
const LFO: &str = "lfo1_rate=6 mod1_source=lfo1 mod1_target=osc1_drive mod1_amount=10";
/// The blocks in one cycle of that LFO.
const CYCLE: usize = 125;

fn patches() -> [(&'static str, String); 5] {
    [
        ("saw", String::new()),
        ("bent by 60%", "osc1_warp_mode=bend osc1_warp=60".into()),
        (
            "under FM of 50%",
            "fm=50 osc2_shape=sine osc2_octave=1".into(),
        ),
        ("folded at 18 dB", FOLD.into()),
        ("that, under an LFO", format!("{FOLD} {LFO}")),
    ]
}

/// Holds 16 keys from C3 to C6.
fn strike(engine: Engine) -> Engine {
    let keys = (0..16_u16).map(|n| 48 + ((36 * n + 7) / 15) as u8);
    keys.fold(engine, |engine, key| holding(engine, key..key + 1))
}

/// The chord, with a change of preset after two cycles, and a nudge of Warp and Drive after four.
fn performance(settings: &str) -> Box<dyn Player> {
    let mut patch = Patch::default();
    for (id, value) in settings
        .split_whitespace()
        .filter_map(|one| one.split_once('='))
    {
        let param = Param::from_id(id).unwrap();
        patch.values.set(param, param.spec().parse(value).unwrap());
    }
    let [volume, warp, drive] =
        ["volume", "osc1_warp", "osc1_drive"].map(|id| Param::from_id(id).unwrap());
    patch.values.set(volume, -31.0);
    let (mut engine, mut right, mut block) = (strike(engine(settings, 0..0)), [0.0; BLOCK], 0);
    filling(move |left| {
        if block == 2 * CYCLE {
            engine.set_patch(&patch);
        } else if block == 4 * CYCLE {
            for knob in [warp, drive] {
                engine.set(knob, patch.values.get(knob) + 0.1);
            }
        }
        engine.render(left, &mut right);
        block += 1;
    })
}

pub fn shaped() {
    println!(
        "\n16 notes from C3 to C6 through the 12 dB filter, and their worst block against a steady one"
    );
    println!(
        "{:<20}{:>7}{:>12}{:>8}{:>8}{:>8}",
        "", "copies", "of a core", "start", "preset", "knob"
    );
    for (name, own) in patches() {
        for copies in [1, 7, 16] {
            let settings = format!("filter_mode=lp12 volume=-30 unison={copies} {own}");
            let audio = stereo(strike(engine(&settings, 0..0))).record(1 << 10);
            assert!(audio.iter().any(|sample| sample.abs() > 1e-3));
            let [blocks] = replay(5 * CYCLE, 1, || [performance(&settings)]);
            let cycles = Vec::from_iter(blocks.chunks(CYCLE));
            let steady = cycles[1].iter().sum::<f64>() / CYCLE as f64;
            let worst = |cycle: usize| cycles[cycle].iter().copied().fold(0.0, f64::max) / steady;
            let (percent, [start, preset, knob]) =
                (percent_of_a_core(steady), [0, 2, 4].map(worst));
            println!(
                "{name:<20}{copies:>7}{percent:>11.1}%{start:>7.1}×{preset:>7.1}×{knob:>7.1}×"
            );
        }
    }
}
