//! The CLAP entry point.
//!
//! SAFETY, throughout this folder: CLAP promises that a host's pointers are valid for the call or,
//! for the host itself and its extensions, for the plugin's life, and that it gives back only the
//! pointers that it was given.

mod descriptor;
mod host;
mod instance;
mod presets;
mod transport;

use crate::plugin::Piecewise;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use descriptor::{DESCRIPTOR, text};
use std::ffi::{c_char, c_void};
use std::ptr::{from_ref, null};

#[unsafe(no_mangle)]
#[used]
#[allow(non_upper_case_globals)]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(descriptor),
    create_plugin: Some(create),
};

extern "C" fn init(_path: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Piecewise>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    let id = unsafe { text(id) }.unwrap_or_default();
    if id == CLAP_PLUGIN_FACTORY_ID {
        from_ref(&FACTORY).cast()
    } else if id == CLAP_PRESET_DISCOVERY_FACTORY_ID
        || id == CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT
    {
        from_ref(&presets::FACTORY).cast()
    } else {
        null()
    }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    if index == 0 {
        DESCRIPTOR.clap_plugin_descriptor()
    } else {
        null()
    }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    if host.is_null() || unsafe { text(id) } != Some(DESCRIPTOR.clap_id()) {
        return null();
    }
    unsafe { instance::create(host) }
}
