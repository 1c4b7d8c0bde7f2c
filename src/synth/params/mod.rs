//! Every parameter's id, name, range, unit and default, declared once.
//!
//! Ids, ranges and the ids and order of choices are stored in users' projects. They never change.

mod choices;
mod spec;
mod table;
mod targets;
mod text;

pub use choices::*;
pub use spec::{Kind, Scope, Spec, Unit};
pub use table::{Env, Lfo, Macro, Main, Osc, Slot};

use std::sync::LazyLock;

pub const OSCILLATORS: usize = 2;
/// Index of the amplitude envelope, for [`Env::of`].
pub const AMP_ENV: usize = 0;
/// Index of the modulation envelope, for [`Env::of`].
pub const MOD_ENV: usize = 1;
pub const ENVELOPES: usize = 2;
pub const LFOS: usize = 2;
pub const MACROS: usize = 4;
pub const SLOTS: usize = 16;
/// The slots that have the short lists of sources and targets.
pub const FIRST_SLOTS: usize = 6;
/// The highest voice limit.
pub const MAX_VOICES: usize = 64;

const OSC_START: usize = Main::ALL.len();
const ENV_START: usize = OSC_START + OSCILLATORS * Osc::ALL.len();
const LFO_START: usize = ENV_START + ENVELOPES * Env::ALL.len();
const MACRO_START: usize = LFO_START + LFOS * Lfo::ALL.len();
const SLOT_START: usize = MACRO_START + MACROS;

/// One parameter: `Main::Cutoff.into()`, or `Osc::Shape.of(0)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Param(usize);

/// Built on first use. Making a `Patch` uses it, so the audio thread never comes first.
static SPECS: LazyLock<Vec<Spec>> = LazyLock::new(|| {
    let mut specs: Vec<Spec> = Main::ALL.iter().map(|main| main.declare(0)).collect();
    specs.extend((0..OSCILLATORS).flat_map(|n| Osc::ALL.iter().map(move |p| p.declare(n))));
    specs.extend((0..ENVELOPES).flat_map(|n| Env::ALL.iter().map(move |p| p.declare(n))));
    specs.extend((0..LFOS).flat_map(|n| Lfo::ALL.iter().map(move |p| p.declare(n))));
    specs.extend((0..MACROS).map(|n| Macro::Value.declare(n)));
    specs.extend((0..SLOTS).flat_map(|n| Slot::ALL.iter().map(move |p| p.declare(n))));
    specs
});

impl Param {
    pub const COUNT: usize = SLOT_START + SLOTS * Slot::ALL.len();

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..Self::COUNT).map(Self)
    }

    pub fn from_id(id: &str) -> Option<Self> {
        Self::all().find(|param| param.spec().id == id)
    }

    /// The position in [`Param::all`]. It may change between releases: store the id instead.
    pub const fn index(self) -> usize {
        self.0
    }

    pub fn spec(self) -> &'static Spec {
        &SPECS[self.0]
    }
}

impl From<Main> for Param {
    fn from(main: Main) -> Self {
        Self(main as usize)
    }
}

macro_rules! numbered {
    ($($group:ident from $start:ident),*) => {$(
        impl $group {
            /// This parameter of the unit with the given index, from 0.
            pub const fn of(self, index: usize) -> Param {
                Param($start + index * Self::ALL.len() + self as usize)
            }
        }
    )*};
}
numbered!(
    Osc from OSC_START, Env from ENV_START, Lfo from LFO_START, Macro from MACRO_START,
    Slot from SLOT_START
);
