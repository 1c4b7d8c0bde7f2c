//! The lines of a spectrum that stand out of the noise around them.

use super::quantile;
use crate::tuning::window::taper;
use realfft::RealFftPlanner;
use std::ops::RangeInclusive;

/// Long enough to part the harmonics of 16 Hz, and to part a low pipe from hum.
const FRAME_SECONDS: f64 = 1.4;
/// Half the window's main lobe.
const LOBE_BINS: usize = 4;
/// A wavering partial spreads over about this share of its frequency, either side: 14 cents.
const SPREAD: f64 = 0.008;
/// A peak's power over the lower quartile beside it. One frame of noise passes in one bin of 10⁷.
const PROMINENCE: f64 = 56.0;
/// The mean power of noise, over its lower quartile.
const MEAN_NOISE: f64 = 3.5;
/// Lines weaker than the strongest by 60 dB say nothing about the note.
const RANGE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub hz: f64,
    pub power: f64,
    /// Its height over the floor beside it.
    pub prominence: f64,
}

/// Power, summed over channels and overlapping frames.
pub struct Spectrum {
    power: Vec<f64>,
    pub bin_hz: f64,
}

impl Spectrum {
    pub fn new(channels: &[&[f32]], rate_hz: f64) -> Option<Self> {
        let available = channels[0].len();
        let length = fast_length(available.min((FRAME_SECONDS * rate_hz) as usize))?;
        let window = taper(length);
        let window_sum: f64 = window.iter().sum();
        let fft = RealFftPlanner::new().plan_fft_forward(length);
        let mut bins = fft.make_output_vec();
        let mut power = vec![0.0; bins.len()];
        let hops = (3 * (available - length)).div_ceil(length);
        for hop in 0..=hops {
            let start = (available - length) * hop / hops.max(1);
            for channel in channels {
                let frame = channel[start..]
                    .iter()
                    .map(|level| f64::from(*level))
                    .zip(&window);
                let mean = frame
                    .clone()
                    .map(|(level, weight)| level * weight)
                    .sum::<f64>()
                    / window_sum;
                let mut input: Vec<f64> = frame
                    .map(|(level, weight)| (level - mean) * weight)
                    .collect();
                fft.process(&mut input, &mut bins).ok()?;
                for (power, bin) in power.iter_mut().zip(&bins) {
                    *power += bin.norm_sqr();
                }
            }
        }
        let bin_hz = rate_hz / length as f64;
        Some(Self { power, bin_hz })
    }

    pub fn power_above(&self, hz: f64) -> f64 {
        self.power.iter().skip((hz / self.bin_hz) as usize).sum()
    }

    fn around(&self, bin: usize, reach: usize) -> RangeInclusive<usize> {
        bin.saturating_sub(reach)..=(bin + reach).min(self.power.len() - 1)
    }

    /// The peaks, from the lowest up.
    pub fn peaks(&self) -> Vec<Peak> {
        let least = RANGE * self.power.iter().copied().fold(0.0, f64::max);
        let peak_at = |bin: usize| {
            let height = self.power[bin];
            let reach = LOBE_BINS.max((bin as f64 * SPREAD) as usize);
            let line = self.around(bin, reach);
            if height <= least || self.power[line.clone()].iter().any(|power| *power > height) {
                return None;
            }
            // The higher side is the floor, so that the edge of a band of noise is no peak.
            let beside = self.around(bin, 8 * reach);
            let floor = |bins: RangeInclusive<usize>| quantile(self.power[bins].into(), 0.25);
            let mut floor_power = floor(bin..=*beside.end());
            // Close to 0 Hz the lower side holds nothing but the line itself.
            if bin >= 2 * LOBE_BINS {
                floor_power = floor_power.max(floor(*beside.start()..=bin));
            }
            if height < PROMINENCE * floor_power {
                return None;
            }
            // The centroid is the mean frequency, however the partial wavers.
            let excess = |bin: usize| (self.power[bin] - floor_power).max(0.0);
            let power: f64 = line.clone().map(excess).sum();
            // A band of noise goes on beside its highest bin, and a line does not.
            let flanks = self
                .around(bin, 2 * reach)
                .filter(|bin| !line.contains(bin));
            let beyond: f64 = flanks
                .map(|bin| self.power[bin] - MEAN_NOISE * floor_power)
                .sum();
            if reach > LOBE_BINS && beyond > power / 3.0 {
                return None;
            }
            let hz = self.bin_hz * line.map(|bin| bin as f64 * excess(bin)).sum::<f64>() / power;
            let prominence = height / floor_power;
            Some(Peak {
                hz,
                power,
                prominence,
            })
        };
        (LOBE_BINS..self.power.len()).filter_map(peak_at).collect()
    }
}

/// The longest length up to `limit` that is a small number times a power of two.
fn fast_length(limit: usize) -> Option<usize> {
    let unit = 1 << limit.checked_ilog2()?.checked_sub(4)?;
    (limit >= 256).then_some(limit / unit * unit)
}
