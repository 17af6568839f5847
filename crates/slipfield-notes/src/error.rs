//! The one error of the public interface.

/// What kind of thing went wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The study, an argument or an input file is at fault.
    BadInput,
    /// Anything else, such as a full disk.
    Fault,
}

/// Any failure, with a message for the user that names its cause.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The message without its place in a study.
    cause: String,
}

impl Error {
    /// Whether the input is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    #[doc(hidden)]
    pub fn bad_input(message: impl std::fmt::Display) -> Self {
        Self::placed(message.to_string(), message.to_string())
    }

    /// Bad input, with a `message` that places its `cause` in a study.
    #[doc(hidden)]
    pub fn placed(message: String, cause: String) -> Self {
        Self { kind: ErrorKind::BadInput, message, cause }
    }

    #[doc(hidden)]
    pub fn fault(message: impl std::fmt::Display) -> Self {
        Self { kind: ErrorKind::Fault, ..Self::bad_input(message) }
    }

    #[doc(hidden)]
    pub fn cause(&self) -> &str {
        &self.cause
    }
}
