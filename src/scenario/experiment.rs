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

    /// Its label, with its sweep point if it has one.
    pub fn setup_title(&self) -> String {
        if self.point.is_empty() {
            self.label.clone()
        } else {
            format!("{}, {}", self.label, self.point)
        }
    }

    /// Its label, with whatever else tells it from the scenario's other runs.
    pub fn title(&self) -> String {
        if self.seeds_vary {
            format!("{}, seed {}", self.setup_title(), self.seed)
        } else {
            self.setup_title()
        }
    }
}
