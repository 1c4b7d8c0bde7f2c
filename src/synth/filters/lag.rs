//! Delays a sound that goes round a filter just as that filter delays its own, so that their sum is
//! no comb. Each of the filter's trips is matched by an idle one through the oversampler.

use super::filter::Trips;
use super::model::Tools;
use crate::dsp::Frames;
use crate::dsp::backend::vectorized;
use crate::dsp::fade::crossfade;
use crate::dsp::oversampler::OversamplerState;
use crate::dsp::spline::Spline;

/// A trip has a state only while it is made.
#[derive(Clone, Copy, Default)]
pub struct Lag([Option<OversamplerState>; 2]);

impl Lag {
    #[inline]
    pub fn stop(&mut self) {
        for trip in &mut self.0 {
            *trip = None;
        }
    }

    #[inline(never)]
    pub fn run(&mut self, tools: &mut Tools, trips: Trips, channels: usize, frames: &mut Frames) {
        let Tools {
            oversampler, dense, ..
        } = tools;
        for (trip, share) in self.0.iter_mut().zip(trips) {
            if share.is_zero() {
                *trip = None;
                continue;
            }
            let (state, input) = (trip.get_or_insert_default(), *frames);
            vectorized!(tools.backend, simd => {
                oversampler.up(simd, state, channels, &input, dense);
                oversampler.down(simd, state, channels, dense, frames);
            });
            if share != Spline::steady(1.0) {
                crossfade(frames, &input, share.complement());
            }
        }
    }
}
