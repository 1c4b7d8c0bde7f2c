//! The bench's part in Undo and Redo.
//!
//! The editor's history holds only a number for it: how many of the bench's actions are in force.
//! When Undo or Redo changes that number, the bench walks its own list of actions to match.

use super::writes::{Outcome, Written};
use crate::editor::model::Model;
use std::collections::VecDeque;
use std::path::PathBuf;

/// A drag makes one in each frame, so this is far more than the history's steps.
const MAX_ACTIONS: usize = 50_000;

/// A change of one file's unsaved pitch.
#[derive(Clone)]
pub struct Edit {
    pub path: PathBuf,
    /// Before and after.
    pub unsaved_hz: [Option<f64>; 2],
    /// Whether the drone went to the new note, as it does not for a nudge.
    pub moves_drone: bool,
}

pub enum Action {
    Edit(Edit),
    /// The writes that last crossed this action, in either direction.
    Save(Vec<Written>),
}

pub enum Move {
    /// With the pitch to go to.
    Edit(Edit, Option<f64>),
    Reverse(Vec<Written>),
}

#[derive(Default)]
pub struct Timeline {
    actions: VecDeque<Action>,
    /// The actions that have been forgotten, from the start.
    forgotten: u64,
    /// How many of the rest are in force.
    position: usize,
    /// The save whose writes are away on a worker.
    reversing: Option<usize>,
}

impl Timeline {
    fn step(&self) -> u64 {
        self.forgotten + self.position as u64
    }

    pub fn record(&mut self, model: &mut Model, action: Action) {
        // An Undo that was still waiting its turn is overtaken.
        model.bench_step = self.step();
        self.actions.truncate(self.position);
        self.reversing.take_if(|index| *index >= self.position);
        self.actions.push_back(action);
        self.position += 1;
        if self.actions.len() > MAX_ACTIONS && self.reversing.is_none() {
            self.actions.pop_front();
            (self.forgotten, self.position) = (self.forgotten + 1, self.position - 1);
        }
        model.set_bench_step(self.step());
    }

    /// Takes in a save, or the writes that reversed one.
    pub fn finish(&mut self, model: &mut Model, outcome: Outcome) {
        if outcome.is_reversal {
            if let Some(index) = self.reversing.take() {
                self.actions[index] = Action::Save(outcome.written);
            }
        } else if !outcome.written.is_empty() {
            self.record(model, Action::Save(outcome.written));
        }
    }

    /// One step towards where the history stands.
    pub fn next_move(&mut self, model: &Model) -> Option<Move> {
        let is_forward = model.bench_step > self.step();
        let index = match is_forward {
            true => self.position,
            false => (self.position.checked_sub(1)).filter(|_| model.bench_step < self.step())?,
        };
        let next = match self.actions.get_mut(index)? {
            Action::Edit(edit) => {
                Move::Edit(edit.clone(), edit.unsaved_hz[usize::from(is_forward)])
            }
            Action::Save(written) => {
                self.reversing = Some(index);
                Move::Reverse(std::mem::take(written))
            }
        };
        self.position = index + usize::from(is_forward);
        Some(next)
    }
}
