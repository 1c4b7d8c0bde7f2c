//! Plays the current file against the drone, and moves the drone to its note.

use super::context::BenchContext;
use crate::bench::reading::{self, Sound};
use crate::bench::{SampleSet, Scanned};
use crate::editor::pitches::{Pitches, set_drone_key};
use crate::editor::tuner::strobe::Strobe;
use crate::editor::workers::Task;
use crate::files::wav::STORABLE_HZ;
use crate::synth::params::Main;
use crate::synth::player::{Loop, Remote};
use egui::Ui;
use std::path::PathBuf;
use std::sync::Arc;

/// The recording's RMS level over the drone's peak. Beats are deepest when the two RMS levels match,
/// so this is about that of a saw.
const LEVEL: f64 = 0.5;

type Loaded = Result<(Scanned, Option<Sound>), String>;

pub struct Playback {
    /// The current file's, once it has loaded.
    pub sound: Option<Sound>,
    pub strobe: Strobe,
    /// The recording's harmonic in the strobe's first band.
    pub first_band: u32,
    is_playing: bool,
    /// The bench does not move the drone until a recording is first played.
    pub leads_drone: bool,
    needs_load: bool,
    /// The harmonic of the drone against which the recording is tuned.
    harmonic: f64,
    /// When the release that is being heard will have ended.
    release_ends_at_s: Option<f64>,
    player: Remote,
    /// One at a time, however fast the user steps through the list.
    loading: Task<(PathBuf, Loaded)>,
    loading_release: Task<Result<Arc<Loop>, String>>,
}

impl Playback {
    pub fn new(player: Remote) -> Self {
        Self {
            sound: None,
            strobe: Strobe::default(),
            first_band: 1,
            is_playing: false,
            leads_drone: false,
            needs_load: false,
            harmonic: 1.0,
            release_ends_at_s: None,
            player,
            loading: Task::default(),
            loading_release: Task::default(),
        }
    }

    /// Turns to another current file.
    pub fn load(&mut self) {
        (self.sound, self.needs_load) = (None, true);
        self.play_loop();
    }

    /// Discards a load that is under way. It starts again if it is needed.
    pub fn drop_load(&mut self) {
        self.loading = Task::default();
    }

    pub fn is_silent(&self) -> bool {
        self.sound.is_none() && !self.needs_load
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing && self.sound.is_some()
    }

    pub fn is_on_release(&self) -> bool {
        self.release_ends_at_s.is_some()
    }

    /// Plays the recording, and the drone with it.
    pub fn start(&mut self, cx: &mut BenchContext, set: &SampleSet) {
        cx.doc.unrecorded(|doc| doc.set(Main::Drone, 1.0));
        self.is_playing = true;
        self.lead_drone(cx, set);
        self.play_loop();
    }

    fn lead_drone(&mut self, cx: &mut BenchContext, set: &SampleSet) {
        if !std::mem::replace(&mut self.leads_drone, true) {
            self.follow(cx, set);
        }
    }

    pub fn stop(&mut self) {
        self.is_playing = false;
        self.play_loop();
    }

    fn play_loop(&mut self) {
        (self.release_ends_at_s, self.loading_release) = Default::default();
        let sound = self.sound.as_ref().filter(|_| self.is_playing);
        self.player.play(sound.map(|sound| sound.looped.clone()));
    }

    /// Plays a release once, transposed as its pipe is.
    pub fn hear_release(&mut self, cx: &mut BenchContext, set: &SampleSet, path: PathBuf) {
        self.lead_drone(cx, set);
        self.loading_release = cx.workers.spawn(move || reading::load_release(&path));
    }

    /// The frequency at which the recording should sound.
    pub fn target_hz(&self, pitches: &Pitches) -> Option<f64> {
        Some(self.harmonic * pitches.drone_hz()?)
    }

    /// A file whose pitch nobody knows plays as it is, and so is taken to be at the target.
    pub fn working_hz(&self, set: &SampleSet, pitches: &Pitches) -> Option<f64> {
        set.entry()?.working_hz().or(self.target_hz(pitches))
    }

    /// The speed of playback: the played pitch over the recorded one.
    pub fn speed(&self, set: &SampleSet, pitches: &Pitches) -> f64 {
        let both = self.target_hz(pitches).zip(self.working_hz(set, pitches));
        let both = both.filter(|_| self.leads_drone);
        both.map_or(1.0, |(target_hz, working_hz)| target_hz / working_hz)
    }

    /// How far the recording sounds above the drone, which is how fast the two beat.
    pub fn beat_hz(&self, set: &SampleSet, pitches: &Pitches) -> Option<f64> {
        let hz = self.sound.as_ref()?.hz.filter(|_| self.leads_drone)?;
        Some(hz * self.speed(set, pitches) - self.target_hz(pitches)?)
    }

    /// Moves the drone to the current file's note.
    pub fn follow(&mut self, cx: &mut BenchContext, set: &SampleSet) {
        let Some(entry) = set.entry().filter(|_| self.leads_drone) else {
            return;
        };
        self.harmonic = entry.harmonic.into();
        let key_hz = entry.working_hz().map(|hz| hz / self.harmonic);
        if let Some((key, octaves)) = key_hz.and_then(|hz| cx.pitches().key_for(hz)) {
            self.harmonic *= octaves;
            cx.doc.unrecorded(|doc| set_drone_key(doc, key));
        }
    }

    pub fn update(&mut self, ui: &Ui, cx: &mut BenchContext, set: &mut SampleSet, may_read: bool) {
        let path = set.entries[set.current].path.clone();
        if let Some((_, loaded)) = self.loading.take().filter(|(loaded, _)| *loaded == path)
            && let Some(entry) = set.entry_at(&path)
        {
            entry.scanned = Some(loaded.map(|(scanned, sound)| {
                self.sound = sound;
                scanned
            }));
            self.needs_load = false;
            self.follow(cx, set);
            self.play_loop();
        }
        if self.needs_load && may_read && !self.loading.is_pending() {
            self.loading = cx
                .workers
                .spawn(move || (path.clone(), reading::load(&path)));
        }

        let (speed, now_s) = (self.speed(set, &cx.pitches()), ui.input(|input| input.time));
        match self.loading_release.take() {
            Some(Ok(release)) => {
                let seconds = release.samples.len() as f64 / (speed * release.rate_hz);
                self.release_ends_at_s = Some(now_s + seconds + 0.1);
                self.player.play(Some(release));
            }
            Some(Err(error)) => cx.messages.error(error),
            None => {}
        }
        match self.release_ends_at_s.map(|end_s| end_s - now_s) {
            Some(left_s) if left_s > 0.0 => ui.request_repaint_after_secs(left_s.min(1.0) as f32),
            Some(_) => self.play_loop(),
            None => {}
        }
        let level_db = f64::from(cx.doc.values.get(Main::DroneLevel));
        self.player.set(speed, LEVEL * 10_f64.powf(level_db / 20.0));
    }

    /// Reads the strobe at the player's position.
    pub fn watch(&mut self, set: &SampleSet, pitches: &Pitches) {
        // A wild scale can put the drone anywhere, and a probe is as long as four of its cycles.
        let working_hz = self
            .working_hz(set, pitches)
            .filter(|hz| STORABLE_HZ.contains(hz));
        let sound = self
            .sound
            .as_ref()
            .filter(|_| self.is_playing && !self.is_on_release());
        match sound.zip(working_hz) {
            Some((sound, hz)) => {
                (self.strobe).read(&sound.looped, hz, self.first_band, self.player.travelled());
            }
            None => self.strobe = Strobe::default(),
        }
    }
}
