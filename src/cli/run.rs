//! `run`: a scenario or a capture.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::flags::{self, Evidence, Jobs, Reports, Rtl};
use super::job::{Job, Runner};
use crate::cosim::Engine;
use crate::rtl::Options;
use crate::scenario::{Capture, Experiment, Overrides, Scenario};
use crate::{Error, Result, output};

#[derive(clap::Args)]
pub struct Args {
    /// A scenario file, or the name of a built-in one
    #[arg(required_unless_present = "pcap", conflicts_with = "pcap")]
    scenario: Option<PathBuf>,
    /// Replay this pcap, pcapng or CSV file (gzip too; `-` is standard input) into one link
    #[arg(long, value_name = "FILE", requires = "rate")]
    pcap: Option<PathBuf>,
    /// The rate of that link, such as 10Mbps
    #[arg(long, value_name = "R", conflicts_with = "scenario")]
    rate: Option<String>,
    /// Its buffer, in packets or as 64KiB
    #[arg(long, value_name = "N", conflicts_with = "scenario")]
    buffer: Option<String>,
    /// Play the capture this many times
    #[arg(long, value_name = "N", conflicts_with = "scenario")]
    loops: Option<String>,
    /// Play the capture this many times as fast
    #[arg(long, value_name = "X", conflicts_with = "scenario")]
    speedup: Option<String>,
    /// The algorithms, in place of the scenario's
    #[arg(long, value_name = "a,b|all")]
    aqm: Option<String>,
    /// Change a scenario key, such as aqm.min=5 or links.0.rate=1Gbps
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The seed, in place of the scenario's
    #[arg(long, value_name = "N", value_parser = flags::count)]
    seed: Option<u64>,
    /// Do only the Nth of the scenario's runs
    #[arg(long, value_name = "N")]
    only: Option<usize>,
    /// Who makes the decisions
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    #[command(flatten)]
    rtl: Rtl,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    evidence: Evidence,
}

fn load(args: &Args) -> Result<Scenario> {
    match (&args.scenario, &args.pcap, &args.rate) {
        (Some(scenario), ..) => Scenario::load(scenario),
        (None, Some(file), Some(rate)) => Scenario::from_capture(&Capture {
            file: file.clone(),
            rate: rate.clone(),
            buffer: args.buffer.clone(),
            loops: args.loops.clone(),
            speedup: args.speedup.clone(),
        }),
        _ => Err(Error::input("give a scenario, or --pcap FILE --rate R")),
    }
}

/// This process's command line, for one experiment and without the reports that it would overwrite.
fn repeat(experiment: &Experiment) -> String {
    const LEFT_OUT: [&str; 6] = ["--json", "--junit", "--html", "--csv", "--shard", "--only"];
    let mut words = Vec::new();
    let mut given = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    while let Some(word) = given.next() {
        match word.split_once('=') {
            None if LEFT_OUT.contains(&word.as_str()) => drop(given.next()),
            Some((flag, _)) if LEFT_OUT.contains(&flag) => {}
            _ => words.push(word),
        }
    }
    words.extend(experiment.selection());
    flags::command_line(words.iter().map(String::as_str))
}

/// The job that runs `experiment`.
pub fn job<'a>(scenario: &Scenario, experiment: &'a Experiment, repeat: String) -> Job<'a> {
    Job {
        algorithm: experiment.algorithm,
        cores: experiment.configs.len(),
        title: experiment.title(),
        scenario: scenario.name().to_owned(),
        options: Options { seed: experiment.seed, ..Options::default() },
        repeat,
        workload: Box::new(|cores| experiment.simulate(cores).map(Some)),
    }
}

pub fn run(args: &Args) -> Result<bool> {
    let scenario = load(args)?;
    let overrides = Overrides {
        aqm: args.aqm.clone(),
        seed: args.seed,
        set: args.set.clone(),
        only: args.only,
        ..Overrides::default()
    };
    let experiments = scenario.expand(&overrides)?;
    args.reports.check()?;
    let jobs: Vec<Job<'_>> =
        experiments.iter().map(|experiment| job(&scenario, experiment, repeat(experiment))).collect();
    let runner = Runner { tree: args.rtl.load()?, engine: args.engine, jobs: &args.jobs, evidence: &args.evidence };
    let mut results = runner.run_all(&jobs)?;
    for (run, experiment) in results.runs.iter_mut().zip(&experiments) {
        run.parameters = experiment.configs[0].applied();
    }
    let measured = results.runs.iter().filter_map(|run| run.measured.as_ref());
    let warnings: BTreeSet<&String> = measured.flat_map(|measured| &measured.warnings).collect();
    warnings.iter().for_each(|warning| output::note(format!("warning: {warning}")));
    args.reports.emit(&results)
}
