//! An oscillator bank: the stacks of one voice, summed into one [output](super::output) or a few.
//!
//! Each tick it takes a control point for every stack, assigns each a way of rendering if anything
//! has changed, renders, and moves the phases on.

use super::additive::Harmonics;
use super::output::Output;
use super::signal::Signals;
use super::stack::{Controls, OUTPUTS, Stack, Waves};
use super::tables::Filters;
use super::way::Assignment;
use super::workspace::Workspace;
use super::{blep, choice};
use crate::dsp::Frames;
use crate::dsp::backend::{Backend, vectorized};
use crate::dsp::spline::Spline;

/// What is known of the coming tick.
#[derive(Clone, Copy, PartialEq)]
enum Plan {
    /// Nothing has been played since the bank was restarted.
    Start,
    /// Something has changed, or is changing, since the ways were assigned.
    Stale,
    /// The assignments hold.
    Fresh,
}

/// What [`Signals`] borrows.
#[derive(Clone)]
struct Inputs {
    stacks: Vec<Stack>,
    assignments: Vec<Assignment>,
}

impl Inputs {
    #[inline(always)]
    fn signals<'a>(
        &'a self,
        waves: &'a [&'a dyn Waves],
        output: usize,
        channels: usize,
    ) -> Signals<'a> {
        Signals {
            stacks: &self.stacks,
            assignments: &self.assignments,
            waves,
            output,
            channels,
        }
    }
}

/// A bank with `N` outputs.
#[derive(Clone)]
pub struct OscillatorBank<const N: usize = 1> {
    inputs: Inputs,
    outputs: [Output; N],
    plan: Plan,
    /// Each stack's frequency when its way was assigned.
    planned_increments: Vec<f64>,
    /// Each stack's state in additive synthesis.
    harmonics: Vec<Harmonics>,
    /// Which filter the outputs' states belong to. See [`Filters`].
    generation: u32,
    /// The share of the filter that is being replaced.
    old_share: Option<Spline>,
    may_alias: bool,
    backend: Backend,
}

impl<const N: usize> OscillatorBank<N> {
    pub fn new(backend: Backend, stacks: usize) -> Self {
        const { assert!(N <= OUTPUTS) };
        Self {
            inputs: Inputs {
                stacks: vec![Stack::default(); stacks],
                assignments: vec![Assignment::Silent; stacks],
            },
            outputs: std::array::from_fn(|_| Output::new(stacks)),
            plan: Plan::Start,
            planned_increments: vec![0.0; stacks],
            harmonics: vec![Harmonics::default(); stacks],
            generation: 0,
            old_share: None,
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
        self.harmonics.iter_mut().for_each(Harmonics::stop);
        for output in &mut self.outputs {
            output.channels = 0;
        }
        (self.plan, self.old_share) = (Plan::Start, None);
    }

    /// Pushes a control point for each stack. The last stack has none to modulate it.
    ///
    /// Call it once a tick, unless the bank [is still](Self::is_still) and nothing has changed.
    #[inline]
    pub fn steer(&mut self, controls: &[Controls], waves: &[&dyn Waves]) {
        let mut is_modulator = false;
        for ((stack, controls), waves) in self.inputs.stacks.iter_mut().zip(controls).zip(waves) {
            stack.steer(controls, *waves, is_modulator);
            is_modulator = stack.shaping.is_modulated();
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
    #[cfg(feature = "plugin")]
    pub fn only_glides(&self) -> bool {
        self.inputs.stacks.iter().all(Stack::only_glides)
    }

    /// No control moves.
    #[inline]
    pub fn is_still(&self) -> bool {
        self.inputs.stacks.iter().all(Stack::is_still)
    }

    /// The first output's left channel of one stack with no filter, `time` samples on, if no control
    /// moved.
    #[cfg(feature = "plugin")]
    pub fn naive_value(&self, waves: &[&dyn Waves], index: usize, time: f64) -> f64 {
        super::naive::value(&self.inputs.signals(waves, 0, 1), index, time)
    }

    /// Plays a tick of each output into the first row of its audio, or into both. Returns how many,
    /// which is 0 for an output that is silent.
    #[inline]
    pub fn render(
        &mut self,
        waves: &[&dyn Waves],
        filters: &Filters,
        workspace: &mut Workspace,
        mut audio: [&mut Frames; N],
    ) -> [usize; N] {
        if self.plan != Plan::Fresh || filters.generation != self.generation {
            self.plan(waves, filters, workspace);
        }
        let has_f32 = filters.allows_f32 && filters.tables.blep.single.is_some();
        for (index, (output, audio)) in self.outputs.iter_mut().zip(&mut audio).enumerate() {
            if output.channels > 0 && !(has_f32 && output.plays_only_saws()) {
                let signals = &self.inputs.signals(waves, index, output.channels);
                let (stacks, filters) = (
                    (signals, &mut self.harmonics[..]),
                    (filters, self.old_share),
                );
                output.render(self.backend, stacks, filters, workspace, audio);
            }
        }
        let saws = (&mut self.outputs[..], &mut audio[..]);
        finish(
            self.backend,
            (&mut self.inputs, waves),
            filters,
            saws,
            false,
        );
        self.outputs.each_ref().map(|output| output.channels)
    }

    /// Assigns each stack a way of rendering, and starts whatever those ways need.
    #[inline(never)]
    fn plan(&mut self, waves: &[&dyn Waves], filters: &Filters, workspace: &mut Workspace) {
        let (is_start, rate_hz) = (self.plan == Plan::Start, filters.tables.filter.rate_hz());
        let (mut any_fading, mut heard_in) = (false, 0);
        for (index, harmonics) in self.harmonics.iter_mut().enumerate() {
            let stack = &self.inputs.stacks[index];
            if stack.heard_in == 0 && matches!(self.inputs.assignments[index], Assignment::Silent) {
                self.planned_increments[index] = stack.increment.latest();
                continue;
            }
            let signals = self.inputs.signals(waves, 0, 1);
            let may_alias = self.may_alias && !workspace.limit.is_lifted;
            let assignment = choice::assign(&signals, index, rate_hz, may_alias);
            any_fading |= matches!(assignment, Assignment::Fading(..));
            heard_in |= stack.heard_in;
            if !assignment.has_harmonics() {
                harmonics.stop();
            } else if stack.is_shaped() && assignment.is_additive() == Some(true) {
                harmonics.follow_shaping();
            }
            self.planned_increments[index] = stack.increment.latest();
            self.inputs.assignments[index] = assignment;
        }
        self.follow_filters(filters, is_start);
        for (index, output) in self.outputs.iter_mut().enumerate() {
            if output.channels > 0 || heard_in >> index & 1 == 1 {
                let signals = self.inputs.signals(waves, index, output.channels);
                let onset = is_start.then_some(&mut self.harmonics[..]);
                output.plan(self.backend, &signals, filters, onset, workspace);
            }
        }
        self.plan = if any_fading || filters.outgoing.is_some() {
            Plan::Stale
        } else {
            Plan::Fresh
        };
    }

    /// Starts, continues or ends the crossfade from one anti-alias filter to another.
    fn follow_filters(&mut self, filters: &Filters, is_start: bool) {
        let is_new =
            std::mem::replace(&mut self.generation, filters.generation) != filters.generation;
        if is_new && !is_start {
            self.old_share = Some(Spline::steady(1.0));
            self.outputs.iter_mut().for_each(Output::replace_filter);
        }
        match (&mut self.old_share, filters.outgoing) {
            (Some(share), Some((_, point))) => share.push(point),
            _ => self.old_share = None,
        }
    }
}

impl OscillatorBank {
    /// Plays two ticks of mono at once, which is quicker, if they are of still saws alone. Returns
    /// whether they were.
    #[inline]
    pub(super) fn try_two_ticks(
        &mut self,
        waves: &[&dyn Waves],
        filters: &Filters,
        audio: &mut Frames,
    ) -> bool {
        let applies = self.plan == Plan::Fresh
            && (self.outputs[0].channels == 1 && self.outputs[0].plays_only_saws())
            && (filters.tables.blep.single.is_some() && self.is_still());
        if applies {
            let saws = (&mut self.outputs[..], &mut [audio][..]);
            finish(self.backend, (&mut self.inputs, waves), filters, saws, true);
        }
        applies
    }
}

/// Plays the outputs that have only saws, by the fast path, and moves the phases on.
fn finish(
    backend: Backend,
    (inputs, waves): (&mut Inputs, &[&dyn Waves]),
    filters: &Filters,
    (outputs, audio): (&mut [Output], &mut [&mut Frames]),
    is_two_ticks: bool,
) {
    vectorized!(backend, simd => {
        for (index, (output, audio)) in outputs.iter_mut().zip(audio).enumerate() {
            if output.channels > 0
                && (output.plays_only_saws() && filters.allows_f32)
                && let Some(tables) = &filters.tables.blep.single
            {
                let signals = inputs.signals(waves, index, output.channels);
                let context = blep::Context { tables, state: &mut output.filter, is_two_ticks };
                blep::render(simd, &signals, context, audio);
            }
        }
        for stack in &mut inputs.stacks {
            stack.advance(simd, if is_two_ticks { 2.0 } else { 1.0 });
        }
    });
}
