//! Scratch memory for rendering one tick. It keeps nothing of a note between ticks, so all voices share
//! one, and with it the corner limit.

use super::additive::{Amplitudes, CycleBuffers, CycleNodes};
use super::corners::Chain;
use super::quadrature::CornerLimit;
use super::stack::Stack;
use crate::dsp::intervals::Intervals;
use crate::dsp::nodes::Nodes;

pub struct Workspace {
    pub limit: CornerLimit,
    pub(super) nodes: Nodes,
    pub(super) chain: Chain,
    pub(super) intervals: Intervals,
    amplitudes: Amplitudes,
    samples: CycleNodes,
    stack: Stack,
}

impl Workspace {
    /// Most of its memory is only reserved until a wave needs it.
    pub fn new() -> Box<Self> {
        Box::new(Self {
            limit: CornerLimit::default(),
            nodes: Nodes::default(),
            chain: Chain::default(),
            intervals: Intervals::new(),
            amplitudes: Amplitudes::new(),
            samples: [Default::default(); _],
            stack: Stack::default(),
        })
    }

    #[inline]
    pub(super) fn for_additive(&mut self) -> (&mut Amplitudes, CycleBuffers<'_>) {
        let buffers = CycleBuffers {
            intervals: &mut self.intervals,
            nodes: &mut self.nodes,
            samples: &mut self.samples,
            stack: &mut self.stack,
        };
        (&mut self.amplitudes, buffers)
    }

    /// A workspace whose memory is all mapped already, so that the audio thread meets no page
    /// fault.
    pub fn resident() -> Box<Self> {
        let mut workspace = Self::new();
        workspace.intervals.prefault();
        workspace.amplitudes.prefault();
        workspace
    }
}

/// A workspace holds nothing to copy, and a cloned `Vec` would lose its reserved capacity.
impl Clone for Box<Workspace> {
    fn clone(&self) -> Self {
        Workspace::new()
    }
}
