//! A tree of RTL on disk, as `export` writes it and a user edits it.

use std::fs;
use std::path::{Path, PathBuf};

use super::paths::{find_only, folder_of, plain_name, read_file};
use super::{tables, vendor};
use crate::rtl::preprocess::{Preprocessed, View};
use crate::rtl::sources::{Sources, is_header, is_unit};
use crate::rtl::verilog;
use crate::{Error, Result};

const MAX_DEPTH: usize = 16;

impl Sources {
    /// The tree in `folder`, as `export` writes it, or else the built-in one.
    pub fn load(folder: Option<&Path>) -> Result<Self> {
        let Some(folder) = folder else {
            return Ok(Self::built_in());
        };
        let inner = folder.join("rtl");
        let root = if inner.is_dir() { &inner } else { folder };
        let mut sources = Self::default();
        sources.from_user = true;
        sources.read_folder(root, "", 0)?;
        if sources.files().next().is_none() {
            let message = "holds no .sv or .v file; `aqm-cosim export` writes a tree to start from";
            return Err(Error::input(message).at(folder.display()));
        }
        let mut text = sources.text();
        if text.contains("`include") {
            text += &sources.follow_includes(root)?;
        }
        let mut folders: Vec<PathBuf> = sources
            .origins
            .values()
            .map(|path| folder_of(path).to_owned())
            .collect();
        folders.dedup();
        let code = verilog::code(&text);
        tables::add(&mut sources, &code, &[], &[], &folders)?;
        vendor::add(&mut sources, &code)?;
        Ok(sources)
    }

    fn read_folder(&mut self, folder: &Path, prefix: &str, depth: usize) -> Result<()> {
        let unreadable = |cause: String| Error::input(cause).at(folder.display());
        if depth > MAX_DEPTH {
            return Err(unreadable(format!(
                "folders nest more than {MAX_DEPTH} deep"
            )));
        }
        for entry in fs::read_dir(folder).map_err(|cause| unreadable(cause.to_string()))? {
            let entry = entry.map_err(|cause| unreadable(cause.to_string()))?;
            let (path, name) = (entry.path(), entry.file_name());
            let inside = format!("{prefix}{}", name.to_string_lossy());
            if name.as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if path.is_dir() {
                self.read_folder(&path, &format!("{inside}/"), depth + 1)?;
            } else if is_unit(&inside) || is_header(&inside) {
                let inside = if is_unit(&inside) {
                    plain_name(&inside)
                } else {
                    inside
                };
                self.insert(&inside, read_file(&path)?);
                self.origins.insert(inside, path);
            }
        }
        Ok(())
    }

    /// Adds the files that are included from outside the tree, and refuses a header that has a
    /// spare copy. Returns the code that was read.
    fn follow_includes(&mut self, root: &Path) -> Result<String> {
        let folders: Vec<PathBuf> = self
            .include_folders()
            .into_iter()
            .map(|folder| root.join(folder))
            .collect();
        let mut text = String::new();
        for view in [View::Simulation, View::Synthesis] {
            let read = Preprocessed::of(self, view)?;
            for path in read.outside() {
                self.insert_outside(path, read_file(path)?);
            }
            let own = self.text();
            let names = read
                .opened
                .iter()
                .filter(|path| is_header(path))
                .filter_map(|path| path.rsplit('/').next());
            for name in names.filter(|name| own.contains(&format!("\"{name}\""))) {
                find_only(name, &folders).map_err(|error| error.at("`include"))?;
            }
            text += &read.text;
        }
        Ok(text)
    }
}
