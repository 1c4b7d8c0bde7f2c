//! The frame that is drawn on, and how a drawing gets into its table.

use super::shapes;
use crate::editor::model::Model;
use crate::synth::params::{Choice, Osc, Shape};
use crate::synth::waves::drawing::Drawing;
use crate::synth::waves::wavetable::{FrameCountError, Wavetable};

/// An oscillator and one of its frames.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub osc: usize,
    pub frame: usize,
}

impl Place {
    pub fn is_custom(self, model: &Model) -> bool {
        model.values.choice::<Shape>(Osc::Shape.of(self.osc)) == Shape::Custom
    }

    pub fn table(self, model: &Model) -> &Wavetable {
        &model.stored.drawings[self.osc]
    }

    /// The table may have become shorter.
    pub fn within(self, model: &Model) -> Self {
        let frame = self.frame.min(self.table(model).frames().len() - 1);
        Self { frame, ..self }
    }

    pub fn drawing(self, model: &Model) -> Drawing {
        shapes::frame(&model.patch(), self.osc, self.frame)
    }

    /// Where a Morph stands, in frames.
    pub fn playing(self, model: &Model, morph: f32) -> f32 {
        morph / 100.0 * (self.table(model).frames().len() - 1) as f32
    }

    pub fn set_table(self, model: &mut Model, table: Wavetable) {
        model.set(Osc::Shape.of(self.osc), Shape::Custom.value());
        let mut drawings = model.stored.drawings.clone();
        drawings[self.osc] = table;
        model.set_drawings(drawings);
    }

    /// Moves Morph to the frame. Returns the words for that, if it did move.
    pub fn hear(self, model: &mut Model) -> Option<String> {
        let (param, before) = (Osc::Morph.of(self.osc), model.values);
        model.set(Osc::Shape.of(self.osc), Shape::Custom.value());
        model.set(
            param,
            100.0 * self.frame as f32 / self.playing(model, 100.0),
        );
        let morph = param.spec().format(model.values.get(param));
        (morph != param.spec().format(before.get(param))).then(|| {
            format!(
                "Morph was moved to {morph}, to play frame {}.",
                self.frame + 1
            )
        })
    }

    /// Gives the oscillator `table` with a drawing in it. That replaces this frame only if the user
    /// has it in view, or has never drawn on the table. Otherwise it becomes a new last frame, this
    /// place moves there, and the words for that are returned. A full table gets an error message.
    pub fn put(
        &mut self,
        model: &mut Model,
        table: &Wavetable,
        drawing: Drawing,
        is_in_view: bool,
    ) -> Result<Option<String>, FrameCountError> {
        let count = table.frames().len();
        if is_in_view || *table == Wavetable::default() {
            self.frame = self.frame.min(count - 1);
            self.set_table(model, table.with_frame(self.frame, drawing));
            return Ok(None);
        }
        let longer = table.rearranged(&Vec::from_iter((0..count).chain([0])));
        let longer = longer.inspect_err(|_| {
            model.messages.error(format!(
                "The custom wave has no room for a new frame. Delete one of its {count}, or choose Custom to draw over one."
            ));
        })?;
        self.frame = count;
        self.set_table(model, longer.with_frame(count, drawing));
        Ok(Some(format!(
            "This is now frame {} of the custom wave, whose other frames were kept.",
            count + 1
        )))
    }

    /// Takes up a change to the wave that is in view.
    pub fn draw(&mut self, model: &mut Model, drawing: Drawing) {
        let (is_custom, table) = (self.is_custom(model), self.table(model).clone());
        if let Ok(added) = self.put(model, &table, drawing, is_custom)
            && !is_custom
        {
            // A built-in shape that is changed must go on being heard.
            let news = Vec::from_iter(added.into_iter().chain(self.hear(model)));
            if !news.is_empty() {
                model.messages.notice(news.join(" "));
            }
        }
    }
}
