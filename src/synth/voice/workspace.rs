//! Scratch memory for one voice's tick. It keeps nothing between ticks, so all voices share one.

use crate::dsp::backend::Backend;
use crate::oscillator;
use crate::synth::filters::Tools;

pub struct Workspace {
    pub oscillators: Box<oscillator::Workspace>,
    pub(super) filters: Tools,
}

impl Workspace {
    /// Its memory is all mapped already, so that the audio thread meets no page fault.
    pub fn new(rate_hz: f64, backend: Backend) -> Box<Self> {
        Box::new(Self {
            oscillators: oscillator::Workspace::resident(),
            filters: Tools::new(rate_hz, backend),
        })
    }
}
