//! Presets in a CLAP host's own browser.
//!
//! The factory's are offered as files too, in the user's cache. Listing them from within the plugin
//! is as good CLAP, but clap-validator 0.4.1 deadlocks on the second preset of any one location. That
//! way is kept for when the files cannot be written.

use super::descriptor::{DESCRIPTOR, text};
use crate::files::atomic;
use crate::files::preset::{self, Preset, PresetError};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT as FACTORY_CONTENT,
    CLAP_PRESET_DISCOVERY_IS_USER_CONTENT as USER_CONTENT,
    CLAP_PRESET_DISCOVERY_LOCATION_FILE as IN_FILE,
    CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN as IN_PLUGIN, clap_preset_discovery_factory as Factory,
    clap_preset_discovery_filetype as FileType, clap_preset_discovery_indexer as Indexer,
    clap_preset_discovery_location as Location,
    clap_preset_discovery_metadata_receiver as Receiver,
    clap_preset_discovery_provider as Provider,
    clap_preset_discovery_provider_descriptor as ProviderDescriptor,
};
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use clap_sys::version::CLAP_VERSION;
use std::ffi::{CStr, CString, c_char, c_void};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::ptr::null;

const PROVIDER_ID: &CStr = c"piecewise.presets";

static PROVIDER: ProviderDescriptor = ProviderDescriptor {
    clap_version: CLAP_VERSION,
    id: PROVIDER_ID.as_ptr(),
    name: c"Piecewise presets".as_ptr(),
    vendor: c"Piecewise".as_ptr(),
};

pub static FACTORY: Factory = Factory {
    count: Some(count),
    get_descriptor: Some(descriptor),
    create: Some(create),
};

fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// Why a preset did not load, as CLAP wants it told.
pub struct Failure {
    pub os_error: i32,
    pub message: CString,
}

impl From<PresetError> for Failure {
    fn from(error: PresetError) -> Self {
        let os_error = match &error {
            PresetError::File { cause, .. } => cause.raw_os_error().unwrap_or(0),
            _ => 0,
        };
        let message = c_string(&error.to_string());
        Self { os_error, message }
    }
}

unsafe fn path<'a>(location: *const c_char) -> &'a Path {
    Path::new(
        unsafe { text(location) }
            .and_then(|path| path.to_str().ok())
            .unwrap_or_default(),
    )
}

fn factory_folder() -> Option<PathBuf> {
    Some(dirs::cache_dir()?.join("Piecewise").join("Factory presets"))
}

fn factory_file(folder: &Path, preset: &Preset) -> PathBuf {
    (folder.join(&preset.category)).join(format!("{}.toml", preset.name))
}

/// A file that is right is left alone, so that hosts see no change.
fn write_factory_files(folder: &Path) -> std::io::Result<()> {
    for preset in preset::factory() {
        let (path, text) = (factory_file(folder, preset), preset::write(preset));
        if std::fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
            std::fs::create_dir_all(folder.join(&preset.category))?;
            atomic::write(&path, |file| file.write_all(text.as_bytes()))?;
        }
    }
    Ok(())
}

/// A factory preset comes from the plugin itself, whatever has become of the cache.
fn read(path: &Path) -> Result<Preset, PresetError> {
    let built_in = factory_folder().and_then(|folder| {
        (preset::factory().iter()).find(|preset| factory_file(&folder, preset) == path)
    });
    built_in.map_or_else(|| preset::load(path), |preset| Ok(preset.clone()))
}

extern "C" fn count(_: *const Factory) -> u32 {
    1
}

extern "C" fn descriptor(_: *const Factory, index: u32) -> *const ProviderDescriptor {
    if index == 0 { &PROVIDER } else { null() }
}

unsafe extern "C" fn create(
    _: *const Factory,
    indexer: *const Indexer,
    id: *const c_char,
) -> *const Provider {
    if indexer.is_null() || unsafe { text(id) } != Some(PROVIDER_ID) {
        return null();
    }
    Box::into_raw(Box::new(Provider {
        desc: &PROVIDER,
        provider_data: indexer.cast_mut().cast(),
        init: Some(declare),
        destroy: Some(destroy),
        get_metadata: Some(list),
        get_extension: Some(no_extension),
    }))
}

unsafe extern "C" fn destroy(provider: *const Provider) {
    drop(unsafe { Box::from_raw(provider.cast_mut()) });
}

extern "C" fn no_extension(_: *const Provider, _: *const c_char) -> *const c_void {
    null()
}

unsafe extern "C" fn declare(provider: *const Provider) -> bool {
    let indexer = unsafe { &*(*provider).provider_data.cast::<Indexer>() };
    let (Some(declare_type), Some(declare_location)) =
        (indexer.declare_filetype, indexer.declare_location)
    else {
        return false;
    };
    let declare = |name: &CStr, flags, kind, location| {
        let name = name.as_ptr();
        unsafe {
            declare_location(
                indexer,
                &Location {
                    flags,
                    name,
                    kind,
                    location,
                },
            )
        }
    };
    let file_type = FileType {
        name: c"Piecewise preset".as_ptr(),
        description: c"A sound for the Piecewise synthesizer".as_ptr(),
        file_extension: c"toml".as_ptr(),
    };
    unsafe { declare_type(indexer, &file_type) };
    // Hosts ask once and then watch the folder, so it must be there before the first preset is.
    let folder = preset::user_folder().filter(|folder| std::fs::create_dir_all(folder).is_ok());
    if let Some(folder) = folder.as_deref().and_then(Path::to_str) {
        declare(c"User", USER_CONTENT, IN_FILE, c_string(folder).as_ptr());
    }
    let folder = factory_folder().filter(|folder| write_factory_files(folder).is_ok());
    match folder.as_deref().and_then(Path::to_str) {
        Some(folder) => declare(
            c"Factory",
            FACTORY_CONTENT,
            IN_FILE,
            c_string(folder).as_ptr(),
        ),
        None => declare(c"Factory", FACTORY_CONTENT, IN_PLUGIN, null()),
    }
}

unsafe extern "C" fn list(
    _: *const Provider,
    kind: u32,
    location: *const c_char,
    receiver: *const Receiver,
) -> bool {
    let Some(receiver) = (unsafe { receiver.as_ref() }) else {
        return false;
    };
    if kind == IN_PLUGIN {
        // The host may have heard enough at any point.
        let mut presets = preset::factory().iter();
        presets.all(|preset| unsafe { describe(receiver, preset, Some(&c_string(&preset.name))) });
        return true;
    }
    let path = unsafe { path(location) };
    // Such as the `._` files in which macOS keeps its attributes.
    if path
        .file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    {
        return true;
    }
    match read(path).map_err(Failure::from) {
        Ok(preset) => {
            unsafe { describe(receiver, &preset, None) };
            true
        }
        Err(failure) => {
            if let Some(on_error) = receiver.on_error {
                unsafe { on_error(receiver, failure.os_error, failure.message.as_ptr()) }
            }
            false
        }
    }
}

/// Returns whether the host wants more.
unsafe fn describe(receiver: &Receiver, preset: &Preset, load_key: Option<&CStr>) -> bool {
    let (name, load_key) = (
        c_string(&preset.name),
        load_key.map_or(null(), CStr::as_ptr),
    );
    let plugin = clap_universal_plugin_id {
        abi: c"clap".as_ptr(),
        id: DESCRIPTOR.clap_id().as_ptr(),
    };
    unsafe {
        if !receiver
            .begin_preset
            .is_some_and(|begin| begin(receiver, name.as_ptr(), load_key))
        {
            return false;
        }
        if let Some(add_plugin_id) = receiver.add_plugin_id {
            add_plugin_id(receiver, &plugin);
        }
        if let Some(add_feature) = receiver.add_feature {
            let words = std::iter::once(&preset.category).chain(&preset.tags);
            for word in words.filter(|word| !word.is_empty()) {
                add_feature(receiver, c_string(&word.to_lowercase()).as_ptr());
            }
        }
        if let Some(set) = receiver
            .set_description
            .filter(|_| !preset.description.is_empty())
        {
            set(receiver, c_string(&preset.description).as_ptr());
        }
    }
    true
}

/// The preset that a host names.
pub unsafe fn find(
    kind: u32,
    location: *const c_char,
    load_key: *const c_char,
) -> Result<Preset, Failure> {
    if kind != IN_PLUGIN {
        return Ok(read(unsafe { path(location) })?);
    }
    let name = unsafe { text(load_key) }
        .unwrap_or_default()
        .to_string_lossy();
    let found = preset::factory().iter().find(|preset| preset.name == name);
    found.cloned().ok_or_else(|| Failure {
        os_error: 0,
        message: c_string(&format!("there is no factory preset named '{name}'")),
    })
}
