//! Turns a panic in another library's reader into an error, since a damaged file can cause one.

use std::cell::Cell;
use std::panic::{UnwindSafe, catch_unwind};

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// The result of `read`, or `None` if it panics.
pub fn guarded<T>(read: impl FnOnce() -> T + UnwindSafe) -> Option<T> {
    IS_GUARDED.set(true);
    let outcome = catch_unwind(read);
    IS_GUARDED.set(false);
    outcome.ok()
}

/// Whether a panic on this thread will become an error, so that a panic's hook should say nothing.
pub fn is_guarded() -> bool {
    IS_GUARDED.get()
}
