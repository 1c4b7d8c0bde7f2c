//! A small host on clack.

use crate::tripwire::{self, Trips};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamInfoBuffer,
    ParamRescanFlags, PluginParams,
};
use clack_extensions::state::{HostState, HostStateImpl, PluginState};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::events::EventFlags;
use clack_host::events::event_types::{
    MidiEvent, NoteEndEvent, NoteOffEvent, NoteOnEvent, ParamValueEvent, TransportEvent,
    TransportFlags,
};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use std::cell::Cell;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::CString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

pub const MAX_FRAMES: usize = 8192;

/// The bundle that `PIECEWISE_CLAP` names, or else the library that cargo built beside this test.
pub fn library_path() -> PathBuf {
    let library = format!("{DLL_PREFIX}piecewise{DLL_SUFFIX}");
    let beside = || std::env::current_exe().unwrap().with_file_name(library);
    std::env::var_os("PIECEWISE_CLAP").map_or_else(beside, Into::into)
}

pub fn entry() -> &'static PluginEntry {
    static ENTRY: LazyLock<PluginEntry> = LazyLock::new(|| {
        let path = library_path();
        // SAFETY: it is our own plugin.
        unsafe { PluginEntry::load(&path) }.unwrap_or_else(|error| panic!("{path:?}: {error}"))
    });
    &ENTRY
}

static TURNS: Mutex<()> = Mutex::new(());

thread_local! {
    /// Tests take turns, since some count the whole process's memory and threads.
    static TURN: MutexGuard<'static, ()> = TURNS.lock().unwrap_or_else(PoisonError::into_inner);
    static IS_TEST_THREAD: Cell<bool> = const { Cell::new(false) };
    static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
}

pub fn take_turn() {
    IS_TEST_THREAD.set(true);
    TURN.with(|_| ());
}

/// A variable of the environment, set for as long as this lives.
#[cfg(target_os = "linux")]
pub struct Variable(&'static str, Option<std::ffi::OsString>);

// SAFETY: the other tests are waiting for their turns, and no editor is open.
#[cfg(target_os = "linux")]
impl Variable {
    pub fn set(name: &'static str, value: &std::path::Path) -> Self {
        take_turn();
        let before = std::env::var_os(name);
        unsafe { std::env::set_var(name, value) };
        Self(name, before)
    }
}

#[cfg(target_os = "linux")]
impl Drop for Variable {
    fn drop(&mut self) {
        match &self.1 {
            Some(before) => unsafe { std::env::set_var(self.0, before) },
            None => unsafe { std::env::remove_var(self.0) },
        }
    }
}

/// What the plugin has asked or told.
#[derive(Default)]
pub struct Host {
    pub restart: AtomicBool,
    pub process: AtomicBool,
    pub callback: AtomicBool,
    pub rescan: AtomicBool,
    pub mark_dirty: AtomicBool,
    pub tail_changed: AtomicBool,
}

impl HostHandlers for Host {
    type Shared<'a> = Self;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = AudioThread<'a>;

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Self) {
        builder
            .register::<HostThreadCheck>()
            .register::<HostGui>()
            .register::<HostParams>()
            .register::<HostState>()
            .register::<HostTail>()
            .register::<HostVoiceInfo>();
    }
}

impl SharedHandler<'_> for Host {
    fn request_restart(&self) {
        self.restart.store(true, Relaxed);
    }
    fn request_process(&self) {
        self.process.store(true, Relaxed);
    }
    fn request_callback(&self) {
        self.callback.store(true, Relaxed);
    }
}

impl HostParamsImplShared for Host {
    fn request_flush(&self) {}
}

impl HostThreadCheckImpl for Host {
    fn is_main_thread(&self) -> bool {
        !IS_AUDIO_THREAD.get() && IS_TEST_THREAD.get()
    }
    fn is_audio_thread(&self) -> bool {
        IS_AUDIO_THREAD.get()
    }
}

impl HostGuiImpl for Host {
    fn resize_hints_changed(&self) {}
    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }
    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn closed(&self, _: bool) {}
}

pub struct MainThread<'a>(&'a Host, std::thread::ThreadId);

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostVoiceInfoImpl for MainThread<'_> {
    fn changed(&self) {}
}

impl HostParamsImplMainThread for MainThread<'_> {
    fn rescan(&self, _: ParamRescanFlags) {
        assert_eq!(self.1, std::thread::current().id());
        self.0.rescan.store(true, Relaxed);
    }
    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        assert_eq!(self.1, std::thread::current().id());
        self.0.mark_dirty.store(true, Relaxed);
    }
}

pub struct AudioThread<'a>(&'a Host);

impl<'a> AudioProcessorHandler<'a> for AudioThread<'a> {}

impl HostTailImpl for AudioThread<'_> {
    fn changed(&mut self) {
        self.0.tail_changed.store(true, Relaxed);
    }
}

/// A parameter as the host sees it. Its values run from 0 to `max`.
pub struct Param {
    pub name: String,
    pub id: ClapId,
    pub max: f64,
}

/// The main thread's side of one instance.
pub struct Plugin {
    pub instance: PluginInstance<Host>,
    pub params: Vec<Param>,
}

impl Plugin {
    pub fn new() -> Self {
        take_turn();
        let info = HostInfo::new("Tests", "Piecewise", "", "1").unwrap();
        let instance = PluginInstance::new(
            |_| Host::default(),
            |host| MainThread(host, std::thread::current().id()),
            entry(),
            c"piecewise.synth",
            &info,
        );
        let mut plugin = Self {
            instance: instance.unwrap(),
            params: Vec::new(),
        };
        let (params, handle) = plugin.extension::<PluginParams>();
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&handle, index, &mut buffer).unwrap();
            let name = String::from_utf8(info.name.into()).unwrap();
            Param {
                name,
                id: info.id,
                max: info.max_value,
            }
        };
        plugin.params = (0..params.count(&handle)).map(describe).collect();
        plugin
    }

    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(
        &mut self,
    ) -> (E, PluginMainThreadHandle<'_>) {
        let handle = self.instance.plugin_handle();
        (handle.get_extension().unwrap(), handle)
    }

    /// Whether the plugin has made a call since this was last asked.
    pub fn was_asked(&self, call: fn(&Host) -> &AtomicBool) -> bool {
        (self.instance).access_shared_handler(|host| call(host).swap(false, Relaxed))
    }

    pub fn id(&self, name: &str) -> ClapId {
        self.params
            .iter()
            .find(|param| param.name == name)
            .expect(name)
            .id
    }

    /// The event that sets a parameter to a typed value.
    pub fn change(&mut self, time: u32, name: &str, text: &str) -> ParamValueEvent {
        let id = self.id(name);
        let (params, handle) = self.extension::<PluginParams>();
        let value = params.text_to_value(&handle, id, &CString::new(text).unwrap());
        set_value(time, id, value.expect(text))
    }

    /// Sets parameters before activation.
    pub fn with(mut self, settings: &[(&str, &str)]) -> Self {
        let events: Vec<_> = settings
            .iter()
            .map(|(name, text)| self.change(0, name, text))
            .collect();
        let (params, _) = self.extension::<PluginParams>();
        let mut handle = self.instance.inactive_plugin_handle().unwrap();
        params.flush(
            &mut handle,
            &InputEvents::from_buffer(&events),
            &mut OutputEvents::void(),
        );
        self
    }

    pub fn shown(&mut self, name: &str) -> String {
        let (id, mut text) = (self.id(name), [0; 64]);
        let (params, handle) = self.extension::<PluginParams>();
        let value = params.get_value(&handle, id).unwrap();
        let text = params.value_to_text(&handle, id, value, &mut text).unwrap();
        String::from_utf8(text.to_vec()).unwrap()
    }

    pub fn save(&mut self) -> Vec<u8> {
        let ((state, handle), mut bytes) = (self.extension::<PluginState>(), Vec::new());
        state.save(&handle, &mut bytes).unwrap();
        bytes
    }

    pub fn load(&mut self, mut bytes: &[u8]) -> bool {
        let (state, handle) = self.extension::<PluginState>();
        state.load(&handle, &mut bytes).is_ok()
    }

    pub fn activate(&mut self, rate_hz: f64) -> Audio {
        let config = PluginAudioConfiguration {
            sample_rate: rate_hz,
            min_frames_count: 1,
            max_frames_count: MAX_FRAMES as u32,
        };
        Audio {
            processor: self
                .instance
                .activate(|host, _| AudioThread(host), config)
                .unwrap()
                .into(),
            ports: AudioPorts::with_capacity(2, 1),
            sent: EventBuffer::with_capacity(4096),
            status: ProcessStatus::Continue,
            ended: Vec::new(),
            transport: None,
        }
    }

    pub fn deactivate(&mut self, audio: Audio) {
        self.instance.deactivate(audio.processor.into_stopped());
    }
}

/// The audio thread's side.
pub struct Audio {
    pub processor: PluginAudioProcessor<Host>,
    ports: AudioPorts,
    sent: EventBuffer,
    /// Of the last block.
    pub status: ProcessStatus,
    /// The ids of the notes that the plugin has reported as ended; `u32::MAX` where it has none.
    pub ended: Vec<u32>,
    /// For the next block.
    pub transport: Option<TransportEvent>,
}

impl Audio {
    /// One block, left and right.
    pub fn process(&mut self, frames: usize, events: &EventBuffer) -> [Vec<f32>; 2] {
        let mut output = [vec![f32::NAN; frames], vec![f32::NAN; frames]];
        let channels =
            AudioPortBufferType::f32_output_only(output.iter_mut().map(Vec::as_mut_slice));
        let mut buffers = self.ports.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels,
        }]);
        self.sent.clear();
        IS_AUDIO_THREAD.set(true);
        let (status, trips) = tripwire::watch(|| {
            let (no_input, mut sent) = (InputAudioBuffers::empty(), self.sent.as_output());
            let processor = self.processor.ensure_processing_started()?;
            processor.process(
                &no_input,
                &mut buffers,
                &events.as_input(),
                &mut sent,
                None,
                self.transport.as_ref(),
            )
        });
        IS_AUDIO_THREAD.set(false);
        assert_eq!(trips, Trips::default(), "on the audio thread");
        assert!(output.iter().flatten().all(|x| x.is_normal() || *x == 0.0));
        self.status = status.unwrap();
        let ends = self
            .sent
            .iter()
            .filter_map(|event| event.as_event::<NoteEndEvent>());
        self.ended
            .extend(ends.map(|end| end.note_id().into_specific().unwrap_or(u32::MAX)));
        output
    }

    /// The left channel, in blocks of 512. The events fall in the first.
    pub fn play(&mut self, frames: usize, events: &[&dyn AsRef<UnknownEvent>]) -> Vec<f32> {
        let (mut buffer, mut left) = (EventBuffer::new(), Vec::new());
        buffer.push_all(events.iter().copied());
        while left.len() < frames {
            left.extend(&self.process((frames - left.len()).min(512), &buffer)[0]);
            buffer.clear();
        }
        left
    }

    pub fn may_sleep(&self) -> bool {
        self.status != ProcessStatus::Continue
    }
}

/// The note with this id, on the first channel.
pub fn note(key: u16, id: u32) -> Pckn {
    Pckn::new(0_u16, 0_u16, key, id)
}

pub fn on(time: u32, key: u16, id: u32) -> NoteOnEvent {
    NoteOnEvent::new(time, note(key, id), 1.0)
}

pub fn off(time: u32, key: u16, id: u32) -> NoteOffEvent {
    NoteOffEvent::new(time, note(key, id), 0.0)
}

pub fn midi(time: u32, bytes: [u8; 3]) -> MidiEvent {
    MidiEvent::new(time, 0, bytes)
}

pub fn set_value(time: u32, id: ClapId, value: f64) -> ParamValueEvent {
    ParamValueEvent::new(time, id, Pckn::match_all(), value)
}

/// A song that is playing, at this position in quarter notes.
pub fn song(time: u32, tempo: f64, beats: f64) -> TransportEvent {
    TransportEvent {
        header: EventHeader::new_core(time, EventFlags::empty()),
        flags: TransportFlags::IS_PLAYING
            | TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE,
        song_pos_beats: beats.into(),
        tempo,
        // SAFETY: every field is a number.
        ..unsafe { std::mem::zeroed() }
    }
}

pub fn is_silent(samples: &[f32]) -> bool {
    samples.iter().all(|sample| *sample == 0.0)
}
