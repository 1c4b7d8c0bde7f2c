//! Undoes the encoder's cascade of adaptive predictors.
//!
//! Each stage guesses a sample from earlier ones, times a weight that it learns as it goes:
//! `output = input + weight · guess / 1024`.

const MAX_STAGES: usize = 16;

#[derive(Clone, Copy)]
enum Guess {
    /// The output this many frames ago, up to 8.
    Delayed(usize),
    /// The line through the last two outputs, carried on in full or by half.
    Line,
    HalfLine,
    /// The other channel's latest output. The channel that goes first is named, or both
    /// look at the frame before.
    Across(Option<usize>),
}

struct Stage {
    guess: Guess,
    /// The step by which a weight learns.
    pace: i32,
    weights: [i32; 2],
    /// Each channel's outputs before the block, the oldest first.
    past: [[i32; 8]; 2],
}

impl Stage {
    fn new(
        term: u8,
        weights: &[u8],
        history: &mut impl Iterator<Item = i32>,
        channels: usize,
    ) -> Option<Self> {
        let guess = match (i32::from(term & 31) - 5, channels) {
            (frames @ 1..=8, _) => Guess::Delayed(frames as usize),
            (17, _) => Guess::Line,
            (18, _) => Guess::HalfLine,
            (-1, 2) => Guess::Across(Some(0)),
            (-2, 2) => Guess::Across(Some(1)),
            (-3, 2) => Guess::Across(None),
            _ => return None,
        };
        let places: Vec<(usize, usize)> = match guess {
            Guess::Delayed(frames) => (8 - frames..8)
                .flat_map(|age| (0..channels).map(move |channel| (channel, age)))
                .collect(),
            Guess::Line | Guess::HalfLine => (0..channels)
                .flat_map(|channel| [(channel, 7), (channel, 6)])
                .collect(),
            Guess::Across(_) => vec![(1, 7), (0, 7)],
        };
        let mut past = [[0; 8]; 2];
        for ((channel, age), sample) in places.into_iter().zip(history) {
            past[channel][age] = sample;
        }
        // A byte spans −1024 to 1024.
        let weight = |channel: usize| {
            let weight = 8 * i32::from(weights.get(channel).map_or(0, |byte| *byte as i8));
            weight + (weight.max(0) + 64) / 128
        };
        Some(Self {
            guess,
            pace: i32::from(term >> 5),
            weights: [0, 1].map(weight),
            past,
        })
    }

    /// `samples` starts with room for eight frames of the past.
    fn run(mut self, samples: &mut [i32], channels: usize) {
        for (index, sample) in samples[..8 * channels].iter_mut().enumerate() {
            *sample = self.past[index % channels][index / channels];
        }
        let (first, limit) = match self.guess {
            Guess::Across(first) => (first.unwrap_or(0), 1024),
            _ => (0, i32::MAX),
        };
        for frame in (8 * channels..samples.len()).step_by(channels) {
            for channel in (0..channels).map(|turn| turn ^ first) {
                let ago = |frames: usize| samples[frame + channel - frames * channels];
                let guess = match self.guess {
                    Guess::Delayed(frames) => ago(frames),
                    Guess::Line => ago(1).wrapping_mul(2).wrapping_sub(ago(2)),
                    Guess::HalfLine => ago(1).wrapping_mul(3).wrapping_sub(ago(2)) >> 1,
                    Guess::Across(Some(first)) if channel != first => samples[frame + first],
                    Guess::Across(_) => samples[frame - 1 - channel],
                };
                let (sample, weight) = (&mut samples[frame + channel], &mut self.weights[channel]);
                let weighted = (i64::from(*weight) * i64::from(guess) + 512) >> 10;
                *weight += self.pace * guess.signum() * sample.signum();
                *weight = (*weight).clamp(-limit, limit);
                *sample = sample.wrapping_add(weighted as i32);
            }
        }
    }
}

/// Turns interleaved residuals into samples. The block lists the stages in the encoder's order.
pub fn restore(
    samples: &mut Vec<i32>,
    channels: usize,
    terms: &[u8],
    weights: &[u8],
    mut history: impl Iterator<Item = i32>,
) -> Option<()> {
    if terms.len() > MAX_STAGES {
        return None;
    }
    let mut weights = weights.chunks(channels);
    let stage = |term: &u8| {
        let weights = weights.next().unwrap_or_default();
        Stage::new(*term, weights, &mut history, channels)
    };
    let stages: Vec<Stage> = terms.iter().map(stage).collect::<Option<_>>()?;
    samples.splice(..0, vec![0; 8 * channels]);
    for stage in stages.into_iter().rev() {
        stage.run(samples, channels);
    }
    samples.drain(..8 * channels);
    Some(())
}
