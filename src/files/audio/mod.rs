//! Recordings in every format that we read, told apart by their contents.
//!
//! Each reader gives the samples and the file's other chunks. The stored pitch and the loops
//! come from those chunks, in whichever container they travelled.

mod aiff;
mod chunks;
mod flac;
mod pcm;
mod tags;
#[cfg(test)]
mod tests;
pub mod wav;
mod wavpack;

use chunks::Chunk;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::{Range, RangeInclusive};
use std::path::Path;

/// The usual ends of the names of the files that [`read`] takes.
pub const EXTENSIONS: &[&str] = &[
    "wav", "wave", "bwf", "rf64", "aif", "aiff", "aifc", "flac", "wv",
];
/// Those of audio files that it refuses.
const OTHER_EXTENSIONS: &[&str] = &[
    "mp3", "ogg", "oga", "opus", "m4a", "aac", "wma", "ape", "caf", "w64", "au", "snd", "ncw",
];
/// Samples read from a file, over all its channels: nearly three minutes of 48 kHz stereo.
/// The rest of a longer file is not analysed, and a write keeps it.
const MAX_SAMPLES: usize = 1 << 24;
const RATES_HZ: RangeInclusive<f64> = 1_000.0..=768_000.0;
const MAX_CHANNELS: usize = 64;
/// Some programs scale floats as they would 32-bit integers. Nothing louder is audio.
const MAX_LEVEL: f32 = 4e9;

/// Why a recording was not read or written. The caller names the file.
#[derive(Debug, thiserror::Error)]
pub enum AudioError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("this is not a WAV, AIFF, FLAC or WavPack file: {0}")]
    NotAudio(&'static str),
    #[error("{0} is not supported: save the file as a PCM or float WAV")]
    Unsupported(String),
    #[error("damaged at byte {offset}: {cause}")]
    Damaged { offset: u64, cause: String },
    #[error("{0} files are read-only here: convert this one to WAV to store a pitch in it")]
    ReadOnly(Container),
    #[error("{0}, so a write might spoil it: save it again from an audio editor")]
    Fragile(String),
    #[error("a smpl chunk holds pitches from 8.67 Hz to 13,289 Hz, not {0} Hz")]
    Pitch(f64),
    #[error("there is no room for a smpl chunk: a WAV file ends at 4 GiB")]
    Full,
}

fn damaged(offset: u64, cause: impl Into<String>) -> AudioError {
    let cause = cause.into();
    AudioError::Damaged { offset, cause }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    /// Also RF64.
    Wav,
    Aiff,
    Flac,
    WavPack,
}

impl fmt::Display for Container {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Wav => "WAV",
            Self::Aiff => "AIFF",
            Self::Flac => "FLAC",
            Self::WavPack => "WavPack",
        })
    }
}

/// A recording's sound, and what its file says of it.
#[derive(Debug, Default)]
pub struct Audio {
    pub rate_hz: f64,
    /// At least one, all of one length. Full scale is ±1, and every sample is finite.
    pub channels: Vec<Vec<f32>>,
    /// Whether the file holds plain samples of 16 bits.
    pub is_16_bit: bool,
    /// The pitch that was recorded.
    pub stored_hz: Option<f64>,
    /// The longest loop that lies within the audio.
    pub looped: Option<Range<usize>>,
    /// What is wrong with a file that was read all the same.
    pub flaw: Option<String>,
    pub chunks: Vec<Chunk>,
}

impl Audio {
    /// A silent start, for a reader to fill. `offset` is where the file makes these claims.
    fn new(rate_hz: f64, channels: usize, offset: u64) -> Result<Self, AudioError> {
        if !(1..=MAX_CHANNELS).contains(&channels) {
            let cause = format!("the header claims {channels} channels, not 1 to {MAX_CHANNELS}");
            return Err(damaged(offset, cause));
        }
        if !RATES_HZ.contains(&rate_hz) {
            let rate_hz = rate_hz.min(u32::MAX.into());
            let cause = format!("the header claims a rate of {rate_hz:.0} Hz, not 1 to 768 kHz");
            return Err(damaged(offset, cause));
        }
        Ok(Self {
            rate_hz,
            channels: vec![Vec::new(); channels],
            ..Self::default()
        })
    }

    pub fn frames(&self) -> usize {
        self.channels[0].len()
    }

    /// The most frames that are read.
    fn max_frames(&self) -> usize {
        MAX_SAMPLES / self.channels.len()
    }

    /// The body of the first chunk of this name, up to 64 KiB of it. FLAC and WavPack files
    /// have the chunks that were kept from their originals.
    pub fn chunk(&self, id: &[u8; 4]) -> Option<&[u8]> {
        let chunk = self.chunks.iter().find(|chunk| chunk.id == *id)?;
        Some(&chunk.body)
    }

    /// Takes the pitch and the loop from the chunks. A loop that the reader found competes.
    fn with_sampler_data(mut self) -> Self {
        let (stored_hz, loops) = match (self.chunk(b"smpl"), self.chunk(b"INST")) {
            (Some(body), _) => wav::sampler::read(body),
            (None, Some(body)) => aiff::instrument(body, self.chunk(b"MARK").unwrap_or_default()),
            (None, None) => Default::default(),
        };
        self.stored_hz = stored_hz;
        self.looped = (loops.into_iter().chain(self.looped.take()))
            .filter(|frames| !frames.is_empty() && frames.end <= self.frames())
            .max_by_key(|frames| frames.len());
        self
    }
}

pub trait Source: Read + Seek + Send + Sync {}

impl<T: Read + Seek + Send + Sync> Source for T {}

/// Up to `count` bytes from `offset` on: fewer where the file ends.
fn bytes_at(source: &mut impl Source, offset: u64, count: u64) -> io::Result<Vec<u8>> {
    source.seek(SeekFrom::Start(offset))?;
    let mut bytes = Vec::with_capacity(count.min(1 << 16) as usize);
    source.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn open(path: &Path) -> Result<BufReader<File>, AudioError> {
    // Opening a pipe would wait for its writer.
    if !fs::metadata(path)?.is_file() {
        return Err(AudioError::NotAudio("it is a folder, a pipe or a device"));
    }
    Ok(BufReader::new(File::open(path)?))
}

/// The container, and where it lies in the file: from after any ID3 tags to the end.
fn identify(source: &mut impl Source) -> Result<(Container, Range<u64>), AudioError> {
    let span = tags::skip_leading(source)?..source.seek(SeekFrom::End(0))?;
    let head = bytes_at(source, span.start, 12)?;
    if head.len() < 12 {
        return Err(AudioError::NotAudio(
            "it is empty, or too short for a header",
        ));
    }
    let unsupported = |name: &str| Err(AudioError::Unsupported(name.into()));
    let container = match (&head[..4], &head[8..]) {
        (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => Container::Wav,
        (b"FORM", b"AIFF" | b"AIFC") => Container::Aiff,
        (b"fLaC", _) => Container::Flac,
        (b"wvpk", _) => Container::WavPack,
        (b"RIFX", b"WAVE") => return unsupported("big-endian RIFX"),
        (b"riff", [0xA5, 0xD6, ..]) => return unsupported("Wave64"),
        (b"OggS", _) => return unsupported("Ogg"),
        (b"caff", _) => return unsupported("CAF"),
        (b".snd", _) => return unsupported("AU"),
        (_, b"M4A ") => return unsupported("M4A"),
        ([0xFF, 0xFB | 0xFA | 0xF3 | 0xF2, ..], _) => return unsupported("MP3"),
        _ => return Err(AudioError::NotAudio("it does not start as they do")),
    };
    Ok((container, span))
}

/// Whether a file is sound, by its name or else by its first bytes. [`read`] may yet refuse it.
pub fn is_audio(path: &Path) -> bool {
    let end = path.extension().unwrap_or_default();
    let mut ends = EXTENSIONS.iter().chain(OTHER_EXTENSIONS);
    ends.any(|known| end.eq_ignore_ascii_case(known))
        || open(path).is_ok_and(|mut source| {
            matches!(
                identify(&mut source),
                Ok(_) | Err(AudioError::Unsupported(_))
            )
        })
}

pub fn read(path: &Path) -> Result<Audio, AudioError> {
    decode(&mut open(path)?)
}

pub fn decode(source: &mut impl Source) -> Result<Audio, AudioError> {
    let (container, span) = identify(source)?;
    let audio = match container {
        Container::Wav => wav::decode(source, span),
        Container::Aiff => aiff::decode(source, span),
        Container::Flac => flac::decode(source, span),
        Container::WavPack => wavpack::decode(source, span),
    };
    audio.map(Audio::with_sampler_data)
}
