//! Scenario files, and the command line's changes to them.

mod overrides;
mod parameters;
mod reading;
mod workloads;

use crate::aqm::Model;
use crate::net::Measured;
use crate::scenario::{Experiment, Overrides, Scenario};
use crate::{Error, Result};

/// A short overload of RED.
const PLAIN: &str = include_str!("../../../tests/scenario/plain.yaml");

fn setting(assignments: &[&str]) -> Overrides {
    Overrides {
        set: assignments.iter().map(|text| text.to_string()).collect(),
        ..Overrides::default()
    }
}

fn expand(yaml: &str, overrides: &Overrides) -> Result<Vec<Experiment>> {
    Scenario::from_yaml("test.yaml", yaml)?.expand(overrides)
}

fn measure(experiment: &Experiment) -> Measured {
    let mut cores: Vec<Model> = experiment
        .configs
        .iter()
        .map(|_| Model::new(experiment.algorithm))
        .collect();
    experiment.simulate(&mut cores).unwrap()
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, wanted: &[&str]) {
    let Err(Error::Input(message)) = result else {
        panic!("not refused as input; wanted {wanted:?}")
    };
    for part in wanted {
        assert!(message.contains(part), "`{part}` is not in: {message}");
    }
}
