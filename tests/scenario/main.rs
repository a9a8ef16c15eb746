//! Scenario files, the command line's changes to them, and the built-in experiments.

#[path = "../common/mod.rs"]
mod common;
mod overrides;
mod page;
mod papers;
mod reading;
mod sweeps;

use aqm_cosim::aqm::Model;
use aqm_cosim::net::Measured;
use aqm_cosim::scenario::{Experiment, Overrides, Scenario};
use aqm_cosim::{Error, Result};

/// A short overload of RED.
const PLAIN: &str = "\
version: 1
duration: 1s
aqm: { name: red, min: 5, max: 15, max_p: 0.1, weight: 0.001 }
links:
  - { rate: 20Mbps, delay: 1ms, buffer: 50 }
traffic:
  - { type: poisson, flows: 2, rate: 12Mbps, size: 500 }
";

fn setting(assignments: &[&str]) -> Overrides {
    Overrides { set: assignments.iter().map(|text| text.to_string()).collect(), ..Overrides::default() }
}

fn expand(yaml: &str, overrides: &Overrides) -> Result<Vec<Experiment>> {
    Scenario::from_yaml("test.yaml", yaml)?.expand(overrides)
}

fn measure(experiment: &Experiment) -> Measured {
    let mut cores: Vec<Model> = experiment.configs.iter().map(|_| Model::new(experiment.algorithm)).collect();
    experiment.simulate(&mut cores).unwrap()
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, wanted: &[&str]) {
    let Err(Error::Input(message)) = result else { panic!("not refused as input; wanted {wanted:?}") };
    for part in wanted {
        assert!(message.contains(part), "`{part}` is not in: {message}");
    }
}
