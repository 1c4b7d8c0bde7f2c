//! The preset browser. It takes the page's place, so that the piano and the macros stay at hand.

use super::Presets;
use super::card::Card;
use super::jobs::Job;
use super::library::{Entry, Home, Library};
use crate::editor::layout::Cut;
use crate::editor::model::Model;
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::editor::widgets::{
    Button, Icon, claim_arrows, label, list, panel, tall_list, text_field,
};
use crate::files::preset::same_name;
use egui::{Align, Key, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

const CARD: Vec2 = vec2(200.0, 56.0);

#[derive(Clone, Default, PartialEq)]
enum Shelf {
    #[default]
    All,
    Favourites,
    Users,
    Category(String),
    Deleted,
}

impl Shelf {
    fn name(&self) -> &str {
        match self {
            Self::All => "All presets",
            Self::Favourites => "Favourites",
            Self::Users => "My presets",
            Self::Category(name) => name,
            Self::Deleted => "Deleted",
        }
    }

    fn holds(&self, entry: &Entry, library: &Library) -> bool {
        match self {
            _ if entry.is_deleted() => *self == Self::Deleted,
            Self::All => true,
            Self::Favourites => library.is_favourite(&entry.preset.name),
            Self::Users => entry.users_file().is_some(),
            Self::Category(name) => same_name(name, &entry.preset.category),
            Self::Deleted => false,
        }
    }
}

#[derive(Default)]
pub struct View {
    shelf: Shelf,
    search: String,
    /// The cards are to scroll to the current preset.
    pub follows_current: bool,
    /// The cards are to take the arrow keys.
    wants_focus: bool,
}

impl View {
    pub fn open(&mut self) {
        (self.follows_current, self.wants_focus) = (true, true);
    }
}

impl Presets {
    /// The entries on the shelf whose name or category has every word of the search.
    pub(super) fn matches(&self) -> Vec<usize> {
        let (search, entries) = (self.view.search.to_lowercase(), &self.library.entries);
        let is_match = |entry: &Entry| {
            let text = format!("{} {}", entry.preset.name, entry.preset.category).to_lowercase();
            self.view.shelf.holds(entry, &self.library)
                && search.split_whitespace().all(|word| text.contains(word))
        };
        (0..entries.len())
            .filter(|index| is_match(&entries[*index]))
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
        }
        let mut shelves = panel.body.cut_left(180.0);
        panel.body.cut_left(GAP);
        let mut bar = panel.bar.with_min_x(panel.body.left());
        self.actions(ui, &mut bar, model);
        self.footnote(ui, bar.shrink2(vec2(GAP, 0.0)));

        let (search, entered) =
            text_field(ui, shelves.cut_top(26.0), "Search", &mut self.view.search);
        let goes_down = search.has_focus() && ui.input(|input| input.key_pressed(Key::ArrowDown));
        let help = "Finds presets by name or category. Enter loads the first.";
        if search.on_hover_text(help).changed() {
            self.view.shelf = Shelf::All;
        }
        shelves.cut_top(GAP);
        self.shelves(ui, shelves);

        let matches = self.matches();
        let columns = (panel.body.width() / CARD.x) as usize;
        self.audition(ui, panel.body, model, &matches, columns);
        if let Some(&first) = matches.first().filter(|_| entered || goes_down) {
            self.load(model, first);
            self.view.open();
        }
        self.cards(ui, panel.body, model, &matches, columns);
        if matches.is_empty() {
            let text = match self.view.shelf {
                _ if !self.view.search.is_empty() => "No preset matches",
                Shelf::Favourites => "The presets that you give a star appear here",
                Shelf::Deleted => "Nothing is deleted",
                _ => "The sounds that you save appear here",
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
        if !self.is_browsing || self.view.wants_focus {
            ui.request_repaint();
        }
    }

    /// The buttons that act on the current preset and on the folder. They take their room from `bar`.
    fn actions(&mut self, ui: &Ui, bar: &mut Rect, model: &mut Model) {
        let mut click = |name, help, width, is_enabled| {
            let place = bar.cut_left(width);
            bar.cut_left(4.0);
            Button::new(name, help)
                .enabled(is_enabled)
                .show(ui, place)
                .clicked()
        };
        if click(
            "Init sound",
            "Starts afresh from the initial sound.",
            72.0,
            true,
        ) {
            self.load(model, 0);
        }
        let current = self.current_entry(model);
        let (name, home) = current.map_or((String::new(), Home::Factory), |entry| {
            (entry.preset.name.clone(), entry.home)
        });
        let is_users = matches!(home, Home::User(_));
        let renames = click(
            "Rename",
            "Renames the current preset, if it is yours.",
            64.0,
            is_users,
        );
        let acts = match home {
            Home::Deleted(_) => click("Restore", "Brings this deleted preset back.", 64.0, true),
            _ => click(
                "Delete",
                "Moves the current preset to the shelf Deleted, if it is yours.",
                64.0,
                is_users,
            ),
        };
        match home {
            Home::User(path) if renames => self.ask_to_rename(path, &name),
            Home::User(path) if acts => self.queue(model, Job::Delete(path, name)),
            Home::Deleted(path) if acts => self.queue(model, Job::Restore(path, name)),
            _ => {}
        }
        if click(
            "Show folder",
            "Opens the folder of your presets.",
            84.0,
            self.folder.is_some(),
        ) {
            self.queue(model, Job::MakeFolder);
        }
    }

    fn shelves(&mut self, ui: &mut Ui, rect: Rect) {
        let mut shelves = vec![Shelf::All, Shelf::Favourites, Shelf::Users];
        shelves.extend(self.library.categories().into_iter().map(Shelf::Category));
        shelves.push(Shelf::Deleted);
        list(ui, rect, "shelves", shelves.len(), |ui, rect, index| {
            let (shelf, library) = (&shelves[index], &self.library);
            let held = library
                .entries
                .iter()
                .filter(|entry| shelf.holds(entry, library));
            let (name, count) = (format!("Show {}", shelf.name()), held.count().to_string());
            let row = Button::row(&name, &count).text(shelf.name());
            if row
                .selected(*shelf == self.view.shelf)
                .show(ui, rect)
                .clicked()
            {
                (self.view.shelf, self.view.search) = (shelf.clone(), String::new());
                self.view.open();
            }
        });
    }

    /// What is wrong with the user's files, or else where they are.
    fn footnote(&self, ui: &Ui, rect: Rect) {
        let complaints = &self.library.complaints;
        if let Some(first) = complaints.first() {
            let text = format!("Skipped {}: {first}", complaints.len());
            label(ui, rect, Align::Min, &text, theme::BODY, theme::ALARM)
                .on_hover_text(complaints.join("\n"));
        } else if let Some(folder) =
            (self.folder.as_ref()).filter(|_| self.view.shelf == Shelf::Users)
        {
            let text = format!("Your presets are text files in {}", folder.display());
            label(ui, rect, Align::Min, &text, theme::BODY, theme::FAINT);
        }
    }

    /// The arrow keys load the neighbouring card, and Enter keeps it.
    fn audition(
        &mut self,
        ui: &Ui,
        rect: Rect,
        model: &mut Model,
        matches: &[usize],
        columns: usize,
    ) {
        let grid = ui.interact(rect, ui.scope_id().with("grid"), Sense::FOCUSABLE);
        grid.widget_info(|| WidgetInfo::labeled(Role::ListBox, true, "Presets"));
        if grid.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            self.is_browsing = false;
        }
        let arrows = claim_arrows(ui, &grid);
        if std::mem::take(&mut self.view.wants_focus) {
            grid.request_focus();
        }
        if arrows == Vec2::ZERO {
            return;
        }
        let step = (arrows.x - arrows.y * columns as f32) as isize;
        let current = self.current(model);
        let place = matches.iter().position(|index| Some(*index) == current);
        let next = place.map_or(Some(0), |place| place.checked_add_signed(step));
        if let Some(&index) = next.and_then(|next| matches.get(next)) {
            self.load(model, index);
            self.view.follows_current = true;
        }
    }

    fn cards(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        model: &mut Model,
        matches: &[usize],
        columns: usize,
    ) {
        let (current, categories) = (self.current(model), self.library.categories());
        let rows: Vec<&[usize]> = matches.chunks(columns).collect();
        let wanted_row = rows
            .iter()
            .position(|row| current.is_some_and(|index| row.contains(&index)));
        let mut wanted_row = wanted_row.filter(|_| self.view.follows_current);
        self.view.follows_current = false;
        tall_list(ui, rect, "cards", rows.len(), CARD.y, |ui, rect, row| {
            if let Some(wanted) = wanted_row.take() {
                let away = vec2(0.0, CARD.y * (wanted as f32 - row as f32));
                ui.scroll_to_rect(rect.translate(away), None);
            }
            for (column, &index) in rows[row].iter().enumerate() {
                let entry = self.library.entries[index].clone();
                let is_favourite = self.library.is_favourite(&entry.preset.name);
                let category = categories
                    .iter()
                    .position(|name| same_name(name, &entry.preset.category));
                let card = Card {
                    entry: &entry,
                    thumbnail: self.thumbnails.get(&entry.preset),
                    category: category.unwrap_or(0),
                    is_current: current == Some(index),
                    is_favourite,
                };
                let place = rect.column(column, columns, 0.0).shrink(2.0);
                // Presets of one name may stand side by side.
                let (card, is_starred) =
                    card.show(&ui.new_child(egui::UiBuilder::new().id_salt(column)), place);
                if card.gained_focus() {
                    ui.scroll_to_rect(place.expand(CARD.y), None);
                }
                self.is_browsing &= !card.double_clicked();
                if card.clicked() {
                    self.load(model, index);
                    self.view.wants_focus = true;
                }
                if is_starred {
                    self.queue(model, Job::Favour(entry.preset.name.clone(), !is_favourite));
                    self.view.wants_focus = true;
                }
            }
        });
        self.thumbnails.follow(ui, model);
    }
}
