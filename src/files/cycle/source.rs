//! Finds the cycles in a file: a Surge `.wt` table, a table of frames end to end, or one cycle.

use super::limits::{CYCLE_SAMPLES, MAX_FRAMES};
use super::{energy, guess, signs};
use crate::files::audio::{self, AudioError};
use crate::files::text;
use crate::synth::waves::wavetable::FRAMES;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Of the files that may hold cycles. What a file is goes by its contents.
pub const EXTENSIONS: &[&str] = &["wav", "wt", "flac", "aif", "aiff", "wv"];
/// The most frames of 4,096 samples, in stereo floats, take half of this.
const MAX_BYTES: u64 = 64 << 20;

const WT_MAGIC: [u8; 4] = *b"vawt";
const WT_HEADER_BYTES: usize = 12;
const WT_IS_SAMPLE: u16 = 1;
const WT_IS_16_BIT: u16 = 4;

/// The cycles to fit: one, or as many frames as a table can hold.
#[derive(Debug)]
pub struct Source {
    pub(super) name: String,
    pub(super) cycles: Vec<Vec<f64>>,
    /// What was assumed or left out, in sentences.
    pub(super) notes: Vec<String>,
    pub lengths: Lengths,
}

/// How a file was divided, in samples.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lengths {
    pub file: usize,
    pub frame: usize,
    /// Where the frame's length was a guess: each that it may have, the likeliest first.
    pub possible: Vec<usize>,
}

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct CycleError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Audio(#[from] AudioError),
    #[error("the file is over the limit of {} MiB for a wavetable", MAX_BYTES >> 20)]
    TooLarge,
    #[error(
        "{0} samples are neither one cycle, of 2 to 16,384, nor whole frames of a usual length; if they are a table, end its name in the length of a frame, as in -WT512"
    )]
    Length(usize),
    #[error("a frame has 2 to 16,384 samples, not {0}")]
    FrameLength(usize),
    #[error("the file ends after {0} samples, before its first frame of {1} does")]
    NoFrame(usize, usize),
    #[error("a table has up to 1,024 frames, not {0}")]
    FrameCount(usize),
    #[error("the file ends within its header")]
    Header,
    #[error("this .wt file is marked as a sample, which plays once, and not as a wavetable")]
    Sample,
    #[error("sample {0} is not a finite number")]
    NotFinite(usize),
    #[error("the file is silent")]
    Silent,
}

/// All the samples of a file, and the length of a frame if it gives one.
struct Contents {
    samples: Vec<f64>,
    frame_length: Option<usize>,
    /// Whether it has the format that WaveEdit saves.
    is_16_bit_mono: bool,
    notes: Vec<String>,
}

impl Source {
    /// `frame_length` is in samples, and overrules what the file says.
    pub fn read(path: &Path, frame_length: Option<usize>) -> Result<Self, CycleError> {
        let source = contents(path).and_then(|mut contents| {
            contents.frame_length = frame_length.or(contents.frame_length);
            contents.into_source(text::file_name(path))
        });
        source.map_err(|cause| CycleError {
            path: path.into(),
            cause,
        })
    }

    pub fn frame_count(&self) -> usize {
        self.cycles.len()
    }
}

fn contents(path: &Path) -> Result<Contents, Cause> {
    if path.metadata()?.len() > MAX_BYTES {
        return Err(Cause::TooLarge);
    }
    let mut magic = [0; 4];
    // Whatever is wrong with the file, the reader of audio has words for it.
    let _ = File::open(path).and_then(|mut file| file.read_exact(&mut magic));
    if magic == WT_MAGIC {
        return surge_table(&std::fs::read(path)?);
    }
    let audio = audio::read(path)?;
    Ok(Contents {
        samples: mono(&audio.channels),
        frame_length: signs::frame_length(&audio, path),
        is_16_bit_mono: audio.is_16_bit && audio.channels.len() == 1,
        notes: Vec::from_iter(
            audio
                .flaw
                .map(|flaw| format!("The file has a flaw: {flaw}.")),
        ),
    })
}

/// After its name come a frame's length, the count of frames and flags, all little-endian.
fn surge_table(bytes: &[u8]) -> Result<Contents, Cause> {
    let (header, data) = (bytes.split_first_chunk::<WT_HEADER_BYTES>()).ok_or(Cause::Header)?;
    let [.., a, b, c, d, count_low, count_high, flags_low, flags_high] = *header;
    let frame_length = u32::from_le_bytes([a, b, c, d]) as usize;
    let count = usize::from(u16::from_le_bytes([count_low, count_high]));
    let flags = u16::from_le_bytes([flags_low, flags_high]);
    if flags & WT_IS_SAMPLE != 0 {
        return Err(Cause::Sample);
    }
    // Text about the table may follow the frames.
    let stated = frame_length.saturating_mul(count);
    let samples: Vec<f64> = if flags & WT_IS_16_BIT != 0 {
        let words = data.as_chunks().0.iter().take(stated);
        words.map(|word| i16::from_le_bytes(*word).into()).collect()
    } else {
        let words = data.as_chunks().0.iter().take(stated);
        words.map(|word| f32::from_le_bytes(*word).into()).collect()
    };
    if let Some(index) = samples.iter().position(|level| !level.is_finite()) {
        return Err(Cause::NotFinite(index + 1));
    }
    let note = format!("The file is cut short of the {count} frames that it announces.");
    Ok(Contents {
        notes: Vec::from_iter((samples.len() < stated).then_some(note)),
        samples,
        frame_length: Some(frame_length),
        is_16_bit_mono: false,
    })
}

/// The mean of the channels, or the first alone where they mostly cancel.
pub(super) fn mono(channels: &[Vec<f32>]) -> Vec<f64> {
    let first: Vec<f64> = channels[0].iter().map(|level| f64::from(*level)).collect();
    let mean = |frame: usize| {
        channels
            .iter()
            .map(|channel| f64::from(channel[frame]))
            .sum::<f64>()
            / channels.len() as f64
    };
    let mix: Vec<f64> = (0..first.len()).map(mean).collect();
    if energy(&mix) < 0.1 * energy(&first) {
        first
    } else {
        mix
    }
}

impl Contents {
    fn lengths(&mut self) -> Result<Lengths, Cause> {
        let file = self.samples.len();
        let (frame, possible) = match self.frame_length {
            Some(stated) if !CYCLE_SAMPLES.contains(&stated) => {
                return Err(Cause::FrameLength(stated));
            }
            Some(stated) if stated > file => return Err(Cause::NoFrame(file, stated)),
            Some(stated) => (stated, Vec::new()),
            None => {
                let mut possible = guess::frame_lengths(&self.samples, self.is_16_bit_mono);
                let frame = *possible.first().ok_or(Cause::Length(file))?;
                if frame < file {
                    let note = format!("It names no frame length, so {frame} samples is a guess.");
                    self.notes.push(note);
                } else if possible.len() > 1 {
                    let note = format!("That its {file} samples are one cycle is a guess.");
                    self.notes.push(note);
                } else {
                    possible.clear();
                }
                (frame, possible)
            }
        };
        Ok(Lengths {
            file,
            frame,
            possible,
        })
    }

    fn into_source(mut self, name: String) -> Result<Source, Cause> {
        let lengths = self.lengths()?;
        let length = lengths.frame;
        let (count, spare) = (self.samples.len() / length, self.samples.len() % length);
        if count > MAX_FRAMES {
            return Err(Cause::FrameCount(count));
        }
        if spare > 0 {
            let note = format!("The last {spare} samples make no whole frame, and were left out.");
            self.notes.push(note);
        }
        let kept = count.min(*FRAMES.end());
        if kept < count {
            let note = format!("Its {count} frames were thinned evenly to {kept}.");
            self.notes.push(note);
        }
        let nearest = |n: usize| (n * (count - 1) + (kept - 1) / 2) / (kept - 1).max(1);
        let cycle = |n: usize| self.samples[nearest(n) * length..][..length].to_vec();
        let cycles: Vec<Vec<f64>> = (0..kept).map(cycle).collect();
        if cycles
            .iter()
            .all(|cycle| cycle.iter().all(|y| *y == cycle[0]))
        {
            return Err(Cause::Silent);
        }
        Ok(Source {
            name,
            cycles,
            notes: self.notes,
            lengths,
        })
    }
}
