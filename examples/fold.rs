//! Bends a sine and drives it into a wavefolder, harder and harder for two seconds, and then holds it
//! for three. Writes the result to `fold.wav`, dithered to 24 bits.

use piecewise::dither::{Depth, Dither};
use piecewise::filter::{Family, LowPass};
use piecewise::oscillator::{Oscillator, Shaper, WarpMode, Wave};

const RATE_HZ: u32 = 48_000;
/// Samples that are rendered at once, as an audio callback would.
const BLOCK: u32 = 192;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let filter = LowPass::new(Family::Elliptic, 16, RATE_HZ.into())?;
    let mut oscillator = Oscillator::new(Wave::sine(), &filter);
    oscillator.set_frequency(220.0);
    let mut dither = Dither::new(1);

    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: RATE_HZ,
        bits_per_sample: 24,
        sample_format: hound::SampleFormat::Int,
    };
    let mut wav = hound::WavWriter::create("fold.wav", spec)?;
    for start in (0..5 * RATE_HZ).step_by(BLOCK as usize) {
        // The oscillator smooths these steps itself.
        let sweep = (f64::from(start) / f64::from(2 * RATE_HZ)).min(1.0);
        oscillator.set_warp(WarpMode::Bend, 0.6 * sweep);
        oscillator.set_drive(Shaper::Fold, 24.0 * sweep);

        let mut left = [0.0; BLOCK as usize];
        oscillator.render(&mut left);
        left = left.map(|sample| 0.5 * sample);
        let mut right = left;
        dither.process(Depth::Bits24, &mut left, &mut right);
        for sample in left.into_iter().zip(right).flat_map(<[f32; 2]>::from) {
            wav.write_sample((sample * 8_388_608.0) as i32)?;
        }
    }
    Ok(wav.finalize()?)
}
