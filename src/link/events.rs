//! What the editor asks the engine to play: its keys, its wheels and Panic.

use super::lock::lock;
use crate::synth::midi::event::Event;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// Far more than a glissando plays between two blocks.
const CAPACITY: usize = 256;

pub struct EventQueue {
    events: Mutex<rtrb::Producer<Event>>,
    has_overflowed: AtomicBool,
}

impl EventQueue {
    pub(super) fn new() -> (Arc<Self>, EventReceiver) {
        let (producer, events) = rtrb::RingBuffer::new(CAPACITY);
        let queue = Arc::new(Self {
            events: Mutex::new(producer),
            has_overflowed: AtomicBool::new(false),
        });
        (queue.clone(), EventReceiver { queue, events })
    }

    /// Plays an event at the start of the next block.
    pub fn send(&self, event: Event) {
        if lock(&self.events).push(event).is_err() {
            self.has_overflowed.store(true, Relaxed);
        }
    }
}

/// The audio thread's end.
pub(super) struct EventReceiver {
    queue: Arc<EventQueue>,
    events: rtrb::Consumer<Event>,
}

impl EventReceiver {
    pub fn pop(&mut self) -> Option<Event> {
        self.events.pop().ok()
    }

    /// Whether a full queue has dropped an event since the last call.
    pub fn take_overflow(&self) -> bool {
        self.queue.has_overflowed.swap(false, Relaxed)
    }
}
