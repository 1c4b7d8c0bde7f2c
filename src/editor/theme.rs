//! The palette, the font and the measures that every page shares.

use crate::synth::params::Source;
use egui::epaint::text::{FontTweak, VariationCoords};
use egui::{Color32, Context, FontData, FontDefinitions, FontFamily, FontId, Stroke, TextStyle};

pub const BACKGROUND: Color32 = Color32::from_rgb(0x0d, 0x0f, 0x13);
pub const PANEL: Color32 = Color32::from_rgb(0x1a, 0x1e, 0x25);
/// The ground of plots and fields, sunk into a panel.
pub const WELL: Color32 = Color32::from_rgb(0x10, 0x13, 0x18);
/// The face of buttons and knobs, raised from a panel.
pub const RAISED: Color32 = Color32::from_rgb(0x28, 0x2e, 0x38);
pub const HOVERED: Color32 = Color32::from_rgb(0x36, 0x3e, 0x4b);
pub const GRID: Color32 = Color32::from_rgb(0x1e, 0x23, 0x2b);
pub const TEXT: Color32 = Color32::from_rgb(0xe2, 0xe7, 0xee);
pub const LABEL: Color32 = Color32::from_rgb(0x98, 0xa2, 0xb3);
/// Axis numbers and hints.
pub const FAINT: Color32 = Color32::from_rgb(0x74, 0x7f, 0x90);
pub const ACCENT: Color32 = Color32::from_rgb(0x4f, 0xd8, 0xc0);
/// The ground of whatever is selected.
pub const SELECTED: Color32 = Color32::from_rgb(0x1f, 0x41, 0x41);
/// Only for errors and clipping.
pub const ALARM: Color32 = Color32::from_rgb(0xff, 0x6b, 0x6b);
/// For what deserves a look, but is no error.
pub const CAUTION: Color32 = Color32::from_rgb(0xf5, 0xb9, 0x55);

/// Each family of sources has a colour, which its routes wear wherever they show.
pub fn source_color(source: Source) -> Color32 {
    match source {
        Source::Off => FAINT,
        _ if Source::ENVELOPES.contains(&source) => Color32::from_rgb(0xf5, 0xb9, 0x55),
        _ if Source::LFOS.contains(&source) => Color32::from_rgb(0xb4, 0x9a, 0xff),
        Source::Macro1 | Source::Macro2 | Source::Macro3 | Source::Macro4 => {
            Color32::from_rgb(0xf2, 0x8f, 0xc8)
        }
        _ => Color32::from_rgb(0x6c, 0xb8, 0xff),
    }
}

/// Between panels, and between controls.
pub const GAP: f32 = 6.0;
/// The height of a button, a choice or a field.
pub const CONTROL_HEIGHT: f32 = 20.0;
/// The bench's main buttons are taller.
pub const TALL_BUTTON_HEIGHT: f32 = 26.0;
/// Of the small panels at the right of the Synth page's tabs: three knobs.
pub const NARROW_WIDTH: f32 = 194.0;
/// Of the Tuner page's left column.
pub const SIDE_WIDTH: f32 = 348.0;
pub const CORNER: f32 = 4.0;

pub const SMALL: FontId = FontId::proportional(9.5);
pub const BODY: FontId = FontId::proportional(11.0);
pub const LARGE: FontId = FontId::proportional(13.0);

const STRONG: &str = "strong";
/// The font for ♭ and ♯, which Inter lacks.
const SIGNS: &str = "signs";

/// The heavier face, for titles and readouts.
pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

/// Call it before a context's first frame.
pub fn install(ctx: &Context) {
    let mut fonts = FontDefinitions::empty();
    let signs =
        FontData::from_static(damascene_fonts_symbols::NOTO_SANS_MATH_REGULAR).tweak(FontTweak {
            scale: 1.1,
            y_offset_factor: -0.15,
            ..FontTweak::default()
        });
    fonts.font_data.insert(SIGNS.into(), signs.into());
    for (family, weight) in [
        (FontFamily::Proportional, 450.0),
        (FontFamily::Monospace, 450.0),
        (FontFamily::Name(STRONG.into()), 620.0),
    ] {
        let face = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(FontTweak {
            coords: VariationCoords::new([(b"wght", weight)]),
            ..FontTweak::default()
        });
        fonts.font_data.insert(family.to_string(), face.into());
        let names = vec![family.to_string(), SIGNS.into()];
        fonts.families.insert(family, names);
    }
    ctx.set_fonts(fonts);
    // The zoom follows the window's size.
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.set_theme(egui::Theme::Dark);
    ctx.all_styles_mut(restyle);
}

/// Dresses the stock parts that remain: menus, tooltips, text fields and scroll bars.
fn restyle(style: &mut egui::Style) {
    for text in [TextStyle::Body, TextStyle::Button] {
        style.text_styles.insert(text, FontId::proportional(12.0));
    }
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = egui::vec2(GAP, 2.0);
    style.spacing.tooltip_width = 640.0;
    style.spacing.scroll = egui::style::ScrollStyle::thin();

    let visuals = &mut style.visuals;
    visuals.window_fill = PANEL;
    visuals.window_stroke = Stroke::new(1.0, HOVERED);
    visuals.extreme_bg_color = WELL;
    visuals.weak_text_color = Some(FAINT);
    visuals.selection.bg_fill = SELECTED;
    visuals.selection.stroke = Stroke::new(1.0, ACCENT);
    visuals.text_cursor.stroke = Stroke::new(1.5, ACCENT);
    // A blinking cursor would repaint an idle window.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    for (widget, fill) in [
        (&mut widgets.noninteractive, PANEL),
        (&mut widgets.inactive, RAISED),
        (&mut widgets.hovered, HOVERED),
        (&mut widgets.active, HOVERED),
        (&mut widgets.open, HOVERED),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.fg_stroke.color = TEXT;
        widget.bg_stroke.color = HOVERED;
        widget.corner_radius = CORNER.into();
    }
}
