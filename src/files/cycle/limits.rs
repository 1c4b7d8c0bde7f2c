//! How long a cycle and a table may be in a file.

use std::ops::RangeInclusive;

/// The longest is one cycle of 12 Hz at 192 kHz.
pub const CYCLE_SAMPLES: RangeInclusive<usize> = 2..=16_384;
/// Serum's tables have up to 256 frames, and Surge's 512.
pub const MAX_FRAMES: usize = 1024;
