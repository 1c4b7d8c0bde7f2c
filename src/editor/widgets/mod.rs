//! The controls. Each is placed in a rectangle, has a tooltip and an accessible name, and works
//! from the keyboard. That name is also its identity, so it is used once on a page.

mod assist;
mod button;
mod choice;
mod context;
mod entry;
mod gesture;
mod icon;
mod knob;
mod knob_menu;
mod modulation;
mod panel;
pub mod plot;
mod source;
mod text;
mod tooltip;

pub use assist::{asked_number, asked_steps, describe_slider};
pub use button::{Button, gained_focus, paint_focus, switch};
pub use choice::{
    caption_choice, choice, combo_box, dropdown, menu, menu_with_meanings, reworded_choice,
    segments, segments_with, tabs,
};
pub use context::KnobContext;
pub use entry::{focus_and_select, rename_in_place, text_field, typed_text};
pub use gesture::{claim_arrows, drag_motion, gesture_speed, handle, wheel_notches};
pub use icon::Icon;
pub use knob::{knob, knob_cell, knob_row, slider};
pub use knob_menu::is_picked;
pub use panel::{Panel, dialog, list, panel, tall_list};
pub use source::{is_pointed_at_with_source, paint_dragged_source, source_chip};
pub use text::{TWO_ROWS_HEIGHT, label, paint_text, paragraph};
pub use tooltip::{dimmed, tooltip};
