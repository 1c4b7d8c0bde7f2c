//! What passes between the editor and the plugin, but for the parameters.
//!
//! [`Link`] is for every thread that may wait. [`AudioLink`] is its other end, which never does.

mod audio;
mod change;
mod learn;
mod mts_esp;
mod pace;
pub mod standalone;
mod status;
mod stored;

pub use audio::AudioLink;
pub use change::PresetChange;
pub use learn::Coding;
pub use status::{Motion, Status};
pub use stored::{Stored, WindowSize};

use crate::synth::midi::event::Event;
use crate::synth::params::Param;
use crate::synth::patch::Drawings;
use crate::synth::player;
use crate::synth::waves::wavetable::Wavetable;
use crate::tuning::KeyMap;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Far more than a glissando plays between two blocks.
const EVENT_CAPACITY: usize = 256;
/// A third of a second at 192 kHz, and the editor empties it 8 times a second or more.
const SCOPE_CAPACITY: usize = 1 << 16;

/// Stands for no key in [`Link::latched_key`].
const NO_KEY: u8 = u8::MAX;

/// The part of [`Stored`] that the engine plays.
#[derive(Clone)]
struct Sound {
    drawings: Drawings,
    key_map: Option<KeyMap>,
}

impl From<&Stored> for Sound {
    fn from(stored: &Stored) -> Self {
        Self {
            drawings: stored.drawings.clone().map(Wavetable::prepared),
            key_map: stored.scale.as_ref().map(|scale| scale.key_map()),
        }
    }
}

/// The audio thread touches only the atomics. The mutexes keep the editor and a state load apart.
pub struct Link {
    /// Set by the app before its window opens.
    pub standalone: OnceLock<Arc<standalone::Standalone>>,
    stored: Mutex<(Stored, triple_buffer::Input<Sound>)>,
    changes: change::Counts,
    events: Mutex<rtrb::Producer<Event>>,
    /// Set when the queue was full. A lost note-off would hang, so the audio thread ends all notes.
    events_lost: AtomicBool,
    scope: Mutex<rtrb::Consumer<f32>>,
    /// Waits here for the editor to take it.
    player: Mutex<Option<player::Remote>>,
    status: status::Shared,
    motion: Mutex<triple_buffer::Output<Motion>>,
    pub learn: learn::Learn,
    /// Whether the editor shows something that moves with the sound, and so wants more frames.
    is_animated: AtomicBool,
    /// The one stored thing that the audio thread changes too.
    latched_key: AtomicU8,
    /// From the first activation on, where the library is installed.
    mts_esp: OnceLock<Arc<mts_esp::Client>>,
    is_open: AtomicBool,
    /// Waits here until the editor shows it.
    complaint: Mutex<Option<String>>,
    /// Tells the host that the project has changed.
    on_edit: OnceLock<Box<dyn Fn() + Send + Sync>>,
    /// Asks for a repaint, from any thread, without waiting.
    waker: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

/// Every value here is whole between statements, so a panic elsewhere spoils none.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Link {
    pub fn new() -> (Arc<Self>, AudioLink) {
        let stored = Stored::default();
        let (sound_in, sound_out) = triple_buffer::triple_buffer(&Sound::from(&stored));
        let (events_in, events_out) = rtrb::RingBuffer::new(EVENT_CAPACITY);
        let (scope_in, scope_out) = rtrb::RingBuffer::new(SCOPE_CAPACITY);
        let (motion_in, motion_out) = triple_buffer::triple_buffer(&Motion::default());
        let (player, remote) = player::pair();
        let link = Arc::new(Self {
            standalone: OnceLock::new(),
            stored: Mutex::new((stored, sound_in)),
            changes: change::Counts::default(),
            events: Mutex::new(events_in),
            events_lost: AtomicBool::new(false),
            scope: Mutex::new(scope_out),
            player: Mutex::new(Some(remote)),
            status: status::Shared::default(),
            motion: Mutex::new(motion_out),
            learn: learn::Learn::default(),
            is_animated: AtomicBool::new(false),
            latched_key: AtomicU8::new(NO_KEY),
            mts_esp: OnceLock::new(),
            is_open: AtomicBool::new(false),
            complaint: Mutex::new(None),
            on_edit: OnceLock::new(),
            waker: OnceLock::new(),
        });
        let audio = AudioLink::new(
            link.clone(),
            sound_out,
            events_out,
            scope_in,
            motion_in,
            player,
        );
        (link, audio)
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

    /// Edits the stored state, and tells the audio thread, the editor and the host. The latched key
    /// is not for editing, and the window's size is no reason to save a project.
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
        if let Some(on_edit) = self.on_edit.get() {
            on_edit();
        }
    }

    /// Keeps all changes of the parameters and the waves from the engine until the result is dropped.
    pub fn begin_preset_change(&self) -> PresetChange {
        self.changes.begin()
    }

    /// Takes up a state that the host has loaded.
    pub fn load(&self, loaded: Stored) {
        let _change = self.begin_preset_change();
        self.latched_key
            .store(loaded.latched_key.unwrap_or(NO_KEY), Relaxed);
        self.learn.load(&loaded.bindings);
        self.change(|stored| *stored = loaded);
    }

    /// Has the editor show an error, now or when it next opens. `None` withdraws the last one.
    pub fn complain(&self, text: Option<String>) {
        *lock(&self.complaint) = text;
        self.wake();
    }

    pub fn take_complaint(&self) -> Option<String> {
        lock(&self.complaint).take()
    }

    /// Gives a parameter a MIDI controller, or takes its controller away.
    pub fn bind(&self, param: Param, controller: Option<(u8, Coding)>) {
        self.learn.bind(param, controller);
        self.store(|stored| stored.bindings = self.learn.bindings());
    }

    fn change<T>(&self, change: impl FnOnce(&mut Stored) -> T) -> T {
        let (stored, sound) = &mut *lock(&self.stored);
        let result = change(stored);
        sound.write(Sound::from(&*stored));
        self.wake();
        result
    }

    pub fn set_on_edit(&self, on_edit: impl Fn() + Send + Sync + 'static) {
        self.on_edit.get_or_init(|| Box::new(on_edit));
    }

    /// What an MTS-ESP master calls its scale.
    pub fn master_scale_name(&self) -> Option<String> {
        self.mts_esp.get()?.scale_name()
    }

    /// Plays an event at the start of the next block.
    pub fn send(&self, event: Event) {
        if lock(&self.events).push(event).is_err() {
            self.events_lost.store(true, Relaxed);
        }
    }

    /// Appends the output since the last call, mixed to mono. Silence is left out.
    pub fn read_scope(&self, samples: &mut impl Extend<f32>) {
        let mut scope = lock(&self.scope);
        samples.extend(std::iter::from_fn(|| scope.pop().ok()));
    }

    pub fn take_player(&self) -> Option<player::Remote> {
        lock(&self.player).take()
    }

    /// The latest status. Its peaks are those since the last call.
    pub fn take_status(&self) -> Status {
        self.status.take()
    }

    pub fn motion(&self) -> Motion {
        *lock(&self.motion).read()
    }

    pub fn set_animated(&self, is_animated: bool) {
        self.is_animated.store(is_animated, Relaxed);
    }

    pub fn set_open(&self, is_open: bool) {
        self.is_open.store(is_open, Relaxed);
    }

    pub fn set_waker(&self, waker: impl Fn() + Send + Sync + 'static) {
        self.waker.get_or_init(|| Box::new(waker));
    }

    pub fn wake(&self) {
        if let Some(waker) = self.waker.get() {
            waker();
        }
    }
}
