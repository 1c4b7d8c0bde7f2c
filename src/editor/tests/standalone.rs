//! The editor in the app.

use super::fake_app::FakeApp;
use super::rig::Rig;
use crate::editor::page::Page;
use crate::editor::standalone::{AudioInput, Devices, OutputState};
use std::sync::Arc;

#[test]
fn the_next_run_opens_on_the_last_page_or_on_the_tuner_if_it_is_to_listen() {
    let app = Arc::<FakeApp>::default();
    let next_page = || Rig::in_app(&app).harness.state().page;
    for page in [Page::Tuner, Page::Synth] {
        Rig::in_app(&app).click(&format!("Page {}", page.name()));
        assert_eq!(next_page(), page);
    }
    app.set_wanted(true);
    assert_eq!(next_page(), Page::Tuner);
}

#[test]
fn a_complaint_is_not_covered_by_the_news_that_there_is_no_sound() {
    let app = Arc::<FakeApp>::default();
    let mut rig = Rig::in_app(&app);
    app.set_devices(Devices {
        output: OutputState::Failed("no card".into()),
        ..Devices::default()
    });
    rig.link.complaint.post("The settings were damaged".into());
    rig.settle();
    assert!(rig.shows("The settings were damaged") && rig.shows("No sound"));
}
