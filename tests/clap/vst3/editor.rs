//! The editor in a VST3 host's window.

use super::host::{Call, Plugin};
use super::view::{Surround, View};
use crate::frame::{DESIGN, Frame, OSC_1_LEVEL, SAVE, click, run, wait_for};
use crate::host::Variable;
use crate::state::field;
use serde_json::json;
use vst3::ComWrapper;
use vst3::Steinberg::Vst::{IEditControllerTrait, ParamID};

#[test]
fn the_editor_is_whole_at_its_first_opening_at_any_scale_and_follows_a_new_one() {
    let mut whole = None;
    for (scale, dpi) in [(1.0, None), (1.25, None), (2.0, None), (1.5, Some(144))] {
        let plugin = Plugin::new();
        let Some(frame) = Frame::new(0) else { return };
        dpi.inspect(|dpi| frame.set_dpi(*dpi));
        let view = View::open(&plugin, &frame, dpi.is_none().then_some(scale));
        frame.assert_scaled(view.size(), scale);
        frame.assert_whole(view.size(), &mut whole, || assert!(!view.idle()));
        if scale == 2.0 {
            view.set_scale(1.0);
            wait_for("a request for the new size", || view.idle());
            frame.assert_whole(DESIGN, &mut whole, || _ = view.idle());
        }
        drop(view);
        assert_eq!(field(&plugin.state(), "window"), json!([1240.0, 660.0]));
        assert_eq!(plugin.handler.calls(), []);
    }
}

#[test]
fn a_text_field_takes_the_hosts_keys_and_an_edit_marks_the_project_on_the_main_thread() {
    const BACKSPACE: i16 = 1;
    const ENTER: i16 = 4;
    const SPACE: i16 = 7;
    // The plugin looks for the folder of presets as it is made.
    let home = tempfile::tempdir().unwrap();
    let _home = Variable::set("XDG_DATA_HOME", home.path());
    let plugin = Plugin::new();
    let Some(frame) = Frame::new(0) else { return };
    let view = View::open(&plugin, &frame, None);
    wait_for("the editor", || frame.has_drawn());
    assert!(!view.press(' ', SPACE) && !view.press('\0', BACKSPACE));
    click(SAVE);
    wait_for("the name's field", || view.press('A', 0));
    for (character, code) in [
        ('\0', SPACE),
        ('b', 0),
        ('c', 0),
        ('\0', BACKSPACE),
        ('\0', ENTER),
    ] {
        assert!(view.press(character, code));
    }
    wait_for("the project to be marked", || {
        view.idle();
        plugin.handler.calls().contains(&Call::MarkChanged)
    });
    assert_eq!(field(&plugin.state(), "preset_name"), "A b");
}

/// Works the first oscillator's level with the mouse, and lets go of the button when it is dropped.
struct Hand<'a> {
    plugin: &'a Plugin,
    id: ParamID,
    /// Each value that the knob has taken.
    values: Vec<f64>,
}

impl<'a> Hand<'a> {
    fn grasp(plugin: &'a Plugin, view: &View) -> Self {
        wait_for("the editor", || view.frame.has_drawn());
        run("xdotool", &format!("mousemove {OSC_1_LEVEL} mousedown 1"));
        // The level is at its top, so this starts the gesture and changes nothing.
        wait_for("the knob to take the focus", || {
            run("xdotool", "mousemove_relative -- 0 -1");
            view.has_focused_control()
        });
        let (id, values) = (plugin.id("Osc 1 Level"), Vec::new());
        Self { plugin, id, values }
    }

    /// While no audio runs the plugin takes each value at once, so it shows before the host hears.
    fn turn_down(&mut self) {
        // SAFETY: the plugin is our own.
        let value = || unsafe { self.plugin.controller.getParamNormalized(self.id) };
        let before = value();
        run("xdotool", "mousemove_relative 0 12");
        wait_for("the knob to turn", || value() < before);
        self.values.push(value());
    }

    /// One whole gesture, with every value in order.
    #[track_caller]
    fn assert_heard(&self) {
        let calls = self.plugin.handler.calls();
        let [Call::Begin(first), between @ .., Call::End(last)] = &calls[..] else {
            panic!("{calls:?}");
        };
        assert_eq!([*first, *last], [self.id; 2]);
        assert_eq!(between.len(), self.values.len(), "{calls:?}");
        for (call, value) in between.iter().zip(&self.values) {
            let is_it = matches!(*call, Call::Perform(id, heard) if id == self.id && (heard - value).abs() < 1e-6);
            assert!(is_it, "{calls:?} for {:?}", self.values);
        }
    }
}

impl Drop for Hand<'_> {
    fn drop(&mut self) {
        run("xdotool", "mouseup 1");
    }
}

#[test]
fn a_gesture_waits_for_the_run_loop_and_arrives_whole_though_the_frame_changes() {
    let plugin = Plugin::new();
    let Some(frame) = Frame::new(0) else { return };
    let view = View::open(&plugin, &frame, None);
    // A second view, made only to ask for its size, must not disturb the first.
    assert_eq!(View::new(&plugin, &frame).size(), DESIGN);
    let mut hand = Hand::grasp(&plugin, &view);
    (0..5).for_each(|_| hand.turn_down());
    assert_eq!(plugin.handler.calls(), []);
    wait_for("the gesture so far", || {
        view.idle();
        plugin.handler.calls().len() == 6
    });
    view.set_frame(None);
    hand.turn_down();
    let next = ComWrapper::new(Surround::default());
    view.set_frame(Some(&next));
    hand.turn_down();
    run("xdotool", "mouseup 1");
    wait_for("the gesture's end", || {
        next.turn();
        plugin.handler.calls().contains(&Call::End(hand.id))
    });
    hand.assert_heard();
}

#[test]
fn a_view_that_closes_in_a_gesture_delivers_it_and_ends_it() {
    let closings: [fn(View) -> Option<View>; 3] = [
        |view| view.remove().then_some(view),
        |view| {
            view.set_frame(None);
            view.remove().then_some(view)
        },
        |_| None,
    ];
    for close in closings {
        let plugin = Plugin::new();
        let Some(frame) = Frame::new(0) else { return };
        let view = View::open(&plugin, &frame, None);
        let mut hand = Hand::grasp(&plugin, &view);
        (0..3).for_each(|_| hand.turn_down());
        let _unreleased = close(view);
        hand.assert_heard();
    }
}

#[test]
fn a_view_may_close_under_a_moving_mouse() {
    let plugin = Plugin::new();
    let Some(frame) = Frame::new(0) else { return };
    for _ in 0..10 {
        let view = View::open(&plugin, &frame, None);
        let (_hand, before) = (Hand::grasp(&plugin, &view), plugin.handler.count());
        std::thread::scope(|scope| {
            let shake = "mousemove_relative 0 9 sleep 0.005 mousemove_relative -- 0 -8 sleep 0.005";
            let mouse = scope.spawn(move || run("xdotool", &[shake; 30].join(" ")));
            wait_for("the knob to turn", || {
                view.idle();
                plugin.handler.count() > before + 2 || mouse.is_finished()
            });
            assert!(view.remove());
        });
        let calls = plugin.handler.calls();
        assert!(
            matches!(calls[before..], [] | [Call::Begin(_), .., Call::End(_)]),
            "{calls:?}"
        );
    }
}

#[test]
fn a_host_whose_run_loop_refuses_the_plugin_still_hears_its_knobs() {
    let plugin = Plugin::new();
    let Some(frame) = Frame::new(0) else { return };
    let view = View::new(&plugin, &frame);
    view.set_frame(Some(&ComWrapper::new(Surround::refusing())));
    assert!(view.attach());
    Hand::grasp(&plugin, &view).turn_down();
    wait_for("the whole gesture", || plugin.handler.count() == 3);
}
