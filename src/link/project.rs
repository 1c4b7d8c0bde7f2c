//! Keeps what a project stores besides the parameters, and takes each change of it to the engine.

use super::change::{ChangeCounts, ChangeWatch, PresetChange, Snapshot};
use super::learn::{Coding, MidiLearn};
use super::lock::lock;
use super::programs::{Played, ProgramPlayer, Programs};
use super::stored::Stored;
use super::waker::Waker;
use crate::files::preset::{self, Preset};
use crate::synth::Engine;
use crate::synth::params::{Param, Values};
use crate::synth::patch::{Drawings, Patch, Patterns};
use crate::synth::waves::wavetable::Wavetable;
use crate::tuning::KeyMap;
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

/// Stands for no key in [`Project::latched_key`].
const NO_KEY: u8 = u8::MAX;

/// The part of [`Stored`] that the engine plays.
#[derive(Clone)]
struct WavesAndScale {
    drawings: Drawings,
    patterns: Patterns,
    key_map: Option<KeyMap>,
    /// How many programs had been played when these were stored. A later one has its own waves.
    programs_played: u32,
}

impl WavesAndScale {
    fn new(stored: &Stored, programs_played: u32) -> Self {
        Self {
            drawings: stored.drawings.clone().map(Wavetable::prepared),
            patterns: stored.patterns,
            key_map: stored.scale.as_ref().map(|scale| scale.key_map()),
            programs_played,
        }
    }
}

struct Guarded {
    stored: Stored,
    to_engine: triple_buffer::Input<WavesAndScale>,
    played: triple_buffer::Output<Played>,
}

/// The audio thread touches only the atomics. The mutex keeps the editor and a state load apart.
pub struct Project {
    guarded: Mutex<Guarded>,
    pub programs: Arc<Programs>,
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
        let (to_engine, output) = triple_buffer::triple_buffer(&WavesAndScale::new(&stored, 0));
        let (programs, player, played) = Programs::new();
        let project = Arc::new(Self {
            guarded: Mutex::new(Guarded {
                stored,
                to_engine,
                played,
            }),
            programs,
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
            programs: player,
            is_unsent: false,
            changes: ChangeWatch::default(),
            stored_key: None,
            engines_key: None,
        };
        (project, reader)
    }

    /// Takes the lock, and stores the waves and the names of a program that has been played meanwhile.
    fn up_to_date(&self) -> MutexGuard<'_, Guarded> {
        let mut guarded = lock(&self.guarded);
        let Guarded { stored, played, .. } = &mut *guarded;
        if played.update()
            && let Some(preset) = &played.peek_output_buffer().preset
        {
            stored.take_up(preset);
        }
        guarded
    }

    pub fn stored(&self) -> Stored {
        Stored {
            latched_key: self.latched_key(),
            bindings: self.learn.bindings(),
            ..self.up_to_date().stored.clone()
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

    /// Replaces everything with a state that the host has loaded. If that turns program changes on, the
    /// favourites are read at once, since a song may begin with one.
    pub fn load(&self, loaded: Stored) {
        let _change = self.begin_preset_change();
        self.latched_key
            .store(loaded.latched_key.unwrap_or(NO_KEY), Relaxed);
        self.learn.load(&loaded.bindings);
        let is_on = loaded.program_changes;
        let was_on = self.change(|stored| std::mem::replace(stored, loaded).program_changes);
        if let Some(folder) = (is_on && !was_on).then(preset::user_folder).flatten() {
            self.programs.read(&folder);
        }
    }

    /// Gives a parameter a MIDI controller, or takes its controller away.
    pub fn bind(&self, param: Param, controller: Option<(u8, Coding)>) {
        self.learn.bind(param, controller);
        self.store(|stored| stored.bindings = self.learn.bindings());
    }

    fn change<T>(&self, change: impl FnOnce(&mut Stored) -> T) -> T {
        let Guarded {
            stored,
            to_engine,
            played,
        } = &mut *self.up_to_date();
        let result = change(stored);
        to_engine.write(WavesAndScale::new(
            stored,
            played.peek_output_buffer().count,
        ));
        self.programs.switch(stored.program_changes);
        self.waker.wake();
        result
    }
}

/// The audio thread's end.
pub(super) struct ProjectReader {
    project: Arc<Project>,
    waves_and_scale: triple_buffer::Output<WavesAndScale>,
    programs: ProgramPlayer,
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

    /// The waves that were last read, or those of a program that has been played since they were stored.
    fn drawn(&self) -> (&Drawings, &Patterns) {
        let (read, played) = (
            self.waves_and_scale.peek_output_buffer(),
            &self.programs.last,
        );
        let newer = (played.preset.as_ref()).filter(|_| played.count != read.programs_played);
        match newer {
            Some(preset) => (&preset.patch.drawings, &preset.patch.patterns),
            None => (&read.drawings, &read.patterns),
        }
    }

    /// Those waves, with these values.
    pub fn patch(&self, values: Values) -> Patch {
        let (drawings, patterns) = self.drawn();
        Patch {
            values,
            drawings: drawings.clone(),
            patterns: *patterns,
        }
    }

    /// The preset of a program, counted from 0, whose waves are the project's from now on.
    pub fn choose_program(&mut self, number: u8) -> Option<&Preset> {
        let preset = self.programs.choose(number)?;
        self.project.waker.wake();
        Some(preset)
    }

    /// Gives the engine the waves and the scale that were last read, unless it has them.
    pub fn send_if_new(&mut self, engine: &mut Engine) {
        if std::mem::take(&mut self.is_unsent) {
            self.send(engine);
        }
    }

    fn send(&self, engine: &mut Engine) {
        let latest = self.waves_and_scale.peek_output_buffer();
        let (drawings, patterns) = self.drawn();
        engine.set_drawings(drawings);
        engine.set_patterns(patterns);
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
