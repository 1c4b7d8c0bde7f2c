//! Every parameter's id, name, range, unit and default, declared once.
//!
//! Ids, ranges and the ids and order of choices are stored in users' projects. They never change.

mod arp;
mod choices;
mod effects;
mod filters;
mod modulators;
mod oscillators;
mod route;
mod spec;
mod table;
mod target;
mod text;
mod values;

pub use arp::Arp;
pub use choices::*;
pub use effects::{Chorus, Comp, Delay, Dist, Eq, Fx, Phaser, Reverb};
pub use filters::{Filter, NOISE, SENDERS, SUB, Sender};
pub use modulators::{Env, Lfo, Macro};
pub use oscillators::Osc;
pub use route::Route;
pub use spec::{Kind, Scope, Spec, Unit};
pub use table::{Main, Slot};
pub use target::Target;
pub use values::{JUMPS_OF_A_PRESET, Values};

use std::sync::LazyLock;

pub const OSCILLATORS: usize = 3;
pub const FILTERS: usize = 2;
/// Index of the amplitude envelope, for [`Env::of`].
pub const AMP_ENV: usize = 0;
/// Index of the modulation envelope, for [`Env::of`].
pub const MOD_ENV: usize = 1;
/// Index of the third envelope, which only routes read.
pub const ENV_3: usize = 2;
pub const ENVELOPES: usize = 3;
pub const LFOS: usize = 4;
pub const MACROS: usize = 4;
/// The most routes in a patch.
pub const SLOTS: usize = 32;
/// The highest voice limit.
pub const MAX_VOICES: usize = 64;

const OSC_START: usize = Main::ALL.len();
const FILTER_START: usize = OSC_START + OSCILLATORS * Osc::ALL.len();
const SENDER_START: usize = FILTER_START + FILTERS * Filter::ALL.len();
const ENV_START: usize = SENDER_START + SENDERS;
const LFO_START: usize = ENV_START + ENVELOPES * Env::ALL.len();
const MACRO_START: usize = LFO_START + LFOS * Lfo::ALL.len();
const ARP_START: usize = MACRO_START + MACROS;
const FX_START: usize = ARP_START + Arp::ALL.len();
const DIST_START: usize = FX_START + Fx::ALL.len();
const EQ_START: usize = DIST_START + Dist::ALL.len();
const COMP_START: usize = EQ_START + Eq::ALL.len();
const CHORUS_START: usize = COMP_START + Comp::ALL.len();
const PHASER_START: usize = CHORUS_START + Chorus::ALL.len();
const DELAY_START: usize = PHASER_START + Phaser::ALL.len();
const REVERB_START: usize = DELAY_START + Delay::ALL.len();
const SLOT_START: usize = REVERB_START + Reverb::ALL.len();
/// Where each effect's parameters start, and where the last one's end.
const EFFECT_STARTS: [usize; EffectKind::ALL.len() + 1] = [
    DIST_START,
    EQ_START,
    COMP_START,
    CHORUS_START,
    PHASER_START,
    DELAY_START,
    REVERB_START,
    SLOT_START,
];
/// The number of [`Param::of_effects`].
pub const EFFECT_PARAMS: usize = SLOT_START - DIST_START;

/// One parameter: `Main::Volume.into()`, or `Osc::Shape.of(0)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Param(usize);

/// Built on first use. Making a `Patch` uses it, so the audio thread never comes first.
static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(|| {
    let mut specs: Vec<Spec> = Main::ALL.iter().map(|main| main.declare(0)).collect();
    specs.extend((0..OSCILLATORS).flat_map(|n| Osc::ALL.iter().map(move |p| p.declare(n))));
    specs.extend((0..FILTERS).flat_map(|n| Filter::ALL.iter().map(move |p| p.named(n))));
    specs.extend((0..SENDERS).map(|n| Sender::Filter.declare(n)));
    specs.extend((0..ENVELOPES).flat_map(|n| Env::ALL.iter().map(move |p| p.declare(n))));
    specs.extend((0..LFOS).flat_map(|n| Lfo::ALL.iter().map(move |p| p.declare(n))));
    specs.extend((0..MACROS).map(|n| Macro::Value.declare(n)));
    specs.extend(Arp::ALL.iter().map(|p| p.declare(0)));
    specs.extend(Fx::ALL.iter().map(|p| p.declare(0)));
    specs.extend(Dist::ALL.iter().map(|p| p.declare(0)));
    specs.extend(Eq::ALL.iter().map(|p| p.declare(0)));
    specs.extend(Comp::ALL.iter().map(|p| p.declare(0)));
    specs.extend(Chorus::ALL.iter().map(|p| p.declare(0)));
    specs.extend(Phaser::ALL.iter().map(|p| p.declare(0)));
    specs.extend(Delay::ALL.iter().map(|p| p.declare(0)));
    specs.extend(Reverb::ALL.iter().map(|p| p.declare(0)));
    specs.extend((0..SLOTS).flat_map(|n| Slot::ALL.iter().map(move |p| p.declare(n))));
    let targets = spec::list(target::labels(&specs), 0.0);
    for slot in 0..SLOTS {
        let spec = &mut specs[Slot::Target.of(slot).0];
        (spec.kind, spec.max) = (targets.kind, targets.max);
    }
    specs
});

/// The part of the instrument that a parameter belongs to, with its index where there are several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// What the oscillators share: unison, the sub, the noise, FM and ring.
    Mixer,
    /// All else of [`Main`].
    Main,
    Osc(usize),
    Filter(usize),
    /// Which filter each sound enters.
    Senders,
    Env(usize),
    Lfo(usize),
    Macro(usize),
    Arp,
    /// What the effects share: their bypass and their order.
    Fx,
    Effect(EffectKind),
    Slot(usize),
}

/// Why some text is not the id of a parameter.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum UnknownId {
    #[error("there is no parameter '{0}'")]
    Any(String),
    #[error("there is no parameter '{0}': a patch has at most {SLOTS} routes")]
    Route(String),
}

impl Param {
    pub const COUNT: usize = SLOT_START + SLOTS * Slot::ALL.len();

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..Self::COUNT).map(Self)
    }

    /// The same without the slots, which come last.
    pub const COUNT_BUT_SLOTS: usize = SLOT_START;

    /// The parameters of all seven effects.
    pub fn of_effects() -> impl Iterator<Item = Self> {
        (DIST_START..SLOT_START).map(Self)
    }

    /// The position among those, if it is one of them.
    #[inline]
    pub fn effect_index(self) -> Option<usize> {
        (self.0.checked_sub(DIST_START)).filter(|index| *index < EFFECT_PARAMS)
    }

    pub fn from_id(id: &str) -> Result<Self, UnknownId> {
        let found = Self::all().find(|param| param.spec().id == id);
        found.ok_or_else(|| {
            let slot = id.strip_prefix("mod").and_then(|rest| rest.split_once('_'));
            match slot.map(|(number, _)| number.parse::<usize>()) {
                Some(Ok(number)) if number > SLOTS => {
                    UnknownId::Route(id.escape_debug().to_string())
                }
                _ => UnknownId::Any(id.escape_debug().to_string()),
            }
        })
    }

    pub fn group(self) -> Group {
        let mixer = Main::Unison as usize..=Main::Ring as usize;
        match self.0 {
            index @ SLOT_START.. => Group::Slot((index - SLOT_START) / Slot::ALL.len()),
            index @ DIST_START.. => {
                let effect = EFFECT_STARTS.partition_point(|start| *start <= index) - 1;
                Group::Effect(EffectKind::ALL[effect])
            }
            FX_START.. => Group::Fx,
            ARP_START.. => Group::Arp,
            index @ MACRO_START.. => Group::Macro(index - MACRO_START),
            index @ LFO_START.. => Group::Lfo((index - LFO_START) / Lfo::ALL.len()),
            index @ ENV_START.. => Group::Env((index - ENV_START) / Env::ALL.len()),
            SENDER_START.. => Group::Senders,
            index @ FILTER_START.. => Group::Filter((index - FILTER_START) / Filter::ALL.len()),
            index @ OSC_START.. => Group::Osc((index - OSC_START) / Osc::ALL.len()),
            index if mixer.contains(&index) => Group::Mixer,
            _ => Group::Main,
        }
    }

    /// The position in [`Param::all`]. It may change between releases: store the id instead.
    #[inline]
    pub const fn index(self) -> usize {
        self.0
    }

    pub fn spec(self) -> &'static Spec {
        &SPECS[self.0]
    }
}

impl EffectKind {
    /// The effect's parameters, its switch first.
    pub fn params(self) -> impl Iterator<Item = Param> {
        (EFFECT_STARTS[self as usize]..EFFECT_STARTS[self as usize + 1]).map(Param)
    }

    pub const fn switch(self) -> Param {
        Param(EFFECT_STARTS[self as usize])
    }
}

macro_rules! single {
    ($($group:ident from $start:expr),*) => {$(
        impl From<$group> for Param {
            #[inline]
            fn from(param: $group) -> Self {
                Self($start + param as usize)
            }
        }
    )*};
}
single!(
    Main from 0, Fx from FX_START, Dist from DIST_START, Eq from EQ_START, Comp from COMP_START,
    Chorus from CHORUS_START, Phaser from PHASER_START, Delay from DELAY_START,
    Reverb from REVERB_START, Arp from ARP_START
);

macro_rules! numbered {
    ($($group:ident from $start:ident),*) => {$(
        impl $group {
            /// This parameter of the unit with the given index, from 0.
            #[inline]
            pub const fn of(self, index: usize) -> Param {
                Param($start + index * Self::ALL.len() + self as usize)
            }
        }
    )*};
}
numbered!(
    Osc from OSC_START, Env from ENV_START, Lfo from LFO_START, Macro from MACRO_START,
    Filter from FILTER_START, Sender from SENDER_START, Slot from SLOT_START
);
