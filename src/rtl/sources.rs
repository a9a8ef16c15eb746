//! A tree of RTL files held in memory, so that what is hashed is exactly what is built.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::{Error, Result, embedded, input};

/// The module that gives a user's core its parameters, so that every tool sees one plain top.
pub(super) const OWN_CORE: &str = "aqm_cosim_own_core";
pub(super) const OWN_CORE_FILE: &str = ".aqm-cosim/own_core.sv";

const MAX_DEPTH: usize = 16;
const MAX_FILE_BYTES: u64 = 64 << 20;

/// RTL files by their path inside the tree.
#[derive(Debug, Clone, Default)]
pub struct Sources {
    files: BTreeMap<String, Vec<u8>>,
    /// Whether a user supplied them, so that an error in them is bad input.
    pub from_user: bool,
    /// Whether a tool wrote them. Such files are large, and not worth a long compile.
    pub is_netlist: bool,
    /// Where a user keeps each file.
    pub(super) origins: BTreeMap<String, PathBuf>,
    /// How to read the files, where a user has said so.
    pub(super) listing: Option<Listing>,
}

/// A user's order of files and of include folders.
#[derive(Debug, Clone, Default)]
pub(super) struct Listing {
    pub units: Vec<String>,
    pub includes: Vec<String>,
}

pub(super) fn stem(path: &str) -> &str {
    let name = path.rsplit('/').next().unwrap_or(path);
    name.split('.').next().unwrap_or(name)
}

pub(super) fn is_header(path: &str) -> bool {
    path.ends_with(".svh") || path.ends_with(".vh")
}

fn is_unit(path: &str) -> bool {
    path.ends_with(".sv") || path.ends_with(".v")
}

pub(super) fn read_file(path: &Path) -> Result<Vec<u8>> {
    if fs::metadata(path).is_ok_and(|file| !file.is_file()) {
        return Err(Error::input("is not a plain file").at(path.display()));
    }
    input::read(path, MAX_FILE_BYTES)
}

/// The identifiers outside line comments, in order.
pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b'\n')
        .map(|line| {
            &line[..line
                .windows(2)
                .position(|pair| pair == b"//")
                .unwrap_or(line.len())]
        })
        .flat_map(|code| code.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_'))
        .filter(|word| !word.is_empty())
}

/// The modules and packages that these [`words`] declare.
pub(super) fn declared<'a>(words: &[&'a [u8]]) -> impl Iterator<Item = &'a [u8]> {
    words
        .windows(2)
        .filter(|pair| matches!(pair[0], b"module" | b"package"))
        .map(|pair| pair[1])
}

impl Sources {
    /// The tree that is built into this program.
    pub fn built_in() -> Self {
        let mut sources = Self::default();
        for (path, text) in embedded::under("rtl/") {
            sources.insert(path, text);
        }
        sources
    }

    /// The tree in `folder`, as `export` writes it, or else the built-in one.
    pub fn load(folder: Option<&Path>) -> Result<Self> {
        let Some(folder) = folder else {
            return Ok(Self::built_in());
        };
        let inner = folder.join("rtl");
        let mut sources = Self {
            from_user: true,
            ..Self::default()
        };
        sources.read_folder(if inner.is_dir() { &inner } else { folder }, "", 0)?;
        if sources.files.is_empty() {
            let message = "holds no .sv or .v file; `aqm-cosim export` writes a tree to start from";
            return Err(Error::input(message).at(folder.display()));
        }
        Ok(sources)
    }

    fn read_folder(&mut self, folder: &Path, prefix: &str, depth: usize) -> Result<()> {
        let unreadable = |path: &Path, cause: String| Error::input(cause).at(path.display());
        if depth > MAX_DEPTH {
            return Err(unreadable(
                folder,
                format!("folders nest more than {MAX_DEPTH} deep"),
            ));
        }
        for entry in fs::read_dir(folder).map_err(|cause| unreadable(folder, cause.to_string()))? {
            let entry = entry.map_err(|cause| unreadable(folder, cause.to_string()))?;
            let (path, name) = (
                entry.path(),
                entry.file_name().to_string_lossy().into_owned(),
            );
            if name.starts_with('.') {
                continue;
            }
            if path.is_dir() {
                self.read_folder(&path, &format!("{prefix}{name}/"), depth + 1)?;
            } else if is_unit(&name) || is_header(&name) {
                self.insert(&format!("{prefix}{name}"), read_file(&path)?);
                self.origins.insert(format!("{prefix}{name}"), path);
            }
        }
        Ok(())
    }

    /// Adds or replaces a file.
    pub fn insert(&mut self, path: &str, text: impl AsRef<[u8]>) {
        let is_new = self
            .files
            .insert(path.to_owned(), text.as_ref().to_vec())
            .is_none();
        if let Some(listing) = self.listing.as_mut().filter(|_| is_new && is_unit(path)) {
            listing.units.push(path.to_owned());
        }
    }

    /// Whether these are a user's own core, which stands in for any algorithm's.
    pub fn has_own_core(&self) -> bool {
        self.listing.is_some() && self.files.contains_key(OWN_CORE_FILE)
    }

    /// Where a user finds the file at `path`. The built-in ones are where `export` puts them.
    pub fn origin(&self, path: &str) -> String {
        self.origins.get(path).map_or_else(
            || format!("rtl/{path}"),
            |origin| origin.display().to_string(),
        )
    }

    /// A tool's message, with users' own names for their files.
    pub(super) fn with_origins(&self, message: &str) -> String {
        let places = self
            .origins
            .iter()
            .map(|(path, origin)| (format!(" rtl/{path}:"), origin.display()));
        places.fold(message.to_owned(), |text, (staged, origin)| {
            text.replace(&staged, &format!(" {origin}:"))
        })
    }

    /// Whether any file declares this module or package.
    pub fn declares(&self, name: &str) -> bool {
        let all: Vec<&[u8]> = self.files.values().flat_map(|text| words(text)).collect();
        declared(&all).any(|each| each == name.as_bytes())
    }

    /// Every file with its contents.
    pub fn files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.files
            .iter()
            .map(|(path, text)| (path.as_str(), text.as_slice()))
    }

    /// The files that `module` needs: its own, and each one whose name a needed file mentions.
    /// A module or package therefore lives in a file of its name. Files that a user listed are all
    /// needed.
    pub fn needed_by(&self, module: &str) -> Result<Self> {
        if self.listing.is_some() {
            return Ok(self.clone());
        }
        let mut pending: Vec<&String> = self
            .files
            .keys()
            .filter(|path| stem(path) == module)
            .collect();
        if pending.is_empty() {
            return Err(Error::input(format!(
                "the RTL tree has no file {module}.sv"
            )));
        }
        let mut needed = Self {
            from_user: self.from_user,
            origins: self.origins.clone(),
            ..Self::default()
        };
        while let Some(path) = pending.pop() {
            let text = &self.files[path];
            if needed.files.insert(path.clone(), text.clone()).is_none() {
                let words: BTreeSet<&[u8]> = words(text).collect();
                let mentioned =
                    |other: &&String| is_header(other) || words.contains(stem(other).as_bytes());
                pending.extend(self.files.keys().filter(mentioned));
            }
        }
        Ok(needed)
    }

    /// The files to hand to a tool, packages first. Headers are left to their `include`.
    pub fn compile_order(&self) -> Vec<&str> {
        if let Some(listing) = &self.listing {
            return listing.units.iter().map(String::as_str).collect();
        }
        let mut units: Vec<&str> = self
            .files
            .keys()
            .map(String::as_str)
            .filter(|path| is_unit(path))
            .collect();
        units.sort_by_key(|path| (stem(path) != "aqm_pkg", !stem(path).ends_with("_pkg")));
        units
    }

    /// The folders in which to look for headers, in order.
    pub fn include_folders(&self) -> Vec<&str> {
        if let Some(listing) = &self.listing {
            return listing.includes.iter().map(String::as_str).collect();
        }
        let headers = self.files.keys().filter(|path| is_header(path));
        let folders: BTreeSet<&str> = headers
            .map(|path| path.rsplit_once('/').map_or(".", |(folder, _)| folder))
            .collect();
        folders.into_iter().collect()
    }

    /// SHA-256 over every path and its contents, in hexadecimal.
    pub fn hash(&self) -> String {
        let listed = self
            .listing
            .iter()
            .flat_map(|listing| listing.units.iter().chain(&listing.includes));
        hash_parts(
            self.files()
                .flat_map(|(path, text)| [path.as_bytes(), text])
                .chain(listed.map(String::as_bytes)),
        )
    }

    /// Writes the tree below `folder`, a scratch folder of ours.
    pub fn stage(&self, folder: &Path) -> Result<()> {
        // An empty include folder still matters to a path that climbs out of it.
        let folders = self
            .include_folders()
            .into_iter()
            .try_for_each(|path| fs::create_dir_all(folder.join(path)));
        let write = |(path, text)| {
            let target = folder.join(path);
            fs::create_dir_all(target.parent().unwrap_or(folder))
                .and_then(|()| fs::write(&target, text))
        };
        folders
            .and_then(|()| self.files().try_for_each(write))
            .map_err(|cause| {
                Error::tool(format!("cannot write below {}: {cause}", folder.display()))
            })
    }
}

/// SHA-256 over a list of byte strings, in hexadecimal.
pub fn hash_parts<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher
        .finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
