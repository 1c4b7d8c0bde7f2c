//! An oscillator bank: the stacks of one voice, summed through one anti-alias filter for each channel.
//!
//! Each tick it takes a control point for every stack, assigns each a way of rendering if anything
//! has changed, renders, and moves the phases on.

use super::additive::Harmonics;
use super::dc::{DcRemoval, quadrature_means};
use super::dispatch::{render_filtered, render_harmonics, render_nodes};
use super::filter_state::{ChannelState, FilterState};
use super::signal::Signals;
use super::stack::{Controls, Stack, Waves};
use super::tables::Filters;
use super::way::{Assignment, Way};
use super::workspace::Workspace;
use super::{blep, choice};
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::fade::crossfade;
use crate::dsp::spline::Spline;
use crate::dsp::{Frames, TICK};

/// What is known of the coming tick.
#[derive(Clone, Copy, PartialEq)]
enum Plan {
    /// Nothing has been played since the filter was cleared.
    Start,
    /// Something has changed, or is changing, since the ways were assigned.
    Stale,
    /// The assignments hold, and all that sounds is saws, for the BLEP kernel in f32.
    Saws,
    /// The assignments hold.
    General,
}

/// What [`Signals`] borrows. It has the same fields.
#[derive(Clone)]
struct Inputs {
    stacks: Vec<Stack>,
    assignments: Vec<Assignment>,
    fm: Spline,
    ring: Spline,
    /// 2 from the first tick in which the two sides differ.
    channels: usize,
}

impl Inputs {
    #[inline(always)]
    fn signals<'a>(&'a self, waves: &'a [&'a dyn Waves]) -> Signals<'a> {
        Signals {
            stacks: &self.stacks,
            assignments: &self.assignments,
            waves,
            fm: self.fm,
            ring: self.ring,
            channels: self.channels,
        }
    }
}

#[derive(Clone)]
pub struct OscillatorBank {
    inputs: Inputs,
    plan: Plan,
    /// Each stack's frequency when its way was assigned.
    planned_increments: Vec<f64>,
    /// Each stack's state in additive synthesis.
    harmonics: Vec<Harmonics>,
    filter: FilterState,
    /// Which filter that state belongs to. See [`Filters`].
    generation: u32,
    /// The state of the filter that is being replaced, and its share of the output.
    outgoing: Option<(FilterState, Spline)>,
    dc_removal: DcRemoval,
    may_alias: bool,
    backend: Backend,
}

impl OscillatorBank {
    pub fn new(backend: Backend, stacks: usize) -> Self {
        Self {
            inputs: Inputs {
                stacks: vec![Stack::default(); stacks],
                assignments: vec![Assignment::Silent; stacks],
                fm: Spline::default(),
                ring: Spline::default(),
                channels: 1,
            },
            plan: Plan::Start,
            planned_increments: vec![0.0; stacks],
            harmonics: vec![Harmonics::default(); stacks],
            filter: FilterState::default(),
            generation: 0,
            outgoing: None,
            dc_removal: DcRemoval::new(stacks),
            may_alias: true,
            backend,
        }
    }

    /// A bank that plays every plain wave exactly, whatever that costs.
    pub(super) fn at_any_cost(self) -> Self {
        Self {
            may_alias: false,
            ..self
        }
    }

    /// Starts again from silence, with each copy of each stack at a phase from 0 to 1. The bank must
    /// then be steered.
    pub fn restart(&mut self, mut phase_of: impl FnMut(usize, usize) -> f64) {
        for (index, stack) in self.inputs.stacks.iter_mut().enumerate() {
            stack.restart(|copy| phase_of(index, copy));
        }
        self.inputs.assignments.fill(Assignment::Silent);
        self.inputs.channels = 1;
        self.harmonics.iter_mut().for_each(Harmonics::stop);
        self.dc_removal.stop();
        (self.plan, self.filter, self.outgoing) = (Plan::Start, FilterState::default(), None);
    }

    /// Pushes a control point for each stack, and for the depths of FM and ring modulation.
    ///
    /// Call it once a tick, unless the bank [is still](Self::is_still) and nothing has changed.
    #[inline]
    pub fn steer(&mut self, controls: &[Controls], waves: &[&dyn Waves], [fm, ring]: [f64; 2]) {
        let inputs = &mut self.inputs;
        let is_start = inputs.stacks[0].is_starting();
        inputs.fm.push_or_start(fm, is_start);
        inputs.ring.push_or_start(ring, is_start);
        for ((stack, controls), waves) in inputs.stacks.iter_mut().zip(controls).zip(waves) {
            stack.steer(controls, *waves);
        }
        if self.plan != Plan::Start {
            self.plan = Plan::Stale;
        }
    }

    /// A quicker [`steer`](Self::steer), for a bank that [only glides](Self::only_glides), if nothing
    /// has changed but the frequencies.
    #[inline]
    #[cfg(feature = "plugin")]
    pub fn steer_increments(&mut self, increments: &[f64]) {
        /// Ways are assigned again when a frequency starts or stops moving, or has moved by this share.
        const REPLANNING: f64 = 0.04;
        let stacks = self.inputs.stacks.iter_mut().zip(&self.planned_increments);
        for ((stack, planned), increment) in stacks.zip(increments) {
            let was_still = stack.is_still();
            stack.steer_increment(*increment);
            let is_far = (increment - planned).abs() > REPLANNING * planned;
            if (is_far || stack.is_still() != was_still) && self.plan != Plan::Start {
                self.plan = Plan::Stale;
            }
        }
    }

    /// Goes to the frequencies and sync ratios of the latest control point at once.
    pub fn leap(&mut self) {
        self.inputs.stacks.iter_mut().for_each(Stack::leap);
    }

    /// No control moves, except perhaps the frequencies.
    #[inline]
    pub fn only_glides(&self) -> bool {
        let Inputs {
            stacks, fm, ring, ..
        } = &self.inputs;
        stacks.iter().all(Stack::only_glides) && fm.is_steady() && ring.is_steady()
    }

    /// No control moves.
    #[inline]
    pub fn is_still(&self) -> bool {
        self.inputs.stacks.iter().all(Stack::is_still) && self.only_glides()
    }

    /// The left channel of one stack with no filter, `time` samples on, if no control moved.
    #[cfg(feature = "plugin")]
    pub fn naive_value(&self, waves: &[&dyn Waves], index: usize, time: f64) -> f64 {
        super::naive::value(&self.inputs.signals(waves), index, time)
    }

    /// Plays a tick into the first row of `output`, or into both. Returns how many.
    #[inline]
    pub fn render(
        &mut self,
        waves: &[&dyn Waves],
        filters: &Filters,
        workspace: &mut Workspace,
        output: &mut Frames,
    ) -> usize {
        if matches!(self.plan, Plan::Start | Plan::Stale) || filters.generation != self.generation {
            self.plan(waves, filters, workspace);
        }
        if !self.try_saws(waves, filters, false, output) {
            self.render_general(waves, filters, workspace, output);
        }
        self.inputs.channels
    }

    /// Plays two ticks of mono at once, which is quicker, if they are of still saws alone. Returns
    /// whether they were.
    #[inline]
    pub(super) fn try_two_ticks(
        &mut self,
        waves: &[&dyn Waves],
        filters: &Filters,
        output: &mut Frames,
    ) -> bool {
        self.inputs.channels == 1
            && self.inputs.stacks[0].is_still()
            && self.try_saws(waves, filters, true, output)
    }

    /// The fast path, for saws alone. Returns whether it applied.
    fn try_saws(
        &mut self,
        waves: &[&dyn Waves],
        filters: &Filters,
        is_two_ticks: bool,
        output: &mut Frames,
    ) -> bool {
        let (Plan::Saws, Some(tables)) = (self.plan, &filters.tables.blep.single) else {
            return false;
        };
        vectorized!(self.backend, simd => {
            let context = blep::Context { tables, state: &mut self.filter, is_two_ticks };
            blep::render(simd, &self.inputs.signals(waves), context, output);
            for stack in &mut self.inputs.stacks {
                stack.advance(simd, if is_two_ticks { 2.0 } else { 1.0 });
            }
        });
        true
    }

    #[inline(never)]
    fn render_general(
        &mut self,
        waves: &[&dyn Waves],
        filters: &Filters,
        workspace: &mut Workspace,
        output: &mut Frames,
    ) {
        let (backend, signals, tables) =
            (self.backend, &self.inputs.signals(waves), filters.tables);
        let nodes = render_nodes(backend, signals, workspace);
        render_filtered(backend, signals, (tables, &mut self.filter), nodes, output);

        let mut blend = [(&tables.filter, 1.0); 2];
        let outgoing = self.outgoing.as_mut().zip(filters.outgoing);
        let blend_len = 1 + usize::from(outgoing.is_some());
        if let Some(((state, share), (old_tables, _))) = outgoing {
            let mut old = [[0.0; TICK]; 2];
            render_filtered(backend, signals, (old_tables, state), nodes, &mut old);
            crossfade(output, &old, *share);
            blend = [
                (&tables.filter, 1.0 - share.latest()),
                (&old_tables.filter, share.latest()),
            ];
        }
        let blend = &blend[..blend_len];
        render_harmonics(
            backend,
            signals,
            (blend, &mut self.harmonics),
            workspace,
            output,
        );

        vectorized!(backend, simd => {
            let (signals, rate_hz) = (self.inputs.signals(waves), tables.filter.rate_hz());
            self.dc_removal.run(simd, &signals, rate_hz, &mut workspace.intervals, output);
            for stack in &mut self.inputs.stacks {
                stack.advance(simd, 1.0);
            }
        });
    }

    /// Assigns each stack a way of rendering, and starts whatever those ways need.
    #[inline(never)]
    fn plan(&mut self, waves: &[&dyn Waves], filters: &Filters, workspace: &mut Workspace) {
        let (is_start, rate_hz) = (self.plan == Plan::Start, filters.tables.filter.rate_hz());
        let (mut all_saws, mut any_fading) = (true, false);
        let (mut any_shaped, mut moves_dc, mut is_stereo) = (false, false, false);
        for (index, harmonics) in self.harmonics.iter_mut().enumerate() {
            let signals = self.inputs.signals(waves);
            let (stack, is_shaped) = (&signals.stacks[index], signals.is_shaped(index));
            let assignment = choice::assign(&signals, index, rate_hz, self.may_alias);
            if assignment != Assignment::Silent {
                all_saws &= assignment == Assignment::Only(Way::Blep) && blep::suits_f32(stack);
                any_fading |= matches!(assignment, Assignment::Fading(..));
                any_shaped |= is_shaped;
                moves_dc |= signals.moves_dc(index);
                is_stereo |= stack.unison.is_stereo();
            }
            if !assignment.has_harmonics() {
                harmonics.stop();
            } else if is_shaped && assignment.is_additive() == Some(true) {
                harmonics.follow_shaping();
            }
            self.planned_increments[index] = stack.increment.latest();
            self.inputs.assignments[index] = assignment;
        }
        if is_stereo && self.inputs.channels == 1 {
            self.go_stereo();
        }
        if any_shaped && is_start {
            self.settle_on_dc(waves, rate_hz, workspace);
        } else if any_shaped && self.dc_removal.is_off() {
            self.dc_removal.start([0.0; 2]);
        }
        if moves_dc {
            let (signals, intervals) = (self.inputs.signals(waves), &mut workspace.intervals);
            self.dc_removal.add_rumble_filter(
                self.backend,
                &signals,
                (rate_hz, is_start),
                intervals,
            );
        }
        self.follow_filters(filters, is_start);
        self.plan = if any_fading || self.outgoing.is_some() {
            Plan::Stale
        } else if all_saws && self.dc_removal.is_off() {
            Plan::Saws
        } else {
            Plan::General
        };
    }

    /// Starts the filter and the DC blocker as if they had always had the DC that shaping adds, so
    /// that a note begins with no thump.
    fn settle_on_dc(&mut self, waves: &[&dyn Waves], rate_hz: f64, workspace: &mut Workspace) {
        let signals = self.inputs.signals(waves);
        let mut sums = quadrature_means(self.backend, &signals, rate_hz, workspace);
        self.filter = sums.map(ChannelState::at_rest);
        for (index, harmonics) in self.harmonics.iter_mut().enumerate() {
            let (signal, buffers) = (signals.whole(index), &mut workspace.for_additive().1);
            let means =
                vectorized!(self.backend, simd => harmonics.means(simd, &signal, rate_hz, buffers));
            sums = [sums[0] + means[0], sums[1] + means[1]];
        }
        self.dc_removal.start(sums);
    }

    /// Gives the right channel the state that the left has had alone.
    fn go_stereo(&mut self) {
        self.inputs.channels = 2;
        self.filter[1] = self.filter[0];
        if let Some((old, _)) = &mut self.outgoing {
            old[1] = old[0];
        }
    }

    /// Starts, continues or ends the crossfade from one anti-alias filter to another.
    fn follow_filters(&mut self, filters: &Filters, is_start: bool) {
        let is_new =
            std::mem::replace(&mut self.generation, filters.generation) != filters.generation;
        if is_new && !is_start {
            self.outgoing = Some((self.filter, Spline::steady(1.0)));
            self.filter = self.filter.map(|old| ChannelState::at_rest(old.input[0]));
        }
        match (&mut self.outgoing, filters.outgoing) {
            (Some((_, share)), Some((_, point))) => share.push(point),
            _ => self.outgoing = None,
        }
    }
}
