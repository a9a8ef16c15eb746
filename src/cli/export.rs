//! `export`: the RTL and what goes with it, for a user's own project.

use std::path::PathBuf;

use super::context::Context;
use super::flags::TreeFlag;
use crate::export::{Export, PortSetup};
use crate::netfpga::Board;
use crate::{Result, output, units};

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write into
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Replace files there that differ
    #[arg(long)]
    force: bool,
    /// Also write NAME.sv, a small core to start your own from
    #[arg(long, value_name = "NAME")]
    starter: Option<String>,
    #[command(flatten)]
    rtl: TreeFlag,
    #[command(flatten)]
    setup: SetupFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Register writes for the NetFPGA block")]
struct SetupFlags {
    /// Also write what sets each Ethernet port up as this scenario's link: a file or a built-in
    /// name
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
    /// The board, which gives the ports and the usual clock
    #[arg(
        long = "target",
        value_name = "sume|plus512|plus",
        default_value = "sume"
    )]
    #[arg(value_parser = Board::find, requires = "scenario")]
    board: Board,
    /// The core clock [default: 200, 250 or 340, by board]
    #[arg(long, value_name = "MHZ", requires = "scenario")]
    #[arg(value_parser = clap::value_parser!(u32).range(150..1024))]
    clock_mhz: Option<u32>,
}

impl SetupFlags {
    fn options(&self) -> Option<PortSetup> {
        Some(PortSetup {
            scenario: self.scenario.clone()?,
            aqm: self.aqm.clone(),
            set: self.set.clone(),
            seed: self.seed,
            link: self.link,
            board: self.board,
            clock_mhz: self.clock_mhz,
        })
    }
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let tree = args.rtl.load()?;
    let export = Export {
        folder: args.folder.clone(),
        force: args.force,
        starter: args.starter.clone(),
        ports: args.setup.options(),
    };
    let count = export.write(&tree, &context.catalog)?;
    output::print(format!(
        "Wrote {count} files to {}\nRTL hash {}\n",
        args.folder.display(),
        tree.hash()
    ))?;
    Ok(true)
}
