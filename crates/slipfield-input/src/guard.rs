//! For readers from other libraries, whose panic on a damaged file is that file's fault.

use std::cell::Cell;
use std::panic::{UnwindSafe, catch_unwind};

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// None if `read` panics.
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
