//! A fault in a study, before its place in the text is known.

use std::fmt::Display;

/// Something wrong at one key of a study.
#[derive(Debug, Clone, PartialEq)]
pub struct Problem {
    /// Keys and list indices from the top.
    pub path: Vec<String>,
    /// What is wrong there.
    pub cause: String,
}

impl Problem {
    /// A problem at a path of keys.
    pub fn new(path: &[&str], cause: impl Display) -> Self {
        Self { path: path.iter().map(|&key| key.into()).collect(), cause: cause.to_string() }
    }

    /// Puts the keys of some `parents` before its path.
    pub fn under(mut self, parents: &[&str]) -> Self {
        self.path.splice(0..0, parents.iter().map(|&key| key.into()));
        self
    }
}
