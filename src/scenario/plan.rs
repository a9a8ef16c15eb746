//! What a scenario becomes once the command line has had its say.

use serde::{Deserialize, Serialize};

use super::claim::Claim;
use super::experiment::Experiment;

/// A scenario's runs, with what reports need to know about them.
pub struct Plan {
    pub outline: Outline,
    pub experiments: Vec<Experiment>,
    /// Differs between plans that do different work.
    pub work: String,
}

/// What results keep of their scenario, so that reports can be made from the results alone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    /// Its file or built-in name.
    pub name: String,
    /// Its one line of description.
    pub about: String,
    /// Each `--set` that changed it.
    pub changes: Vec<String>,
    /// The links that tables and plots show.
    pub links: Vec<usize>,
    /// What it claims.
    pub claims: Vec<Claim>,
}
