//! The flags that choose the link that a queue is set up as.

use std::path::PathBuf;

use crate::export::LinkChoice;
use crate::units;

#[derive(clap::Args)]
#[command(next_help_heading = "The link to set the queue up for")]
pub struct LinkFlags {
    /// The scenario with that link and its algorithm: a file or a built-in name
    #[arg(long, value_name = "SCENARIO")]
    scenario: Option<PathBuf>,
    /// The algorithm, in place of the scenario's
    #[arg(long, value_name = "NAME", requires = "scenario")]
    aqm: Option<String>,
    /// Change a scenario key, such as links.0.rate=10Gbps
    #[arg(long, value_name = "KEY=VALUE", requires = "scenario")]
    set: Vec<String>,
    /// The seed, in place of the scenario's
    #[arg(long, value_name = "N", value_parser = units::count, requires = "scenario")]
    seed: Option<u64>,
    /// Which of its links, from 0
    #[arg(long, value_name = "N", default_value_t = 0, requires = "scenario")]
    link: usize,
}

impl LinkFlags {
    pub fn choice(&self) -> Option<LinkChoice> {
        Some(LinkChoice {
            scenario: self.scenario.clone()?,
            aqm: self.aqm.clone(),
            set: self.set.clone(),
            seed: self.seed,
            link: self.link,
        })
    }
}
