//! The table of parameters, continued: envelopes, LFOs and macros.

use super::choices::*;
use super::spec::Reach::{Linear, Octaves, Squared};
use super::spec::{Spec, Unit, choice, number, percent, switch};
use super::table::{POINTS, group, numbered};
use super::{AMP_ENV, ENVELOPES};

/// What each envelope's ids and names begin with.
const ENVELOPE_PREFIXES: [(&str, &str); ENVELOPES] =
    [("amp_", "Amp "), ("mod_", "Mod Env "), ("env3_", "Env 3 ")];

fn stage_time(default_s: f32) -> Spec {
    number(0.001, 20.0, default_s, Unit::Seconds)
        .curved(5.0)
        .target(Octaves(6.0))
}

/// A time that is zero at first, so that a route must add to it.
fn optional_time() -> Spec {
    number(0.0, 10.0, 0.0, Unit::Seconds)
        .curved(4.0)
        .target(Squared(10.0))
}

fn curve(default: f32) -> Spec {
    number(-100.0, 100.0, default, Unit::Percent).target(POINTS)
}

group! { Env, |n| ENVELOPE_PREFIXES[n];
    Attack "attack" "Attack" = stage_time(0.003),
        "The time to rise to full level.";
    Decay "decay" "Decay" = stage_time(0.5),
        "The time to fall to the sustain level.";
    Sustain "sustain" "Sustain" = percent(if n == AMP_ENV { 100.0 } else { 0.0 }).target(POINTS),
        "The level while the key is held.";
    Release "release" "Release" = stage_time(0.15),
        "The time to fade after the key is let go.";
    Delay "delay" "Delay" = optional_time(),
        "The time from the key's strike to the start of the attack.";
    Hold "hold" "Hold" = optional_time(),
        "The time at full level, between the attack and the decay.";
    // Nearly straight, like a capacitor that charges towards a higher rail.
    AttackCurve "attack_curve" "Attack Curve" = curve(10.0),
        "0% rises in a straight line. Above that it starts fast, and below that slowly.";
    // A steady fall in decibels for the first 45 dB.
    DecayCurve "decay_curve" "Decay Curve" = curve(50.0),
        "0% falls in a straight line. Above that it starts fast, and below that slowly.";
    ReleaseCurve "release_curve" "Release Curve" = curve(50.0),
        "0% fades in a straight line. Above that it starts fast, and below that slowly.";
}

group! { Lfo, |n| numbered("lfo", "LFO", n);
    Shape "shape" "Shape" = choice(LfoShape::Sine),
        "The LFO's wave. Steps and Drift are random.";
    Rate "rate" "Rate" = number(0.01, 40.0, if n == 0 { 5.0 } else { 0.5 }, Unit::Hertz).curved(4.0).target(Octaves(6.0)),
        "The LFO's speed while its tempo is Free.";
    Sync "sync" "Tempo" = choice(LfoSync::Free),
        "Locks one cycle to a note length, at the tempo in the header.";
    Depth "depth" "Depth" = percent(100.0).target(POINTS),
        "Scales the LFO wherever it is used. Set it to 0 and modulate it to bring the LFO in with a wheel.";
    Retrigger "retrigger" "Retrigger" = switch(),
        "Restarts the LFO for each note.";
    Phase "phase" "Phase" = number(0.0, 360.0, 0.0, Unit::Degrees).target(Linear(360.0)),
        "Where in its cycle the LFO starts.";
    Fade "fade" "Fade-in" = optional_time(),
        "The time in which the LFO grows to its depth, from the start of each note.";
    Smooth "smooth" "Smooth" = percent(0.0).curved(2.0).target(POINTS),
        "Turns the LFO's jumps into slopes, and rounds its corners. At 100% a jump takes half a cycle.";
    Mode "mode" "Mode" = choice(LfoMode::Loop).steps(8),
        "Whether the LFO repeats, or plays one cycle for each note.";
    Drawn "drawn" "Drawn" = switch(),
        "Plays the LFO's drawing in place of its shape.";
}

group! { Macro, |n| (format!("macro{}", n + 1), format!("Macro {}", n + 1));
    Value "" "" = percent(0.0).target(POINTS),
        "A knob of the preset's own, which moves whatever it is routed to.";
}
