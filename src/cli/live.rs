//! `live`: real Linux traffic through a core.

use super::context::Context;
use super::flags::{OutputFile, ReportFlags, RtlFlags, path_of};
use crate::aqm::{self, Buffer};
use crate::regress::LiveCheck;
use crate::units::{self, Picos};
use crate::workers::Workers;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Args {
    /// The algorithm
    #[arg(long, value_name = "NAME", default_value = aqm::DEFAULT_NAME)]
    aqm: String,
    /// Change one of its parameters, such as aqm.min=5
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The link's rate from the client to the server
    #[arg(long, value_name = "R", default_value = "50Mbps", value_parser = rate)]
    rate: f64,
    /// The delay in each direction
    #[arg(long, value_name = "TIME", default_value = "10ms", value_parser = units::time)]
    delay: Picos,
    /// The buffer, in packets, as 64KiB, or as the time that it takes to send, such as 20ms
    #[arg(long, value_name = "N", default_value = "250")]
    buffer: String,
    /// Turn ECN on in both hosts' TCP and in the algorithm
    #[arg(long)]
    ecn: bool,
    /// A shell command to run on the server
    #[arg(long, value_name = "COMMAND")]
    server: Option<String>,
    /// A shell command to run on the client, where $AQM_SERVER is the server's address. The run
    /// ends with it
    #[arg(long, value_name = "COMMAND")]
    client: Option<String>,
    /// End the run after this long [default: with the client, or on Ctrl-C]
    #[arg(long, value_name = "TIME", value_parser = units::time)]
    duration: Option<Picos>,
    /// The seed of the core's random source
    #[arg(long, value_name = "N", default_value = "1", value_parser = units::count)]
    seed: u64,
    /// Save the packets' headers, as the server sees them, to a pcap file
    #[arg(long, value_name = "FILE")]
    save_capture: Option<OutputFile>,
    /// Save the core's events to a file that `replay` repeats exactly
    #[arg(long, value_name = "FILE")]
    save_events: Option<OutputFile>,
    #[command(flatten)]
    reports: ReportFlags,
    #[command(flatten)]
    rtl: RtlFlags,
}

fn rate(text: &str) -> Result<f64> {
    Some(units::rate(text)?)
        .filter(|rate| (1e3..=4e11).contains(rate))
        .ok_or_else(|| Error::input("give 1kbps to 400Gbps"))
}

fn buffer(text: &str, rate: f64) -> Result<Buffer> {
    Buffer::of_size(units::size_at(text, rate)?)
        .ok_or_else(|| Error::input("give 1 to 65535 whole packets, or 1B to 64MiB"))
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let check = LiveCheck {
        algorithm: context.catalog.one(&args.aqm)?,
        set: args.set.clone(),
        rate: args.rate,
        delay: args.delay,
        buffer: buffer(&args.buffer, args.rate).map_err(|error| error.at("--buffer"))?,
        ecn: args.ecn,
        server: args.server.clone(),
        client: args.client.clone(),
        duration: args.duration,
        seed: args.seed,
        save_capture: path_of(&args.save_capture),
        save_events: path_of(&args.save_events),
        args: context.args_without(&[]),
    };
    let setup = context.setup(args.rtl.choice(), Workers::default());
    Ok(args
        .reports
        .emit(&check.run(&setup, || context.interrupts.stop_flag())?))
}
