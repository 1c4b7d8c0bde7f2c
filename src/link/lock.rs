//! Locking a mutex without minding poison.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// For values that are valid between any two statements, so that a panic elsewhere spoils none.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
