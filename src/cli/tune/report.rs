//! What `piecewise tune` says of one recording and its releases.

use crate::bench::writes::Fate;
use crate::bench::{Entry, plan};
use crate::files::recording::Release;
use serde::Serialize;
use std::path::Path;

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
    /// There is none where nothing was or would be written.
    fn of(fate: &Fate, old_hz: Option<f64>) -> Option<Self> {
        let (new_hz, written) = match fate {
            Fate::WouldChange(hz) => (*hz, false),
            Fate::Written(write) => (write.after.stored_hz?, true),
            _ => return None,
        };
        Some(Self {
            old_hz,
            new_hz,
            written,
        })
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
    pub fn new(entry: &Entry) -> Self {
        let scanned = entry.scanned.iter().flatten().next();
        Self {
            path: entry.path.display().to_string(),
            stored_hz: entry.stored_hz(),
            detected_hz: entry.measured_hz(),
            confidence: scanned.and_then(|scanned| Some(scanned.facts.measured?.confidence)),
            error: entry.error().map(String::from),
            warning: scanned.and_then(|scanned| scanned.flaw.clone()),
            out_of_line_cents: entry.out_of_line_cents,
            ..Self::default()
        }
    }

    pub fn lacks_a_pitch(&mut self, write: bool) {
        self.remark = match self.detected_hz {
            Some(_) => "the pitch is doubtful".into(),
            None => "no pitch was found".into(),
        };
        self.error = write.then(|| format!("skipped: {}; give one with --set-hz", self.remark));
    }

    /// How the remark of a file that is out of line begins.
    pub fn mark(&self) -> String {
        (self.out_of_line_cents).map_or(String::new(), |off| {
            format!("out of line by {off:+.1} cents, ")
        })
    }

    /// Takes in what a write did, or would do.
    pub fn settle(
        &mut self,
        planned: &plan::Change,
        (pipe, releases): (Fate, Vec<Fate>),
        write: bool,
    ) {
        match &pipe {
            Fate::Failed(cause) if write => {
                return self.error = Some(format!("not written: {cause}"));
            }
            Fate::Failed(_) => return self.remark = "read-only".into(),
            _ => self.change = Change::of(&pipe, self.stored_hz),
        }
        self.remark = self.mark() + &Change::remark(self.change);
        self.stored_hz = Change::stored_hz(self.change, self.stored_hz);
        for (release, fate) in planned.releases.iter().zip(releases) {
            self.add_release(&planned.path, release, fate, write);
        }
    }

    fn add_release(&mut self, pipe: &Path, release: &Release, fate: Fate, write: bool) {
        // As short as the pipe's own path, if that was given from here.
        let here = std::env::current_dir().ok().filter(|_| pipe.is_relative());
        let short = here.and_then(|here| release.path.strip_prefix(here).ok());
        let path = short.unwrap_or(&release.path).display().to_string();
        if let (Fate::Failed(cause), true) = (&fate, write) {
            let earlier = self
                .error
                .take()
                .map_or(String::new(), |earlier| earlier + "; ");
            self.error = Some(format!(
                "{earlier}its release {path} was not written: {cause}"
            ));
        }
        let change = Change::of(&fate, release.stored_hz);
        let left = match fate {
            Fate::Failed(cause) | Fate::LeftAlone(cause) => Some(cause),
            _ => None,
        };
        self.releases.push(ReleaseReport {
            path,
            stored_hz: Change::stored_hz(change, release.stored_hz),
            change,
            remark: left
                .as_ref()
                .map_or(Change::remark(change), |_| "left alone".into()),
            left,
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
