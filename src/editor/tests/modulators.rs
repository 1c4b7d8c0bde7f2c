//! Drawing an LFO, and bending an envelope.

use super::rig::Rig;
use crate::synth::params::{Choice, Env, Lfo, LfoShape, Slot, Source, Target};
use crate::synth::patch::Patterns;
use crate::synth::waves::drawing::Drawing;
use egui::{Key, Modifiers, PointerButton, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

fn drawing(rig: &Rig, index: usize) -> Drawing {
    rig.link.project.stored().patterns.lfos[index]
}

/// The level in the middle of each of so many steps.
fn levels<const N: usize>(drawing: &Drawing) -> [f64; N] {
    std::array::from_fn(|step| drawing.level_at((step as f64 + 0.5) / N as f64))
}

#[test]
fn a_stock_gate_is_heard_at_once_and_one_undo_takes_it_back() {
    let mut rig = Rig::new();
    rig.automate(Slot::Source.of(0), Source::Lfo3.value());
    rig.automate(Slot::Target.of(0), Target::Level.value());
    rig.automate(Slot::Amount.of(0), 100.0);
    rig.click("Source LFO 3");
    rig.click("Draw LFO 3");
    rig.click("Start from Gate 4");
    rig.strike(60);
    // At 0.5 Hz the gate is open for a quarter of a second, and then shut for as long.
    assert!(rig.peak() > 0.1);
    rig.play(0.1);
    assert_eq!(rig.peak(), 0.0);

    rig.click("Undo");
    assert_eq!(rig.link.project.stored().patterns, Patterns::default());
    assert!(rig.value(Lfo::Drawn.of(2)) == 0.0 && rig.peak() > 0.1);
}

#[test]
fn a_drawing_starts_from_the_built_in_shape_and_is_kept_while_another_plays() {
    let mut rig = Rig::new();
    rig.automate(Lfo::Shape.of(0), LfoShape::Square.value());
    rig.click("LFO 1 Drawn");
    assert_eq!(drawing(&rig, 0), Drawing::pulse(0.5));
    rig.type_into("Point level", "20");
    let own = drawing(&rig, 0);
    assert_eq!(own.points()[0].y, 0.2);

    rig.click("LFO 1 Shape");
    rig.click("Triangle");
    assert_eq!(rig.value(Lfo::Drawn.of(0)), 0.0);
    rig.click("LFO 1 Drawn");
    assert_eq!(drawing(&rig, 0), own);
}

#[test]
fn the_brush_paints_each_step_that_it_passes_by_pointer_or_by_keys() {
    let mut rig = Rig::on_tab("LFO");
    for name in ["Start from Square", "Tool Steps", "Snap", "Snap 1/8"] {
        rig.click(name);
    }
    let canvas = |rig: &Rig| {
        let node = rig.harness.get_by_label_contains("LFO 1, step");
        (
            node.rect().shrink(9.0),
            node.accesskit_node().label().unwrap(),
        )
    };
    let frame = canvas(&rig).0;
    let at = |step: f32, level: f32| frame.lerp_inside([(step + 0.5) / 8.0, 0.5 - 0.5 * level]);
    rig.drag(at(1.0, -0.5), at(5.0, 0.5));
    let painted = [1.0, -0.5, -0.25, 0.0, 0.25, 0.5, -1.0, -1.0];
    assert_eq!(levels(&drawing(&rig, 0)), painted);
    rig.click("Undo");
    assert_eq!(drawing(&rig, 0), Drawing::pulse(0.5));

    rig.click_at(at(1.0, 0.02), PointerButton::Primary, 1);
    for key in [
        Key::ArrowRight,
        Key::PageDown,
        Key::ArrowUp,
        Key::Enter,
        Key::End,
        Key::PageUp,
    ] {
        rig.press(Modifiers::NONE, key);
    }
    let painted = [1.0, 0.0, -0.75, -0.75, -1.0, -1.0, -1.0, 1.0];
    assert_eq!(levels(&drawing(&rig, 0)), painted);
    assert_eq!(canvas(&rig).1, "LFO 1, step 8 of 8, level 100%");
}

#[test]
fn the_middle_of_a_stage_follows_the_pointer_and_bends_it() {
    let mut rig = Rig::new();
    rig.click("Source Env 3");
    let (attack, decay) = (
        "Drag to set Env 3 Attack Curve.",
        "Drag to set Env 3 Decay Curve.",
    );
    let to = rig.centre(attack) + vec2(0.0, 28.0);
    rig.drag(rig.centre(attack), to);
    assert!(rig.value(Env::AttackCurve.of(2)) < 0.0);
    assert!(
        rig.centre(attack).distance(to) < 2.0,
        "{}",
        rig.centre(attack) - to
    );
    rig.drag(rig.centre(decay), rig.centre(decay) - vec2(0.0, 28.0));
    assert!(rig.value(Env::DecayCurve.of(2)) < 20.0);
}
