//! The flags for waveforms and saved failures.

use std::path::PathBuf;
use std::time::Duration;

use super::output_file::{OutputFile, path_of};
use super::values;
use crate::regress::Evidence;

#[derive(clap::Args)]
pub struct EvidenceFlags {
    /// Write a VCD waveform here: around the first failure, or else of the first run's start
    #[arg(long, value_name = "FILE")]
    waves: Option<OutputFile>,
    /// Where to keep the evidence of failures
    #[arg(long, value_name = "DIR", default_value = "aqm-failures")]
    failures: PathBuf,
    /// The most time to spend on shrinking one failure
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = values::duration)]
    shrink_time: Duration,
}

impl EvidenceFlags {
    pub fn options(&self) -> Evidence {
        Evidence {
            waves: path_of(&self.waves),
            folder: self.failures.clone(),
            shrink_time: self.shrink_time,
        }
    }
}
