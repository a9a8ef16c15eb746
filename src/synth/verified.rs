//! The result of `verify`, as evidence that what is synthesised is what was checked.

use std::path::Path;

use serde::Deserialize;

use crate::rtl::{Compare, Sources};
use crate::{Error, Result, input};

#[derive(Debug, Deserialize)]
struct CheckedRun {
    aqm: String,
    engine: String,
    #[serde(default)]
    compare: Compare,
    decisions: u64,
    mismatches: u64,
}

/// What `verify --json` wrote.
#[derive(Debug, Deserialize)]
pub struct Verified {
    schema: u32,
    passed: bool,
    rtl_hash: String,
    runs: Vec<CheckedRun>,
}

impl Verified {
    /// Reads the file.
    pub fn load(path: &Path) -> Result<Self> {
        let verified: Self = input::json(path, |text| serde_json::from_slice(text))?;
        if verified.schema != 1 {
            let message = format!(
                "schema: is {}; this program reads schema 1",
                verified.schema
            );
            return Err(Error::input(message).at(path.display()));
        }
        Ok(verified)
    }

    /// The decisions of `name` that were compared with the golden model's, and how many differed.
    pub fn totals(&self, name: &str) -> (u64, u64) {
        let compared = self
            .runs
            .iter()
            .filter(|run| run.aqm == name && run.engine != "model" && run.engine != "rtl");
        compared.fold((0, 0), |sum, run| {
            (
                sum.0.saturating_add(run.decisions),
                sum.1.saturating_add(run.mismatches),
            )
        })
    }

    /// Why this result does not vouch for the algorithms `names` in `tree`, if it does not.
    pub fn objection(&self, tree: &Sources, names: &[&str]) -> Option<String> {
        if !self.passed || self.runs.iter().any(|run| run.mismatches != 0) {
            return Some("that verification failed".to_owned());
        }
        if self.rtl_hash != tree.hash() {
            return Some(format!(
                "it belongs to other RTL: its hash is {}, not {}",
                self.rtl_hash,
                tree.hash()
            ));
        }
        // A user's own core need not have probes.
        if !tree.has_own_core() && self.runs.iter().any(|run| run.compare != Compare::All) {
            return Some("it left out the probes; run `verify` without --compare".to_owned());
        }
        let unchecked = names.iter().find(|name| self.totals(name).0 == 0);
        unchecked.map(|name| format!("it compared no decision of `{name}`"))
    }
}
