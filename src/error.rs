//! The one error type of the library.

use std::fmt;

/// What is wrong with a value, a link or a file, in one line for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    key: Option<&'static str>,
    message: String,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { key: None, message: message.into() }
    }

    pub(crate) fn at(key: &'static str, message: impl Into<String>) -> Self {
        Self { key: Some(key), message: message.into() }
    }

    /// The scenario's key that is at fault, if one is.
    pub fn key(&self) -> Option<&str> {
        self.key
    }

    /// The cause, without the key.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.key {
            Some(key) => write!(f, "{key}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}
