//! The modulation slots as one list of routes. The first slots hold only the older sources and
//! targets, which the user need never know.

use super::model::Model;
use crate::synth::params::*;
use crate::synth::patch::Values;
use egui::Rangef;

const NO_ROOM: &str = "All 16 routes are in use. Remove one first.";
const NO_ROOM_FOR_ITS_KIND: &str =
    "Ten of the 16 routes can use macros and the further targets, and those are in use.";

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub slot: usize,
    pub source: Source,
    pub target: Target,
}

pub fn name<T: Choice>(option: T) -> &'static str {
    T::LABELS[option.value() as usize].name
}

/// Which macro a source is, if any.
pub fn macro_of(source: Source) -> Option<usize> {
    (source as usize)
        .checked_sub(Source::Macro1 as usize)
        .filter(|index| *index < MACROS)
}

/// A macro goes by the name that the preset gives it.
pub fn source_name(model: &Model, source: Source) -> String {
    let own = macro_of(source).map(|index| model.stored.macro_names[index].as_str());
    own.filter(|own| !own.is_empty())
        .unwrap_or(name(source))
        .into()
}

/// A macro cannot move itself.
pub fn is_loop(source: Source, target: Target) -> bool {
    macro_of(source).is_some_and(|index| target.params().eq([Macro::Value.of(index)]))
}

impl Route {
    fn at(values: &Values, slot: usize) -> Self {
        Self {
            slot,
            source: values.choice(Slot::Source.of(slot)),
            target: values.choice(Slot::Target.of(slot)),
        }
    }

    /// The route whose amount this parameter is.
    pub fn of_amount(values: &Values, param: Param) -> Option<Self> {
        in_use(values).find(|route| route.amount() == param)
    }

    pub fn amount(self) -> Param {
        Slot::Amount.of(self.slot)
    }

    fn is_in_use(&self) -> bool {
        self.source != Source::Off && self.target != Target::Off
    }

    fn fits(self, slot: usize) -> bool {
        self.source.value() <= Slot::Source.of(slot).spec().max
            && self.target.value() <= Slot::Target.of(slot).spec().max
    }

    /// The least and the most that it adds to its target.
    pub fn span(self, values: &Values) -> Rangef {
        let amounts = reachable(values, self.amount(), |route| {
            route.span_at(values, values.get(route.amount()))
        });
        let [a, b] = [amounts.min, amounts.max].map(|amount| self.span_at(values, amount));
        Rangef::new(a.min.min(b.min), a.max.max(b.max))
    }

    fn span_at(self, values: &Values, amount: f32) -> Rangef {
        let reach = self.target.reach(f64::from(amount) / 100.0) as f32;
        let depth = |lfo| {
            let depth = Lfo::Depth.of(lfo);
            let is_moved = onto(values, depth).next().is_some();
            if is_moved {
                1.0
            } else {
                values.get(depth) / 100.0
            }
        };
        let swing = |size: f32| Rangef::new(-size * reach, size * reach);
        match self.source {
            Source::Lfo1 => swing(depth(0)),
            Source::Lfo2 => swing(depth(1)),
            Source::Key | Source::Random => swing(1.0),
            _ => Rangef::new(0.0, reach),
        }
        .as_positive()
    }

    fn write(self, model: &mut Model, amount: f32) {
        model.set(Slot::Source.of(self.slot), self.source.value());
        model.set(Slot::Target.of(self.slot), self.target.value());
        model.set(self.amount(), amount);
    }

    fn empty(slot: usize) -> Self {
        Self {
            slot,
            source: Source::Off,
            target: Target::Off,
        }
    }

    /// Routes onto its amount go with it, or they would move whichever route came next.
    pub fn remove(self, model: &mut Model) {
        Self::empty(self.slot).write(model, 0.0);
        let riders: Vec<Self> = onto(&model.values, self.amount()).collect();
        riders.into_iter().for_each(|rider| rider.remove(model));
    }

    /// Takes it to a free slot, along with the routes onto its amount.
    fn move_to(self, model: &mut Model, slot: usize) {
        let (moved, amount) = (Self { slot, ..self }, model.values.get(self.amount()));
        Self::empty(self.slot).write(model, 0.0);
        moved.write(model, amount);
        let riders: Vec<Self> = onto(&model.values, self.amount()).collect();
        for rider in riders {
            let target = Target::of(moved.amount()).unwrap_or(Target::Off);
            model.set(Slot::Target.of(rider.slot), target.value());
        }
    }

    /// Gives its slot this source and target, or else moves to a slot that can hold them.
    pub fn rewire(self, model: &mut Model) {
        let amount = model.values.get(self.amount());
        if self.fits(self.slot) {
            return self.write(model, amount);
        }
        let old = Self::at(&model.values, self.slot);
        // Its own slot may take in the route that makes way.
        Self::empty(self.slot).write(model, 0.0);
        let riders: Vec<Self> = onto(&model.values, self.amount()).collect();
        let Some(slot) = make_room(model, self) else {
            return old.write(model, amount);
        };
        Self { slot, ..self }.write(model, amount);
        let target = Target::of(Slot::Amount.of(slot)).unwrap_or(Target::Off);
        for rider in riders {
            model.set(Slot::Target.of(rider.slot), target.value());
        }
    }
}

pub fn in_use(values: &Values) -> impl Iterator<Item = Route> {
    (0..SLOTS)
        .map(|slot| Route::at(values, slot))
        .filter(Route::is_in_use)
}

/// The routes that move a parameter.
pub fn onto(values: &Values, param: Param) -> impl Iterator<Item = Route> {
    in_use(values).filter(move |route| route.target.params().any(|moved| moved == param))
}

/// Whether a level is above zero, or a route can take it there.
pub fn can_rise(values: &Values, param: Param) -> bool {
    reachable(values, param, |route| route.span(values)).max > 0.0
}

/// The values between which its routes can take a parameter, each adding what `span` says.
pub fn reachable(values: &Values, param: Param, span: impl Fn(Route) -> Rangef) -> Rangef {
    let ends = onto(values, param).fold(Rangef::point(values.get(param)), |ends, route| {
        let (span, target) = (span(route), route.target);
        Rangef::new(
            target.shift(ends.min, span.min),
            target.shift(ends.max, span.max),
        )
    });
    let limits = Rangef::new(param.spec().min, param.spec().max);
    Rangef::new(limits.clamp(ends.min), limits.clamp(ends.max))
}

/// A free slot that can hold the route. If only first slots are free, another route may make way.
fn make_room(model: &mut Model, wanted: Route) -> Option<usize> {
    let slots = (0..SLOTS).map(|slot| Route::at(&model.values, slot));
    let (used, mut free): (Vec<Route>, Vec<Route>) = slots.partition(Route::is_in_use);
    // A slot that is half set may be waiting for the host's automation.
    free.sort_by_key(|route| *route != Route::empty(route.slot));
    if let Some(route) = free.iter().find(|route| wanted.fits(route.slot)) {
        return Some(route.slot);
    }
    let Some(spare) = free.first() else {
        model.messages.error(NO_ROOM);
        return None;
    };
    let can_make_way = |route: &&Route| {
        let is_its_target = wanted.target.params().eq([route.amount()]);
        wanted.fits(route.slot) && route.fits(spare.slot) && !is_its_target
    };
    let Some(other) = used.iter().find(can_make_way) else {
        model.messages.error(NO_ROOM_FOR_ITS_KIND);
        return None;
    };
    other.move_to(model, spare.slot);
    let (from, to) = (other.slot + 1, spare.slot + 1);
    let news = format!("To make room, the route that hosts know as Mod {from} is now Mod {to}.");
    model.messages.notice(news);
    Some(other.slot)
}

/// An amount that is plainly heard, in the direction in which the knob has room.
fn audible_amount(values: &Values, route: Route) -> f32 {
    let swings = route.span_at(values, 100.0).min < 0.0;
    let size = match route.target.full_reach().1 {
        // About half a semitone of vibrato, or an octave's sweep.
        Unit::Semitones if swings => 10.0,
        Unit::Semitones => 50.0,
        Unit::Times | Unit::Octaves => 25.0,
        _ if swings => 30.0,
        _ => 50.0,
    };
    let is_near_its_top = |param: Param| param.spec().normalize(values.get(param)) > 0.75;
    let goes_down = !swings && route.target.params().any(is_near_its_top);
    if goes_down { -size } else { size }
}

/// Makes the route, unless it is there already. Either way, the rings then show its source.
pub fn add(model: &mut Model, source: Source, target: Target) {
    model.shown_source = source;
    if in_use(&model.values).any(|route| (route.source, route.target) == (source, target)) {
        return;
    }
    let wanted = Route {
        slot: 0,
        source,
        target,
    };
    if let Some(slot) = make_room(model, wanted) {
        let amount = audible_amount(&model.values, wanted);
        Route { slot, ..wanted }.write(model, amount);
        target.params().for_each(|param| model.switch_on(param));
    }
}
