//! A value for every parameter.

use super::{Choice, EffectKind, Fx, Kind, Order, Param, Scope};

/// So many parameters that jump in one instant are another preset, and no turn of some knobs.
pub const JUMPS_OF_A_PRESET: usize = 6;
/// The share of its range from which a parameter's change is a jump.
const JUMP: f32 = 0.02;

/// A legal value for every parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Values([f32; Param::COUNT]);

impl Default for Values {
    fn default() -> Self {
        let mut values = [0.0; Param::COUNT];
        for param in Param::all() {
            values[param.index()] = param.spec().default;
        }
        Self(values)
    }
}

impl Values {
    #[inline]
    pub fn get(&self, param: impl Into<Param>) -> f32 {
        self.0[param.into().index()]
    }

    pub fn is_on(&self, param: impl Into<Param>) -> bool {
        self.get(param) > 0.0
    }

    pub fn choice<T: Choice>(&self, param: impl Into<Param>) -> T {
        T::from_value(self.get(param))
    }

    pub fn effect_order(&self) -> Order {
        Order::from_number(self.get(Fx::Order) as u16)
    }

    /// Whether an effect is switched on, and not bypassed.
    pub fn is_heard(&self, effect: EffectKind) -> bool {
        self.is_on(effect.switch()) && !self.is_on(Fx::Bypass)
    }

    /// The parameters of the sound in which two sets of values differ.
    pub fn changes_of_sound(&self, other: &Self) -> impl Iterator<Item = Param> {
        let differs = |param: &Param| self.get(*param) != other.get(*param);
        (Param::all().filter(differs)).filter(|param| param.spec().scope == Scope::Sound)
    }

    /// Whether going to these values is a change of preset, as some hosts make one: by parameters.
    pub fn is_another_preset(&self, other: &Self) -> bool {
        let jumps = |param: &Param| {
            let (spec, [from, to]) = (param.spec(), [self, other].map(|values| values.get(*param)));
            matches!(spec.kind, Kind::Choice(_))
                || (spec.normalize(from) - spec.normalize(to)).abs() > JUMP
        };
        self.changes_of_sound(other).filter(jumps).count() >= JUMPS_OF_A_PRESET
    }

    /// Stores the nearest legal value.
    pub fn set(&mut self, param: impl Into<Param>, value: f32) {
        let param = param.into();
        self.0[param.index()] = param.spec().meaning(value);
    }
}
