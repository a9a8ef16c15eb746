//! Event files, such as saved failures, run again.

use std::path::{Path, PathBuf};

use super::command_line::CommandLine;
use super::evidence::{Evidence, is_saved_failure};
use super::job::Job;
use super::netlists::netlists;
use super::queues;
use super::runner::Runner;
use super::setup::Setup;
use crate::aqm::{Decide, UNMODELLED};
use crate::axis::Script;
use crate::catalog::Catalog;
use crate::cosim::{DecisionPort, EVENT_EXTENSION, Engine, EventReader};
use crate::report::{Results, Stimulus};
use crate::rtl::DeviceFactory;
use crate::{Error, Result};

#[derive(Debug, Clone)]
pub struct Replay {
    /// Event files, or folders of them.
    pub paths: Vec<PathBuf>,
    /// Whether to run each core's netlist in place of its RTL.
    pub netlist: bool,
    pub evidence: Evidence,
}

fn event_files(path: &Path) -> Result<Vec<PathBuf>> {
    let refused = |cause: &str| Error::input(cause).at(path.display());
    if !path.is_dir() {
        if path.metadata().is_ok_and(|file| !file.is_file()) {
            return Err(refused(
                "is not a plain file, and an event file is read more than once",
            ));
        }
        return Ok(vec![path.to_owned()]);
    }
    let entries = path
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|cause| refused(&cause.to_string()))?;
    // A link that leads nowhere stays, so that it is refused and not passed over.
    let has_ending = |file: &Path| {
        file.extension()
            .is_some_and(|end| end.eq_ignore_ascii_case(EVENT_EXTENSION))
    };
    files.retain(|file| has_ending(file) && (file.is_file() || !file.exists()));
    files.sort();
    if files.is_empty() {
        return Err(refused(&format!(
            "holds no .{EVENT_EXTENSION} file, so there is nothing to compare"
        )));
    }
    Ok(files)
}

fn open(catalog: &Catalog, path: &Path) -> Result<EventReader> {
    if Script::is_in(path) {
        let message = "it holds frames for a whole queue; give that queue with --source and --top";
        return Err(Error::input(message).at(path.display()));
    }
    EventReader::open(path, |name| {
        if name == UNMODELLED.name {
            Ok(&UNMODELLED)
        } else {
            catalog.table().find(name)
        }
    })
}

/// The job that runs an event file, and the engine that the file asks for. `replay` starts a
/// command that repeats it.
pub fn event_job<'a>(
    catalog: &'a Catalog,
    path: PathBuf,
    replay: &CommandLine,
) -> Result<(Job<'a>, Engine)> {
    let header = open(catalog, &path)?.header;
    let name = path.display().to_string();
    let stimulus = if is_saved_failure(&path)? {
        Stimulus::SavedFailure
    } else {
        Stimulus::Given
    };
    let workload = Box::new(move |cores: &mut [DecisionPort<'_>]| {
        let mut reader = open(catalog, &path)?;
        while let Some(beat) = reader.next_beat()?.filter(|_| !cores[0].halted()) {
            cores[0].decide(&beat);
        }
        Ok(None)
    });
    let job = Job {
        repeat: replay.with([&name]).to_string(),
        stimulus,
        ..Job::scripted(header.algorithm, &name, header.options(), workload)
    };
    let has_model = header.algorithm.name != UNMODELLED.name;
    Ok((
        job,
        if has_model {
            header.engine
        } else {
            Engine::Rtl
        },
    ))
}

impl Replay {
    pub fn run(&self, setup: &Setup) -> Result<Results> {
        if let Some(design) = setup.rtl.queue()? {
            if self.netlist {
                return Err(Error::input(
                    "--netlist is for cores, not for a whole queue",
                ));
            }
            let files = self.paths.iter().map(|path| event_files(path));
            let files = files.collect::<Result<Vec<_>>>()?.concat();
            return queues::replay(setup, &design, &files, &self.evidence);
        }
        let replay = setup.replay_command(self.netlist);
        let (mut checked, mut unchecked, mut algorithms) = (Vec::new(), Vec::new(), Vec::new());
        for path in &self.paths {
            for file in event_files(path)? {
                let (job, engine) = event_job(&setup.catalog, file, &replay)?;
                algorithms.push(job.algorithm);
                match engine {
                    Engine::Cosim => checked.push(job),
                    _ => unchecked.push(job),
                }
            }
        }
        let mut rtl = setup.rtl.load(algorithms.iter().copied())?;
        if self.netlist {
            rtl = netlists(&rtl, &algorithms, setup.workers)?;
        }
        let (mut runs, mut evidence) = (Vec::new(), self.evidence.clone());
        for (engine, jobs) in [(Engine::Cosim, checked), (Engine::Rtl, unchecked)] {
            let runner = Runner {
                factory: &rtl,
                engine,
                workers: setup.workers,
                evidence: Some(&evidence),
                replay: replay.clone(),
            };
            runs.extend(runner.run_all(&jobs)?.runs);
            if !jobs.is_empty() {
                evidence.waves = None;
            }
        }
        let names: Vec<String> = self
            .paths
            .iter()
            .map(|path| path.display().to_string())
            .collect();
        Results::new(rtl.rtl_hash(), runs)
            .require_a_decision()
            .map_err(|error| error.at(names.join(", ")))
    }
}
