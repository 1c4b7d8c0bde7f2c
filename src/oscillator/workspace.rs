//! Room for the work of one tick. It keeps nothing from one to the next, so all voices share one.

use super::additive::Amplitudes;
use super::corners::Chain;
use super::nodes::Nodes;
use super::quadrature::Pieces;

pub struct Workspace {
    pub(super) nodes: Nodes,
    pub(super) chain: Chain,
    pub(super) pieces: Pieces,
    pub(super) amplitudes: Amplitudes,
}

impl Workspace {
    /// Most of its memory is only reserved until a wave needs it.
    pub fn new() -> Box<Self> {
        Box::new(Self {
            nodes: Nodes::default(),
            chain: Chain::default(),
            pieces: Pieces::new(),
            amplitudes: Amplitudes::new(),
        })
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
