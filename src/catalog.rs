//! The algorithms that a program knows. A [`Catalog`] is the built-in table and a user's own rows.

use crate::Result;
use crate::aqm::{Algorithm, Table};
use crate::scenario::Overrides;

/// Whether `text` is the word `all`, as a user may type it.
pub fn means_all(text: &str) -> bool {
    text.trim().eq_ignore_ascii_case("all")
}

/// The default has only the built-in algorithms.
#[derive(Debug, Clone, Default)]
pub struct Catalog {
    /// One of these replaces a built-in algorithm of the same name.
    pub own: Vec<&'static Algorithm>,
    /// Built-in ones that are newer than the RTL tree in use, and so have no core.
    pub absent: Vec<&'static str>,
}

impl Catalog {
    pub fn table(&self) -> Table {
        Table::with(&self.own).without(&self.absent)
    }

    /// The algorithm that `--aqm NAME` names.
    pub fn one(&self, name: &str) -> Result<&'static Algorithm> {
        self.table().find(name).map_err(|error| error.at("--aqm"))
    }

    /// The algorithms that `--aqm a,b` or `--aqm all` names, each once.
    pub fn several(&self, names: &str) -> Result<Vec<&'static Algorithm>> {
        if means_all(names) {
            return Ok(self.table().0);
        }
        let mut chosen: Vec<&Algorithm> = Vec::new();
        for name in names.split(',') {
            let algorithm = self.one(name)?;
            if !chosen.iter().any(|earlier| earlier.name == algorithm.name) {
                chosen.push(algorithm);
            }
        }
        Ok(chosen)
    }

    /// Changes to a scenario that may name any of these algorithms.
    pub fn overrides(&self, aqm: Option<&str>, seed: Option<u64>, set: &[String]) -> Overrides {
        Overrides {
            aqm: aqm.map(str::to_owned),
            seed,
            set: set.to_vec(),
            extra: self.own.clone(),
            absent: self.absent.clone(),
        }
    }
}
