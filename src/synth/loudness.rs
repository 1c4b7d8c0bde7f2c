//! Loudness, as ITU-R BS.1770 measures it.

/// The rate for which the standard gives its filters.
pub const RATE_HZ: f64 = 48_000.0;
/// The weighting: a shelf and a high-pass, each as `b0, b1, b2, a1, a2`.
const WEIGHTING: [[f64; 5]; 2] = [
    [
        1.535_124_859_586_97,
        -2.691_696_189_406_38,
        1.198_392_810_852_85,
        -1.690_659_293_182_41,
        0.732_480_774_215_85,
    ],
    [1.0, -2.0, 1.0, -1.990_047_454_833_98, 0.990_072_250_366_21],
];
const TENTH_OF_A_SECOND: usize = RATE_HZ as usize / 10;

/// The highest loudness over 400 ms, in LUFS.
pub fn momentary_lufs(channels: &[Vec<f32>; 2]) -> f64 {
    let mut tenths = vec![0.0; channels[0].len().div_ceil(TENTH_OF_A_SECOND)];
    for channel in channels {
        let mut states = [[0.0; 2]; 2];
        for (frame, sample) in channel.iter().enumerate() {
            let mut x = f64::from(*sample);
            for ([b0, b1, b2, a1, a2], state) in WEIGHTING.iter().zip(&mut states) {
                let y = b0 * x + state[0];
                (*state, x) = ([b1 * x - a1 * y + state[1], b2 * x - a2 * y], y);
            }
            tenths[frame / TENTH_OF_A_SECOND] += x * x / TENTH_OF_A_SECOND as f64;
        }
    }
    let powers = tenths
        .windows(4)
        .map(|window| window.iter().sum::<f64>() / 4.0);
    10.0 * powers.fold(0.0, f64::max).log10() - 0.691
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The standard's own check.
    #[test]
    fn a_full_sine_of_997_hz_in_one_channel_reads_minus_3_01() {
        let sine = (0..48_000)
            .map(|n| (std::f64::consts::TAU * 997.0 * f64::from(n) / RATE_HZ).sin() as f32);
        assert!((momentary_lufs(&[sine.collect(), vec![0.0; 48_000]]) + 3.01).abs() < 0.01);
    }
}
