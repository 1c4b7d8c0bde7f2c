//! One instance of the plugin, as nice-plug sees it: activation, the audio callback and the editor.

use super::events::{self, HostMessage, MessageQueue};
use super::params::{EditorsHost, HostParams, TailInputs};
use super::requests::Requests;
use super::{sections, state};
use crate::editor;
use crate::link::{AudioLink, DEFAULT_TEMPO_BPM, Link};
use crate::synth::arp::SongPlace;
use crate::synth::params::{MAX_VOICES, Main, Param, VoiceMode};
use crate::synth::{Engine, MidiSetup};
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::*;
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// Its fields belong to whichever thread the host calls it from, except those marked as shared.
pub struct Piecewise {
    /// Shared with the host and the editor.
    pub(crate) params: Arc<HostParams>,
    /// Shared with the editor and the layer.
    pub(super) window: Arc<editor::WindowState>,
    /// The layer's way to the host. The app has none.
    requests: Option<Arc<dyn Requests>>,
    /// In VST3 the layer brings the host's events.
    inbox: Option<Arc<Mutex<dyn MessageQueue>>>,
    /// Shared by the editor and the main thread.
    is_task_pending: Arc<AtomicBool>,
    /// Present while the plugin is active.
    engine: Option<Engine>,
    /// What MIDI told the last engine, while the plugin is inactive.
    midi_setup: Option<MidiSetup>,
    audio: AudioLink,
    tail_inputs: TailInputs,
    /// A transport that plays is a song's. Only the app's own count is not.
    pub has_song: bool,
}

thread_local! {
    /// It has no destructor, which would keep the library from being unloaded.
    static PREPARED: Cell<Option<ManuallyDrop<Box<Piecewise>>>> = const { Cell::new(None) };
}

/// A wrapper makes its plugin with `Default`, and never gives it out. This makes that call return
/// `plugin`.
pub fn wrap<W>(plugin: Piecewise, new_wrapper: impl FnOnce() -> W) -> W {
    PREPARED.set(Some(ManuallyDrop::new(Box::new(plugin))));
    new_wrapper()
}

/// The plugin that [`wrap`] is waiting to hand over.
fn take_prepared() -> Option<Piecewise> {
    PREPARED
        .take()
        .map(|plugin| *ManuallyDrop::into_inner(plugin))
}

impl Default for Piecewise {
    fn default() -> Self {
        if let Some(prepared) = take_prepared() {
            return prepared;
        }
        let (link, audio) = Link::new();
        Self {
            window: editor::WindowState::new(link.project.clone(), link.waker.clone()),
            params: Arc::new(HostParams::new(link)),
            requests: None,
            inbox: None,
            is_task_pending: Arc::default(),
            engine: None,
            midi_setup: None,
            tail_inputs: TailInputs::default(),
            has_song: true,
            audio,
        }
    }
}

impl Piecewise {
    /// An instance with what the layer adds to the framework.
    pub(super) fn behind_layer(
        requests: Arc<dyn Requests>,
        inbox: Option<Arc<Mutex<dyn MessageQueue>>>,
    ) -> Self {
        Self {
            requests: Some(requests),
            inbox,
            ..Self::default()
        }
    }

    #[cfg(feature = "standalone")]
    pub fn link(&self) -> &Arc<Link> {
        &self.params.link
    }
}

impl Plugin for Piecewise {
    const NAME: &str = "Piecewise";
    const VENDOR: &str = "Piecewise";
    const URL: &str = "";
    const EMAIL: &str = "";
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &[AudioIOLayout] = &[AudioIOLayout {
        main_input_channels: None,
        main_output_channels: NonZeroU32::new(2),
        ..AudioIOLayout::const_default()
    }];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// A VST3 host may send all 130 controllers of all 16 channels in one block.
    const INPUT_EVENT_CAPACITY: usize = 4096;

    type Editor = editor::WindowOpener;
    type SysExMessage = events::Sysex;
    /// The one task: to tell the host, on its main thread, that the project has changed.
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let (requests, is_pending) = (self.requests.clone(), self.is_task_pending.clone());
        Box::new(move |()| {
            is_pending.store(false, Relaxed);
            requests.iter().for_each(|host| host.mark_changed());
        })
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        // A drag edits in every frame, and must not fill the framework's queue.
        let is_pending = self.is_task_pending.clone();
        self.params.link.project.set_on_edit(move || {
            if !is_pending.swap(true, Relaxed) {
                executor.execute_gui(());
            }
        });
        let (params, requests) = (self.params.clone(), self.requests.clone());
        let is_pending = self.is_task_pending.clone();
        editor::WindowOpener::new(
            self.params.link.clone(),
            self.window.clone(),
            move |gui: GuiContext| {
                // The framework drops a task when its queue is full.
                is_pending.store(false, Relaxed);
                // The on-screen keys would not wake the plugin. Once it is open, it stays awake.
                params.link.monitor.set_open(true);
                requests.iter().for_each(|host| host.wake());
                let params = params.clone();
                Box::new(EditorsHost { params, gui }) as Box<dyn editor::ParamHost>
            },
        )
    }

    fn filter_state(state: &mut PluginState) {
        state::make_legal(&mut state.params);
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let rate_hz = f64::from(config.sample_rate);
        self.params.set_rate(rate_hz);
        // Some hosts activate twice running.
        self.deactivate();
        let engine = match Engine::new(rate_hz) {
            Ok(engine) => self.engine.insert(engine),
            Err(error) => {
                nice_error!("{error}");
                return false;
            }
        };
        engine.set_offline(config.process_mode == ProcessMode::Offline);
        self.audio.set_values(engine, &self.params.values());
        if let Some(setup) = self.midi_setup.take() {
            engine.set_midi_setup(setup);
        }
        self.audio.activate(engine, rate_hz);
        self.audio.join_mts_esp();
        self.reset();
        true
    }

    fn reset(&mut self) {
        if let Some(engine) = &mut self.engine {
            self.audio.set_values(engine, &self.params.values());
            engine.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (Some(engine), [left, right]) = (&mut self.engine, buffer.as_slice()) else {
            return ProcessStatus::Error("the plugin is not active, or its output is not stereo");
        };
        // The ends of notes go out at the start of the next block. The framework appends the editor's gestures
        // with that time, and CLAP wants the output in order.
        while let Some(note) = engine.take_ended() {
            // With no id the host goes by the key, and would end a newer note on it too.
            if context.plugin_api() == PluginApi::Clap
                && (note.id.is_some() || !engine.is_playing(note))
            {
                // If the host's queue is full, there is nothing more to try.
                let _ = context.try_send_event(events::ended(note));
            }
        }
        let mut may_have_ended = engine.is_sounding();

        (self.audio).begin_block(engine, left.len(), |values| self.params.read(values));
        let transport = context.transport();
        let beats = transport.pos_beats().filter(|_| transport.playing);
        engine.set_transport(transport.tempo.unwrap_or(DEFAULT_TEMPO_BPM), beats);
        engine.set_song_place(match beats {
            None => SongPlace::Stopped,
            Some(beats) if !self.has_song => SongPlace::Counting(beats),
            Some(beats) => SongPlace::Playing {
                beats,
                looped: transport.loop_range_beats().map(Into::into),
            },
        });
        self.params.link.tempo.report(transport.tempo);

        let (frames, mut done) = (left.len(), 0);
        let mut take = |time: usize, message: HostMessage| {
            let due = time.clamp(done, frames);
            engine.render(&mut left[done..due], &mut right[done..due]);
            (done, may_have_ended) = (due, true);
            match message {
                HostMessage::Event(event) => self.audio.play(engine, event),
                HostMessage::Sysex(bytes) => engine.handle_sysex(bytes),
                HostMessage::Program(number) => self.audio.change_program(
                    engine,
                    number,
                    |param, value| self.params.set(param, value),
                    |values| self.params.read(values),
                ),
            }
        };
        if let Some(inbox) = &self.inbox {
            if let Ok(mut inbox) = inbox.try_lock() {
                inbox.play(frames, &mut take);
            }
        } else {
            while let Some(event) = context.next_event() {
                let time = event.timing() as usize;
                if let NoteEvent::MidiSysEx { message, .. } = event {
                    // SAFETY: a host's events last until the end of the block.
                    take(time, HostMessage::Sysex(unsafe { message.bytes() }));
                } else if let NoteEvent::MidiProgramChange { program, .. } = event {
                    take(time, HostMessage::Program(program));
                } else if let Some(event) = events::translate(event, &self.params) {
                    take(time, HostMessage::Event(event));
                }
            }
        }
        engine.render(&mut left[done..], &mut right[done..]);
        self.audio.end_block(engine, left, right);
        flush_subnormals(left);
        flush_subnormals(right);

        let values = self.audio.values();
        context.set_current_voice_capacity(match values.choice(Main::VoiceMode) {
            VoiceMode::Poly => values.get(Main::Voices) as u32,
            VoiceMode::Mono | VoiceMode::Legato => 1,
        });
        let tail = (self.params).follow_tail(&mut self.tail_inputs, values, engine.tempo_bpm());
        let is_endless = values.is_on(Main::Drone) || engine.is_arpeggiating();
        if is_endless || engine.is_changing_preset() || self.audio.keeps_awake() {
            ProcessStatus::KeepAlive
        } else if engine.is_sounding() || may_have_ended {
            ProcessStatus::Tail(tail)
        } else {
            ProcessStatus::Normal
        }
    }

    fn deactivate(&mut self) {
        if let Some(engine) = self.engine.take() {
            self.midi_setup = Some(engine.into_midi_setup());
        }
    }
}

/// With the dither off, enough small gains together can make a subnormal sample, which would slow
/// the next plugin.
fn flush_subnormals(samples: &mut [f32]) {
    for sample in samples {
        *sample = if sample.is_subnormal() { 0.0 } else { *sample };
    }
}

impl ClapPlugin for Piecewise {
    const CLAP_ID: &str = "piecewise.synth";
    const CLAP_DESCRIPTION: Option<&str> = Some("An alias-free synthesizer and tuning drone");
    const CLAP_MANUAL_URL: Option<&str> = None;
    const CLAP_SUPPORT_URL: Option<&str> = None;
    const CLAP_FEATURES: &[ClapFeature] = &[
        ClapFeature::Instrument,
        ClapFeature::Synthesizer,
        ClapFeature::Stereo,
    ];
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> = Some(PolyModulationConfig {
        max_voice_capacity: MAX_VOICES as u32,
        supports_overlapping_voices: true,
    });

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let mut add = |name: &str, params: &[Param]| {
            context.add_section(name, |section| {
                section.add_page(name, |page| {
                    for param in params {
                        self.params.add_to_page(*param, page);
                    }
                });
            });
        };
        add("Perform", &sections::performance());
        for (name, params) in sections::all() {
            add(&name, &params);
        }
    }
}

impl Vst3Plugin for Piecewise {
    const VST3_CLASS_ID: [u8; 16] = *b"PiecewiseSynth01";
    const VST3_SUBCATEGORIES: &[Vst3SubCategory] = &[
        Vst3SubCategory::Instrument,
        Vst3SubCategory::Synth,
        Vst3SubCategory::Stereo,
    ];
}
