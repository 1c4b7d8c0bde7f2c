//! Undamped resonators, `y = x + 2 cos ω · y₁ − y₂`. Left alone, each goes on with its sine.

/// Resonators that run side by side, which the compiler turns into vector code.
pub const LANES: usize = 8;

pub struct Resonators {
    gains: [f64; LANES],
    pub before: [f64; LANES],
    pub last: [f64; LANES],
}

impl Resonators {
    /// Takes `[ω, y₂, y₁]` for up to [`LANES`] of them. The rest stay silent until they are fed.
    pub fn new(mut starts: impl Iterator<Item = [f64; 3]>) -> Self {
        let lanes = [(); LANES].map(|()| starts.next().unwrap_or_default());
        Self {
            gains: lanes.map(|[angle, ..]| 2.0 * angle.cos()),
            before: lanes.map(|[_, before, _]| before),
            last: lanes.map(|[.., last]| last),
        }
    }

    #[inline(always)]
    pub fn step(&mut self, input: f64) -> [f64; LANES] {
        for lane in 0..LANES {
            let next = input - self.before[lane] + self.gains[lane] * self.last[lane];
            self.before[lane] = std::mem::replace(&mut self.last[lane], next);
        }
        self.last
    }
}
