//! A host's window on X11, and a user at it. `cargo xtask test` gives these tests a virtual screen.

use std::collections::HashSet;
use std::process::Command;
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    AtomEnum, ConfigureWindowAux, ConnectionExt, CreateWindowAux, ImageFormat, PropMode,
    WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

/// The editor's size at 100%, and places in it.
pub const DESIGN: [u32; 2] = [1240, 660];
pub const BLANK: &str = "130 3";
pub const OSC_1_LEVEL: &str = "132 142";
pub const SAVE: &str = "735 21";
pub const WAVE_TAB: &str = "200 60";
pub const WAVE: &str = "250 200";

/// A window of the host's, for an editor to live in.
pub struct Frame {
    pub x11: RustConnection,
    pub id: u32,
    root: u32,
    pub screen: [u32; 2],
}

/// Does a host's chores until something has happened.
#[track_caller]
pub fn wait_for(what: &str, mut has_happened: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !has_happened() {
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub fn run(program: &str, arguments: &str) {
    let status = Command::new(program).args(arguments.split(' ')).status();
    assert!(status.expect(program).success(), "{program} {arguments}");
}

pub fn open_files() -> usize {
    std::fs::read_dir("/proc/self/fd").unwrap().count()
}

pub fn click(place: &str) {
    run("xdotool", &format!("mousemove {place} click 1"));
}

impl Frame {
    pub fn new(top: i16) -> Option<Self> {
        crate::skip::unless_set("PIECEWISE_OPEN_WINDOWS")?;
        let (x11, screen) = x11rb::connect(None).unwrap();
        let (id, screen) = (x11.generate_id().unwrap(), &x11.setup().roots[screen]);
        let (root, screen) = (
            screen.root,
            [screen.width_in_pixels, screen.height_in_pixels].map(u32::from),
        );
        let (class, black) = (
            WindowClass::INPUT_OUTPUT,
            CreateWindowAux::new().background_pixel(0),
        );
        x11.create_window(0, id, root, 0, top, 900, 400, 0, class, 0, &black)
            .unwrap();
        x11.map_window(id).unwrap().check().unwrap();
        Some(Self {
            x11,
            id,
            root,
            screen,
        })
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.x11
            .configure_window(self.id, &size)
            .unwrap()
            .check()
            .unwrap();
    }

    /// Sets the desktop's scale, until this frame is dropped.
    pub fn set_dpi(&self, dpi: u32) {
        let (name, text) = (AtomEnum::RESOURCE_MANAGER, format!("Xft.dpi:\t{dpi}\n"));
        let change = (self.x11).change_property8(
            PropMode::REPLACE,
            self.root,
            name,
            AtomEnum::STRING,
            text.as_bytes(),
        );
        change.unwrap().check().unwrap();
    }

    /// The size of the editor's own window.
    pub fn editor_size(&self) -> [u32; 2] {
        let child = self
            .x11
            .query_tree(self.id)
            .unwrap()
            .reply()
            .unwrap()
            .children[0];
        let geometry = self.x11.get_geometry(child).unwrap().reply().unwrap();
        [geometry.width, geometry.height].map(u32::from)
    }

    fn pixels(&self, top: u32, size: [u32; 2]) -> Vec<u8> {
        let [width, height] = size.map(|side| side as u16);
        let image = self.x11.get_image(
            ImageFormat::Z_PIXMAP,
            self.id,
            0,
            top as i16,
            width,
            height,
            !0,
        );
        image.unwrap().reply().unwrap().data
    }

    pub fn has_drawn(&self) -> bool {
        self.pixels(0, [400, 100])
            .chunks(4)
            .collect::<HashSet<_>>()
            .len()
            > 20
    }

    /// How green each of 32 tiles is, in a strip through the keyboard.
    fn footer(&self, [width, height]: [u32; 2]) -> Vec<f64> {
        let pixels = self.pixels(height - height / 16, [width, height / 50]);
        let (width, mut tiles) = (width as usize, vec![0.0; 32]);
        for (index, pixel) in pixels.chunks(4).enumerate() {
            tiles[index % width * 32 / width] +=
                f64::from(pixel[1]) * 32.0 / (pixels.len() / 4) as f64;
        }
        tiles
    }

    /// Waits until the editor fills a frame of this size, down to a footer like the one in `whole`.
    /// The first call gives `whole`.
    #[track_caller]
    pub fn assert_whole(
        &self,
        size: [u32; 2],
        whole: &mut Option<Vec<f64>>,
        mut idle: impl FnMut(),
    ) {
        assert!(
            size[0] <= self.screen[0] && size[1] <= self.screen[1],
            "{size:?}"
        );
        wait_for("the whole editor", || {
            idle();
            let now = self.footer(size);
            let has_white_keys = now.iter().any(|green| *green > 100.0);
            has_white_keys && self.editor_size() == size && {
                let pairs = whole.get_or_insert_with(|| now.clone()).iter().zip(&now);
                pairs.map(|(a, b)| (a - b).abs()).sum::<f64>() / 32.0 < 6.0
            }
        });
    }

    /// The size at a scale, unless the screen is too small for it.
    #[track_caller]
    pub fn assert_scaled(&self, size: [u32; 2], scale: f64) {
        let wanted = DESIGN.map(|side| (f64::from(side) * scale) as u32);
        let is_fitted = wanted[0] > self.screen[0] && size[0] > self.screen[0] * 9 / 10;
        assert!(
            size == wanted || is_fitted,
            "{size:?} at a scale of {scale}"
        );
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        let removal = self
            .x11
            .delete_property(self.root, AtomEnum::RESOURCE_MANAGER.into());
        let _ = removal.map(|cookie| cookie.check());
    }
}
