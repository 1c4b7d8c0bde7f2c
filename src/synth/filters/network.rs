//! A voice's two filters, and the ways between and past them.
//!
//! With `r` the share of Parallel, and each lag as late as the filter of its number:
//!
//! ```text
//! a = filter₁(first)
//! output = filter₂((1 − r)·a + lag₁(second)) + lag₂(r·a + lag₁(direct))
//! ```

use super::filter::{FilterPoint, VoiceFilter};
use super::lag::Lag;
use super::model::Tools;
use super::paths::{Paths, add_scaled};
use super::settings::FilterSettings;
use crate::dsp::Frames;
use crate::dsp::smoothing::Smoothing;
use crate::dsp::spline::Spline;
use crate::synth::params::FILTERS;
use fearless_simd::Simd;

/// Two of the [`Paths`].
const SECOND: usize = 1;
const DIRECT: usize = 2;
/// The lags of those two paths go round filter 1, and have their indices. This one goes round filter 2.
const LAST_LAG: usize = 0;

pub struct Network {
    filters: [VoiceFilter; FILTERS],
    parallel: Spline,
    /// Whether each lag has had any sound in this note. It may then still ring.
    is_used: [bool; 3],
    /// 1 until a sound differs between left and right.
    channels: usize,
    lags: Box<[Lag; 3]>,
}

impl Network {
    pub fn new() -> Self {
        Self {
            filters: std::array::from_fn(|_| VoiceFilter::new()),
            parallel: Spline::default(),
            is_used: [false; 3],
            channels: 1,
            lags: Box::default(),
        }
    }

    /// Pushes a control point. The first of a note has no smoothing, and starts from silence.
    #[inline]
    pub fn steer(
        &mut self,
        points: [FilterPoint; FILTERS],
        settings: &FilterSettings,
        rate_hz: f64,
        smoothing: Option<&Smoothing>,
    ) {
        if smoothing.is_none() {
            (self.is_used, self.channels) = ([false; 3], 1);
            self.lags.iter_mut().for_each(Lag::stop);
        }
        (self.parallel).push_or_start(settings.parallel, smoothing.is_none());
        for (index, filter) in self.filters.iter_mut().enumerate() {
            filter.steer(points[index], &settings.switches[index], rate_hz, smoothing);
        }
    }

    /// Filters one tick into `output`.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        tools: &mut Tools,
        paths: &mut Paths,
        is_stereo: bool,
        output: &mut Frames,
    ) {
        self.channels = self.channels.max(1 + usize::from(is_stereo));
        self.is_used[SECOND] |= paths.rows[SECOND] > 0;
        self.is_used[DIRECT] |= paths.rows[DIRECT] > 0;
        self.is_used[LAST_LAG] |= self.is_used[DIRECT] || !self.parallel.is_zero();
        *output = *paths.open(0);
        // As a loop, the filter's vector code is compiled only once.
        for index in 0..FILTERS {
            self.filters[index].run(simd, tools, self.channels, output);
            if self.is_used != [false; 3] {
                self.join(simd, tools, index, paths, output);
            }
        }
    }

    /// Mixes a filter's output with what has gone round that filter.
    #[inline(always)]
    fn join<S: Simd>(
        &mut self,
        simd: S,
        tools: &mut Tools,
        filter: usize,
        paths: &mut Paths,
        output: &mut Frames,
    ) {
        let trips = self.filters[filter].trips();
        let is_first = filter == 0;
        if is_first && self.is_used[DIRECT] {
            self.lags[DIRECT].run(tools, trips, self.channels, paths.open(DIRECT));
        }
        if is_first && !self.parallel.is_zero() {
            add_scaled(simd, paths.open(DIRECT), *output, self.parallel);
            for samples in &mut *output {
                self.parallel.complement().scale(simd, samples);
            }
        }
        let (path, lag) = if is_first {
            (SECOND, SECOND)
        } else {
            (DIRECT, LAST_LAG)
        };
        if self.is_used[lag] {
            self.lags[lag].run(tools, trips, self.channels, paths.open(path));
            add_scaled(simd, output, paths.frames[path], Spline::steady(1.0));
        }
    }
}
