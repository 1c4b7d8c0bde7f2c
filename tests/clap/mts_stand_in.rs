//! A stand-in for the MTS-ESP library, which `mts_esp.rs` compiles and then plays the master of.

use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64, Ordering::Relaxed};

static CLIENTS: AtomicI32 = AtomicI32::new(0);
static HAS_MASTER: AtomicBool = AtomicBool::new(false);
/// The bits of each key's frequency: for all channels, and for the one that is tuned apart.
static TABLES: [[AtomicU64; 128]; 2] = [const { [const { AtomicU64::new(0) }; 128] }; 2];
const CHANNEL_APART: i8 = 3;
const FILTERED_KEY: i8 = 61;
const FILTERED_ON_ONE_CHANNEL: (i8, i8) = (62, 4);

/// Tunes every key to `hz`, and an octave higher on one channel. 0 takes the master away.
#[unsafe(no_mangle)]
extern "C" fn tune_all(hz: f64) {
    for (table, hz) in TABLES.iter().zip([hz, 2.0 * hz]) {
        table
            .iter()
            .for_each(|key| key.store(hz.to_bits(), Relaxed));
    }
    HAS_MASTER.store(hz > 0.0, Relaxed);
}

#[unsafe(no_mangle)]
extern "C" fn client_count() -> i32 {
    CLIENTS.load(Relaxed)
}

#[unsafe(no_mangle)]
extern "C" fn MTS_RegisterClient() {
    CLIENTS.fetch_add(1, Relaxed);
}

#[unsafe(no_mangle)]
extern "C" fn MTS_DeregisterClient() {
    CLIENTS.fetch_sub(1, Relaxed);
}

#[unsafe(no_mangle)]
extern "C" fn MTS_HasMaster() -> bool {
    HAS_MASTER.load(Relaxed)
}

#[unsafe(no_mangle)]
extern "C" fn MTS_GetTuningTable() -> *const AtomicU64 {
    TABLES[0].as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn MTS_ShouldFilterNote(key: i8, channel: i8) -> bool {
    key == FILTERED_KEY || (key, channel) == FILTERED_ON_ONE_CHANNEL
}

#[unsafe(no_mangle)]
extern "C" fn MTS_UseMultiChannelTuning(channel: i8) -> bool {
    channel == CHANNEL_APART
}

#[unsafe(no_mangle)]
extern "C" fn MTS_GetMultiChannelTuningTable(_channel: i8) -> *const AtomicU64 {
    TABLES[1].as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn MTS_GetScaleName() -> *const std::ffi::c_char {
    c"Stand-in".as_ptr()
}
