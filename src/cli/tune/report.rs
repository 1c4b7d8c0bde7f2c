//! What `piecewise tune` finds in one recording, and does with it and its releases.

use crate::files::audio::wav;
use crate::files::recording::neighbours::{self, Pipe};
use crate::files::recording::{self, Claims, Release, Stops};
use crate::files::text::file_name;
use crate::tuning::cents;
use serde::Serialize;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

#[derive(Default, Serialize)]
pub struct Report {
    pub path: String,
    /// What the file holds when the command ends.
    pub stored_hz: Option<f64>,
    pub detected_hz: Option<f64>,
    pub confidence: Option<f64>,
    pub error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<String>,
    /// How far it sounds above its neighbours, if it is out of line with them.
    #[serde(skip_serializing_if = "Option::is_none")]
    out_of_line_cents: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    change: Option<Change>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub releases: Vec<ReleaseReport>,
    /// For the table's last column.
    #[serde(skip)]
    pub remark: String,
    #[serde(skip)]
    file: PathBuf,
    /// The pitch to store.
    #[serde(skip)]
    new_hz: Option<f64>,
    #[serde(skip)]
    found: Vec<Release>,
}

#[derive(Serialize)]
pub struct ReleaseReport {
    pub path: String,
    pub stored_hz: Option<f64>,
    change: Option<Change>,
    /// Why it is left alone.
    left: Option<String>,
    #[serde(skip)]
    pub remark: String,
}

/// A write that was made, or that `--write` would make.
#[derive(Clone, Copy, Serialize)]
struct Change {
    old_hz: Option<f64>,
    new_hz: f64,
    written: bool,
}

impl Change {
    /// There is none where the file holds the pitch already.
    fn make(
        path: &Path,
        old_hz: Option<f64>,
        hz: f64,
        write: bool,
    ) -> Result<Option<Self>, String> {
        let attempt = || {
            let new_hz = wav::pitch_hz(wav::pitch_fields(hz)?).unwrap_or(hz);
            if old_hz == Some(new_hz) {
                return Ok(None);
            }
            let done = match write {
                true => wav::write_pitch(path, hz).map(drop),
                false => wav::check_writable(path),
            };
            done.map(|()| {
                Some(Self {
                    old_hz,
                    new_hz,
                    written: write,
                })
            })
        };
        attempt().map_err(|error| error.to_string())
    }

    fn stored_hz(change: Option<Self>, old_hz: Option<f64>) -> Option<f64> {
        let written = change.filter(|change| change.written);
        written.map(|change| change.new_hz).or(old_hz)
    }

    fn remark(change: Option<Self>) -> String {
        change.map_or("already stored".into(), |change| {
            let verb = if change.written {
                "written"
            } else {
                "would change"
            };
            let old = change.old_hz.map_or("none".into(), |hz| format!("{hz:.4}"));
            format!("{verb}: {old} -> {:.4}", change.new_hz)
        })
    }
}

impl Report {
    pub fn failed(file: PathBuf, cause: String) -> Self {
        Self {
            path: file.display().to_string(),
            error: Some(cause),
            ..Self::default()
        }
    }

    /// Changes no file. Releases are sought if there are `stops` to ask.
    pub fn measure(file: PathBuf, set_hz: Option<f64>, stops: Option<&Stops>) -> Self {
        let (facts, warning) = match recording::measure(&file) {
            Ok((facts, audio)) => (facts, audio.flaw),
            Err(error) => return Self::failed(file, error.to_string()),
        };
        let new_hz = set_hz.or(facts.trusted_hz());
        let stops = stops.filter(|_| new_hz.is_some());
        Self {
            path: file.display().to_string(),
            stored_hz: facts.stored_hz,
            detected_hz: facts.measured.map(|pitch| pitch.hz),
            confidence: facts.measured.map(|pitch| pitch.confidence),
            found: stops.map_or(Vec::new(), |stops| stops.releases(&file, &facts, new_hz)),
            warning,
            new_hz,
            file,
            ..Self::default()
        }
    }

    pub fn claim_releases(&mut self, claims: &mut Claims) {
        claims.claim(&self.file, &mut self.found);
    }

    /// Writes, or finds out what a write would do.
    pub fn settle(&mut self, claims: &Claims, write: bool, skips_out_of_line: bool) {
        if self.error.is_some() {
            return;
        }
        if let Some(owner) = claims.owner(&self.file) {
            self.remark = format!("a release of {}", owner.display());
            return;
        }
        let Some(hz) = self.new_hz else {
            self.remark = match self.detected_hz {
                Some(_) => "the pitch is doubtful".into(),
                None => "no pitch was found".into(),
            };
            self.error = write.then(|| format!("skipped: {}; give one with --set-hz", self.remark));
            return;
        };
        let mark = (self.out_of_line_cents).map(|off| format!("out of line by {off:+.1} cents, "));
        if let Some(mark) = mark.as_ref().filter(|_| skips_out_of_line) {
            self.remark = format!("{mark}left alone");
            return;
        }
        match Change::make(&self.file, self.stored_hz, hz, write) {
            Ok(change) => {
                self.change = change;
                self.remark = mark.unwrap_or_default() + &Change::remark(change);
            }
            Err(cause) if write => return self.error = Some(format!("not written: {cause}")),
            Err(_) => return self.remark = "read-only".into(),
        }
        self.stored_hz = Change::stored_hz(self.change, self.stored_hz);
        for release in std::mem::take(&mut self.found) {
            self.settle_release(release, hz, write);
        }
    }

    fn settle_release(&mut self, release: Release, hz: f64, write: bool) {
        // As short as the pipe's own path, if that was given from here.
        let here = std::env::current_dir()
            .ok()
            .filter(|_| self.file.is_relative());
        let short = here.and_then(|here| release.path.strip_prefix(here).ok());
        let path = short.unwrap_or(&release.path).display().to_string();
        let outcome = match release.doubt {
            Some(doubt) => Err(doubt),
            None => {
                Change::make(&release.path, release.stored_hz, hz, write).inspect_err(|cause| {
                    if write {
                        let failure = format!("its release {path} was not written: {cause}");
                        let earlier = self.error.take().map(|earlier| earlier + "; ");
                        self.error = Some(earlier.unwrap_or_default() + &failure);
                    }
                })
            }
        };
        let change = outcome.clone().ok().flatten();
        self.releases.push(ReleaseReport {
            path,
            stored_hz: Change::stored_hz(change, release.stored_hz),
            change,
            remark: outcome.clone().map_or("left alone".into(), Change::remark),
            left: outcome.err(),
        });
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let own = (self.warning.iter()).map(|flaw| format!("{}: {flaw}", self.path));
        let stray = self.out_of_line_cents.filter(|_| self.change.is_some()).map(|off| {
            format!(
                "{}: it sounds {off:+.1} cents from the line of its neighbours; --skip-out-of-line leaves such files alone",
                self.path
            )
        });
        own.chain(stray)
            .chain(self.releases.iter().filter_map(|release| {
                let doubt = release.left.as_ref()?;
                Some(format!("{}: left alone: {doubt}", release.path))
            }))
    }
}

/// Marks the files that are out of line with the others of their folder, in equal temperament.
pub fn compare_neighbours(reports: &mut [Report]) {
    let mut ranks: HashMap<PathBuf, Vec<(usize, Option<u8>, f64)>> = HashMap::new();
    for (index, report) in reports.iter().enumerate() {
        if let Some((folder, hz)) = report.file.parent().zip(report.new_hz) {
            let key = neighbours::key_in_name(&file_name(&report.file));
            ranks
                .entry(folder.into())
                .or_default()
                .push((index, key, hz));
        }
    }
    for rank in ranks.into_values() {
        let has_keys = rank.iter().all(|(_, key, _)| key.is_some());
        let pipe = |(index, key, hz): (usize, Option<u8>, f64)| {
            let key = key.filter(|_| has_keys).map(f64::from);
            Pipe {
                index,
                place: key.unwrap_or(hz),
                cents: cents(hz) - 100.0 * key.unwrap_or(0.0),
            }
        };
        for (index, off) in neighbours::out_of_line(rank.into_iter().map(pipe).collect(), !has_keys)
        {
            reports[index].out_of_line_cents = Some(off);
        }
    }
}
