//! Knobs that do nothing while a mode or an effect is off.

use super::document::Document;
use crate::synth::params::{
    Choice, FILTERS, Filter, FilterMode, Group, OSCILLATORS, Osc, Param, Shaper, WarpMode,
};

/// Switches on the filter, warp, shaper or effect that a knob belongs to, so that the knob is heard.
pub fn switch_on(doc: &mut Document, param: Param) {
    if let Group::Effect(effect) = param.group()
        && !doc.values.is_on(effect.switch())
    {
        doc.set(effect.switch(), 1.0);
    }
    let filters = (0..FILTERS).flat_map(|index| {
        [Filter::Cutoff, Filter::Resonance, Filter::Drive].map(|knob| {
            (
                knob.of(index),
                Filter::Mode.of(index),
                FilterMode::LowPass24.value(),
            )
        })
    });
    let shapings = (0..OSCILLATORS).flat_map(|osc| {
        [
            (
                Osc::Warp.of(osc),
                Osc::WarpMode.of(osc),
                WarpMode::Bend.value(),
            ),
            (
                Osc::Drive.of(osc),
                Osc::Shaper.of(osc),
                Shaper::Fold.value(),
            ),
        ]
    });
    for (knob, mode, usual) in shapings.chain(filters) {
        if knob == param && !doc.values.is_on(mode) {
            doc.set(mode, usual);
        }
    }
}
