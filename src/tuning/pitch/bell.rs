//! Knows a bell by its partials, which are no harmonic series.
//!
//! The note that is heard, the strike note, lies an octave under the partial called the nominal,
//! and need not sound at all.

use super::peaks::Peak;
use super::series::weight;
use super::string::StringFit;
use super::{Pitch, TRUSTED};
use std::ops::RangeInclusive;

/// A strike note is a matter of hearing, so it is offered and never trusted.
pub const CONFIDENCE: f64 = 0.5;

struct Kind {
    /// Where the partials lie, as multiples of the strike note.
    partials: &'static [RangeInclusive<f64>],
    /// The one among them that no string or pipe of that note, or an octave off, would have.
    telltale: usize,
}

const KINDS: [Kind; 2] = [
    // A cast bell: hum, prime, tierce, quint, nominal, superquint and octave nominal.
    Kind {
        partials: &[
            0.485..=0.515,
            0.97..=1.03,
            1.165..=1.225,
            1.46..=1.54,
            1.99..=2.01,
            2.86..=3.03,
            3.9..=4.2,
        ],
        telltale: 2,
    },
    // A tube: its second to eighth modes.
    Kind {
        partials: &[
            0.61..=0.66,
            1.2..=1.26,
            1.99..=2.01,
            2.86..=3.0,
            3.85..=4.2,
            4.95..=5.6,
            6.3..=7.2,
        ],
        telltale: 1,
    },
];
/// Peaks weaker than the strongest by 40 dB are not partials that anyone hears.
const RANGE: f64 = 0.01;
const MIN_PARTIALS: usize = 3;
/// The share of the peaks' amplitude that a bell's partials must hold.
const MIN_SHARE: f64 = 0.6;
/// The same for the telltale, to overrule a string. One that rings in sympathy stays below it.
const TELLTALE_SHARE: f64 = 0.03;

/// The strike note, if the peaks are more like a bell's than like `string`'s.
pub fn strike_note(peaks: &[Peak], string: Option<&StringFit>) -> Option<Pitch> {
    let least = RANGE * peaks.iter().map(weight).fold(0.0, f64::max);
    let heard: Vec<&Peak> = peaks.iter().filter(|peak| weight(peak) > least).collect();
    let total: f64 = heard.iter().copied().map(weight).sum();
    let is_string = string.is_some_and(|string| string.certainty >= TRUSTED);
    let share = |kind: &Kind, hz: f64| {
        let strongest = |place: &RangeInclusive<f64>| {
            let within = heard.iter().filter(|peak| place.contains(&(peak.hz / hz)));
            within
                .copied()
                .max_by(|a, b| weight(a).total_cmp(&weight(b)))
        };
        let telltale = strongest(&kind.partials[kind.telltale])?;
        let found = kind.partials.iter().filter_map(strongest);
        let share = found.clone().map(weight).sum::<f64>() / total;
        // A long series has partials everywhere, and then it is a matter of which explains more.
        let rival = string.filter(|string| string.partials_hz.contains(&telltale.hz));
        let is_bell = found.count() >= MIN_PARTIALS
            && (weight(telltale) >= TELLTALE_SHARE * total || !is_string)
            && share >= rival.map_or(MIN_SHARE, |string| string.share.max(MIN_SHARE));
        is_bell.then_some((hz, share))
    };
    let candidates = (heard.iter().map(|nominal| nominal.hz / 2.0))
        .flat_map(|hz| KINDS.iter().filter_map(move |kind| share(kind, hz)));
    let (hz, _) = candidates.max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(Pitch {
        hz,
        confidence: CONFIDENCE,
    })
}
