//! Living with the interpreter: its errors, its lock and its signals.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::prelude::*;
use slipfield::internal::on_own_threads;
use slipfield::{Error, ErrorKind, Progress, Study};

pyo3::import_exception!(slipfield._errors, BadInputError);
pyo3::import_exception!(slipfield._errors, SlipfieldError);

/// How often to look for Ctrl-C while work goes on aside.
const WATCH_PERIOD: Duration = Duration::from_millis(100);
const FAULT: &str = "slipfield has a fault; please report it with your study";

pub fn raised(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::BadInput => BadInputError::new_err(error.to_string()),
        _ => SlipfieldError::new_err(error.to_string()),
    }
}

/// A study's path or else its text, with settings as after `--set`.
#[derive(FromPyObject)]
pub struct StudySource(Option<PathBuf>, String, Vec<String>);

impl StudySource {
    pub fn read(&self) -> Result<Study, Error> {
        let Self(path, text, settings) = self;
        let settings: Vec<&str> = settings.iter().map(String::as_str).collect();
        match path {
            Some(path) => Study::from_file(path, &settings),
            None => Study::from_json(text, &settings),
        }
    }
}

/// Runs a job without the interpreter's lock.
pub fn unlocked<T: Send>(py: Python, job: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(job)));
    outcome.map_err(|_| SlipfieldError::new_err(FAULT))?.map_err(raised)
}

/// Runs a job without the interpreter's lock, and tells it to stop when a signal's handler raises.
pub fn watched<T: Send>(
    py: Python,
    job: impl FnOnce(&mut dyn FnMut(Progress) -> ControlFlow<()>) -> Result<ControlFlow<(), T>, Error>
    + Send,
) -> PyResult<T> {
    let mut signalled = Ok(());
    let outcome = unlocked(py, || {
        job(&mut |_| {
            signalled = Python::attach(|py| py.check_signals());
            if signalled.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    });
    signalled?;
    outcome?.continue_value().ok_or_else(|| SlipfieldError::new_err(FAULT))
}

/// Runs a job that cannot be told to stop on another thread, and on a signal leaves it to end by itself.
pub fn aside<T: Send + 'static>(
    py: Python,
    job: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || drop(sender.send(on_own_threads(job))))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(WATCH_PERIOD) {
                Ok(outcome) => return outcome.map_err(raised),
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
                Err(RecvTimeoutError::Disconnected) => return Err(SlipfieldError::new_err(FAULT)),
            }
        }
    })
}
