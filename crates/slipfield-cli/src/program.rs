//! The file that runs this command, which jobs on a cluster call again.

use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

static SCRIPT: OnceLock<PathBuf> = OnceLock::new();

/// For the Python package, where the process is the interpreter and the command a script.
pub fn set_script(path: PathBuf) {
    SCRIPT.set(path).ok();
}

pub fn path() -> io::Result<PathBuf> {
    SCRIPT.get().map_or_else(std::env::current_exe, std::path::absolute)
}
