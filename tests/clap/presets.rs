//! Presets in a host's own browser, and under held notes.

#[path = "../support/preset_change.rs"]
pub mod support;

use crate::host::{Audio, Plugin, Variable, entry, on, set_value};
use clack_extensions::params::PluginParams;
use clack_host::events::UnknownEvent;
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, clap_plugin_preset_load};
use clap_sys::factory::preset_discovery::*;
use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::ptr::{from_ref, null};
use support::{AFTER_FRAMES, BEFORE_FRAMES, CHORD};

/// A preset as a host's browser keeps it.
#[derive(Clone, Debug, Default)]
struct Listed {
    kind: u32,
    location: Option<CString>,
    name: String,
    load_key: Option<CString>,
}

unsafe fn owned(text: *const c_char) -> Option<CString> {
    // SAFETY: the plugin gives null or a string.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.into())
}

fn pointer(text: &Option<CString>) -> *const c_char {
    text.as_deref().map_or(null(), CStr::as_ptr)
}

/// Crawls each location that the plugin declares. A file that it refuses is left out.
fn discover() -> Vec<Listed> {
    type List = RefCell<Vec<Listed>>;
    extern "C" fn on_type(
        _: *const clap_preset_discovery_indexer,
        _: *const clap_preset_discovery_filetype,
    ) -> bool {
        true
    }
    unsafe extern "C" fn on_location(
        indexer: *const clap_preset_discovery_indexer,
        place: *const clap_preset_discovery_location,
    ) -> bool {
        // SAFETY: the indexer is ours, and the location lasts for the call.
        unsafe {
            let (kind, location) = ((*place).kind, owned((*place).location));
            (*(*indexer).indexer_data.cast::<List>())
                .borrow_mut()
                .push(Listed {
                    kind,
                    location,
                    ..Listed::default()
                });
        }
        true
    }
    unsafe extern "C" fn on_preset(
        receiver: *const clap_preset_discovery_metadata_receiver,
        name: *const c_char,
        key: *const c_char,
    ) -> bool {
        // SAFETY: likewise.
        unsafe {
            let (name, load_key) = (owned(name).unwrap().into_string().unwrap(), owned(key));
            (*(*receiver).receiver_data.cast::<List>())
                .borrow_mut()
                .push(Listed {
                    name,
                    load_key,
                    ..Listed::default()
                });
        }
        true
    }
    let (locations, found, mut presets) = (List::default(), List::default(), Vec::new());
    // SAFETY: these are the calls of CLAP's preset discovery, in their order.
    unsafe {
        let indexer = clap_preset_discovery_indexer {
            indexer_data: from_ref(&locations).cast_mut().cast(),
            declare_filetype: Some(on_type),
            declare_location: Some(on_location),
            ..std::mem::zeroed()
        };
        let receiver = clap_preset_discovery_metadata_receiver {
            receiver_data: from_ref(&found).cast_mut().cast(),
            begin_preset: Some(on_preset),
            ..std::mem::zeroed()
        };
        let entry = &*from_ref(entry().raw_entry()).cast::<clap_sys::entry::clap_plugin_entry>();
        let factory = entry.get_factory.unwrap()(CLAP_PRESET_DISCOVERY_FACTORY_ID.as_ptr());
        let factory = &*factory.cast::<clap_preset_discovery_factory>();
        let id = (*factory.get_descriptor.unwrap()(factory, 0)).id;
        let provider = &*factory.create.unwrap()(factory, &indexer, id);
        assert!(provider.init.unwrap()(provider));
        for Listed { kind, location, .. } in locations.take() {
            let files = location.map_or(vec![None], |folder| {
                let entries = walkdir::WalkDir::new(folder.to_str().unwrap())
                    .sort_by_file_name()
                    .into_iter()
                    .flatten();
                let files = entries.filter(|entry| entry.file_type().is_file());
                files
                    .map(|entry| CString::new(entry.path().to_str().unwrap()).ok())
                    .collect()
            });
            for location in files {
                provider.get_metadata.unwrap()(provider, kind, pointer(&location), &receiver);
                let here = |preset| Listed {
                    kind,
                    location: location.clone(),
                    ..preset
                };
                presets.extend(found.take().into_iter().map(here));
            }
        }
        provider.destroy.unwrap()(provider);
    }
    presets
}

fn load(plugin: &mut Plugin, preset: &Listed) -> bool {
    let raw = plugin.instance.raw_instance();
    // SAFETY: it is the main thread, and the extension has this type.
    unsafe {
        let extension = raw.get_extension.unwrap()(raw, CLAP_EXT_PRESET_LOAD.as_ptr());
        let from_location = (*extension.cast::<clap_plugin_preset_load>())
            .from_location
            .unwrap();
        from_location(
            raw,
            preset.kind,
            pointer(&preset.location),
            pointer(&preset.load_key),
        )
    }
}

#[test]
fn the_hosts_browser_finds_and_loads_factory_and_user_presets_and_keeps_the_tuning() {
    let mut plugin = Plugin::new().with(&[("Temperament", "vallotti")]);
    let home = tempfile::tempdir().unwrap();
    let _home = Variable::set("XDG_DATA_HOME", home.path());
    // With a file in the way of the cache, the plugin lists the factory's presets from within.
    let cache = home.path().join("cache");
    let _cache = Variable::set("XDG_CACHE_HOME", &cache);
    std::fs::write(&cache, "").unwrap();
    let within = discover();
    let factory_count = within.len();
    assert!(within[5].location.is_none() && load(&mut plugin, &within[5]));
    std::fs::remove_file(&cache).unwrap();
    let folder = home.path().join("Piecewise/Presets");
    std::fs::write(
        folder.join("a.toml"),
        include_str!("../fixtures/preset-1.toml"),
    )
    .unwrap();
    std::fs::write(
        folder.join("b.toml"),
        "format = 1\nname = \"Wide\"\n[parameters]\nunison = 11",
    )
    .unwrap();
    std::fs::write(folder.join("broken.toml"), "name = ").unwrap();
    let presets = discover();
    assert!(factory_count >= 34 && presets.len() == factory_count + 2);
    assert!(presets.iter().all(|preset| preset.location.is_some()));
    std::fs::remove_dir_all(&cache).unwrap();

    for preset in &presets {
        assert!(load(&mut plugin, preset), "{preset:?}");
        let name = crate::state::saved_field(&mut plugin, "preset_name");
        assert_eq!(
            (name.as_str(), &*plugin.shown("Temperament")),
            (Some(&*preset.name), "Vallotti")
        );
    }
    let wide = presets.iter().find(|preset| preset.name == "Wide").unwrap();
    assert!(load(&mut plugin, wide) && plugin.shown("Unison") == "11");
    std::fs::write(folder.join("b.toml"), "name = ").unwrap();
    let unknown = Listed {
        load_key: Some(c"Nothing".into()),
        ..within[0].clone()
    };
    let before = plugin.save();
    assert!(!load(&mut plugin, wide) && !load(&mut plugin, &unknown) && plugin.save() == before);
}

pub fn load_named(plugin: &mut Plugin, name: &str) -> bool {
    let presets = discover();
    load(plugin, presets.iter().rfind(|it| it.name == name).unwrap())
}

/// Holds the chord, from silence, in a state.
fn hold(plugin: &mut Plugin, audio: &mut Audio, state: &[u8], frames: usize) -> Vec<f32> {
    assert!(plugin.load(state));
    // As a host would, or the plugin's queue of tasks fills up.
    plugin.instance.call_on_main_thread_callback();
    audio.processor.reset();
    let [low, middle, high] = CHORD.map(|key| on(0, key.into(), key.into()));
    audio.play(frames, &[&low, &middle, &high])
}

#[test]
fn a_hosts_change_to_the_next_factory_preset_adds_no_treble_and_ends_no_note() {
    let mut plugin = Plugin::new();
    let home = tempfile::tempdir().unwrap();
    let _home = ["XDG_DATA_HOME", "XDG_CACHE_HOME"].map(|name| Variable::set(name, home.path()));
    let mut audio = plugin.activate(48_000.0);
    let ids = Vec::from_iter(plugin.params.iter().map(|param| param.id));
    let mut presets = Vec::new();
    for listed in discover() {
        assert!(load(&mut plugin, &listed));
        let state = plugin.save();
        let json: serde_json::Value = serde_json::from_slice(&state[8..]).unwrap();
        let waves = ["drawings", "lfos", "lane"].map(|name| json["fields"][name].clone());
        let (params, handle) = plugin.extension::<PluginParams>();
        let value = |id: &_| set_value(0, *id, params.get_value(&handle, *id).unwrap());
        let values = Vec::from_iter(ids.iter().map(value));
        let alone = hold(
            &mut plugin,
            &mut audio,
            &state,
            BEFORE_FRAMES + AFTER_FRAMES,
        );
        presets.push((listed, state, (values, waves), alone));
    }

    let mut verdicts = Vec::new();
    for (old, new) in presets.iter().zip(presets.iter().cycle().skip(1)) {
        for way in ["its browser", "a state", "parameters"] {
            let mut changed = hold(&mut plugin, &mut audio, &old.1, BEFORE_FRAMES);
            let mut events: Vec<&dyn AsRef<UnknownEvent>> = Vec::new();
            match way {
                "its browser" => assert!(load(&mut plugin, &new.0)),
                "a state" => assert!(plugin.load(&new.1)),
                // Parameters alone cannot bring other waves, LFO drawings or lanes.
                _ if old.2.1 != new.2.1 => continue,
                _ => events.extend(new.2.0.iter().map(|event| event as &dyn AsRef<_>)),
            }
            changed.extend(audio.play(AFTER_FRAMES, &events));
            let name = format!("{} to {}, by {way}", old.0.name, new.0.name);
            verdicts.push((name, support::judge(&changed, [&old.3, &new.3])));
        }
    }
    support::assert_all(verdicts);
}
