//! `run`: scenarios or a capture.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::flags::{self, Evidence, Jobs};
use super::known;
use super::own::Subject;
use super::reports::{Reports, Views};
use super::runner::Runner;
use super::shard::Sharding;
use super::unmodelled::UNMODELLED;
use crate::cosim::Engine;
use crate::job::Job;
use crate::net::Measured;
use crate::report::Results;
use crate::scenario::{self, Capture, Experiment, Overrides, Plan, Scenario};
use crate::{Error, Result, output, units};

#[derive(clap::Args)]
pub struct Args {
    /// Scenario files, or the names of built-in scenarios or suites
    #[arg(required_unless_present = "pcap", conflicts_with = "pcap")]
    scenario: Vec<PathBuf>,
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
    /// The first seed, in place of the scenario's
    #[arg(long, value_name = "N", value_parser = units::count)]
    seed: Option<u64>,
    /// Do only the Nth run, counted from 1
    #[arg(long, value_name = "N", conflicts_with = "shard")]
    only: Option<usize>,
    #[command(flatten)]
    shard: Sharding,
    /// Who makes the decisions
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    views: Views,
    #[command(flatten)]
    evidence: Evidence,
    #[command(flatten)]
    subject: Subject,
}

fn load(args: &Args) -> Result<Vec<Scenario>> {
    if let (Some(file), Some(rate)) = (&args.pcap, &args.rate) {
        return Ok(vec![Scenario::from_capture(&Capture {
            file: file.clone(),
            rate: rate.clone(),
            buffer: args.buffer.clone(),
            loops: args.loops.clone(),
            speedup: args.speedup.clone(),
        })?]);
    }
    let mut scenarios: Vec<Scenario> = Vec::new();
    for path in &args.scenario {
        let suite = if path.is_file() {
            Vec::new()
        } else {
            scenario::suite(&path.to_string_lossy())
        };
        if suite.is_empty() {
            scenarios.push(Scenario::load(path)?);
        }
        for member in suite {
            scenarios.push(Scenario::from_yaml(member.name, member.yaml)?);
        }
    }
    let mut names = BTreeSet::new();
    scenarios.retain(|scenario| names.insert(scenario.name().to_owned()));
    Ok(scenarios)
}

/// This process's command line, for one run and without the reports that it would overwrite.
fn repeat(only: Option<usize>) -> String {
    const LEFT_OUT: [&str; 8] = [
        "--json", "--junit", "--html", "--svg", "--csv", "--synth", "--shard", "--only",
    ];
    let mut words = Vec::new();
    let mut given = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned());
    while let Some(word) = given.next() {
        match word.split_once('=') {
            None if LEFT_OUT.contains(&word.as_str()) => drop(given.next()),
            Some((flag, _)) if LEFT_OUT.contains(&flag) => {}
            _ => words.push(word),
        }
    }
    words.splice(
        1..1,
        only.into_iter()
            .flat_map(|number| ["--only".to_owned(), number.to_string()]),
    );
    flags::command_line(words.iter().map(String::as_str))
}

/// An experiment among those of the whole command.
struct Task<'a> {
    scenario: &'a Scenario,
    experiment: &'a Experiment,
    /// What `--only` calls it, if there are others.
    number: Option<usize>,
    /// Whether its case's plots show it. Only such a run keeps its series and single flows.
    is_first_seed: bool,
}

impl<'a> Task<'a> {
    fn job(&self, keeps_detail: bool) -> Job<'a> {
        let mut job = Job {
            repeat: repeat(self.number),
            ..Job::experiment(self.scenario, self.experiment)
        };
        if !keeps_detail {
            let whole = job.workload;
            job.workload = Box::new(move |cores| {
                let mut measured = whole(cores)?;
                measured.iter_mut().for_each(Measured::strip_detail);
                Ok(measured)
            });
        }
        job
    }
}

fn tasks<'a>(
    scenarios: &'a [Scenario],
    plans: &'a [Plan],
    only: Option<usize>,
) -> Result<Vec<Task<'a>>> {
    let total: usize = plans.iter().map(|plan| plan.experiments.len()).sum();
    let mut tasks = Vec::with_capacity(total);
    for (scenario, plan) in scenarios.iter().zip(plans) {
        for experiment in &plan.experiments {
            let is_first_seed = experiment.seed == plan.experiments[0].seed;
            tasks.push(Task {
                scenario,
                experiment,
                number: (total > 1).then_some(tasks.len() + 1),
                is_first_seed,
            });
        }
    }
    match only {
        None => Ok(tasks),
        Some(number @ 1..) if number <= total => Ok(vec![Task {
            is_first_seed: true,
            ..tasks.swap_remove(number - 1)
        }]),
        Some(number) => Err(Error::input(format!("--only {number}: give 1 to {total}"))),
    }
}

pub fn run(args: &Args) -> Result<bool> {
    let scenarios = load(args)?;
    if args.subject.is_own() && args.engine == Engine::Model {
        return Err(Error::input(
            "--source needs RTL to run; use --engine cosim or rtl",
        ));
    }
    let unmodelled = (args.subject.is_own() && args.engine == Engine::Rtl).then_some(&UNMODELLED);
    let aqm = args
        .aqm
        .clone()
        .or(unmodelled.map(|row| row.name.to_owned()));
    let extra = known::own().into_iter().chain(unmodelled).collect();
    let overrides = Overrides {
        aqm,
        seed: args.seed,
        set: args.set.clone(),
        extra,
    };
    let plans = scenarios
        .iter()
        .map(|scenario| scenario.plan(&overrides))
        .collect::<Result<Vec<_>>>()?;
    let work: Vec<_> = plans
        .iter()
        .map(|plan| (&plan.outline.name, &plan.work))
        .collect();
    let (tasks, shard) = args.shard.split(
        tasks(&scenarios, &plans, args.only)?,
        &format!("{work:?} {:?} {:?}", args.engine, args.subject.compare),
    )?;
    args.reports.check_with(&args.views)?;
    let jobs: Vec<Job<'_>> = tasks
        .iter()
        .map(|task| task.job(task.is_first_seed || args.views.csv.is_some()))
        .collect();
    let algorithms = plans
        .iter()
        .flat_map(|plan| &plan.experiments)
        .map(|experiment| experiment.algorithm);
    let (factory, replay) = (args.subject.load(algorithms)?, args.subject.replay_words());
    let runner = Runner {
        factory: &factory,
        engine: args.engine,
        jobs: &args.jobs,
        evidence: &args.evidence,
        replay,
    };
    let mut results = runner.run_all(&jobs)?;
    args.views.write_series(&results)?;
    for (run, _) in results
        .runs
        .iter_mut()
        .zip(&tasks)
        .filter(|(_, task)| !task.is_first_seed)
    {
        run.measured.iter_mut().for_each(Measured::strip_detail);
    }
    let measured = results.runs.iter().filter_map(|run| run.measured.as_ref());
    let warnings: BTreeSet<&String> = measured.flat_map(|measured| &measured.warnings).collect();
    warnings
        .iter()
        .for_each(|warning| output::note(format!("warning: {warning}")));
    let scenarios = plans.iter().map(|plan| plan.outline.clone()).collect();
    args.reports.emit_with(
        &Results {
            shard,
            scenarios,
            ..results
        }
        .concluded(),
        &args.views,
    )
}
