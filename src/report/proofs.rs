//! The results of `prove`, as `--json` writes them and as text.

use std::fmt;

use serde::Serialize;

use super::results::SCHEMA;
use crate::synth::proof::Finding;

#[derive(Debug, Clone, Serialize)]
pub struct ProofResults {
    schema: u32,
    /// Whether every claim is proved and covered.
    pub passed: bool,
    rtl_hash: String,
    pub claims: Vec<Finding>,
    /// What one might expect it to have proved, with the reason why it did not.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<String>,
}

impl ProofResults {
    pub fn new(rtl_hash: String, claims: Vec<Finding>, left_out: Vec<String>) -> Self {
        Self {
            schema: SCHEMA,
            passed: claims.iter().all(Finding::passed),
            rtl_hash,
            claims,
            left_out,
        }
    }
}

impl fmt::Display for ProofResults {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for each in &self.claims {
            writeln!(
                out,
                "{:<14} {:<12} {:<34} {}",
                each.subject, each.claim, each.outcome, each.about
            )?;
        }
        for part in &self.left_out {
            writeln!(out, "Not checked: {part}")?;
        }
        let proved = self.claims.iter().filter(|each| each.passed()).count();
        let verdict = if self.passed { "PASSED" } else { "FAILED" };
        let all = self.claims.len();
        writeln!(
            out,
            "{verdict}: {proved} of {all} claims proved and covered"
        )
    }
}
