//! SIGINT and SIGTERM, for the commands that must stop in good order.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

static RECEIVED: AtomicBool = AtomicBool::new(false);

pub fn listen() {
    // Without a handler the signal simply kills the process, which the journal survives too.
    ctrlc::set_handler(|| RECEIVED.store(true, Ordering::Relaxed)).ok();
}

pub fn check() -> ControlFlow<()> {
    if RECEIVED.load(Ordering::Relaxed) {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}
