//! One of a bank's outputs: an anti-alias filter for each channel, and the removal of DC after it.
//!
//! It runs only from the first tick in which a stack is heard in it, until it has rung out.

use super::additive::Harmonics;
use super::blep;
use super::dc::{DcRemoval, quadrature_means};
use super::dispatch::{render_filtered, render_harmonics, render_nodes};
use super::filter_state::{ChannelState, FilterState};
use super::signal::Signals;
use super::tables::Filters;
use super::way::{Assignment, Way};
use super::workspace::Workspace;
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::fade::crossfade;
use crate::dsp::spline::Spline;
use crate::dsp::{Frames, TICK};

/// In this time the DC blocker, which rings longest, falls by 140 dB.
const RINGING_SECONDS: f64 = 0.6;

/// What an output has to do in the coming tick.
#[derive(Clone, Copy, PartialEq)]
enum Work {
    /// All that sounds is saws, for the BLEP kernel in f32.
    Saws,
    General,
    /// No stack has been heard in it for so many ticks.
    RingingOut(u32),
}

#[derive(Clone)]
pub struct Output {
    /// 0 while it does not run, and 2 from the first tick in which the two sides differ.
    pub channels: usize,
    work: Work,
    pub filter: FilterState,
    /// The state of the filter that is being replaced.
    outgoing: FilterState,
    dc_removal: DcRemoval,
}

impl Output {
    pub fn new(stacks: usize) -> Self {
        Self {
            channels: 0,
            work: Work::General,
            filter: FilterState::default(),
            outgoing: FilterState::default(),
            dc_removal: DcRemoval::new(stacks),
        }
    }

    #[inline(always)]
    pub fn plays_only_saws(&self) -> bool {
        self.work == Work::Saws
    }

    /// Begins a crossfade to a new filter.
    pub fn replace_filter(&mut self) {
        self.outgoing = self.filter;
        self.filter = self.filter.map(|old| ChannelState::at_rest(old.input[0]));
    }

    /// Starts whatever the ways that were assigned need. `onset` is given in a note's first tick.
    #[inline]
    pub fn plan(
        &mut self,
        backend: Backend,
        signals: &Signals,
        filters: &Filters,
        onset: Option<&mut [Harmonics]>,
        workspace: &mut Workspace,
    ) {
        let (mut is_heard, mut all_saws, mut is_stereo) = (false, true, false);
        let (mut any_shaped, mut moves_dc) = (false, false);
        for (index, stack) in signals.stacks.iter().enumerate() {
            if stack.is_heard_in(signals.output) {
                let is_blep = signals.assignments[index] == Assignment::Only(Way::Blep);
                (is_heard, all_saws) = (true, all_saws && is_blep && blep::suits_f32(stack));
                is_stereo |= stack.unison.is_stereo();
                any_shaped |= stack.is_shaped();
                moves_dc |= stack.is_shaped() && signals.moves_dc(index);
            }
        }
        if !is_heard {
            if !matches!(self.work, Work::RingingOut(_)) {
                self.work = Work::RingingOut(0);
            }
            return;
        }
        if self.channels == 0 {
            (self.channels, self.filter, self.outgoing) =
                (1, Default::default(), Default::default());
            self.dc_removal.stop();
        }
        if is_stereo && self.channels == 1 {
            // The right channel gets the state that the left has had alone.
            (self.channels, self.filter[1], self.outgoing[1]) =
                (2, self.filter[0], self.outgoing[0]);
        }
        let (signals, rate_hz) = (&self.hearing(signals), filters.tables.filter.rate_hz());
        let is_start = onset.is_some();
        if let Some(harmonics) = onset.filter(|_| any_shaped) {
            self.settle_on_dc(backend, signals, harmonics, rate_hz, workspace);
        } else if any_shaped && self.dc_removal.is_off() {
            self.dc_removal.start([0.0; 2]);
        }
        if moves_dc {
            let buffers = &mut workspace.for_additive().1;
            (self.dc_removal).add_rumble_filter(backend, signals, (rate_hz, is_start), buffers);
        }
        self.work = if all_saws && self.dc_removal.is_off() && filters.outgoing.is_none() {
            Work::Saws
        } else {
            Work::General
        };
    }

    #[inline(always)]
    fn hearing<'a>(&self, signals: &Signals<'a>) -> Signals<'a> {
        Signals {
            channels: self.channels,
            ..*signals
        }
    }

    /// Starts the filter and the DC blocker as if they had always had the DC that shaping adds, so
    /// that a note begins with no thump.
    fn settle_on_dc(
        &mut self,
        backend: Backend,
        signals: &Signals,
        harmonics: &mut [Harmonics],
        rate_hz: f64,
        workspace: &mut Workspace,
    ) {
        let mut sums = quadrature_means(backend, signals, rate_hz, workspace);
        self.filter = sums.map(ChannelState::at_rest);
        for (index, harmonics) in harmonics.iter_mut().enumerate() {
            let (signal, buffers) = (signals.whole(index), &mut workspace.for_additive().1);
            let means =
                vectorized!(backend, simd => harmonics.means(simd, &signal, rate_hz, buffers));
            sums = [sums[0] + means[0], sums[1] + means[1]];
        }
        self.dc_removal.start(sums);
    }

    /// Plays a tick of anything. `old_share` is that of the filter which is being replaced.
    #[inline(never)]
    pub fn render(
        &mut self,
        backend: Backend,
        (signals, harmonics): (&Signals, &mut [Harmonics]),
        (filters, old_share): (&Filters, Option<Spline>),
        workspace: &mut Workspace,
        audio: &mut Frames,
    ) {
        let (tables, rate_hz) = (filters.tables, filters.tables.filter.rate_hz());
        if let Work::RingingOut(ticks) = &mut self.work {
            *ticks += 1;
            if f64::from(*ticks) * TICK as f64 > RINGING_SECONDS * rate_hz {
                self.channels = 0;
                return;
            }
        }
        let nodes = render_nodes(backend, signals, workspace);
        render_filtered(backend, signals, (tables, &mut self.filter), nodes, audio);

        let mut blend = [(&tables.filter, 1.0); 2];
        let outgoing = old_share.zip(filters.outgoing);
        if let Some((share, (old_tables, _))) = outgoing {
            let (mut old, state) = ([[0.0; TICK]; 2], &mut self.outgoing);
            render_filtered(backend, signals, (old_tables, state), nodes, &mut old);
            crossfade(audio, &old, share);
            blend = [
                (&tables.filter, 1.0 - share.latest()),
                (&old_tables.filter, share.latest()),
            ];
        }
        let blend = &blend[..1 + usize::from(outgoing.is_some())];
        render_harmonics(backend, signals, (blend, harmonics), workspace, audio);
        if !self.dc_removal.is_off() {
            let buffers = &mut workspace.for_additive().1;
            vectorized!(backend, simd => self.dc_removal.run(simd, signals, rate_hz, buffers, audio));
        }
    }
}
