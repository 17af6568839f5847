//! What slipfield tells its user besides figures: errors, warnings with stable codes, and assumptions.
//!
//! Internal to slipfield, but for the error and the code, which the `slipfield` crate gives as its own.

mod code;
mod error;

use std::borrow::Cow;

pub use code::Code;
pub use error::{Error, ErrorKind};

/// A sentence or two about a result.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    /// The kind of warning; none for an assumption.
    pub code: Option<Code>,
    /// What the engineer reads.
    pub text: Cow<'static, str>,
}

impl Note {
    /// What a result rests on. Unlike a warning, it asks for no action.
    pub fn assumption(text: impl Into<Cow<'static, str>>) -> Self {
        Self { code: None, text: text.into() }
    }

    /// Puts some words before the note that say what it is about.
    pub fn after(self, words: &str) -> Self {
        Self { text: format!("{words}{}", self.text).into(), ..self }
    }
}

impl Code {
    /// A warning of this kind.
    pub fn warning(self, text: impl Into<Cow<'static, str>>) -> Note {
        Note { code: Some(self), text: text.into() }
    }

    /// A warning of this kind whose words never change.
    pub const fn fixed(self, text: &'static str) -> Note {
        Note { code: Some(self), text: Cow::Borrowed(text) }
    }
}

/// A result with the lists `warnings`, `warning_codes` and `assumptions`, which this keeps in step.
pub trait Noted: Sized {
    /// Adds the notes that it does not have already.
    fn note(&mut self, notes: impl IntoIterator<Item = Note>);

    /// Its warnings, and then its assumptions.
    fn notes(&self) -> Vec<Note>;

    /// Adds the notes that it does not have already, and gives the result back.
    fn noting(mut self, notes: impl IntoIterator<Item = Note>) -> Self {
        self.note(notes);
        self
    }
}

/// Implements [`Noted`] for structs that have its three lists as fields.
#[macro_export]
macro_rules! noted {
    ($($result:ty),+) => {$(
        impl $crate::Noted for $result {
            fn note(&mut self, notes: impl IntoIterator<Item = $crate::Note>) {
                // Warnings that an earlier release stored have no codes.
                self.warning_codes.resize(self.warnings.len(), $crate::Code::Uncoded);
                for $crate::Note { code, text } in notes {
                    let list = if code.is_some() { &mut self.warnings } else { &mut self.assumptions };
                    if !list.iter().any(|known| *known == text) {
                        list.push(text.into_owned());
                        self.warning_codes.extend(code);
                    }
                }
            }

            fn notes(&self) -> Vec<$crate::Note> {
                let codes = self.warning_codes.iter().copied();
                let codes = codes.chain(std::iter::repeat($crate::Code::Uncoded));
                let warnings = codes.zip(&self.warnings).map(|(code, text)| code.warning(text.clone()));
                warnings.chain(self.assumptions.iter().cloned().map($crate::Note::assumption)).collect()
            }
        }
    )+};
}
