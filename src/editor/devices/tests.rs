use super::*;
use crate::editor::standalone::MidiInput;
use crate::editor::tests::fake_app::FakeApp;
use crate::link::{WindowSize, lock};
use egui::pos2;
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

struct DialogRig {
    harness: Harness<'static>,
    app: Arc<FakeApp>,
}

impl DialogRig {
    fn new() -> Self {
        let app = Arc::<FakeApp>::default();
        app.set_devices(Devices {
            output: OutputState::Playing {
                driver: Driver::System,
                name: "Speakers".into(),
                rate_hz: 48_000,
                period_frames: 480,
            },
            cards: vec!["Speakers".into(), "Headphones".into()],
            inputs: vec!["Microphone".into()],
            midi: [("Keys", MidiState::On), ("Pads", MidiState::Off)]
                .map(|(name, state)| MidiInput {
                    name: name.into(),
                    state,
                })
                .into(),
        });
        let mut button = DevicesButton::new(app.clone(), app.clone());
        let mut messages = Messages::default();
        let harness = Harness::builder()
            .with_size(WindowSize::DESIGN.sides())
            .with_max_steps(100)
            .with_context_setup(theme::install)
            .build_ui(move |ui| {
                let rect = Rect::from_min_size(pos2(800.0, 8.0), vec2(76.0, 26.0));
                button.show(ui, rect, &mut messages);
            });
        Self { harness, app }
    }

    fn click(&mut self, name: &str) {
        let button = self.harness.get_by_role_and_label(egui::Role::Button, name);
        button.click();
        self.harness.run_ok();
    }

    fn shows(&mut self, text: &str) -> bool {
        self.harness.run_ok();
        let mut found = self.harness.query_all_by_label_contains(text);
        found.next().is_some()
    }
}

#[test]
fn the_dialog_says_what_is_in_use_and_each_click_is_a_choice() {
    let mut rig = DialogRig::new();
    assert!(!rig.app.wants_lists());
    rig.click("Devices");
    assert!(rig.app.wants_lists());
    assert!(rig.shows("Playing on Speakers: 48 kHz, 480 frames a block (10.0 ms)"));
    for name in ["Headphones", "Keys", "Pads", "Microphone"] {
        rig.click(name);
    }
    rig.harness.get_by_label("Block length").click();
    rig.harness.run_ok();
    rig.harness.get_by_label("128 frames").click();
    rig.harness.run_ok();

    let chosen = rig.app.output_choice();
    assert_eq!(chosen.driver, Driver::System);
    assert_eq!(chosen.card.as_deref(), Some("Headphones"));
    assert_eq!(chosen.period_frames, Some(128));
    assert_eq!(rig.app.input_choice().as_deref(), Some("Microphone"));
    assert_eq!(
        *lock(&rig.app.switched),
        [("Keys".into(), false), ("Pads".into(), true)]
    );
    rig.click("Close");
    assert!(!rig.app.wants_lists());
}

#[test]
fn with_no_sound_the_button_says_so_and_the_dialog_says_why() {
    let mut rig = DialogRig::new();
    assert!(!rig.shows("No sound"));
    rig.app.set_devices(Devices {
        output: OutputState::Failed("the JACK server has stopped".into()),
        ..Devices::default()
    });
    assert!(rig.shows("No sound"));
    rig.click("Devices");
    assert!(rig.shows("There is no sound: the JACK server has stopped."));
}
