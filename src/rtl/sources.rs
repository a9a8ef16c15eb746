//! A tree of RTL files held in memory, so that what is hashed is exactly what is built.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::map::connections::Connections;
use super::verilog;
use crate::aqm::{self, Algorithm};
use crate::{Error, Result, embedded};

/// The module that gives a user's core its parameters, so that every tool sees one plain top.
pub(super) const OWN_CORE: &str = "aqm_cosim_own_core";
pub(super) const OWN_CORE_FILE: &str = ".aqm-cosim/own_core.sv";

/// The folder of the files that we add to a user's.
const OURS: &str = ".aqm-cosim/";

/// RTL files by their path inside the tree.
#[derive(Debug, Clone, Default)]
pub struct Sources {
    files: BTreeMap<String, Vec<u8>>,
    /// Whether a user supplied them, so that an error in them is bad input.
    pub from_user: bool,
    /// Whether a tool wrote them. Such files are large, and not worth a long compile.
    pub is_netlist: bool,
    /// Whether all its state is proved to follow the rising edge of one clock.
    pub is_single_clock: bool,
    /// Where a user keeps each file.
    pub(super) origins: BTreeMap<String, PathBuf>,
    /// How to read the files, where a user has said so.
    pub(super) listing: Option<Listing>,
    /// What `$readmemh` and its like may read, by the name that the RTL gives.
    tables: BTreeMap<String, Vec<u8>>,
    /// Files that are included by an absolute path. Tools read these in place.
    outside: BTreeMap<PathBuf, Vec<u8>>,
    /// How the user's core is connected, if it is a decision block.
    pub(super) connections: Option<Arc<Connections>>,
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

pub(super) fn is_unit(path: &str) -> bool {
    path.ends_with(".sv") || path.ends_with(".v")
}

impl Sources {
    /// Ends the name of a file that is Verilog-2005 and not SystemVerilog.
    pub const PLAIN_VERILOG: &str = ".v2005";

    /// The tree that is built into this program.
    pub fn built_in() -> Self {
        let mut sources = Self::default();
        for (path, text) in embedded::under("rtl/") {
            sources.insert(path, text);
        }
        sources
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

    pub(super) fn insert_table(&mut self, name: &str, text: Vec<u8>) {
        self.tables.insert(name.to_owned(), text);
    }

    pub(super) fn insert_outside(&mut self, path: &Path, text: Vec<u8>) {
        self.outside.insert(path.to_owned(), text);
    }

    /// Has the listed file `unit` read as Verilog-2005.
    pub(super) fn read_as_verilog(&mut self, unit: &str) {
        let renamed = format!("{unit}{}", Self::PLAIN_VERILOG);
        let units = self
            .listing
            .iter_mut()
            .flat_map(|listing| &mut listing.units);
        units
            .filter(|each| *each == unit)
            .for_each(|each| each.clone_from(&renamed));
        self.origins
            .insert(renamed.clone(), self.origin(unit).into());
        self.files.insert(renamed, self.files[unit].clone());
    }

    /// The same tree without the files that are `unwanted`, and with no order of a user's.
    pub fn without(&self, unwanted: impl Fn(&str) -> bool) -> Self {
        let kept = self.files.iter().filter(|(path, _)| !unwanted(path));
        Self {
            files: kept
                .map(|(path, text)| (path.clone(), text.clone()))
                .collect(),
            from_user: self.from_user,
            origins: self.origins.clone(),
            tables: self.tables.clone(),
            outside: self.outside.clone(),
            ..Self::default()
        }
    }

    /// Each table's name in the RTL, with its contents.
    pub fn tables(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.tables
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_slice()))
    }

    /// Whether `path`, outside the tree, is hashed with it.
    pub(super) fn covers(&self, path: &Path) -> bool {
        self.outside.contains_key(path)
    }

    /// How the user's core is connected, if it is a decision block behind a port map.
    pub fn connections(&self) -> Option<&Arc<Connections>> {
        self.connections.as_ref()
    }

    /// Whether we added the file at `path` to a user's: a wrapper, macros or vendor primitives.
    pub fn is_ours(path: &str) -> bool {
        path.starts_with(OURS)
    }

    /// The text of all its files.
    pub fn text(&self) -> String {
        let texts = self.files.values().chain(self.outside.values());
        texts
            .map(|text| String::from_utf8_lossy(text) + "\n")
            .collect()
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
    pub fn with_origins(&self, message: &str) -> String {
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
        verilog::declared(&verilog::code(&self.text())).contains(name)
    }

    /// Every file with its contents.
    pub fn files(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.files
            .iter()
            .map(|(path, text)| (path.as_str(), text.as_slice()))
    }

    /// The module that is the core of `algorithm`. A user's model may have had its name before one
    /// of our cores did, and is not held to that core.
    pub fn core_of(&self, algorithm: &Algorithm) -> Result<String> {
        let registers = |row: &Algorithm| Vec::from_iter(row.registers.iter().map(|it| it.name));
        let is_namesake = |ours: &Algorithm| {
            ours.is_recent()
                && ours.name == algorithm.name
                && registers(ours) != registers(algorithm)
        };
        let module = algorithm.module();
        if !self.from_user && aqm::algorithms().any(is_namesake) {
            return Err(Error::input(format!(
                "the built-in {module} is not the core of your model `{}`; give yours with --source",
                algorithm.name
            )));
        }
        Ok(module)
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
        let mut needed = self.without(|_| true);
        while let Some(path) = pending.pop() {
            let text = &self.files[path];
            if needed.files.insert(path.clone(), text.clone()).is_none() {
                let text = String::from_utf8_lossy(text);
                let words: BTreeSet<&str> =
                    verilog::tokens(&text).map(|token| token.text).collect();
                let mentioned = |other: &&String| {
                    is_header(other) || Self::is_ours(other) || words.contains(stem(other))
                };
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

    /// What tells Verilator to read the tree, once it is staged in `rtl`.
    pub(super) fn verilator_arguments(&self) -> Vec<String> {
        let folders = self.include_folders().into_iter();
        let mut arguments: Vec<String> = folders.map(|path| format!("-Irtl/{path}")).collect();
        arguments.push("-Irtl".to_owned());
        arguments.push(format!("+1364-2005ext+{}", &Self::PLAIN_VERILOG[1..]));
        arguments.extend(
            self.compile_order()
                .iter()
                .map(|path| format!("rtl/{path}")),
        );
        arguments
    }

    /// SHA-256 over every path and its contents, in hexadecimal.
    pub fn hash(&self) -> String {
        let listed = self
            .listing
            .iter()
            .flat_map(|listing| listing.units.iter().chain(&listing.includes));
        let outside = self.outside.iter();
        hash_parts(
            self.files()
                .chain(self.tables())
                .flat_map(|(path, text)| [path.as_bytes(), text])
                .chain(outside.flat_map(|(path, text)| [path.as_os_str().as_encoded_bytes(), text]))
                .chain(listed.map(String::as_bytes)),
        )
    }

    /// Writes the tree below `folder`, a scratch folder of ours.
    pub fn stage(&self, folder: &Path) -> Result<()> {
        // An empty include folder still matters to a path that climbs out of it.
        let folders = self
            .include_folders()
            .into_iter()
            .try_for_each(|path| fs::create_dir_all(folder.join(path).components().as_path()));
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
