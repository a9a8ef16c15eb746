//! The flags for coverage and mutation.

use crate::cli::flags::values::percent;
use crate::cli::flags::{OutputFile, path_of};
use crate::mutation::MOST_MUTANTS;
use crate::regress::Strength;

#[derive(clap::Args)]
pub struct StrengthFlags {
    /// Report the bins and the lines of RTL that the stress reaches
    #[arg(long)]
    coverage: bool,
    /// Write that line coverage as an lcov file
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    lcov: Option<OutputFile>,
    /// Fail if the bin or line coverage of a core is below this
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    min_coverage: Option<f64>,
    /// Plant this many faults in each core, and list those that the stress misses
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_MUTANTS)))]
    mutate: Option<u32>,
    /// Fail if the mutation score of a core is below this
    #[arg(long, value_name = "PERCENT", value_parser = percent, requires = "mutate")]
    min_score: Option<f64>,
}

impl StrengthFlags {
    pub fn options(&self) -> Strength {
        Strength {
            coverage: self.coverage,
            lcov: path_of(&self.lcov),
            min_coverage: self.min_coverage,
            mutants: self.mutate,
            min_score: self.min_score,
        }
    }
}
