//! The link of a scenario that a queue is set up as.

use std::path::PathBuf;

use crate::catalog::Catalog;
use crate::netfpga::{LinkSetup, beyond_the_buffer};
use crate::scenario::{Experiment, Scenario};
use crate::{Error, Result, output};

#[derive(Debug, Clone)]
pub struct LinkChoice {
    /// A file or a built-in name.
    pub scenario: PathBuf,
    /// In place of the scenario's.
    pub aqm: Option<String>,
    /// Changes to the scenario, as `key=value`.
    pub set: Vec<String>,
    /// In place of the scenario's.
    pub seed: Option<u64>,
    /// From 0.
    pub link: usize,
}

/// The one set-up among a scenario's runs, which may differ in their seeds.
fn only(mut experiments: Vec<Experiment>) -> Result<Experiment> {
    let first = experiments.swap_remove(0);
    if let Some(other) = experiments
        .iter()
        .find(|other| (&other.label, &other.point) != (&first.label, &first.point))
    {
        return Err(Error::input(format!(
            "it has several set-ups, such as `{}` and `{}`. Choose one with --aqm, and fix each swept key with --set",
            first.title(),
            other.title()
        )));
    }
    Ok(first)
}

impl LinkChoice {
    /// Reads the scenario, and warns of what its buffer cannot reach.
    pub fn load(&self, catalog: &Catalog) -> Result<LinkSetup> {
        let scenario = Scenario::load(&self.scenario)?;
        let overrides = catalog.overrides(self.aqm.as_deref(), self.seed, &self.set);
        let experiment =
            only(scenario.expand(&overrides)?).map_err(|error| error.at(scenario.name()))?;
        let config = experiment.configs.get(self.link).ok_or_else(|| {
            Error::input(format!(
                "--link: the scenario's links are 0 to {}",
                experiment.configs.len() - 1
            ))
        })?;
        let unreached = beyond_the_buffer(config);
        for warning in unreached
            .iter()
            .map(String::as_str)
            .chain(config.warnings().iter().copied())
        {
            output::note(format!("warning: {}: {warning}", scenario.name()));
        }
        Ok(LinkSetup {
            config: config.clone(),
            seed: experiment.seed,
        })
    }
}
