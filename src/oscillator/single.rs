//! The library's oscillator: one wave on one filter, in mono.

use super::backend::Backend;
use super::controls::Controls;
use super::ensemble::Ensemble;
use super::shaping::Modes;
use super::tables::{Filters, Tables};
use super::unison::{MAX_COPIES, scattered_phase};
use super::wave::Wave;
use super::workspace::Workspace;
use super::{Frames, TICK};
use crate::filter::LowPass;
use std::sync::Arc;

/// Samples that are rendered at once: both rows of [`Frames`].
const TWO_TICKS: usize = 2 * TICK;

/// Plays a [`Wave`] through a [`LowPass`].
///
/// Only [`Oscillator::new`] allocates, and clones share its tables. The oscillator works 64 samples
/// at a time, so a change is heard from the next multiple of 64. The audio does not depend on the
/// lengths of the slices that it is rendered into.
#[derive(Clone)]
pub struct Oscillator {
    ensemble: Box<Ensemble>,
    workspace: Box<Workspace>,
    wave: Wave,
    tables: Arc<Tables>,
    controls: Controls,
    state: State,
    /// Its last `unread` samples have not been handed out yet.
    frames: Frames,
    unread: usize,
}

/// How the ensemble stands to the controls.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Unstarted,
    Behind,
    Still,
}

impl Oscillator {
    /// An oscillator at 440 Hz and phase 0, at the filter's sample rate.
    pub fn new(wave: Wave, filter: &LowPass) -> Self {
        Self::on(Backend::best(), wave, filter)
    }

    pub(crate) fn on(backend: Backend, wave: Wave, filter: &LowPass) -> Self {
        let mut oscillator = Self {
            ensemble: Box::new(Ensemble::new(backend, 1).unbounded()),
            workspace: Workspace::new(),
            wave,
            tables: Arc::new(Tables::new(filter)),
            controls: Controls::default(),
            state: State::Unstarted,
            frames: [[0.0; TICK]; 2],
            unread: 0,
        };
        oscillator.set_frequency(440.0);
        oscillator
    }

    fn change(&mut self) -> &mut Controls {
        if self.state == State::Still {
            self.state = State::Behind;
        }
        &mut self.controls
    }

    /// Sets the fundamental, held between 0 Hz and the sample rate.
    pub fn set_frequency(&mut self, hz: f64) {
        self.change().step = within(hz / self.tables.filter.rate_hz(), 0.0, 1.0);
    }

    /// Hard sync: runs the wave `ratio` times faster, from 1 to 16, and restarts it at the fundamental.
    pub fn set_sync(&mut self, ratio: f64) {
        self.change().sync = within(ratio, 1.0, 16.0);
    }

    /// Plays 1 to 16 copies on the one filter, at the loudness of one. The outer two are detuned by
    /// `detune_cents`, up to 100.
    pub fn set_unison(&mut self, copies: usize, detune_cents: f64) {
        let controls = self.change();
        controls.copies = copies.clamp(1, MAX_COPIES);
        controls.detune_cents = within(detune_cents, 0.0, 100.0);
    }

    /// The warp runs from −1 to 1, and the drive is a gain.
    pub(crate) fn set_shaping(&mut self, modes: Modes, warp: f64, drive: f64) {
        let controls = self.change();
        (controls.modes, controls.warp, controls.drive) = (modes, warp, drive);
    }

    /// Overwrites `output` with the next samples.
    pub fn render(&mut self, mut output: &mut [f32]) {
        while !output.is_empty() {
            if self.unread == 0 {
                if let Some((frames, _)) = output.as_chunks_mut().0.split_first_chunk_mut() {
                    self.render_two_ticks(frames);
                    output = &mut output[TWO_TICKS..];
                    continue;
                }
                let mut frames = [[0.0; TICK]; 2];
                self.render_two_ticks(&mut frames);
                (self.frames, self.unread) = (frames, TWO_TICKS);
            }
            let (now, rest) = output.split_at_mut(self.unread.min(output.len()));
            now.copy_from_slice(
                &self.frames.as_flattened()[TWO_TICKS - self.unread..][..now.len()],
            );
            self.unread -= now.len();
            output = rest;
        }
    }

    #[inline]
    fn render_two_ticks(&mut self, output: &mut Frames) {
        if self.state != State::Still
            || !self
                .ensemble
                .try_two_ticks(&Filters::only(&self.tables), output)
        {
            output
                .iter_mut()
                .for_each(|tick| *tick = self.render_tick());
        }
    }

    fn render_tick(&mut self) -> [f32; TICK] {
        if self.state != State::Still {
            self.steer();
        }
        let (filters, mut frames) = (Filters::only(&self.tables), [[0.0; TICK]; 2]);
        self.ensemble
            .render(&[&self.wave], &filters, &mut self.workspace, &mut frames);
        frames[0]
    }

    fn steer(&mut self) {
        if self.state == State::Unstarted {
            let copies = self.controls.copies;
            self.ensemble
                .restart(|_, copy| scattered_phase(copy, copies));
        }
        self.ensemble
            .steer(&[self.controls], &[&self.wave], [0.0; 2]);
        self.ensemble.leap();
        self.state = if self.ensemble.is_still() {
            State::Still
        } else {
            State::Behind
        };
    }

    /// The wave from here on, sampled with no filter.
    pub(crate) fn naive(&self) -> impl Iterator<Item = f32> + use<> {
        let mut same = self.clone();
        same.steer();
        (1_u64..).map(move |frame| same.ensemble.naive_level(&[&same.wave], 0, frame as f64) as f32)
    }
}

/// Clamps, and takes NaN as `low`.
fn within(value: f64, low: f64, high: f64) -> f64 {
    if value > low { value.min(high) } else { low }
}
