//! Where each key of a study came from, for error messages.

use std::sync::Arc;

use slipfield_input::InputError;
use slipfield_input::words::same_word;
use slipfield_notes::Note;

use super::document;
use crate::Problem;

/// Where a change to the text was given.
#[derive(Debug, Clone)]
pub enum Origin {
    /// The argument of `--set`.
    Set(String),
    /// A path in the text, under `sweep`.
    Sweep(Vec<String>),
}

#[derive(Debug, Clone)]
pub struct Source {
    /// The file's name.
    pub label: Arc<str>,
    pub text: Arc<str>,
    /// The paths changed since, in order.
    pub changes: Vec<(Vec<String>, Origin)>,
    /// What its tables hold that was not used.
    pub table_notes: Vec<Note>,
}

impl Source {
    pub fn new(label: &str, text: &str) -> Self {
        Self {
            label: label.into(),
            text: text.into(),
            changes: Vec::new(),
            table_notes: Vec::new(),
        }
    }

    pub fn error(&self, problem: Problem) -> InputError {
        let key = if problem.path.is_empty() { "the study".into() } else { problem.path.join(".") };
        InputError::at_key(self.place(&problem.path, self.changes.len()), key, problem.cause)
    }

    /// Considers the first `changes` changes.
    fn place(&self, path: &[String], changes: usize) -> String {
        let touches = |(changed, _): &(Vec<String>, Origin)| {
            changed.iter().zip(path).all(|(a, b)| same_word(a, b))
                && path.len() >= changed.len().min(self.depth_in_text(changed) + 1)
        };
        match self.changes[..changes].iter().enumerate().rfind(|(_, change)| touches(change)) {
            Some((_, (_, Origin::Set(argument)))) => format!("--set {argument}"),
            Some((earlier, (_, Origin::Sweep(source)))) => {
                format!("{} (in the sweep)", self.place(source, earlier))
            }
            None => format!("{}, line {}", self.label, document::locate(&self.text, path).line),
        }
    }

    fn depth_in_text(&self, path: &[String]) -> usize {
        document::locate(&self.text, path).depth
    }
}
