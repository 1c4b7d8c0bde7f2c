//! The library's oscillator: one wave on one filter, in mono. It is a bank of one stack.

use super::bank::OscillatorBank;
use super::stack::{Controls, MAX_COPIES, WarpMode, scattered_phase};
use super::tables::{Filters, Tables};
use super::wave::Wave;
use super::workspace::Workspace;
use crate::dsp::backend::Backend;
use crate::dsp::shaper::Shaper;
use crate::dsp::smoothing::{SMOOTHING_SECONDS, Smoother, Smoothing};
use crate::dsp::{Frames, TICK};
use crate::filter::LowPass;
use std::sync::Arc;

/// Samples that are rendered at once: both rows of [`Frames`].
const TWO_TICKS: usize = 2 * TICK;

/// Plays a [`Wave`] through a [`LowPass`].
///
/// The signal path is: phase, [sync](Self::set_sync), [warp](Self::set_warp), wave,
/// [drive](Self::set_drive), the sum of the [copies](Self::set_unison), and the filter. Whatever is
/// set before the first call of [`render`](Self::render) holds from the first sample.
///
/// Only [`Oscillator::new`] and `clone` allocate, and clones share their tables. The oscillator
/// works 64 samples at a time, so a change is heard from the next multiple of 64. The audio does
/// not depend on the lengths of the slices that it is rendered into.
///
/// # Warp and drive
///
/// They are applied in continuous time, before the filter, so they add no aliasing of their own.
/// The limit is 72 corners in a sample over all copies, where every fold or clip counts as one.
/// Past it, a note with too many harmonics to sum one by one is oversampled in part, and aliases.
///
/// Shaping makes DC. So from the first shaped sample, the output also passes through a high-pass at
/// 6 Hz, and once the shape has moved, through a steeper one at 15 Hz.
///
/// ```
/// use piecewise::filter::{Family, LowPass};
/// use piecewise::oscillator::{Oscillator, Shaper, Wave};
///
/// let filter = LowPass::new(Family::Elliptic, 16, 48_000.0)?;
/// let mut oscillator = Oscillator::new(Wave::sine(), &filter);
/// oscillator.set_drive(Shaper::Clip, 30.0);
///
/// // A sine that is clipped this hard is almost a square, with twice the power.
/// let mut second = vec![0.0; 48_000];
/// oscillator.render(&mut second);
/// let power = second.iter().map(|x| x * x).sum::<f32>() / 48_000.0;
/// assert!((0.95..1.0).contains(&power));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Oscillator {
    bank: Box<OscillatorBank>,
    workspace: Box<Workspace>,
    wave: Wave,
    tables: Arc<Tables>,
    controls: Controls,
    /// These two reach the controls through their smoothers.
    warp: f64,
    drive_db: f64,
    smoothers: [Smoother; 2],
    smoothing: Arc<Smoothing>,
    state: State,
    /// Its last `unread` samples have not been handed out yet.
    frames: Frames,
    unread: usize,
}

/// Whether the bank needs a control point.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Unstarted,
    /// The controls have changed, or their splines are still on the way.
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
            bank: Box::new(OscillatorBank::new(backend, 1).at_any_cost()),
            workspace: Workspace::new(),
            wave,
            tables: Arc::new(Tables::new(filter)),
            controls: Controls::default(),
            warp: 0.0,
            drive_db: 0.0,
            smoothers: Default::default(),
            smoothing: Arc::new(Smoothing::new(SMOOTHING_SECONDS, filter.rate_hz())),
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
        self.change().increment = within(hz / self.tables.filter.rate_hz(), 0.0, 1.0);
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

    /// Phase distortion, by an `amount` from −1 to 1. It acts after sync, and before the drive.
    ///
    /// Once the oscillator has started, a new amount is reached smoothly in 12 ms, and a new mode is
    /// crossfaded in over 768 samples.
    pub fn set_warp(&mut self, mode: WarpMode, amount: f64) {
        self.change().kinds.warp = mode;
        self.warp = if amount.is_nan() {
            0.0
        } else {
            amount.clamp(-1.0, 1.0)
        };
    }

    /// Waveshaping: amplifies each copy by `gain_db`, from 0 to 30, and passes it through a shaper.
    ///
    /// Changes are smoothed like those of [`set_warp`](Self::set_warp).
    pub fn set_drive(&mut self, shaper: Shaper, gain_db: f64) {
        self.change().kinds.shaper = shaper;
        self.drive_db = within(gain_db, 0.0, 30.0);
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
                .bank
                .try_two_ticks(&[&self.wave], &Filters::only(&self.tables), output)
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
        self.bank
            .render(&[&self.wave], &filters, &mut self.workspace, [&mut frames]);
        frames[0]
    }

    fn steer(&mut self) {
        if self.state == State::Unstarted {
            let copies = self.controls.copies;
            self.bank.restart(|_, copy| scattered_phase(copy, copies));
        }
        let is_smoothing = self.smooth();
        self.bank.steer(&[self.controls], &[&self.wave]);
        self.bank.leap();
        self.state = if self.bank.is_still() && !is_smoothing {
            State::Still
        } else {
            State::Behind
        };
    }

    /// Moves the warp and the drive on by one tick. Returns whether either moved.
    fn smooth(&mut self) -> bool {
        let smoothing = (self.state != State::Unstarted).then_some(&*self.smoothing);
        let [warp, drive_db] = &mut self.smoothers;
        let has_moved =
            warp.follow(self.warp, smoothing) | drive_db.follow(self.drive_db, smoothing);
        if has_moved {
            self.controls.warp = warp.value;
            self.controls.drive = 10_f64.powf(drive_db.value / 20.0);
        }
        has_moved
    }

    /// The wave from here on, sampled with no filter.
    #[cfg(feature = "plugin")]
    pub(crate) fn naive(&self) -> impl Iterator<Item = f32> + use<> {
        let mut same = self.clone();
        same.steer();
        (1_u64..).map(move |frame| same.bank.naive_value(&[&same.wave], 0, frame as f64) as f32)
    }
}

/// Clamps, and takes NaN as `low`.
fn within(value: f64, low: f64, high: f64) -> f64 {
    if value > low { value.min(high) } else { low }
}
