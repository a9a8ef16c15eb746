//! How much the stress of `verify` would catch: coverage and mutation.

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::flags::Jobs;
use crate::cosim::{Coverage, LineCounts};
use crate::job::Job;
use crate::mutation::{MOST_MUTANTS, Mutants};
use crate::report::Run;
use crate::rtl::Simulator;
use crate::{Error, Result, output};

#[derive(Debug, clap::Args)]
pub struct Measures {
    /// Report the bins and the lines of RTL that the stress reaches
    #[arg(long)]
    coverage: bool,
    /// Write that line coverage as an lcov file
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    lcov: Option<PathBuf>,
    /// Fail if the bin or line coverage of a core is below this
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    min_coverage: Option<f64>,
    /// Plant this many faults in each core, and list those that the stress misses
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_MUTANTS)))]
    mutate: Option<u32>,
    /// Fail if the mutation score of a core is below this
    #[arg(long, value_name = "PERCENT", value_parser = percent, requires = "mutate")]
    min_score: Option<f64>,
}

fn percent(text: &str) -> Result<f64> {
    let number = text
        .trim_end_matches('%')
        .parse()
        .ok()
        .filter(|number| (0.0..=100.0).contains(number));
    number.ok_or_else(|| Error::input("give a number from 0 to 100"))
}

/// The stress of one core, with its result.
pub type Stressed<'a> = (&'a Job<'a>, &'a mut Run);

impl Measures {
    /// Call it before the work.
    pub fn check(&self) -> Result<()> {
        self.lcov.as_deref().map_or(Ok(()), output::check)
    }

    pub fn is_asked_for(&self) -> bool {
        self.has_coverage() || self.mutate.is_some()
    }

    pub fn has_coverage(&self) -> bool {
        self.coverage || self.lcov.is_some() || self.min_coverage.is_some()
    }

    pub fn add_coverage(&self, rtl: &Simulator, stressed: &mut [Stressed<'_>]) -> Result<()> {
        let mut all = LineCounts::default();
        for (job, run) in stressed {
            let Some(path) = &job.options.coverage else {
                continue;
            };
            let data = std::fs::read(path)
                .map_err(|cause| Error::tool(format!("Verilator wrote no coverage: {cause}")))?;
            let sources = rtl.design(job.algorithm)?.sources;
            let lines = LineCounts::parse(&String::from_utf8_lossy(&data), &sources);
            let coverage = Coverage::new(&run.bins, &lines, &sources);
            run.unmet.extend(
                self.min_coverage
                    .into_iter()
                    .flat_map(|least| coverage.shortfalls(least)),
            );
            run.coverage = Some(coverage);
            all.add(&lines);
        }
        self.lcov
            .as_deref()
            .map_or(Ok(()), |path| output::write(path, all.lcov()))
    }

    /// Only a core that passed gets a score, since every mutant of one that fails would be caught.
    pub fn add_mutation(
        &self,
        rtl: &Simulator,
        stressed: &mut [Stressed<'_>],
        jobs: &Jobs,
        events: u64,
    ) -> Result<()> {
        let Some(count) = self.mutate else {
            return Ok(());
        };
        let passed = stressed.iter_mut().filter(|(_, run)| run.mismatches == 0);
        let (stresses, runs): (Vec<_>, Vec<_>) = passed.map(|(job, run)| (*job, run)).unzip();
        let plant = |job: &&Job<'_>| {
            Mutants::plant(rtl, job.algorithm, count as usize, job.options.seed, events)
        };
        let cores = jobs.map(&stresses, plant)?;
        let trials: Vec<_> = cores
            .iter()
            .flat_map(|core| (0..core.count()).map(move |index| (core, index)))
            .collect();
        let bar = ProgressBar::new(trials.len() as u64);
        let fates = jobs.map(&trials, |(core, index)| {
            core.judge(*index).inspect(|_| bar.inc(1))
        });
        bar.finish_and_clear();
        let mut fates = fates?.into_iter();
        for (core, run) in cores.iter().zip(runs) {
            let mutation = core.score(&fates.by_ref().take(core.count()).collect::<Vec<_>>());
            let least = self.min_score.filter(|least| mutation.score() < *least);
            run.unmet.extend(least.map(|least| {
                format!(
                    "the mutation score is {:.1}%, below {least}%",
                    mutation.score()
                )
            }));
            run.mutation = Some(mutation);
        }
        Ok(())
    }
}
