//! The user's folder loses nothing.

use crate::files::preset::*;
use crate::synth::params::Filter;
use std::fs;

fn named(name: &str) -> Preset {
    Preset {
        name: name.into(),
        ..Preset::default()
    }
}

fn names(folder: &Path) -> Vec<String> {
    let presets = list_user(folder).into_iter().flatten();
    presets.map(|preset| preset.name).collect()
}

#[test]
fn any_name_saves_in_the_folder_under_a_file_name_that_every_system_allows() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path().join("new");
    let long = "🎹".repeat(60);
    for (name, stem) in [
        ("../a/b", "%2E.%2Fa%2Fb"),
        ("..%2Fa%2Fb", "%2E.%252Fa%252Fb"),
        ("Ünï: 'x'", "Ünï%3A 'x'"),
        ("CON", "%43ON"),
        ("Nul", "%4Eul"),
        ("aux .2", "%61ux .2"),
        ("com¹", "%63om¹"),
        ("LPT9", "%4CPT9"),
        ("Console", "Console"),
        ("COM10", "COM10"),
        (&long, &long[..200]),
    ] {
        let path = save(&named(name), &folder, None).unwrap();
        assert_eq!(path, folder.join(format!("{stem}.toml")));
        assert_eq!(load(&path).unwrap(), named(name));
    }
    assert_eq!(names(&folder).len(), 11);
    let blank = save(&named(" "), &folder, None);
    assert!(matches!(blank, Err(PresetError::Name)));
}

#[test]
fn a_file_that_holds_anything_else_is_never_replaced() {
    for file in ["Bass.toml", "BASS.TOML"] {
        for text in [
            "format = 1\nname = 'Other'",
            "[[[",
            "format = 99\nname = 'Bass'",
            "",
        ] {
            let folder = tempfile::tempdir().unwrap();
            let old = folder.path().join(file);
            fs::write(&old, text).unwrap();
            // It may have changed since the user agreed to replace it.
            let new = save(&named("Bass"), folder.path(), Some(&old)).unwrap();
            assert_eq!(new, folder.path().join("Bass 2.toml"));
            assert_eq!(fs::read_to_string(old).unwrap(), text);
        }
    }
}

#[test]
fn a_preset_of_the_same_name_is_replaced_only_when_asked_and_where_it_lies() {
    let folder = tempfile::tempdir().unwrap();
    let old = folder.path().join("Live/set 1.toml");
    fs::create_dir(folder.path().join("Live")).unwrap();
    fs::write(&old, "format = 1\nname = 'élan'").unwrap();
    let refusal = save(&named("Élan"), folder.path(), None);
    assert!(matches!(refusal, Err(PresetError::Taken(path)) if path == old));
    assert_eq!(names(folder.path()), ["élan"]);
    assert_eq!(
        save(&named("Élan"), folder.path(), Some(&old)).unwrap(),
        old
    );
    assert_eq!(names(folder.path()), ["Élan"]);
}

#[test]
fn a_replaced_preset_is_set_aside_to_the_byte_and_can_be_restored() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (
        folder.path().join("a.toml"),
        "format = 1\r\nname = 'a' # mine",
    );
    fs::write(&path, text).unwrap();
    // The second time, nothing would be lost.
    for _ in 0..2 {
        save(&named("a"), folder.path(), Some(&path)).unwrap();
    }
    let [set_aside] = &deleted_files(folder.path())[..] else {
        panic!("not one deleted preset");
    };
    assert_eq!(
        fs::read_to_string(restore(set_aside).unwrap()).unwrap(),
        text
    );
    assert_eq!(load(&path).unwrap(), named("a"));
}

#[test]
fn a_typed_value_is_saved_as_it_was_typed() {
    let (folder, mut preset) = (tempfile::tempdir().unwrap(), named("x"));
    preset.patch.values.set(Filter::Cutoff.of(0), 299.999_97);
    let path = save(&preset, folder.path(), None).unwrap();
    assert!(
        fs::read_to_string(path)
            .unwrap()
            .contains("cutoff = 300.0\n")
    );
}

#[test]
fn renaming_keeps_the_rest_of_the_file_and_takes_no_other_presets_name() {
    let folder = tempfile::tempdir().unwrap();
    let old = folder.path().join("a.toml");
    fs::write(&old, "format = 1\nname = 'a' # mine\n").unwrap();
    save(&named("b"), folder.path(), None).unwrap();
    let refusal = rename(&old, "B", folder.path());
    assert!(matches!(refusal, Err(PresetError::Taken(_))));
    assert_eq!(rename(&old, "A", folder.path()).unwrap(), old);
    let new = rename(&old, "c", folder.path()).unwrap();
    assert_eq!(new, folder.path().join("c.toml"));
    let text = fs::read_to_string(new).unwrap();
    assert_eq!(text, "format = 1\nname = \"c\" # mine\n");
    assert_eq!(names(folder.path()), ["b", "c"]);
}

#[test]
fn every_deleted_preset_can_be_restored() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for name in ["a", "A"] {
        delete(&save(&named(name), folder, None).unwrap()).unwrap();
    }
    assert_eq!(names(folder), [""; 0]);
    for path in deleted_files(folder) {
        restore(&path).unwrap();
    }
    assert_eq!(names(folder), ["A", "a"]);
    assert!(deleted_files(folder).is_empty());
}
