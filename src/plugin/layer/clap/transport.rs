//! Changes of the transport within a block.
//!
//! Such an event gives the song's position at its own time. The framework takes that for the position
//! at the start of the block, and moves it on by the event's time. So it is shown copies that have
//! been moved back by as much.

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT, CLAP_TRANSPORT_HAS_TEMPO, clap_event_header,
    clap_event_transport, clap_input_events,
};
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::process::clap_process;
use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr::{from_ref, null};

struct Events<'a> {
    hosts: &'a clap_input_events,
    rate_hz: f64,
    /// The framework holds on to one event while it looks at the next, so two copies take turns.
    copies: [Cell<MaybeUninit<clap_event_transport>>; 2],
    /// The index of the event that was last copied, and the copy that it got.
    last: Cell<(u32, usize)>,
}

/// Calls `process` with the block as the framework should see it.
///
/// # Safety
///
/// `block` is null, or a block as CLAP defines it.
pub unsafe fn with_corrected_events<T>(
    block: *const clap_process,
    rate_hz: f64,
    process: impl FnOnce(*const clap_process) -> T,
) -> T {
    // SAFETY: the caller's promise.
    let parts = unsafe {
        block
            .as_ref()
            .and_then(|block| Some((block, block.in_events.as_ref()?)))
    };
    let Some((block, hosts)) = parts else {
        return process(block);
    };
    let events = Events {
        hosts,
        rate_hz,
        copies: [const { Cell::new(MaybeUninit::uninit()) }; 2],
        last: Cell::new((u32::MAX, 0)),
    };
    let list = clap_input_events {
        ctx: from_ref(&events).cast_mut().cast(),
        size: Some(size),
        get: Some(get),
    };
    process(&clap_process {
        in_events: &list,
        ..*block
    })
}

// SAFETY, for both functions: the list is the one above, and its `ctx` outlives the block.
unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
    let hosts = unsafe { &*(*list).ctx.cast::<Events>() }.hosts;
    hosts.size.map_or(0, |size| unsafe { size(hosts) })
}

unsafe extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    let events = unsafe { &*(*list).ctx.cast::<Events>() };
    let event = (events.hosts.get).map_or(null(), |get| unsafe { get(events.hosts, index) });
    let is_transport = |header: &clap_event_header| {
        (header.space_id, header.type_) == (CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT)
    };
    if !unsafe { event.as_ref() }.is_some_and(is_transport) {
        return event;
    }
    let (last_index, last_copy) = events.last.get();
    let copy = last_copy ^ usize::from(index != last_index);
    events.last.set((index, copy));
    let moved = moved_back(unsafe { *event.cast() }, events.rate_hz);
    events.copies[copy].set(MaybeUninit::new(moved));
    events.copies[copy].as_ptr().cast()
}

fn moved_back(mut event: clap_event_transport, rate_hz: f64) -> clap_event_transport {
    if event.flags & CLAP_TRANSPORT_HAS_TEMPO != 0 {
        let seconds = f64::from(event.header.time) / rate_hz;
        let back = |position: i64, by: f64, factor: i64| {
            position.saturating_sub((by * factor as f64).round() as i64)
        };
        let beats = seconds * event.tempo / 60.0;
        event.song_pos_beats = back(event.song_pos_beats, beats, CLAP_BEATTIME_FACTOR);
        event.song_pos_seconds = back(event.song_pos_seconds, seconds, CLAP_SECTIME_FACTOR);
    }
    event
}
