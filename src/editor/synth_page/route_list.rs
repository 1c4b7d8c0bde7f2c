//! The Routes tab: the list of the routes in use.

use super::target_menu::{self, target_name};
use crate::editor::document::Document;
use crate::editor::layout::Cut;
use crate::editor::meanings;
use crate::editor::routes::{self, Route};
use crate::editor::switch_on::switch_on;
use crate::editor::theme::{self, CORNER, GAP};
use crate::editor::widgets::{
    Button, Icon, KnobContext, combo_box, dimmed, label, menu_with_meanings, paint_focus,
    paint_text, panel, slider, tooltip,
};
use crate::synth::params::{Choice, Param, Polarity, SLOTS, Slot, Source, Target};
use egui::{Align, Color32, Rect, Response, ScrollArea, Ui, UiBuilder, vec2};

/// More routes than this are scrolled.
const ROWS: usize = 18;
const ROW_GAP: f32 = 2.0;
/// Of a row's number, source, arrow, target and polarity. Its amount takes the rest.
const WIDTHS: [f32; 5] = [26.0, 170.0, 20.0, 270.0, 84.0];

pub fn show(ui: &mut Ui, rect: Rect, cx: &mut KnobContext) {
    let mut panel = panel(ui, rect, "Routes");
    let routes: Vec<Route> = Route::all(&cx.doc.values).collect();
    let has_room = routes.len() < SLOTS;
    let help = match has_room {
        true => "Adds a route to the target that you choose.",
        false => "All routes are in use. Remove one first.",
    };
    let add = Button::new("Add route", help).enabled(has_room);
    let add = add.show(ui, panel.bar.cut_right(84.0));
    let shown = Some(*cx.shown_source).filter(|source| *source != Source::Off);
    let source = shown.unwrap_or(Source::Lfo1);
    if let Some(target) = target_menu::show(&add, cx.doc, source, None) {
        cx.add_route(source, target);
    }
    let count = format!("{} of {SLOTS} in use", routes.len());
    label(ui, panel.bar, Align::Min, &count, theme::BODY, theme::LABEL);

    if routes.is_empty() {
        (ui.painter()).rect_filled(panel.body, CORNER, theme::WELL);
        let text = "Nothing is routed yet. Drag a source from the right onto any knob, or press Add route.";
        label(
            ui,
            panel.body,
            Align::Center,
            text,
            theme::LARGE,
            theme::LABEL,
        );
    }
    let slots = routes
        .iter()
        .fold(0_u64, |slots, route| slots | 1 << route.slot);
    let memory = ui.scope_id().with("listed slots");
    let listed = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(memory, slots), slots));
    let is_one_new = (slots & !listed).is_power_of_two();

    let height = panel.body.rows::<ROWS>(ROW_GAP)[0].height();
    let mut list = ui.new_child(UiBuilder::new().max_rect(panel.body));
    list.spacing_mut().item_spacing.y = ROW_GAP;
    // The bar must show that there are more routes than fit.
    let bar = &mut list.spacing_mut().scroll;
    (bar.foreground_color, bar.dormant_handle_opacity) = (true, 0.6);
    ScrollArea::vertical()
        .auto_shrink(false)
        .show(&mut list, |ui| {
            for route in routes {
                let rect = ui.allocate_space(vec2(ui.available_width(), height)).1;
                if is_one_new && listed & 1 << route.slot == 0 {
                    ui.scroll_to_rect(rect, None);
                }
                row(ui, rect, cx, route);
            }
        });
}

/// The name of a source or a target, which opens the menu of the others.
fn end_menu(ui: &Ui, rect: Rect, param: Param, text: &str, ink: Color32) -> Response {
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
    let name = &param.spec().name;
    tooltip(response, || format!("{name}: {text}. Click to change it."))
}

fn row(ui: &mut Ui, mut rect: Rect, cx: &mut KnobContext, route: Route) {
    let color = theme::source_color(route.source);
    let tint = if route.source == *cx.shown_source {
        0.12
    } else {
        0.0
    };
    (ui.painter()).rect_filled(rect, CORNER, theme::RAISED.lerp_to_gamma(color, tint));
    let number = route.slot + 1;
    let [bypass, remove] = [rect.cut_left(22.0), rect.cut_right(24.0)];
    let (name, is_on) = (format!("Mod {number} Bypass"), !route.is_bypassed);
    let button = Button::new(&name, Slot::Bypass.of(route.slot).spec().help);
    let button = button.text("").flat().show(ui, bypass);
    ui.accesskit_node_builder(button.id, |node| node.set_toggled(route.is_bypassed.into()));
    if button.clicked() {
        cx.doc.set(Slot::Bypass.of(route.slot), f32::from(is_on));
    }
    let fill = if is_on { color } else { Color32::TRANSPARENT };
    ui.painter()
        .circle(bypass.center(), 3.5, fill, (1.0, color));

    let remedy = (route.is_bypassed).then_some("This route is off. Click the ring at its left.");
    dimmed(ui, remedy, |ui| {
        let [slot, from, arrow, to, polarity] = WIDTHS.map(|width| rect.cut_left(width));
        let text = number.to_string();
        paint_text(ui, slot, Align::Center, &text, theme::BODY, theme::FAINT);
        let text = routes::source_name(cx.doc, route.source);
        let button = end_menu(ui, from, Slot::Source.of(route.slot), &text, color);
        let options = sources(cx.doc, route.target);
        if let Some(source) =
            menu_with_meanings(&button, Some(route.source), &options, meanings::of)
        {
            Route { source, ..route }.write(cx.doc);
        }
        Icon::next().paint(ui.painter(), arrow.center(), theme::FAINT);
        let text = target_name(cx.doc, route.target);
        let button = end_menu(ui, to, Slot::Target.of(route.slot), &text, theme::TEXT);
        if let Some(target) = target_menu::show(&button, cx.doc, route.source, Some(route)) {
            Route { target, ..route }.write(cx.doc);
            target.params().for_each(|param| switch_on(cx.doc, param));
        }
        polarity_button(ui, polarity, cx.doc, route);
        rect.cut_left(GAP);
        slider(ui, rect.shrink(1.0), cx, route.amount(), "");
    });
    let name = format!("Remove Mod {number}");
    let button = Button::new(&name, "Removes this route.").icon(Icon::close());
    if button.flat().show(ui, remove).clicked() {
        route.remove(cx.doc);
    }
}

fn polarity_button(ui: &Ui, rect: Rect, doc: &mut Document, route: Route) {
    let (text, help, other) = if route.is_bipolar() {
        (
            "Both ways",
            "Bipolar: moves the target both ways from its knob. Click for one way.",
            Polarity::Unipolar,
        )
    } else {
        (
            "One way",
            "Unipolar: moves the target one way from its knob. Click for both ways.",
            Polarity::Bipolar,
        )
    };
    let param = Slot::Polarity.of(route.slot);
    if Button::new(&param.spec().name, help)
        .text(text)
        .flat()
        .show(ui, rect)
        .clicked()
    {
        let is_back = route.is_bipolar() != route.source.is_bipolar();
        doc.set(param, if is_back { Polarity::Auto } else { other }.value());
    }
}

fn sources(doc: &Document, target: Target) -> Vec<(Source, String)> {
    let allowed = Source::by_family().filter(|source| !routes::is_loop(*source, target));
    allowed
        .map(|source| (source, routes::source_name(doc, source)))
        .collect()
}
