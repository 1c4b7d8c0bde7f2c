//! What 16 notes cost through each filter model.

use crate::players::{engine, holding, stereo};
use crate::timing::{percent_of_a_core, race};

const LADDER: &str = "filter_model=ladder filter_mode=lp24 cutoff=4.7k resonance=80";
const DRIVE: &str = "filter_drive=20";

pub fn sixteen_notes() {
    println!("\n16 saws from C3 to C6, as a share of a core. The driven ladder's goal is 15%");
    println!("{:<34}{:>8}{:>18}", "", "Mono", "7 copies, stereo");
    let model = |model: &str| format!("{LADDER} filter_model={model}");
    let swept =
        "filter_env=1 mod_decay=20 mod1_source=lfo1 mod1_target=filter_drive mod1_amount=20";
    let second = "filter2_model=ladder filter2_mode=hp filter2_cutoff=200 filter2_drive=20";
    for (name, settings) in [
        ("No filter", String::new()),
        ("Clean", model("clean")),
        ("Ladder", model("ladder")),
        ("Comb", model("comb")),
        ("Formant", model("formant")),
        ("Clean, driven", format!("{} {DRIVE}", model("clean"))),
        ("Ladder, driven", format!("{LADDER} {DRIVE}")),
        (
            "The same, cutoff and drive moving",
            format!("{LADDER} {DRIVE} {swept}"),
        ),
        ("Two driven ladders", format!("{LADDER} {DRIVE} {second}")),
    ] {
        let mut players = ["", "unison=7"].map(|unison| {
            let keys = (0..16).map(|note| 48 + (f64::from(note) * 2.4).round() as u8);
            let silent = engine(&format!("{settings} {unison}"), 0..0);
            stereo(keys.fold(silent, |engine, key| holding(engine, key..key + 1)))
        });
        for player in &mut players {
            let audio = player.record(1 << 12);
            assert!(audio.iter().all(|x| x.is_finite()) && audio.iter().any(|x| x.abs() > 0.01));
        }
        let shares = Vec::from_iter(race(&mut players).into_iter().map(percent_of_a_core));
        println!("{name:<34}{:>7.1}%{:>17.1}%", shares[0], shares[1]);
    }
}
