//! The modulation slots: which source moves which target, and how far.

use super::params::{AMP_ENV, Choice, Env, SLOTS, Slot, Source, Target};
use super::patch::Values;
use super::smoothing::{Smoother, Smoothing};

/// A value for each [`Source`].
pub(super) type Sources = [f64; Source::ALL.len()];
/// What is added to each [`Target`], in the unit that [`Target::full_reach`] gives.
pub(super) type Offsets = [f64; Target::ALL.len()];

/// The longest that a note's release can be, however it is modulated.
pub fn longest_release_s(values: &Values) -> f64 {
    let (matrix, release) = (Matrix::new(values), Env::Release.of(AMP_ENV));
    let routes = matrix
        .routes()
        .iter()
        .filter(|route| route.target == Target::AmpRelease);
    let octaves = routes.map(|route| {
        let is_scaled = matrix.moves(Targets::of(&[route.own_target]));
        let reach = if is_scaled {
            route.target.reach(1.0)
        } else {
            route.reach
        };
        match route.source {
            // The keyboard's ends lie less than eight octaves from middle C.
            Source::Key => 2.0 * reach.abs(),
            Source::Lfo1 | Source::Lfo2 | Source::Random => reach.abs(),
            _ => reach.max(0.0),
        }
    });
    (f64::from(values.get(release)) * octaves.sum::<f64>().exp2()).min(release.spec().max.into())
}

/// A set of targets.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Targets(u128);

impl Targets {
    pub const fn of(targets: &[Target]) -> Self {
        match targets {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }
}

/// A slot that is connected.
#[derive(Clone, Copy)]
struct Route {
    source: Source,
    target: Target,
    /// The target that moves this slot's amount.
    own_target: Target,
    /// From −1 to 1, and how far that reaches.
    amount: f64,
    reach: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Matrix {
    /// Each slot's ends, and its amount.
    slots: [(Source, Target, Smoother); SLOTS],
    routes: [Route; SLOTS],
    route_count: usize,
    /// A bit for each source that some route has.
    sources: u32,
    targets: Targets,
}

fn slot_of(values: &Values, slot: usize) -> (Source, Target, f64) {
    (
        values.choice(Slot::Source.of(slot)),
        values.choice(Slot::Target.of(slot)),
        f64::from(values.get(Slot::Amount.of(slot))) / 100.0,
    )
}

impl Matrix {
    /// The slots as the values have them, with no fade.
    pub fn new(values: &Values) -> Self {
        let (source, target) = (Source::Off, Target::Off);
        let unused = Route {
            source,
            target,
            own_target: target,
            amount: 0.0,
            reach: 0.0,
        };
        let mut matrix = Self {
            slots: std::array::from_fn(|slot| {
                let (source, target, amount) = slot_of(values, slot);
                (source, target, Smoother::at(amount))
            }),
            routes: [unused; SLOTS],
            route_count: 0,
            sources: 0,
            targets: Targets::default(),
        };
        matrix.connect();
        matrix
    }

    /// Moves one tick towards the values. A slot fades out before it is rewired. Returns whether any moved.
    pub fn follow(&mut self, values: &Values, smoothing: &Smoothing) -> bool {
        let mut has_moved = false;
        for (slot, (source, target, amount)) in self.slots.iter_mut().enumerate() {
            let wanted = slot_of(values, slot);
            let is_rewired = (*source, *target) != (wanted.0, wanted.1);
            let is_moving = amount.follow(if is_rewired { 0.0 } else { wanted.2 }, Some(smoothing));
            if is_rewired && !is_moving {
                (*source, *target) = (wanted.0, wanted.1);
            }
            has_moved |= is_rewired || is_moving;
        }
        if has_moved {
            self.connect();
        }
        has_moved
    }

    fn connect(&mut self) {
        (self.route_count, self.sources, self.targets) = (0, 0, Targets::default());
        for (slot, &(source, target, ref amount)) in self.slots.iter().enumerate() {
            if source != Source::Off && target != Target::Off {
                self.routes[self.route_count] = Route {
                    source,
                    target,
                    own_target: Target::ALL[Target::Mod1Amount as usize + slot],
                    amount: amount.value,
                    reach: target.reach(amount.value),
                };
                self.route_count += 1;
                self.sources |= 1 << source as u32;
                self.targets.0 |= 1 << target as u32;
            }
        }
    }

    #[inline]
    fn routes(&self) -> &[Route] {
        &self.routes[..self.route_count]
    }

    #[inline]
    pub fn has_routes(&self) -> bool {
        self.route_count > 0
    }

    #[inline]
    pub fn uses(&self, source: Source) -> bool {
        self.sources & (1 << source as u32) != 0
    }

    /// Whether some route leads to one of these.
    #[inline]
    pub fn moves(&self, targets: Targets) -> bool {
        self.targets.0 & targets.0 != 0
    }

    /// What the routes add to one target. `before` holds the offsets to their amounts.
    #[inline]
    pub fn sum(&self, target: Target, sources: &Sources, before: &Offsets) -> f64 {
        let routes = self.routes().iter().filter(|route| route.target == target);
        routes.map(|route| route.offset(sources, before)).sum()
    }

    /// Replaces every offset. A slot's amount is moved by the offset that it had before. `moved`
    /// remembers which offsets may not be zero.
    #[inline]
    pub fn apply(&self, sources: &Sources, offsets: &mut Offsets, moved: &mut Targets) {
        let mut added = [0.0; SLOTS];
        for (added, route) in added.iter_mut().zip(self.routes()) {
            *added = route.offset(sources, offsets);
        }
        if std::mem::replace(moved, self.targets) != self.targets {
            offsets.fill(0.0);
        }
        (self.routes().iter()).for_each(|route| offsets[route.target as usize] = 0.0);
        for (added, route) in added.iter().zip(self.routes()) {
            offsets[route.target as usize] += added;
        }
    }
}

impl Route {
    #[inline]
    fn offset(&self, sources: &Sources, before: &Offsets) -> f64 {
        let reach = match before[self.own_target as usize] {
            0.0 => self.reach,
            offset => (self.target).reach((self.amount + offset / 100.0).clamp(-1.0, 1.0)),
        };
        sources[self.source as usize] * reach
    }
}
