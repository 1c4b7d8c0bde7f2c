//! Everything that is computed in advance for one anti-alias filter.

use super::blep::BlepTables;
use crate::dsp::nodes::NodeFilter;
use crate::filter::LowPass;

pub struct Tables {
    pub(super) filter: LowPass,
    pub(super) blep: BlepTables,
    pub(super) nodes: NodeFilter,
}

impl Tables {
    pub fn new(filter: &LowPass) -> Self {
        Self {
            filter: filter.clone(),
            blep: BlepTables::new(filter),
            nodes: NodeFilter::new(filter),
        }
    }
}

/// The filter to play through, and the one that it is replacing.
#[derive(Clone, Copy)]
pub struct Filters<'a> {
    pub tables: &'a Tables,
    /// Changes whenever a new filter comes in.
    pub generation: u32,
    /// The filter before, and the next control point of its share of the output.
    pub outgoing: Option<(&'a Tables, f64)>,
    /// Saws may be rendered in f32, which is quicker, and whose rounding is 12 dB louder.
    pub allows_f32: bool,
}

impl<'a> Filters<'a> {
    pub fn only(tables: &'a Tables) -> Self {
        Self {
            tables,
            generation: 0,
            outgoing: None,
            allows_f32: true,
        }
    }
}
