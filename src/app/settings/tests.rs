use super::*;
use crate::editor::standalone::{DeviceControl, Driver, TempoControl, ViewMemory};
use crate::link::Link;
use crate::plugin::Piecewise;
use crate::synth::waves::packing;
use crate::synth::waves::wavetable::Wavetable;
use nice_plug::plugin::ParamValue;
use std::fs;

struct Run {
    settings: AppSettings,
    link: Arc<Link>,
}

impl Run {
    fn start(path: &Path) -> Self {
        Self::with_flags(path, |_| {})
    }

    fn with_flags(path: &Path, flags: impl FnOnce(&mut Choices)) -> Self {
        let plugin = Piecewise::default();
        Self {
            settings: AppSettings::recall(
                Some(path.into()),
                Arc::new(PluginAccess::of(&plugin)),
                flags,
            ),
            link: plugin.link().clone(),
        }
    }

    fn set(&mut self, id: &str, value: f32) {
        let mut state = self.settings.access.get_state();
        state.params.insert(id.into(), ParamValue::F32(value));
        self.settings.access.set_state(state);
        self.settings.save();
    }

    fn get(&self, id: &str) -> f32 {
        match self.settings.access.get_state().params[id] {
            ParamValue::F32(value) => value,
            ParamValue::I32(value) => value as f32,
            _ => unreachable!(),
        }
    }

    fn complaint(&self) -> String {
        self.link.complaint.take().unwrap_or_default()
    }

    fn kill(self) {
        std::mem::forget(self);
    }
}

fn home() -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Piecewise").join("app.json");
    (folder, path)
}

fn json_at(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// A file that has the reference at 415.3 Hz, and the page at 1.
fn used_home() -> (tempfile::TempDir, PathBuf) {
    let (folder, path) = home();
    let mut run = Run::start(&path);
    run.settings.view.set("page", json!(1));
    run.set("reference", 415.3);
    (folder, path)
}

#[test]
fn everything_comes_back_exactly_after_a_kill() {
    let (_folder, path) = used_home();
    let mut run = Run::start(&path);
    run.link.project.store(|stored| {
        stored.window = WindowSize::at_zoom(1.5);
        stored.preset_name = "Bureå".into();
    });
    run.settings.choices.switch_midi("Pads", false);
    run.set("drone", 1.0);
    let (stored, state) = (
        run.link.project.stored(),
        json!(run.settings.access.get_state()),
    );
    run.kill();
    assert_eq!(json_at(&path)["editor.page"], 1);

    let run = Run::start(&path);
    assert_eq!([run.get("reference"), run.get("drone")], [415.3, 1.0]);
    assert_eq!(run.link.project.stored(), stored);
    assert_eq!(json!(run.settings.access.get_state()), state);
    assert_eq!(run.settings.view.get("page"), Some(json!(1)));
    assert!(!run.settings.choices.in_force().wants_midi("Pads", true));
    assert_eq!(run.complaint(), "");
}

#[test]
fn a_change_in_the_last_moment_is_written_on_closing_and_an_idle_run_writes_nothing() {
    let (_folder, path) = home();
    drop(Run::start(&path));
    assert!(!path.exists());
    Run::start(&path).settings.view.set("page", json!(1));
    assert_eq!(Run::start(&path).settings.view.get("page"), Some(json!(1)));
}

#[test]
fn the_settings_of_release_2_keep_their_window_and_their_page() {
    let (_folder, path) = home();
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, include_str!("../../../tests/fixtures/app-2.json")).unwrap();
    let run = Run::start(&path);
    let stored = run.link.project.stored();
    assert_eq!((stored.window.zoom(), stored.program_changes), (0.9, false));
    let view = ["page", "tuner_view"].map(|name| run.settings.view.get(name));
    assert_eq!(json!(view), json!(["Tuner", "SampleSet"]));
    assert_eq!(
        (run.settings.tempo.bpm(), run.complaint()),
        (120.0, "".into())
    );
}

#[test]
fn the_tempo_comes_back_but_not_the_flags_and_a_damaged_one_is_as_new() {
    let (_folder, path) = home();
    let run = Run::start(&path);
    run.settings.tempo.set_bpm(97.5);
    run.settings.tempo.set_follows_clock(false);
    run.settings.tempo.overrule(150.0);
    drop(run);
    let tempo = Run::start(&path).settings.tempo.clone();
    assert_eq!((tempo.bpm(), tempo.follows_clock()), (97.5, false));

    for (bpm, read, is_damaged) in [(json!(-3), 10.0, false), (json!("fast"), 120.0, true)] {
        let mut file = json_at(&path);
        file["tempo"]["bpm"] = bpm;
        fs::write(&path, file.to_string()).unwrap();
        let run = Run::start(&path);
        assert_eq!(run.settings.tempo.bpm(), read);
        assert_eq!(run.complaint().contains("damaged"), is_damaged);
    }
}

#[test]
fn a_flag_lasts_for_one_run_and_a_choice_in_the_window_for_good() {
    let (_folder, path) = home();
    let run = Run::with_flags(&path, |choices| choices.output.driver = Driver::Silent);

    run.settings.choices.choose_input(Some("Microphone"));
    assert_eq!(
        run.settings.choices.in_force().output.driver,
        Driver::Silent
    );
    drop(run);
    let choices = Run::start(&path).settings.choices.in_force();
    assert_eq!(choices.output.driver, Driver::Auto);
    assert_eq!(choices.input.as_deref(), Some("Microphone"));
}

#[test]
fn a_second_app_takes_nothing_from_the_first_that_it_has_not_changed_itself() {
    let (_folder, path) = used_home();
    let [mut first, second] = [(); 2].map(|()| Run::start(&path));
    first.set("reference", 430.0);
    drop(first);
    second
        .link
        .project
        .store(|stored| stored.window = WindowSize::SMALLEST);
    drop(second);
    let next = Run::start(&path);
    assert_eq!(next.get("reference"), 430.0);
    assert_eq!(next.link.project.stored().window, WindowSize::SMALLEST);
}

#[test]
fn of_two_edited_sounds_the_one_that_is_closed_last_comes_back() {
    let (_folder, path) = used_home();
    let [mut first, mut second] = [(); 2].map(|()| Run::start(&path));
    first.set("reference", 430.0);
    second.set("reference", 442.0);
    drop(second);
    drop(first);
    assert_eq!(Run::start(&path).get("reference"), 430.0);
}

#[test]
fn apps_that_write_at_the_same_time_lose_none_of_each_others_parts() {
    let (_folder, path) = home();
    std::thread::scope(|scope| {
        for writer in 0..3 {
            let path = &path;
            scope.spawn(move || {
                for count in 0..4 {
                    let part = Parts::from_iter([(format!("{writer}.{count}"), json!(count))]);
                    file::update(path, &part, |_| true).unwrap();
                }
            });
        }
    });
    assert_eq!(json_at(&path).as_object().unwrap().len(), 3 * 4 + 1);
}

#[test]
fn each_damaged_file_is_set_aside_whole_and_named() {
    let (_folder, path) = used_home();
    let good = fs::read(&path).unwrap();
    let damages: [&[u8]; 5] = [&good[..good.len() / 2], b"", &[0; 999], b"[1]", b"{}"];
    let causes = [
        "EOF while",
        "EOF while",
        "EOF while",
        "a map",
        "no format number",
    ];
    for (damaged, cause) in damages.into_iter().zip(causes) {
        fs::write(&path, damaged).unwrap();
        let mut run = Run::start(&path);
        assert_eq!(run.get("reference"), 440.0);
        let complaint = run.complaint();
        assert!(complaint.contains(cause), "{complaint}");
        run.set("reference", 430.0);
        let aside = complaint.split_once("The old file is ").unwrap().1;
        assert_eq!(fs::read(aside).unwrap(), damaged);
        assert_eq!(Run::start(&path).get("reference"), 430.0);
    }
    let folder = fs::read_dir(path.parent().unwrap()).unwrap();
    let names = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(names.filter(|name| name.contains("damaged")).count(), 5);
}

#[test]
fn a_damaged_part_spoils_no_other_and_is_told_of_once() {
    let (_folder, path) = used_home();
    let mut file = json_at(&path);
    file[DEVICES] = json!({"output": 7});
    file[WINDOW] = json!("wide");
    fs::write(&path, file.to_string()).unwrap();
    let run = Run::start(&path);
    let complaint = run.complaint();
    assert!(complaint.contains("in 'devices'") && complaint.ends_with("app.damaged.json"));
    assert!(complaint.contains("in 'window'"), "{complaint}");
    assert_eq!(run.get("reference"), 415.3);
    assert_eq!(run.link.project.stored().window, WindowSize::DESIGN);
    assert_eq!(json_at(&path.with_extension("damaged.json")), file);
    assert_eq!(Run::start(&path).complaint(), "");
}

#[test]
fn damage_inside_a_part_spares_the_rest_of_it() {
    let (_folder, path) = used_home();
    let mut run = Run::start(&path);
    let tables = [1.0, 2.0, 3.0].map(Wavetable::fullest);
    run.link
        .project
        .store(|stored| stored.drawings = tables.clone());
    run.settings.choices.switch_midi("Pads", false);
    run.set("volume", -3.0);
    drop(run);
    assert!(Run::start(&path).link.project.stored().drawings == tables);

    let mut file = json_at(&path);
    file[DEVICES]["midi"]["Keys"] = json!(7);
    file[SOUND]["params"]["pan"] = json!({"f32": null});
    let damaged = (file.to_string())
        .replace(&packing::pack(&tables[0][9]), "lost")
        .replace(r#""glide":{"#, r#""glide":{oops"#);
    fs::write(&path, &damaged).unwrap();
    let run = Run::start(&path);
    let complaint = run.complaint();
    for cause in [
        "key must be a string",
        "in 'devices'",
        "Pan",
        "Osc 1's frame 10",
    ] {
        assert!(complaint.contains(cause), "{complaint}");
    }
    let aside = fs::read_to_string(path.with_extension("damaged.json"));
    assert!(aside.unwrap() == damaged);
    for run in [run, Run::start(&path)] {
        assert_eq!([run.get("reference"), run.get("volume")], [415.3, -3.0]);
        let mut kept = tables.clone();
        kept[0] = tables[0].with_frame(9, tables[0][8]);
        assert!(run.link.project.stored().drawings == kept);
        assert!(!run.settings.choices.in_force().wants_midi("Pads", true));
        assert_eq!(run.settings.view.get("page"), Some(json!(1)));
        assert_eq!(run.complaint(), "");
    }
}

#[test]
fn a_file_that_a_text_editor_has_saved_again_still_loads() {
    let (_folder, path) = used_home();
    let text = format!("\u{feff}{}", fs::read_to_string(&path).unwrap()).replace('\n', "\r\n");
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into_bytes(), utf16] {
        fs::write(&path, bytes).unwrap();
        assert_eq!(Run::start(&path).get("reference"), 415.3);
    }
}

#[test]
fn a_later_releases_file_gives_what_we_know_of_it_and_is_kept() {
    let (_folder, path) = used_home();
    let mut file = json_at(&path);
    (file["format"], file["effects"]) = (json!(2), json!(["hall"]));
    fs::write(&path, file.to_string()).unwrap();
    let mut run = Run::start(&path);
    assert_eq!(run.get("reference"), 415.3);
    run.set("reference", 430.0);
    assert_eq!(json_at(&path)["effects"], file["effects"]);
    assert_eq!(json_at(&path.with_extension("format-2.json")), file);
}

#[test]
fn a_write_that_fails_is_told_of_once_and_made_up_later() {
    let (_folder, path) = home();
    let mut run = Run::start(&path);
    let in_the_way = path.parent().unwrap();
    fs::write(in_the_way, "").unwrap();
    run.set("reference", 430.0);
    assert!(run.complaint().contains("cannot remember"));
    run.set("reference", 431.0);
    assert_eq!(run.complaint(), "");
    fs::remove_file(in_the_way).unwrap();
    run.settings.save();
    run.kill();
    assert_eq!(Run::start(&path).get("reference"), 431.0);
}
