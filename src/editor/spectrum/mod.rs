//! Plots against frequency, and the output's spectrum that several of them show.

mod live;
mod trace;

pub use live::LiveSpectrum;
pub use trace::{FLOOR_DB, Trace, window_len};

use super::theme;
use super::widgets::plot::Plot;
use egui::{Align2, Color32, Pos2, Rangef, Rect, Ui, pos2, vec2};
use trace::LOWEST_HZ;

/// Of a spectrum that stands behind another curve.
pub const BACKDROP: Color32 = Color32::from_rgb(0x66, 0x70, 0x84);
/// The levels of the output that such a spectrum spreads over its plot's height.
const BACKDROP_DB: Rangef = Rangef {
    min: -100.0,
    max: -10.0,
};

/// On a narrower plot, 200 Hz and its like get no number.
const ROOM_FOR_ALL_MARKS: f32 = 400.0;

/// With a true minus sign.
pub fn whole_db(db: f64) -> String {
    format!("{db:.0} dB").replace('-', "−")
}

/// A plot of dB against log₁₀ of the frequency, with its grid and its numbers.
pub struct FrequencyPlot {
    pub plot: Plot,
    db: Rangef,
}

impl FrequencyPlot {
    /// It runs from 20 Hz to `top_hz`, and has a line at each multiple of `step_db`.
    pub fn new(ui: &Ui, rect: Rect, top_hz: f64, db: impl Into<Rangef>, step_db: f32) -> Self {
        let db: Rangef = db.into();
        let (left, right) = (LOWEST_HZ.log10() as f32, top_hz.log10() as f32);
        let mut plot = Plot::new(ui, rect, 8.0, left..=right, db);
        plot.inset(vec2(36.0, 8.0), 0.0);
        for step in (db.min / step_db).ceil() as i8..=(db.max / step_db) as i8 {
            let level = f32::from(step) * step_db;
            plot.rule_y(level, theme::GRID);
            let text = whole_db(level.into());
            plot.note(pos2(left, level), Align2::RIGHT_CENTER, &text);
        }
        let marks = [1e1, 1e2, 1e3, 1e4, 1e5]
            .into_iter()
            .flat_map(|decade| [decade, 2.0 * decade, 5.0 * decade]);
        let has_room = plot.frame.width() > ROOM_FOR_ALL_MARKS;
        for hz in marks.filter(|hz: &f32| (left + 0.1..right - 0.05).contains(&hz.log10())) {
            plot.rule_x(hz.log10(), theme::GRID);
            let text = match hz < 1e3 {
                true => format!("{hz} Hz"),
                false => format!("{} kHz", hz / 1e3),
            };
            if has_room || !text.starts_with('2') {
                plot.note(pos2(hz.log10(), db.min), Align2::CENTER_TOP, &text);
            }
        }
        plot.clip_to_frame();
        Self { plot, db }
    }

    /// A gain in dB as a function of the frequency in Hz, as a line to paint.
    pub fn response(&self, gain_db: impl Fn(f64) -> f64) -> Vec<Pos2> {
        self.plot.sample(|x| gain_db(10_f64.powf(x.into())) as f32)
    }

    /// Paints the output's spectrum in grey, on a scale of its own. Call it before the curves.
    pub fn backdrop(&self, live: &LiveSpectrum) {
        let Some(trace) = &live.trace else {
            return;
        };
        let place = |at: &Pos2| pos2(at.x, egui::remap_clamp(at.y, BACKDROP_DB, self.db));
        let line: Vec<Pos2> = trace.0.iter().map(place).collect();
        self.plot
            .fill(&line, self.db.min, BACKDROP.gamma_multiply(0.6));
        self.plot.line(&line, 0.8, BACKDROP.gamma_multiply(0.6));
        let corner = self.plot.to_value(self.plot.frame.left_top());
        (self.plot).note(corner, Align2::LEFT_TOP, "Behind: the output's spectrum");
    }
}
