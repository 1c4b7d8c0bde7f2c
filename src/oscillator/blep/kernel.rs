//! Runs the filter on a polynomial plus steps and ramps, by table lookup and matrix products.
//!
//! Time is cut into tiles of 16 samples. A step adds its response to the rest of its own tile, and
//! to the transient and the polynomial at that tile's end. A tile's outputs are then one matrix
//! product of the transient and the polynomial at its start.

use super::tables::{Advancement, ROWS, Response, TILE};
use crate::dsp::curve::{TERMS, taylor_shift};
use crate::dsp::lanes::{LANES, Lane, Pair, Vector16, Wide, in_memory};
use crate::dsp::nodes::DENORMAL_FLOOR;
use crate::dsp::{Frames, TICK};
use crate::oscillator::filter_state::FilterState;
use fearless_simd::{f64x8, prelude::*};

/// The tiles in [`Frames`]. Each has a slot in the arrays below.
const SLOTS: usize = 2 * TICK / TILE;

/// One tick's input to the filter, as it is gathered. Channel `c` has the slots from `c · SLOTS /
/// CHANNELS`.
pub struct Kernel<'a, S: Simd, T: Lane, const CHANNELS: usize> {
    pub simd: S,
    pub frames: usize,
    tables: &'a Advancement<T>,
    /// The polynomial at the start: its value and its derivatives.
    start: [[f64; TERMS]; CHANNELS],
    /// What the steps in each tile add to its outputs,
    outputs: [Vector16<T>; SLOTS],
    /// to the transient at its end,
    transients: [Vector16<T>; SLOTS],
    /// and to the polynomial's value and slope at its end.
    values: [f64; SLOTS],
    slopes: [f64; SLOTS],
}

/// When a step happens: its tile, its sample in that tile, and its table row in that sample.
#[derive(Clone, Copy)]
pub struct StepTime {
    tile: usize,
    sample: usize,
    row: usize,
}

impl StepTime {
    /// From the number of table rows that lie before the step.
    #[inline(always)]
    pub fn after(rows: u32) -> Self {
        let rows = rows as usize;
        Self {
            tile: rows / (ROWS * TILE),
            sample: rows / ROWS % TILE,
            row: rows % ROWS,
        }
    }
}

impl<'a, S: Simd, T: Lane, const CHANNELS: usize> Kernel<'a, S, T, CHANNELS> {
    const TILES: usize = SLOTS / CHANNELS;

    /// `frames` is one tick, or in mono one or two.
    #[inline(always)]
    pub fn new(simd: S, tables: &'a Advancement<T>, frames: usize) -> Self {
        Self {
            simd,
            tables,
            frames,
            start: [[0.0; TERMS]; CHANNELS],
            outputs: [Vector16::default(); SLOTS],
            transients: [Vector16([T::of(DENORMAL_FLOOR); 2 * LANES]); SLOTS],
            values: [0.0; SLOTS],
            slopes: [0.0; SLOTS],
        }
    }

    #[inline(always)]
    fn slot(channel: usize, tile: usize) -> usize {
        channel * Self::TILES + tile % Self::TILES
    }

    #[inline(always)]
    fn read(&self, values: &[T]) -> T::Wide<S> {
        T::Wide::<S>::read(self.simd, values)
    }

    /// Adds `scale` times a polynomial, given by its value and its first derivatives at the start.
    #[inline(always)]
    pub fn add_input<const N: usize>(&mut self, channel: usize, scale: f64, derivatives: [f64; N]) {
        for (sum, derivative) in self.start[channel].iter_mut().zip(derivatives) {
            *sum += scale * derivative;
        }
    }

    /// Adds a step that lies `lead` samples before the middle of its row.
    #[inline(always)]
    pub fn step(&mut self, place: StepTime, lead: T, heights: [f64; CHANNELS]) {
        self.deposit(place, self.response_at(place, lead, 0), heights);
        for (channel, height) in heights.into_iter().enumerate() {
            self.values[Self::slot(channel, place.tile)] += height;
        }
    }

    /// Adds a step and a ramp, which is a jump of the slope, with a gain for each channel.
    #[inline(always)]
    pub fn ramp(
        &mut self,
        place: StepTime,
        lead: T,
        [step, ramp]: [f64; 2],
        gains: [f64; CHANNELS],
    ) {
        if step != 0.0 {
            self.step(place, lead, gains.map(|gain| gain * step));
        }
        let ramps = gains.map(|gain| gain * ramp);
        self.deposit(place, self.response_at(place, lead, 1), ramps);
        let rows_left = ((TILE - place.sample) * ROWS - place.row) as i32;
        let to_tile_end = (f64::from(rows_left) - 0.5) / ROWS as f64 + lead.into();
        for (channel, ramp) in ramps.into_iter().enumerate() {
            self.values[Self::slot(channel, place.tile)] += ramp * to_tile_end;
            self.slopes[Self::slot(channel, place.tile)] += ramp;
        }
    }

    /// Adds a response to its tile in each channel.
    #[inline(always)]
    fn deposit(
        &mut self,
        place: StepTime,
        [transient, outputs]: [T::Wide<S>; 2],
        heights: [f64; CHANNELS],
    ) {
        let position = &self.tables.positions[place.sample];
        let to_tile_end = Pair::load(self.simd, &position.to_tile_end.0);
        let transient = T::Wide::<S>::of_halves(transient.halves().times(to_tile_end));
        let outputs = outputs.lane_times(self.read(&position.mask.0));
        for (channel, height) in heights.into_iter().enumerate() {
            let slot = Self::slot(channel, place.tile);
            outputs
                .scaled_plus(T::of(height), self.read(&self.outputs[slot].0))
                .write(&mut self.outputs[slot].0);
            transient
                .scaled_plus(T::of(height), self.read(&self.transients[slot].0))
                .write(&mut self.transients[slot].0);
        }
    }

    /// The transient and the outputs for a unit jump of the value or of the slope, by a Taylor series
    /// from the middle of its row.
    #[inline(always)]
    fn response_at(&self, place: StepTime, lead: T, derivative: usize) -> [T::Wide<S>; 2] {
        let row = &self.tables.row(place.row)[derivative..];
        let mut sum = self.load_shifted(&row[0], place.sample);
        for (index, response) in row[1..=T::TAYLOR_ORDER].iter().enumerate() {
            let scale = lead * T::of(1.0 / (T::TAYLOR_ORDER - index) as f64);
            let [transient, outputs] = self.load_shifted(response, place.sample);
            sum = [
                sum[0].scaled_plus(scale, transient),
                sum[1].scaled_plus(scale, outputs),
            ];
        }
        sum
    }

    /// A response's transient, and its outputs delayed to start at `sample`. Loading from an
    /// earlier address delays them for free; the lanes before `sample` are masked later.
    #[inline(always)]
    fn load_shifted(&self, response: &Response<T>, sample: usize) -> [T::Wide<S>; 2] {
        [
            self.read(&response.0),
            self.read(&response.0[2 * LANES - sample..]),
        ]
    }

    /// Runs the filter.
    #[inline(always)]
    pub fn finish(&self, state: &mut FilterState, output: &mut Frames) {
        let mut is_straight = true;
        for (start, channel) in self.start.iter().zip(state.iter()) {
            for (new, old) in start[2..].iter().zip(&channel.input[2..]) {
                is_straight &= (*new == 0.0) & (*old == 0.0);
            }
        }
        let outputs = if is_straight && !T::PLAYS_ALL {
            self.run::<2>(state)
        } else {
            self.run::<TERMS>(state)
        };
        let tiles = output.as_flattened_mut().as_chunks_mut::<TILE>().0;
        for (outputs, tile) in outputs.into_iter().zip(tiles) {
            let Pair(low, high) = outputs.halves();
            T::to_f32s(low).combine(T::to_f32s(high)).store_slice(tile);
        }
    }

    /// Moves the state to the end and gives each slot's outputs, for a polynomial of `N` terms.
    #[inline(always)]
    pub fn run<const N: usize>(&self, state: &mut FilterState) -> [T::Wide<S>; SLOTS] {
        let simd = self.simd;
        let across_tile = Pair::load(simd, &self.tables.across_tile.0);
        // The transient and the polynomial at the start of each tile.
        let mut transients = [Vector16::<T>::default(); SLOTS];
        let mut inputs = [[T::default(); N]; SLOTS];
        for (index, channel) in state[..CHANNELS].iter_mut().enumerate() {
            let mut input: [f64; N] = std::array::from_fn(|k| self.start[index][k]);
            let stored = Pair::<f64x8<S>>::load(simd, &channel.transient.0);
            let transient = Pair(T::from_f64s(stored.0), T::from_f64s(stored.1));
            let mut transient = self.take_up_jumps(transient, &channel.input, &input);
            for tile in 0..Self::TILES {
                if tile * TILE >= self.frames {
                    break;
                }
                let slot = Self::slot(index, tile);
                transient.store(&mut transients[slot].0);
                let added = Pair::load(simd, &self.transients[slot].0);
                transient = transient.times_add(across_tile, added);
                for k in 0..N {
                    inputs[slot][k] = T::of(input[k]);
                }
                input = taylor_shift(input, TILE as f64);
                input[0] += self.values[slot];
                if T::PLAYS_ALL {
                    input[1] += self.slopes[slot];
                }
            }
            Pair(T::to_f64s(transient.0), T::to_f64s(transient.1)).store(&mut channel.transient.0);
            channel.input[..N].copy_from_slice(&input);
        }
        let (transients, inputs) = (in_memory(&transients), in_memory(&inputs));
        if CHANNELS == 1 && self.frames == TICK {
            self.multiply::<2, N>(transients, inputs)
        } else {
            self.multiply::<SLOTS, N>(transients, inputs)
        }
    }

    /// The polynomial is computed afresh from the phases in each tick, so it cannot drift. Its
    /// difference from the last one, from rounding or from a new control point, is added as one
    /// more discontinuity.
    #[inline(always)]
    fn take_up_jumps(
        &self,
        mut transient: Pair<T::Vector<S>>,
        old: &[f64; TERMS],
        new: &[f64],
    ) -> Pair<T::Vector<S>> {
        for ((onset, old), new) in self.tables.onsets.iter().zip(old).zip(new) {
            let jump = T::Vector::<S>::splat(self.simd, T::of(new - old));
            transient = Pair::load(self.simd, &onset.0).scale_add(jump, transient);
        }
        transient
    }

    /// Computes the outputs of the first `USED` slots together, so that they share each table load.
    #[inline(always)]
    fn multiply<const USED: usize, const N: usize>(
        &self,
        transients: &[Vector16<T>; SLOTS],
        inputs: &[[T; N]; SLOTS],
    ) -> [T::Wide<S>; SLOTS] {
        let mut sums = [self.read(&self.outputs[0].0); SLOTS];
        for (sum, outputs) in sums[..USED].iter_mut().zip(&self.outputs) {
            *sum = self.read(&outputs.0);
        }
        // The polynomial goes first: it cancels most of what the steps added, and the smaller sum
        // then rounds less.
        let (for_transient, for_input) = self.tables.outputs.split_at(2 * LANES);
        for (k, column) in for_input[..N].iter().enumerate() {
            let column = self.read(&column.0);
            for (sum, input) in sums[..USED].iter_mut().zip(inputs) {
                *sum = column.scaled_plus(input[k], *sum);
            }
        }
        for (lane, column) in for_transient.iter().enumerate() {
            let column = self.read(&column.0);
            for (sum, transient) in sums[..USED].iter_mut().zip(transients) {
                *sum = column.scaled_plus(transient.0[lane], *sum);
            }
        }
        sums
    }
}
