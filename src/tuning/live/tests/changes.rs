//! Nobody plays, and the way from the loudspeaker to the microphone changes.

use super::room::{Room, SHAPES, chords, colour, dice, ramp, seconds_of};
use num_complex::Complex64;
use std::f64::consts::TAU;

const ROOTS_HZ: [f64; 5] = [65.4, 146.8, 220.0, 440.0, 880.0];
/// The drone has been learned by then.
const START: f64 = 2.0;

/// A partial's gain, from the time, its frequency, and a random colour of its own.
type Change = fn(f64, f64, Complex64) -> Complex64;

fn towards(gain: impl Into<Complex64>, t: f64, seconds: f64) -> Complex64 {
    1.0 + (gain.into() - 1.0) * ramp(t, START, seconds)
}

/// The direct sound stops at once, and the rest falls by 60 dB in half a second.
fn ringing(t: f64, colour: Complex64) -> Complex64 {
    match t < START {
        true => Complex64::ONE,
        false => (0.5 + 0.3 * colour) * 1e-3_f64.powf((t - START) / 0.5),
    }
}

/// Tries each change on every shape with every chord, half of them over noise that is 20 dB down.
#[track_caller]
fn assert_false_readings(changes: &[(&str, Change)], limit_seconds: f64) {
    let mut longest = 0.0_f64;
    for (name, change) in changes {
        let mut times = Vec::new();
        for (row, shape) in SHAPES.into_iter().enumerate() {
            for (column, chord) in chords().iter().enumerate() {
                let seed = times.len();
                let room = Room::new(shape, chord, ROOTS_HZ[seed % ROOTS_HZ.len()], seed);
                let mut dice = dice(seed + 500);
                let colours: Vec<_> = room.partials.iter().map(|_| colour(&mut dice)).collect();
                let gain = |index: usize, t| change(t, room.partials[index].0, colours[index]);
                let mut sound = room.sound(5.0, gain);
                if (row + column) % 2 == 1 {
                    room.add_noise(&mut sound, 20.0);
                }
                let hops = room.listen(&sound);
                times.push(seconds_of(&hops, |hop| {
                    hop.time > START && hop.hz.is_some()
                }));
            }
        }
        times.sort_by(f64::total_cmp);
        let (median, worst) = (times[times.len() / 2], times[times.len() - 1]);
        println!("{name}: a false reading for {median:.2} s, and at worst {worst:.2} s");
        longest = longest.max(worst);
    }
    assert!(longest <= limit_seconds, "{longest} s");
}

#[test]
fn a_drone_that_falls_silent_is_never_read() {
    assert_false_readings(&[("muted", |t, _, _| towards(0.0, t, 0.005))], 0.0);
}

#[test]
fn a_change_of_the_speakers_level_is_soon_learned() {
    let changes: [(_, Change); 5] = [
        ("muted in a room that rings", |t, _, colour| {
            ringing(t, colour)
        }),
        ("6 dB up", |t, _, _| towards(2.0, t, 0.005)),
        ("6 dB up in a room that rings", |t, _, colour| {
            2.0 - ringing(t, colour)
        }),
        ("6 dB down", |t, _, _| towards(0.5, t, 0.005)),
        ("15 dB up, slowly", |t, _, _| towards(5.6, t, 1.5)),
    ];
    assert_false_readings(&changes, 0.4);
}

#[test]
fn a_speaker_that_is_switched_on_is_read_for_under_a_second() {
    let changes: [(_, Change); 2] = [
        ("on again", |t, _, _| {
            towards(0.0, t, 0.005) + ramp(t, START + 1.2, 0.005)
        }),
        ("on for the first time", |t, _, _| {
            ramp(t, START, 0.005).into()
        }),
    ];
    assert_false_readings(&changes, 0.95);
}

#[test]
fn a_moved_microphone_is_read_for_under_a_second() {
    let changes: [(_, Change); 3] = [
        ("moved", |t, _, colour| towards(colour, t, 0.3)),
        ("moved 8 dB nearer", |t, _, colour| {
            towards(2.5 * colour, t, 0.3)
        }),
        ("slid by 20 cm", |t, hz, _| {
            Complex64::cis(TAU * hz * 0.2 / 343.0 * ramp(t, START, 0.6))
        }),
    ];
    assert_false_readings(&changes, 0.85);
}
