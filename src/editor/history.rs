//! The undo and redo stacks. They hold only what the editor changed, never the host's automation.
//! Nothing here can reach a file: the sample bench keeps a history of its own.

pub use crate::bench::writes::Direction;
use crate::files::scala::LoadedScale;
use crate::synth::params::Param;
use crate::synth::patch::{Drawings, MacroNames, Patterns};
use std::mem::discriminant;

const MAX_STEPS: usize = 200;
/// Nudges that follow each other this closely are undone together.
const NUDGE_PAUSE_S: f64 = 0.7;

/// A value for one thing that can be edited.
#[derive(Clone, PartialEq)]
pub enum Edit {
    Value(Param, f32),
    Drawings(Box<Drawings>),
    Patterns(Box<Patterns>),
    MacroNames(Box<MacroNames>),
    PresetName(String),
    ProgramChanges(bool),
    Scale(Option<Box<LoadedScale>>),
}

impl Edit {
    fn is_about_the_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Value(a, _), Self::Value(b, _)) => a == b,
            _ => discriminant(self) == discriminant(other),
        }
    }
}

/// What to put back to undo one action.
pub type Step = Vec<Edit>;

#[derive(Default)]
pub struct History {
    pub undo: Vec<Step>,
    pub redo: Vec<Step>,
    /// Counts every step that was ever added, whatever became of it.
    pub steps_made: u64,
    /// The action that is under way.
    open: Step,
    /// When the open action was marked as a nudge.
    nudged_at_s: Option<f64>,
    /// The same for the newest step.
    last_nudged_at_s: Option<f64>,
}

impl History {
    pub fn can_go(&self, direction: Direction) -> bool {
        match direction {
            Direction::Undo => !self.undo.is_empty(),
            Direction::Redo => !self.redo.is_empty(),
        }
    }

    /// Whether an action is under way.
    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Notes a value that is about to be replaced. Within one action, the first counts.
    pub fn remember(&mut self, old: Edit) {
        if !self.open.iter().any(|edit| edit.is_about_the_same_as(&old)) {
            self.open.push(old);
        }
    }

    /// Marks the open action as one notch of the wheel or one press of an arrow key.
    pub fn mark_nudge(&mut self, now_s: f64) {
        self.nudged_at_s = Some(now_s);
    }

    /// Ends the open action.
    pub fn commit(&mut self) {
        let (step, nudged_at_s) = (std::mem::take(&mut self.open), self.nudged_at_s.take());
        if step.is_empty() {
            return;
        }
        let pause = nudged_at_s.zip(self.last_nudged_at_s);
        let continues = pause
            .is_some_and(|(now, last)| (last..last + NUDGE_PAUSE_S).contains(&now))
            && self.redo.is_empty()
            && matches!((self.undo.last().map(Vec::as_slice), &step[..]),
                (Some([last]), [this]) if last.is_about_the_same_as(this));
        self.last_nudged_at_s = nudged_at_s;
        self.redo.clear();
        if !continues {
            self.undo.push(step);
            self.steps_made += 1;
        }
        if self.undo.len() > MAX_STEPS {
            self.undo.remove(0);
        }
    }

    /// Takes the open action out of the history.
    pub fn take_open(&mut self) -> Step {
        std::mem::take(&mut self.open)
    }
}
