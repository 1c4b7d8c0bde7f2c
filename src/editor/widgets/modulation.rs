//! What a knob or a slider shows of its modulation, in positions from 0 to 1.

use super::context::KnobContext;
use crate::editor::routes;
use crate::editor::theme;
use crate::synth::params::{FILTERS, Filter, Kind, Param, Source};
use egui::{Color32, Rangef, Ui};

pub struct ModulationMarks {
    /// Where all its routes together can take it.
    pub whole: Rangef,
    /// Where the route that is shown can, in the colour of its source.
    pub shown: Rangef,
    pub source: Source,
    pub color: Color32,
    /// The parameter that sets that route's amount.
    pub amount: Param,
    /// Where the newest note has it.
    pub now: Option<f32>,
}

impl ModulationMarks {
    /// `None` if nothing moves the parameter.
    pub fn of(ui: &Ui, cx: &mut KnobContext, param: Param) -> Option<Self> {
        let (values, spec) = (&cx.doc.values, param.spec());
        let value = values.get(param);
        let reach = |route: routes::Route| {
            let span = route.span(values);
            let [low, high] = [span.min, span.max].map(|end| route.target.shift(value, end));
            (route.source, route.amount(), Rangef::new(low, high))
        };
        let mut reaches: Vec<_> = routes::onto(values, param).map(reach).collect();
        let mut whole = routes::reachable(values, param, |route| route.span(values));
        // The filter's Mod env knob is shown as if it were a route.
        if let Some(index) = (0..FILTERS).find(|index| param == Filter::Cutoff.of(*index))
            && let octaves = values.get(Filter::Env.of(index))
            && octaves != 0.0
        {
            let ratios = Rangef::new(1.0, octaves.exp2()).as_positive();
            let times = |hz: Rangef| Rangef::new(hz.min * ratios.min, hz.max * ratios.max);
            reaches.push((
                Source::ModEnv,
                Filter::Env.of(index),
                times(Rangef::point(value)),
            ));
            whole = times(whole);
        }
        let chosen = reaches.iter().find(|reach| reach.0 == *cx.shown_source);
        let (source, amount, shown) = *chosen.or(reaches.last())?;

        let position = |value: f32| match spec.kind {
            // A vibrato moves between the steps of a knob of semitones.
            Kind::Whole => ((value - spec.min) / (spec.max - spec.min)).clamp(0.0, 1.0),
            _ => spec.normalize(value),
        };
        let positions = |span: Rangef| Rangef::new(position(span.min), position(span.max));
        let now = cx.activity.motion.value(values, param).map(position);
        cx.activity.animate(ui, param, now.unwrap_or(0.0));
        Some(Self {
            whole: positions(whole),
            shown: positions(shown),
            source,
            color: theme::source_color(source),
            amount,
            now,
        })
    }
}
