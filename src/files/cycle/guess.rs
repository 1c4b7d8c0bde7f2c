//! Guesses the length of a file's frames from its samples.
//!
//! Each length that divides the file is scored, and so is the whole file as one cycle. A score is
//! a sum of evidence and of custom, on the scale of log odds. The weights come from a logistic
//! regression on tables and cycles whose lengths are known, as `docs/wavetables.md` tells.

use super::energy;
use super::limits::{CYCLE_SAMPLES, MAX_FRAMES};

const SHORTEST: usize = 32;
/// The frames of Serum's and Vital's tables, and of most that do not say.
const USUAL_FRAME: usize = 2048;
const ABLETON_FRAME: usize = 1024;
const WAVEEDIT_FRAME: usize = 256;
const WAVEEDIT_BANK: usize = 64 * WAVEEDIT_FRAME;
/// That of Adventure Kid's cycles, which people join into tables.
const AKWF_FRAME: usize = 600;
/// Some editors leave a few samples after the last frame.
const STRAY_SAMPLES: usize = 8;
/// A length that scores this much less than the best is offered only if it is a common one.
const FAR_BEHIND: f64 = 8.0;

/// The lengths that the frames may have, the likeliest first. A file that is no table has none.
pub fn frame_lengths(samples: &[f64], is_16_bit_mono: bool) -> Vec<usize> {
    if samples.iter().all(|level| *level == samples[0]) {
        return Vec::from_iter(Some(samples.len()).filter(|n| CYCLE_SAMPLES.contains(n)));
    }
    let stray = samples.len() % WAVEEDIT_FRAME;
    let is_trimmed = samples.len() > *CYCLE_SAMPLES.end() && stray <= STRAY_SAMPLES;
    let whole = if is_trimmed {
        samples.len() - stray
    } else {
        samples.len()
    };
    let file = File::new(&samples[..whole]);
    let divides = |length: &usize| whole.is_multiple_of(*length) && whole / length <= MAX_FRAMES;
    let lengths = CYCLE_SAMPLES.filter(divides);
    let lengths = lengths.filter(|length| *length == whole || *length >= SHORTEST);
    let changes = Vec::from_iter(lengths.map(|length| (length, file.change(length))));

    let score = |&(length, change): &(usize, f64)| {
        let shorter = changes
            .iter()
            .filter(|(part, _)| *part < length && length % part == 0);
        let least_within = shorter.fold(0.0, |least, (_, change)| change.min(least));
        // The true length is the shortest lag at which the file nearly repeats.
        let repetition = 0.5 * (least_within - change).max(0.0);
        let score = repetition + file.evidence(length) + custom(length, whole, is_16_bit_mono);
        file.is_credible(length, change).then_some((length, score))
    };
    let mut scores = Vec::from_iter(changes.iter().filter_map(score));
    scores.sort_by(|a, b| b.1.total_cmp(&a.1));
    let best = scores.first().map_or(0.0, |best| best.1);
    let is_common = |length: usize| {
        length == whole || (length.is_power_of_two() && length >= 128 && whole >= USUAL_FRAME)
    };
    scores.retain(|(length, score)| *score >= best - FAR_BEHIND || is_common(*length));
    scores.into_iter().map(|(length, _)| length).collect()
}

/// What speaks for a length before the samples are seen.
fn custom(length: usize, whole: usize, is_16_bit_mono: bool) -> f64 {
    let for_length = match length {
        // Nearly every file this short is one cycle, so it takes much to divide one.
        _ if length == whole && whole <= USUAL_FRAME => 12.0,
        _ if length == whole => 5.0,
        WAVEEDIT_FRAME if whole == WAVEEDIT_BANK && is_16_bit_mono => 6.3,
        USUAL_FRAME => 2.3,
        ABLETON_FRAME => 1.8,
        ..128 => -2.3,
        _ if length.is_power_of_two() || length == AKWF_FRAME => 0.0,
        _ => -3.0,
    };
    for_length + 1.9 * ((whole / length) as f64).ln()
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len().max(1);
    values.sum::<f64>() / count as f64
}

fn power(samples: &[f64]) -> f64 {
    energy(samples) / samples.len() as f64
}

struct File<'a> {
    samples: &'a [f64],
    power: f64,
    /// A [`File::roughness`] that is too small to mean anything.
    smooth: f64,
}

impl<'a> File<'a> {
    fn new(samples: &'a [f64]) -> Self {
        let mut file = Self {
            samples,
            power: power(samples),
            smooth: 0.0,
        };
        file.smooth = 1e-3 * mean((0..samples.len()).map(|n| file.roughness(n)));
        file
    }

    /// The third difference across the gap before a sample. A jump or a kink makes it large.
    fn roughness(&self, sample: usize) -> f64 {
        let count = self.samples.len();
        let [a, b, c, d] = [0, 1, 2, 3].map(|n| self.samples[(sample + n + 2 * count - 2) % count]);
        (a - d + 3.0 * (c - b)).abs()
    }

    /// How much each frame differs from the next, as a logarithm: 0 if they are unrelated, and
    /// −4.6 if they are the same.
    fn change(&self, length: usize) -> f64 {
        let (frames, floor) = (self.samples.chunks(length), 1e-6 * self.power);
        mean(frames.clone().zip(frames.skip(1)).map(|(a, b)| {
            let apart = mean(a.iter().zip(b).map(|(a, b)| (a - b).powi(2)));
            (((apart + floor) / (power(a) + power(b) + floor)).min(1.0) + 0.01).ln()
        }))
    }

    /// How much rougher the file is at the odd multiples of a length than just beside them, as a
    /// logarithm from 0 to 4. One frame seldom runs smoothly into the next.
    fn seams(&self, length: usize) -> f64 {
        let count = self.samples.len();
        mean((length..count).step_by(2 * length).map(|seam| {
            let around = |offsets: &[isize]| {
                let at = |offset: &isize| {
                    self.roughness((seam + 9 * count).wrapping_add_signed(*offset))
                };
                self.smooth + mean(offsets.iter().map(at))
            };
            (around(&[-1, 0, 1]) / around(&[-9, -6, -3, 3, 6, 9]))
                .ln()
                .clamp(0.0, 4.0)
        }))
    }

    /// Frames have seams between them and none in their middles. Each is a whole cycle: it ends
    /// where it began, it swings, and its mean is that of the others.
    fn evidence(&self, length: usize) -> f64 {
        let frames = || self.samples.chunks(length);
        let middles = if length.is_multiple_of(2) {
            self.seams(length / 2)
        } else {
            0.0
        };
        let gap = mean(frames().map(|frame| {
            let step = mean(frame.windows(2).map(|two| (two[1] - two[0]).abs()));
            let gap = (frame[0] - frame[length - 1]).abs() / step.max(f64::MIN_POSITIVE);
            gap.ln_1p().min(3.0)
        }));
        let flat = mean(frames().map(|frame| f64::from(power(frame) < 1e-4 * self.power)));
        // The share of the power that lies within the frames. The rest lies in their means.
        let within = mean(frames().map(power)) / self.power;
        // Frames that hardly swing and have no seams are slices of one long cycle, whatever custom says.
        let seams = self.seams(length);
        let slices = f64::from(within < 0.1 && seams < 0.2);
        let drift = (100.0 * (1.0 - within)).ln_1p();
        1.6 * seams - 1.4 * middles - 1.6 * gap - 5.2 * flat - 1.2 * drift - 20.0 * slices
            + 0.9 * (within + 1e-4).ln()
    }

    /// A recording has lengths that divide it too. So an unusual length needs frames that are
    /// alike, and a usual one needs seams, unless custom alone makes the file a table.
    fn is_credible(&self, length: usize, change: f64) -> bool {
        let whole = self.samples.len();
        let is_usual = length.is_power_of_two() || length == AKWF_FRAME;
        let is_customary = CYCLE_SAMPLES.contains(&whole) || whole.is_multiple_of(ABLETON_FRAME);
        let is_table = match is_usual {
            true => is_customary || change < -1.0 || self.seams(length) > 1.0,
            false => change < -2.0,
        };
        length == whole || is_table
    }
}
