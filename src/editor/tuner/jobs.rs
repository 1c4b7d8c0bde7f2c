//! The bench's work with files. All of it runs on worker threads.

use crate::files::recording::{self, Claims, Facts, Release, Stops};
use crate::files::wav;
use crate::synth::player::Loop;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A recording that is ready to play.
pub struct Sound {
    pub looped: Arc<Loop>,
    /// The pitch of the loop itself, which holds a whole number of cycles.
    pub hz: Option<f64>,
    pub releases: Vec<Release>,
}

/// The recordings in a file's folder, or in a folder, and the one to start with.
pub fn list(path: &Path) -> Result<(Vec<PathBuf>, PathBuf), String> {
    let folder = path.parent().filter(|_| !path.is_dir()).unwrap_or(path);
    let listed: Result<Vec<_>, _> = recording::list(folder, 1).into_iter().collect();
    let mut paths = listed.map_err(|(path, cause)| format!("{}: {cause}", path.display()))?;
    if folder == path {
        let first = paths.first().cloned();
        let first = first.ok_or_else(|| format!("{} holds no audio files.", path.display()))?;
        return Ok((paths, first));
    }
    if !paths.iter().any(|listed| listed == path) {
        paths.push(path.into());
    }
    Ok((paths, path.into()))
}

pub fn measure(path: &Path) -> Result<Facts, String> {
    let (facts, _) = recording::measure(path).map_err(|error| error.to_string())?;
    Ok(facts)
}

/// A silent file has facts, but no sound.
pub fn load(path: &Path) -> Result<(Facts, Option<Sound>), String> {
    let (facts, audio) = recording::measure(path).map_err(|error| error.to_string())?;
    let measured_hz = facts.measured.map(|pitch| pitch.hz);
    let sound = recording::tuning_loop(&audio, measured_hz).map(|looped| {
        let laps_hz = looped.rate_hz / looped.samples.len() as f64;
        Sound {
            hz: measured_hz.map(|hz| (hz / laps_hz).round().max(1.0) * laps_hz),
            releases: Stops::default().releases(path, &facts, None),
            looped: Arc::new(looped),
        }
    });
    Ok((facts, sound))
}

/// A pitch that was stored, and as the file now holds it.
pub struct Save {
    pub path: PathBuf,
    pub hz: f64,
    pub stored_hz: f64,
}

#[derive(Default)]
pub struct Saved {
    pub saves: Vec<Save>,
    pub releases: usize,
    /// Releases that were in doubt, each with the reason.
    pub left: Vec<String>,
    pub failures: Vec<String>,
}

/// Goes on past a file that cannot be written.
pub fn save(pitches: Vec<(PathBuf, f64)>, with_releases: bool) -> Saved {
    let mut saved = Saved::default();
    let (stops, mut claims) = (Stops::default(), Claims::default());
    let mut write = |path: &Path, hz| {
        let failure = |error| format!("{} was not saved: {error}", path.display());
        let written = wav::write_pitch(path, hz).map(|(stored_hz, _)| stored_hz);
        written
            .map_err(|error| saved.failures.push(failure(error)))
            .ok()
    };
    for (path, hz) in pitches {
        // The pitch that the pipe stored before the write speaks for its releases.
        let facts = with_releases.then(|| measure(&path).ok()).flatten();
        let Some(stored_hz) = write(&path, hz) else {
            continue;
        };
        let mut releases =
            facts.map_or(Vec::new(), |facts| stops.releases(&path, &facts, Some(hz)));
        claims.claim(&path, &mut releases);
        for Release { path, doubt, .. } in releases {
            match doubt {
                Some(doubt) => saved
                    .left
                    .push(format!("{} was left alone: {doubt}", path.display())),
                None => saved.releases += usize::from(write(&path, hz).is_some()),
            }
        }
        saved.saves.push(Save {
            path,
            hz,
            stored_hz,
        });
    }
    saved
}
