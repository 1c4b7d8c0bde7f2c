//! The plugin as any driver's audio thread plays it: in blocks of any length, from plain MIDI.

use super::midi_queue::{self, MidiQueue, MidiReceiver, TimedMidi};
use super::tempo::{Conductor, JackTransport, SharedTempo};
use crate::plugin::Piecewise;
use anyhow::{Result, ensure};
use nice_plug::context::process::SendEventError;
use nice_plug::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use try_lock::{Locked, TryLock};

/// A longer block is played in sub-blocks, so that a driver may change its period at any time.
const SUB_BLOCK_FRAMES: usize = 1024;

/// An audio thread that finds the instrument taken plays silence, and so never waits.
#[derive(Clone)]
pub struct SharedInstrument(Arc<Inner>);

struct Inner {
    instrument: TryLock<Instrument>,
    /// Keeps the audio threads away. An overloaded one would otherwise never release the lock.
    is_paused: AtomicBool,
    /// The instrument's rate, which can be read here without holding up a block.
    rate_hz: AtomicU32,
}

/// No block is played while this lives.
pub struct Pause<'a> {
    is_paused: &'a AtomicBool,
    was_paused: bool,
}

impl Drop for Pause<'_> {
    fn drop(&mut self) {
        self.is_paused.store(self.was_paused, Relaxed);
    }
}

impl SharedInstrument {
    /// For the audio threads. The other methods are for one thread that may wait.
    pub fn try_take(&self) -> Option<Locked<'_, Instrument>> {
        let is_free = !self.0.is_paused.load(Relaxed);
        is_free.then(|| self.0.instrument.try_lock())?
    }

    pub fn pause(&self) -> Pause<'_> {
        let is_paused = &self.0.is_paused;
        let was_paused = is_paused.swap(true, Relaxed);
        Pause {
            is_paused,
            was_paused,
        }
    }

    /// Starts the plugin afresh, unless it already runs at this rate.
    pub fn set_rate(&self, rate_hz: u32) -> Result<()> {
        if rate_hz != self.0.rate_hz.load(Relaxed) {
            let _pause = self.pause();
            self.0.rate_hz.store(0, Relaxed);
            wait_for(&self.0.instrument).activate(rate_hz)?;
            self.0.rate_hz.store(rate_hz, Relaxed);
        }
        Ok(())
    }
}

/// Takes what an audio thread holds for a block at a time.
pub fn wait_for<T>(shared: &TryLock<T>) -> Locked<'_, T> {
    loop {
        match shared.try_lock() {
            Some(locked) => return locked,
            None => std::thread::sleep(std::time::Duration::from_micros(100)),
        }
    }
}

pub struct Instrument {
    plugin: Piecewise,
    sides: Box<[[f32; SUB_BLOCK_FRAMES]; 2]>,
    /// Empty between sub-blocks. It is kept so that its list of slices need not be allocated again.
    buffer: Buffer<'static>,
    queued: MidiReceiver,
    /// 0 while the plugin is not active.
    rate_hz: u32,
    conductor: Conductor,
}

impl Instrument {
    pub fn share(plugin: Piecewise, tempo: Arc<SharedTempo>) -> (SharedInstrument, MidiQueue) {
        let (queue, queued) = midi_queue::pair(plugin.link().events.clone());
        let mut buffer = Buffer::default();
        // SAFETY: it is left with no slices.
        unsafe { buffer.set_slices(0, |slices| slices.reserve(2)) };
        let instrument = Self {
            conductor: Conductor::new(tempo, plugin.link().waker.clone()),
            plugin,
            sides: Box::new([[0.0; SUB_BLOCK_FRAMES]; 2]),
            buffer,
            queued,
            rate_hz: 0,
        };
        let inner = Inner {
            instrument: TryLock::new(instrument),
            is_paused: false.into(),
            rate_hz: 0.into(),
        };
        (SharedInstrument(Arc::new(inner)), queue)
    }

    fn activate(&mut self, rate_hz: u32) -> Result<()> {
        if std::mem::take(&mut self.rate_hz) != 0 {
            self.plugin.deactivate();
        }
        let config = BufferConfig {
            sample_rate: rate_hz as f32,
            min_buffer_size: None,
            max_buffer_size: SUB_BLOCK_FRAMES as u32,
            process_mode: ProcessMode::Realtime,
        };
        let layout = &Piecewise::AUDIO_IO_LAYOUTS[0];
        let is_active = self.plugin.activate(layout, &config, &mut Activation);
        ensure!(is_active, "Piecewise cannot play at {rate_hz} Hz");
        self.plugin.reset();
        self.rate_hz = rate_hz;
        Ok(())
    }

    /// For a driver that has neither a song nor MIDI of its own.
    pub fn play(&mut self, frames: usize, write: impl FnMut(usize, &mut [f32], &mut [f32])) {
        self.play_with(frames, None, std::iter::empty(), write);
    }

    /// Gives `write` each sub-block's first frame, and its left and right sides.
    pub fn play_with<'a>(
        &mut self,
        frames: usize,
        jack: Option<JackTransport>,
        midi: impl Iterator<Item = TimedMidi<'a>> + Clone,
        mut write: impl FnMut(usize, &mut [f32], &mut [f32]),
    ) {
        if self.rate_hz == 0 {
            return;
        }
        let rate_hz = f64::from(self.rate_hz);
        let queued = self.queued.take_block(frames, rate_hz);
        // The clock is heard first, so that a song's first notes find it at its start.
        for (frame, bytes) in queued.clone() {
            self.conductor.hear(frame as f64 / rate_hz, bytes);
        }
        for (frame, bytes) in midi.clone() {
            self.conductor.hear(frame as f64 / rate_hz, bytes);
        }
        let song = self.conductor.advance(frames as f64 / rate_hz, jack);
        self.plugin.has_song = self.conductor.has_song;
        let queued = queued.map(|(frame, bytes)| (frame.max(0) as usize, bytes));
        let (mut queued, mut midi) = (queued.peekable(), midi.peekable());

        for start in (0..frames).step_by(SUB_BLOCK_FRAMES) {
            let length = SUB_BLOCK_FRAMES.min(frames - start);
            let end = start + length;
            let mut transport = Transport::new(rate_hz as f32);
            transport.playing = song.is_playing;
            transport.tempo = Some(song.tempo_bpm);
            transport.pos_beats = Some(song.beats + start as f64 / rate_hz * song.tempo_bpm / 60.0);
            let mut due = std::iter::from_fn(|| {
                let before = midi.peek().map_or(end, |(frame, _)| end.min(*frame));
                let first = queued.next_if(|(frame, _)| *frame < before);
                let (frame, bytes) = first.or_else(|| midi.next_if(|(frame, _)| *frame < end))?;
                Some((frame.saturating_sub(start), bytes))
            });
            let mut sub_block = SubBlock {
                transport,
                midi: &mut due,
            };
            let mut no_others = AuxiliaryBuffers {
                inputs: &mut [],
                outputs: &mut [],
            };
            let sides = self.sides.iter_mut().map(|side| side.as_mut_ptr());
            // SAFETY: the slices have one length, which the sides have room for. They are taken out
            // again before anything else touches the sides.
            unsafe {
                let sides = sides.map(|side| std::slice::from_raw_parts_mut(side, length));
                self.buffer.set_slices(length, |room| room.extend(sides));
                self.plugin
                    .process(&mut self.buffer, &mut no_others, &mut sub_block);
                self.buffer.set_slices(0, Vec::clear);
            }
            let [left, right] = &mut *self.sides;
            write(start, &mut left[..length], &mut right[..length]);
        }
    }
}

struct Activation;

impl ActivateContext<Piecewise> for Activation {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    fn execute(&self, (): ()) {}
    fn set_latency_samples(&self, _: u32) {}
    fn set_current_voice_capacity(&self, _: u32) {}
}

/// What the plugin sees of one sub-block.
struct SubBlock<'a, 'b> {
    transport: Transport,
    midi: &'a mut dyn Iterator<Item = TimedMidi<'b>>,
}

type PluginEvent = PluginNoteEvent<Piecewise>;

impl ProcessContext<Piecewise> for SubBlock<'_, '_> {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    fn transport(&self) -> &Transport {
        &self.transport
    }

    fn next_event(&mut self) -> Option<PluginEvent> {
        (&mut self.midi).find_map(|(frame, bytes)| NoteEvent::from_midi(frame as u32, bytes).ok())
    }

    fn try_send_event(&mut self, event: PluginEvent) -> Result<(), (PluginEvent, SendEventError)> {
        Err((event, SendEventError::NoOutputBuffer))
    }

    fn execute_background(&self, (): ()) {}
    fn execute_gui(&self, (): ()) {}
    fn set_latency_samples(&self, _: u32) {}
    fn request_restart(&self) {}
    fn set_current_voice_capacity(&self, _: u32) {}
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Instant;

    const A4_ON: &[u8] = &[0x90, 69, 127];

    fn instrument() -> (SharedInstrument, MidiQueue) {
        let tempo = SharedTempo::new(Default::default());
        let (shared, queue) = Instrument::share(Piecewise::default(), tempo.into());
        shared.set_rate(48_000).unwrap();
        (shared, queue)
    }

    /// The left side of one block.
    fn block(shared: &SharedInstrument, frames: usize, midi: &[TimedMidi]) -> Vec<f32> {
        let mut output = vec![f32::NAN; frames];
        let mut instrument = shared.try_take().unwrap();
        assert_no_alloc::assert_no_alloc(|| {
            instrument.play_with(frames, None, midi.iter().copied(), |start, left, _| {
                output[start..][..left.len()].copy_from_slice(left);
            });
        });
        output
    }

    fn onset(samples: &[f32]) -> Option<usize> {
        samples.iter().position(|sample| *sample != 0.0)
    }

    #[test]
    fn a_block_of_any_length_sounds_like_short_ones_and_keeps_its_notes_in_place() {
        let clock = &[0xF8][..];
        let long = block(&instrument().0, 8000, &[(10, clock), (2500, A4_ON)]);
        let (shared, _) = instrument();
        let mut short = block(&shared, 2500, &[]);
        short.extend(block(&shared, 500, &[(0, A4_ON)]));
        short.extend((0..10).flat_map(|_| block(&shared, 500, &[])));
        assert!(long == short);
        assert!((2500..2510).contains(&onset(&long).unwrap()));
    }

    #[test]
    fn a_queued_note_keeps_its_distance_from_the_end_of_the_block() {
        let (shared, queue) = instrument();
        let before = Instant::now();
        queue.send(A4_ON);
        std::thread::sleep(std::time::Duration::from_millis(50));
        let output = block(&shared, 96_000, &[]);
        let age_frames = (96_000 - onset(&output).unwrap()) as f64;
        assert!(age_frames > 0.049 * 48_000.0);
        assert!(age_frames < before.elapsed().as_secs_f64() * 48_000.0);
    }

    #[test]
    fn the_engine_gets_the_tempo_of_a_clock_among_the_notes() {
        let (shared, _) = instrument();
        // 800 frames to a tick are 150 BPM.
        let ticks = Vec::from_iter((0..24).map(|n| (800 * n, &[0xF8][..])));
        block(&shared, 19_200, &ticks);
        let link = shared.try_take().unwrap().plugin.link().clone();
        assert_eq!(link.tempo.bpm(), Some(150.0));
    }

    #[test]
    fn the_first_key_starts_an_arpeggio_unless_a_clock_has_started_a_song() {
        use crate::synth::params::{AMP_ENV, Arp, Env};
        // At 150 BPM, a step is 4,800 frames. The key comes once the count has caught up with the clock.
        let ticks = (0..240).map(|n| (400 + 800 * n, &[0xF8][..]));
        let start = [(300, &[0xFA][..])];
        for (clock, first, step) in [
            (vec![], 147_000, 6_000),
            (Vec::from_iter(ticks.clone()), 147_000, 4_800),
            (start.into_iter().chain(ticks).collect(), 149_200, 4_800),
        ] {
            let (shared, _) = instrument();
            let params = shared.try_take().unwrap().plugin.params.clone();
            params.set(Arp::On.into(), 1.0);
            params.set(Env::Release.of(AMP_ENV), 0.001);
            let mut midi = [clock, vec![(147_000, A4_ON)]].concat();
            midi.sort_by_key(|message| message.0);
            let output = Vec::from_iter((0..186_000).step_by(500).flat_map(|start| {
                let due = midi
                    .iter()
                    .filter(|(frame, _)| (start..start + 500).contains(frame));
                let due = Vec::from_iter(due.map(|(frame, bytes)| (frame - start, *bytes)));
                block(&shared, 500, &due)
            }));
            // The dither rounds a note's first samples to nothing.
            assert!((first..=first + 2).contains(&onset(&output).unwrap()));
            let seventh = onset(&output[first + 6 * step - 100..]).unwrap();
            assert!((100..=102).contains(&seventh), "{seventh}");
        }
    }

    #[test]
    fn a_keyboard_that_has_gone_leaves_no_note_under_its_pedal() {
        let (shared, queue) = instrument();
        let held = block(
            &shared,
            4800,
            &[(0, &[0xB3, 64, 127]), (0, &[0x93, 69, 127])],
        );
        assert!(onset(&held[4000..]).is_some());
        queue.release_all();
        block(&shared, 64, &[]);
        assert_eq!(onset(&block(&shared, 96_000, &[])[90_000..]), None);
    }

    #[test]
    fn a_rate_that_the_engine_lacks_is_refused_and_the_next_one_plays() {
        let (shared, _) = instrument();
        let error = shared.set_rate(100).unwrap_err();
        assert_eq!(error.to_string(), "Piecewise cannot play at 100 Hz");
        shared.set_rate(44_100).unwrap();
        assert!(onset(&block(&shared, 256, &[(0, A4_ON)])).is_some());
    }
}
