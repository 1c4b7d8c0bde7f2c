use super::Trips;
use libc::{c_int, c_void};
use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

/// From `linux/prctl.h`: while a byte of ours is 1, the thread's system calls raise SIGSYS.
const PR_SET_SYSCALL_USER_DISPATCH: c_int = 59;

thread_local! {
    static TRIPS: Cell<Trips> = const { Cell::new(Trips { heap_calls: 0, system_call: None }) };
    static IS_TRAPPING: AtomicBool = const { AtomicBool::new(false) };
}

/// Counted here, since glibc's own total takes the blocks in its caches for blocks in use.
static HEAP_BYTES: AtomicUsize = AtomicUsize::new(0);

/// Counts a call that gives up the block `old` and returns a new one. Either may be null.
unsafe fn heap_call(old: *mut c_void, call: impl FnOnce() -> *mut c_void) -> *mut c_void {
    let mut trips = TRIPS.get();
    trips.heap_calls = trips.heap_calls.saturating_add(1);
    TRIPS.set(trips);
    // SAFETY: each block is null or live when it is measured.
    unsafe {
        HEAP_BYTES.fetch_sub(libc::malloc_usable_size(old), SeqCst);
        let new = call();
        HEAP_BYTES.fetch_add(libc::malloc_usable_size(new), SeqCst);
        new
    }
}

/// The plugin has a Rust allocator of its own, but shares this program's `malloc`.
macro_rules! interpose {
    ($($name:ident $real:ident ($($arg:ident: $kind:ty),*) frees $old:expr;)*) => {$(
        unsafe extern "C" {
            fn $real($($arg: $kind),*) -> *mut c_void;
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($arg: $kind),*) -> *mut c_void {
            // SAFETY: the caller's arguments go unchanged to glibc's own function.
            unsafe { heap_call($old, || $real($($arg),*)) }
        }
    )*};
}

interpose! {
    malloc __libc_malloc (size: usize) frees null_mut();
    calloc __libc_calloc (count: usize, size: usize) frees null_mut();
    realloc __libc_realloc (old: *mut c_void, size: usize) frees old;
    memalign __libc_memalign (alignment: usize, size: usize) frees null_mut();
}

#[unsafe(no_mangle)]
unsafe extern "C" fn free(old: *mut c_void) {
    unsafe extern "C" {
        fn __libc_free(old: *mut c_void);
    }
    // SAFETY: as above.
    unsafe {
        heap_call(old, || {
            __libc_free(old);
            null_mut()
        });
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn posix_memalign(new: *mut *mut c_void, alignment: usize, size: usize) -> c_int {
    // SAFETY: the caller gives a place to write to.
    unsafe {
        *new = memalign(alignment, size);
        if (*new).is_null() { libc::ENOMEM } else { 0 }
    }
}

/// Notes the call, stops trapping, and has the thread make it again.
extern "C" fn on_system_call(_: c_int, _: *mut libc::siginfo_t, context: *mut libc::ucontext_t) {
    const INSTRUCTION_BYTES: i64 = 2;
    IS_TRAPPING.with(|flag| flag.store(false, SeqCst));
    // SAFETY: the kernel passes the interrupted thread's registers.
    let registers = unsafe { &mut (*context).uc_mcontext.gregs };
    registers[libc::REG_RIP as usize] -= INSTRUCTION_BYTES;
    // Reading the clock enters the kernel only on some virtual machines.
    let system_call =
        Some(registers[libc::REG_RAX as usize]).filter(|n| *n != libc::SYS_clock_gettime);
    TRIPS.set(Trips {
        system_call,
        ..TRIPS.get()
    });
}

/// Returns whether the kernel can do it, which takes Linux 5.11.
fn arm() -> bool {
    static HANDLER: Once = Once::new();
    // SAFETY: a zeroed `sigaction` is valid, and the handler touches only plain thread-locals.
    HANDLER.call_once(|| unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_system_call as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO;
        libc::sigaction(libc::SIGSYS, &action, null_mut());
    });
    let flag = IS_TRAPPING.with(AtomicBool::as_ptr);
    // SAFETY: the flag lives as long as the thread.
    unsafe { libc::prctl(PR_SET_SYSCALL_USER_DISPATCH, 1_u64, 0_u64, 0_u64, flag) == 0 }
}

pub fn watch<T>(work: impl FnOnce() -> T) -> (T, Trips) {
    arm();
    TRIPS.take();
    IS_TRAPPING.with(|flag| flag.store(true, SeqCst));
    let result = work();
    IS_TRAPPING.with(|flag| flag.store(false, SeqCst));
    (result, TRIPS.take())
}

/// In use by the whole process. Only differences mean anything.
pub fn heap_bytes() -> isize {
    HEAP_BYTES.load(SeqCst).cast_signed()
}

#[test]
fn the_tripwire_sees_another_library_allocate_and_a_thread_wait() {
    // SAFETY: the text ends in a null, and the copy is freed once.
    let copy = || unsafe { free(std::hint::black_box(libc::strdup(c"text".as_ptr())).cast()) };
    assert!(watch(copy).1.heap_calls >= 2);
    if arm() {
        assert_eq!(
            watch(std::thread::yield_now).1.system_call,
            Some(libc::SYS_sched_yield)
        );
    } else {
        crate::skip::because("this machine cannot trap system calls");
    }
}
