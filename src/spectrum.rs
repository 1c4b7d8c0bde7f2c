//! Spectra with a floor low enough to see our aliasing, and the measurement of a steady tone.

use realfft::{RealFftPlanner, RealToComplex};
use std::sync::Arc;

/// Puts the Kaiser window's side lobes near −190 dB.
const KAISER_BETA: f64 = 24.0;
/// Bins either side of a tone that count as the tone. Half the main lobe is 7.7.
const LOBE_BINS: f64 = 10.0;
/// The band in which aliases count.
const AUDIBLE_HZ: (f64, f64) = (20.0, 20_000.0);

/// A window and an FFT of one length.
pub struct Analyzer {
    /// Scaled so that a full-scale sine on a bin has a power of 1.
    window: Vec<f64>,
    fft: Arc<dyn RealToComplex<f64>>,
}

impl Analyzer {
    pub fn new(len: usize) -> Self {
        let last = (len.max(2) - 1) as f64;
        let kaiser = |n: usize| {
            bessel_i0(KAISER_BETA * (1.0 - (2.0 * n as f64 / last - 1.0).powi(2)).sqrt())
        };
        let mut window: Vec<f64> = (0..len).map(kaiser).collect();
        let scale = 2.0 / window.iter().sum::<f64>();
        window.iter_mut().for_each(|weight| *weight *= scale);
        Self {
            window,
            fft: RealFftPlanner::new().plan_fft_forward(len),
        }
    }

    /// The power in each bin from 0 Hz to Nyquist. Missing samples count as silence.
    pub fn power(&self, samples: &[f32]) -> Vec<f64> {
        let (mut input, mut bins) = (self.fft.make_input_vec(), self.fft.make_output_vec());
        for ((input, sample), weight) in input.iter_mut().zip(samples).zip(&self.window) {
            *input = weight * f64::from(*sample);
        }
        self.fft
            .process(&mut input, &mut bins)
            .expect("the plan made the buffers");
        bins.iter().map(|bin| bin.norm_sqr()).collect()
    }
}

/// The power spectrum of one stretch of audio.
pub fn power(samples: &[f32]) -> Vec<f64> {
    Analyzer::new(samples.len()).power(samples)
}

/// The modified Bessel function I₀, by its power series.
fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term, mut k) = (1.0, 1.0, 1.0);
    while term > 1e-17 * sum {
        term *= (0.5 * x / k).powi(2);
        sum += term;
        k += 1.0;
    }
    sum
}

/// What a steady tone holds between 20 Hz and 20 kHz.
#[derive(Clone, Copy, Debug)]
pub struct Tone {
    /// The strongest tone within 20% of the pitch: the fundamental, if the wave has one.
    #[cfg(any(test, feature = "internals"))]
    pub hz: f64,
    /// Everything but the harmonics, against the harmonics.
    pub alias_db: f64,
    /// The strongest such bin, against the strongest harmonic.
    #[cfg(test)]
    pub spur_db: f64,
}

/// Measures a steady tone that is played at exactly `hz`. Its harmonics are the multiples of that,
/// and not of any peak: under sync the fundamental may be absent, and an alias stand near its place.
///
/// Returns `None` for silence, or for fewer than 80 cycles, where the harmonics would hide the aliases.
pub fn measure_tone(samples: &[f32], rate_hz: f64, hz: f64) -> Option<Tone> {
    let bin_hz = rate_hz / samples.len() as f64;
    let lobe_hz = LOBE_BINS * bin_hz;
    if 8.0 * lobe_hz > hz {
        return None;
    }
    let power = power(samples);
    let band = |low_hz: f64, high_hz: f64| {
        let bins = power
            .iter()
            .enumerate()
            .map(move |(bin, power)| (bin as f64 * bin_hz, *power));
        bins.filter(move |(hz, _)| (low_hz..=high_hz).contains(hz))
    };
    #[cfg(any(test, feature = "internals"))]
    let found_hz = {
        let (peak_hz, _) = band(0.8 * hz, 1.2 * hz).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let peak = || band(peak_hz - lobe_hz, peak_hz + lobe_hz);
        peak().map(|(hz, power)| hz * power).sum::<f64>() / peak().map(|bin| bin.1).sum::<f64>()
    };

    // Index 0 gathers the harmonics, and 1 the rest.
    let (mut total, mut strongest) = ([0.0; 2], [0.0_f64; 2]);
    for (bin_hz, power) in band(AUDIBLE_HZ.0, AUDIBLE_HZ.1.min(0.4536 * rate_hz)) {
        let stray = usize::from((bin_hz - (bin_hz / hz).round() * hz).abs() >= lobe_hz);
        total[stray] += power;
        strongest[stray] = strongest[stray].max(power);
    }
    let db = |[harmonic, stray]: [f64; 2]| 10.0 * (stray / harmonic).max(1e-30).log10();
    (total[0] > 0.0).then(|| Tone {
        #[cfg(any(test, feature = "internals"))]
        hz: found_hz,
        alias_db: db(total),
        #[cfg(test)]
        spur_db: db(strongest),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn a_planted_stray_tone_is_measured_at_its_level() {
        let sine = |hz: f64, n: i32| (TAU * hz * f64::from(n) / 48_000.0).sin();
        let samples: Vec<f32> = (0..48_000)
            .map(|n| (sine(441.3, n) + 1e-5 * sine(5_000.0, n)) as f32)
            .collect();
        let tone = measure_tone(&samples, 48_000.0, 441.3).unwrap();
        assert!((tone.hz - 441.3).abs() < 1e-5, "{tone:?}");
        assert!((tone.alias_db + 100.0).abs() < 0.1, "{tone:?}");
        assert!((tone.spur_db + 100.0).abs() < 0.5, "{tone:?}");
    }

    #[test]
    fn a_stray_tone_near_an_absent_fundamental_is_not_taken_for_it() {
        let sine = |hz: f64, n: i32| (TAU * hz * f64::from(n) / 48_000.0).sin();
        let samples: Vec<f32> = (0..48_000)
            .map(|n| (sine(4.0 * 440.0, n) + 0.1 * sine(400.0, n)) as f32)
            .collect();
        let tone = measure_tone(&samples, 48_000.0, 440.0).unwrap();
        assert!((tone.alias_db + 20.0).abs() < 0.1, "{tone:?}");
    }

    #[test]
    fn silence_and_short_tones_give_no_figure() {
        assert!(measure_tone(&[0.0; 48_000], 48_000.0, 440.0).is_none());
        assert!(measure_tone(&[0.5; 100], 48_000.0, 440.0).is_none());
    }
}
