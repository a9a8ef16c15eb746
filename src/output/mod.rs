//! The one way to write a file for a user.
//!
//! [`reserve`] refuses a path before the work: one that cannot be written, is an input, or is named
//! twice. [`write`] then finds the path's `Destination`. A plain file is replaced whole or not at
//! all, and anything else is written through. A [`Draft`] does the same for output that comes a
//! piece at a time, and [`write_new`] never replaces anything.
//!
//! A lost output must not hide a verdict, so [`after_verdict`] keeps its error for the end.

mod console;
mod destination;
mod draft;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::input::ledger;
use crate::{Error, Result};
pub use console::{note, print};
use destination::{Destination, folder_of, unwritable};
pub use draft::{Draft, differs, remove_drafts};

/// Refuses a path that `flag` could not write after the work, and keeps it from any other use.
pub fn reserve(flag: &str, path: &Path) -> Result<()> {
    let destination = Destination::of(path)?;
    destination.probe(path)?;
    let takes_stdout = destination.replaces_text(path);
    let id = destination.id();
    let rival = ledger::with(|ledger| {
        if takes_stdout && let Some(other) = ledger.stdout_flag.replace(flag.to_owned()) {
            return Some(other);
        }
        ledger.reserved.insert(id?, flag.to_owned())
    });
    match rival.flatten() {
        None => Ok(()),
        Some(other) => Err(Error::input(format!(
            "{other} and {flag} name the same output; they cannot both go to `{}`",
            path.display()
        ))),
    }
}

/// Refuses a path that [`write`] would, and writes nothing.
pub fn check(path: &Path) -> Result<()> {
    Destination::of(path)?.probe(path)
}

/// Writes `contents` to `path`, which may be `-`. After a failure an old file is as it was.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    match Destination::of(path)? {
        Destination::File(_) => draft_of(path, contents.as_ref())?.publish(),
        stream => stream.pour(path, &mut contents.as_ref()),
    }
}

fn draft_of(path: &Path, contents: &[u8]) -> Result<Draft> {
    let mut draft = Draft::new(path)?;
    draft
        .write_all(contents)
        .map_err(|cause| unwritable(path, &cause))?;
    Ok(draft)
}

/// [`write`], after making the folders that lead to `path`.
pub fn write_below(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    make_folder(folder_of(path))?;
    write(path, contents)
}

/// Whether `path` is a plain file with exactly these contents.
pub fn holds(path: &Path, contents: &[u8]) -> bool {
    let is_alike = |file: fs::Metadata| file.is_file() && file.len() == contents.len() as u64;
    path.metadata().is_ok_and(is_alike) && fs::read(path).is_ok_and(|old| old == contents)
}

/// Saves `contents` as `stem.extension` in `folder`, and replaces nothing. If that name holds
/// something else, it takes `stem-2`, `stem-3` and so on. Returns the file that holds them.
pub fn write_new(folder: &Path, stem: &str, extension: &str, contents: &[u8]) -> Result<PathBuf> {
    make_folder(folder)?;
    let mut path = folder.join(format!("{stem}.{extension}"));
    for next in 2u64.. {
        let is_free = path.symlink_metadata().is_err();
        if holds(&path, contents) || (is_free && draft_of(&path, contents)?.publish_if_absent()?) {
            break;
        }
        path = folder.join(format!("{stem}-{next}.{extension}"));
    }
    Ok(path)
}

/// Makes a folder and those that lead to it.
pub fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|cause| unwritable(folder, &cause))
}

/// Lets the work go on if an output was lost. The command fails with the error once it has printed
/// its verdict; without a command, it is a warning.
pub fn after_verdict<T>(written: Result<T>) -> Option<T> {
    let postpone = |error: Error| {
        if ledger::with(|ledger| ledger.postponed.push(error.clone())).is_none() {
            note(format!("warning: {error}"));
        }
    };
    written.map_err(postpone).ok()
}

/// The errors that [`after_verdict`] has kept.
pub fn take_postponed() -> Vec<Error> {
    ledger::with(|ledger| std::mem::take(&mut ledger.postponed)).unwrap_or_default()
}

/// Prints a command's results, unless a reserved output takes their place.
pub fn print_results(text: &str) {
    if ledger::with(|ledger| ledger.stdout_flag.is_some()) != Some(true) {
        after_verdict(print(text));
    }
}
