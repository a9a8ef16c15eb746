//! Co-simulation from a Rust program. A [`Testbench`] says what to check, and each of its checks
//! gives a [`Report`].

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::Error;
use crate::Result;
use crate::aqm::{Algorithm, Decide};
use crate::behaviour::Terms;
use crate::catalog::Catalog;
use crate::cosim::{Coverage, DecisionPort, Engine};
use crate::mutation::MOST_MUTANTS;
use crate::regress::{BehaviourCheck, CommandLine, Evidence, Job, Runner, Strength, event_job};
use crate::report::{self, Results};
use crate::rtl::{Compare, DeviceFactory, Options, OwnCore, Simulator, Sources};
use crate::scenario::Scenario;
use crate::workers::Workers;

const SEED: u64 = 1;

/// A golden model and the RTL that must agree with it.
///
/// The first run builds the RTL with Verilator, unless the cache has it. A mismatch is not an
/// [`Error`]: the [`Report`] describes it.
pub struct Testbench {
    algorithm: &'static Algorithm,
    rtl: Simulator,
    engine: Engine,
    seed: Option<u64>,
    evidence: Option<Evidence>,
    strength: Strength,
}

impl Testbench {
    /// `algorithm` and the built-in core of its name.
    pub fn new(algorithm: &'static Algorithm) -> Self {
        Self {
            algorithm,
            rtl: Simulator::new(Sources::built_in(), Compare::All),
            engine: Engine::Cosim,
            seed: None,
            evidence: None,
            strength: Strength::default(),
        }
    }

    /// Takes your own core in place of the built-in one. This reads its files and checks its ports.
    pub fn core(self, core: &OwnCore, compare: Compare) -> Result<Self> {
        Ok(Self {
            rtl: Simulator::new(
                crate::synth::read_checked(core, &Sources::built_in())?.as_core()?,
                compare,
            ),
            ..self
        })
    }

    /// Chooses who decides. The default is [`Engine::Cosim`].
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Chooses the seed. The default is a scenario's own, or else 1.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self {
            seed: Some(seed),
            ..self
        }
    }

    /// Shrinks each failure for at most `limit`, and saves it in `folder` with a waveform.
    /// [`Report::saved_failures`] names the files, and [`Testbench::replay`] runs one.
    ///
    /// A failing workload is run again for this, so it must send the same beats each time.
    #[must_use]
    pub fn shrink(mut self, folder: impl Into<PathBuf>, limit: Duration) -> Self {
        self.evidence = Some(Evidence {
            waves: None,
            folder: folder.into(),
            shrink_time: limit,
        });
        self
    }

    /// Has [`Testbench::stress`] measure [`Report::bin_coverage`] and [`Report::line_coverage`].
    #[must_use]
    pub fn coverage(mut self) -> Self {
        self.strength.coverage = true;
        self
    }

    /// Has [`Testbench::stress`] plant 1 to 10,000 faults in a core that passes, for
    /// [`Report::mutation_score`]. This needs Yosys.
    #[must_use]
    pub fn mutate(mut self, faults: u32) -> Self {
        self.strength.mutants = Some(faults);
        self
    }

    /// Runs `events` beats of the stress of `aqm-cosim verify`. Each decision in the algorithm's
    /// row must occur.
    pub fn stress(&self, events: u64) -> Result<Report> {
        if self.strength.is_asked_for() && self.engine != Engine::Cosim {
            return Err(Error::input("coverage and mutation need Engine::Cosim"));
        }
        let legal = 1..=MOST_MUTANTS;
        if self
            .strength
            .mutants
            .is_some_and(|count| !legal.contains(&count))
        {
            return Err(Error::input(format!("mutate: give 1 to {MOST_MUTANTS}")));
        }
        let job = Job::stress(self.algorithm, "stress", self.seed.unwrap_or(SEED), events);
        let runs = self
            .strength
            .run_all(&self.runner(), &self.rtl, vec![job])?;
        Ok(Report(Results::of_engine(self.engine, &self.rtl, runs)))
    }

    /// Runs the scenario in the text `yaml`, as `aqm-cosim run --aqm NAME` does. With
    /// [`Compare::Behaviour`] it does what `aqm-cosim verify --compare behaviour` does, and is the
    /// only check that can run.
    pub fn scenario(&self, yaml: &str) -> Result<Report> {
        let scenario = Scenario::from_yaml("scenario", yaml)?;
        let name = Some(self.algorithm.name);
        let plan = scenario.plan(&self.catalog().overrides(name, self.seed, &[]))?;
        if self.rtl.compare() == Compare::Behaviour {
            let check = BehaviourCheck::new(&scenario, plan.experiments);
            return check.on_cores(&self.rtl, Terms::default()).map(Report);
        }
        let jobs: Vec<Job<'_>> = plan
            .experiments
            .iter()
            .map(|experiment| Job::experiment(&scenario, experiment))
            .collect();
        let mut results = self.runner().run_all(&jobs)?;
        results.scenarios = vec![plan.outline.clone()];
        Ok(Report(results.concluded()))
    }

    /// Runs the beats that `workload` sends, from reset.
    /// [`Config::writes`](crate::aqm::Config::writes) gives those that set the core up.
    pub fn drive(&self, workload: impl Fn(&mut dyn Decide) + Sync) -> Result<Report> {
        let options = Options {
            seed: self.seed.unwrap_or(SEED),
            ..Options::default()
        };
        let workload = Box::new(|cores: &mut [DecisionPort<'_>]| {
            workload(&mut cores[0]);
            Ok(None)
        });
        let job = Job::scripted(self.algorithm, "test bench", options, workload);
        self.runner().run_all(&[job]).map(Report)
    }

    /// Runs an event file of this algorithm, such as a saved failure, with the file's own seed.
    pub fn replay(&self, file: impl AsRef<Path>) -> Result<Report> {
        let (catalog, file) = (self.catalog(), file.as_ref());
        let (job, _) = event_job(&catalog, file.to_owned(), &CommandLine::default())?;
        if job.algorithm.name != self.algorithm.name {
            let (theirs, ours) = (job.algorithm.name, self.algorithm.name);
            let message = format!("its events are for {theirs}, not for {ours}");
            return Err(Error::input(message).at(file.display()));
        }
        self.runner().run_all(&[job]).map(Report)
    }

    fn catalog(&self) -> Catalog {
        Catalog {
            own: vec![self.algorithm],
            ..Catalog::default()
        }
    }

    fn runner(&self) -> Runner<'_> {
        Runner {
            factory: &self.rtl,
            engine: self.engine,
            workers: Workers::default(),
            evidence: self.evidence.as_ref(),
            replay: CommandLine::default(),
        }
    }
}

/// What a [`Testbench`] found. It displays as the command's text, with the first mismatch in full.
#[derive(Debug, Clone)]
pub struct Report(Results);

impl Report {
    /// Whether the RTL agreed throughout and every other check held.
    pub fn passed(&self) -> bool {
        self.0.passed
    }

    /// Verdicts on packets, in all runs.
    pub fn decisions(&self) -> u64 {
        self.0.decisions()
    }

    /// Responses on which the RTL differed from the model, and one for each fault.
    pub fn mismatches(&self) -> u64 {
        self.0.mismatches()
    }

    /// The event files that [`Testbench::shrink`] saved.
    pub fn saved_failures(&self) -> Vec<&Path> {
        let failures = self.0.runs.iter().filter_map(|run| run.failure.as_ref());
        let saved = failures.filter_map(|failure| failure.saved.as_ref());
        saved.map(|saved| saved.path.as_path()).collect()
    }

    /// The per cent of the algorithm's decisions and named situations that the stress reached.
    pub fn bin_coverage(&self) -> Option<f64> {
        Some(self.coverage()?.bins.percent())
    }

    /// The per cent of the RTL's lines that the stress reached.
    pub fn line_coverage(&self) -> Option<f64> {
        Some(self.coverage()?.lines.percent())
    }

    /// The per cent of planted faults that the stress caught, of those not proved harmless.
    pub fn mutation_score(&self) -> Option<f64> {
        Some(self.0.runs.first()?.mutation.as_ref()?.score())
    }

    /// Every figure, as `--json` writes them.
    pub fn json(&self) -> Result<String> {
        report::json(&self.0)
    }

    fn coverage(&self) -> Option<&Coverage> {
        self.0.runs.first()?.coverage.as_ref()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&report::text(&self.0, &[]))
    }
}
