//! Measures the present wave and anti-alias filter with the real engine, on a worker.

use crate::editor::document::Document;
use crate::editor::spectrum::{Trace, window_len};
use crate::filter::LowPass;
use crate::link::Status;
use crate::spectrum::{Analyzer, measure_tone};
use crate::synth::params::{EffectKind, Fx, Main, OSCILLATORS, Osc, Param};
use crate::synth::patch::Patch;
use crate::synth::probe::steady_tone;
use egui::{Pos2, pos2};

/// How much of the step response is shown.
pub const STEP_SAMPLES: f32 = 32.0;
const CURVE_POINTS: u16 = 400;
/// `measure_tone` needs 80 to tell aliases from harmonics.
const CYCLES: f64 = 100.0;
/// Bounds the work for notes far below hearing, which then get no figure.
const MAX_FRAMES: usize = 1 << 19;

/// All that a measurement depends on.
#[derive(Clone, PartialEq)]
pub struct Subject {
    patch: Patch,
    pub rate_hz: f64,
    pub key: u8,
    hz: f64,
}

impl Subject {
    /// The oscillators at the last note played, or the drone while it sounds alone.
    pub fn new(doc: &Document, status: &Status) -> Self {
        let values = &doc.values;
        let mut patch = Patch {
            drawings: doc.stored.drawings.clone(),
            ..Patch::default()
        };
        let mut copy = |param: Param| patch.values.set(param, values.get(param));
        copy(Osc::Morph.of(0));
        [
            Main::Volume,
            Main::AaFilter,
            Main::AaOrder,
            Main::CornerLimit,
        ]
        .map(Param::from)
        .into_iter()
        .for_each(&mut copy);
        let drone_hz = status
            .drone_hz
            .filter(|_| values.is_on(Main::Drone) && status.voices == 0);
        let (key, hz) = if let Some(hz) = drone_hz {
            // The drone's shapes are among the oscillator's, under the same names.
            let name = Param::from(Main::DroneShape)
                .spec()
                .format(values.get(Main::DroneShape));
            patch.values.set(
                Osc::Shape.of(0),
                Osc::Shape.of(0).spec().parse(&name).unwrap_or(0.0),
            );
            (status.drone_key, hz)
        } else {
            (0..OSCILLATORS)
                .flat_map(|osc| Osc::ALL.iter().map(move |param| param.of(osc)))
                .chain([Main::Fm, Main::Osc3Fm, Main::Ring, Main::Unison].map(Param::from))
                .chain(EffectKind::Distortion.params().chain([Fx::Bypass.into()]))
                .for_each(copy);
            status
                .last_note
                .unwrap_or((69, values.get(Main::Reference).into()))
        };
        Self {
            patch,
            rate_hz: status.rate_hz,
            key,
            hz,
        }
    }

    pub fn measure(self) -> Measurement {
        let values = &self.patch.values;
        let order = values.get(Main::AaOrder) as usize;
        let filter = LowPass::new(values.choice(Main::AaFilter), order, self.rate_hz);
        let curve = |end: f32, level: &dyn Fn(&LowPass, f64) -> f64| {
            let xs = (0..=CURVE_POINTS).map(|n| end * f32::from(n) / f32::from(CURVE_POINTS));
            xs.filter_map(|x| Some(pos2(x, level(filter.as_ref().ok()?, x.into()) as f32)))
                .collect()
        };
        Measurement {
            response: curve(1.0, &|filter, x| {
                20.0 * filter.response(x * self.rate_hz).norm().log10()
            }),
            step: curve(STEP_SAMPLES, &LowPass::step_response),
            tones: self.tones(),
            subject: self,
        }
    }

    fn tones(&self) -> Option<[Measured; 2]> {
        let len = window_len(self.rate_hz);
        // The oscillator may be tuned away from the note, so a first run finds its pitch.
        let hz = steady_tone(&self.patch, self.rate_hz, self.hz, 0)?.hz;
        let frames = ((CYCLES * self.rate_hz / hz) as usize)
            .next_power_of_two()
            .min(MAX_FRAMES)
            .max(2 * len);
        let probe = steady_tone(&self.patch, self.rate_hz, self.hz, frames)?;
        let analyzer = Analyzer::new(len);
        Some([probe.ours, probe.naive].map(|samples| Measured {
            trace: Trace::new(&analyzer, &samples, self.rate_hz),
            alias_db: measure_tone(&samples, self.rate_hz, hz).map(|tone| tone.alias_db),
        }))
    }
}

pub struct Measured {
    pub trace: Trace,
    pub alias_db: Option<f64>,
}

pub struct Measurement {
    pub subject: Subject,
    /// The filter's gain in dB, against frequency as a share of the sample rate.
    pub response: Vec<Pos2>,
    /// Its step response, against time in samples.
    pub step: Vec<Pos2>,
    /// Ours and the naive one. `None` if the oscillators are silent.
    pub tones: Option<[Measured; 2]>,
}
