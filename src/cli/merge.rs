//! `merge`: the results of shards, joined.

use std::path::PathBuf;

use super::flags::{ReportFlags, ViewFlags};
use crate::{Result, report};

#[derive(clap::Args)]
pub struct Args {
    /// The JSON of every shard of one `run` or `verify`; or one whole result, to report it again
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reports: ReportFlags,
    #[command(flatten)]
    views: ViewFlags,
}

pub fn run(args: &Args) -> Result<bool> {
    let silicon = args.views.silicon()?;
    let results = args.views.ranked(report::merge(&args.files)?);
    args.views.write_series(&results.runs);
    Ok(args.reports.emit_with(&results, &args.views, &silicon))
}
