//! Lists, measures and loads recordings, and exports their table. All of it is slow.

use super::entry::Scanned;
use crate::files::audio::{self, Audio};
use crate::files::recording::{self, Release, Stops, sheet};
use crate::files::{atomic, wav};
use crate::synth::player::Loop;
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The columns of a waveform's picture.
const OUTLINE_COLUMNS: usize = 400;

pub struct Listed {
    pub root: PathBuf,
    pub paths: Vec<PathBuf>,
    /// The file to start with.
    pub first: PathBuf,
    /// A subfolder that could not be read.
    pub trouble: Option<String>,
}

/// The pipes in a folder and its subfolders, or those beside a file.
pub fn list(path: &Path) -> Result<Listed, String> {
    let is_folder = !path.is_file();
    let root = path.parent().filter(|_| !is_folder).unwrap_or(path);
    let (mut paths, trouble) = recording::list_pipes(root, is_folder)?;
    if !is_folder && !paths.iter().any(|listed| listed == path) {
        paths.push(path.into());
    }
    if paths.is_empty() {
        return Err(trouble.unwrap_or(format!("{} holds no audio files.", path.display())));
    }
    Ok(Listed {
        root: root.into(),
        paths,
        first: path.into(),
        trouble,
    })
}

pub fn scan(path: &Path) -> Result<(Scanned, Audio), String> {
    let (facts, audio) = recording::measure(path).map_err(|error| error.to_string())?;
    let refusal = wav::check_writable(path)
        .err()
        .map(|error| error.to_string());
    let flaw = audio.flaw.clone();
    Ok((
        Scanned {
            facts,
            refusal,
            flaw,
        },
        audio,
    ))
}

/// A recording that is ready to play.
pub struct Sound {
    pub looped: Arc<Loop>,
    /// The pitch of the loop itself, which holds a whole number of cycles.
    pub hz: Option<f64>,
    pub releases: Vec<Release>,
    pub flaw: Option<String>,
    /// The lowest and highest level in each column, against the peak.
    pub outline: Vec<[f32; 2]>,
    pub seconds: f64,
    /// The part that is played, and whether the file stores it as a loop.
    pub played_seconds: Range<f64>,
    pub has_own_loop: bool,
}

/// A silent file has facts, but no sound.
pub fn load(path: &Path) -> Result<(Scanned, Option<Sound>), String> {
    let (scanned, audio) = scan(path)?;
    let measured_hz = scanned.facts.measured.map(|pitch| pitch.hz);
    let seconds = |frame: usize| frame as f64 / audio.rate_hz;
    let sound = recording::tuning_loop(&audio, measured_hz).map(|(looped, frames)| {
        let laps_hz = looped.rate_hz / looped.samples.len() as f64;
        Sound {
            hz: measured_hz.map(|hz| (hz / laps_hz).round().max(1.0) * laps_hz),
            releases: Stops::default().releases(path, &scanned.facts, None),
            looped: Arc::new(looped),
            flaw: audio.flaw.clone(),
            outline: outline(&audio),
            seconds: seconds(audio.frames()),
            played_seconds: seconds(frames.start)..seconds(frames.end),
            has_own_loop: audio.looped == Some(frames),
        }
    });
    Ok((scanned, sound))
}

fn outline(audio: &Audio) -> Vec<[f32; 2]> {
    let (frames, count) = (audio.frames(), OUTLINE_COLUMNS.min(audio.frames()));
    let column = |index: usize| {
        let span = (index as u64 * frames as u64 / count as u64) as usize
            ..((index as u64 + 1) * frames as u64 / count as u64) as usize;
        let levels = audio
            .channels
            .iter()
            .flat_map(|channel| &channel[span.clone()]);
        levels.fold([0.0_f32; 2], |[low, high], level| {
            [low.min(*level), high.max(*level)]
        })
    };
    let columns: Vec<[f32; 2]> = (0..count).map(column).collect();
    let peak = (columns.as_flattened().iter()).fold(f32::MIN_POSITIVE, |peak, x| peak.max(x.abs()));
    columns
        .into_iter()
        .map(|ends| ends.map(|level| level / peak))
        .collect()
}

pub fn load_release(path: &Path) -> Result<Arc<Loop>, String> {
    let audio = audio::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let sound = recording::whole(&audio).ok_or(format!("{} is silent.", path.display()))?;
    Ok(Arc::new(sound))
}

pub fn export(path: &Path, rows: &[sheet::Row]) -> Result<(), String> {
    // Without a byte-order mark, Excel takes the file for its own code page.
    let fill = |file: &mut std::fs::File| {
        file.write_all("\u{FEFF}".as_bytes())?;
        sheet::write(file, rows)
    };
    atomic::write(path, fill)
        .map_err(|error| format!("{} was not written: {error}", path.display()))
}
