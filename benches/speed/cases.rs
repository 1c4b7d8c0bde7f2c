//! The races. Each checks its audio, and prints its aliasing beside its time.

use crate::players::*;
use crate::timing::{Player, filling, race};
use crate::{RATE_HZ, baselines};
use fundsp::prelude32::{poly_saw, saw};
use piecewise::internals::{Reference, measure_tone, on_each_backend};
use piecewise::oscillator::Wave;
use std::path::Path;

/// The aliasing of a steady tone, which must be in tune. Copies are measured with no detuning, so
/// that whatever is not a harmonic is an alias.
fn alias_db(mut player: Box<dyn Player>, hz: f64) -> f64 {
    player.record(1 << 14);
    let tone = measure_tone(&player.record(1 << 16), RATE_HZ, hz).expect("the player is silent");
    assert!(
        (tone.hz / hz - 1.0).abs() < 1e-4,
        "{hz} Hz came out as {}",
        tone.hz
    );
    tone.alias_db
}

fn power(samples: &[f32]) -> f64 {
    samples
        .iter()
        .map(|sample| f64::from(*sample).powi(2))
        .sum::<f64>()
        / samples.len() as f64
}

struct Case {
    name: &'static str,
    goal: f64,
    ours: Box<dyn Player>,
    /// The peer through each of its interfaces. The fastest counts.
    peers: Vec<Box<dyn Player>>,
    /// What was measured of our audio, and of the peer's.
    quality: [String; 2],
}

fn aliasing(ours_db: f64, peer_db: f64, limit_db: f64) -> [String; 2] {
    assert!(ours_db < limit_db, "our aliasing is {ours_db} dB");
    [ours_db, peer_db].map(|db| format!("{db:.0} dB"))
}

fn oscillator_case(
    name: &'static str,
    goal: f64,
    hz: f64,
    copies: usize,
    peer: impl Fn(&[f64]) -> [Box<dyn Player>; 2],
) -> Case {
    let pitches = |cents| {
        if copies == 1 {
            vec![hz]
        } else {
            detuned(hz, cents).to_vec()
        }
    };
    let mut ours = saws(hz, copies, DETUNE_CENTS);
    assert!(
        (3.0 * power(&ours.record(1 << 19)) - 1.0).abs() < 0.2,
        "{name} has the wrong level"
    );
    let [in_tune, _] = peer(&pitches(0.0));
    let quality = aliasing(
        alias_db(saws(hz, copies, 0.0), hz),
        alias_db(in_tune, hz),
        -125.0,
    );
    Case {
        name,
        goal,
        ours,
        peers: peer(&pitches(DETUNE_CENTS)).into(),
        quality,
    }
}

fn full_synth() -> Case {
    let pitches: Vec<f64> = FULL_KEYS
        .flat_map(|key| [detuned(key_hz(key), DETUNE_CENTS); 2])
        .flatten()
        .collect();
    let all = engine(FULL_PATCH, FULL_KEYS);
    assert_eq!((all.voice_count(), pitches.len()), (64, 2_048));
    let mut ours = stereo(all);
    assert!(
        (1e-3..1.0).contains(&power(&ours.record(1 << 13))),
        "the full synth has the wrong level"
    );
    // One of its notes, with the filter standing still.
    let note = stereo(engine(
        &format!("{FULL_PATCH} detune=0 filter_env=0 cutoff=8k volume=-12"),
        69..70,
    ));
    let [peer_note, _] = fundsp(|| poly_saw().0, &[440.0], true);
    let quality = aliasing(alias_db(note, 440.0), alias_db(peer_note, 440.0), -115.0);
    Case {
        name: "full-synth",
        goal: 5.0,
        ours,
        peers: fundsp(|| poly_saw().0, &pitches, false).into(),
        quality,
    }
}

pub fn against_peers() -> std::io::Result<()> {
    let poly = |pitches: &[f64]| fundsp(|| poly_saw().0, pitches, true);
    let cases = [
        oscillator_case("saw-440", 2.0, 440.0, 1, poly),
        oscillator_case("saw-4186", 1.0, 4_186.01, 1, poly),
        oscillator_case("table-440", 7.0, 440.0, 1, |pitches| {
            fundsp(|| saw().0, pitches, true)
        }),
        oscillator_case("unison-440", 10.0, 440.0, COPIES, poly),
        full_synth(),
    ];
    println!(
        "Against the peers, in ns a frame\n{:<11}{:>9}{:>9}{:>10}{:>7}{:>12}{:>12}",
        "case", "ours", "peer", "speed-up", "goal", "our audio", "peer's"
    );
    let mut json = Vec::new();
    for Case {
        name,
        goal,
        ours,
        mut peers,
        quality: [our_audio, peer_audio],
    } in cases
    {
        peers.insert(0, ours);
        let times = race(&mut peers);
        let (ours_ns, peer_ns) = (
            times[0],
            times[1..].iter().copied().fold(f64::INFINITY, f64::min),
        );
        let (ratio, missed) = (
            peer_ns / ours_ns,
            if peer_ns / ours_ns < goal {
                "  missed"
            } else {
                ""
            },
        );
        println!(
            "{name:<11}{ours_ns:>9.2}{peer_ns:>9.2}{ratio:>9.2}×{goal:>6}×{our_audio:>12}{peer_audio:>12}{missed}"
        );
        json.push(serde_json::json!({ "case": name, "ours_ns": ours_ns, "peer_ns": peer_ns }));
    }
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target");
    std::fs::create_dir_all(&folder)?;
    std::fs::write(
        folder.join("bench.json"),
        serde_json::to_string_pretty(&json)? + "\n",
    )
}

pub fn backends() {
    println!("\nEach back end, in ns a frame, with its speed-up over the reference");
    for (work, wave, hz, copies) in [
        ("saw-440", Wave::saw(), 440.0, 1),
        ("saw-4186", Wave::saw(), 4_186.01, 1),
        ("unison-440", Wave::saw(), 440.0, COPIES),
        ("triangle ×16", Wave::triangle(), 440.0, COPIES),
    ] {
        let oscillators = on_each_backend(&wave, &elliptic());
        let play = |cents| {
            let mut reference = Reference::new(wave.clone(), &elliptic(), hz, copies, cents);
            let vectors =
                (oscillators.iter()).map(move |(_, same)| tuned(same.clone(), hz, copies, cents));
            [filling(move |block| reference.render(block))]
                .into_iter()
                .chain(vectors)
        };
        let names = ["reference"]
            .into_iter()
            .chain(oscillators.iter().map(|(name, _)| *name));
        let times = race(&mut play(DETUNE_CENTS).collect::<Vec<_>>());
        for ((name, ns), in_tune) in names.zip(&times).zip(play(0.0)) {
            println!(
                "{work:<13}{name:<7}{ns:>8.2}{:>7.1}×{:>6.0} dB",
                times[0] / ns,
                alias_db(in_tune, hz)
            );
        }
    }
}

pub fn against_baselines() {
    println!("\nAgainst our own dirty baselines, in ns a frame");
    let unison = |hz| move |cents| baselines::poly_blep_unison(detuned(hz, cents));
    /// Makes the baseline for a detuning in cents.
    type Baseline<'a> = &'a dyn Fn(f64) -> Box<dyn Player>;
    let rows: [(&str, f64, usize, Baseline); 4] = [
        ("vector naive saw", 440.0, 1, &|_| {
            baselines::naive_saw(440.0)
        }),
        ("vector PolyBLEP ×16", 110.0, COPIES, &unison(110.0)),
        ("vector PolyBLEP ×16", 440.0, COPIES, &unison(440.0)),
        ("vector PolyBLEP ×16", 1_760.0, COPIES, &unison(1_760.0)),
    ];
    for (name, hz, copies, baseline) in rows {
        let times = race(&mut [saws(hz, copies, DETUNE_CENTS), baseline(DETUNE_CENTS)]);
        let (ours_db, its_db) = (
            alias_db(saws(hz, copies, 0.0), hz),
            alias_db(baseline(0.0), hz),
        );
        println!(
            "{name:<20}{hz:>5} Hz  ours {:.2} ({ours_db:.0} dB)  baseline {:.2} ({its_db:.0} dB)  speed-up {:.2}×",
            times[0],
            times[1],
            times[1] / times[0]
        );
    }
}
