//! What every page reads and changes. Each change reaches the host as a gesture, and can be undone.

use super::chooser::Chooser;
use super::history::{Direction, Edit, History, Step};
use super::messages::Messages;
use super::workers::Workers;
use crate::files::scala::LoadedScale;
use crate::link::{Link, Motion, PresetChange, Status, Stored};
use crate::synth::params::{
    Choice, FilterMode, Main, OSCILLATORS, Osc, Param, Shaper, Source, WarpMode,
};
use crate::synth::params::{JUMPS_OF_A_PRESET, Values};
use crate::synth::patch::{Drawings, MacroNames, Patch};
use crate::tuning::note::Spelling;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// A host applies a change some blocks later. The editor shows its own value for at most this long.
const HOST_DELAY_S: f64 = 0.5;

/// The host's parameters, in plain values.
pub trait Host: Send {
    fn get(&self, param: Param) -> f32;
    fn begin(&self, param: Param);
    fn set(&self, param: Param, value: f32);
    fn end(&self, param: Param);
}

/// Whether two values are the same, but for the rounding on their way through a host.
pub fn is_near(param: Param, a: f32, b: f32) -> bool {
    (param.spec().normalize(a) - param.spec().normalize(b)).abs() < 1e-5
}

pub struct Model {
    /// These five are read afresh for each frame. Change them through the methods.
    pub values: Values,
    pub stored: Stored,
    pub status: Status,
    pub motion: Motion,
    /// The values as the newest note has them, or as they are while none sounds.
    pub heard: Values,

    /// Of a knob's routes, its ring shows and sets the one from this source.
    pub shown_source: Source,
    /// The parameter that waits for a MIDI controller.
    learning: Option<Param>,
    /// Whether this frame shows something that moves with the note.
    is_animated: bool,

    pub link: Arc<Link>,
    pub workers: Workers,
    pub messages: Messages,
    pub chooser: Chooser,
    pub history: History,
    pub spelling: Spelling,
    /// Present while the window is open.
    host: Option<Box<dyn Host>>,
    /// Begun and not yet ended.
    gestures: HashSet<Param>,
    /// When each value that the host does not show yet was sent.
    sent_at_s: HashMap<Param, f64>,
    /// Lasts until the host shows all of a new preset's values.
    preset_change: Option<PresetChange>,
    now_s: f64,
}

impl Model {
    pub fn new(link: Arc<Link>) -> Self {
        Self {
            values: Values::default(),
            stored: link.stored(),
            status: Status::default(),
            motion: Motion::default(),
            heard: Values::default(),
            shown_source: Source::Off,
            learning: None,
            is_animated: false,
            workers: Workers::new(link.clone()),
            link,
            messages: Messages::default(),
            chooser: Chooser::default(),
            history: History::default(),
            spelling: Spelling::default(),
            host: None,
            gestures: HashSet::new(),
            sent_at_s: HashMap::new(),
            preset_change: None,
            now_s: 0.0,
        }
    }

    /// Connects to the host as the window opens, or lets go of it as the window closes.
    pub fn connect(&mut self, host: Option<Box<dyn Host>>) {
        self.end_action();
        self.sent_at_s.clear();
        self.preset_change = None;
        self.learn(None);
        self.link.set_open(host.is_some());
        self.host = host;
    }

    pub fn begin_frame(&mut self, ctx: &egui::Context) {
        self.now_s = ctx.input(|input| input.time);
        self.stored = self.link.stored();
        self.status = self.link.take_status();
        self.motion = self.link.motion();
        if let Some(complaint) = self.link.take_complaint() {
            self.messages.error(complaint);
        }
        self.read_host(ctx);
        self.follow_controllers();
        let note = self.motion.note.as_ref();
        self.heard = note.map_or(self.values, |note| note.modulated(&self.values));
    }

    fn read_host(&mut self, ctx: &egui::Context) {
        let Some(host) = &self.host else { return };
        self.sent_at_s.retain(|&param, sent_at_s| {
            !is_near(param, self.values.get(param), host.get(param))
                && self.now_s - *sent_at_s < HOST_DELAY_S
        });
        for param in Param::all().filter(|param| !self.sent_at_s.contains_key(param)) {
            self.values.set(param, host.get(param));
        }
        if self.sent_at_s.is_empty() {
            self.preset_change = None;
        } else {
            ctx.request_repaint_after_secs(HOST_DELAY_S as f32);
        }
    }

    /// What a controller does is playing, like the host's automation, and is not undone.
    fn follow_controllers(&mut self) {
        if let Some((param, (number, coding))) = self.learning.zip(self.link.learn.caught()) {
            self.link.bind(param, Some((number, coding)));
            self.learn(None);
            (self.messages).notice(format!("CC {number} now turns {}.", param.spec().name));
        }
        for (param, value) in self.link.learn.take_turns() {
            self.send(param, value);
        }
    }

    /// Gives a parameter the next controller that moves, or stops waiting for one.
    pub fn learn(&mut self, param: Option<Param>) {
        self.learning = param;
        self.link.learn.listen(param.is_some());
    }

    pub fn learning(&self) -> Option<Param> {
        self.learning
    }

    /// Asks for frames at the pace of an animation if `place` is not where it last was.
    pub fn animate(&mut self, ui: &egui::Ui, what: impl egui::AsIdSalt, place: f32) {
        let id = ui.scope_id().with(("animated", what));
        let last = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, place), place));
        self.is_animated |= last != place;
    }

    /// All that changes during one drag, or else within one frame, is one action.
    pub fn end_frame(&mut self, ctx: &egui::Context) {
        (self.link).set_animated(std::mem::take(&mut self.is_animated));
        if self.preset_change.is_some() {
            ctx.request_repaint();
        }
        if ctx.dragged_id().is_none() {
            self.end_action();
        }
    }

    fn end_action(&mut self) {
        for param in self.gestures.drain() {
            if let Some(host) = &self.host {
                host.end(param);
            }
        }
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
        }
    }

    /// Has the engine take all that is set from now on as one change of preset.
    pub fn begin_preset_change(&mut self) {
        self.preset_change = Some(self.link.begin_preset_change());
    }

    /// Begins the parameter's gesture without moving it, so that touch automation holds its value.
    pub fn touch(&mut self, param: Param) {
        if let Some(host) = &self.host
            && self.gestures.insert(param)
        {
            host.begin(param);
        }
    }

    /// Sets a parameter. Its gesture ends with the action.
    pub fn set(&mut self, param: impl Into<Param>, value: f32) {
        let param = param.into();
        let (old, value) = (self.values.get(param), param.spec().clamp(value));
        if value != old {
            self.history.remember(Edit::Value(param, old));
            self.link.learn.release(param);
            self.send(param, value);
        }
    }

    /// Whoever reaches for a knob wants to hear it: this switches on the part that it belongs to.
    pub fn switch_on(&mut self, param: Param) {
        let filters = [Main::Cutoff, Main::Resonance].map(|knob| {
            (
                knob.into(),
                Main::FilterMode.into(),
                FilterMode::LowPass24.value(),
            )
        });
        let shapings = (0..OSCILLATORS).flat_map(|osc| {
            [
                (
                    Osc::Warp.of(osc),
                    Osc::WarpMode.of(osc),
                    WarpMode::Bend.value(),
                ),
                (
                    Osc::Drive.of(osc),
                    Osc::Shaper.of(osc),
                    Shaper::Fold.value(),
                ),
            ]
        });
        for (knob, mode, usual) in shapings.chain(filters) {
            if knob == param && !self.values.is_on(mode) {
                self.set(mode, usual);
            }
        }
    }

    fn send(&mut self, param: Param, value: f32) {
        self.touch(param);
        self.values.set(param, value);
        self.sent_at_s.insert(param, self.now_s);
        if let Some(host) = &self.host {
            host.set(param, value);
        }
        self.link.wake();
    }

    pub fn set_drawings(&mut self, drawings: Drawings) {
        self.store(
            |stored| &mut stored.drawings,
            drawings,
            |old| Edit::Drawings(old.into()),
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

    fn store<T: Clone + PartialEq>(
        &mut self,
        field: fn(&mut Stored) -> &mut T,
        value: T,
        as_edit: fn(T) -> Edit,
    ) {
        if *field(&mut self.stored) != value {
            self.link.store(|stored| *field(stored) = value.clone());
            let old = std::mem::replace(field(&mut self.stored), value);
            self.history.remember(as_edit(old));
        }
    }

    /// Lets this action join the last one in the history, if that was a like nudge a moment ago.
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

    pub fn undo(&mut self) {
        self.end_action();
        if let Some(step) = self.history.undo.pop() {
            let reverse = self.apply(step);
            self.history.redo.push(reverse);
        }
    }

    pub fn redo(&mut self) {
        self.end_action();
        if let Some(step) = self.history.redo.pop() {
            let reverse = self.apply(step);
            self.history.undo.push(reverse);
        }
    }

    /// Returns the step that leads back.
    fn apply(&mut self, step: Step) -> Step {
        // A preset that was loaded again over its own edits has left the name as it was.
        let is_named = step.iter().any(|edit| matches!(edit, Edit::PresetName(_)));
        if is_named || step.len() >= JUMPS_OF_A_PRESET {
            self.begin_preset_change();
        }
        for edit in step {
            match edit {
                Edit::Value(param, value) => self.set(param, value),
                Edit::Drawings(drawings) => self.set_drawings(*drawings),
                Edit::MacroNames(names) => self.set_macro_names(*names),
                Edit::PresetName(name) => self.set_preset_name(name),
                Edit::Scale(scale) => self.set_scale(scale.map(|scale| *scale)),
            }
        }
        self.history.take_open()
    }
}
