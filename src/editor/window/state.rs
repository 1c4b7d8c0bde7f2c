//! What a host tells the window, and the window the host, whether or not it is open.

use super::geometry::Geometry;
use super::keys::{HostKey, KeyClaim};
use crate::link::{Project, Waker, lock};
use std::sync::{Arc, Mutex};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lifecycle {
    Open,
    /// The window is still there, but the editor takes no more input.
    Closing,
    Closed,
}

/// The host's main thread and the window's thread share it.
pub struct WindowState {
    project: Arc<Project>,
    pub(super) waker: Waker,
    pub(super) geometry: Mutex<Geometry>,
    pub(super) claim: Mutex<KeyClaim>,
    /// Keys that did not come through baseview, for the next frame.
    pub(super) events: Mutex<Vec<egui::Event>>,
    /// The window's thread holds this while the editor handles a frame.
    pub(super) lifecycle: Mutex<Lifecycle>,
}

impl WindowState {
    pub fn new(project: Arc<Project>, waker: Waker) -> Arc<Self> {
        Arc::new(Self {
            project,
            waker,
            geometry: Mutex::default(),
            claim: Mutex::new(KeyClaim::Nothing),
            events: Mutex::default(),
            lifecycle: Mutex::new(Lifecycle::Closed),
        })
    }

    /// Waits for the end of the editor's frame, and makes it the last. Not from the window's thread.
    pub fn stop_editing(&self) {
        let mut lifecycle = lock(&self.lifecycle);
        if *lifecycle == Lifecycle::Open {
            *lifecycle = Lifecycle::Closing;
        }
    }

    /// Returns whether the scale is of use. On macOS none is, since sizes are in points.
    pub fn set_host_scale(&self, scale: f64) -> bool {
        let is_of_use = !cfg!(target_os = "macos") && (0.25..=8.0).contains(&scale);
        if is_of_use {
            lock(&self.geometry).host_scale = Some(scale);
            self.waker.wake();
        }
        is_of_use
    }

    /// Returns whether the editor takes the key. If not, it is the host's.
    pub fn offer_key(&self, key: HostKey) -> bool {
        let is_taken = lock(&self.claim).takes(&key);
        if is_taken && key.is_down {
            self.inject(key);
        }
        is_taken
    }

    /// Presses the key and lets it go at once, since not every host tells of a release.
    pub(super) fn inject(&self, key: HostKey) {
        lock(&self.events).extend(key.events());
        self.waker.wake();
    }

    /// The size that the window has, or is to have.
    pub(super) fn size(&self) -> [u32; 2] {
        let stored = self.project.stored().window;
        lock(&self.geometry).size_for(stored)
    }

    /// Takes a size that the window has been given, and stores it unless the editor itself asked for it.
    pub(super) fn resized(&self, size: [u32; 2]) {
        let chosen = lock(&self.geometry).resized(size);
        if let Some(chosen) = chosen {
            self.project.store(|stored| stored.window = chosen);
        }
    }
}
