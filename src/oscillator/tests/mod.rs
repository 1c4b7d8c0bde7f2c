//! What the oscillator's tests share.

mod aliasing;
mod exactness;
mod outputs;
mod shaping;
mod ways;

use super::{Oscillator, Segment, Wave};
use crate::filter::{Family, LowPass};

fn elliptic(rate_hz: f64) -> LowPass {
    LowPass::new(Family::Elliptic, 16, rate_hz).unwrap()
}

/// `frames` samples, after the filter has settled.
fn settled(oscillator: &mut Oscillator, frames: usize) -> Vec<f32> {
    let mut samples = vec![0.0; frames];
    oscillator.render(&mut [0.0; SETTLING]);
    oscillator.render(&mut samples);
    samples
}

const SETTLING: usize = 8_192;

/// Cubics of random widths that do not meet. The narrowest is about `narrowest` of the cycle.
fn rough_segments(seed: u64, count: usize, narrowest: f64) -> Vec<Segment> {
    let mut state = seed;
    let mut random = move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
    };
    let mut segments: Vec<_> = (0..count)
        .map(|_| {
            let [a, b, c, d] = std::array::from_fn(|_| random());
            let coefficients = [
                a,
                3.0 * (b - a),
                3.0 * (a - 2.0 * b + c),
                d - a + 3.0 * (b - c),
            ];
            Segment {
                length: 1.0 + 0.8 * random(),
                coefficients,
            }
        })
        .collect();
    segments[0].length = narrowest * segments.iter().map(|segment| segment.length).sum::<f64>();
    segments
}

fn rough(seed: u64, count: usize, narrowest: f64) -> Wave {
    Wave::new(&rough_segments(seed, count, narrowest)).unwrap()
}

/// The power of the difference, against the power of `expected`.
fn error_db(actual: &[f32], expected: impl IntoIterator<Item = f64>) -> f64 {
    let (mut error, mut signal) = (0.0, 0.0);
    for (actual, expected) in actual.iter().zip(expected) {
        error += (f64::from(*actual) - expected).powi(2);
        signal += expected * expected;
    }
    10.0 * (error / signal).log10()
}
