//! The judge of a change of preset under held notes, for the editor's tests and the host's.

use std::f64::consts::{PI, TAU};

pub const CHORD: [u8; 3] = [48, 55, 64];
/// At 48 kHz: how long the chord is held before the change, and how long it is heard after it.
pub const BEFORE_FRAMES: usize = 24_000;
pub const AFTER_FRAMES: usize = 12_000;

const TAPS: usize = 129;
const QUIET_DB: f64 = -66.0;
const ALLOWANCE_DB: f64 = 6.0;

fn peak_db(samples: impl Iterator<Item = f64>) -> f64 {
    20.0 * samples.fold(0.0, |peak, x| x.abs().max(peak)).log10()
}

/// The peak above 6 kHz from the change on, through a windowed sinc that is 92 dB down at 4.5 kHz.
fn treble_db(samples: &[f32]) -> f64 {
    let taps: [f64; TAPS] = std::array::from_fn(|tap| {
        let time = tap as f64 - (TAPS / 2) as f64;
        let cosine = |k: f64| (k * TAU * time / (TAPS - 1) as f64).cos();
        let window =
            0.35875 + 0.48829 * cosine(1.0) + 0.14128 * cosine(2.0) + 0.01168 * cosine(3.0);
        if time == 0.0 {
            0.75
        } else {
            -window * (PI * time / 4.0).sin() / (PI * time)
        }
    });
    let filtered = |near: &[f32]| {
        near.iter()
            .zip(&taps)
            .map(|(x, tap)| f64::from(*x) * tap)
            .sum()
    };
    peak_db(samples[BEFORE_FRAMES - TAPS..].windows(TAPS).map(filtered))
}

fn level_db(samples: &[f32]) -> f64 {
    peak_db(samples.iter().map(|x| f64::from(*x)))
}

/// Compares the chord under a change with the same chord, held as long, in each preset alone. Gives
/// how far its treble stays under the limit, in dB, or what is wrong.
pub fn judge(changed: &[f32], [old, new]: [&[f32]; 2]) -> Result<f64, String> {
    let limit_db = (treble_db(old).max(treble_db(new)) + ALLOWANCE_DB).max(QUIET_DB);
    let margin_db = limit_db - treble_db(changed);
    if margin_db < 0.0 {
        return Err(format!(
            "its treble is {:.1} dB over {limit_db:.1}",
            -margin_db
        ));
    }
    let after = [changed, old, new].map(|samples| level_db(&samples[BEFORE_FRAMES..]));
    if after[0] > after[1].max(after[2]) + ALLOWANCE_DB {
        return Err(format!("it is louder than either preset: {after:.1?}"));
    }
    // A preset's own beats and tremolo move its level, so the bar is the quieter one's lowest.
    let lowest_db = |samples: &[f32]| {
        let stretches = samples[BEFORE_FRAMES..].chunks(1_000);
        stretches.map(level_db).fold(f64::MAX, f64::min)
    };
    let lowest = [changed, old, new].map(lowest_db);
    let was_dying = lowest[1] < level_db(old) - 12.0;
    if !was_dying && lowest[0] < lowest[1].min(lowest[2]).max(lowest[1] - 30.0) - 12.0 {
        return Err(format!("its notes do not go on: {lowest:.1?}"));
    }
    Ok(margin_db)
}

/// Fails if any change was wrong, and prints the narrowest margin.
pub fn assert_all(verdicts: Vec<(String, Result<f64, String>)>) {
    let wrong: Vec<_> = verdicts
        .iter()
        .filter(|(_, verdict)| verdict.is_err())
        .collect();
    assert!(verdicts.len() >= 69 && wrong.is_empty(), "{wrong:#?}");
    let margins = verdicts
        .iter()
        .filter_map(|(pair, verdict)| Some((*verdict.as_ref().ok()?, pair)));
    let (margin_db, pair) = margins.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    println!("The treble stays {margin_db:.1} dB under its limit, at {pair}");
}
