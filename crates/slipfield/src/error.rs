use slipfield_store::StoreError;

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
    /// Where in the message the cause begins, after any place in a study.
    cause_start: usize,
}

impl Error {
    /// Whether the input is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn bad_input(message: impl ToString) -> Self {
        Self { kind: ErrorKind::BadInput, message: message.to_string(), cause_start: 0 }
    }

    pub(crate) fn in_study(place: &str, cause: &str) -> Self {
        Self {
            kind: ErrorKind::BadInput,
            message: format!("{place}: {cause}"),
            cause_start: place.len() + 2,
        }
    }

    pub(crate) fn cause(&self) -> &str {
        &self.message[self.cause_start..]
    }

    pub(crate) fn fault(message: impl ToString) -> Self {
        Self { kind: ErrorKind::Fault, message: message.to_string(), cause_start: 0 }
    }
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Locked(_) | StoreError::Unwritable { .. } => Self::fault(error),
            _ => Self::bad_input(error),
        }
    }
}
