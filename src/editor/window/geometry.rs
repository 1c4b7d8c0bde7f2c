//! From the stored size to the window's, at the scale of the host or the system, within the screen.
//!
//! Sizes here are in the units that hosts use: pixels, but points on macOS. We keep the scale
//! ourselves, because baseview knows none before its window exists, and then overrules the host's.

use crate::link::WindowSize;

/// What the title and the tool bar of a host's frame take of the screen's height, at a scale of 1.
const FRAME_HEIGHT: f64 = 40.0;

/// What the system tells before there is a window.
#[derive(Clone, Copy)]
pub struct Screen {
    pub scale: f64,
    /// Without the task bar.
    pub size: [u32; 2],
}

#[derive(Default)]
pub struct Geometry {
    pub host_scale: Option<f64>,
    /// As the open window last reported it.
    pub system_scale: Option<f64>,
    pub screen: Option<Screen>,
    /// A stored size, a scale, and the window's size for them. That may have been shrunk to fit the
    /// screen.
    current: Option<(WindowSize, f64, [u32; 2])>,
}

impl Geometry {
    /// For a window that is about to open, perhaps on another screen than the last.
    pub fn start_afresh(&mut self, screen: Option<Screen>) {
        (self.screen, self.system_scale, self.current) = (screen, None, None);
    }

    pub fn scale(&self) -> f64 {
        let of_screen = self.screen.map(|screen| screen.scale);
        self.host_scale
            .or(self.system_scale)
            .or(of_screen)
            .unwrap_or(1.0)
    }

    fn scaled(&self, size: WindowSize) -> [u32; 2] {
        size.sides()
            .map(|side| (f64::from(side) * self.scale()).round() as u32)
    }

    /// Shrinks both sides alike, as far as the screen asks.
    fn fitted(&self, size: WindowSize) -> [u32; 2] {
        let wanted = self.scaled(size).map(f64::from);
        let share = self.screen.map_or(
            1.0,
            |Screen {
                 size: [width, height],
                 ..
             }| {
                let height = f64::from(height) - FRAME_HEIGHT * self.scale();
                (f64::from(width) / wanted[0])
                    .min(height / wanted[1])
                    .clamp(0.1, 1.0)
            },
        );
        wanted.map(|side| (side * share).round() as u32)
    }

    pub fn size_for(&mut self, stored: WindowSize) -> [u32; 2] {
        let scale = self.scale();
        match self.current {
            Some((known, at, size)) if (known, at) == (stored, scale) => size,
            _ => self.current.insert((stored, scale, self.fitted(stored))).2,
        }
    }

    /// Returns the size to store, unless the window has just the size that the stored one gave it.
    pub fn resized(&mut self, size: [u32; 2]) -> Option<WindowSize> {
        if self.current.is_some_and(|current| current.2 == size) {
            return None;
        }
        let chosen = WindowSize::from(size.map(|side| (f64::from(side) / self.scale()) as f32));
        self.current = Some((chosen, self.scale(), size));
        Some(chosen)
    }

    /// The smallest and the largest size to which a user may drag the window.
    pub fn limits(&self) -> [[u32; 2]; 2] {
        let largest = self.scaled(WindowSize::LARGEST);
        [self.fitted(WindowSize::SMALLEST), largest]
    }

    /// The largest zoom at which the design fits in a window, in steps of 5%.
    pub fn zoom(&self, size: [u32; 2]) -> f32 {
        // The extra pixel forgives a size that was rounded on its way through the system.
        let [x, y] = [0, 1].map(|axis| {
            (f64::from(size[axis]) / self.scale() + 1.0)
                / f64::from(WindowSize::DESIGN.sides()[axis])
        });
        ((x.min(y) * 20.0).floor().max(2.0) / 20.0) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_that_the_screen_cannot_hold_shrinks_whole_and_keeps_its_stored_size() {
        for size in [[1366, 728], [1920, 1080], [1080, 1920], [3840, 2160]] {
            for scale in [1.0, 1.25, 1.5, 2.0, 3.0] {
                let mut geometry = Geometry::default();
                geometry.start_afresh(Some(Screen { scale, size }));
                let shown = geometry.size_for(WindowSize::DESIGN);
                assert_eq!(geometry.resized(shown), None);
                for axis in 0..2 {
                    let design = WindowSize::DESIGN.sides()[axis] * scale as f32;
                    assert!(shown[axis] <= size[axis] && geometry.limits()[0][axis] <= shown[axis]);
                    assert!(geometry.zoom(shown) * design <= shown[axis] as f32 + scale as f32);
                }
                assert!(size[0] < 3840 || geometry.zoom(shown) == 1.0);
            }
        }
    }

    #[test]
    fn a_users_size_is_stored_without_the_scale() {
        let mut geometry = Geometry {
            host_scale: Some(2.0),
            ..Geometry::default()
        };
        let chosen = geometry.resized([3001, 1700]).unwrap();
        assert_eq!(
            (chosen.sides(), geometry.size_for(chosen)),
            ([1501.0, 850.0], [3001, 1700])
        );
    }
}
