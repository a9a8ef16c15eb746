//! The RTL and what goes with it, for a user's own project.
//!
//! An [`Export`] gathers every file in memory, and writes none unless it may write them all. A
//! [`PortSetup`] adds the register writes that set the NetFPGA block up.

mod header;
mod lists;
mod setup;
mod vectors;

use std::path::PathBuf;

use crate::catalog::Catalog;
use crate::rtl::{Sources, starter};
use crate::{Result, embedded, output};
pub use setup::PortSetup;
pub use vectors::Vectors;

#[derive(Debug, Clone)]
pub struct Export {
    pub folder: PathBuf,
    /// Whether to replace files there that differ.
    pub force: bool,
    /// The name of a small core to start from.
    pub starter: Option<String>,
    pub ports: Option<PortSetup>,
}

impl Export {
    /// Returns how many files there are.
    pub fn write(&self, tree: &Sources, catalog: &Catalog) -> Result<usize> {
        let rtl = tree
            .files()
            .filter(|(name, _)| !Sources::is_ours(name))
            .map(|(name, text)| (format!("rtl/{name}"), text.to_vec()));
        let companions = self.companions(tree, catalog)?.into_iter();
        let files: Vec<(PathBuf, Vec<u8>)> = rtl
            .chain(companions.map(|(name, text)| (name, text.into_bytes())))
            .map(|(name, text)| (self.folder.join(name), text))
            .collect();
        let changed = || {
            files
                .iter()
                .filter(|(path, text)| !output::holds(path, text))
        };
        for (path, _) in changed().filter(|(path, _)| path.exists()) {
            if !self.force && path.is_file() {
                return Err(output::differs(path));
            }
            output::check(path)?;
        }
        for (path, text) in changed() {
            output::write_below(path, text)?;
        }
        Ok(files.len())
    }

    /// The name and the text of each file beside the tree.
    fn companions(&self, tree: &Sources, catalog: &Catalog) -> Result<Vec<(String, String)>> {
        let header = header::registers(&tree.hash(), &catalog.table());
        let mut texts = vec![
            ("aqm_cosim.f".to_owned(), lists::file_list(tree)),
            ("aqm_cosim.core".to_owned(), lists::core_file(tree)),
            ("aqm_registers.h".to_owned(), header),
            ("rtl_hash.txt".to_owned(), tree.hash() + "\n"),
        ];
        for (name, text) in embedded::under("constraints/") {
            if !name.ends_with(".json") {
                texts.push((format!("constraints/{name}"), text.to_owned()));
            }
        }
        if let Some(ports) = &self.ports {
            texts.extend(ports.files(catalog)?);
        }
        if let Some(name) = &self.starter {
            let text = starter(name).map_err(|error| error.at("--starter"))?;
            texts.push((format!("{name}.sv"), text));
        }
        Ok(texts)
    }
}
