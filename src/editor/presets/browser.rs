//! The preset browser. It takes the page's place, so that the keyboard stays at hand.

use super::{Entry, Presets};
use crate::editor::layout::Cut;
use crate::editor::model::Model;
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::editor::wave::heard;
use crate::editor::widgets::plot::Plot;
use crate::editor::widgets::{Button, Icon, label, list, panel, tall_list, text_field};
use crate::synth::params::Osc;
use egui::{Align, Key, Rect, Ui, vec2};

const CARD: egui::Vec2 = vec2(200.0, 56.0);

#[derive(Clone, Default, PartialEq)]
enum Shelf {
    #[default]
    All,
    Users,
    Category(String),
}

impl Shelf {
    fn name(&self) -> &str {
        match self {
            Self::All => "All presets",
            Self::Users => "My presets",
            Self::Category(name) => name,
        }
    }

    fn holds(&self, entry: &Entry) -> bool {
        match self {
            Self::All => true,
            Self::Users => entry.path.is_some(),
            Self::Category(name) => name.eq_ignore_ascii_case(&entry.preset.category),
        }
    }
}

#[derive(Default)]
pub struct Filter {
    shelf: Shelf,
    search: String,
}

impl Presets {
    /// The entries on the shelf whose name or category has every word of the search.
    pub(super) fn matches(&self) -> Vec<usize> {
        let search = self.filter.search.to_lowercase();
        let is_match = |entry: &Entry| {
            let text = format!("{} {}", entry.preset.name, entry.preset.category).to_lowercase();
            self.filter.shelf.holds(entry)
                && search.split_whitespace().all(|word| text.contains(word))
        };
        (0..self.entries.len())
            .filter(|index| is_match(&self.entries[*index]))
            .collect()
    }

    pub fn browser(&mut self, ui: &mut Ui, rect: Rect, model: &mut Model) {
        let mut panel = panel(ui, rect, "Presets");
        let close = Button::new("Close browser", "Goes back to the page.").icon(Icon::close());
        let is_escaped = self.form.is_none() && ui.input(|input| input.key_pressed(Key::Escape));
        if close
            .flat()
            .show(ui, panel.bar.cut_right(CONTROL_HEIGHT))
            .clicked()
            || is_escaped
        {
            self.is_browsing = false;
            ui.request_repaint();
        }
        let mut shelves = panel.body.cut_left(180.0);
        panel.body.cut_left(GAP);
        let (search, entered) =
            text_field(ui, shelves.cut_top(26.0), "Search", &mut self.filter.search);
        if search
            .on_hover_text("Finds presets by name or category. Enter loads the first.")
            .changed()
        {
            self.filter.shelf = Shelf::All;
        }
        shelves.cut_top(GAP);
        self.shelves(ui, shelves);
        self.footnote(
            ui,
            panel
                .bar
                .with_min_x(panel.body.left())
                .shrink2(vec2(GAP, 0.0)),
        );

        let matches = self.matches();
        if let Some(&first) = matches.first().filter(|_| entered) {
            self.load(model, first);
        }
        let columns = (panel.body.width() / CARD.x) as usize;
        let rows: Vec<&[usize]> = matches.chunks(columns).collect();
        tall_list(
            ui,
            panel.body,
            "cards",
            rows.len(),
            CARD.y,
            |ui, rect, row| {
                for (column, &index) in rows[row].iter().enumerate() {
                    self.card(
                        ui,
                        rect.column(column, columns, 0.0).shrink(2.0),
                        model,
                        index,
                    );
                }
            },
        );
        if matches.is_empty() {
            let text = if self.filter.search.is_empty() {
                "The sounds that you save appear here"
            } else {
                "No preset matches"
            };
            label(
                ui,
                panel.body,
                Align::Center,
                text,
                theme::LARGE,
                theme::FAINT,
            );
        }
    }

    fn shelves(&mut self, ui: &mut Ui, rect: Rect) {
        let mut shelves = vec![Shelf::All, Shelf::Users];
        shelves.extend(self.categories().into_iter().map(Shelf::Category));
        list(ui, rect, "shelves", shelves.len(), |ui, rect, index| {
            let shelf = &shelves[index];
            let count = self
                .entries
                .iter()
                .filter(|entry| shelf.holds(entry))
                .count()
                .to_string();
            let name = format!("Show {}", shelf.name());
            if Button::row(&name, &count)
                .text(shelf.name())
                .selected(*shelf == self.filter.shelf)
                .show(ui, rect)
                .clicked()
            {
                self.filter = Filter {
                    shelf: shelf.clone(),
                    search: String::new(),
                };
            }
        });
    }

    /// What is wrong with the user's files, or else where they are.
    fn footnote(&self, ui: &Ui, rect: Rect) {
        if let Some(first) = self.unreadable.first() {
            let text = format!("Skipped {}: {first}", self.unreadable.len());
            label(ui, rect, Align::Min, &text, theme::BODY, theme::ALARM)
                .on_hover_text(self.unreadable.join("\n"));
        } else if let Some(folder) = self
            .folder
            .as_ref()
            .filter(|_| self.filter.shelf == Shelf::Users)
        {
            let text = format!("Your presets are text files in {}", folder.display());
            label(ui, rect, Align::Min, &text, theme::BODY, theme::FAINT);
        }
    }

    fn card(&mut self, ui: &Ui, rect: Rect, model: &mut Model, index: usize) {
        let Entry { preset, path } = &self.entries[index];
        let is_users = &path.is_some();
        let is_current = self.current(model) == Some(index);
        let name = if *is_users {
            format!("My {}", preset.name)
        } else {
            preset.name.clone()
        };
        ui.painter().rect_filled(rect, theme::CORNER, theme::PANEL);
        let button = Button::new(&name, "Click to load. Double-click to load and close.");
        let card = button.text("").flat().selected(is_current).show(ui, rect);
        if card.gained_focus() {
            ui.scroll_to_rect(rect.expand(CARD.y), None);
        }

        let mut inside = rect.shrink(GAP);
        let plot = Plot::new(ui, inside.cut_left(56.0), 6.0, 0.0..=1.0, -1.05..=1.05);
        let level = |osc| preset.patch.values.get(Osc::Level.of(osc));
        let wave = heard(&preset.patch, usize::from(level(1) > level(0)), 44);
        plot.line(
            &wave,
            1.2,
            if is_current {
                theme::ACCENT
            } else {
                theme::LABEL
            },
        );
        inside.cut_left(GAP + 2.0);
        let [top, bottom] = inside.middle(34.0).rows(0.0);
        label(
            ui,
            top,
            Align::Min,
            &preset.name,
            theme::LARGE,
            if is_current {
                theme::ACCENT
            } else {
                theme::TEXT
            },
        );
        let detail = format!(
            "{}{}",
            preset.category,
            if *is_users { " · mine" } else { "" }
        );
        label(ui, bottom, Align::Min, &detail, theme::BODY, theme::FAINT);

        self.is_browsing &= !card.double_clicked();
        if card.clicked() {
            self.load(model, index);
        }
    }
}
