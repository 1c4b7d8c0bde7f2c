//! A client of MTS-ESP, by which one plugin, the master, tunes all the others in a process.
//!
//! They meet in a shared library that the user installs with a master. Its functions are made for
//! the audio thread.

use crate::synth::Engine;
use crate::synth::midi::event::CHANNELS;
use crate::synth::midi::event::Note;
use crate::synth::params::{Arp, Main, Values};
use crate::tuning::KeyMap;
use libloading::Library;
use std::ffi::c_char;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

/// Names another library than the installed one.
const LIBRARY_VARIABLE: &str = "PIECEWISE_MTS_LIBRARY";
/// The longest name that a master can give its scale.
const MAX_NAME_BYTES: usize = 255;
const NO_CHANNEL: i8 = -1;

type Table = [f64; 128];
type NoteTest = unsafe extern "C" fn(c_char, i8) -> bool;

fn library_path() -> Option<PathBuf> {
    std::env::var_os(LIBRARY_VARIABLE).map(PathBuf::from).or_else(|| {
        cfg_select! {
            windows => {
                let common = PathBuf::from(std::env::var_os("CommonProgramFiles")?);
                Some(common.join("MTS-ESP").join("LIBMTS.dll"))
            }
            target_os = "macos" => Some("/Library/Application Support/MTS-ESP/libMTS.dylib".into()),
            _ => Some("/usr/local/lib/libMTS.so".into()),
        }
    })
}

/// One instance's registration with the library: from its first activation on, if that is installed.
#[derive(Default)]
pub struct MtsEsp(OnceLock<Arc<Client>>);

impl MtsEsp {
    /// Registers, unless that is done, and gives a follower for a new engine.
    pub(super) fn join(&self) -> Option<Follower> {
        let known = self.0.get().cloned();
        let client = known.or_else(|| Client::register().map(Arc::new))?;
        self.0.get_or_init(|| client.clone());
        Some(Follower::new(client))
    }

    /// What the master calls its scale.
    pub fn scale_name(&self) -> Option<String> {
        self.0.get()?.scale_name()
    }
}

/// The library's functions. Those that a client can do without may be missing.
struct Client {
    deregister: unsafe extern "C" fn(),
    has_master: unsafe extern "C" fn() -> bool,
    table: unsafe extern "C" fn() -> *const Table,
    filters: Option<NoteTest>,
    scale_name: Option<unsafe extern "C" fn() -> *const u8>,
    /// A master may give a channel a tuning and a filter of its own.
    is_channel_apart: Option<unsafe extern "C" fn(i8) -> bool>,
    channel_table: Option<unsafe extern "C" fn(i8) -> *const Table>,
    channel_filters: Option<NoteTest>,
    _library: Library,
}

// SAFETY, for every call below: the types are those of the library's interface, any thread may call
// it, and `_library` keeps it loaded. Its tables and its name stay in place for as long.
impl Client {
    /// `None` where the library is not installed.
    fn register() -> Option<Self> {
        unsafe fn find<T: Copy>(library: &Library, name: &str) -> Option<T> {
            // SAFETY: the caller gives the function's type.
            unsafe { library.get(name.as_bytes()).ok().map(|symbol| *symbol) }
        }
        // SAFETY: see above.
        unsafe {
            let library = Library::new(library_path()?).ok()?;
            let register: unsafe extern "C" fn() = find(&library, "MTS_RegisterClient")?;
            let client = Self {
                deregister: find(&library, "MTS_DeregisterClient")?,
                has_master: find(&library, "MTS_HasMaster")?,
                table: find(&library, "MTS_GetTuningTable")?,
                filters: find(&library, "MTS_ShouldFilterNote"),
                scale_name: find(&library, "MTS_GetScaleName"),
                is_channel_apart: find(&library, "MTS_UseMultiChannelTuning"),
                channel_table: find(&library, "MTS_GetMultiChannelTuningTable"),
                channel_filters: find(&library, "MTS_ShouldFilterNoteMultiChannel"),
                _library: library,
            };
            register();
            Some(client)
        }
    }

    fn has_master(&self) -> bool {
        // SAFETY: see above.
        unsafe { (self.has_master)() }
    }

    fn is_apart(&self, channel: u8) -> bool {
        // SAFETY: see above.
        (self.is_channel_apart).is_some_and(|test| unsafe { test(channel as i8) })
    }

    /// One channel's own table, or the one for all. The master may be writing it as it is read,
    /// which at worst gives some keys their new pitches a block late.
    fn read(&self, channel: Option<u8>) -> Option<Table> {
        // SAFETY: see above.
        unsafe {
            let table = match channel {
                Some(channel) => self.channel_table?(channel as i8),
                None => (self.table)(),
            };
            (!table.is_null()).then(|| table.read_volatile())
        }
    }

    /// Whether the master's scale leaves a key unmapped, on a channel or on none in particular.
    fn filters(&self, key: u8, channel: Option<u8>) -> bool {
        let test = if channel.is_some_and(|channel| self.is_apart(channel)) {
            self.channel_filters
        } else {
            self.filters
        };
        let channel = channel.map_or(NO_CHANNEL, |channel| channel as i8);
        // SAFETY: see above.
        test.is_some_and(|test| unsafe { test(key as c_char, channel) })
    }

    /// The same for all keys, with a bit for each.
    fn keys_left_out(&self, channel: Option<u8>) -> u128 {
        (0..128).fold(0, |keys, key| {
            keys | u128::from(self.filters(key, channel)) << key
        })
    }

    fn scale_name(&self) -> Option<String> {
        // SAFETY: see above. The reading stops at the name's end.
        let bytes: Vec<u8> = unsafe {
            let name = Some(self.scale_name?()).filter(|name| !name.is_null())?;
            let bytes = (0..MAX_NAME_BYTES).map(|index| name.add(index).read_volatile());
            bytes.take_while(|byte| *byte != 0).collect()
        };
        (!bytes.is_empty()).then(|| String::from_utf8_lossy(&bytes).into())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // SAFETY: see above.
        unsafe { (self.deregister)() }
    }
}

/// The audio thread's end, which keeps an engine in the master's tuning.
pub struct Follower {
    client: Arc<Client>,
    /// What the engine has for each channel.
    tables: Box<[Option<Table>; CHANNELS]>,
    pub has_master: bool,
}

impl Follower {
    fn new(client: Arc<Client>) -> Self {
        Self {
            client,
            tables: Box::new([None; CHANNELS]),
            has_master: false,
        }
    }

    /// Gives the engine the master's tuning, or takes it away if there is none or it is not wanted.
    /// The arpeggiator makes notes of its own, so it must know all the keys that the scale leaves out.
    pub fn update(&mut self, engine: &mut Engine, values: &Values) {
        let has_arp = values.is_on(Arp::On);
        let has_master = values.is_on(Main::MtsEsp) && self.client.has_master();
        let had_master = std::mem::replace(&mut self.has_master, has_master);
        if !had_master && !self.has_master {
            return;
        }
        let shared = self.has_master.then(|| self.client.read(None)).flatten();
        let shared_left_out = (has_master && has_arp).then(|| self.client.keys_left_out(None));
        for (channel, known) in (0..).zip(self.tables.iter_mut()) {
            // MPE gives each note whichever channel is free, so the channel must not change its pitch.
            let is_apart = has_master && !engine.is_mpe(channel) && self.client.is_apart(channel);
            let own = is_apart.then(|| self.client.read(Some(channel))).flatten();
            let table = own.as_ref().or(shared.as_ref());
            let left_out = match is_apart && has_arp {
                true => self.client.keys_left_out(Some(channel)),
                false => shared_left_out.unwrap_or(0),
            };
            engine.set_keys_left_out(channel.into(), left_out);
            if table != known.as_ref() {
                *known = table.copied();
                engine.set_master_tuning(channel.into(), known.map(KeyMap::from_hz).as_ref());
            }
        }
    }

    pub fn filters(&self, note: Note, engine: &Engine) -> bool {
        let channel = (!engine.is_mpe(note.channel)).then_some(note.channel);
        self.has_master && self.client.filters(note.key, channel)
    }
}
