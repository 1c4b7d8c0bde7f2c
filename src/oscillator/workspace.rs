//! Room for the work of one tick. It keeps nothing from one to the next, so all voices share one.

use super::additive::{Amplitudes, Canvas, Samples};
use super::corners::Chain;
use super::nodes::Nodes;
use super::quadrature::Pieces;

pub struct Workspace {
    pub(super) nodes: Nodes,
    pub(super) chain: Chain,
    pub(super) pieces: Pieces,
    amplitudes: Amplitudes,
    samples: Samples,
}

impl Workspace {
    /// Most of its memory is only reserved until a wave needs it.
    pub fn new() -> Box<Self> {
        Box::new(Self {
            nodes: Nodes::default(),
            chain: Chain::default(),
            pieces: Pieces::new(),
            amplitudes: Amplitudes::new(),
            samples: [Default::default(); _],
        })
    }

    #[inline]
    pub(super) fn for_additive(&mut self) -> (&mut Amplitudes, Canvas<'_>) {
        let canvas = Canvas {
            pieces: &mut self.pieces,
            nodes: &mut self.nodes,
            samples: &mut self.samples,
        };
        (&mut self.amplitudes, canvas)
    }

    /// The same, with all of its memory at hand.
    pub fn resident() -> Box<Self> {
        let mut workspace = Self::new();
        workspace.pieces.touch();
        workspace.amplitudes.touch();
        workspace
    }
}

impl Clone for Box<Workspace> {
    fn clone(&self) -> Self {
        Workspace::new()
    }
}
