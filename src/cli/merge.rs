//! `merge`: the results of shards, joined.

use std::path::PathBuf;

use super::reports::{Reports, Views};
use crate::Result;
use crate::report::{self, Results};

#[derive(clap::Args)]
pub struct Args {
    /// The JSON of every shard of one `run` or `verify`; or one whole result, to report it again
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    views: Views,
}

pub fn run(args: &Args) -> Result<bool> {
    args.reports.check_with(&args.views)?;
    let read = |path: &PathBuf| {
        Ok((
            path.display().to_string(),
            crate::input::json(path, Results::from_json)?,
        ))
    };
    let results = report::merge(args.files.iter().map(read).collect::<Result<_>>()?)?;
    args.views.write_series(&results)?;
    args.reports.emit_with(&results, &args.views)
}
