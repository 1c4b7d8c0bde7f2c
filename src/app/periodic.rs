//! A thread that runs one job again and again.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError::Timeout, Sender};
use std::time::Duration;

/// A driver or a disk that hangs must not keep the app from ending.
const JOIN_TIMEOUT: Duration = Duration::from_secs(5);

/// Dropping it ends the thread, and waits until the thread has dropped the job.
pub struct Periodic {
    stop: Sender<()>,
    has_ended: Receiver<()>,
}

impl Periodic {
    /// The job says how long to pause before it runs again.
    pub fn start(name: &str, mut job: impl FnMut() -> Duration + Send + 'static) -> Self {
        let (stop, is_stopped) = mpsc::channel();
        let (is_running, has_ended) = mpsc::channel();
        let thread = std::thread::Builder::new().name(name.into());
        let started = thread.spawn(move || {
            while is_stopped.recv_timeout(job()) == Err(Timeout) {}
            drop(job);
            drop(is_running);
        });
        started.expect("the system has no room for another thread");
        Self { stop, has_ended }
    }
}

impl Drop for Periodic {
    fn drop(&mut self) {
        // Both fail once the thread has ended.
        let _ = self.stop.send(());
        let _ = self.has_ended.recv_timeout(JOIN_TIMEOUT);
    }
}
