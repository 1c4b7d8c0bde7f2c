//! An oscillator's custom wave: the frames that Morph scans.

use super::drawing::Drawing;
use crate::oscillator::Wave;
use serde::{Deserialize, Serialize};
use std::ops::{Index, RangeInclusive};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

pub const FRAMES: RangeInclusive<usize> = 2..=64;

/// A frame as it was drawn, and as the oscillator plays it.
struct Frame {
    drawing: Drawing,
    wave: Wave,
}

type Frames = Arc<[Arc<Frame>]>;

/// A second owner for every table, so that the audio thread is never the last. Tables that nothing
/// else holds are freed when the next one is made.
static KEPT: Mutex<Vec<Frames>> = Mutex::new(Vec::new());

/// 2 to 64 frames that never change. Cloning one copies a pointer, and dropping one frees nothing.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Vec<Drawing>", into = "Vec<Drawing>")]
pub struct Wavetable(Frames);

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("a wavetable has {} to {} frames, not {}", FRAMES.start(), FRAMES.end(), .0)]
pub struct FrameCountError(pub usize);

impl Frame {
    fn new(drawing: Drawing) -> Arc<Self> {
        let segments = drawing.joins().map(|(_, width, cubic)| (width, cubic));
        let wave = Wave::of(drawing.points()[0].x.into(), segments);
        Arc::new(Self { drawing, wave })
    }
}

impl Wavetable {
    pub fn new(frames: &[Drawing]) -> Result<Self, FrameCountError> {
        if !FRAMES.contains(&frames.len()) {
            return Err(FrameCountError(frames.len()));
        }
        Ok(Self::keep(frames.iter().copied().map(Frame::new).collect()))
    }

    pub fn pair(a: Drawing, b: Drawing) -> Self {
        Self::keep([a, b].map(Frame::new).into())
    }

    /// The same table with one frame redrawn. The two share the other frames.
    pub fn with_frame(&self, index: usize, drawing: Drawing) -> Self {
        let mut frames = self.0.to_vec();
        frames[index] = Frame::new(drawing);
        Self::keep(frames.into())
    }

    /// A table of these frames of this one, in this order. A frame may come more than once.
    pub fn rearranged(&self, order: &[usize]) -> Result<Self, FrameCountError> {
        if !FRAMES.contains(&order.len()) {
            return Err(FrameCountError(order.len()));
        }
        Ok(Self::keep(
            order.iter().map(|n| self.0[*n].clone()).collect(),
        ))
    }

    fn keep(frames: Frames) -> Self {
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        kept.retain(|frames| Arc::strong_count(frames) > 1);
        kept.push(frames.clone());
        Self(frames)
    }

    pub fn frames(&self) -> impl ExactSizeIterator<Item = &Drawing> + Clone {
        self.0.iter().map(|frame| &frame.drawing)
    }

    /// Where a morph from 0 to 1 stands: a frame, and how far towards the next, from 0 to 1.
    pub fn locate(&self, morph: f64) -> (usize, f64) {
        let position = morph * (self.0.len() - 1) as f64;
        let frame = (position as usize).min(self.0.len() - 2);
        (frame, position - frame as f64)
    }

    pub(super) fn wave(&self, frame: usize) -> &Wave {
        &self.0[frame].wave
    }
}

impl Default for Wavetable {
    fn default() -> Self {
        static INITIAL: LazyLock<Wavetable> =
            LazyLock::new(|| Wavetable::pair(Drawing::sine(), Drawing::saw()));
        INITIAL.clone()
    }
}

impl Index<usize> for Wavetable {
    type Output = Drawing;

    fn index(&self, frame: usize) -> &Drawing {
        &self.0[frame].drawing
    }
}

impl PartialEq for Wavetable {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.frames().eq(other.frames())
    }
}

impl std::fmt::Debug for Wavetable {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let frames = self.frames().map(Drawing::points);
        formatter.debug_list().entries(frames).finish()
    }
}

impl TryFrom<Vec<Drawing>> for Wavetable {
    type Error = FrameCountError;

    fn try_from(frames: Vec<Drawing>) -> Result<Self, FrameCountError> {
        Self::new(&frames)
    }
}

impl From<Wavetable> for Vec<Drawing> {
    fn from(table: Wavetable) -> Self {
        table.frames().copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropping_the_last_handle_frees_nothing_until_the_next_table_is_made() {
        let table = Wavetable::new(&[Drawing::saw(); 64]).unwrap();
        let frame = Arc::downgrade(&table.0[0]);
        assert_no_alloc::assert_no_alloc(|| drop(table));
        Wavetable::pair(Drawing::saw(), Drawing::sine());
        assert_eq!(frame.strong_count(), 0);
    }

    #[test]
    fn morph_runs_evenly_from_the_first_frame_to_the_last() {
        let table = Wavetable::new(&[Drawing::saw(); 5]).unwrap();
        let places = [0.0, 0.375, 0.5, 1.0].map(|morph| table.locate(morph));
        assert_eq!(places, [(0, 0.0), (1, 0.5), (2, 0.0), (3, 1.0)]);
        for count in [0, 1, 65] {
            let frames = vec![Drawing::saw(); count];
            assert_eq!(Wavetable::new(&frames), Err(FrameCountError(count)));
        }
    }
}
