//! The app's audio input, on its way to the tuner. Nothing leads from here to the output.

use crate::editor::standalone::{AudioInput, Heard, InputState};
use crate::link::lock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// How long the reader may stay away before samples are lost.
const CAPACITY_S: f64 = 2.0;

#[derive(Default)]
pub struct InputBuffer {
    is_wanted: AtomicBool,
    shared: Mutex<(InputState, Option<Reader>)>,
}

struct Reader {
    samples: rtrb::Consumer<f32>,
    has_gap: Arc<AtomicBool>,
    rate_hz: f64,
    is_unbroken: bool,
}

impl AudioInput for InputBuffer {
    fn set_wanted(&self, is_wanted: bool) {
        self.is_wanted.store(is_wanted, Relaxed);
    }

    fn is_wanted(&self) -> bool {
        self.is_wanted.load(Relaxed)
    }

    fn state(&self) -> InputState {
        lock(&self.shared).0.clone()
    }

    fn read(&self, samples: &mut Vec<f32>) -> Option<Heard> {
        let mut shared = lock(&self.shared);
        let reader = shared.1.as_mut()?;
        // Counted first, so that a gap among these samples has been marked by now.
        let waiting = reader.samples.slots();
        let has_gap = reader.has_gap.swap(false, Relaxed);
        if has_gap {
            // It may lie anywhere in what is waiting.
            while reader.samples.pop().is_ok() {}
        } else {
            samples.extend(reader.samples.read_chunk(waiting).ok()?);
        }
        let was_unbroken = std::mem::replace(&mut reader.is_unbroken, !has_gap);
        Some(Heard {
            rate_hz: reader.rate_hz,
            is_unbroken: was_unbroken && !has_gap,
        })
    }
}

impl InputBuffer {
    /// Starts a new stream of samples.
    pub fn open(&self, name: String, rate_hz: f64) -> Capture {
        let (producer, consumer) = rtrb::RingBuffer::new((CAPACITY_S * rate_hz) as usize);
        let has_gap = Arc::new(AtomicBool::new(false));
        let reader = Reader {
            samples: consumer,
            has_gap: has_gap.clone(),
            rate_hz,
            is_unbroken: false,
        };
        *lock(&self.shared) = (InputState::Open(name), Some(reader));
        Capture {
            samples: producer,
            gap: Gap(has_gap),
        }
    }

    pub fn close(&self) {
        *lock(&self.shared) = (InputState::Closed, None);
    }

    pub fn fail(&self, reason: String) {
        *lock(&self.shared) = (InputState::Failed(reason), None);
    }
}

/// The audio thread's end. It never allocates, locks or waits.
pub struct Capture {
    samples: rtrb::Producer<f32>,
    pub gap: Gap,
}

/// Tells the reader that the driver has lost samples.
#[derive(Clone)]
pub struct Gap(Arc<AtomicBool>);

impl Gap {
    pub fn mark(&self) {
        self.0.store(true, Relaxed);
    }
}

impl Capture {
    pub fn push(&mut self, samples: impl ExactSizeIterator<Item = f32>) {
        match self.samples.write_chunk_uninit(samples.len()) {
            Ok(room) => {
                room.fill_from_iter(samples.map(|x| if x.is_finite() { x } else { 0.0 }));
            }
            Err(_) => self.gap.mark(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(input: &InputBuffer) -> (Vec<f32>, bool) {
        let mut samples = Vec::new();
        let heard = input.read(&mut samples).unwrap();
        (samples, heard.is_unbroken)
    }

    #[test]
    fn samples_arrive_in_order_and_finite_until_the_input_closes() {
        let input = InputBuffer::default();
        let mut capture = input.open("Microphone".into(), 4.0);
        assert_no_alloc::assert_no_alloc(|| capture.push([0.5, f32::NAN].into_iter()));
        assert_eq!(read(&input), (vec![0.5, 0.0], false));
        capture.push([0.25].into_iter());
        assert_eq!(read(&input), (vec![0.25], true));
        input.close();
        assert_eq!(input.read(&mut Vec::new()), None);
    }

    #[test]
    fn a_reader_that_stayed_away_gets_nothing_stale_and_is_told_of_the_gap() {
        let input = InputBuffer::default();
        let mut capture = input.open("Microphone".into(), 4.0);
        read(&input);
        for _ in 0..3 {
            capture.push([1.0; 3].into_iter());
        }
        assert_eq!(read(&input), (vec![], false));
        capture.push([0.5].into_iter());
        assert_eq!(read(&input), (vec![0.5], false));
        assert_eq!(read(&input), (vec![], true));
    }
}
