//! SIMD vectors of eight f32 or f64 lanes, real and complex, on any instruction set.

use fearless_simd::{SimdFloatElement, f32x8, f32x16, f64x4, f64x8, mask64x4, prelude::*};

/// Lanes in a vector: one for each mode of a filter of order 16.
pub const LANES: usize = 8;

/// The type of a lane: f32 or f64.
pub trait Lane: SimdFloatElement + Default + Into<f64> {
    type Vector<S: Simd>: SimdFloat<S, Element = Self>;
    type Wide<S: Simd>: Wide<S, Self>;

    /// The order of the Taylor series that reaches from a table row to the exact time of a step.
    /// Over 1/64 of a sample at 2.9 rad a sample, order 3 leaves 2·10⁻⁷ and order 5 leaves 10⁻¹¹.
    const TAYLOR_ORDER: usize;
    /// Whether it is precise enough for more than unsynced saws.
    const PLAYS_ALL: bool;

    fn of(value: f64) -> Self;
    fn from_f64s<S: Simd>(vector: f64x8<S>) -> Self::Vector<S>;
    fn to_f64s<S: Simd>(vector: Self::Vector<S>) -> f64x8<S>;
    fn to_f32s<S: Simd>(vector: Self::Vector<S>) -> f32x8<S>;
}

impl Lane for f32 {
    type Vector<S: Simd> = f32x8<S>;
    type Wide<S: Simd> = f32x16<S>;
    const TAYLOR_ORDER: usize = 3;
    const PLAYS_ALL: bool = false;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn from_f64s<S: Simd>(vector: f64x8<S>) -> f32x8<S> {
        let (low, high) = vector.split();
        low.narrow(high)
    }

    #[inline(always)]
    fn to_f64s<S: Simd>(vector: f32x8<S>) -> f64x8<S> {
        let (low, high) = vector.widen();
        low.combine(high)
    }

    #[inline(always)]
    fn to_f32s<S: Simd>(vector: f32x8<S>) -> f32x8<S> {
        vector
    }
}

impl Lane for f64 {
    type Vector<S: Simd> = f64x8<S>;
    type Wide<S: Simd> = Pair<f64x8<S>>;
    const TAYLOR_ORDER: usize = 5;
    const PLAYS_ALL: bool = true;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn from_f64s<S: Simd>(vector: f64x8<S>) -> f64x8<S> {
        vector
    }

    #[inline(always)]
    fn to_f64s<S: Simd>(vector: f64x8<S>) -> f64x8<S> {
        vector
    }

    #[inline(always)]
    fn to_f32s<S: Simd>(vector: f64x8<S>) -> f32x8<S> {
        f32::from_f64s(vector)
    }
}

/// Two vectors: 16 outputs, or the real and then the imaginary parts of eight complex numbers.
#[derive(Clone, Copy)]
pub struct Pair<V>(pub V, pub V);

impl<V: Copy> Pair<V> {
    /// Loads the first 16 values.
    #[inline(always)]
    pub fn load<S: Simd>(simd: S, values: &[V::Element]) -> Self
    where
        V: SimdFloat<S>,
    {
        Self(
            V::from_slice(simd, &values[..LANES]),
            V::from_slice(simd, &values[LANES..2 * LANES]),
        )
    }

    #[inline(always)]
    pub fn store<S: Simd>(self, values: &mut [V::Element])
    where
        V: SimdFloat<S>,
    {
        self.0.store_slice(&mut values[..LANES]);
        self.1.store_slice(&mut values[LANES..2 * LANES]);
    }

    /// `self · scale + addend`, with a real scale.
    #[inline(always)]
    pub fn scale_add<S: Simd>(self, scale: V, addend: Self) -> Self
    where
        V: SimdFloat<S>,
    {
        Self(
            self.0.mul_add(scale, addend.0),
            self.1.mul_add(scale, addend.1),
        )
    }

    /// The complex product.
    #[inline(always)]
    pub fn times<S: Simd>(self, other: Self) -> Self
    where
        V: SimdFloat<S>,
    {
        Self(
            self.0.mul_sub(other.0, self.1 * other.1),
            self.0.mul_add(other.1, self.1 * other.0),
        )
    }

    /// The complex `self · other + addend`.
    #[inline(always)]
    pub fn times_add<S: Simd>(self, other: Self, addend: Self) -> Self
    where
        V: SimdFloat<S>,
    {
        Self(
            self.0
                .mul_add(other.0, (-self.1).mul_add(other.1, addend.0)),
            self.0.mul_add(other.1, self.1.mul_add(other.0, addend.1)),
        )
    }
}

/// 16 lanes, in one register where they fit.
pub trait Wide<S: Simd, T: Lane>: Copy {
    /// Loads the first 16 values.
    fn read(simd: S, values: &[T]) -> Self;
    fn write(self, values: &mut [T; 2 * LANES]);
    fn lane_times(self, other: Self) -> Self;
    /// `self · scale + addend`.
    fn scaled_plus(self, scale: T, addend: Self) -> Self;
    fn halves(self) -> Pair<T::Vector<S>>;
    fn of_halves(halves: Pair<T::Vector<S>>) -> Self;
}

impl<S: Simd> Wide<S, f32> for f32x16<S> {
    #[inline(always)]
    fn read(simd: S, values: &[f32]) -> Self {
        Self::from_slice(simd, &values[..2 * LANES])
    }

    #[inline(always)]
    fn write(self, values: &mut [f32; 2 * LANES]) {
        self.store_slice(values);
    }

    #[inline(always)]
    fn lane_times(self, other: Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn scaled_plus(self, scale: f32, addend: Self) -> Self {
        self.mul_add(scale, addend)
    }

    #[inline(always)]
    fn halves(self) -> Pair<f32x8<S>> {
        let (low, high) = self.split();
        Pair(low, high)
    }

    #[inline(always)]
    fn of_halves(halves: Pair<f32x8<S>>) -> Self {
        halves.0.combine(halves.1)
    }
}

impl<S: Simd> Wide<S, f64> for Pair<f64x8<S>> {
    #[inline(always)]
    fn read(simd: S, values: &[f64]) -> Self {
        Self::load(simd, values)
    }

    #[inline(always)]
    fn write(self, values: &mut [f64; 2 * LANES]) {
        self.store(values);
    }

    #[inline(always)]
    fn lane_times(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 * other.1)
    }

    #[inline(always)]
    fn scaled_plus(self, scale: f64, addend: Self) -> Self {
        self.scale_add(f64x8::splat(self.0.token(), scale), addend)
    }

    #[inline(always)]
    fn halves(self) -> Self {
        self
    }

    #[inline(always)]
    fn of_halves(halves: Self) -> Self {
        halves
    }
}

/// Two vectors in memory, aligned to a cache line: 16 values, or eight complex numbers as in
/// [`Pair`].
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Vector16<T>(pub [T; 2 * LANES]);

impl Vector16<f64> {
    /// The first or the second eight.
    #[inline(always)]
    pub fn half<S: Simd>(&self, simd: S, half: usize) -> f64x8<S> {
        f64x8::from_slice(simd, &self.0[half * LANES..][..LANES])
    }

    #[inline(always)]
    pub fn set_half<S: Simd>(&mut self, half: usize, values: f64x8<S>) {
        values.store_slice(&mut self.0[half * LANES..][..LANES]);
    }
}

/// One vector in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Vector(pub [f64; LANES]);

impl Vector {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, values: f64x8<S>) {
        values.store_array(&mut self.0);
    }

    /// Adds `values · scale`.
    #[inline(always)]
    pub fn add_scaled<S: Simd>(&mut self, values: f64x8<S>, scale: impl SimdInto<f64x8<S>, S>) {
        self.set(values.mul_add(scale, self.get(values.token())));
    }

    /// This row vector times a matrix of eight rows.
    #[inline(always)]
    pub fn times_matrix<S: Simd>(&self, simd: S, rows: &[Vector; LANES]) -> f64x8<S> {
        let mut even = rows[0].get(simd) * self.0[0];
        let mut odd = rows[1].get(simd) * self.0[1];
        for pair in 1..LANES / 2 {
            even = rows[2 * pair].get(simd).mul_add(self.0[2 * pair], even);
            odd = (rows[2 * pair + 1].get(simd)).mul_add(self.0[2 * pair + 1], odd);
        }
        even + odd
    }
}

/// The same value, which the compiler must now read from memory. Broadcasts from there are free;
/// left to itself, it would shuffle registers.
#[inline(always)]
pub fn in_memory<T>(value: &T) -> &T {
    std::hint::black_box(value)
}

/// Lane `n` is the sum of the lanes of vector `n`. It costs as much as three separate sums. In
/// vectors of 16, that sum is left in two parts, in lanes `2n` and `2n + 1`.
#[inline(always)]
pub fn sum_each<S: Simd, V: SimdFloat<S>>(vectors: &[V; LANES]) -> V {
    #[inline(always)]
    fn neighbours<S: Simd, V: SimdFloat<S>>(a: V, b: V) -> V {
        a.unzip_low(b) + a.unzip_high(b)
    }
    let [a, b, c, d, e, f, g, h] = *vectors;
    neighbours(
        neighbours(neighbours(a, b), neighbours(c, d)),
        neighbours(neighbours(e, f), neighbours(g, h)),
    )
}

/// 0, 1, … 7, plus `first`.
#[inline(always)]
pub fn lane_numbers<S: Simd>(simd: S, first: usize) -> f64x8<S> {
    f64x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + first as f64
}

/// `x^(n+1)` in lane `n`.
#[inline(always)]
pub fn powers<S: Simd>(simd: S, x: f64) -> f64x8<S> {
    let x = f64x4::splat(simd, x);
    let square = x * x;
    let first_two = mask64x4::from_bitmask(simd, 0b1010).select(square, x);
    let low = mask64x4::from_bitmask(simd, 0b1100).select(first_two * square, first_two);
    low.combine(low * (square * square))
}

/// Each value minus the nearest integer. Adding 1.5·2⁵² rounds it, since SSE2 has no instruction
/// for that.
#[inline(always)]
pub fn signed_fraction<S: Simd>(values: f64x8<S>) -> f64x8<S> {
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    values - ((values + ROUNDER) - ROUNDER)
}

/// Each value minus the integer below it.
#[inline(always)]
pub fn fraction<S: Simd>(phases: f64x8<S>) -> f64x8<S> {
    signed_fraction(phases - 0.5) + 0.5
}

/// Folds each value into the range from 0 to 1, as a triangle wave of period 2 does.
#[inline(always)]
pub fn reflect<S: Simd>(values: f64x8<S>) -> f64x8<S> {
    signed_fraction(values * 0.5).abs() * 2.0
}
