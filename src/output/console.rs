//! Standard output and standard error.

use std::io::{self, Write};

use crate::{Error, Result};

/// Writes to standard output. Unlike `print!`, it does not panic on a closed pipe or a full disk.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout
        .write_all(text.as_ref())
        .and_then(|()| stdout.flush());
    written
        .map_err(|cause| Error::tool(format!("cannot write to standard output: {}", cause.kind())))
}

/// Writes a line of progress or warning to standard error, if anyone is listening.
pub fn note(line: impl std::fmt::Display) {
    let mut shown = String::new();
    for c in line.to_string().chars() {
        // Text from a user's file must not steer the terminal.
        if c.is_control() && !"\n\t".contains(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    writeln!(io::stderr(), "{shown}").ok();
}
