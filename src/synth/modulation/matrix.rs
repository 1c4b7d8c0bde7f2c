//! The modulation matrix: what the routes add to their targets, as their amounts and ends change.

use crate::dsp::smoothing::{Smoother, Smoothing};
use crate::synth::params::Values;
use crate::synth::params::{
    Choice, ENV_3, ENVELOPES, Group, Osc, Param, Route, SLOTS, Source, Target,
};

/// The keyboard's ends lie less than eight octaves from middle C, where the Key source is 2.
const MOST_KEY: f64 = 2.0;

/// What is added to each target, by its [index](Target::index) and in its [unit](Target::unit).
pub type Offsets = [f64; Target::INDICES];

/// One note's sources.
#[derive(Clone, Copy)]
pub struct Sources {
    pub levels: [f64; Source::ALL.len()],
    /// The size of each one's range: 1, but for an LFO's depth and fade-in.
    pub depths: [f64; Source::ALL.len()],
}

impl Default for Sources {
    fn default() -> Self {
        Self {
            levels: [0.0; _],
            depths: [1.0; _],
        }
    }
}

impl Sources {
    #[inline]
    pub fn set(&mut self, source: Source, level: f64, depth: f64) {
        (self.levels[source as usize], self.depths[source as usize]) = (level, depth);
    }
}

/// The lowest and the highest value that a parameter can have, however it is modulated.
pub fn extremes(values: &Values, param: Param) -> [f64; 2] {
    let onto = |target: Target| {
        Route::all(values).filter(move |route| route.target == target && !route.is_bypassed)
    };
    let mut sums = [0.0; 2];
    for route in onto(param.into()) {
        let levels = match route.source {
            Source::Key => [-MOST_KEY, MOST_KEY],
            source => [-f64::from(source.is_bipolar()), 1.0],
        };
        let amounts = match onto(route.amount().into()).next() {
            Some(_) => [-1.0, 1.0],
            None => [amount_of(values, route); 2],
        };
        let [scale, shift] = route.scale_and_shift();
        let offsets = levels.map(|level| {
            amounts.map(|amount| (level * scale + shift) * route.target.reach(amount))
        });
        sums[0] += offsets.into_iter().flatten().fold(0.0, f64::min);
        sums[1] += offsets.into_iter().flatten().fold(0.0, f64::max);
    }
    sums.map(|offset| param.spec().moved(values.get(param).into(), offset))
}

fn amount_of(values: &Values, route: Route) -> f64 {
    f64::from(values.get(route.amount())) / 100.0
}

/// A slot as it is heard, which lags behind its parameters.
#[derive(Clone, Copy)]
struct Slot {
    route: Route,
    /// From −1 to 1.
    amount: Smoother,
    /// Falls to 0 before the route is changed or bypassed, and rises to 1 afterwards.
    presence: Smoother,
}

impl Slot {
    fn at(values: &Values, slot: usize) -> Self {
        let route = Route::at(values, slot);
        Self {
            route,
            amount: Smoother::at(amount_of(values, route)),
            presence: Smoother::at(f64::from(route.is_heard())),
        }
    }

    /// Moves one tick towards the values. Returns whether it moved.
    fn follow(&mut self, values: &Values, smoothing: &Smoothing) -> bool {
        let (wanted, smoothing) = (Route::at(values, self.route.slot), Some(smoothing));
        if wanted == self.route {
            return self.amount.follow(amount_of(values, wanted), smoothing)
                | self
                    .presence
                    .follow(f64::from(wanted.is_heard()), smoothing);
        }
        if !self.presence.follow(0.0, smoothing) {
            self.route = wanted;
            self.amount.jump(amount_of(values, wanted));
        }
        true
    }
}

/// The parts of a note that are worked out again only when a route has moved them.
#[derive(Clone, Copy)]
pub enum Part {
    /// All of the oscillators but their pitches.
    Tone,
    /// Their pitches, against the note's.
    Intervals,
    Envelope(usize),
}

impl Part {
    fn of(target: Target, param: Param) -> Option<Self> {
        let is_tuning = |osc| {
            [Osc::Semitone, Osc::Fine, Osc::Ratio]
                .map(|it| it.of(osc))
                .contains(&param)
        };
        match param.group() {
            _ if target == Target::Pitch => None,
            Group::Osc(osc) if is_tuning(osc) => Some(Self::Intervals),
            Group::Osc(_) | Group::Mixer => Some(Self::Tone),
            Group::Env(index) => Some(Self::Envelope(index)),
            _ => None,
        }
    }

    #[inline]
    fn bit(self) -> u8 {
        match self {
            Self::Tone => 1,
            Self::Intervals => 2,
            Self::Envelope(index) => 4 << index,
        }
    }
}

/// What the routes last did to one note.
#[derive(Clone, Copy, Default)]
pub struct Applied {
    /// For which routes, if for any yet.
    wiring: Option<u32>,
    /// What each connection added.
    added: [f64; SLOTS],
    /// The bits of the parts that moved at the latest control point, and at the one before.
    moved: [u8; 2],
}

impl Applied {
    /// It stays true for one point longer, so that what follows a speed sees the stop.
    #[inline]
    pub fn has_moved(&self, part: Part) -> bool {
        (self.moved[0] | self.moved[1]) & part.bit() != 0
    }
}

/// What a voice needs of a route that is heard.
#[derive(Clone, Copy)]
struct Connection {
    route: Route,
    /// The indices of its target, and of the target that moves its amount.
    target: usize,
    own_amount: usize,
    /// The bit of the [`Part`] that it moves, if any.
    part: u8,
    scale_and_shift: [f64; 2],
    amount: f64,
    presence: f64,
    /// What the source adds at 1, while nothing moves the amount.
    reach: f64,
}

impl Connection {
    fn new(slot: &Slot) -> Self {
        let (route, amount, presence) = (slot.route, slot.amount.value, slot.presence.value);
        let part = (route.target.params()).find_map(|param| Part::of(route.target, param));
        Self {
            route,
            part: part.map_or(0, Part::bit),
            target: route.target.index(),
            own_amount: Target::Param(route.amount()).index(),
            scale_and_shift: route.scale_and_shift(),
            amount,
            presence,
            reach: route.target.reach(amount) * presence,
        }
    }

    #[inline]
    fn offset(&self, sources: &Sources, before: &Offsets) -> f64 {
        let reach = match before[self.own_amount] {
            0.0 => self.reach,
            offset => {
                let amount = (self.amount + offset / 100.0).clamp(-1.0, 1.0);
                self.route.target.reach(amount) * self.presence
            }
        };
        let (source, [scale, shift]) = (self.route.source as usize, self.scale_and_shift);
        (sources.levels[source] * scale + sources.depths[source] * shift) * reach
    }
}

pub struct Matrix {
    slots: [Slot; SLOTS],
    connections: [Connection; SLOTS],
    connection_count: usize,
    /// A bit for each source that some connection has.
    sources: u32,
    /// Whether a route moves a control of each envelope that runs.
    pub moves_envelopes: [bool; ENVELOPES],
    pub moves_effects: bool,
    /// Changes whenever a target may have lost its last route.
    wiring: u32,
}

impl Matrix {
    /// The routes as the values have them, with no fade.
    pub fn new(values: &Values) -> Self {
        let slots = std::array::from_fn(|slot| Slot::at(values, slot));
        let mut matrix = Self {
            connections: [Connection::new(&slots[0]); SLOTS],
            slots,
            connection_count: 0,
            sources: 0,
            moves_envelopes: [false; ENVELOPES],
            moves_effects: false,
            wiring: 0,
        };
        matrix.connect();
        matrix
    }

    /// Moves one tick towards the values. Returns whether any slot moved.
    pub fn follow(&mut self, values: &Values, smoothing: &Smoothing) -> bool {
        let mut has_moved = false;
        for slot in &mut self.slots {
            let before = slot.route;
            has_moved |= slot.follow(values, smoothing);
            self.wiring = self.wiring.wrapping_add(u32::from(slot.route != before));
        }
        if has_moved {
            self.connect();
        }
        has_moved
    }

    fn connect(&mut self) {
        (self.connection_count, self.sources, self.moves_effects) = (0, 0, false);
        self.moves_envelopes = [false; ENVELOPES];
        for slot in self.slots.iter().filter(|slot| slot.route.is_heard()) {
            self.connections[self.connection_count] = Connection::new(slot);
            self.connection_count += 1;
            self.sources |= 1 << slot.route.source as u32;
            for param in slot.route.target.params() {
                match param.group() {
                    Group::Env(index) => self.moves_envelopes[index] = true,
                    Group::Effect(_) => self.moves_effects = true,
                    _ => {}
                }
            }
        }
        self.moves_envelopes[ENV_3] &= self.uses(Source::Env3);
    }

    #[inline]
    fn connections(&self) -> &[Connection] {
        &self.connections[..self.connection_count]
    }

    /// Whether [`Self::apply`] would leave a note's offsets at zero.
    #[inline]
    pub fn is_idle(&self, applied: &Applied) -> bool {
        self.connection_count == 0 && applied.wiring == Some(self.wiring) && applied.moved == [0; 2]
    }

    #[inline]
    pub fn uses(&self, source: Source) -> bool {
        self.sources & (1 << source as u32) != 0
    }

    /// What the routes add to one target. `before` holds the offsets to their amounts.
    #[inline]
    pub fn sum(&self, target: Target, sources: &Sources, before: &Offsets) -> f64 {
        let onto = self
            .connections()
            .iter()
            .filter(|to| to.target == target.index());
        onto.map(|connection| connection.offset(sources, before))
            .sum()
    }

    /// Replaces every offset. A route's amount is moved by the offset that it had before.
    #[inline]
    pub fn apply(&self, sources: &Sources, offsets: &mut Offsets, applied: &mut Applied) {
        let is_rewired = applied.wiring.replace(self.wiring) != Some(self.wiring);
        let (mut has_changed, mut moved) = (is_rewired, if is_rewired { u8::MAX } else { 0 });
        for (added, connection) in applied.added.iter_mut().zip(self.connections()) {
            let offset = connection.offset(sources, offsets);
            if std::mem::replace(added, offset) != offset {
                (has_changed, moved) = (true, moved | connection.part);
            }
        }
        applied.moved = [moved, applied.moved[0]];
        if is_rewired {
            offsets.fill(0.0);
        }
        if has_changed {
            (self.connections().iter()).for_each(|connection| offsets[connection.target] = 0.0);
            for (added, connection) in applied.added.iter().zip(self.connections()) {
                offsets[connection.target] += added;
            }
        }
    }
}
