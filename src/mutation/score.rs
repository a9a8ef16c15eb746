//! Mutants, their fates, and the score that those add up to.

use serde::{Deserialize, Serialize};

/// A planted fault.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Mutant {
    /// The source file of the logic that it changes.
    pub file: String,
    /// The line there.
    pub line: u32,
    /// The change, in words.
    pub change: String,
}

/// What became of a mutant that the stress did not catch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Equivalent,
    Survived,
}

/// The mutation score of one core.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mutation {
    /// How many mutants the stress caught.
    pub caught: usize,
    /// Those that ABC proved to change no output.
    pub equivalent: Vec<Mutant>,
    /// The rest.
    pub survivors: Vec<Mutant>,
}

impl Mutation {
    /// How many mutants there were.
    pub fn planted(&self) -> usize {
        self.caught + self.equivalent.len() + self.survivors.len()
    }

    /// The share caught of those not proved equivalent, from 0 to 100.
    pub fn score(&self) -> f64 {
        100.0 * self.caught as f64 / (self.caught + self.survivors.len()).max(1) as f64
    }
}
