//! How a kind of sound is made from its recipe: one choice from each list of parts.
//!
//! A part is a text of words, each of which sets one thing. A later word overrules an earlier one.
//!
//! | Word | What it does |
//! |---|---|
//! | `cutoff=900` | Sets a parameter |
//! | `cutoff=300..2k` | Sets it anywhere between, evenly along its knob |
//! | `unison=3\|5\|7` | Sets it to one of these |
//! | `mod_env>fm=10..25` | Adds a route, with its amount in any of those ways |
//! | `macro2:Sync` | Names a macro |

use crate::files::preset::Preset;
use crate::synth::params::{Param, Slot, Spec};
use crate::synth::random::Random;

#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    /// The key at which its loudness is set.
    pub key: u8,
    pub lists: &'static [&'static [&'static str]],
}

const CHECKED: &str = "a test reads every part";

impl Kind {
    /// A preset with no name, at the default Volume.
    pub fn cook(&self, random: &mut Random) -> Preset {
        let parts = Vec::from_iter(self.lists.iter().map(|list| *one_of(list, random)));
        cook(&parts, random)
    }
}

pub fn cook(parts: &[&str], random: &mut Random) -> Preset {
    let (mut preset, mut slots) = (Preset::default(), 0..);
    for word in parts.iter().flat_map(|part| part.split_whitespace()) {
        let mut set = |param: Param, text: &str| {
            (preset.patch.values).set(param, value(param.spec(), text, random));
        };
        let Some((what, text)) = word.split_once('=') else {
            let (id, name) = word.split_once(':').expect(CHECKED);
            let number: usize = id.trim_start_matches("macro").parse().expect(CHECKED);
            preset.macro_names[number - 1] = name.into();
            continue;
        };
        if let Some((source, target)) = what.split_once('>') {
            let slot = slots.next().expect(CHECKED);
            set(Slot::Source.of(slot), source);
            set(Slot::Target.of(slot), target);
            set(Slot::Amount.of(slot), text);
        } else {
            set(Param::from_id(what).expect(CHECKED), text);
        }
    }
    preset
}

fn one_of<'a, T>(options: &'a [T], random: &mut Random) -> &'a T {
    &options[(random.unit() * options.len() as f64) as usize]
}

fn value(spec: &Spec, text: &str, random: &mut Random) -> f32 {
    let parse = |text: &str| spec.parse(text).expect(CHECKED);
    let Some((low, high)) = text.split_once("..") else {
        return *one_of(&Vec::from_iter(text.split('|').map(parse)), random);
    };
    let [low, high] = [low, high].map(|end| spec.normalize(parse(end)));
    let value = spec.denormalize(low + (high - low) * random.unit() as f32);
    // As it would be shown, so that a saved file has round numbers.
    parse(&spec.format(value))
}
