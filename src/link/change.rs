//! Makes a change of preset reach the engine in one piece.
//!
//! Its parameters come one by one through the host, and its waves by another way. Whoever makes the
//! change holds a [`PresetChange`] meanwhile, and the audio thread goes on with the sound that it has.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, fence};

/// The audio thread waits no longer than this, since a hidden window may draw no frame to end a change.
const LONGEST_S: f32 = 2.0;

/// The changes that have begun, and those that have ended.
#[derive(Default)]
pub struct ChangeCounts {
    begun: AtomicU32,
    ended: Arc<AtomicU32>,
}

impl ChangeCounts {
    pub fn begin(&self) -> PresetChange {
        self.begun.fetch_add(1, Relaxed);
        // Whoever reads a value that is written after this will also read the count.
        fence(Release);
        PresetChange(self.ended.clone())
    }
}

/// A change of preset that lasts until this is dropped.
#[must_use]
pub struct PresetChange(Arc<AtomicU32>);

impl Drop for PresetChange {
    fn drop(&mut self) {
        self.0.fetch_add(1, Release);
    }
}

/// What the audio thread has read.
#[derive(Clone, Copy, PartialEq)]
pub enum Snapshot {
    /// Part of a change, which must not be played.
    Partial,
    /// A whole new preset.
    NewPreset,
    /// No change of preset, though any value may have moved.
    Ordinary,
}

/// The audio thread's end.
#[derive(Default)]
pub struct ChangeWatch {
    /// How many changes had begun when the engine was last given a new preset.
    played: u32,
    waited_s: f32,
}

impl ChangeWatch {
    /// Reads the parameters and the waves for a block of this length, and tells what they are.
    pub fn read(&mut self, counts: &ChangeCounts, block_s: f32, read: impl FnOnce()) -> Snapshot {
        let ended = counts.ended.load(Acquire);
        read();
        fence(Acquire);
        let begun = counts.begun.load(Relaxed);
        if begun == self.played {
            Snapshot::Ordinary
        } else if begun != ended && self.waited_s < LONGEST_S {
            self.waited_s += block_s;
            Snapshot::Partial
        } else {
            (self.played, self.waited_s) = (begun, 0.0);
            Snapshot::NewPreset
        }
    }
}
