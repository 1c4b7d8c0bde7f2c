//! The knobs as they are heard, which follow their parameters smoothly.

use crate::dsp::smoothing::{Smoother, Smoothing};
use crate::synth::params::{Param, Values};

/// The matrix smooths the slots' parameters itself.
const COUNT: usize = Param::COUNT_BUT_SLOTS;

/// A tick's work goes by the knobs that are moving, however many there are in all.
#[derive(Clone)]
pub struct SmoothedKnobs {
    smoothers: [Smoother; COUNT],
    /// Their values, side by side.
    heard: [f64; COUNT],
    is_moving: [bool; COUNT],
    /// The same as a list: its first `moving_count`.
    moving: [Param; COUNT],
    moving_count: usize,
}

impl SmoothedKnobs {
    pub fn new(values: &Values) -> Self {
        let mut params = Param::all();
        let params: [Param; COUNT] = std::array::from_fn(|_| params.next().expect("COUNT is less"));
        let heard = params.map(|param| values.get(param).into());
        Self {
            smoothers: heard.map(Smoother::at),
            heard,
            is_moving: [false; COUNT],
            moving: params,
            moving_count: 0,
        }
    }

    #[inline]
    pub fn get(&self, param: Param) -> f64 {
        self.heard[param.index()]
    }

    /// Sets off those whose values have changed.
    pub fn notice(&mut self, values: &Values) {
        for (param, heard) in Param::all().zip(&self.heard) {
            if f64::from(values.get(param)) != *heard && !self.is_moving[param.index()] {
                (
                    self.moving[self.moving_count],
                    self.is_moving[param.index()],
                ) = (param, true);
                self.moving_count += 1;
            }
        }
    }

    /// Moves on by a tick. Returns whether any moved.
    pub fn follow(&mut self, values: &Values, smoothing: &Smoothing) -> bool {
        for place in (0..self.moving_count).rev() {
            let (param, index) = (self.moving[place], self.moving[place].index());
            let smoother = &mut self.smoothers[index];
            self.is_moving[index] = smoother.follow(values.get(param).into(), Some(smoothing));
            self.heard[index] = smoother.value;
            if !self.is_moving[index] {
                self.moving_count -= 1;
                self.moving[place] = self.moving[self.moving_count];
            }
        }
        self.moving_count > 0
    }

    /// Takes the chosen ones to their values at once.
    pub fn settle(&mut self, values: &Values, is_chosen: impl Fn(Param) -> bool) {
        self.notice(values);
        for &param in &self.moving[..self.moving_count] {
            if is_chosen(param) {
                self.heard[param.index()] = values.get(param).into();
                self.smoothers[param.index()].jump(self.heard[param.index()]);
            }
        }
    }
}
