//! The mark that results carry if they are a part of a whole.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Which part of a command's runs some results hold: run k, from 0, belongs to shard k mod `count`
/// + 1.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// From 1 to `count`.
    pub index: usize,
    /// How many shards there are.
    pub count: usize,
    /// The runs in all of them.
    pub runs: usize,
    /// A hash of the work and the program's version, equal in all of them.
    pub work: String,
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "shard {}/{}", self.index, self.count)
    }
}
