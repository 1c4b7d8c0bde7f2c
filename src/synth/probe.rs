//! An oscillator alone, for plots: its steady tone from the real engine, and its wave with no filter.

use super::midi::event::{Event, Expression, Note};
use super::params::Values;
use super::params::{EffectKind, Main, OSCILLATORS, Osc, Param, Shaper, WarpMode};
use super::patch::Patch;
use super::rack::{effect_controls, output_gain};
use super::voice::{fm_cycles, shaping_kinds};
use super::waves::palette::Palette;
use super::{Engine, gain_of_db};
use crate::dsp::backend::Backend;
use crate::oscillator::{Controls, OscillatorBank, Pairing, ShapingKinds, Waves};

/// Long enough for the attack, and for the anti-alias filter to stop ringing.
const SETTLING_SECONDS: f64 = 0.1;
/// The same for the high-pass that follows a shaped wave, or the distortion.
const SHAPED_SETTLING_SECONDS: f64 = 0.4;
/// The furthest that a modulator is set from its carrier for a probe, either way.
const MOST_RATIO: f64 = 16.0;

pub struct Probe {
    pub ours: Vec<f32>,
    pub naive: Vec<f32>,
    /// The fundamental, after the oscillators' own shifts.
    pub hz: f64,
}

/// An oscillator's frequency against the note's.
fn ratio(values: &Values, oscillator: usize) -> f64 {
    let value = |control: Osc| f64::from(values.get(control.of(oscillator)));
    let semitones = 12.0 * value(Osc::Octave) + value(Osc::Semitone) + value(Osc::Fine) / 100.0;
    value(Osc::Ratio) * (semitones / 12.0).exp2()
}

/// The nearest whole multiple or fraction, as its numerator and its denominator.
fn nearest_whole(ratio: f64) -> [f64; 2] {
    [ratio, ratio.recip()].map(|side| side.clamp(1.0, MOST_RATIO).round())
}

/// Plays the patch's first audible oscillator on a note of `hz`, with no detuning, tone filter,
/// modulation or dither, and no effect but the distortion, so that whatever is not a harmonic is an
/// alias. Each oscillator that modulates it is moved to its nearest whole multiple or fraction.
pub fn steady_tone(patch: &Patch, rate_hz: f64, hz: f64, frames: usize) -> Option<Probe> {
    /// The heard oscillator's Ratio, which leaves the others room for [`MOST_RATIO`] either way.
    const CARRIER_RATIO: f64 = 2.0;
    let values = &patch.values;
    let heard = (0..OSCILLATORS)
        .find(|index| values.is_on(Osc::Level.of(*index)))
        .unwrap_or(0);
    let (operators, kinds) = (values.operators(heard), shaping_kinds(values, heard));
    let is_shaped =
        operators.len() > 1 || (kinds.warp, kinds.shaper) != (WarpMode::Off, Shaper::Off);

    let mut bare = Patch::default();
    let copied = [
        Main::Volume,
        Main::AaFilter,
        Main::AaOrder,
        Main::CornerLimit,
    ];
    let is_distorted = values.is_heard(EffectKind::Distortion);
    let distortion = EffectKind::Distortion.params().filter(|_| is_distorted);
    for param in copied.into_iter().map(Param::from).chain(distortion) {
        bare.values.set(param, values.get(param));
    }
    bare.values.set(Main::Spread, 0.0);
    // The carrier's cycles until the sound repeats.
    let mut period = 1.0;
    for (to, from) in operators.enumerate() {
        bare.drawings[to] = patch.drawings[from].clone();
        for (new, old) in Osc::modulations(to).iter().zip(Osc::modulations(from)) {
            bare.values.set(*new, values.get(*old));
        }
        let [above, below] = nearest_whole(ratio(values, from) / ratio(values, heard));
        let mut multiples = (1..).map(|n| period * f64::from(n));
        period = multiples.find(|cycles| cycles % below == 0.0)?;
        for control in Osc::ALL {
            let value = match control {
                Osc::Octave | Osc::Semitone | Osc::Fine | Osc::Detune | Osc::Pan => 0.0,
                Osc::Level if to > 0 => 0.0,
                Osc::Ratio => (CARRIER_RATIO * above / below) as f32,
                // Copies share the pieces that a shaped wave may be cut into.
                Osc::Unison if is_shaped => values.copies(from) as f32,
                Osc::Unison => 1.0,
                _ => values.get(control.of(from)),
            };
            bare.values.set(control.of(to), value);
        }
    }

    let new = if is_distorted {
        Engine::new
    } else {
        Engine::without_effects
    };
    let mut engine = new(rate_hz).ok()?;
    engine.set_patch(&bare);
    let note = Note {
        channel: 0,
        key: 69,
        id: None,
    };
    engine.handle(Event::NoteOn {
        note,
        velocity: 1.0,
    });
    let tuning = 12.0 * (hz / 440.0 * ratio(values, heard) / CARRIER_RATIO).log2();
    let (notes, kind, value) = (note.into(), Expression::Tuning, tuning as f32);
    engine.handle(Event::Expression { notes, kind, value });

    let settling = (rate_hz
        * if is_shaped || is_distorted {
            SHAPED_SETTLING_SECONDS
        } else {
            SETTLING_SECONDS
        }) as usize;
    let mut ours = vec![0.0; settling + frames];
    engine.render(&mut ours, &mut vec![0.0; settling + frames]);
    ours.drain(..settling);
    let (bank, hz, gain) = engine.allocator.voices().next()?.inspect()?;
    let waves = waves(&engine.settings.palettes);
    let distortion = effect_controls(values, engine.tempo_bpm()).distortion;
    let volume = output_gain(values.get(Main::Volume).into());
    let naive = (0..frames).map(|frame| {
        let dry = gain * bank.naive_value(&waves, 0, frame as f64);
        (volume
            * if is_distorted {
                distortion.curve(dry)
            } else {
                dry
            }) as f32
    });
    Some(Probe {
        naive: naive.collect(),
        ours,
        hz: hz / period,
    })
}

/// One oscillator's wave as it plays: morphed, synced, warped, driven, and modulated.
pub struct Cycle {
    palettes: [Palette; OSCILLATORS],
    bank: OscillatorBank,
    oscillator: usize,
}

impl Cycle {
    pub fn new(patch: &Patch, oscillator: usize) -> Self {
        let values = &patch.values;
        let palettes: [_; OSCILLATORS] = std::array::from_fn(|index| {
            let mut palette = Palette::new(1.0);
            palette.select(values.choice(Osc::Shape.of(index)));
            palette.draw(&patch.drawings[index]);
            palette.settle();
            palette
        });
        let value = |param: Param| f64::from(values.get(param));
        let depth = |index: usize, which: usize| {
            let amount = Osc::modulations(index).get(which);
            amount.map_or(0.0, |amount| value((*amount).into()) / 100.0)
        };
        let controls: [_; OSCILLATORS] = std::array::from_fn(|index| Controls {
            mix: palettes[index].mix(value(Osc::Morph.of(index)) / 100.0),
            delay: value(Osc::Width.of(index)) / 100.0,
            increment: ratio(values, index) / ratio(values, oscillator),
            sync: value(Osc::Sync.of(index)),
            kinds: ShapingKinds {
                pairing: Pairing::Equal,
                ..shaping_kinds(values, index)
            },
            warp: value(Osc::Warp.of(index)) / 100.0,
            drive: gain_of_db(value(Osc::Drive.of(index))),
            fm: fm_cycles(depth(index, 0)),
            ring: depth(index, 1),
            ..Controls::default()
        });
        let mut bank = OscillatorBank::new(Backend::best(), OSCILLATORS);
        bank.steer(&controls, &waves(&palettes));
        Self {
            palettes,
            bank,
            oscillator,
        }
    }

    /// The level at full scale, some cycles after all oscillators were at phase 0.
    pub fn level_at(&self, cycles: f64) -> f64 {
        (self.bank).naive_value(&waves(&self.palettes), self.oscillator, cycles)
    }
}

fn waves(palettes: &[Palette]) -> [&dyn Waves; OSCILLATORS] {
    std::array::from_fn(|index| &palettes[index] as _)
}
