//! Views come and go in any order, and leave nothing behind in the host.

use super::host::{Plugin, Queue};
use super::view::{Surround, View};
use crate::frame::{Frame, open_files, wait_for};
use std::sync::mpsc::{RecvTimeoutError::Timeout, channel};
use std::time::Duration;
use vst3::Steinberg::FUnknown;
use vst3::Steinberg::Linux::IEventHandlerTrait;
use vst3::{Class, ComWrapper};

#[derive(Clone, Copy, Debug)]
enum Step {
    GiveFrame,
    WithdrawFrame,
    Attach,
    Remove,
}

/// Every sequence of up to four steps, of which there are 341.
fn orders() -> impl Iterator<Item = Vec<Step>> {
    const STEPS: [Step; 4] = [
        Step::GiveFrame,
        Step::WithdrawFrame,
        Step::Attach,
        Step::Remove,
    ];
    (0..=4).flat_map(|length| {
        (0..4_usize.pow(length)).map(move |number| {
            (0..length)
                .map(|place| STEPS[number >> (2 * place) & 3])
                .collect()
        })
    })
}

fn references<C: Class>(object: &ComWrapper<C>) -> u32 {
    let unknown = object.as_com_ref::<FUnknown>().unwrap().as_ptr();
    // SAFETY: the object is alive, and the two calls cancel.
    unsafe {
        ((*(*unknown).vtbl).addRef)(unknown);
        ((*(*unknown).vtbl).release)(unknown)
    }
}

#[test]
fn no_order_of_a_hosts_calls_leaves_a_handler_a_descriptor_or_a_reference() {
    let plugin = Plugin::new();
    let Some(frame) = Frame::new(0) else { return };
    let surrounds = [(); 2].map(|()| ComWrapper::new(Surround::default()));
    let held = |surround: &ComWrapper<Surround>| {
        (surround.handlers.borrow().len(), references(surround) - 1)
    };
    // The graphics driver keeps some files open from its first use on.
    assert!(View::open(&plugin, &frame, None).remove());
    let files = open_files();
    for order in orders() {
        let view = View::new(&plugin, &frame);
        let (mut given, mut is_attached) = (None, false);
        for (index, step) in order.iter().enumerate() {
            match step {
                Step::GiveFrame => {
                    given = Some(index % 2);
                    view.set_frame(Some(&surrounds[index % 2]));
                }
                Step::WithdrawFrame => {
                    given = None;
                    view.set_frame(None);
                }
                Step::Attach => {
                    assert_ne!(view.attach(), std::mem::replace(&mut is_attached, true))
                }
                Step::Remove => assert_eq!(view.remove(), std::mem::take(&mut is_attached)),
            }
            for (which, surround) in surrounds.iter().enumerate() {
                surround.turn();
                if given != Some(which) {
                    assert_eq!(held(surround), (0, 0), "in {order:?}");
                } else if is_attached {
                    assert!(held(surround).0 > 0, "in {order:?}");
                }
            }
        }
        drop(view);
        assert_eq!(
            surrounds.each_ref().map(held),
            [(0, 0); 2],
            "after {order:?}"
        );
    }
    // A window's thread closes its own files last.
    wait_for("the descriptors to be closed", || open_files() <= files);
}

#[test]
fn a_second_view_waits_its_turn_and_both_may_outlive_the_hosts_hold_on_the_instance() {
    let plugin = Plugin::new();
    let Some(frame) = Frame::new(0) else { return };
    let (first, second) = (
        View::open(&plugin, &frame, None),
        View::new(&plugin, &frame),
    );
    let (handler, late) = (
        plugin.handler.clone(),
        first.surround.handlers.borrow().clone(),
    );
    drop(plugin);
    second.set_frame(Some(&second.surround));
    assert!(!second.attach() && !second.remove());
    assert!(first.remove() && second.attach());
    drop(first);
    second.set_scale(1.25);
    wait_for("a request for the new size", || second.idle());
    drop(second);
    assert_eq!(references(&handler), 1, "the instance has not been freed");
    for (handler, file) in late {
        // SAFETY: the host has kept a reference, as one that is slow to unregister would.
        unsafe { handler.onFDIsSet(file) };
    }
}

#[test]
fn the_window_opens_and_closes_under_automation() {
    let plugin = Plugin::new();
    let Some(frame) = Frame::new(0) else { return };
    let (plugin, id) = (&plugin, plugin.id("Pan"));
    std::thread::scope(|scope| {
        let (_until_dropped, end) = channel::<()>();
        scope.spawn(move || {
            while end.recv_timeout(Duration::from_millis(1)) == Err(Timeout) {
                plugin.process(64, vec![Queue(id, vec![(0, 0.25), (32, 0.75)])], &[]);
            }
        });
        for _ in 0..10 {
            let view = View::open(plugin, &frame, None);
            view.idle();
            view.remove();
        }
    });
}
