//! Fits the partials of a stiff string to a spectrum's peaks.
//!
//! Stiffness stretches the series: partial `n` lies at `n · f₀ · √(1 + B n²)`. The pitch that a
//! tuner hears and sets is the first partial's. Any two peaks, given their numbers, fix `f₀` and
//! `B`, so the candidates come from pairs of strong peaks.

use super::peaks::Peak;
use super::series::{RANGE_HZ, weight};
use crate::tuning::cents;

const ANCHORS: usize = 5;
const MAX_NUMBER: u32 = 32;
/// Only the peaks up to this many strong ones count. Higher up, any low candidate fits.
const STRONG_PEAKS: usize = 24;
/// How far a partial may lie from its place: 10 cents, for the soundboard pulls at the strings.
const TOLERANCE: f64 = 0.006;
const TOLERANCE_BINS: f64 = 0.3;
/// The share of the peaks' amplitude that buys one octave down.
const OCTAVE_COST: f64 = 0.015;
/// The same, for lacking every partial up to the loudest.
const GAP_COST: f64 = 0.5;
/// A soundboard gives out little below this, so partials may be missing there.
const RADIATED_HZ: f64 = 90.0;
const TREBLE_HZ: f64 = 1000.0;
/// A first partial with this share of the strongest's power is read directly, not from the fit.
const CLEAR_SHARE: f64 = 0.01;
/// A line rings as a partial does if it stands 40 dB out, and is within 40 dB of the strongest.
const RINGING_PROMINENCE: f64 = 1e4;
const HEARD_SHARE: f64 = 1e-4;

/// Twice what pianos reach: `B` is under 0.001 in the bass and 0.02 at the top.
fn max_stiffness(hz: f64) -> f64 {
    0.002 + 1e-5 * hz
}

#[derive(Clone, Copy)]
struct Model {
    base_hz: f64,
    stiffness: f64,
}

impl Model {
    /// The weighted least squares of `(f / n)² = f₀² + f₀² B n²`, with `B` kept from going negative.
    fn through(partials: impl Iterator<Item = (u32, f64, f64)> + Clone) -> Self {
        let points = partials.map(|(n, hz, weight)| {
            let n = f64::from(n);
            (n * n, (hz / n).powi(2), weight)
        });
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            let sum: f64 = points.clone().map(|(x, y, weight)| weight * of(x, y)).sum();
            sum / points.clone().map(|point| point.2).sum::<f64>()
        };
        let (x0, y0) = (mean(&|x, _| x), mean(&|_, y| y));
        let spread = mean(&|x, _| (x - x0).powi(2));
        let slope = (mean(&|x, y| (x - x0) * (y - y0)) / (spread + 1e-12)).max(0.0);
        let square = y0 - slope * x0;
        Self {
            base_hz: square.sqrt(),
            stiffness: slope / square,
        }
    }

    fn hz(self, number: u32) -> f64 {
        let n = f64::from(number);
        n * self.base_hz * (1.0 + self.stiffness * n * n).sqrt()
    }

    /// The number of the partial nearest to a frequency.
    fn number(self, hz: f64) -> u32 {
        let square = (hz / self.base_hz).powi(2);
        let root = (1.0 + 4.0 * self.stiffness * square).sqrt();
        (2.0 * square / (1.0 + root)).sqrt().round().max(1.0) as u32
    }

    fn is_plausible(self, bin_hz: f64) -> bool {
        RANGE_HZ.contains(&self.base_hz)
            && self.base_hz > 3.5 * bin_hz
            && self.stiffness <= max_stiffness(self.base_hz)
    }
}

struct Candidate {
    model: Model,
    /// The peaks that it explains, from the lowest up, each with its number.
    partials: Vec<(u32, Peak)>,
    /// The share of the partials up to the loudest that is missing.
    gaps: f64,
    score: f64,
}

impl Candidate {
    fn judge(model: Model, peaks: &[Peak], bin_hz: f64) -> Self {
        let (mut partials, mut explained) = (Vec::new(), 0.0);
        for peak in peaks {
            let number = model.number(peak.hz);
            let tolerance_hz = TOLERANCE * peak.hz + TOLERANCE_BINS * bin_hz;
            let miss = (peak.hz - model.hz(number)) / tolerance_hz;
            if miss.abs() <= 1.0 {
                // Less the odds of a chance match, and a little for a loose one.
                let chance = (2.0 * tolerance_hz / model.base_hz).min(1.0);
                explained += weight(peak) * (1.0 - chance) * (1.0 - 0.2 * miss * miss);
                partials.push((number, *peak));
            }
        }
        let loudest = partials
            .iter()
            .max_by(|a, b| a.1.power.total_cmp(&b.1.power));
        let loudest = loudest.map_or(1, |partial| partial.0);
        let is_missing = |number: &u32| partials.iter().all(|partial| partial.0 != *number);
        // Above the loudest a spectrum may end anywhere, so those count only in its favour.
        let due = (1..=loudest + 3).filter(|number| {
            let is_excused = *number > loudest || (*number <= 3 && model.hz(*number) < RADIATED_HZ);
            !(is_excused && is_missing(number))
        });
        let gaps = due.clone().filter(is_missing).count() as f64 / due.count().max(1) as f64;
        // High up, a string's first partial is its loudest. A weak line an octave under a strong
        // one is there a string that rings in sympathy, unless a whole series says otherwise.
        let is_suspect = model.base_hz > TREBLE_HZ && loudest > 1 && partials.len() < 4;
        let gaps = if is_suspect { gaps.max(0.6) } else { gaps };
        let share = explained / peaks.iter().map(weight).sum::<f64>();
        Self {
            score: share + OCTAVE_COST * model.base_hz.log2() - GAP_COST * gaps * gaps,
            model,
            partials,
            gaps,
        }
    }

    fn refitted(&self, peaks: &[Peak], bin_hz: f64) -> Option<Self> {
        let partials = self.partials.iter();
        let model = Model::through(partials.map(|(n, peak)| (*n, peak.hz, peak.power.sqrt())));
        (model.is_plausible(bin_hz)).then(|| Self::judge(model, peaks, bin_hz))
    }
}

pub struct StringFit {
    /// The first partial's.
    pub hz: f64,
    /// Of all the partials together.
    pub power: f64,
    /// From 0 to 1: how much of the peaks' power it explains, how clearly it won, and how whole it is.
    pub certainty: f64,
    /// Whether the partials are clearly not harmonic, and clearly follow the law of stiffness.
    pub is_stiff: bool,
    /// The share of the peaks' amplitude that it explains, less the share of its partials that is missing.
    pub share: f64,
    /// The frequencies of the peaks that it explains.
    pub partials_hz: Vec<f64>,
    /// Whether clear lines above the first partial outweigh the other partials, as in a small bell.
    pub has_foreign_overtones: bool,
}

pub fn fit(peaks: &[Peak], bin_hz: f64) -> Option<StringFit> {
    let strongest = peaks.iter().map(weight).fold(0.0, f64::max);
    let mut strong = (0..peaks.len()).filter(|index| weight(&peaks[*index]) > 0.1 * strongest);
    let peaks = &peaks[..strong.nth(STRONG_PEAKS).unwrap_or(peaks.len())];
    let mut candidates: Vec<Candidate> = (models(peaks).into_iter())
        .filter(|model| model.is_plausible(bin_hz))
        .map(|model| Candidate::judge(model, peaks, bin_hz))
        .collect();
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
    let first = candidates.first()?;
    let refitted = first.refitted(peaks, bin_hz);
    let best = refitted.as_ref().unwrap_or(first);
    let is_rival = |other: &&Candidate| cents(other.model.hz(1) / best.model.hz(1)).abs() > 70.0;
    let lead = (candidates.iter().find(is_rival))
        .map_or(1.0, |rival| (first.score - rival.score) / OCTAVE_COST);

    let power: f64 = best.partials.iter().map(|partial| partial.1.power).sum();
    let own = |peak: &&Peak| {
        let place_hz = best.model.hz(best.model.number(peak.hz));
        (peak.hz - place_hz).abs() < (0.02 * peak.hz).min(best.model.base_hz / 4.0)
    };
    let heard = |peak: &Peak| weight(peak).powi(2);
    let explained =
        peaks.iter().filter(own).map(heard).sum::<f64>() / peaks.iter().map(heard).sum::<f64>();
    let loudest = (best.partials.iter().map(|partial| partial.1.power)).fold(0.0, f64::max);
    let clear = (best.partials.iter())
        .filter(|(number, peak)| *number == 1 && peak.power > CLEAR_SHARE * loudest)
        .max_by(|a, b| a.1.power.total_cmp(&b.1.power));
    // Any few lines fit some string. It takes two to fix one, and two for each that is missing below.
    let lowest = best.partials.first()?.0;
    let needed = if lowest == 1 { 1 } else { 2 * lowest };
    let support = (best.partials.len() as f64 / f64::from(needed))
        .min(1.0)
        .powi(2);
    let amplitude = |peaks: &mut dyn Iterator<Item = &Peak>| peaks.map(weight).sum::<f64>();
    let overtones = peaks.iter().filter(|peak| peak.hz > 1.1 * best.model.hz(1));
    let is_foreign = |peak: &&Peak| {
        !own(peak) && peak.prominence > RINGING_PROMINENCE && peak.power > HEARD_SHARE * loudest
    };
    Some(StringFit {
        hz: clear.map_or(best.model.hz(1), |(_, peak)| peak.hz),
        power,
        certainty: explained.powi(2)
            * (0.4 + 0.6 * lead.min(1.0))
            * (1.0 - best.gaps.powf(1.5))
            * support,
        is_stiff: is_stiff(best),
        share: amplitude(&mut peaks.iter().filter(own)) / amplitude(&mut peaks.iter()) - best.gaps,
        partials_hz: best.partials.iter().map(|(_, peak)| peak.hz).collect(),
        has_foreign_overtones: amplitude(&mut overtones.clone().filter(is_foreign))
            > amplitude(&mut overtones.filter(own)),
    })
}

/// Harmonic series through each of the strongest peaks, and stretched ones through each pair.
fn models(peaks: &[Peak]) -> Vec<Model> {
    let mut anchors = peaks.to_vec();
    anchors.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    anchors.truncate(ANCHORS);
    let mut models = Vec::new();
    for (low, n) in (anchors.iter()).flat_map(|peak| (1..=MAX_NUMBER).map(move |n| (peak.hz, n))) {
        models.push(Model::through([(n, low, 1.0)].into_iter()));
        for high in anchors.iter().map(|peak| peak.hz).filter(|hz| *hz > low) {
            // Stretch can only make the higher one's number smaller than the ratio says.
            let most = (f64::from(n) * high / low).min(2.0 * f64::from(MAX_NUMBER)) as u32;
            let through = |m| Model::through([(n, low, 1.0), (m, high, 1.0)].into_iter());
            models.extend(((n + 1).max(most * 3 / 4)..=most).map(through));
        }
    }
    models
}

/// Whether stiffness moves the partials by over half a cent, and explains most of their scatter.
fn is_stiff(candidate: &Candidate) -> bool {
    let partials = candidate.partials.iter();
    let total: f64 = partials.clone().map(|(_, peak)| peak.power.sqrt()).sum();
    let mean = |of: &dyn Fn(u32, f64) -> f64| {
        let terms = partials
            .clone()
            .map(|(n, peak)| peak.power.sqrt() * of(*n, peak.hz));
        terms.sum::<f64>() / total
    };
    let model = candidate.model;
    let stretch = |n, hz| cents(hz / (f64::from(n) * model.hz(1)));
    let shift = mean(&stretch);
    let as_harmonic = mean(&|n, hz| (stretch(n, hz) - shift).powi(2));
    let as_stiff = mean(&|n, hz| cents(hz / model.hz(n)).powi(2));
    candidate.partials.len() >= 3 && shift > 0.5 && as_stiff < 0.1 * as_harmonic
}
