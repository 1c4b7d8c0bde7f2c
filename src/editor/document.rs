//! What the user edits: the parameters, and all else that a project stores. Each change reaches the
//! host and the engine, and can be undone.

use super::history::{Direction, Edit, History, Step};
use super::host::{HostSync, ParamHost};
use crate::files::scala::LoadedScale;
use crate::link::{MidiLearn, Project, Stored, Waker};
use crate::synth::params::{JUMPS_OF_A_PRESET, Main, Param, Values};
use crate::synth::patch::{Drawings, MacroNames, Patch, Patterns};
use crate::tuning::note::Spelling;
use std::sync::Arc;

pub struct Document {
    /// These two are read afresh for each frame. Change them through the methods.
    pub values: Values,
    pub stored: Stored,
    /// Sharps or flats, as the user has typed them. It is neither stored nor undone.
    pub spelling: Spelling,
    pub history: History,
    host: HostSync,
    project: Arc<Project>,
    learn: Arc<MidiLearn>,
    waker: Waker,
    now_s: f64,
}

impl Document {
    pub fn new(project: Arc<Project>, learn: Arc<MidiLearn>, waker: Waker) -> Self {
        Self {
            values: Values::default(),
            stored: project.stored(),
            spelling: Spelling::default(),
            history: History::default(),
            host: HostSync::default(),
            project,
            learn,
            waker,
            now_s: 0.0,
        }
    }

    /// Connects to the host as the window opens, or lets go of it as the window closes.
    pub fn connect(&mut self, host: Option<Box<dyn ParamHost>>) {
        self.end_action();
        self.host = HostSync::new(host);
    }

    pub fn begin_frame(&mut self, ctx: &egui::Context) {
        self.now_s = ctx.input(|input| input.time);
        self.stored = self.project.stored();
        self.host.read(ctx, self.now_s, &mut self.values);
        // Moving a learnt controller is playing, like the host's automation, and is not undone.
        for (param, value) in self.learn.take_moves() {
            self.send(param, value);
        }
    }

    /// All that changes during one drag, or else within one frame, is one action.
    pub fn end_frame(&mut self, ctx: &egui::Context) {
        if self.host.preset_change.is_some() {
            ctx.request_repaint();
        }
        if ctx.dragged_id().is_none() {
            self.end_action();
        }
    }

    fn end_action(&mut self) {
        self.host.end_gestures();
        self.history.commit();
    }

    pub fn drone_key(&self) -> u8 {
        let latched = (self.stored.latched_key).filter(|_| self.values.is_on(Main::DroneLatch));
        latched.unwrap_or(self.values.get(Main::DroneNote) as u8)
    }

    pub fn patch(&self) -> Patch {
        Patch {
            values: self.values,
            drawings: self.stored.drawings.clone(),
            patterns: self.stored.patterns,
        }
    }

    /// Has the engine take all that is set from now on as one change of preset.
    pub fn begin_preset_change(&mut self) {
        self.host.preset_change = Some(self.project.begin_preset_change());
    }

    /// Begins the parameter's gesture without moving it, so that touch automation holds its value.
    pub fn touch(&mut self, param: Param) {
        self.host.begin_gesture(param);
    }

    /// Sets a parameter. Its gesture ends with the action.
    pub fn set(&mut self, param: impl Into<Param>, value: f32) {
        let param = param.into();
        let (old, value) = (self.values.get(param), param.spec().clamp(value));
        if value != old {
            self.history.remember(Edit::Value(param, old));
            self.learn.release(param);
            self.send(param, value);
        }
    }

    fn send(&mut self, param: Param, value: f32) {
        self.values.set(param, value);
        self.host.send(param, value, self.now_s);
        self.waker.wake();
    }

    pub fn set_drawings(&mut self, drawings: Drawings) {
        self.store(
            |stored| &mut stored.drawings,
            drawings,
            |old| Edit::Drawings(old.into()),
        );
    }

    pub fn set_patterns(&mut self, patterns: Patterns) {
        self.store(
            |stored| &mut stored.patterns,
            patterns,
            |old| Edit::Patterns(old.into()),
        );
    }

    pub fn set_macro_names(&mut self, names: MacroNames) {
        self.store(
            |stored| &mut stored.macro_names,
            names,
            |old| Edit::MacroNames(old.into()),
        );
    }

    pub fn set_scale(&mut self, scale: Option<LoadedScale>) {
        self.store(
            |stored| &mut stored.scale,
            scale,
            |old| Edit::Scale(old.map(Box::new)),
        );
    }

    pub fn set_preset_name(&mut self, name: String) {
        self.store(|stored| &mut stored.preset_name, name, Edit::PresetName);
    }

    pub fn set_program_changes(&mut self, is_on: bool) {
        self.store(
            |stored| &mut stored.program_changes,
            is_on,
            Edit::ProgramChanges,
        );
    }

    fn store<T: Clone + PartialEq>(
        &mut self,
        field: fn(&mut Stored) -> &mut T,
        value: T,
        as_edit: fn(T) -> Edit,
    ) {
        if *field(&mut self.stored) != value {
            self.project.store(|stored| *field(stored) = value.clone());
            let old = std::mem::replace(field(&mut self.stored), value);
            self.history.remember(as_edit(old));
        }
    }

    /// Lets this action join the last one in the history, if that nudged the same thing a moment ago.
    pub fn mark_nudge(&mut self) {
        self.history.mark_nudge(self.now_s);
    }

    /// Makes a change that Undo passes over, because it is no edit of the user's.
    pub fn unrecorded(&mut self, change: impl FnOnce(&mut Self)) {
        let open = self.history.take_open();
        change(self);
        self.history.take_open();
        (open.into_iter()).for_each(|edit| self.history.remember(edit));
    }

    pub fn go(&mut self, direction: Direction) {
        match direction {
            Direction::Undo => self.undo(),
            Direction::Redo => self.redo(),
        }
    }

    fn undo(&mut self) {
        self.end_action();
        if let Some(step) = self.history.undo.pop() {
            let reverse = self.apply(step);
            self.history.redo.push(reverse);
        }
    }

    fn redo(&mut self) {
        self.end_action();
        if let Some(step) = self.history.redo.pop() {
            let reverse = self.apply(step);
            self.history.undo.push(reverse);
        }
    }

    /// Makes the edits of a step, and returns the step that reverses them.
    fn apply(&mut self, step: Step) -> Step {
        // Loading a preset again over its own edits keeps the name, so that step is known by its size.
        let is_named = step.iter().any(|edit| matches!(edit, Edit::PresetName(_)));
        if is_named || step.len() >= JUMPS_OF_A_PRESET {
            self.begin_preset_change();
        }
        for edit in step {
            match edit {
                Edit::Value(param, value) => self.set(param, value),
                Edit::Drawings(drawings) => self.set_drawings(*drawings),
                Edit::Patterns(patterns) => self.set_patterns(*patterns),
                Edit::MacroNames(names) => self.set_macro_names(*names),
                Edit::PresetName(name) => self.set_preset_name(name),
                Edit::ProgramChanges(is_on) => self.set_program_changes(is_on),
                Edit::Scale(scale) => self.set_scale(scale.map(|scale| *scale)),
            }
        }
        self.history.take_open()
    }
}
