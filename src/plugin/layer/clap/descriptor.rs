//! How the plugin names itself to a host, and reads the names that a host gives.

use crate::plugin::Piecewise;
use nice_plug::wrapper::clap::PluginDescriptor;
use std::ffi::{CStr, c_char};
use std::sync::LazyLock;

pub static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Piecewise>);

/// A string from the host, which may be null.
pub unsafe fn text<'a>(text: *const c_char) -> Option<&'a CStr> {
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}
