//! How hosts group the parameters: in their lists, and on their hardware controllers.

use super::slots;
use crate::synth::params::*;

/// Every parameter of the host, once. A section runs from its first parameter up to the next section's.
pub fn all() -> Vec<(String, Vec<Param>)> {
    let starts: [(&str, Param); _] = [
        ("Voice", Main::Volume.into()),
        ("Unison, Sub and Noise", Main::Unison.into()),
        ("FM and Ring", Main::Fm.into()),
        ("Filter Routing", Main::FilterRouting.into()),
        ("Anti-alias", Main::AaFilter.into()),
        ("Drone", Main::Drone.into()),
        ("Tuning", Main::Reference.into()),
        ("Osc 1", Osc::Shape.of(0)),
        ("Osc 2", Osc::Shape.of(1)),
        ("Osc 3", Osc::Shape.of(2)),
        ("Filter 1", Filter::Mode.of(0)),
        ("Filter 2", Filter::Mode.of(1)),
        ("Filter Inputs", Sender::Filter.of(0)),
        ("Amp Env", Env::Attack.of(AMP_ENV)),
        ("Mod Env", Env::Attack.of(MOD_ENV)),
        ("Env 3", Env::Attack.of(ENV_3)),
        ("LFO 1", Lfo::Shape.of(0)),
        ("LFO 2", Lfo::Shape.of(1)),
        ("LFO 3", Lfo::Shape.of(2)),
        ("LFO 4", Lfo::Shape.of(3)),
        ("Macros", Macro::Value.of(0)),
        ("Arpeggiator", Arp::On.into()),
        ("Effects", Fx::Bypass.into()),
    ];
    let effects = EffectKind::ALL.map(|effect| (effect.label().name, effect.switch()));
    let starts = [&starts[..], &effects].concat();
    let ends = starts[1..].iter().map(|(_, next)| next.index());
    let section = |((name, first), end): (&(&str, Param), usize)| {
        let params = Param::all().take(end).skip(first.index());
        let params = params.filter(|param| slots::host_spec(*param).is_some());
        (name.to_string(), params.collect())
    };
    let spans = starts.iter().zip(ends.chain([Param::COUNT_BUT_SLOTS]));
    spans.map(section).chain(slots::sections()).collect()
}

/// The eight knobs that a player reaches for first.
pub fn performance() -> [Param; 8] {
    [
        Macro::Value.of(0),
        Macro::Value.of(1),
        Macro::Value.of(2),
        Macro::Value.of(3),
        Filter::Cutoff.of(0),
        Filter::Resonance.of(0),
        Env::Release.of(AMP_ENV),
        Main::Volume.into(),
    ]
}
