//! Repeatable randomness: phases, random modulation and noise.

/// A seeded generator (SplitMix64).
#[derive(Clone, Copy, Default)]
pub struct Random(pub u64);

impl Random {
    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    /// From 0 up to 1.
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// From −1 to 1.
    #[inline(always)]
    pub fn bipolar(&mut self) -> f32 {
        self.two_bipolar()[0]
    }

    /// Two such numbers for the price of one.
    #[inline(always)]
    pub fn two_bipolar(&mut self) -> [f32; 2] {
        let (bits, scale) = (self.bits(), (1_u32 << 31) as f32);
        [
            (bits >> 32) as i32 as f32 / scale,
            bits as i32 as f32 / scale,
        ]
    }
}
