//! Slow work, such as reading files, runs on threads of its own so that the host never waits.

use crate::link::Waker;
use std::sync::mpsc;
use std::thread::JoinHandle;

/// A result that is on its way. Dropping the task discards it.
pub struct Task<T>(Option<mpsc::Receiver<T>>);

impl<T> Default for Task<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Task<T> {
    pub fn is_pending(&self) -> bool {
        self.0.is_some()
    }

    /// The result, once.
    pub fn take(&mut self) -> Option<T> {
        let result = self.0.as_ref()?.try_recv();
        if !matches!(result, Err(mpsc::TryRecvError::Empty)) {
            self.0 = None;
        }
        result.ok()
    }
}

pub struct Workers {
    waker: Waker,
    threads: Vec<JoinHandle<()>>,
}

impl Workers {
    pub fn new(waker: Waker) -> Self {
        Self {
            waker,
            threads: Vec::new(),
        }
    }

    /// For work that shows its progress.
    pub fn waker(&self) -> Waker {
        self.waker.clone()
    }

    /// Starts the work. The editor repaints when it is done.
    pub fn spawn<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Task<T> {
        self.start(work, Some(self.waker.clone()))
    }

    /// Starts work whose result can wait for a frame that is coming anyway.
    pub fn spawn_quietly<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Task<T> {
        self.start(work, None)
    }

    fn start<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
        to_wake: Option<Waker>,
    ) -> Task<T> {
        let (sender, receiver) = mpsc::channel();
        self.threads.retain(|thread| !thread.is_finished());
        self.threads.push(std::thread::spawn(move || {
            if let (Ok(()), Some(waker)) = (sender.send(work()), to_wake) {
                waker.wake();
            }
        }));
        Task(Some(receiver))
    }

    /// Waits for all work to end. Returns whether there was any.
    pub fn finish(&mut self) -> bool {
        self.threads.drain(..).map(JoinHandle::join).count() > 0
    }
}

impl Drop for Workers {
    /// The host may unload the plugin's code next, so no thread may still run it.
    fn drop(&mut self) {
        self.finish();
    }
}
