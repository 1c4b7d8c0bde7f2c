//! The state of the sample bench.
//!
//! Each file has a working pitch: what the user now believes was recorded. It plays at
//! `target / working` times its speed, so the beats stop when the belief is right. Nudging the
//! sound up therefore lowers the working pitch, and that is what Save stores.

use super::jobs::{self, Saved, Sound};
use super::pitches::{Pitches, set_drone_key};
use super::strobe::Strobe;
use crate::editor::model::Model;
use crate::editor::workers::Task;
use crate::files::recording::Facts;
use crate::files::wav::STORABLE_HZ;
use crate::synth::params::Main;
use crate::synth::player::Remote;
use crate::tuning::{cents, ratio};
use std::path::{Path, PathBuf};

/// The recording's RMS level over the drone's peak. Beats are deepest at about a saw's.
const LEVEL: f64 = 0.5;
/// Nudges that cancel to within this leave nothing to save.
const SAME_CENTS: f64 = 1e-4;

pub struct Entry {
    pub path: PathBuf,
    /// `None` until the file has been read.
    pub facts: Option<Result<Facts, String>>,
    pub unsaved_hz: Option<f64>,
}

impl Entry {
    pub fn facts(&self) -> Option<Facts> {
        self.facts.as_ref()?.as_ref().ok().copied()
    }

    pub fn working_hz(&self) -> Option<f64> {
        let facts = self.facts()?;
        let measured_hz = facts.measured.map(|pitch| pitch.hz);
        self.unsaved_hz.or(facts.stored_hz).or(measured_hz)
    }
}

/// A job's result, with the file that it is for.
type ForFile<T> = Task<(PathBuf, Result<T, String>)>;

pub struct Bench {
    pub entries: Vec<Entry>,
    pub current: usize,
    /// The current file's, once it has loaded.
    pub sound: Option<Sound>,
    pub strobe: Strobe,
    pub with_releases: bool,
    /// Set when another file becomes current, until the list has scrolled to it.
    pub has_moved: bool,
    is_playing: bool,
    needs_load: bool,
    /// The harmonic of the drone against which the recording is tuned.
    harmonic: f64,
    player: Remote,
    listing: Task<Result<(Vec<PathBuf>, PathBuf), String>>,
    loading: ForFile<(Facts, Option<Sound>)>,
    scanning: ForFile<Facts>,
    saving: Task<Saved>,
}

impl Bench {
    pub fn new(player: Remote) -> Self {
        Self {
            entries: Vec::new(),
            current: 0,
            sound: None,
            strobe: Strobe::default(),
            with_releases: false,
            has_moved: false,
            is_playing: false,
            needs_load: false,
            harmonic: 1.0,
            player,
            listing: Task::default(),
            loading: Task::default(),
            scanning: Task::default(),
            saving: Task::default(),
        }
    }

    pub fn entry(&self) -> Option<&Entry> {
        self.entries.get(self.current)
    }

    fn entry_at(&mut self, path: &Path) -> Option<&mut Entry> {
        self.entries.iter_mut().find(|entry| entry.path == path)
    }

    pub fn open(&mut self, model: &mut Model, path: PathBuf) {
        self.listing = model.workers.spawn(move || jobs::list(&path));
    }

    /// An index outside the list changes nothing.
    pub fn select(&mut self, index: usize) {
        if index < self.entries.len() {
            (self.current, self.sound) = (index, None);
            (self.needs_load, self.has_moved) = (true, true);
            self.player.play(None);
        }
    }

    pub fn is_silent(&self) -> bool {
        self.sound.is_none() && !self.needs_load
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing && self.sound.is_some()
    }

    pub fn set_playing(&mut self, is_playing: bool) {
        self.is_playing = is_playing;
        let sound = self.sound.as_ref().filter(|_| is_playing);
        self.player.play(sound.map(|sound| sound.looped.clone()));
    }

    /// Plays the recording, and the drone with it.
    pub fn listen(&mut self, model: &mut Model) {
        model.set(Main::Drone, 1.0);
        self.set_playing(true);
    }

    /// The frequency at which the recording should sound.
    pub fn target_hz(&self, pitches: &Pitches) -> Option<f64> {
        Some(self.harmonic * pitches.drone_hz()?)
    }

    /// Played over recorded pitch. A file whose pitch nobody knows plays as it is.
    pub fn speed(&self, pitches: &Pitches) -> f64 {
        let both = self
            .target_hz(pitches)
            .zip(self.entry().and_then(Entry::working_hz));
        both.map_or(1.0, |(target_hz, working_hz)| target_hz / working_hz)
    }

    /// How far the recording sounds above the drone, which is how fast the two beat.
    pub fn beat_hz(&self, pitches: &Pitches) -> Option<f64> {
        Some(self.sound.as_ref()?.hz? * self.speed(pitches) - self.target_hz(pitches)?)
    }

    /// Raises the sound of the recording.
    pub fn nudge(&mut self, pitches: &Pitches, by_cents: f64) {
        if let Some(target_hz) = self.target_hz(pitches) {
            self.set_working_hz(target_hz / (self.speed(pitches) * ratio(by_cents)));
        }
    }

    pub fn use_measured(&mut self, model: &mut Model) {
        if let Some(pitch) = self.entry().and_then(|entry| entry.facts()?.measured) {
            self.set_working_hz(pitch.hz);
            self.follow(model);
        }
    }

    pub fn revert(&mut self, model: &mut Model) {
        if let Some(entry) = self.entries.get_mut(self.current) {
            entry.unsaved_hz = None;
            self.follow(model);
        }
    }

    fn set_working_hz(&mut self, hz: f64) {
        if let Some(entry) = self.entries.get_mut(self.current)
            && let Some(facts) = entry.facts()
            && STORABLE_HZ.contains(&hz)
        {
            let is_stored = facts
                .stored_hz
                .is_some_and(|stored_hz| cents(hz / stored_hz).abs() < SAME_CENTS);
            entry.unsaved_hz = (!is_stored).then_some(hz);
        }
    }

    /// Moves the drone to the current file's note.
    fn follow(&mut self, model: &mut Model) {
        self.harmonic = 1.0;
        let working_hz = self.entry().and_then(Entry::working_hz);
        if let Some((key, harmonic)) = working_hz.and_then(|hz| Pitches::of(model).key_for(hz)) {
            self.harmonic = harmonic;
            set_drone_key(model, key);
        }
    }

    /// The files with unsaved pitches.
    pub fn unsaved(&self) -> Vec<(PathBuf, f64)> {
        let pitch = |entry: &Entry| entry.unsaved_hz.map(|hz| (entry.path.clone(), hz));
        self.entries.iter().filter_map(pitch).collect()
    }

    pub fn is_saving(&self) -> bool {
        self.saving.is_pending()
    }

    pub fn save_current(&mut self, model: &mut Model) {
        let pitch = self
            .entry()
            .and_then(|entry| Some((entry.path.clone(), entry.working_hz()?)));
        self.save(model, pitch.into_iter().collect());
    }

    pub fn save(&mut self, model: &mut Model, pitches: Vec<(PathBuf, f64)>) {
        if !self.is_saving() && !pitches.is_empty() {
            let with_releases = self.with_releases;
            self.saving = model
                .workers
                .spawn(move || jobs::save(pitches, with_releases));
        }
    }

    /// Takes in finished work, starts what is due, and keeps the player in step.
    pub fn update(&mut self, model: &mut Model) {
        if let Some(saved) = self.saving.take() {
            self.finish_saving(model, saved);
        }
        match self.listing.take() {
            Some(Ok((paths, first))) => self.finish_listing(model, paths, &first),
            Some(Err(error)) => model.messages.error(error),
            None => {}
        }
        if let Some((path, facts)) = self.scanning.take()
            && let Some(entry) = self.entry_at(&path)
        {
            entry.facts.get_or_insert(facts);
        }
        if let Some((path, loaded)) = self.loading.take()
            && self.entry().is_some_and(|entry| entry.path == path)
        {
            self.finish_loading(model, loaded);
        }
        self.start_reading(model);

        let speed = self.speed(&Pitches::of(model));
        let level_db = f64::from(model.values.get(Main::DroneLevel));
        self.player.set(speed, LEVEL * 10_f64.powf(level_db / 20.0));
    }

    /// One file loads at a time, and the rest are measured one by one. Nothing is read while a
    /// save is under way, so no stale pitch is shown.
    fn start_reading(&mut self, model: &mut Model) {
        if self.loading.is_pending() || self.is_saving() {
            return;
        }
        if self.needs_load {
            let path = self.entries[self.current].path.clone();
            self.loading = model
                .workers
                .spawn(move || (path.clone(), jobs::load(&path)));
        } else if !self.scanning.is_pending()
            && let Some(entry) = self.entries.iter().find(|entry| entry.facts.is_none())
        {
            let path = entry.path.clone();
            let scan = move || (path.clone(), jobs::measure(&path));
            self.scanning = model.workers.spawn(scan);
        }
    }

    /// Unsaved files of an earlier folder stay, at the end of the list.
    fn finish_listing(&mut self, model: &mut Model, paths: Vec<PathBuf>, first: &Path) {
        let fresh = |path| Entry {
            path,
            facts: None,
            unsaved_hz: None,
        };
        let earlier = std::mem::replace(&mut self.entries, paths.into_iter().map(fresh).collect());
        for unsaved in earlier
            .into_iter()
            .filter(|entry| entry.unsaved_hz.is_some())
        {
            match self.entry_at(&unsaved.path) {
                Some(entry) => *entry = unsaved,
                None => self.entries.push(unsaved),
            }
        }
        model.messages.clear();
        self.select(
            self.entries
                .iter()
                .position(|entry| entry.path == first)
                .unwrap_or(0),
        );
        self.listen(model);
    }

    fn finish_loading(
        &mut self,
        model: &mut Model,
        loaded: Result<(Facts, Option<Sound>), String>,
    ) {
        self.needs_load = false;
        self.entries[self.current].facts = Some(loaded.map(|(facts, sound)| {
            self.sound = sound;
            facts
        }));
        self.follow(model);
        self.set_playing(self.is_playing);
    }

    fn finish_saving(&mut self, model: &mut Model, saved: Saved) {
        for save in &saved.saves {
            if let Some(entry) = self.entry_at(&save.path) {
                // A nudge made during the save is still unsaved.
                entry.unsaved_hz.take_if(|hz| *hz == save.hz);
                if let Some(Ok(facts)) = &mut entry.facts {
                    facts.stored_hz = Some(save.stored_hz);
                }
            }
        }
        // A load that began before the save may have read the old pitch.
        self.loading = Task::default();
        let count =
            |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let files = count(saved.saves.len(), "file");
        match (&saved.failures[..], saved.releases) {
            ([], _) if !saved.left.is_empty() => model
                .messages
                .error(format!("Saved {files}. {}.", saved.left.join(". "))),
            ([], 0) => model.messages.notice(format!("Saved {files}.")),
            ([], releases) => model
                .messages
                .notice(format!("Saved {files} and {}.", count(releases, "release"))),
            ([only], _) => model.messages.error(only),
            ([first, rest @ ..], _) => model
                .messages
                .error(format!("{first}. Nor were {} more.", rest.len())),
        }
    }

    /// Reads the strobe at the player's position.
    pub fn watch(&mut self, pitches: &Pitches) {
        let working_hz = self.target_hz(pitches).map(|hz| hz / self.speed(pitches));
        // A wild scale can put the drone anywhere, and a probe is as long as four of its cycles.
        let working_hz = working_hz.filter(|hz| self.is_playing && STORABLE_HZ.contains(hz));
        match self.sound.as_ref().zip(working_hz) {
            Some((sound, hz)) => self.strobe.read(&sound.looped, hz, self.player.travelled()),
            None => self.strobe = Strobe::default(),
        }
    }
}
