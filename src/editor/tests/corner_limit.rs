//! The warning of a note that is past the corner limit.

use super::rig::Rig;
use crate::synth::params::{Choice, CornerLimit, Main, Osc, Shaper};

#[test]
fn a_note_past_the_limit_is_told_what_to_turn_down_until_the_limit_is_lifted() {
    const WARNING: &str = "A note is past the corner limit, and aliases. Turn down Unison, FM or Drive, or lift the limit on the Quality tab.";
    for (limit, is_warned) in [(CornerLimit::On, true), (CornerLimit::Off, false)] {
        let mut rig = Rig::new();
        rig.automate(Main::CornerLimit, limit.value());
        rig.automate(Main::Unison, 16.0);
        rig.automate(Main::Fm, 100.0);
        rig.automate(Osc::Shaper.of(0), Shaper::Fold.value());
        rig.automate(Osc::Drive.of(0), 30.0);
        rig.strike(96);
        rig.play(0.03);
        rig.settle();
        assert_eq!(rig.shows(WARNING), is_warned);
    }
}
