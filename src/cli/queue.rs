//! `queue`: the counters and the parameters of a queue that runs in an FPGA.

use std::path::PathBuf;
use std::time::Duration;

use super::context::Context;
use super::flags::{JsonFlag, LinkFlags, TreeFlag, values};
use crate::board::simulated_queue;
use crate::netfpga::Clock;
use crate::regress::{QueueControl, QueueTransport};
use crate::{Error, Result, aqm, output};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Show each port's backlog, and what it has counted since the last look
    Show {
        #[command(flatten)]
        device: DeviceFlags,
        #[command(flatten)]
        json: JsonFlag,
    },
    /// Set the ports up as a scenario's link, while they run
    Change {
        #[command(flatten)]
        device: DeviceFlags,
        /// The queue's clock [default: what its registers say]
        #[arg(long, value_name = "MHZ", value_parser = Clock::parse)]
        clock_mhz: Option<Clock>,
        #[command(flatten)]
        link: LinkFlags,
    },
    /// Simulate an overloaded queue: print its serial port's name and wait for `show` or `change`
    Serve {
        /// Its algorithm
        #[arg(long, value_name = "NAME", default_value = aqm::DEFAULT_NAME)]
        aqm: String,
        #[command(flatten)]
        rtl: TreeFlag,
    },
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("transport").required(true))]
struct DeviceFlags {
    /// The serial port of aqm_serial_control
    #[arg(long, value_name = "PORT", group = "transport")]
    serial: Option<PathBuf>,
    /// A file to map the AXI4-Lite window from, such as a PCIe resource file
    #[arg(long, value_name = "FILE", group = "transport")]
    device: Option<PathBuf>,
    /// Where the window starts in --device, such as 0x30000
    #[arg(long, value_name = "N", default_value = "0", value_parser = values::offset)]
    offset: u64,
    /// The serial port's speed
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    baud: u32,
    /// The silence after which the serial link counts as lost
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = values::duration)]
    timeout: Duration,
    /// Only this port of NetFPGA's block [default: show all, and change the Ethernet ports]
    #[arg(long, value_name = "N")]
    port: Option<usize>,
}

impl DeviceFlags {
    fn control(&self) -> QueueControl {
        let transport = match self.serial.clone() {
            Some(port) => QueueTransport::Serial {
                port,
                baud: self.baud,
                timeout: self.timeout,
            },
            None => QueueTransport::Mapped {
                file: self.device.clone().unwrap_or_default(),
                offset: self.offset,
            },
        };
        QueueControl {
            transport,
            port: self.port,
        }
    }
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    match &args.action {
        Action::Show { device, json } => {
            let status = device.control().show(&context.catalog)?;
            json.emit(&status.json(), &status.text());
        }
        Action::Change {
            device,
            clock_mhz,
            link,
        } => {
            let link = link.choice().ok_or_else(|| {
                Error::input(
                    "give --scenario: a core's parameters cannot be read back, so all are written",
                )
            })?;
            output::print(
                device
                    .control()
                    .change(&context.catalog, &link, *clock_mhz)?,
            )?;
        }
        Action::Serve { aqm, rtl } => {
            let queue = simulated_queue(&rtl.load()?, context.catalog.one(aqm)?)?;
            output::print(format!("{}\n", queue.port().display()))?;
            loop {
                std::thread::park();
            }
        }
    }
    Ok(true)
}
