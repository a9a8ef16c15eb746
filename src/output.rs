//! Writing results: whole or not at all.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::{Error, Result};

/// Whether `path` is `-`, which stands for standard output.
pub fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn unwritable(path: &Path, cause: &io::Error) -> Error {
    let message = format!("cannot write {}: {}", path.display(), cause.kind());
    match cause.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::BrokenPipe => {
            Error::tool(message)
        }
        _ => Error::input(message),
    }
}

/// A device or a pipe, such as `/dev/null`, which must be written to and not replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// A new file beside `path`, to be put in its place by [`publish`].
pub fn draft(path: &Path) -> Result<tempfile::NamedTempFile> {
    if path.is_dir() {
        return Err(unwritable(path, &io::ErrorKind::IsADirectory.into()));
    }
    let mut builder = tempfile::Builder::new();
    let draft = builder
        .prefix(".aqm-cosim-")
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder_of(path));
    draft.map_err(|cause| unwritable(path, &cause))
}

/// Replaces `path` with a finished [`draft`].
pub fn publish(draft: tempfile::NamedTempFile, path: &Path) -> Result<()> {
    draft
        .persist(path)
        .map(drop)
        .map_err(|failure| unwritable(path, &failure.error))
}

/// Refuses a path that cannot be written, before a long run and not after it.
pub fn check(path: &Path) -> Result<()> {
    if is_stdout(path) || is_stream(path) {
        Ok(())
    } else {
        draft(path).map(drop)
    }
}

/// Replaces the file at `path`, or prints for `-`. After a failure the old file is as it was.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    if is_stdout(path) {
        return print(contents);
    }
    if is_stream(path) {
        return fs::write(path, contents).map_err(|cause| unwritable(path, &cause));
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut file = draft(&target)?;
    file.write_all(contents.as_ref())
        .map_err(|cause| unwritable(path, &cause))?;
    publish(file, &target)
}

/// [`write`], after making the folders that lead to `path`.
pub fn write_below(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    make_folder(folder_of(path))?;
    write(path, contents)
}

/// Makes a folder and those that lead to it.
pub fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|cause| unwritable(folder, &cause))
}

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
    // Text from a user's file must not steer the terminal.
    let shown = |c: char| {
        if c.is_control() && !"\n\t".contains(c) {
            c.escape_default().to_string()
        } else {
            c.into()
        }
    };
    writeln!(
        io::stderr(),
        "{}",
        line.to_string().chars().map(shown).collect::<String>()
    )
    .ok();
}
