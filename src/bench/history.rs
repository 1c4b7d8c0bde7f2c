//! The bench's own history, which Undo and Redo reach only while the bench is in view.
//!
//! The drone and the tuning can be changed beside the bench. Those changes stay in the editor's
//! history, and this one marks their places, so that Undo takes things back in the order they were done.

use super::writes::{Direction, Outcome, Written};
use std::collections::VecDeque;
use std::path::PathBuf;

/// Enough for several nudges and a save for each pipe of a large organ.
const MAX_ACTIONS: usize = 50_000;
/// Nudges that follow each other this closely are undone together.
const NUDGE_PAUSE_S: f64 = 0.7;

/// A change of one file's unsaved pitch.
#[derive(Clone)]
pub struct Edit {
    pub path: PathBuf,
    /// Before and after.
    pub unsaved_hz: [Option<f64>; 2],
    /// A nudge leaves the drone where it is. Any other edit moves it to the new note.
    pub is_nudge: bool,
}

enum Action {
    Edit(Edit),
    /// The writes that last crossed this action, in either direction.
    Save(Vec<Written>),
    /// A step of the editor's history.
    Setting,
}

/// What the bench must do to cross one action.
pub enum Move {
    /// With the pitch to go to.
    Edit(Edit, Option<f64>),
    Reverse(Vec<Written>, Direction),
    Setting(Direction),
}

#[derive(Default)]
pub struct Timeline {
    actions: VecDeque<Action>,
    /// How many of them are in force.
    position: usize,
    /// The undos and redos that wait for a write to end.
    asked: VecDeque<Direction>,
    /// The save whose writes are away on a worker.
    reversing: Option<usize>,
    /// The editor's history when it was last seen: the steps ever made, and those in force.
    settings: (u64, usize),
    /// Until this time, a nudge joins the one before it.
    joins_until_s: Option<f64>,
}

impl Timeline {
    /// Lets a run of nudges end, once the user has paused and is not dragging.
    pub fn pass_time(&mut self, now_s: f64, is_dragging: bool) {
        if !is_dragging {
            self.joins_until_s = (self.joins_until_s)
                .filter(|until_s| now_s < *until_s)
                .map(|until_s| until_s.min(now_s + NUDGE_PAUSE_S));
        }
    }

    pub fn record_edit(&mut self, edit: Edit) {
        let is_nudge = edit.is_nudge;
        let joins = is_nudge && self.joins_until_s.is_some();
        match self.actions.back_mut() {
            Some(Action::Edit(last)) if joins && last.path == edit.path => {
                last.unsaved_hz[1] = edit.unsaved_hz[1];
            }
            _ => self.record(Action::Edit(edit)),
        }
        // The pause is counted from the next frame in which nothing is dragged.
        self.joins_until_s = is_nudge.then_some(f64::INFINITY);
        self.asked.clear();
    }

    fn record(&mut self, action: Action) {
        self.joins_until_s = None;
        self.actions.truncate(self.position);
        self.reversing.take_if(|index| *index >= self.position);
        self.actions.push_back(action);
        if self.actions.len() > MAX_ACTIONS && self.reversing.is_none() {
            self.actions.pop_front();
        }
        self.position = self.actions.len();
    }

    /// Takes in a save, or the writes that reversed one.
    pub fn finish(&mut self, outcome: Outcome) {
        if outcome.reversal.is_some() {
            if let Some(index) = self.reversing.take() {
                self.actions[index] = Action::Save(outcome.written);
            }
        } else if !outcome.written.is_empty() {
            self.record(Action::Save(outcome.written));
        }
    }

    /// Marks the steps that the editor's history has gained in view of the bench. Once that history
    /// has changed on another page, the marks no longer match it. `now` counts its steps: those ever
    /// made, and those in force.
    pub fn follow_settings(&mut self, now: (u64, usize), is_in_view: bool) {
        let before = std::mem::replace(&mut self.settings, now);
        if is_in_view {
            (before.0..now.0).for_each(|_| self.record(Action::Setting));
            return;
        }
        self.asked.clear();
        if now != before {
            let is_own = |action: &Action| !matches!(action, Action::Setting);
            let own_before = |end| self.actions.range(..end).filter(|a| is_own(a)).count();
            (self.position, self.reversing) =
                (own_before(self.position), self.reversing.map(own_before));
            self.actions.retain(is_own);
        }
    }

    /// The action that a step in this direction would cross.
    fn next(&self, direction: Direction) -> Option<usize> {
        match direction {
            Direction::Undo => self.position.checked_sub(1),
            Direction::Redo => Some(self.position).filter(|index| *index < self.actions.len()),
        }
    }

    pub fn can_go(&self, direction: Direction) -> bool {
        self.next(direction).is_some()
    }

    pub fn ask(&mut self, direction: Direction) {
        self.asked.push_back(direction);
    }

    /// Takes the next step that was asked for and can be made.
    pub fn next_move(&mut self) -> Option<Move> {
        let (index, direction) = loop {
            let direction = self.asked.pop_front()?;
            if let Some(index) = self.next(direction) {
                break (index, direction);
            }
        };
        let forward = usize::from(direction == Direction::Redo);
        (self.position, self.joins_until_s) = (index + forward, None);
        Some(match &mut self.actions[index] {
            Action::Edit(edit) => Move::Edit(edit.clone(), edit.unsaved_hz[forward]),
            Action::Save(written) => {
                self.reversing = Some(index);
                Move::Reverse(std::mem::take(written), direction)
            }
            Action::Setting => Move::Setting(direction),
        })
    }
}
