//! A change of preset under held notes, made in the editor.

#[path = "../../../tests/support/preset_change.rs"]
mod support;

use super::rig::{Call, RATE_HZ, Rig};
use crate::link::lock;
use crate::synth::midi::event::{Event, Note};
use support::{AFTER_FRAMES, BEFORE_FRAMES, CHORD};

/// Each step costs several frames of the window. The CLAP's test goes through all the presets.
const PRESETS: usize = 60;

fn seconds(frames: usize) -> f64 {
    (frames as f64 + 0.5) / RATE_HZ
}

/// Holds the chord, from silence.
fn hold(rig: &mut Rig, frames: usize) -> Vec<f32> {
    rig.play(0.001);
    rig.engine.reset();
    for key in CHORD {
        let (channel, id, velocity) = (0, None, 1.0);
        let note = Note { channel, key, id };
        rig.engine.handle(Event::NoteOn { note, velocity });
    }
    rig.play(seconds(frames))
}

/// Clicks under the chord, in a host that takes the values in three blocks and after the waves.
fn click_under_chord(rig: &mut Rig, button: &str) -> Vec<f32> {
    let mut samples = hold(rig, BEFORE_FRAMES);
    lock(&rig.host).is_stalled = true;
    rig.take_calls();
    // The window's frames are most of this test's cost, and a click of the pointer takes a dozen.
    rig.node(button).click_accesskit();
    rig.harness.step();
    let calls = rig.take_calls();
    for calls in calls.chunks(calls.len().div_ceil(3)) {
        samples.extend(rig.play(seconds(256)));
        for call in calls {
            if let Call::Set(param, value) = call {
                lock(&rig.host).values.set(*param, *value);
            }
        }
    }
    rig.harness.step();
    samples.extend(rig.play(seconds(BEFORE_FRAMES + AFTER_FRAMES - samples.len())));
    samples
}

#[test]
fn stepping_through_factory_presets_and_undoing_it_adds_no_treble_and_ends_no_note() {
    let (mut rig, count, mut verdicts) = (Rig::new(), PRESETS, Vec::new());
    let mut old = hold(&mut rig, BEFORE_FRAMES + AFTER_FRAMES);
    for step in 0..count + 10 {
        let from = rig.link.project.stored().preset_name;
        let changed =
            click_under_chord(&mut rig, if step < count { "Next preset" } else { "Undo" });
        let new = hold(&mut rig, BEFORE_FRAMES + AFTER_FRAMES);
        let to = rig.link.project.stored().preset_name;
        assert_ne!(from, to);
        verdicts.push((
            format!("{from} to {to}"),
            support::judge(&changed, [&old, &new]),
        ));
        old = new;
    }
    support::assert_all(verdicts);
}
