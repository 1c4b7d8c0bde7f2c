//! The zoom at which the editor is drawn. The window sets it, and the controls that resize it read it.

use egui::{Context, Id};

fn id() -> Id {
    Id::unique("zoom")
}

/// How many pixels of the stored size make one of egui's points. egui's own zoom factor also
/// includes the host's scale.
pub fn get(ctx: &Context) -> f32 {
    let known = ctx.data(|data| data.get_temp(id()));
    known.unwrap_or_else(|| ctx.zoom_factor())
}

pub fn set(ctx: &Context, zoom: f32) {
    ctx.data_mut(|data| data.insert_temp(id(), zoom));
}
