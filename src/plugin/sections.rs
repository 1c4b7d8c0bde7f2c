//! How hosts group the parameters: in their lists, and on their hardware controllers.

use crate::synth::params::{AMP_ENV, Env, Lfo, Macro, Main, Osc, Param, Slot};

/// Every parameter, once. A section runs from its first parameter up to the next section's.
pub fn all() -> Vec<(&'static str, Vec<Param>)> {
    let starts: [(&str, Param); _] = [
        ("Voice", Main::Volume.into()),
        ("Unison, Sub and Noise", Main::Unison.into()),
        ("FM and Ring", Main::Fm.into()),
        ("Filter", Main::FilterMode.into()),
        ("Anti-alias", Main::AaFilter.into()),
        ("Drone", Main::Drone.into()),
        ("Tuning", Main::Reference.into()),
        ("Osc 1", Osc::Shape.of(0)),
        ("Osc 2", Osc::Shape.of(1)),
        ("Envelopes", Env::Attack.of(AMP_ENV)),
        ("LFO 1", Lfo::Shape.of(0)),
        ("LFO 2", Lfo::Shape.of(1)),
        ("Macros", Macro::Value.of(0)),
        ("Mod 1 and 2", Slot::Source.of(0)),
        ("Mod 3 and 4", Slot::Source.of(2)),
        ("Mod 5 and 6", Slot::Source.of(4)),
        ("Mod 7 and 8", Slot::Source.of(6)),
        ("Mod 9 and 10", Slot::Source.of(8)),
        ("Mod 11 and 12", Slot::Source.of(10)),
        ("Mod 13 and 14", Slot::Source.of(12)),
        ("Mod 15 and 16", Slot::Source.of(14)),
    ];
    let ends = starts[1..].iter().map(|(_, next)| next.index());
    let section = |((name, first), end): ((_, Param), usize)| {
        (name, Param::all().take(end).skip(first.index()).collect())
    };
    let spans = starts.into_iter().zip(ends.chain([Param::COUNT]));
    spans.map(section).collect()
}

/// The eight knobs that a player reaches for first.
pub fn performance() -> [Param; 8] {
    [
        Macro::Value.of(0),
        Macro::Value.of(1),
        Macro::Value.of(2),
        Macro::Value.of(3),
        Main::Cutoff.into(),
        Main::Resonance.into(),
        Env::Release.of(AMP_ENV),
        Main::Volume.into(),
    ]
}
