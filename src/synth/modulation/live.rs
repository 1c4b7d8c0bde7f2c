//! What the newest note is doing, for the editor to show.

use super::envelope::Place;
use crate::synth::params::Values;
use crate::synth::params::{Choice, ENVELOPES, FILTERS, Filter, LFOS, Param, Source, Target};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Live {
    /// What the routes add to each [`Target`], by its index and in its unit.
    pub offsets: [f32; Target::INDICES],
    /// The value of each [`Source`].
    pub sources: [f32; Source::ALL.len()],
    /// With key tracking, the filter's envelope and the routes.
    pub cutoffs_hz: [f32; FILTERS],
    pub envelopes: [Place; ENVELOPES],
    /// Each LFO's place, as its [`Wave`](super::lfo::wave::Wave) takes it. It holds only while a route
    /// uses the LFO.
    pub lfo_cycles: [f64; LFOS],
}

impl Live {
    /// The value that a parameter has for the note, neither rounded nor limited.
    pub fn value(&self, values: &Values, param: Param) -> f32 {
        if let Some(index) = (0..FILTERS).find(|index| param == Filter::Cutoff.of(*index)) {
            return self.cutoffs_hz[index];
        }
        let offset = |target: Target| self.offsets[target.index()];
        let moves = |target: &&Target| {
            offset(**target) != 0.0 && target.params().any(|moved| moved == param)
        };
        let shift = |value, target: &Target| target.shift(value, offset(*target));
        Target::all()
            .iter()
            .filter(moves)
            .fold(values.get(param), shift)
    }
}
