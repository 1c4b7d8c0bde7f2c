//! The editor's part of MIDI learn: the knob that waits for a controller, and each knob's binding.

use super::messages::Messages;
use crate::link::{Coding, MidiLearn, Project};
use crate::synth::params::Param;
use std::sync::Arc;

pub struct Learning {
    waiting: Option<Param>,
    learn: Arc<MidiLearn>,
    project: Arc<Project>,
}

impl Learning {
    pub fn new(learn: Arc<MidiLearn>, project: Arc<Project>) -> Self {
        Self {
            waiting: None,
            learn,
            project,
        }
    }

    /// Gives a parameter the next controller that moves. `None` stops waiting for one.
    pub fn wait_for_controller(&mut self, param: Option<Param>) {
        self.waiting = param;
        self.learn.listen(param.is_some());
    }

    /// The parameter that waits for a controller.
    pub fn waiting(&self) -> Option<Param> {
        self.waiting
    }

    /// Binds the waiting parameter, once the audio thread has caught a controller.
    pub fn update(&mut self, messages: &mut Messages) {
        if let Some((param, (number, coding))) = self.waiting.zip(self.learn.caught()) {
            self.bind(param, Some((number, coding)));
            self.wait_for_controller(None);
            messages.notice(format!("CC {number} now turns {}.", param.spec().name));
        }
    }

    /// The number and the coding of the controller that turns a parameter.
    pub fn controller_of(&self, param: Param) -> Option<(u8, Coding)> {
        let number = self.learn.controller_of(param)?;
        Some((number, self.learn.coding_of(number)))
    }

    pub fn bind(&self, param: Param, controller: Option<(u8, Coding)>) {
        self.project.bind(param, controller);
    }
}
