//! The two ways in which a command cannot do its job.
//!
//! A mismatch is not one of them: it is a result.

/// Why a job could not be done.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, flag or value is wrong. The text names it and says what is allowed.
    #[error("{0}")]
    Input(String),
    /// A tool, or the machine, is missing something or failed.
    #[error("{0}")]
    Tool(String),
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An [`Error::Input`].
    pub fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    /// An [`Error::Tool`].
    #[doc(hidden)]
    pub fn tool(message: impl Into<String>) -> Self {
        Self::Tool(message.into())
    }

    /// Puts the place of the fault, such as a file or a key, before the message.
    #[must_use]
    #[doc(hidden)]
    pub fn at(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Tool(message) => Self::Tool(format!("{place}: {message}")),
        }
    }

    /// The command's exit status.
    #[doc(hidden)]
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Input(_) => 2,
            Self::Tool(_) => 3,
        }
    }

    /// Refuses a name that is not among `known`, and suggests the nearest one.
    #[doc(hidden)]
    pub fn unknown(what: &str, name: &str, known: &[&str]) -> Self {
        let lower = name.to_lowercase();
        let nearest = known
            .iter()
            .map(|candidate| (strsim::damerau_levenshtein(&lower, candidate), candidate))
            .min_by_key(|(distance, candidate)| (*distance, std::cmp::Reverse(candidate.len())))
            .filter(|(distance, _)| *distance <= 1 + name.chars().count() / 4);
        let hint = nearest.map_or(String::new(), |(_, near)| {
            format!(" Did you mean `{near}`?")
        });
        let allowed = if known.is_empty() {
            "none".to_owned()
        } else {
            known.join(", ")
        };
        Self::Input(format!("unknown {what} `{name}`.{hint} Allowed: {allowed}"))
    }
}
