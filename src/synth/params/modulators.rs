//! The table of parameters, continued: envelopes, LFOs and macros.

use super::AMP_ENV;
use super::choices::*;
use super::spec::Reach::Octaves;
use super::spec::{Spec, Unit, choice, number, percent, switch};
use super::table::{POINTS, group, numbered};

fn stage_time(default_s: f32) -> Spec {
    number(0.001, 20.0, default_s, Unit::Seconds)
        .curved(5.0)
        .target(Octaves(6.0))
}

group! { Env, |n| if n == AMP_ENV { ("amp_", "Amp ") } else { ("mod_", "Mod Env ") };
    Attack "attack" "Attack" = stage_time(0.003),
        "The time to rise to full level.";
    Decay "decay" "Decay" = stage_time(0.5),
        "The time to fall to the sustain level.";
    Sustain "sustain" "Sustain" = percent(if n == AMP_ENV { 100.0 } else { 0.0 }).target(POINTS),
        "The level while the key is held.";
    Release "release" "Release" = stage_time(0.15),
        "The time to fade after the key is let go.";
}

group! { Lfo, |n| numbered("lfo", "LFO", n);
    Shape "shape" "Shape" = choice(LfoShape::Sine),
        "The LFO's wave. Steps and Drift are random.";
    Rate "rate" "Rate" = number(0.01, 40.0, if n == 0 { 5.0 } else { 0.5 }, Unit::Hertz).curved(4.0).target(Octaves(6.0)),
        "The LFO's speed while its tempo is Free.";
    Sync "sync" "Tempo" = choice(LfoSync::Free),
        "Locks one cycle to a note length, at the tempo in the header.";
    Depth "depth" "Depth" = percent(100.0).target(POINTS),
        "Scales the LFO wherever it is used. Set it to 0 and modulate it to fade the LFO in.";
    Retrigger "retrigger" "Retrigger" = switch(),
        "Restarts the LFO for each note.";
}

group! { Macro, |n| (format!("macro{}", n + 1), format!("Macro {}", n + 1));
    Value "" "" = percent(0.0).target(POINTS),
        "A knob of the preset's own, which moves whatever it is routed to.";
}
