//! `stability`: whether LaQ's gains suit a link and its flows.

use super::flags::{JobsFlag, JsonFlag};
use crate::aqm::Buffer;
use crate::report::StabilityResults;
use crate::stability::{self, Load};
use crate::{Error, Result, units};

#[derive(clap::Args)]
pub struct Args {
    /// The link's rate, such as 20Mbps
    #[arg(long, value_name = "R", value_parser = units::rate)]
    rate: f64,
    /// The round trip with an empty queue, such as 80ms
    #[arg(long, value_name = "TIME", value_parser = units::seconds)]
    rtt: f64,
    /// How many long Reno flows share the link
    #[arg(long, value_name = "N")]
    flows: u32,
    /// A packet's bytes on the wire
    #[arg(long, value_name = "N", default_value_t = 1000)]
    size: u32,
    /// The buffer, in packets or as 64KiB [default: three round trips]
    #[arg(long, value_name = "N")]
    buffer: Option<String>,
    /// Change one of LaQ's parameters, such as gamma=0.01
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Also run the packet simulator, at this load and on both sides of each boundary
    #[arg(long)]
    simulate: bool,
    #[command(flatten)]
    json: JsonFlag,
    #[command(flatten)]
    jobs: JobsFlag,
}

fn buffer(text: &str, rate: f64) -> Result<Buffer> {
    Buffer::of_size(units::size_at(text, rate)?)
        .ok_or_else(|| Error::input(format!("give {}", Buffer::ALLOWED)))
}

pub fn run(args: &Args) -> Result<bool> {
    let buffer = args.buffer.as_ref().map(|text| buffer(text, args.rate));
    let buffer = buffer.transpose().map_err(|error| error.at("--buffer"))?;
    let load = Load::new(
        args.rate, args.rtt, args.flows, args.size, buffer, &args.set,
    )?;
    let analysis = stability::analyse(&load);
    let trials = if args.simulate {
        stability::trials(&load, &analysis, args.jobs.workers())?
    } else {
        Vec::new()
    };
    let results = StabilityResults::new(analysis, trials);
    args.json.emit(&results, &results.text());
    Ok(results.passed)
}
