//! The audio thread's end of the link. Nothing here allocates, frees, locks or waits.

use super::{Link, Sound, Status};
use crate::synth::Engine;
use crate::synth::event::Event;
use crate::synth::player::Player;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

/// The time over which the CPU load is averaged.
const LOAD_AVERAGE_S: f32 = 0.3;

pub struct AudioLink {
    link: Arc<Link>,
    sound: triple_buffer::Output<Sound>,
    events: rtrb::Consumer<Event>,
    scope: rtrb::Producer<f32>,
    player: Player,
    /// As last published.
    status: Status,
    /// When this block began, if the editor is open.
    block_start: Option<Instant>,
}

impl AudioLink {
    pub(super) fn new(
        link: Arc<Link>,
        sound: triple_buffer::Output<Sound>,
        events: rtrb::Consumer<Event>,
        scope: rtrb::Producer<f32>,
        player: Player,
    ) -> Self {
        Self {
            link,
            sound,
            events,
            scope,
            player,
            status: Status::default(),
            block_start: None,
        }
    }

    /// Gives a new engine the drawings and the scale.
    pub fn activate(&mut self, engine: &mut Engine, rate_hz: f64) {
        self.status.rate_hz = rate_hz;
        self.player.activate(rate_hz);
        self.send_sound(engine);
        // Keys that were clicked while no audio ran must not sound now.
        while self.events.pop().is_ok() {}
    }

    fn send_sound(&mut self, engine: &mut Engine) {
        let sound = self.sound.read();
        engine.set_drawings(&sound.drawings);
        engine.set_scale(sound.key_map.as_ref());
    }

    /// Passes on what the editor or a state load has changed. Call it first in each block.
    pub fn begin_block(&mut self, engine: &mut Engine) {
        self.block_start = self.link.is_open.load(Relaxed).then(Instant::now);
        if self.sound.updated() {
            self.send_sound(engine);
        }
        while let Ok(event) = self.events.pop() {
            engine.handle(event);
        }
        if self.link.events_lost.swap(false, Relaxed) {
            engine.handle(Event::Panic);
        }
    }

    /// Adds the bench's recording to the rendered block, dithers it, and reports to the editor.
    pub fn end_block(&mut self, engine: &mut Engine, left: &mut [f32], right: &mut [f32]) {
        self.player.add_to(left, right);
        engine.dither(left, right);
        if let Some(start) = self.block_start.filter(|_| !left.is_empty()) {
            self.report(engine, [left, right], start);
        }
    }

    /// Whether the host must go on calling, although the engine is silent.
    pub fn keeps_awake(&self) -> bool {
        self.block_start.is_some() || self.player.is_sounding()
    }

    fn report(&mut self, engine: &Engine, output: [&[f32]; 2], start: Instant) {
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
            held_keys: engine.held_keys(),
            last_note: engine.last_note(),
            drone_key: engine.drone_key(),
            drone_hz: engine.drone_hz(),
            ..self.status
        };
        // The load never stands still, so it alone is no reason to repaint.
        let is_news = is_audible || status != self.status;
        let block_s = output[0].len() as f32 / status.rate_hz as f32;
        let load = start.elapsed().as_secs_f32() / block_s;
        status.load += (load - status.load) * (block_s / LOAD_AVERAGE_S).min(1.0);
        self.status = status;
        self.link.status.publish(&status);
        if is_news {
            self.link.wake();
        }
    }
}
