//! The way to a Linux host's main thread: its run loop, which watches descriptors for the plugin.
//!
//! The framework's handler for it holds a reference to itself, and so is never freed. If it were, it
//! would close its descriptors first, and then hand the host a pointer that is already dead. So the
//! host never sees that handler. It is given ours, which pass its calls on.

use super::edits::Edits;
use std::cell::{Cell, RefCell};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::rc::{Rc, Weak};
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::{IPlugFrame, kResultOk};
use vst3::{Class, ComPtr, ComWrapper};

/// What waits for the main thread. Each descriptor becomes readable when there is more.
struct Work {
    edits: ComWrapper<Edits>,
    edits_signal: UnixStream,
    /// The framework's handler of tasks, and its descriptor.
    tasks: RefCell<Option<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl Work {
    fn run(&self) {
        // Emptied first, so that an edit which comes during the delivery leaves a new signal.
        while matches!((&self.edits_signal).read(&mut [0; 256]), Ok(1..)) {}
        self.edits.deliver();
        let tasks = self.tasks.borrow().clone();
        if let Some((handler, file)) = tasks {
            unsafe { handler.onFDIsSet(file) };
        }
    }
}

/// A host may keep it, and even call it, after the view has gone.
struct Handler(Weak<Work>);

impl Class for Handler {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Handler {
    unsafe fn onFDIsSet(&self, _: FileDescriptor) {
        if let Some(work) = self.0.upgrade() {
            work.run();
        }
    }
}

/// The host watches one descriptor until this is dropped. Some hosts allow a handler only one.
struct Watch {
    host: ComPtr<IRunLoop>,
    handler: ComPtr<IEventHandler>,
}

impl Watch {
    fn start(host: &ComPtr<IRunLoop>, work: &Rc<Work>, file: FileDescriptor) -> Option<Self> {
        let handler = ComWrapper::new(Handler(Rc::downgrade(work))).to_com_ptr()?;
        let result = unsafe { host.registerEventHandler(handler.as_ptr(), file) };
        (result == kResultOk).then(|| Self {
            host: host.clone(),
            handler,
        })
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        unsafe { self.host.unregisterEventHandler(self.handler.as_ptr()) };
    }
}

/// One window's use of the run loop. Only the main thread touches it.
pub struct RunLoop {
    work: Rc<Work>,
    /// The other end of `edits_signal`, until the edits are given it.
    signaller: Cell<Option<UnixStream>>,
    watches: RefCell<Vec<Watch>>,
}

impl RunLoop {
    pub fn new(edits: ComWrapper<Edits>) -> io::Result<Self> {
        // Ardour watches sockets, and no other kind of descriptor.
        let (edits_signal, signaller) = UnixStream::pair()?;
        edits_signal.set_nonblocking(true)?;
        signaller.set_nonblocking(true)?;
        let tasks = RefCell::default();
        Ok(Self {
            work: Rc::new(Work {
                edits,
                edits_signal,
                tasks,
            }),
            signaller: Cell::new(Some(signaller)),
            watches: RefCell::default(),
        })
    }

    /// Passes this handler's calls on from now on, whenever its descriptor becomes readable.
    pub fn adopt(&self, tasks: Option<(ComPtr<IEventHandler>, FileDescriptor)>) {
        self.work.tasks.replace(tasks);
    }

    /// Leaves the last frame's run loop, and joins this one's. Between two, the work waits.
    pub fn join(&self, frame: Option<&ComPtr<IPlugFrame>>) {
        self.watches.take();
        let Some(host) = frame.and_then(ComPtr::cast) else {
            return;
        };
        let watch = |file| Watch::start(&host, &self.work, file);
        let tasks_file = self.work.tasks.borrow().as_ref().map(|tasks| tasks.1);
        let edits_watch = watch(self.work.edits_signal.as_raw_fd());
        // In a host with no run loop, an edit on the wrong thread is better than none.
        if edits_watch.is_some()
            && let Some(signaller) = self.signaller.take()
        {
            // The write fails only when the socket is full of earlier signals.
            self.work.edits.hold(move || _ = (&signaller).write(&[0]));
        }
        let watches = [edits_watch, tasks_file.and_then(watch)];
        self.watches
            .replace(watches.into_iter().flatten().collect());
    }

    /// Does the work that a closed window has left, which includes the ends of its gestures.
    pub fn finish(&self) {
        self.watches.take();
        self.work.run();
        self.work.edits.stop_holding();
        self.work.tasks.take();
    }
}
