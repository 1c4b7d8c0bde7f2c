//! The pages that the header's tabs choose between.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Page {
    #[default]
    Synth,
    Tuner,
}

impl Page {
    /// In the order of their tabs.
    pub const ALL: [Self; 2] = [Self::Synth, Self::Tuner];

    pub fn name(self) -> &'static str {
        match self {
            Self::Synth => "Synth",
            Self::Tuner => "Tuner",
        }
    }
}
