//! What the filters do to a quiet sine, as their knobs stand.

use super::clean;
use super::comb::Comb;
use super::formant::Formant;
use super::ladder::Ladder;
use super::model::{Model, Setting, only};
use crate::synth::params::{Filter, FilterMode, FilterModel, Main, Values};
use num_complex::Complex64;

/// One filter's gain and phase, without its drive.
pub fn of_filter(values: &Values, index: usize, rate_hz: f64, hz: f64) -> Complex64 {
    let mode: FilterMode = values.choice(Filter::Mode.of(index));
    if mode == FilterMode::Off {
        return Complex64::ONE;
    }
    let setting = Setting {
        rate_hz,
        cutoff_hz: values.get(Filter::Cutoff.of(index)).into(),
        resonance: f64::from(values.get(Filter::Resonance.of(index))) / 100.0,
        kinds: only(mode as usize - 1),
    };
    let hz = hz.min(0.4999 * rate_hz);
    match values.choice(Filter::Model.of(index)) {
        FilterModel::Clean => clean::response(setting, mode, hz),
        FilterModel::Ladder => Ladder::response(setting, hz),
        FilterModel::Comb => Comb::response(setting, hz),
        FilterModel::Formant => Formant::response(setting, hz),
    }
}

/// The same for a sound that passes both filters: one after the other, or side by side.
pub fn of_both(values: &Values, rate_hz: f64, hz: f64) -> Complex64 {
    let [first, second] = [0, 1].map(|index| of_filter(values, index, rate_hz, hz));
    if values.is_on(Main::FilterRouting) {
        first + second
    } else {
        first * second
    }
}

pub fn db(response: Complex64) -> f64 {
    10.0 * response.norm_sqr().log10()
}
