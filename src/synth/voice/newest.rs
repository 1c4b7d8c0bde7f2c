//! The modulation of the newest note, which the effects follow. When the last voice has ended it
//! runs on here, so that LFOs, macros and wheels still move a tail.

use super::Voice;
use super::controls::{Controls, MIDDLE_C_HZ, Moment};
use crate::dsp::smoothing::Smoother;
use crate::synth::midi::channels::Channels;
use crate::synth::modulation::matrix::Offsets;
use crate::synth::random::Random;
use crate::synth::settings::Settings;

/// What the effects need to know of the voices that feed them.
#[derive(Clone, Copy)]
pub struct Feed<'a> {
    pub is_sounding: bool,
    pub newest: Option<&'a Voice>,
    pub channels: &'a Channels,
}

pub struct NewestNote {
    controls: Controls,
    moment: Moment,
    /// The age of the voice that was last followed, unless it has ended.
    age_ticks: Option<u64>,
    /// Falls to 0 where a voice is cut short.
    amp_level: Smoother,
}

impl NewestNote {
    /// A voice's note. With none, it is a middle C that has died away.
    pub fn new(voice: Option<&Voice>) -> Self {
        match voice {
            Some(voice) => Self {
                controls: voice.controls,
                moment: voice.moment,
                age_ticks: Some(voice.history.age_ticks),
                amp_level: Smoother::at(voice.moment.amp_level),
            },
            None => Self {
                controls: Controls::new(0.0, MIDDLE_C_HZ, &mut Random::default()),
                moment: Moment::AT_REST,
                age_ticks: None,
                amp_level: Smoother::default(),
            },
        }
    }

    pub fn offsets(&self) -> &Offsets {
        &self.controls.modulators.offsets
    }

    /// Moves on by a tick, with the settings that the voices have just used. Where another note has
    /// become the newest, `on_change` gets the offsets that the old one would have now, and the new.
    pub fn follow(
        &mut self,
        Feed {
            newest, channels, ..
        }: Feed,
        settings: &Settings,
        on_change: impl FnOnce(&Offsets, &Offsets),
    ) {
        let Some(voice) = newest else {
            self.controls.modulators.release();
            self.amp_level.follow(0.0, Some(&settings.smoothing));
            (self.moment.amp_level, self.moment.is_key_down) = (self.amp_level.value, false);
            self.age_ticks = None;
            return self.run_on(settings, channels);
        };
        let next_age = self.age_ticks.map(|age| age + 1);
        if voice.moment.note != self.moment.note || Some(voice.history.age_ticks) != next_age {
            self.run_on(settings, channels);
            on_change(self.offsets(), &voice.controls.modulators.offsets);
        }
        (self.controls, self.moment) = (voice.controls, voice.moment);
        self.age_ticks = Some(voice.history.age_ticks);
        self.amp_level.jump(voice.moment.amp_level);
    }

    fn run_on(&mut self, settings: &Settings, channels: &Channels) {
        self.controls.next(self.moment, settings, channels);
        self.moment.is_start = false;
    }
}
