//! Carries the audio thread's reports to the editor: its status, its modulation and its output.

use super::lock::lock;
use super::repaint_rate::RepaintRate;
use super::status::{AtomicStatus, Motion, Retuning, Status};
use super::waker::Waker;
use crate::synth::Engine;
use crate::synth::arp::ArpActivity;
use crate::synth::midi::event::Event;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// A third of a second at 192 kHz, and the editor empties it 8 times a second or more.
const SCOPE_CAPACITY: usize = 1 << 16;
/// The time over which the CPU load is averaged.
const LOAD_AVERAGE_S: f32 = 0.3;
const MOD_WHEEL: u8 = 1;
const RESET_CONTROLLERS: u8 = 121;

/// The editor's end. The audio thread touches only the atomics.
pub struct Monitor {
    status: AtomicStatus,
    motion: Mutex<triple_buffer::Output<Motion>>,
    scope: Mutex<rtrb::Consumer<f32>>,
    /// Nothing is reported while the editor is closed.
    is_open: AtomicBool,
    /// Whether the editor shows something that moves with the sound, and so wants more frames.
    is_animated: AtomicBool,
}

impl Monitor {
    pub(super) fn new(waker: Waker) -> (Arc<Self>, Reporter) {
        let (scope_in, scope_out) = rtrb::RingBuffer::new(SCOPE_CAPACITY);
        let (motion_in, motion_out) = triple_buffer::triple_buffer(&Motion::default());
        let monitor = Arc::new(Self {
            status: AtomicStatus::default(),
            motion: Mutex::new(motion_out),
            scope: Mutex::new(scope_out),
            is_open: AtomicBool::new(false),
            is_animated: AtomicBool::new(false),
        });
        let reporter = Reporter {
            monitor: monitor.clone(),
            waker,
            scope: scope_in,
            motion: motion_in,
            wheels: [0.0; 2],
            arp: None,
            has_moved: false,
            repaint_rate: RepaintRate::default(),
            status: Status::default(),
            block_start: None,
        };
        (monitor, reporter)
    }

    /// The latest status. Its peaks are those since the last call.
    pub fn take_status(&self) -> Status {
        self.status.take()
    }

    pub fn motion(&self) -> Motion {
        *lock(&self.motion).read()
    }

    /// Appends the output since the last call, mixed to mono. Silence is left out.
    pub fn read_scope(&self, samples: &mut impl Extend<f32>) {
        let mut scope = lock(&self.scope);
        samples.extend(std::iter::from_fn(|| scope.pop().ok()));
    }

    pub fn set_open(&self, is_open: bool) {
        self.is_open.store(is_open, Relaxed);
    }

    pub fn set_animated(&self, is_animated: bool) {
        self.is_animated.store(is_animated, Relaxed);
    }
}

/// The audio thread's end.
pub(super) struct Reporter {
    monitor: Arc<Monitor>,
    waker: Waker,
    scope: rtrb::Producer<f32>,
    motion: triple_buffer::Input<Motion>,
    wheels: [f32; 2],
    /// As last published.
    arp: Option<ArpActivity>,
    /// Whether a wheel or a learnt controller has moved since the last report.
    pub has_moved: bool,
    repaint_rate: RepaintRate,
    /// As last published.
    status: Status,
    /// When this block began, if the editor is open.
    block_start: Option<Instant>,
}

impl Reporter {
    pub fn set_rate(&mut self, rate_hz: f64) {
        self.status.rate_hz = rate_hz;
    }

    /// The length of a block, in seconds.
    pub fn block_s(&self, frames: usize) -> f32 {
        frames as f32 / self.status.rate_hz as f32
    }

    pub fn begin_block(&mut self) {
        self.block_start = self.monitor.is_open.load(Relaxed).then(Instant::now);
    }

    /// Whether the editor was open as the last block began.
    pub fn is_watched(&self) -> bool {
        self.block_start.is_some()
    }

    pub fn follow_wheels(&mut self, event: Event) {
        let before = self.wheels;
        match event {
            Event::PitchBend { value, .. } => self.wheels[0] = f32::from(value) / 8192.0 - 1.0,
            Event::Controller {
                number: MOD_WHEEL,
                value,
                ..
            } => {
                self.wheels[1] = f32::from(value) / 127.0;
            }
            Event::Controller {
                number: RESET_CONTROLLERS,
                ..
            }
            | Event::Panic => self.wheels = [0.0; 2],
            _ => {}
        }
        self.has_moved |= self.wheels != before;
    }

    /// Publishes a block's output and the engine's status, if the editor is open.
    pub fn end_block(&mut self, engine: &Engine, output: [&[f32]; 2], has_mts_master: bool) {
        let Some(start) = self.block_start.filter(|_| !output[0].is_empty()) else {
            return;
        };
        let peaks = output.map(|side| side.iter().fold(0.0, |peak, x| x.abs().max(peak)));
        let is_audible = peaks != [0.0; 2];
        if is_audible {
            let mono = std::iter::zip(output[0], output[1]).map(|(l, r)| 0.5 * (l + r));
            let room = self.scope.slots().min(mono.len());
            if let Ok(chunk) = self.scope.write_chunk_uninit(room) {
                chunk.fill_from_iter(mono);
            }
        }
        let mut status = Status {
            peaks,
            voices: engine.voice_count(),
            corner_overruns: engine.corner_overruns(),
            held_keys: engine.held_keys(),
            last_note: engine.last_note(),
            drone_key: engine.drone_key(),
            drone_hz: engine.drone_hz(),
            retuning: Retuning::of(engine, has_mts_master),
            ..self.status
        };
        // The load, the peaks and the overruns change in every block, so they are left out of this comparison.
        let has_changed = Status {
            peaks: self.status.peaks,
            corner_overruns: self.status.corner_overruns,
            ..status
        } != self.status;
        let arp = engine.arp_activity();
        self.has_moved |= std::mem::replace(&mut self.arp, arp) != arp;
        let block_s = self.block_s(output[0].len());
        let is_animated = self.monitor.is_animated.load(Relaxed);
        let needs_repaint = self
            .repaint_rate
            .is_due(peaks[0].max(peaks[1]), block_s, is_animated)
            | has_changed
            | std::mem::take(&mut self.has_moved);
        self.motion.write(Motion {
            note: engine.live(),
            wheels: self.wheels,
            effects: engine.effects_activity(),
            arp,
            tempo_bpm: engine.tempo_bpm(),
        });
        let load = start.elapsed().as_secs_f32() / block_s;
        status.load += (load - status.load) * (block_s / LOAD_AVERAGE_S).min(1.0);
        self.status = status;
        self.monitor.status.publish(&status);
        if needs_repaint {
            self.waker.wake();
        }
    }
}
