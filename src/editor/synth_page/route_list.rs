//! The routes in use, and the sources that come from the player.

use crate::editor::layout::Cut;
use crate::editor::model::Model;
use crate::editor::routes::{self, Route};
use crate::editor::theme::{self, CORNER, GAP};
use crate::editor::widgets::{
    Button, Icon, combo_box, label, menu_in_columns, paint_focus, paint_text, panel, slider,
    source_chip,
};
use crate::synth::params::{Choice, Param, SLOTS, Slot, Source, Target};
use egui::{Align, Color32, Rect, Response, Ui};

/// More routes than this stand in two columns.
const ROWS: usize = SLOTS / 2;
const PLAYED: [(Source, &str); 6] = [
    (Source::Velocity, "Velocity"),
    (Source::Key, "Key"),
    (Source::ModWheel, "Wheel"),
    (Source::Pressure, "Pressure"),
    (Source::Timbre, "Timbre"),
    (Source::Random, "Random"),
];

type Column<T> = (&'static str, Vec<(T, String)>);

pub fn show(ui: &mut Ui, rect: Rect, model: &mut Model) {
    let mut panel = panel(ui, rect, "Modulation");
    let routes: Vec<Route> = routes::in_use(&model.values).collect();
    let add = Button::new("Add route", "Adds a route to the target that you choose.");
    let add = add.icon(Icon::plus()).enabled(routes.len() < SLOTS);
    let add = add.show(ui, panel.bar.cut_right(26.0));
    let shown = Some(model.shown_source).filter(|source| *source != Source::Off);
    let source = shown.unwrap_or(Source::Lfo1);
    if let Some(target) = menu_in_columns(&add, None, &targets(model, source, None)) {
        routes::add(model, source, target);
    }
    panel.bar.cut_right(GAP);
    let chips = panel.bar.middle(18.0).columns::<{ PLAYED.len() }>(4.0);
    for ((source, text), chip) in PLAYED.into_iter().zip(chips) {
        source_chip(ui, chip, model, source, text);
    }

    if routes.is_empty() {
        (ui.painter()).rect_filled(panel.body, CORNER, theme::WELL);
        let text = "Drag a coloured source onto any knob";
        label(
            ui,
            panel.body,
            Align::Center,
            text,
            theme::LARGE,
            theme::FAINT,
        );
    }
    let columns = routes.len().div_ceil(ROWS);
    for (index, route) in routes.iter().enumerate() {
        let column = panel.body.column(index / ROWS, columns, GAP);
        row(ui, column.rows::<ROWS>(2.0)[index % ROWS], model, *route);
    }
}

/// The name of a source or a target, which opens the menu of the others.
fn end(ui: &Ui, rect: Rect, param: Param, text: &str, ink: Color32) -> Response {
    let response = combo_box(ui, rect, &param.spec().name, text);
    if response.hovered() {
        ui.painter().rect_filled(rect, CORNER, theme::HOVERED);
    }
    paint_focus(ui, &response);
    paint_text(
        ui,
        rect.with_min_x(rect.left() + 5.0),
        Align::Min,
        text,
        theme::BODY,
        ink,
    );
    response.on_hover_text(format!(
        "{}: {text}. Click to change it.",
        param.spec().name
    ))
}

fn row(ui: &mut Ui, mut rect: Rect, model: &mut Model, route: Route) {
    let color = theme::source_color(route.source);
    let tint = if route.source == model.shown_source {
        0.12
    } else {
        0.0
    };
    (ui.painter()).rect_filled(rect, CORNER, theme::RAISED.lerp_to_gamma(color, tint));
    let is_wide = rect.width() > 400.0;
    let widths = if is_wide {
        [110.0, 20.0, 160.0]
    } else {
        [64.0, 0.0, 96.0]
    };
    let [from, arrow, to] = widths.map(|width| rect.cut_left(width));

    let short = PLAYED
        .iter()
        .find(|(source, _)| *source == route.source && !is_wide);
    let text = short.map_or_else(
        || routes::source_name(model, route.source),
        |short| short.1.into(),
    );
    let button = end(ui, from, Slot::Source.of(route.slot), &text, color);
    if let Some(source) =
        menu_in_columns(&button, Some(route.source), &sources(model, route.target))
    {
        Route { source, ..route }.rewire(model);
    }
    if is_wide {
        Icon::next().paint(ui.painter(), arrow.center(), theme::FAINT);
    }
    let button = end(
        ui,
        to,
        Slot::Target.of(route.slot),
        &target_name(model, route.target),
        theme::TEXT,
    );
    let columns = targets(model, route.source, Some(route));
    if let Some(target) = menu_in_columns(&button, Some(route.target), &columns) {
        Route { target, ..route }.rewire(model);
        target.params().for_each(|param| model.switch_on(param));
    }
    let remove = rect.cut_right(if is_wide { 24.0 } else { 18.0 });
    slider(ui, rect.shrink(1.0), model, route.amount(), "");
    let name = format!("Remove Mod {}", route.slot + 1);
    let button = Button::new(&name, "Removes this route.").icon(Icon::close());
    if button.flat().show(ui, remove).clicked() {
        route.remove(model);
    }
}

/// The amount of a route goes by that route's two ends.
fn target_name(model: &Model, target: Target) -> String {
    let ends = |route: Route| {
        let source = routes::source_name(model, route.source);
        format!("{source} → {}", routes::name(route.target))
    };
    let route = target
        .params()
        .find_map(|param| Route::of_amount(&model.values, param));
    route.map_or(routes::name(target).into(), ends)
}

fn sources(model: &Model, target: Target) -> [Column<Source>; 1] {
    let all = Source::ALL[1..]
        .iter()
        .filter(|source| !routes::is_loop(**source, target));
    [(
        "",
        all.map(|source| (*source, routes::source_name(model, *source)))
            .collect(),
    )]
}

/// Every target but the amounts of empty slots and of the route `own`, sorted by part.
fn targets(model: &Model, source: Source, own: Option<Route>) -> Vec<Column<Target>> {
    let headings = [
        "Sound",
        "Osc 1",
        "Osc 2",
        "Filter and voice",
        "Envelopes",
        "LFOs and macros",
        "The amount of",
    ];
    let mut columns: Vec<Column<Target>> = headings.map(|heading| (heading, Vec::new())).into();
    let first_amount = Target::Mod1Amount as usize;
    for (&target, label) in Target::ALL.iter().zip(Target::LABELS).skip(1) {
        let column = match label.id {
            "pitch" | "width" | "morph" | "detune" | "spread" | "fm" | "ring" => 0,
            "sub_level" | "noise_level" => 0,
            id if id.starts_with("osc1") => 1,
            id if id.starts_with("osc2") => 2,
            id if id.starts_with("amp_") || id.starts_with("mod_") => 4,
            id if id.starts_with("lfo") || id.starts_with("macro") => 5,
            _ if target as usize >= first_amount => 6,
            _ => 3,
        };
        let is_another_route =
            |route: Route| first_amount + route.slot == target as usize && Some(route) != own;
        if (column < 6 || routes::in_use(&model.values).any(is_another_route))
            && !routes::is_loop(source, target)
        {
            columns[column].1.push((target, target_name(model, target)));
        }
    }
    columns.retain(|(_, targets)| !targets.is_empty());
    columns
}
