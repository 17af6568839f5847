//! The one kind of error that a user's input can cause.

use std::fmt::Display;

/// An error in the input, with a message that names its place and its cause.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}{}", self.place.as_ref().map_or(String::new(), |place| format!("{place}: ")), self.without_place())]
pub struct InputError {
    place: Option<String>,
    key: Option<String>,
    cause: String,
}

#[doc(hidden)]
impl From<InputError> for slipfield_notes::Error {
    fn from(error: InputError) -> Self {
        Self::placed(error.to_string(), error.cause)
    }
}

impl InputError {
    /// An error whose whole message is the `cause`.
    pub fn new(cause: impl Display) -> Self {
        Self { place: None, key: None, cause: cause.to_string() }
    }

    /// An error in the value of a `key`, which stands at a `place` such as a file's line.
    pub fn at_key(place: String, key: String, cause: String) -> Self {
        Self { place: Some(place), key: Some(key), cause }
    }

    /// The message without its place and its key.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The message without its place, for text that the user has not seen, whose line numbers would
    /// mean nothing.
    pub fn without_place(&self) -> String {
        self.key.as_ref().map_or(self.cause.clone(), |key| format!("{key}: {}", self.cause))
    }
}
