//! Writes two seconds of a saw at C7, free of aliasing, to `saw.wav`.

use piecewise::filter::{Family, LowPass};
use piecewise::oscillator::{Oscillator, Wave};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let filter = LowPass::new(Family::Elliptic, 16, 48_000.0)?;
    let mut oscillator = Oscillator::new(Wave::saw(), &filter);
    oscillator.set_frequency(2_093.0);
    let mut samples = vec![0.0; 96_000];
    oscillator.render(&mut samples);

    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 48_000,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut wav = hound::WavWriter::create("saw.wav", spec)?;
    for sample in samples {
        wav.write_sample(0.5 * sample)?;
    }
    Ok(wav.finalize()?)
}
