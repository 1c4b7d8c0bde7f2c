//! Keeps what a project stores besides the parameters, and takes each change of it to the engine.

use super::change::{ChangeCounts, ChangeWatch, PresetChange, Snapshot};
use super::learn::{Coding, MidiLearn};
use super::lock::lock;
use super::stored::Stored;
use super::waker::Waker;
use crate::synth::Engine;
use crate::synth::params::Param;
use crate::synth::patch::Drawings;
use crate::synth::waves::wavetable::Wavetable;
use crate::tuning::KeyMap;
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

/// Stands for no key in [`Project::latched_key`].
const NO_KEY: u8 = u8::MAX;

/// The part of [`Stored`] that the engine plays.
#[derive(Clone)]
struct WavesAndScale {
    drawings: Drawings,
    key_map: Option<KeyMap>,
}

impl From<&Stored> for WavesAndScale {
    fn from(stored: &Stored) -> Self {
        Self {
            drawings: stored.drawings.clone().map(Wavetable::prepared),
            key_map: stored.scale.as_ref().map(|scale| scale.key_map()),
        }
    }
}

/// The audio thread touches only the atomics. The mutex keeps the editor and a state load apart.
pub struct Project {
    stored: Mutex<(Stored, triple_buffer::Input<WavesAndScale>)>,
    changes: ChangeCounts,
    /// The audio thread changes these two as well, so they are kept outside the mutex.
    latched_key: AtomicU8,
    learn: Arc<MidiLearn>,
    /// Tells the host that the project has changed.
    on_edit: OnceLock<Box<dyn Fn() + Send + Sync>>,
    edit_count: AtomicU32,
    waker: Waker,
}

impl Project {
    pub(super) fn new(learn: Arc<MidiLearn>, waker: Waker) -> (Arc<Self>, ProjectReader) {
        let stored = Stored::default();
        let (input, output) = triple_buffer::triple_buffer(&WavesAndScale::from(&stored));
        let project = Arc::new(Self {
            stored: Mutex::new((stored, input)),
            changes: ChangeCounts::default(),
            latched_key: AtomicU8::new(NO_KEY),
            learn,
            on_edit: OnceLock::new(),
            edit_count: AtomicU32::new(0),
            waker,
        });
        let reader = ProjectReader {
            project: project.clone(),
            waves_and_scale: output,
            is_unsent: false,
            changes: ChangeWatch::default(),
            stored_key: None,
            engines_key: None,
        };
        (project, reader)
    }

    pub fn stored(&self) -> Stored {
        Stored {
            latched_key: self.latched_key(),
            bindings: self.learn.bindings(),
            ..lock(&self.stored).0.clone()
        }
    }

    fn latched_key(&self) -> Option<u8> {
        Some(self.latched_key.load(Relaxed)).filter(|key| *key < 128)
    }

    /// Edits the stored state, and tells the audio thread, the editor and the host. An edit of the
    /// latched key has no effect. The host is not told of a new window size, which is no reason to
    /// save a project.
    pub fn store(&self, change: impl FnOnce(&mut Stored)) {
        let is_edited = self.change(|stored| {
            let mut before = stored.clone();
            change(stored);
            before.window = stored.window;
            before != *stored
        });
        if is_edited {
            self.mark_edited();
        }
    }

    /// Tells the host of a change that none of its parameters shows.
    pub fn mark_edited(&self) {
        self.edit_count.fetch_add(1, Relaxed);
        if let Some(on_edit) = self.on_edit.get() {
            on_edit();
        }
    }

    /// Counts those changes, for a host that looks for them and is not told.
    #[cfg(feature = "standalone")]
    pub fn edit_count(&self) -> u32 {
        self.edit_count.load(Relaxed)
    }

    pub fn set_on_edit(&self, on_edit: impl Fn() + Send + Sync + 'static) {
        self.on_edit.get_or_init(|| Box::new(on_edit));
    }

    /// Keeps all changes of the parameters and the waves from the engine until the result is dropped.
    pub fn begin_preset_change(&self) -> PresetChange {
        self.changes.begin()
    }

    /// Replaces everything with a state that the host has loaded.
    pub fn load(&self, loaded: Stored) {
        let _change = self.begin_preset_change();
        self.latched_key
            .store(loaded.latched_key.unwrap_or(NO_KEY), Relaxed);
        self.learn.load(&loaded.bindings);
        self.change(|stored| *stored = loaded);
    }

    /// Gives a parameter a MIDI controller, or takes its controller away.
    pub fn bind(&self, param: Param, controller: Option<(u8, Coding)>) {
        self.learn.bind(param, controller);
        self.store(|stored| stored.bindings = self.learn.bindings());
    }

    fn change<T>(&self, change: impl FnOnce(&mut Stored) -> T) -> T {
        let (stored, to_engine) = &mut *lock(&self.stored);
        let result = change(stored);
        to_engine.write(WavesAndScale::from(&*stored));
        self.waker.wake();
        result
    }
}

/// The audio thread's end.
pub(super) struct ProjectReader {
    project: Arc<Project>,
    waves_and_scale: triple_buffer::Output<WavesAndScale>,
    /// The engine has yet to be given the waves and the scale that were last read.
    is_unsent: bool,
    changes: ChangeWatch,
    /// The project's latched key as this block began.
    stored_key: Option<u8>,
    /// The engine's latched key as the last block ended.
    engines_key: Option<u8>,
}

impl ProjectReader {
    /// Gives a new engine the waves and the scale.
    pub fn activate(&mut self, engine: &mut Engine) {
        self.waves_and_scale.update();
        self.send(engine);
    }

    /// Reads the waves and the scale along with the parameters, for a block of this length.
    pub fn read(&mut self, block_s: f32, read_params: impl FnOnce()) -> Snapshot {
        self.changes.read(&self.project.changes, block_s, || {
            read_params();
            self.is_unsent |= self.waves_and_scale.update();
        })
    }

    /// The waves that were last read.
    pub fn drawings(&self) -> &Drawings {
        &self.waves_and_scale.peek_output_buffer().drawings
    }

    /// Gives the engine the waves and the scale that were last read, unless it has them.
    pub fn send_if_new(&mut self, engine: &mut Engine) {
        if std::mem::take(&mut self.is_unsent) {
            self.send(engine);
        }
    }

    fn send(&self, engine: &mut Engine) {
        let latest = self.waves_and_scale.peek_output_buffer();
        engine.set_drawings(&latest.drawings);
        engine.set_scale(latest.key_map.as_ref());
    }

    /// Call it as a block begins.
    pub fn read_latched_key(&mut self) -> Option<u8> {
        self.stored_key = self.project.latched_key();
        self.stored_key
    }

    /// Stores the engine's latched key as a block ends. After a state load, the Latch switch may
    /// reach the engine a block later than the key. So "no key" is stored only if the engine had one.
    pub fn store_latched_key(&mut self, key: Option<u8>) {
        let last = std::mem::replace(&mut self.engines_key, key);
        if key != self.stored_key && key.or(last).is_some() {
            let [old, new] = [self.stored_key, key].map(|key| key.unwrap_or(NO_KEY));
            // It fails if a state was loaded during the block, and that state's key then stays.
            let _ = (self.project.latched_key).compare_exchange(old, new, Relaxed, Relaxed);
        }
    }
}
