//! Which RTL to check: a tree of built-in cores, or a user's own core.

use std::path::PathBuf;

use crate::aqm::Algorithm;
use crate::rtl::{Compare, OwnCore, Simulator, Sources};
use crate::{Error, Result};

/// The default is the built-in tree, compared in full.
#[derive(Debug, Clone, Default)]
pub struct RtlChoice {
    /// A tree as `export` writes it.
    pub tree: Option<PathBuf>,
    /// It stands in for any algorithm's core, and takes the modules that it lacks from the tree.
    pub core: Option<OwnCore>,
    pub compare: Compare,
    /// The flags that make this choice again.
    pub args: Vec<String>,
}

impl RtlChoice {
    pub fn load_tree(&self) -> Result<Sources> {
        Sources::load(self.tree.as_deref())
    }

    /// The RTL, to be run as each of `algorithms`.
    pub fn load<'a>(
        &self,
        algorithms: impl IntoIterator<Item = &'a Algorithm>,
    ) -> Result<Simulator> {
        let mut tree = self.load_tree()?;
        if let Some(core) = &self.core {
            let mut names = algorithms.into_iter().map(|algorithm| algorithm.name);
            let first = names.next();
            if names.any(|name| Some(name) != first) {
                return Err(Error::input(format!(
                    "{} can be held to only one golden model; name it with --aqm",
                    core.top
                )));
            }
            tree = core.load(&tree)?;
        }
        Ok(Simulator::new(tree, self.compare))
    }
}
