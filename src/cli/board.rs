//! `board`: the stress of `verify`, on a core in an FPGA.

use std::path::PathBuf;
use std::time::Duration;

use super::context::Context;
use super::flags::{EvidenceFlags, JobsFlag, ReportFlags, TreeFlag, values};
use crate::board::{SimulatedSerial, core_hash};
use crate::regress::{BoardCheck, Transport};
use crate::{Result, aqm, output, units};

#[derive(Clone, Copy, clap::ValueEnum)]
enum SimulatedPort {
    Serial,
    Axi,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("transport").required(true))]
pub struct Args {
    /// The board's serial port
    #[arg(long, value_name = "PORT", group = "transport")]
    serial: Option<PathBuf>,
    /// A file to map the AXI4-Lite window from, such as a PCIe resource file
    #[arg(long, value_name = "FILE", group = "transport")]
    device: Option<PathBuf>,
    /// Simulate the board: behind a pseudo-terminal, or on its AXI4-Lite port
    #[arg(long, value_enum, value_name = "PORT", group = "transport")]
    #[arg(num_args = 0..=1, default_missing_value = "serial")]
    sim: Option<SimulatedPort>,
    /// Only simulate a board: print its serial port's name and wait for other programs to use it
    #[arg(long, group = "transport")]
    serve: bool,
    /// Only print the RtlHash parameter for a test top around this core
    #[arg(long, group = "transport")]
    hash: bool,
    /// Where the window starts in --device, such as 0x30000
    #[arg(long, value_name = "N", default_value = "0", value_parser = values::offset)]
    offset: u64,
    /// The serial port's speed
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    baud: u32,
    /// The silence after which the serial link counts as lost
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = values::duration)]
    timeout: Duration,
    /// The core that the bitstream must hold
    #[arg(long, value_name = "NAME", default_value = aqm::DEFAULT_NAME)]
    aqm: String,
    /// Random events
    #[arg(long, value_name = "N", default_value = "20000", value_parser = units::count)]
    events: u64,
    /// Their seed
    #[arg(long, value_name = "N", default_value = "1", value_parser = units::count)]
    seed: u64,
    /// Run this event file in place of random events
    #[arg(long, value_name = "FILE", conflicts_with_all = ["events", "seed"])]
    replay: Option<PathBuf>,
    #[command(flatten)]
    rtl: TreeFlag,
    #[command(flatten)]
    reports: ReportFlags,
    #[command(flatten)]
    evidence: EvidenceFlags,
}

impl Args {
    fn transport(&self) -> Transport {
        match (self.serial.clone(), self.device.clone(), self.sim) {
            (Some(port), ..) => Transport::Serial(port),
            (_, Some(file), _) => Transport::Mapped {
                file,
                offset: self.offset,
            },
            (.., Some(SimulatedPort::Axi)) => Transport::SimulatedAxi,
            _ => Transport::SimulatedSerial,
        }
    }
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let algorithm = context.catalog.one(&args.aqm)?;
    if args.hash {
        let hash = core_hash(&args.rtl.load()?, algorithm)?;
        return output::print(format!("32'h{hash:08x}\n")).map(|()| true);
    }
    if args.serve {
        let board = SimulatedSerial::start(&args.rtl.load()?, algorithm)?;
        output::print(format!("{}\n", board.port().display()))?;
        loop {
            std::thread::park();
        }
    }
    let check = BoardCheck {
        algorithm,
        transport: args.transport(),
        baud: args.baud,
        timeout: args.timeout,
        events: args.events,
        seed: args.seed,
        replay: args.replay.clone(),
        evidence: args.evidence.options(),
    };
    let setup = context.setup(args.rtl.choice(), JobsFlag::default().workers());
    Ok(args.reports.emit(&check.run(&setup)?))
}
