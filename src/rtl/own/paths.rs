//! Paths of a user's files, and the names that tools see in their place.

use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::{Error, Result, input};

const MAX_FILE_BYTES: u64 = 64 << 20;

pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    if fs::metadata(path).is_ok_and(|file| !file.is_file()) {
        return Err(Error::input("is not a plain file").at(path.display()));
    }
    input::read(path, MAX_FILE_BYTES)
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// `path` from the root, with no `.` or `..`. Links are kept, since a file is included by its
/// link's name.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    let whole = std::path::absolute(path)
        .map_err(|cause| Error::input(cause.to_string()).at(path.display()))?;
    let mut plain = PathBuf::new();
    for part in whole.components() {
        match part {
            Component::ParentDir => drop(plain.pop()),
            part => plain.push(part),
        }
    }
    Ok(plain)
}

/// `path` with only characters that no tool splits, expands or runs.
pub fn plain_name(path: &str) -> String {
    let plain = |c: char| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '.' | '/' | '-' => c.to_string(),
        _ => format!("_{:x}_", u32::from(c)),
    };
    path.chars().map(plain).collect()
}

/// The file `name` in the first of `folders` that has it.
pub fn find<'a>(name: &str, folders: impl IntoIterator<Item = &'a PathBuf>) -> Option<PathBuf> {
    let mut places = folders.into_iter().map(|folder| folder.join(name));
    places.find(|path| path.is_file())
}

/// Like [`find`], where the user gave `folders` no order, so all must agree on the contents.
pub fn find_only(name: &str, folders: &[PathBuf]) -> Result<Option<PathBuf>> {
    let places = folders.iter().map(|folder| folder.join(name));
    let mut found = places.filter(|path| path.is_file());
    let Some(first) = found.next() else {
        return Ok(None);
    };
    for other in found {
        if read_file(&other)? != read_file(&first)? {
            return Err(Error::input(format!(
                "`{name}` could be {} or {}, which differ; remove the spare copy, or name one \
                 by a longer path",
                first.display(),
                other.display()
            )));
        }
    }
    Ok(Some(first))
}
