//! The table of parameters, continued: the arpeggiator.

use super::Values;
use super::choices::*;
use super::spec::{Spec, Unit, choice, list, number, percent, switch, whole};
use super::table::{FEW_STEPS, POINTS, TEMPO_STEPS, group};

/// A step has the LFOs' note lengths, which follow Free in their list.
const FIRST_LENGTH: usize = 1;

fn note_length(default: LfoSync) -> Spec {
    let index = default.value() - FIRST_LENGTH as f32;
    list(&LfoSync::LABELS[FIRST_LENGTH..], index).steps(TEMPO_STEPS)
}

group! { Arp, |_| ("arp", "Arp");
    On "" "" = switch(),
        "Plays the keys that you hold one after another, in time.";
    Mode "_mode" " Mode" = choice(ArpMode::Up).steps(FEW_STEPS),
        "The order in which the keys are played.";
    Rate "_rate" " Rate" = note_length(LfoSync::Sixteenth),
        "The length of a step, at the tempo in the header.";
    Octaves "_octaves" " Octaves" = whole(1, 4, 1, Unit::Octaves),
        "Plays the keys again in the octaves above, so that the arpeggio covers this many.";
    Gate "_gate" " Gate" = number(1.0, 100.0, 50.0, Unit::Percent).target(POINTS),
        "The share of its step for which a note is held. At 100% it lasts until the next one.";
    Swing "_swing" " Swing" = percent(0.0).target(POINTS),
        "Delays every second step, by half a step at 100%. 67% gives the feel of triplets.";
    Latch "_latch" " Latch" = switch(),
        "Keeps the arpeggio going when you let go, until you play a new chord.";
}

impl Values {
    /// Quarter notes in a step of the arpeggiator.
    pub fn arp_step_beats(&self) -> f64 {
        let length = LfoSync::from_value(self.get(Arp::Rate) + FIRST_LENGTH as f32);
        length.beats().unwrap_or(1.0)
    }

    /// Whether an arpeggio goes on with no key or pedal down.
    pub fn is_arp_latched(&self) -> bool {
        self.is_on(Arp::On) && self.is_on(Arp::Latch)
    }
}
