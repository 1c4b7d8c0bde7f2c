//! The habits of the controls, and what the host sees of them.

use super::rig::{Call, Rig};
use crate::link::{WindowSize, lock};
use crate::synth::params::{Env, Filter, Fx, Main, Osc, Param, SLOTS, Slot};
use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Rect, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

fn turn_wheel(rig: &mut Rig, name: &str, notches: f32) {
    rig.harness.hover_at(rig.centre(name));
    rig.harness.event(Event::MouseWheel {
        unit: MouseWheelUnit::Line,
        delta: vec2(0.0, notches),
        modifiers: Modifiers::NONE,
        phase: egui::TouchPhase::Move,
        source: egui::MouseWheelSource::Unknown,
    });
    rig.settle();
}

fn drag_up(rig: &mut Rig, name: &str, points: f32) {
    rig.drag(rig.centre(name), rig.centre(name) - vec2(0.0, points));
}

#[test]
fn a_drag_reaches_the_host_as_one_gesture_and_is_one_undo_step() {
    let (mut rig, pan) = (Rig::new(), Param::from(Main::Pan));
    drag_up(&mut rig, "Pan", 40.0);
    let sets = [10.0, 20.0, 30.0, 40.0].map(|value| Call::Set(pan, value));
    assert_eq!(
        rig.take_calls(),
        [&[Call::Begin(pan)], &sets[..], &[Call::End(pan)]].concat()
    );
    rig.click("Undo");
    assert_eq!(
        rig.take_calls(),
        [Call::Begin(pan), Call::Set(pan, 0.0), Call::End(pan)]
    );
    rig.click("Redo");
    assert_eq!(rig.value(pan), 40.0);
}

#[test]
fn shift_is_ten_times_finer_and_a_double_click_resets() {
    let mut rig = Rig::new();
    rig.harness.event(Event::ModifiersChanged(Modifiers::SHIFT));
    drag_up(&mut rig, "Pan", 40.0);
    assert!((rig.value(Main::Pan) - 4.0).abs() < 1e-3);
    rig.click_at(rig.centre("Pan"), PointerButton::Primary, 2);
    assert_eq!(rig.value(Main::Pan), 0.0);
}

#[test]
fn notches_of_the_wheel_step_a_control_and_are_undone_together() {
    let mut rig = Rig::new();
    turn_wheel(&mut rig, "AA Order", -1.0);
    turn_wheel(&mut rig, "AA Order", -2.0);
    assert_eq!(rig.value(Main::AaOrder), 13.0);
    rig.click("Undo");
    assert_eq!(rig.value(Main::AaOrder), 16.0);
    rig.open_tab("Quality");
    turn_wheel(&mut rig, "Dither", 1.0);
    assert_eq!(rig.node("Dither").value().unwrap(), "16 bits");
}

#[test]
fn typed_values_are_read_as_people_write_them() {
    let mut rig = Rig::new();
    for (param, text, value) in [
        (Filter::Cutoff.of(0), "415,3", 415.3),
        (Filter::Cutoff.of(0), "1.2k", 1200.0),
        (Main::Volume.into(), "−6 dB", -6.0),
        (Env::Attack.of(0), "250", 0.25),
        (Env::Attack.of(0), "2", 2.0),
    ] {
        rig.type_into(&param.spec().name, text);
        assert_eq!(rig.value(param), value, "{text}");
    }
    rig.type_into("Volume", "loud");
    assert!(rig.shows("Volume takes -60 dB to 12 dB, not 'loud'"));
    assert_eq!(rig.value(Main::Volume), -6.0);
    rig.click("Dismiss");
    assert!(!rig.shows("Volume takes"));
}

#[test]
fn a_digit_starts_an_entry_and_escape_abandons_it() {
    let mut rig = Rig::new();
    rig.click("Voices");
    for (key, value) in [(Key::Escape, 64.0), (Key::Enter, 12.0)] {
        rig.harness.event(Event::Text("1".into()));
        rig.harness.event(Event::Text("2".into()));
        rig.press(Modifiers::NONE, key);
        assert_eq!(rig.value(Main::Voices), value);
    }
}

#[test]
fn digits_that_come_in_one_frame_all_open_the_field() {
    let mut rig = Rig::new();
    rig.node("Voices").focus();
    rig.settle();
    let digits = ["4", "0"].map(|digit| Event::Text(digit.into()));
    rig.harness.input_mut().events.extend(digits);
    rig.settle();
    rig.press(Modifiers::NONE, Key::Enter);
    assert_eq!(rig.value(Main::Voices), 40.0);
}

#[test]
fn controls_work_from_the_keyboard_and_leave_space_to_the_host() {
    let mut rig = Rig::new();
    rig.node("Osc 1 Pan").focus();
    rig.settle();
    for key in [Key::Tab, Key::ArrowUp, Key::ArrowRight] {
        rig.press(Modifiers::NONE, key);
    }
    assert_eq!(rig.value(Osc::Octave.of(0)), 2.0);
    rig.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.value(Osc::Octave.of(0)), 0.0);
    rig.node("Osc 1 Octave").decrement_accesskit();
    rig.node("Drone").focus();
    rig.press(Modifiers::NONE, Key::Space);
    assert_eq!(
        [rig.value(Osc::Octave.of(0)), rig.value(Main::Drone)],
        [-1.0, 0.0]
    );
    rig.press(Modifiers::NONE, Key::Enter);
    assert_eq!(rig.value(Main::Drone), 1.0);
}

#[test]
fn automation_moves_the_control_and_undo_leaves_it_alone() {
    let mut rig = Rig::new();
    rig.click("Filter Mode");
    rig.click("Band-pass");
    rig.automate(Filter::Cutoff.of(0), 250.0);
    assert_eq!(rig.node("Cutoff").value().unwrap(), "250 Hz");
    assert_eq!(rig.node("Filter Mode").value().unwrap(), "Band-pass");
    rig.click("Undo");
    assert_eq!(
        [
            rig.value(Filter::Mode.of(0)),
            rig.value(Filter::Cutoff.of(0))
        ],
        [0.0, 250.0]
    );
}

#[test]
fn the_dot_on_the_filter_curve_switches_it_on_and_moves_it_as_one_step() {
    let mut rig = Rig::new();

    let dot = rig.centre("Drag to set Cutoff and Resonance.");
    rig.drag(dot, dot + vec2(-120.0, -20.0));
    let moved = rig.centre("Drag to set Cutoff and Resonance.") - dot;
    assert!((moved - vec2(-120.0, -20.0)).length() < 1.0, "{moved}");
    assert!(rig.value(Filter::Cutoff.of(0)) < 1_000.0 && rig.value(Filter::Resonance.of(0)) > 20.0);
    assert_eq!(rig.node("Filter Mode").value().unwrap(), "Low-pass 24");
    rig.click("Undo");
    assert_eq!(
        [
            rig.value(Filter::Cutoff.of(0)),
            rig.value(Filter::Resonance.of(0))
        ],
        [4_000.0, 0.0]
    );
}

#[test]
fn closing_the_window_in_a_drag_ends_the_gesture() {
    let mut rig = Rig::new();
    let knob = rig.centre("Pan");
    rig.harness.hover_at(knob);
    rig.harness.drag_at(knob);
    rig.harness.hover_at(knob - vec2(0.0, 30.0));
    rig.settle();
    assert_eq!(lock(&rig.host).gestures, [Main::Pan.into()]);
    rig.harness.state_mut().close();
    assert_eq!(lock(&rig.host).gestures, []);
}

#[test]
fn every_parameter_has_a_named_control_inside_the_window() {
    let mut rig = Rig::new();
    let window = Rect::from_min_size(egui::Pos2::ZERO, WindowSize::DESIGN.sides().into());
    // The list of the effects is the control of their order.
    let mut missing: Vec<&str> = Param::all()
        .filter(|param| *param != Fx::Order.into())
        .map(|param| param.spec().name.as_str())
        .collect();
    for slot in 0..SLOTS {
        for end in [Slot::Source, Slot::Target] {
            lock(&rig.host).values.set(end.of(slot), 1.0);
        }
    }
    for tab in [
        "Page Synth",
        "Show filter 2",
        "Source Mod Env",
        "Source Env 3",
        "Source LFO 2",
        "Source LFO 3",
        "Source LFO 4",
        "Tab Wave",
        "Edit Osc 2",
        "Edit Osc 3",
        "Tab Effects",
        "Show EQ",
        "Show Compressor",
        "Show Chorus",
        "Show Phaser",
        "Show Delay",
        "Show Reverb",
        "Tab Arp",
        "Tab Routes",
        "Tab Quality",
        "Page Tuner",
    ] {
        rig.click(tab);
        missing.retain(|name| {
            // Options that stand side by side each add their own name.
            let first_option = Param::all()
                .map(Param::spec)
                .find(|spec| spec.name == *name)
                .unwrap()
                .format(0.0);
            let names = [name.to_string(), format!("{name} {first_option}")];
            let mut nodes = names
                .iter()
                .flat_map(|name| rig.harness.query_all_by_label(name));
            // The list of routes scrolls.
            let scrolls = name.starts_with("Mod ") && !name.starts_with("Mod Env");
            !nodes.any(|node| {
                node.accesskit_node().role() != Role::Label
                    && (scrolls || window.contains_rect(node.rect()))
            })
        });
    }
    assert_eq!(missing, [""; 0]);
}

#[test]
fn the_zoom_menu_and_the_corner_change_the_stored_size() {
    let mut rig = Rig::new();
    rig.click("Menu");
    rig.click("150%");
    assert_eq!(
        rig.link.project.stored().window,
        WindowSize::from([1860.0, 990.0])
    );
    rig.drag(egui::pos2(1233.0, 653.0), egui::pos2(993.0, 593.0));
    assert_eq!(
        rig.link.project.stored().window,
        WindowSize::from([1000.0, 600.0])
    );
}

#[test]
fn a_menu_is_opened_walked_and_answered_from_the_keyboard() {
    let mut rig = Rig::new();
    rig.node("Filter Mode").focus();
    rig.settle();
    for key in [
        Key::Enter,
        Key::ArrowDown,
        Key::ArrowDown,
        Key::ArrowDown,
        Key::Enter,
    ] {
        rig.press(Modifiers::NONE, key);
    }
    assert_eq!(rig.node("Filter Mode").value().unwrap(), "Band-pass");
    rig.press(Modifiers::NONE, Key::ArrowDown);
    assert_eq!(rig.node("Filter Mode").value().unwrap(), "High-pass");
}

#[test]
fn a_window_that_is_briefly_too_small_keeps_its_layout() {
    for view in ["Page Synth", "Page Tuner", "Browse presets", "Import…"] {
        let mut rig = Rig::on_tab("Wave");
        rig.click(view);
        let control = if view == "Page Tuner" {
            "Reference A4"
        } else {
            "Volume"
        };
        let place = rig.centre(control);
        for size in [vec2(620.0, 330.0), vec2(1.0, 1.0)] {
            rig.harness.set_size(size);
            rig.settle();
            assert_eq!(rig.centre(control), place);
        }
    }
}

#[test]
fn a_control_waits_a_moment_for_a_slow_host_and_then_shows_the_truth() {
    let mut rig = Rig::new();
    lock(&rig.host).is_stalled = true;
    turn_wheel(&mut rig, "Unison", 1.0);
    turn_wheel(&mut rig, "Unison", 1.0);
    assert_eq!(rig.node("Unison").value().unwrap(), "3");
    rig.harness.run_steps(20);
    assert_eq!(rig.node("Unison").value().unwrap(), "1");
}

#[test]
fn a_message_covers_no_control_and_ends_with_its_page_or_its_preset() {
    let mut rig = Rig::new();
    for change in ["Next preset", "Browse presets", "Page Tuner"] {
        rig.type_into("Volume", &"very loud ".repeat(40));
        let message = rig.harness.get_by_label_contains("Volume takes").rect();
        for role in [Role::Button, Role::Slider, Role::ComboBox, Role::CheckBox] {
            let mut controls = rig.harness.query_all_by_role(role);
            assert!(controls.all(|control| !control.rect().intersects(message.shrink(0.5))));
        }
        rig.click(change);
        assert!(!rig.shows("Volume takes"), "{change}");
    }
}

#[test]
fn turning_warp_or_drive_switches_it_on() {
    let mut rig = Rig::new();
    for (knob, mode, shown) in [
        ("Osc 1 Warp", "Osc 1 Warp Mode", "Bend"),
        ("Osc 2 Drive", "Osc 2 Shaper", "Fold"),
    ] {
        drag_up(&mut rig, knob, 30.0);
        assert_eq!(rig.node(mode).value().unwrap(), shown);
    }
    rig.click("Osc 1 Warp Mode");
    rig.click("Mirror");
    drag_up(&mut rig, "Osc 1 Warp", 30.0);
    assert_eq!(rig.node("Osc 1 Warp Mode").value().unwrap(), "Mirror");
}

#[test]
fn a_knobs_menu_types_a_value_and_resets_it() {
    let mut rig = Rig::new();
    rig.pick("Pan", &["Type a value"]);
    rig.harness.event(Event::Text("25".into()));
    rig.press(Modifiers::NONE, Key::Enter);
    assert_eq!(rig.value(Main::Pan), 25.0);
    rig.pick("Pan", &["Reset"]);
    assert_eq!(rig.value(Main::Pan), 0.0);
}

#[test]
fn a_faded_controls_tooltip_says_what_would_wake_it() {
    let mut rig = Rig::new();
    let tooltip_says = |rig: &mut Rig, control, text| {
        rig.harness.hover_at(rig.centre(control));
        rig.harness.run_steps(40);
        rig.shows(text)
    };
    assert!(tooltip_says(&mut rig, "Osc 2 Width", "Raise its Level"));
    rig.automate(Osc::Level.of(1), 50.0);
    assert!(tooltip_says(&mut rig, "Osc 2 Width", "Choose Pulse"));
    assert!(tooltip_says(&mut rig, "Osc 2 Fine", "by cents"));
    assert!(!rig.shows("Choose Pulse"));
}

#[test]
fn a_click_on_an_oscillators_picture_opens_its_wave() {
    let mut rig = Rig::new();
    rig.click("Edit the wave of Osc 2");
    assert!(rig.shows("Osc 2 Morph") && !rig.shows("Osc 1 Morph"));
}
