//! `export`: the RTL and what goes with it, for a user's own project.

use std::path::PathBuf;

use super::context::Context;
use super::flags::{LinkFlags, ModuleFlags};
use crate::export::{Deployment, Export, PortSetup, QueueShape};
use crate::netfpga::{Board, Clock};
use crate::rtl::{OwnCore, identifier};
use crate::{Error, Result, output};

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
    /// The board whose NetFPGA block --scenario sets up, which gives the ports and the usual clock
    #[arg(
        long = "target",
        value_name = "sume|plus512|plus|plusnic",
        default_value = "sume"
    )]
    #[arg(value_parser = Board::find_netfpga, requires = "scenario", conflicts_with = "queue")]
    board: Board,
    /// The clock, such as 156.25 [default for a board: 200, 250, 340 or 250]
    #[arg(long, value_name = "MHZ", value_parser = Clock::parse, requires = "scenario")]
    clock_mhz: Option<Clock>,
    #[command(flatten)]
    link: LinkFlags,
    #[command(flatten)]
    queue: QueueFlags,
    #[command(flatten)]
    rtl: ModuleFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "A queue for any AXI-Stream design")]
struct QueueFlags {
    /// Also write NAME.v: one Verilog-2005 module, sized and set up for that link
    #[arg(long, value_name = "NAME", value_parser = module_name, requires_all = ["scenario", "clock_mhz"])]
    queue: Option<String>,
    /// The bits of tdata
    #[arg(long, value_name = "N", default_value = "64", requires = "queue")]
    #[arg(value_parser = QueueShape::parse_width)]
    width: usize,
    /// Give it a tuser of so many bits, which it carries with each transfer
    #[arg(long, value_name = "N", default_value_t = 0, requires = "queue")]
    #[arg(value_parser = clap::value_parser!(u16).range(0..=1024))]
    user_width: u16,
    /// Give it an AXI4-Lite port, with its own clock and reset
    #[arg(long, requires = "queue")]
    control: bool,
    /// The bytes of the longest frame that it takes
    #[arg(long, value_name = "N", default_value_t = QueueShape::MAX_FRAME, requires = "queue")]
    #[arg(value_parser = clap::value_parser!(u32).range(64..=32_768))]
    max_frame: u32,
}

fn module_name(text: &str) -> Result<String> {
    identifier("module", text).map(str::to_owned)
}

impl Args {
    fn deployment(&self, core: Option<OwnCore>) -> Result<Deployment> {
        let (Some(name), Some(clock)) = (&self.queue.queue, self.clock_mhz) else {
            if core.is_some() {
                return Err(Error::input(
                    "--source: your core goes into a queue; give --queue too",
                ));
            }
            return Ok(Deployment::Block(PortSetup {
                board: self.board,
                clock: self.clock_mhz,
            }));
        };
        let shape = QueueShape {
            width: self.queue.width,
            user_width: self.queue.user_width.into(),
            clock,
            control: self.queue.control,
            max_frame: self.queue.max_frame,
        };
        Ok(Deployment::Queue {
            name: name.clone(),
            shape,
            core,
        })
    }
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let rtl = args.rtl.choice();
    let (tree, deployment) = (rtl.load_tree()?, args.deployment(rtl.core)?);
    let export = Export {
        folder: args.folder.clone(),
        force: args.force,
        starter: args.starter.clone(),
        deployment: args.link.choice().map(|link| (link, deployment)),
    };
    let exported = export.write(&tree, &context.catalog)?;
    output::print(format!(
        "Wrote {} files to {}\nRTL hash {}\n{}",
        exported.files,
        args.folder.display(),
        tree.hash(),
        exported
            .summary
            .map_or(String::new(), |summary| summary + "\n")
    ))?;
    Ok(true)
}
