//! One workload for one algorithm, and the run that comes of it.

use super::departures::never_asks_for_departures;
use crate::aqm::Algorithm;
use crate::aqm::stress::stress;
use crate::cosim::{DecisionPort, Engine, Pipeline, stress_options};
use crate::net::Measured;
use crate::report::{Run, Stimulus};
use crate::rtl::{DeviceFactory, Options, Simulator};
use crate::scenario::{Experiment, Scenario};
use crate::{Error, Result};

/// Drives the cores. It must do the same each time.
pub type Workload<'a> =
    Box<dyn Fn(&mut [DecisionPort<'_>]) -> Result<Option<Measured>> + Sync + 'a>;

/// One run to do.
pub struct Job<'a> {
    pub algorithm: &'static Algorithm,
    pub cores: usize,
    pub title: String,
    pub scenario: String,
    pub options: Options,
    /// A command line that repeats it, or nothing.
    pub repeat: String,
    /// Beats that were written out one by one may well hold no packet.
    pub stimulus: Stimulus,
    /// Whether its golden model decides alone, whatever the command's engine.
    pub is_model_only: bool,
    /// How many beats it sends, if it is the random stress.
    pub stress_events: Option<u64>,
    /// The experiment that it runs, if any.
    pub experiment: Option<&'a Experiment>,
    pub workload: Workload<'a>,
}

impl<'a> Job<'a> {
    /// Beats for one core, written out one by one.
    pub fn scripted(
        algorithm: &'static Algorithm,
        name: &str,
        options: Options,
        workload: Workload<'a>,
    ) -> Self {
        Self {
            algorithm,
            cores: 1,
            title: algorithm.name.to_owned(),
            scenario: name.to_owned(),
            options,
            repeat: String::new(),
            stimulus: Stimulus::Given,
            is_model_only: false,
            stress_events: None,
            experiment: None,
            workload,
        }
    }

    pub fn stress(algorithm: &'static Algorithm, name: &str, seed: u64, events: u64) -> Self {
        let workload = Box::new(move |cores: &mut [DecisionPort<'_>]| {
            stress(algorithm, seed, events, &mut cores[0]);
            Ok(None)
        });
        Self {
            stimulus: Stimulus::Generated,
            stress_events: Some(events),
            ..Self::scripted(algorithm, name, stress_options(seed), workload)
        }
    }

    /// Makes a stress the one that suits `rtl`, which may be a decision block.
    pub fn fit_stress_to(&mut self, rtl: &'a Simulator) {
        let (algorithm, seed) = (self.algorithm, self.options.seed);
        if let Some(events) = self.stress_events {
            self.workload = Box::new(move |cores| {
                rtl.stress(algorithm, seed, events, &mut cores[0]);
                Ok(None)
            });
        }
    }

    pub fn experiment(scenario: &Scenario, experiment: &'a Experiment) -> Self {
        Self {
            algorithm: experiment.algorithm,
            cores: experiment.configs.len(),
            title: experiment.title(),
            scenario: scenario.name().to_owned(),
            options: Options {
                seed: experiment.seed,
                ..Options::default()
            },
            repeat: String::new(),
            stimulus: Stimulus::Generated,
            is_model_only: false,
            stress_events: None,
            experiment: Some(experiment),
            workload: Box::new(|cores| experiment.simulate(cores).map(Some)),
        }
    }

    /// `progress` is told how much is done, from 0 to 1.
    pub fn run(
        &self,
        factory: &dyn DeviceFactory,
        engine: Engine,
        progress: Option<&(dyn Fn(f64) + Sync)>,
    ) -> Result<Run> {
        let engine = if self.is_model_only {
            Engine::Model
        } else {
            engine
        };
        let algorithms = vec![self.algorithm; self.cores];
        let pipeline = Pipeline {
            engine,
            progress,
            ..Pipeline::new(&algorithms)
        };
        let (measured, cores) = pipeline.run(
            |_| factory.open(self.algorithm, &self.options),
            &self.workload,
        )?;
        let mut run = Run {
            title: self.title.clone(),
            scenario: self.scenario.clone(),
            seed: self.options.seed,
            engine,
            compare: (engine == Engine::Cosim).then(|| factory.compare()),
            measured,
            stimulus: self.stimulus,
            ..Run::new(self.algorithm, &cores)
        };
        let is_asked = self
            .experiment
            .is_some_and(|each| each.configs[0].departures);
        if !is_asked && never_asks_for_departures(self.algorithm) {
            run.left_out.push(format!(
                "{}'s decisions on departures from a real queue: its row declares them in \
                 `on_departure`, but its `configure` never sets `config.departures`",
                self.algorithm.name
            ));
        }
        if let Some(experiment) = self.experiment {
            run.parameters = experiment.configs[0].applied();
            run.label.clone_from(&experiment.label);
            run.point.clone_from(&experiment.point);
        }
        match &mut run.failure {
            Some(failure) => failure.repeat.clone_from(&self.repeat),
            None if run.decisions == 0 && (self.stimulus.is_generated() || run.events == 0) => {
                let message = "no packet reached the queue, so there is nothing to compare";
                return Err(Error::input(message).at(&self.scenario));
            }
            None => {}
        }
        Ok(run)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::aqm::{self, DROPTAIL, Decision};
    use crate::rtl::{Compare, Simulator, Sources};

    static FORGETFUL: Algorithm = Algorithm {
        on_departure: &[Decision::PASS, Decision::EARLY_DROP],
        ..DROPTAIL
    };

    #[test]
    fn only_a_row_that_forgets_to_ask_is_told() {
        assert!(!aqm::algorithms().any(never_asks_for_departures));
        let rtl = Simulator::new(Sources::built_in(), Compare::All);
        let run = Job::stress(&FORGETFUL, "stress", 1, 1000)
            .run(&rtl, Engine::Model, None)
            .unwrap();
        assert!(run.left_out[0].contains("never sets `config.departures`"));
    }
}
