//! The preset browser. It takes the page's place, so that the piano and the macros stay at hand.

use super::card::Card;
use super::dice::Dice;
use super::jobs::FolderJob;
use super::library::{Library, Location, PresetEntry};
use super::manager::PresetManager;
use super::query::{Query, Shelf};
use super::thumbnail::Thumbnails;
use super::{programs, tag_bar};
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::messages::Messages;
use crate::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::editor::widgets::{
    Button, Icon, claim_arrows, gained_focus, label, list, panel, tall_list, text_field,
};
use crate::editor::workers::Workers;
use crate::files::preset::same_name;
use crate::files::text::counted;
use egui::{Align, Key, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use std::path::PathBuf;

const CARD: Vec2 = vec2(200.0, 56.0);

/// How many cards fit side by side.
fn columns(rect: Rect) -> usize {
    (rect.width() / CARD.x) as usize
}

#[derive(Default)]
pub struct Browser {
    pub is_open: bool,
    thumbnails: Thumbnails,
    pub query: Query,
    pub dice: Dice,
    has_been_open: bool,
    /// The cards are to scroll to the current preset.
    pub follows_current: bool,
    /// The cards are to take the arrow keys.
    wants_focus: bool,
}

impl Browser {
    /// Scrolls to the current preset, and gives the cards the arrow keys.
    fn focus_current(&mut self) {
        (self.follows_current, self.wants_focus) = (true, true);
    }

    /// Call it as the browser opens. The first time, it shows the featured presets, unless the sound
    /// is some other preset than the initial one.
    pub fn welcome(&mut self, library: &Library, current: Option<usize>) {
        let is_featured = |entry: &PresetEntry| Shelf::Featured.holds(entry, library);
        let is_elsewhere = |index: usize| index > 0 && !is_featured(&library.entries[index]);
        if !std::mem::replace(&mut self.has_been_open, true)
            && !current.is_some_and(is_elsewhere)
            && library.entries.iter().any(is_featured)
        {
            self.query.shelf = Shelf::Featured;
        }
        self.focus_current();
    }

    /// Returns the file and the name of a preset that the user wants to rename.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        manager: &mut PresetManager,
        doc: &mut Document,
        messages: &mut Messages,
        workers: &mut Workers,
    ) -> Option<(PathBuf, String)> {
        let mut panel = panel(ui, rect, "Presets");
        let close = Button::new("Close browser", "Goes back to the page.").icon(Icon::close());
        if close
            .flat()
            .show(ui, panel.bar.cut_right(CONTROL_HEIGHT))
            .clicked()
        {
            self.is_open = false;
        }
        let mut shelves = panel.body.cut_left(180.0);
        panel.body.cut_left(GAP);
        let mut bar = panel.bar.with_min_x(panel.body.left());
        self.dice.show(ui, &mut bar, doc, workers);
        let to_rename = Self::actions(ui, &mut bar, manager, doc, messages);
        self.footnote(ui, bar.shrink2(vec2(GAP, 0.0)), manager);

        let (search, entered) =
            text_field(ui, shelves.cut_top(26.0), "Search", &mut self.query.search);
        let goes_down = search.has_focus() && ui.input(|input| input.key_pressed(Key::ArrowDown));
        let help = "Finds presets by name, category, tag or description. Enter loads the first.";
        if search.on_hover_text(help).changed() {
            self.query.shelf = Shelf::All;
        }
        shelves.cut_top(GAP);
        self.shelves(ui, shelves, &manager.library);

        if self.query.shelf == Shelf::Favourites {
            programs::show(ui, panel.body.cut_top(26.0), manager, doc, messages);
            panel.body.cut_top(GAP);
        }

        let matches = self.query.matches(&manager.library);
        let tags = panel.body.cut_top(CONTROL_HEIGHT);
        panel.body.cut_top(GAP);
        tag_bar::show(ui, tags, &mut self.query, &manager.library, &matches);
        Self::about(
            ui,
            panel.body.cut_bottom(CONTROL_HEIGHT + 2.0),
            manager.current_entry(doc),
        );
        if let Some(index) = self.audition(ui, panel.body, &matches, || manager.current(doc)) {
            manager.load(doc, messages, index);
            self.follows_current = true;
        }
        if let Some(&first) = matches.first().filter(|_| entered || goes_down) {
            manager.load(doc, messages, first);
            self.focus_current();
        }
        let current = manager.current(doc);
        if let Some(index) = self.cards(ui, panel.body, manager, &matches, current) {
            manager.load(doc, messages, index);
        }
        self.thumbnails.follow(ui, workers);
        if matches.is_empty() {
            let text = match self.query.shelf {
                _ if !self.query.search.is_empty() || !self.query.tags.is_empty() => {
                    "No preset matches"
                }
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
        if !self.is_open || self.wants_focus {
            ui.request_repaint();
        }
        to_rename
    }

    /// The current preset's description, and its tags.
    fn about(ui: &Ui, rect: Rect, current: Option<PresetEntry>) {
        let Some(PresetEntry { preset, .. }) = current else {
            return;
        };
        let mut rect = rect.shrink2(vec2(GAP, 0.0)).translate(vec2(0.0, 3.0));
        let tags = rect.cut_right(0.3 * rect.width());
        let text = &preset.description;
        label(ui, rect, Align::Min, text, theme::LARGE, theme::TEXT).on_hover_text(text);
        label(
            ui,
            tags,
            Align::Max,
            &preset.tags.join(" · "),
            theme::BODY,
            theme::LABEL,
        );
    }

    /// The buttons that act on the current preset and on the folder. They take their room from `bar`.
    fn actions(
        ui: &Ui,
        bar: &mut Rect,
        manager: &mut PresetManager,
        doc: &mut Document,
        messages: &mut Messages,
    ) -> Option<(PathBuf, String)> {
        let mut click = |name, help, width, (is_enabled, remedy)| {
            let place = bar.cut_left(width);
            bar.cut_left(4.0);
            Button::new(name, help)
                .needs(is_enabled, remedy)
                .show(ui, place)
                .clicked()
        };
        if click(
            "Init sound",
            "Starts afresh from a plain saw wave.",
            72.0,
            (true, ""),
        ) {
            manager.load(doc, messages, 0);
        }
        let current = manager.current_entry(doc);
        let (name, location) = current.map_or((String::new(), Location::Factory), |entry| {
            (entry.preset.name.clone(), entry.location)
        });
        let remedy = "Choose a preset of your own first. The factory's stay as they are.";
        let is_users = (matches!(location, Location::User(_)), remedy);
        let renames = click("Rename", "Renames the current preset.", 64.0, is_users);
        let acts = match location {
            Location::Deleted(_) => click(
                "Restore",
                "Brings this deleted preset back.",
                64.0,
                (true, ""),
            ),
            _ => click(
                "Delete",
                "Deletes the current preset. It stays under Deleted, and can be restored.",
                64.0,
                is_users,
            ),
        };
        let mut to_rename = None;
        match location {
            Location::User(path) if renames => to_rename = Some((path, name)),
            Location::User(path) if acts => manager.queue(FolderJob::Delete(path, name)),
            Location::Deleted(path) if acts => manager.queue(FolderJob::Restore(path, name)),
            _ => {}
        }
        if click(
            "Show folder",
            "Opens the folder of your presets.",
            84.0,
            (
                manager.folder.is_some(),
                "This system has no folder for your presets.",
            ),
        ) {
            manager.queue(FolderJob::MakeFolder);
        }
        to_rename
    }

    fn shelves(&mut self, ui: &mut Ui, rect: Rect, library: &Library) {
        let mut shelves = vec![Shelf::Featured, Shelf::All, Shelf::Favourites, Shelf::Users];
        shelves.extend(library.categories().into_iter().map(Shelf::Category));
        shelves.push(Shelf::Deleted);
        list(ui, rect, "shelves", shelves.len(), |ui, rect, index| {
            let shelf = &shelves[index];
            let held = library
                .entries
                .iter()
                .filter(|entry| shelf.holds(entry, library));
            let (name, count) = (format!("Show {}", shelf.name()), held.count().to_string());
            let row = Button::row(&name, &count).text(shelf.name());
            let row = row.selected(*shelf == self.query.shelf).show(ui, rect);
            if row.on_hover_text(shelf.help()).clicked() {
                self.query = Query {
                    shelf: shelf.clone(),
                    ..Query::default()
                };
                self.focus_current();
            }
        });
    }

    /// What is wrong with the user's files, or else where they are.
    fn footnote(&self, ui: &Ui, rect: Rect, manager: &PresetManager) {
        let errors = &manager.library.errors;
        if let Some(first) = errors.first() {
            let text = format!("⚠ Skipped {}. {first}", counted(errors.len(), "file"));
            label(ui, rect, Align::Min, &text, theme::BODY, theme::ALARM)
                .on_hover_text(errors.join("\n"));
        } else if let Some(folder) =
            (manager.folder.as_ref()).filter(|_| self.query.shelf == Shelf::Users)
        {
            let text = format!("Your presets are text files in {}", folder.display());
            label(ui, rect, Align::Min, &text, theme::BODY, theme::FAINT);
        }
    }

    /// Returns the entry that the arrow keys have moved to. Enter closes the browser.
    fn audition(
        &mut self,
        ui: &Ui,
        rect: Rect,
        matches: &[usize],
        current: impl FnOnce() -> Option<usize>,
    ) -> Option<usize> {
        let grid = ui.interact(rect, ui.scope_id().with("grid"), Sense::FOCUSABLE);
        grid.widget_info(|| WidgetInfo::labeled(Role::ListBox, true, "Presets"));
        if grid.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            self.is_open = false;
        }
        let arrows = claim_arrows(ui, &grid);
        if std::mem::take(&mut self.wants_focus) {
            grid.request_focus();
        }
        if arrows == Vec2::ZERO {
            return None;
        }
        let step = (arrows.x - arrows.y * columns(rect) as f32) as isize;
        let current = current();
        let place = matches.iter().position(|index| Some(*index) == current);
        let next = place.map_or(Some(0), |place| place.checked_add_signed(step));
        matches.get(next?).copied()
    }

    /// Returns the entry that was clicked.
    fn cards(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        manager: &mut PresetManager,
        matches: &[usize],
        current: Option<usize>,
    ) -> Option<usize> {
        let (columns, categories) = (columns(rect), manager.library.categories());
        let mut clicked = None;
        let rows: Vec<&[usize]> = matches.chunks(columns).collect();
        let wanted_row = rows
            .iter()
            .position(|row| current.is_some_and(|index| row.contains(&index)));
        let mut wanted_row = wanted_row.filter(|_| self.follows_current);
        self.follows_current = false;
        tall_list(ui, rect, "cards", rows.len(), CARD.y, |ui, rect, row| {
            if let Some(wanted) = wanted_row.take() {
                let away = vec2(0.0, CARD.y * (wanted as f32 - row as f32));
                ui.scroll_to_rect(rect.translate(away), None);
            }
            for (column, &index) in rows[row].iter().enumerate() {
                let entry = manager.library.entries[index].clone();
                let is_favourite = manager.library.is_favourite(&entry.preset.name);
                let category = categories
                    .iter()
                    .position(|name| same_name(name, &entry.preset.category));
                let card = Card {
                    entry: &entry,
                    thumbnail: self.thumbnails.get(&entry.preset),
                    category: category.unwrap_or(0),
                    is_current: current == Some(index),
                    is_favourite,
                    program: manager.library.program_of(index),
                };
                let place = rect.column(column, columns, 0.0).shrink(2.0);
                // Presets of one name may stand side by side.
                let (card, is_starred) =
                    card.show(&ui.new_child(egui::UiBuilder::new().id_salt(column)), place);
                if gained_focus(&card) {
                    ui.scroll_to_rect(place.expand(CARD.y), None);
                }
                self.is_open &= !card.double_clicked();
                if card.clicked() {
                    clicked = Some(index);
                    self.wants_focus = true;
                }
                if is_starred {
                    manager.queue(FolderJob::SetFavourite(
                        entry.preset.name.clone(),
                        !is_favourite,
                    ));
                    self.wants_focus = true;
                }
            }
        });
        clicked
    }
}
