//! The app's audio input, which the tuner listens to.

pub trait AudioInput: Send + Sync {
    /// Asks the app to open or close the input. It starts closed, except under `--listen`.
    fn set_wanted(&self, is_wanted: bool);
    fn is_wanted(&self) -> bool;
    fn state(&self) -> InputState;
    /// Appends the mono samples since the last call, which are all finite. `None` unless it is open.
    fn read(&self, samples: &mut Vec<f32>) -> Option<Heard>;
}

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    not(feature = "standalone"),
    allow(dead_code, reason = "only the app makes one")
)]
pub enum InputState {
    /// Not asked for, or not yet open.
    #[default]
    Closed,
    /// With the name of the sound card or port.
    Open(String),
    /// With the reason. The app goes on trying for as long as the input is wanted.
    Failed(String),
}

/// What [`AudioInput::read`] says of its samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heard {
    pub rate_hz: f64,
    /// They follow those of the last read, with none missing between.
    pub is_unbroken: bool,
}
