//! `prove`: unbounded proofs about the RTL.

use std::path::PathBuf;
use std::time::Duration;

use super::context::Context;
use super::flags::{JobsFlag, JsonFlag, OutputFile, RtlFlags, save, values};
use crate::regress::Proofs;
use crate::{Result, report};

#[derive(clap::Args)]
pub struct Args {
    /// Only these cores, with their shells and shared blocks, or the row to hold your own core to
    /// [default: all, and the NetFPGA block]
    #[arg(long, value_name = "a,b|all")]
    aqm: Option<String>,
    /// Prove only these claims
    #[arg(long, value_name = "a,b", value_delimiter = ',')]
    claim: Vec<String>,
    /// The time that each engine has for each claim
    #[arg(long, value_name = "TIME", default_value = "300s", value_parser = values::duration)]
    timeout: Duration,
    /// Write a VCD waveform of each counterexample into this folder
    #[arg(long, value_name = "DIR")]
    failures: Option<PathBuf>,
    #[command(flatten)]
    json: JsonFlag,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<OutputFile>,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    rtl: RtlFlags,
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let proofs = Proofs {
        aqm: args.aqm.clone(),
        claims: args.claim.clone(),
        timeout: args.timeout,
        failures: args.failures.clone(),
    };
    let results = proofs.run(&context.setup(args.rtl.choice(), args.jobs.workers()))?;
    args.json.emit(&results, &results.to_string());
    save(&args.junit, || report::junit_of_proofs(&results));
    Ok(results.passed)
}
