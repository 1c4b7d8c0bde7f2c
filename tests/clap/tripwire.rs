//! Catches a thread that allocates, frees or enters the kernel, as all I/O and all waiting must.
//!
//! It needs Linux and glibc on x86-64. Elsewhere it sees nothing.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Trips {
    heap_calls: u32,
    /// The number of the first one.
    system_call: Option<i64>,
}

cfg_select! {
    all(target_os = "linux", target_env = "gnu", target_arch = "x86_64") => {
        mod linux;
        pub use linux::{heap_bytes, watch};
    }
    _ => {
        pub fn watch<T>(work: impl FnOnce() -> T) -> (T, Trips) {
            (work(), Trips::default())
        }

        pub fn heap_bytes() -> isize {
            0
        }

        #[test]
        fn the_tripwire_watches_the_audio_thread() {
            crate::skip::because("this machine cannot trap allocations and system calls");
        }
    }
}
