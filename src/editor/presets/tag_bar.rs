//! The row of tags above the browser's cards. Each one that is chosen narrows the list.

use super::library::Library;
use super::query::Query;
use crate::editor::layout::Cut;
use crate::editor::theme::{self, GAP};
use crate::editor::widgets::{Button, dropdown};
use egui::{Rect, Ui};

const MORE_WIDTH: f32 = 84.0;

/// The tags keep their places while the list changes. Those that do not fit go into a menu.
pub fn show(ui: &Ui, mut rect: Rect, query: &mut Query, library: &Library, matches: &[usize]) {
    let mut tags = library.tags();
    // A tag may have left the library with the last preset that had it.
    query.tags.retain(|chosen| tags.contains(chosen));
    let width = |tag: &str| {
        let text = (ui.painter()).layout_no_wrap(tag.into(), theme::BODY, theme::TEXT);
        text.size().x + 2.0 * GAP + 2.0
    };
    let needed: f32 = tags.iter().map(|tag| width(tag) + 2.0).sum();
    let more = (needed > rect.width()).then(|| rect.cut_right(MORE_WIDTH));
    if more.is_some() {
        tags.sort_by_key(|tag| !query.tags.contains(tag));
    }
    let mut rest = Vec::new();
    for tag in tags {
        if width(&tag) > rect.width() {
            rest.push(tag);
            continue;
        }
        let is_chosen = query.tags.contains(&tag);
        let is_used =
            (matches.iter()).any(|index| library.entries[*index].preset.tags.contains(&tag));
        let name = format!("Tag {tag}");
        let button = Button::new(&name, "Shows only the presets with this tag.").text(&tag);
        let button = button.needs(is_chosen || is_used, "No preset in this list has this tag.");
        if button
            .selected(is_chosen)
            .show(ui, rect.cut_left(width(&tag)))
            .clicked()
        {
            query.toggle(&tag);
        }
        rect.cut_left(2.0);
    }
    let texts = [
        "More tags",
        "The tags that fewer presets have.",
        "More tags",
    ];
    if let Some(index) = more.and_then(|place| dropdown(ui, place, texts, &rest).1) {
        query.toggle(&rest[index]);
    }
}
