//! One CLAP instance: the framework's table of functions, with some of ours in their places.

use super::descriptor::text;
use super::host::ClapHost;
use super::presets::{self, Failure};
use super::transport::with_corrected_events;
use crate::files::preset::Preset;
use crate::plugin::instance::wrap;
use crate::plugin::params::HostParams;
use crate::plugin::requests::Requests;
use crate::plugin::{Piecewise, state};
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::note_ports::{
    CLAP_EXT_NOTE_PORTS, CLAP_NOTE_DIALECT_MIDI_MPE, clap_note_port_info, clap_plugin_note_ports,
};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::preset_load::{
    CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT, clap_plugin_preset_load,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::stream::clap_istream;
use nice_plug::plugin::PluginState;
use nice_plug::wrapper::clap::Wrapper;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The host's pointer leads to `ours`, and so to the whole. The framework's functions take that
/// pointer too, since they use only its `plugin_data`, which is still theirs.
#[repr(C)]
pub struct Instance {
    ours: clap_plugin,
    theirs: clap_plugin,
    note_ports: Patched<clap_plugin_note_ports>,
    params_extension: Patched<clap_plugin_params>,
    state: Patched<clap_plugin_state>,
    params: Arc<HostParams>,
    pub host: Arc<ClapHost>,
    /// The tail when the host was last told that it had changed.
    told_tail: AtomicU32,
}

struct Patched<T> {
    ours: T,
    theirs: T,
}

impl<T: Copy> Patched<T> {
    /// `T` must be the type of the extension `id`, which the framework must have.
    unsafe fn new(plugin: &clap_plugin, id: &CStr, patch: impl FnOnce(T) -> T) -> Option<Self> {
        let theirs = unsafe {
            *plugin.get_extension?(plugin, id.as_ptr())
                .cast::<T>()
                .as_ref()?
        };
        let ours = patch(theirs);
        Some(Self { ours, theirs })
    }
}

static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

pub unsafe fn create(raw_host: *const clap_host) -> *const clap_plugin {
    let host = Arc::new(ClapHost::new(unsafe { &*raw_host }));
    let plugin = Piecewise::behind_layer(host.clone(), None);
    let params = plugin.params.clone();
    let wrapper = wrap(plugin, || unsafe { Wrapper::<Piecewise>::new(raw_host) });
    let theirs = *wrapper.clap_plugin.borrow();
    let Some(instance) = (unsafe { Instance::new(theirs, params, host) }) else {
        return null();
    };
    // The framework's `destroy` takes it back.
    std::mem::forget(wrapper);
    Box::into_raw(Box::new(instance)).cast()
}

impl Instance {
    unsafe fn new(
        theirs: clap_plugin,
        params: Arc<HostParams>,
        host: Arc<ClapHost>,
    ) -> Option<Self> {
        let ours = clap_plugin {
            init: Some(init),
            destroy: Some(destroy),
            activate: Some(activate),
            deactivate: Some(deactivate),
            start_processing: Some(start_processing),
            stop_processing: Some(stop_processing),
            process: Some(process),
            get_extension: Some(get_extension),
            on_main_thread: Some(on_main_thread),
            ..theirs
        };
        unsafe {
            Some(Self {
                ours,
                theirs,
                note_ports: Patched::new(&theirs, CLAP_EXT_NOTE_PORTS, |ports| {
                    let get = Some(note_port as _);
                    clap_plugin_note_ports { get, ..ports }
                })?,
                params_extension: Patched::new(&theirs, CLAP_EXT_PARAMS, |params| {
                    let flush = Some(flush as _);
                    clap_plugin_params { flush, ..params }
                })?,
                state: Patched::new(&theirs, CLAP_EXT_STATE, |state| {
                    let load = Some(load_state as _);
                    clap_plugin_state { load, ..state }
                })?,
                params,
                host,
                told_tail: AtomicU32::new(0),
            })
        }
    }

    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        unsafe { &*plugin.cast() }
    }

    fn wrapper(&self) -> &Wrapper<Piecewise> {
        // SAFETY: the framework's `plugin_data` is its wrapper, which lives until `destroy`.
        unsafe { &*self.theirs.plugin_data.cast() }
    }

    /// The parameters wait for the waves, which take some blocks to read if they are large.
    fn set_state(&self, mut state: PluginState) -> bool {
        let _change = self.params.link.project.begin_preset_change();
        self.wrapper().set_state_inner(&mut state)
    }

    /// From the main thread. The framework has the host read the new values.
    pub fn load_preset(&self, preset: &Preset) -> bool {
        let mut state = self.wrapper().get_state_object();
        state::apply_preset(&mut state, self.params.link.project.stored(), preset);
        let is_loaded = self.set_state(state);
        self.wake_for_news();
        is_loaded
    }

    /// Wakes the plugin if its tail has changed. Switching the drone on does that, and so is heard.
    fn wake_for_news(&self) {
        if self.params.tail_frames() != self.told_tail.load(Relaxed) {
            self.host.wake();
        }
    }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    let this = unsafe { Instance::of(plugin) };
    this.host.init();
    this.theirs.init.is_some_and(|init| unsafe { init(plugin) })
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    unsafe {
        if let Some(destroy) = Instance::of(plugin).theirs.destroy {
            destroy(plugin);
        }
        drop(Box::from_raw(plugin.cast_mut().cast::<Instance>()));
    }
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate_hz: f64,
    min: u32,
    max: u32,
) -> bool {
    let this = unsafe { Instance::of(plugin) };
    let is_active = (this.theirs.activate).is_some_and(|f| unsafe { f(plugin, rate_hz, min, max) });
    this.host.is_active.store(is_active, Relaxed);
    this.told_tail.store(this.params.tail_frames(), Relaxed);
    is_active
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    let this = unsafe { Instance::of(plugin) };
    this.host.is_active.store(false, Relaxed);
    if let Some(deactivate) = this.theirs.deactivate {
        unsafe { deactivate(plugin) }
    }
}

/// The framework's own function would reset the plugin, and hosts stop and start it under held notes.
extern "C" fn start_processing(_: *const clap_plugin) -> bool {
    true
}

extern "C" fn stop_processing(_: *const clap_plugin) {}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    let this = unsafe { Instance::of(plugin) };
    let status = (this.theirs.process).map_or(CLAP_PROCESS_ERROR, |process| unsafe {
        with_corrected_events(block, this.params.rate_hz(), |block| process(plugin, block))
    });
    let tail = this.params.last_tail.load(Relaxed);
    if this.told_tail.swap(tail, Relaxed) != tail {
        this.host.tail_changed();
    }
    if this.params.link.project.programs.take_news() {
        this.host.values_changed();
    }
    status
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    let this = unsafe { Instance::of(plugin) };
    if let Some(on_main_thread) = this.theirs.on_main_thread {
        unsafe { on_main_thread(plugin) }
    }
    this.host.tell_new_values();
}

unsafe extern "C" fn get_extension(
    plugin: *const clap_plugin,
    raw_id: *const c_char,
) -> *const c_void {
    let this = unsafe { Instance::of(plugin) };
    let ours: [(&CStr, *const c_void); _] = [
        (CLAP_EXT_NOTE_PORTS, from_ref(&this.note_ports.ours).cast()),
        (
            CLAP_EXT_PARAMS,
            from_ref(&this.params_extension.ours).cast(),
        ),
        (CLAP_EXT_STATE, from_ref(&this.state.ours).cast()),
        (CLAP_EXT_TAIL, from_ref(&TAIL).cast()),
        (CLAP_EXT_PRESET_LOAD, from_ref(&PRESET_LOAD).cast()),
        (CLAP_EXT_PRESET_LOAD_COMPAT, from_ref(&PRESET_LOAD).cast()),
    ];
    let id = unsafe { text(raw_id) };
    match ours.into_iter().find(|(known, _)| Some(*known) == id) {
        Some((_, extension)) => extension,
        None => (this.theirs.get_extension).map_or(null(), |f| unsafe { f(plugin, raw_id) }),
    }
}

unsafe extern "C" fn note_port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    unsafe {
        let get = Instance::of(plugin).note_ports.theirs.get;
        let exists = get.is_some_and(|get| get(plugin, index, is_input, info));
        if exists {
            (*info).supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
        }
        exists
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    let this = unsafe { Instance::of(plugin) };
    if let Some(flush) = this.params_extension.theirs.flush {
        unsafe { flush(plugin, input, output) }
    }
    this.wake_for_news();
}

/// The framework saves a state's length in front of it. This reads one byte past the limit at most.
unsafe fn state_bytes(stream: &clap_istream) -> Option<Vec<u8>> {
    let read = stream.read?;
    let up_to = |count| {
        state::gather(count, |buffer| {
            let count = unsafe { read(stream, buffer.as_mut_ptr().cast(), buffer.len() as u64) };
            usize::try_from(count).ok()
        })
    };
    up_to(u64::from_le_bytes(up_to(8)?.try_into().ok()?))
}

unsafe extern "C" fn load_state(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    let this = unsafe { Instance::of(plugin) };
    let bytes = unsafe { stream.as_ref().and_then(|stream| state_bytes(stream)) };
    let state = bytes.and_then(|bytes| state::read_for(&this.params.link.complaint, &bytes));
    let is_loaded = state.is_some_and(|state| this.set_state(state));
    if is_loaded {
        this.host.wake();
    }
    is_loaded
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    unsafe { Instance::of(plugin) }.params.tail_frames()
}

static PRESET_LOAD: clap_plugin_preset_load = clap_plugin_preset_load {
    from_location: Some(load_preset),
};

unsafe extern "C" fn load_preset(
    plugin: *const clap_plugin,
    kind: u32,
    location: *const c_char,
    load_key: *const c_char,
) -> bool {
    unsafe {
        let this = Instance::of(plugin);
        let (host, listener) = (this.host.raw, this.host.extensions().preset_load);
        match presets::find(kind, location, load_key) {
            Ok(preset) => {
                let is_loaded = this.load_preset(&preset);
                if is_loaded && let Some(loaded) = listener.and_then(|listener| listener.loaded) {
                    loaded(host, kind, location, load_key);
                }
                is_loaded
            }
            Err(Failure { os_error, message }) => {
                if let Some(on_error) = listener.and_then(|listener| listener.on_error) {
                    on_error(host, kind, location, load_key, os_error, message.as_ptr());
                }
                false
            }
        }
    }
}
