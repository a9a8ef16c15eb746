//! `vectors`: stress, expected responses and a bench, for any simulator.

use std::path::PathBuf;

use super::context::Context;
use super::flags::values::{EXACT_COMPARISONS, one_of};
use crate::export::Vectors;
use crate::rtl::Compare;
use crate::{Result, output, units};

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write into
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The algorithm
    #[arg(long, value_name = "NAME")]
    aqm: String,
    /// How many beats
    #[arg(long, value_name = "N", value_parser = units::count, default_value = "1e5")]
    events: u64,
    /// The seed of the stress
    #[arg(long, value_name = "N", value_parser = units::count, default_value_t = 1)]
    seed: u64,
    /// What the bench compares
    #[arg(long, value_name = "WHAT", value_parser = one_of(EXACT_COMPARISONS), default_value = "all")]
    compare: Compare,
    /// Replace files there that differ
    #[arg(long)]
    force: bool,
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let algorithm = context.catalog.table().find(&args.aqm);
    let vectors = Vectors {
        folder: args.folder.clone(),
        force: args.force,
        algorithm: algorithm.map_err(|error| error.at("--aqm"))?,
        events: args.events,
        seed: args.seed,
        compare: args.compare,
    };
    vectors.write()?;
    output::print(format!(
        "Wrote {} events to {}. To test a core with Icarus, run this there:\n  \
         iverilog -g2005 -DDUT=my_core -o bench vectors_tb.v my_core.v && vvp bench\n",
        args.events,
        args.folder.display()
    ))?;
    Ok(true)
}
