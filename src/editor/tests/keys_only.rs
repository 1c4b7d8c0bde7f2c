//! The editor without a mouse.

use super::rig::Rig;
use crate::editor::routes::Route;
use crate::link::lock;
use crate::synth::params::{Choice, Filter, SLOTS, Slot, Source, Target};
use egui::{Key, Modifiers};
use egui_kittest::kittest::{By, NodeT, Queryable};

fn focused(rig: &Rig) -> String {
    let mut nodes = rig
        .harness
        .query_all(By::new().predicate(|node| node.is_focused()));
    let name = nodes.next().and_then(|node| node.accesskit_node().label());
    name.unwrap_or_default()
}

fn focus(rig: &mut Rig, name: &str) {
    rig.node(name).focus();
    rig.settle();
}

/// Where the focus is after each of some presses of a key.
fn stops<const N: usize>(rig: &mut Rig, modifiers: Modifiers, key: Key) -> [String; N] {
    std::array::from_fn(|_| {
        rig.press(modifiers, key);
        focused(rig)
    })
}

fn press_until(rig: &mut Rig, key: Key, name: &str) {
    for _ in 0..30 {
        if focused(rig) == name {
            return;
        }
        rig.press(Modifiers::NONE, key);
    }
    panic!("{key:?} never leads to {name}");
}

#[test]
fn tab_goes_by_where_the_controls_lie_and_not_by_the_order_of_their_making() {
    let mut rig = Rig::new();
    focus(&mut rig, "Mod wheel");
    let onward = stops(&mut rig, Modifiers::NONE, Key::Tab);
    assert_eq!(
        onward,
        ["Octave down", "Keyboard", "Octave up", "Page Synth"]
    );
    assert_eq!(stops(&mut rig, Modifiers::SHIFT, Key::Tab), ["Octave up"]);
}

#[test]
fn ctrl_tab_and_ctrl_page_down_go_from_section_to_section_and_turn_no_knob() {
    let mut rig = Rig::new();
    let onward = stops(&mut rig, Modifiers::CTRL, Key::Tab);
    assert_eq!(onward, ["Page Synth", "Tab Voice", "Osc 1 Shape Saw"]);
    focus(&mut rig, "Volume");
    let onward = stops(&mut rig, Modifiers::CTRL, Key::PageDown);
    assert_eq!(onward, ["Source Macro 1", "Pitch wheel"]);
    let back = stops(&mut rig, Modifiers::CTRL | Modifiers::SHIFT, Key::Tab);
    assert_eq!(back, ["Source Macro 1", "Voice Mode"]);
    assert_eq!(rig.take_calls(), []);
}

#[test]
fn a_route_is_made_set_and_removed_from_its_knob() {
    let mut rig = Rig::new();
    let routes = |rig: &Rig| Route::all(&lock(&rig.host).values).collect::<Vec<_>>();
    let before = routes(&rig).len();
    focus(&mut rig, "Cutoff");
    rig.press(Modifiers::SHIFT, Key::Enter);
    assert_eq!(focused(&rig), "Modulate with");
    rig.press(Modifiers::NONE, Key::ArrowRight);
    press_until(&mut rig, Key::ArrowDown, "LFO 2");
    rig.press(Modifiers::NONE, Key::Enter);
    let route = routes(&rig)[before];
    assert_eq!(route.source, Source::Lfo2);
    assert!(route.target.params().eq([Filter::Cutoff.of(0)]));
    assert_eq!(focused(&rig), "Cutoff");

    let [amount, cutoff] = [rig.value(route.amount()), rig.value(Filter::Cutoff.of(0))];
    rig.press(Modifiers::COMMAND, Key::ArrowUp);
    assert!(rig.value(route.amount()) > amount && rig.value(Filter::Cutoff.of(0)) == cutoff);

    rig.press(Modifiers::SHIFT, Key::Enter);
    assert_eq!(focused(&rig), "Remove LFO 2");
    rig.press(Modifiers::NONE, Key::Enter);
    assert_eq!((routes(&rig).len(), &*focused(&rig)), (before, "Cutoff"));
}

#[test]
fn the_focus_comes_back_from_a_menu_a_dialog_and_escape() {
    let mut rig = Rig::new();
    for (control, modifiers) in [
        ("Filter Mode", Modifiers::NONE),
        ("Volume", Modifiers::SHIFT),
        ("Save", Modifiers::NONE),
    ] {
        focus(&mut rig, control);
        rig.press(modifiers, Key::Enter);
        assert!(![control, ""].contains(&&*focused(&rig)), "{control}");
        assert_eq!(stops(&mut rig, Modifiers::NONE, Key::Escape), [control]);
        // A second Escape gives the keys back to the host.
        assert_eq!(stops(&mut rig, Modifiers::NONE, Key::Escape), [""]);
        assert_eq!(stops(&mut rig, Modifiers::NONE, Key::Tab), [control]);
    }
}

#[test]
fn the_focus_scrolls_a_full_list_of_routes_and_outlives_a_removed_one() {
    let mut rig = Rig::new();
    for slot in 0..SLOTS {
        let values = &mut lock(&rig.host).values;
        values.set(Slot::Source.of(slot), Source::Lfo1.value());
        values.set(Slot::Target.of(slot), Target::all()[1].value());
    }
    rig.click("Tab Routes");
    let list_foot = rig.node("Volume").rect().top();
    assert!(rig.centre("Remove Mod 31").y > list_foot);
    focus(&mut rig, "Mod 31 Amount");
    assert_eq!(
        stops(&mut rig, Modifiers::NONE, Key::Tab),
        ["Remove Mod 31"]
    );
    rig.harness.run_steps(15);
    assert!(rig.centre("Remove Mod 31").y < list_foot);
    assert_eq!(
        stops(&mut rig, Modifiers::NONE, Key::Enter),
        ["Remove Mod 32"]
    );
}
