//! The flags for the part of `verify` that runs real frames through the NetFPGA block.

use std::path::PathBuf;

use crate::cli::flags::{OutputFile, path_of};
use crate::regress::BlockOptions;
use crate::units;

#[derive(clap::Args)]
#[command(next_help_heading = "The NetFPGA block")]
pub struct BlockFlags {
    /// Check only the block, with each algorithm of --aqm on these boards: sume, plus512, plus,
    /// plusnic, or axis8 to axis1024 for the AXI-Stream queue [default: with --aqm all, a sample as
    /// well]
    #[arg(long, value_name = "BOARD,...|all|none")]
    block: Option<String>,
    /// Send this capture's frames through the block, in place of random ones
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
    /// Rounds of 12,000 clocks, each with a new set-up
    #[arg(long, value_name = "N", default_value = "8", value_parser = units::count)]
    block_rounds: u64,
    /// Write a VCD waveform of the first block: around its failure, or else of its start
    #[arg(long, value_name = "FILE")]
    block_waves: Option<OutputFile>,
}

impl BlockFlags {
    pub fn options(&self) -> BlockOptions {
        BlockOptions {
            boards: self.block.clone(),
            capture: self.pcap.clone(),
            rounds: self.block_rounds,
            waves: path_of(&self.block_waves),
        }
    }
}
