//! Whose note an expression, a note-off or an MPE zone's message is.

use super::*;
use crate::synth::midi::event::Expression;
use crate::synth::params::Main;

fn express(note: Note, kind: Expression, value: f32) -> Event {
    let notes = note.into();
    Event::Expression { notes, kind, value }
}

#[test]
fn expressions_stay_with_their_note_on_one_voice() {
    let plain = rms(&sines("").on(69).wait(0.25).play(0.5));
    for mode in ["mono", "legato"] {
        let (first, second) = (with_id(60, 1), with_id(69, 2));
        let mut synth = sines(&format!("voice_mode={mode}"));
        synth.strike(first, 1.0);
        synth.send(express(first, Expression::Tuning, 2.0));
        synth.send(express(first, Expression::Volume, 0.5));
        synth.send(Event::Modulation {
            notes: first.into(),
            param: Main::Pan.into(),
            offset: -0.5,
        });
        let own = rms(&synth.assert_pitch(62.0).play(0.5));
        let next = rms(&synth.strike(second, 1.0).assert_pitch(69.0).play(0.5));
        assert!(db(next / plain).abs() < 0.02, "{mode}");
        // A waiting note goes on listening.
        synth.send(express(first, Expression::Tuning, 3.0));
        synth.send(Event::NoteOff(second.into())).assert_pitch(63.0);
        assert!(db(rms(&synth.play(0.5)) / own).abs() < 0.02, "{mode}");
    }
}

#[test]
fn legato_between_two_notes_of_one_pitch_does_not_swoop() {
    for glide in [0.0, 0.1] {
        let (first, second) = (with_id(57, 1), with_id(69, 2));
        let [mut steady, mut joined] = [(); 2].map(|()| {
            let mut synth = sines(&format!("voice_mode=legato glide={glide}"));
            synth.strike(first, 1.0);
            synth
                .send(express(first, Expression::Tuning, 12.0))
                .wait(0.1);
            synth
        });
        let pairs = std::iter::zip(steady.play(0.2), joined.strike(second, 1.0).play(0.2));
        assert!(pairs.map(|(a, b)| (a - b).abs()).all(|error| error < 1e-4));
    }
}

#[test]
fn a_note_ons_own_tuning_adds_to_the_expression_and_spares_the_note_before() {
    let (mut synth, key) = (sines("amp_release=20"), note(0, 60));
    synth.on(60).wait(0.01).off(60).on(60);
    synth.send(express(key, Expression::StruckTuning, 2.0));
    assert_eq!(synth.keys(), [60, 62]);
    assert_eq!(
        synth.send(express(key, Expression::Tuning, 5.0)).keys(),
        [65, 67]
    );
}

#[test]
fn an_off_on_the_sample_of_a_repeat_ends_only_the_older_note() {
    for mode in ["poly", "mono", "legato"] {
        let mut synth = sines(&format!("voice_mode={mode}"));
        assert_eq!(synth.on(69).wait(0.01).on(69).off(69).keys(), [69]);
        assert!(synth.off(69).is_silent(), "{mode}");
        // One sample later it ends both, and a note of no length ends itself.
        assert!(
            synth
                .on(69)
                .wait(0.01)
                .on(69)
                .wait(1.0 / RATE_HZ)
                .off(69)
                .is_silent()
        );
        assert!(synth.on(69).off(69).is_silent(), "{mode}");
        assert!(synth.on(69).wait(0.01).on(69).off(69).off(69).is_silent());
        assert_eq!(synth.ended().len(), 7, "{mode}");
    }
}

#[test]
fn resetting_the_controllers_of_an_mpe_master_unbends_its_members() {
    let mut synth = sines("");
    synth.rpn(0, 6, 3).send(bend(1, 6_144)).send(bend(9, 0));
    synth.strike(note(1, 72), 1.0).strike(note(9, 52), 1.0);
    assert_eq!(synth.keys(), [50, 60]);
    assert_eq!(synth.control(0, 121, 0).keys(), [50, 72]);
}

#[test]
fn a_change_of_zone_ends_that_zones_notes() {
    let mut synth = sines("amp_release=20");
    synth.rpn(0, 6, 5).rpn(15, 6, 3).send(bend(4, 0));
    synth.strike(note(5, 60), 1.0).strike(note(14, 67), 1.0);
    // Controllers repeat the message, which changes nothing.
    assert_eq!(synth.rpn(0, 6, 5).keys(), [60, 67]);
    assert_eq!(synth.rpn(0, 6, 2).keys(), [67]);
    assert_eq!(synth.strike(note(4, 72), 1.0).keys(), [67, 72]);
    assert!(synth.set("mpe=on").is_silent());
}
