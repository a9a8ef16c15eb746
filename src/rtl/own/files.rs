//! Source files as a user names them.

use std::path::PathBuf;

use super::list::Named;
use crate::{Error, Result};

/// Source files, as a user would give them to any tool.
#[derive(Debug, Clone, Default)]
pub struct OwnFiles {
    /// In the order of compiling. A file list, such as a `.f` file, names more.
    pub sources: Vec<PathBuf>,
    /// Folders to search for `` `include `` files.
    pub includes: Vec<PathBuf>,
    /// Each as `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
}

impl OwnFiles {
    /// All that they name, with each list opened. Their own macros come last, and so win.
    pub(super) fn named(&self) -> Result<Named> {
        let mut named = Named {
            includes: self.includes.clone(),
            ..Named::default()
        };
        for source in &self.sources {
            named.add(source)?;
        }
        named.defines.extend(self.defines.iter().cloned());
        let is_empty = named.sources.is_empty()
            && named.library_folders.is_empty()
            && named.library_files.is_empty();
        match self.sources.first() {
            Some(list) if is_empty => {
                Err(Error::input("it lists no source file").at(list.display()))
            }
            _ => Ok(named),
        }
    }
}
