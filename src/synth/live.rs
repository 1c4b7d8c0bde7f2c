//! What the newest note is doing, for the editor to show.

use super::params::{Choice, ENVELOPES, LFOS, Source, Target};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Live {
    /// What the routes add to each [`Target`], in the unit of [`Target::full_reach`].
    pub offsets: [f32; Target::ALL.len()],
    /// The value of each [`Source`].
    pub sources: [f32; Source::ALL.len()],
    /// With key tracking, the filter's envelope and the routes.
    pub cutoff_hz: f32,
    /// Each envelope's place in time: the attack runs from 0 to 1, the decay on to 2, where the
    /// sustain stands, and the release from 3 to 4.
    pub envelopes: [f32; ENVELOPES],
    /// Each LFO's place, as [`super::lfo::level`] takes it.
    pub lfo_cycles: [f64; LFOS],
}
