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

/// The [`Paths`].
const FIRST: usize = 0;
const SECOND: usize = 1;
const DIRECT: usize = 2;
/// The lags of the last two go round filter 1, and have their indices. This one goes round filter 2.
const LAST_LAG: usize = 0;

pub struct Network {
    filters: [VoiceFilter; FILTERS],
    parallel: Spline,
    /// A bit for each lag that has had any sound in this note. It may then still ring.
    used: u8,
    /// 1 until a sound differs between left and right.
    channels: usize,
    lags: Box<[Lag; 3]>,
}

impl Network {
    pub fn new() -> Self {
        Self {
            filters: std::array::from_fn(|_| VoiceFilter::new()),
            parallel: Spline::default(),
            used: 0,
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
            (self.used, self.channels) = (0, 1);
            self.lags.iter_mut().for_each(Lag::stop);
        }
        (self.parallel).push_or_start(settings.parallel, smoothing.is_none());
        for (index, filter) in self.filters.iter_mut().enumerate() {
            filter.steer(points[index], &settings.switches[index], rate_hz, smoothing);
        }
    }

    /// Filters one tick, and gives the [output](Paths::output).
    #[inline(always)]
    pub fn run<'a, S: Simd>(
        &mut self,
        simd: S,
        tools: &mut Tools,
        paths: &'a mut Paths,
        is_stereo: bool,
    ) -> &'a mut Frames {
        self.channels = self.channels.max(1 + usize::from(is_stereo));
        let [_, has_second, has_direct] = paths.rows.map(|rows| u8::from(rows > 0));
        let goes_round_last = has_direct | u8::from(!self.parallel.is_zero());
        self.used |= has_second << SECOND | has_direct << DIRECT | goes_round_last << LAST_LAG;
        // As a loop, the filter's vector code is compiled only once.
        for index in 0..FILTERS {
            self.filters[index].run(simd, tools, self.channels, paths.open(FIRST));
            if self.used != 0 {
                self.join(tools, index, paths);
            }
        }
        &mut paths.frames[FIRST]
    }

    /// Mixes a filter's output with what has gone round that filter.
    #[inline(never)]
    fn join(&mut self, tools: &mut Tools, filter: usize, paths: &mut Paths) {
        let (trips, is_first) = (self.filters[filter].trips(), filter == 0);
        if is_first && self.used & 1 << DIRECT != 0 {
            self.lags[DIRECT].run(tools, trips, self.channels, paths.open(DIRECT));
        }
        if is_first && !self.parallel.is_zero() {
            let filtered = std::mem::take(paths.open(FIRST));
            add_scaled(paths.open(DIRECT), &filtered, self.parallel);
            add_scaled(paths.open(FIRST), &filtered, self.parallel.complement());
        }
        let (path, lag) = if is_first {
            (SECOND, SECOND)
        } else {
            (DIRECT, LAST_LAG)
        };
        if self.used & 1 << lag != 0 {
            let mut round = *paths.open(path);
            self.lags[lag].run(tools, trips, self.channels, &mut round);
            add_scaled(paths.open(FIRST), &round, Spline::steady(1.0));
        }
    }
}
