//! Puts our reader of states between the host's stream and the framework, which takes only a stream.

use crate::link::Complaint;
use crate::plugin::state;
use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom};
use vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekEnd};
use vst3::Steinberg::{IBStream, IBStreamTrait, kResultFalse, kResultOk, tresult};
use vst3::{Class, ComPtr, ComRef, ComWrapper};

/// A stream of what can be read of the host's state, unless that is refused.
///
/// `stream` must be null or a live stream.
pub unsafe fn checked_state(
    complaint: &Complaint,
    stream: *mut IBStream,
) -> Option<ComPtr<IBStream>> {
    let stream = unsafe { ComRef::from_raw(stream) }?;
    let bytes = state::gather(u64::MAX, |buffer| {
        let mut count = 0;
        // Some hosts report a failure for a read that reaches the end, so only the count tells.
        unsafe { stream.read(buffer.as_mut_ptr().cast(), buffer.len() as i32, &mut count) };
        Some(usize::try_from(count).unwrap_or(0))
    });
    let json = serde_json::to_vec(&state::read_for(complaint, &bytes?)?).ok()?;
    ComWrapper::new(Bytes(Cursor::new(json).into())).to_com_ptr()
}

struct Bytes(RefCell<Cursor<Vec<u8>>>);

impl Class for Bytes {
    type Interfaces = (IBStream,);
}

/// Gives the caller a result, if there is one and it has asked for it.
unsafe fn answer<T>(place: *mut T, result: Option<T>) -> tresult {
    let Some(result) = result else {
        return kResultFalse;
    };
    if !place.is_null() {
        unsafe { place.write(result) };
    }
    kResultOk
}

impl IBStreamTrait for Bytes {
    unsafe fn read(&self, buffer: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let mut bytes = vec![0; usize::try_from(wanted).unwrap_or(0)];
        let filled = self.0.borrow_mut().read(&mut bytes).unwrap_or(0);
        // SAFETY: the caller has room for `wanted` bytes, which may not be initialised.
        unsafe {
            buffer.cast::<u8>().copy_from(bytes.as_ptr(), filled);
            answer(count, Some(filled as i32))
        }
    }

    unsafe fn write(&self, _: *mut c_void, _: i32, _: *mut i32) -> tresult {
        kResultFalse
    }

    unsafe fn seek(&self, offset: i64, mode: i32, position: *mut i64) -> tresult {
        let place = match mode {
            _ if mode == kIBSeekEnd as i32 => SeekFrom::End(offset),
            _ if mode == kIBSeekCur as i32 => SeekFrom::Current(offset),
            _ => SeekFrom::Start(offset as u64),
        };
        let reached = self.0.borrow_mut().seek(place).ok();
        unsafe { answer(position, reached.map(|reached| reached as i64)) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        unsafe { answer(position, Some(self.0.borrow().position() as i64)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::Link;
    use nice_plug::plugin::PluginState;

    #[test]
    fn a_state_is_read_from_where_the_stream_stands_and_passed_on_without_its_damage() {
        let link = Link::new().0;
        let checked = |text: &str| {
            let mut cursor = Cursor::new(["header", text].concat().into_bytes());
            cursor.set_position(6);
            let stream = ComWrapper::new(Bytes(cursor.into())).to_com_ptr::<IBStream>()?;
            unsafe { checked_state(&link.complaint, stream.as_ptr()) }
        };
        let stream = checked(r#"{"params": {"pan": 7, "fm": {"f32": 5}}, "fields": {}}"#).unwrap();
        // The framework finds the length by seeking.
        let (mut length, mut count, mut bytes) = (0, 0, [0_u8; 200]);
        unsafe {
            stream.seek(0, kIBSeekEnd as i32, &mut length);
            stream.seek(-length, kIBSeekCur as i32, std::ptr::null_mut());
            stream.read(bytes.as_mut_ptr().cast(), 200, &mut count);
        }
        assert_eq!(i64::from(count), length);
        let state: PluginState = serde_json::from_slice(&bytes[..count as usize]).unwrap();
        assert!(state.params.keys().eq(["fm"]));
        assert!(checked(&" ".repeat(17 << 20)).is_none());
        assert!(link.complaint.take().unwrap().contains("limit of 16 MiB"));
    }
}
