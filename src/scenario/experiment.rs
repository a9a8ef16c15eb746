//! One run that a scenario asks for.

use std::sync::Arc;

use super::point::Point;
use crate::Result;
use crate::aqm::{Algorithm, Config, Decide};
use crate::net::{self, Description, Measured};

/// One algorithm, at one sweep point, with one seed. It is checked and can be run any number of
/// times.
#[derive(Debug, Clone)]
pub struct Experiment {
    /// The algorithm on every link.
    pub algorithm: &'static Algorithm,
    /// The algorithm's name, or the `label` that the scenario gives it.
    pub label: String,
    /// The seed of the traffic and the cores.
    pub seed: u64,
    /// Each swept key with its value here.
    pub point: Point,
    /// The algorithm as set up for each link.
    pub configs: Vec<Config>,
    pub(super) description: Arc<Description>,
    pub(super) seeds_vary: bool,
}

impl Experiment {
    /// Runs it on `cores`, one for each link, as they are after reset.
    pub fn simulate<D: Decide>(&self, cores: &mut [D]) -> Result<Measured> {
        net::simulate(&self.description, self.seed, cores)
    }

    /// Its links and traffic.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Its label, with whatever else tells it from the scenario's other runs.
    pub fn title(&self) -> String {
        let point = (!self.point.is_empty()).then(|| self.point.to_string());
        let seed = self.seeds_vary.then(|| format!("seed {}", self.seed));
        [self.label.clone()]
            .into_iter()
            .chain(point)
            .chain(seed)
            .collect::<Vec<_>>()
            .join(", ")
    }
}
