//! What Verilator's warnings mean for a verdict.
//!
//! A warning is an error if the model that Verilator builds is then not the design that the user
//! wrote. It is only shown if that depends on whether the code is ever reached. The rest are about
//! style or speed.

use super::sources::Sources;
use crate::{Error, Result, output};

/// Turns on the warnings below that belong to Verilator's lint.
pub(super) const FLAGS: &[&str] = &["-Wwarn-ALWCOMBORDER", "-Wwarn-CASEWITHX", "-Wwarn-WIDTH"];

const MAX_SHOWN: usize = 10;

/// A warning's code, words that its text must have, and what follows from it.
type Rule = (&'static str, &'static str, &'static str);

const ERRORS: &[Rule] = &[
    ("USERERROR", "", "the design refuses its parameters"),
    ("USERFATAL", "", "the design refuses its parameters"),
    (
        "MODDUP",
        "",
        "only one of the two would be checked; remove the spare copy",
    ),
    (
        "MULTIDRIVEN",
        "combinational drivers",
        "the simulation would follow only one",
    ),
    ("PROTECTED", "", "encrypted code cannot be checked"),
    ("INFINITELOOP", "", "the simulation would never end"),
];

const SHOWN: &[Rule] = &[
    ("USERWARN", "", "the design says so"),
    (
        "SELRANGE",
        "",
        "if this is used, synthesis may build other logic than is simulated",
    ),
    (
        "ALWCOMBORDER",
        "",
        "other simulators may read this differently",
    ),
    ("CASEWITHX", "", "this item never matches in simulation"),
];

/// One message of Verilator's.
#[derive(Debug)]
pub struct Message<'a> {
    /// Such as `MODDUP`; empty for a plain error.
    pub code: &'a str,
    pub is_error: bool,
    /// The file's path in the tree; empty if there is none.
    pub file: &'a str,
    pub line: usize,
    pub text: &'a str,
    /// The second place that it names, as `file:line`.
    other: Option<&'a str>,
}

/// The file, line and rest of `rtl/FILE:LINE:COLUMN: REST`.
fn placed(text: &str) -> Option<(&str, usize, &str)> {
    let (place, rest) = text.split_once(": ")?;
    let mut parts = place.strip_prefix("rtl/").unwrap_or(place).split(':');
    Some((parts.next()?, parts.next()?.parse().ok()?, rest))
}

/// The messages in what Verilator printed.
pub fn messages(printed: &str) -> Vec<Message<'_>> {
    let mut messages: Vec<Message<'_>> = Vec::new();
    for line in printed.lines() {
        if let Some((head, rest)) = line
            .strip_prefix('%')
            .and_then(|line| line.split_once(": "))
        {
            let (file, line, text) = placed(rest).unwrap_or(("", 0, rest));
            messages.push(Message {
                code: head.split_once('-').map_or("", |(_, code)| code),
                is_error: head.starts_with("Error"),
                file,
                line,
                text,
                other: None,
            });
        } else if let Some(message) = messages.last_mut()
            && let Some((place, _)) = line.trim_start().split_once(": ... Location of")
        {
            let place = place.rsplit_once(':').map_or(place, |(place, _)| place);
            message.other = place.strip_prefix("rtl/");
        }
    }
    messages
}

impl Message<'_> {
    /// It in the user's file names, if one of `rules` is about it.
    fn explain(&self, rules: &[Rule], sources: &Sources) -> Option<String> {
        let is_about = |(code, words, _): &&Rule| self.code == *code && self.text.contains(words);
        let (.., consequence) = rules.iter().find(is_about)?;
        let other = self.other.and_then(|place| place.rsplit_once(':'));
        let other = other.map_or(String::new(), |(file, line)| {
            format!(" (also {}:{line})", sources.origin(file))
        });
        let (file, line, text) = (sources.origin(self.file), self.line, self.text);
        Some(format!("{file}:{line}: {text}{other}: {consequence}"))
    }
}

fn explained(printed: &str, rules: &[Rule], sources: &Sources) -> Vec<String> {
    let mut messages = messages(printed);
    messages.retain(|message| !Sources::is_ours(message.file) || message.code == "MODDUP");
    let explained = messages
        .iter()
        .filter_map(|message| message.explain(rules, sources));
    let mut lines: Vec<String> = explained.collect();
    lines.dedup();
    lines.truncate(MAX_SHOWN);
    lines
}

/// Refuses `sources` if Verilator did, or if what it `printed` changes their meaning.
pub(super) fn review(printed: &str, has_model: bool, sources: &Sources) -> Result<()> {
    let changes = explained(printed, ERRORS, sources);
    if !changes.is_empty() {
        return Err(Error::input(changes.join("\n  ")));
    }
    if has_model {
        return Ok(());
    }
    // Warnings about style would hide the errors.
    let mut in_error = true;
    let errors = printed.lines().filter(|line| {
        in_error = line.starts_with("%Error") || in_error && !line.starts_with('%');
        in_error
    });
    let excerpt: String = errors
        .take(3 * MAX_SHOWN)
        .map(|line| format!("\n  {line}"))
        .collect();
    Err(Error::input(
        sources.with_origins(&format!("Verilator failed{excerpt}")),
    ))
}

/// Prints the warnings that a user should see.
pub(super) fn show(printed: &str, sources: &Sources) {
    for line in explained(printed, SHOWN, sources) {
        output::note(format!("warning: {line}"));
    }
}
