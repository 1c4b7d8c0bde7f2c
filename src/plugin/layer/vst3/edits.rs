//! The editor's gestures, on their way to the host.
//!
//! The framework calls the host from whichever thread the editor runs on. On Linux that is the
//! window's own, and VST3 allows only the main one. So the framework is given this handler in place
//! of the host's, and it holds the gestures until the host's run loop comes for them.

use crate::link::lock;
use crate::plugin::requests::Requests;
use std::collections::VecDeque;
use std::sync::Mutex;
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
    ParamID, ParamValue,
};
use vst3::Steinberg::{kResultFalse, kResultOk, tresult};
use vst3::{Class, ComPtr, ComWrapper};

enum Edit {
    Begin(ParamID),
    Perform(ParamID, ParamValue),
    End(ParamID),
}

struct Queue {
    edits: VecDeque<Edit>,
    /// Asks the run loop to call [`Edits::deliver`].
    wake: Box<dyn Fn() + Send>,
}

/// The main thread and the window's share it. No lock is held during a call to the host.
#[derive(Default)]
pub struct Edits {
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// Without one, each edit goes straight to the host.
    queue: Mutex<Option<Queue>>,
}

impl Class for Edits {
    type Interfaces = (IComponentHandler,);
}

impl Edits {
    pub fn set_host(&self, host: Option<ComPtr<IComponentHandler>>) {
        self.deliver();
        *lock(&self.host) = host;
    }

    /// From the main thread. The host may call back, so the edits are taken one at a time.
    pub fn deliver(&self) {
        let next = || lock(&self.queue).as_mut()?.edits.pop_front();
        while let Some(edit) = next() {
            self.send(edit);
        }
    }

    fn host(&self) -> Option<ComPtr<IComponentHandler>> {
        lock(&self.host).clone()
    }

    fn take(&self, edit: Edit) -> tresult {
        if let Some(queue) = &mut *lock(&self.queue) {
            queue.edits.push_back(edit);
            (queue.wake)();
            return kResultOk;
        }
        self.send(edit)
    }

    fn send(&self, edit: Edit) -> tresult {
        self.host().map_or(kResultFalse, |host| unsafe {
            match edit {
                Edit::Begin(id) => host.beginEdit(id),
                Edit::Perform(id, value) => host.performEdit(id, value),
                Edit::End(id) => host.endEdit(id),
            }
        })
    }
}

#[cfg(target_os = "linux")]
impl Edits {
    /// From now on edits wait for [`Self::deliver`], and each calls `wake`.
    pub fn hold(&self, wake: impl Fn() + Send + 'static) {
        let (edits, wake) = (VecDeque::new(), Box::new(wake));
        lock(&self.queue).get_or_insert(Queue { edits, wake });
    }

    /// From the main thread, once the window's has ended.
    pub fn stop_holding(&self) {
        self.deliver();
        *lock(&self.queue) = None;
    }
}

impl IComponentHandlerTrait for Edits {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.take(Edit::Begin(id))
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.take(Edit::Perform(id, value))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.take(Edit::End(id))
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        self.host()
            .map_or(kResultFalse, |host| unsafe { host.restartComponent(flags) })
    }
}

impl Requests for ComWrapper<Edits> {
    fn mark_changed(&self) {
        if let Some(host) = self
            .host()
            .and_then(|host| host.cast::<IComponentHandler2>())
        {
            unsafe { host.setDirty(1) };
        }
    }
}
