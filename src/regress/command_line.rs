//! Commands that reports print, for a user to paste into a shell.

use std::fmt;

/// A program and its arguments. It displays so that a shell reads the same words back.
#[derive(Debug, Clone, Default)]
pub struct CommandLine(Vec<String>);

impl CommandLine {
    pub fn new(program: &str) -> Self {
        Self(vec![program.to_owned()])
    }

    /// This line with more words at its end.
    #[must_use]
    pub fn with<W: ToString>(&self, words: impl IntoIterator<Item = W>) -> Self {
        let more = words.into_iter().map(|word| word.to_string());
        Self(self.0.iter().cloned().chain(more).collect())
    }

    /// This line with `name value` at its end.
    #[must_use]
    pub fn flag(&self, name: &str, value: impl fmt::Display) -> Self {
        self.with([name, &value.to_string()])
    }
}

fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_=,./:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        shlex::try_quote(word).unwrap_or_default().into_owned()
    }
}

impl fmt::Display for CommandLine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<String> = self.0.iter().map(|word| quoted(word)).collect();
        out.write_str(&words.join(" "))
    }
}
