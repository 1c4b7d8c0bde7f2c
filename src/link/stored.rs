//! The part of the plugin's state that is not parameters.

use super::learn::Binding;
use crate::files::preset::Preset;
use crate::files::scala::LoadedScale;
use crate::synth::patch::{Drawings, MacroNames, Patterns};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Stored {
    /// A state reads these frame by frame, so that damage to one spares the others.
    #[serde(skip_deserializing)]
    pub drawings: Drawings,
    /// A state has a field for the LFOs' drawings and one for the lane, for the same reason.
    #[serde(skip)]
    pub patterns: Patterns,
    pub macro_names: MacroNames,
    pub scale: Option<LoadedScale>,
    /// The drone's key while Latch is on, once a key has been played.
    pub latched_key: Option<u8>,
    pub preset_name: String,
    pub window: WindowSize,
    /// Changed through `Project::bind`.
    pub bindings: Vec<Binding>,
    /// Whether MIDI's program changes choose the favourites.
    pub program_changes: bool,
}

impl Default for Stored {
    fn default() -> Self {
        Self {
            drawings: Drawings::default(),
            patterns: Patterns::default(),
            macro_names: MacroNames::default(),
            scale: None,
            latched_key: None,
            preset_name: "Init".into(),
            window: WindowSize::DESIGN,
            bindings: Vec::new(),
            program_changes: false,
        }
    }
}

impl Stored {
    /// Takes all of a preset that is not a parameter.
    pub fn take_up(&mut self, preset: &Preset) {
        self.drawings = preset.patch.drawings.clone();
        self.patterns = preset.patch.patterns;
        self.macro_names = preset.macro_names.clone();
        self.preset_name = preset.name.clone();
    }
}

/// The window's size in the system's logical pixels, always a legal one. The zoom follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f32; 2]", into = "[f32; 2]")]
pub struct WindowSize([f32; 2]);

impl WindowSize {
    /// The size at 100%. On a 1366×768 screen it leaves room for a task bar and the host's frame.
    pub const DESIGN: Self = Self([1240.0, 660.0]);
    pub const SMALLEST: Self = Self::at_zoom(0.75);
    pub const LARGEST: Self = Self::at_zoom(2.0);

    pub const fn at_zoom(zoom: f32) -> Self {
        Self([Self::DESIGN.0[0] * zoom, Self::DESIGN.0[1] * zoom])
    }

    /// The width and the height.
    pub const fn sides(self) -> [f32; 2] {
        self.0
    }

    /// The largest zoom at which the design fits. It goes in steps of 5%, because the font is
    /// rasterised anew for each zoom.
    pub fn zoom(self) -> f32 {
        // The extra pixel forgives a size that was rounded on its way through the system.
        let [x, y] = [0, 1].map(|axis| (self.0[axis] + 1.0) / Self::DESIGN.0[axis]);
        (x.min(y) * 20.0).floor() / 20.0
    }
}

impl From<[f32; 2]> for WindowSize {
    fn from(size: [f32; 2]) -> Self {
        Self([0, 1].map(|axis| {
            let at_least = size[axis].round().max(Self::SMALLEST.0[axis]);
            at_least.min(Self::LARGEST.0[axis])
        }))
    }
}

impl From<WindowSize> for [f32; 2] {
    fn from(size: WindowSize) -> Self {
        size.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_stored_size_gives_a_zoom_from_75_to_200_percent() {
        for (json, zoom) in [
            ("[-5, 0]", 0.75),
            ("[1240, 660]", 1.0),
            ("[1860, 1300]", 1.5),
            ("[1e30, 1e30]", 2.0),
        ] {
            let size: WindowSize = serde_json::from_str(json).unwrap();
            assert_eq!(size.zoom(), zoom, "{json}");
        }
    }
}
