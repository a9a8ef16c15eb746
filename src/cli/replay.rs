//! `replay`: event files, such as saved failures, again.

use std::path::{Path, PathBuf};

use super::flags::{self, Evidence, Jobs};
use super::known;
use super::own::Subject;
use super::reports::Reports;
use super::runner::Runner;
use super::unmodelled::UNMODELLED;
use crate::aqm::Decide;
use crate::cosim::{DecisionPort, EVENT_EXTENSION, Engine, EventReader};
use crate::job::Job;
use crate::report::Results;
use crate::rtl::DeviceFactory;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Args {
    /// Event files, or folders in which to run every .events file
    #[arg(value_name = "FILE|DIR", required = true)]
    paths: Vec<PathBuf>,
    /// Run the Xilinx 7-series netlist in place of the RTL
    #[arg(long)]
    netlist: bool,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    evidence: Evidence,
    #[command(flatten)]
    subject: Subject,
}

fn event_files(path: &Path) -> Result<Vec<PathBuf>> {
    let refused = |cause: String| Error::input(cause).at(path.display());
    if path
        .metadata()
        .is_ok_and(|file| !file.is_file() && !file.is_dir())
    {
        return Err(refused(
            "is not a plain file, and an event file is read more than once".to_owned(),
        ));
    }
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|cause| refused(cause.to_string()))?;
    files.retain(|file| {
        file.is_file() && file.extension().is_some_and(|end| end == EVENT_EXTENSION)
    });
    files.sort();
    if files.is_empty() {
        return Err(refused(format!(
            "holds no .{EVENT_EXTENSION} file, so there is nothing to compare"
        )));
    }
    Ok(files)
}

fn open(path: &Path) -> Result<EventReader> {
    EventReader::open(path, |name| {
        if name == UNMODELLED.name {
            Ok(&UNMODELLED)
        } else {
            known::table().find(name)
        }
    })
}

/// The job that runs an event file, with the engine that the file asks for. `words` start a command
/// that repeats it.
pub fn job(path: PathBuf, words: &[String]) -> Result<(Job<'static>, Engine)> {
    let header = open(&path)?.header;
    let name = path.display().to_string();
    let workload = Box::new(move |cores: &mut [DecisionPort<'_>]| {
        let mut reader = open(&path)?;
        while let Some(beat) = reader.next_beat()?.filter(|_| !cores[0].halted()) {
            cores[0].decide(&beat);
        }
        Ok(None)
    });
    let repeat = flags::command_line(words.iter().chain([&name]).map(String::as_str));
    let job = Job {
        repeat,
        ..Job::scripted(header.algorithm, &name, header.options(), workload)
    };
    Ok((
        job,
        if header.algorithm.name == UNMODELLED.name {
            Engine::Rtl
        } else {
            header.engine
        },
    ))
}

pub fn run(args: &Args) -> Result<bool> {
    let mut replay = args.subject.replay_words();
    replay.extend(args.netlist.then(|| "--netlist".to_owned()));
    let files = args
        .paths
        .iter()
        .map(|path| event_files(path))
        .collect::<Result<Vec<_>>>()?
        .concat();
    let files = files
        .into_iter()
        .map(|path| job(path, &replay))
        .collect::<Result<Vec<_>>>()?;
    args.reports.check()?;
    let algorithms: Vec<_> = files.iter().map(|(job, _)| job.algorithm).collect();
    let mut factory = args.subject.load(algorithms.iter().copied())?;
    if args.netlist {
        factory = super::verify::netlists(&factory, &algorithms, &args.jobs)?;
    }
    let (checked, alone): (Vec<_>, Vec<_>) = files
        .into_iter()
        .partition(|(_, engine)| *engine == Engine::Cosim);
    let mut runs = Vec::new();
    for (engine, files) in [(Engine::Cosim, checked), (Engine::Rtl, alone)] {
        let jobs: Vec<Job<'_>> = files.into_iter().map(|(job, _)| job).collect();
        let runner = Runner {
            factory: &factory,
            engine,
            jobs: &args.jobs,
            evidence: &args.evidence,
            replay: replay.clone(),
        };
        runs.extend(runner.run_all(&jobs)?.runs);
    }
    args.reports.emit(&Results::new(factory.rtl_hash(), runs))
}
