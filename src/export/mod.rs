//! The RTL and what goes with it, for a user's own project.
//!
//! An [`Export`] gathers every file in memory, and writes none unless it may write them all. A
//! [`LinkChoice`] names a scenario's link, and a [`Deployment`] says what to set up for it.

mod header;
mod link;
mod lists;
mod queue;
mod setup;
mod vectors;

use std::path::PathBuf;

use crate::catalog::Catalog;
use crate::netfpga::LinkSetup;
use crate::rtl::{OwnCore, Sources, starter};
use crate::{Result, embedded, output};
pub use link::LinkChoice;
pub use queue::{QueueShape, SizedQueue};
pub use setup::PortSetup;
pub use vectors::Vectors;

#[derive(Debug, Clone)]
pub enum Deployment {
    /// The parameters and the register writes of NetFPGA's block.
    Block(PortSetup),
    /// A file with the module `name`, around a user's core or else the algorithm's.
    Queue {
        name: String,
        shape: QueueShape,
        core: Option<OwnCore>,
    },
}

impl Deployment {
    /// The name and the text of each file, and what to tell the user.
    fn files(&self, setup: &LinkSetup, tree: &Sources) -> Result<(Vec<(String, String)>, String)> {
        match self {
            Self::Block(ports) => ports.files(setup),
            Self::Queue { name, shape, core } => {
                let queue = shape.sized(setup, tree, core.as_ref())?;
                let text = queue.verilog(name, &tree.hash())?;
                Ok((
                    vec![(format!("{name}.v"), text)],
                    format!("{name}.v: {}", queue.summary()),
                ))
            }
        }
    }
}

/// What an export did.
pub struct Exported {
    pub files: usize,
    /// What its deployment is or needs.
    pub summary: Option<String>,
}

#[derive(Debug, Clone)]
pub struct Export {
    pub folder: PathBuf,
    /// Whether to replace files there that differ.
    pub force: bool,
    /// The name of a small core to start from.
    pub starter: Option<String>,
    pub deployment: Option<(LinkChoice, Deployment)>,
}

impl Export {
    pub fn write(&self, tree: &Sources, catalog: &Catalog) -> Result<Exported> {
        let rtl = tree
            .files()
            .filter(|(name, _)| !Sources::is_ours(name))
            .map(|(name, text)| (format!("rtl/{name}"), text.to_vec()));
        let (mut companions, mut summary) = (self.companions(tree, catalog)?, None);
        if let Some((link, deployment)) = &self.deployment {
            let (files, told) = deployment.files(&link.load(catalog)?, tree)?;
            companions.extend(files);
            summary = Some(told);
        }
        let companions = companions.into_iter();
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
        Ok(Exported {
            files: files.len(),
            summary,
        })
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
        if let Some(name) = &self.starter {
            let text = starter(name).map_err(|error| error.at("--starter"))?;
            texts.push((format!("{name}.sv"), text));
        }
        Ok(texts)
    }
}
