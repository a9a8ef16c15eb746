//! Runs jobs in lanes, and repeats on Verilator those that fail there.

use super::job::Job;
use crate::aqm::Algorithm;
use crate::cosim::Engine;
use crate::lanes::{self, Episodes, Lanes, Membership, Pool};
use crate::report::Run;
use crate::rtl::{Compare, Device, DeviceFactory, Options, Simulator, SimulatorKind};
use crate::workers::Workers;
use crate::{Error, Result};

type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// Starts one job's cores in lanes.
struct LaneFactory<'a> {
    rtl: &'a Simulator,
    lanes: &'a Lanes,
    /// With none, the job has all the lanes for its episodes.
    membership: Option<Membership>,
}

impl DeviceFactory for LaneFactory<'_> {
    fn open(&self, algorithm: &Algorithm, options: &Options) -> Result<Box<dyn Device>> {
        let checks = self.rtl.checks(algorithm);
        match &self.membership {
            Some(membership) => membership.open(options, checks),
            None => Ok(Box::new(Episodes::open(self.lanes, options, checks)?)),
        }
    }

    fn rtl_hash(&self) -> Option<String> {
        self.rtl.rtl_hash()
    }

    fn compare(&self) -> Compare {
        self.rtl.compare()
    }
}

/// The jobs that share the lanes at one time, by their places: a stress alone, or up to `width`
/// others of one algorithm.
fn groups(jobs: &[Job<'_>], width: usize) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (place, job) in jobs.iter().enumerate() {
        let can_share = |other: &Job<'_>| {
            other.algorithm.name == job.algorithm.name
                && other.stress_events.or(job.stress_events).is_none()
        };
        let latest = groups.iter_mut().rfind(|group| can_share(&jobs[group[0]]));
        match latest.filter(|group| group.len() < width) {
            Some(group) => group.push(place),
            None => groups.push(vec![place]),
        }
    }
    groups
}

fn run_group(
    rtl: &Simulator,
    lanes: &Lanes,
    jobs: &[&Job<'_>],
    progress: Progress<'_>,
) -> Vec<Result<Run>> {
    let run = |job: &Job<'_>, membership| {
        let factory = LaneFactory {
            rtl,
            lanes,
            membership,
        };
        job.run(&factory, Engine::Cosim, Some(progress))
    };
    if let [job] = jobs {
        return vec![run(job, None)];
    }
    Pool::run(lanes, jobs.len(), |number, membership| {
        run(jobs[number], Some(membership))
    })
}

/// Verilator's run of a job that failed in lanes, which is the one to report and to shrink.
fn confirm(rtl: &Simulator, job: &Job<'_>, mut in_lanes: Run) -> Result<Run> {
    in_lanes.simulator = SimulatorKind::Lanes;
    let Some(failure) = in_lanes.failure.take() else {
        return Ok(in_lanes);
    };
    let on_verilator = job.run(rtl, Engine::Cosim, None)?;
    if on_verilator.failure.is_some() {
        return Ok(on_verilator);
    }
    in_lanes.unmet.push(format!(
        "simulation and synthesis read the RTL differently: Verilator passes this run, but Yosys's \
         netlist fails it in lanes ({}). Look for `ifdef SYNTHESIS, translate_off, case pragmas, \
         and values that are x or never reset",
        failure.headline()
    ));
    Ok(in_lanes)
}

/// One run for each job, in their order.
pub(super) fn run_all(
    rtl: &Simulator,
    engine: Engine,
    jobs: &[Job<'_>],
    workers: Workers,
) -> Result<Vec<Run>> {
    if engine != Engine::Cosim && !jobs.is_empty() {
        return Err(Error::input(
            "--simulator lanes runs only the engine cosim, where the model answers the traffic",
        ));
    }
    let width = lanes::width()?;
    let mut algorithms: Vec<&Algorithm> = Vec::new();
    for job in jobs {
        if algorithms
            .iter()
            .all(|other| other.name != job.algorithm.name)
        {
            algorithms.push(job.algorithm);
        }
    }
    let compiled = workers.map(&algorithms, |algorithm| {
        lanes::compile(&rtl.design(algorithm)?, width)
    })?;
    let groups = groups(jobs, width);
    let done = workers.map_with_progress(&groups, |group, progress| {
        let members: Vec<&Job<'_>> = group.iter().map(|place| &jobs[*place]).collect();
        let mut designs = algorithms.iter().zip(&compiled);
        let own = designs.find(|(algorithm, _)| algorithm.name == members[0].algorithm.name);
        let runs = own.map_or_else(Vec::new, |(_, lanes)| {
            run_group(rtl, lanes, &members, progress)
        });
        let confirmed = members
            .iter()
            .zip(runs)
            .map(|(job, run)| confirm(rtl, job, run?));
        Ok(confirmed.collect::<Vec<_>>())
    })?;
    let mut placed: Vec<_> = groups
        .iter()
        .flatten()
        .zip(done.into_iter().flatten())
        .collect();
    placed.sort_by_key(|(place, _)| **place);
    placed.into_iter().map(|(_, run)| run).collect()
}
