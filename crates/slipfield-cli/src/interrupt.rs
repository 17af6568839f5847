//! SIGINT, SIGTERM and SIGHUP. A job that watches for them stops in good order, and any other at once.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::failure::Failure;

/// How long a job that watches may take to notice a signal.
const PATIENCE: Duration = Duration::from_secs(1);
const NOT_FINISHED: &str = "No file was left half written.";

static RECEIVED: AtomicBool = AtomicBool::new(false);
static HEEDED: AtomicBool = AtomicBool::new(false);
static LAST_WORDS: OnceLock<&str> = OnceLock::new();

pub fn listen() {
    // Without a handler the signal simply kills the process, which the journal survives too.
    ctrlc::set_handler(on_signal).ok();
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGTERM};
        let heeded = [SIGTERM].into_iter().chain(is_heeded(SIGHUP).then_some(SIGHUP));
        if let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) {
            std::thread::Builder::new()
                .spawn(move || signals.forever().for_each(|_| on_signal()))
                .ok();
        }
    }
}

/// `nohup` has the process ignore a hang-up, and a handler would undo that. Where the system does not
/// say, the signal is left as it is.
#[cfg(unix)]
fn is_heeded(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status
        .lines()
        .find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_some_and(|bits| bits & (1 << (signal - 1)) == 0)
}

/// For a job that will [`check`]. If a signal finds it too busy to look, the process ends with these words.
pub fn expect_checks(last_words: &'static str) {
    LAST_WORDS.set(last_words).ok();
}

pub fn check() -> ControlFlow<()> {
    if !RECEIVED.load(Ordering::Relaxed) {
        return ControlFlow::Continue(());
    }
    HEEDED.store(true, Ordering::Relaxed);
    ControlFlow::Break(())
}

/// This runs on a thread of its own.
fn on_signal() {
    RECEIVED.store(true, Ordering::Relaxed);
    if LAST_WORDS.get().is_some() {
        std::thread::sleep(PATIENCE);
    }
    if !HEEDED.load(Ordering::Relaxed) {
        let status = Failure::interrupted(LAST_WORDS.get().unwrap_or(&NOT_FINISHED)).report();
        slipfield::internal::remove_unfinished_files();
        std::process::exit(status.into());
    }
}
