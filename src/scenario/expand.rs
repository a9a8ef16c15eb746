//! From a scenario and the command line's changes to the list of experiments.

use std::sync::Arc;

use super::algorithms::Catalogue;
use super::dotted::{self, Place};
use super::fields::Fields;
use super::keys::top;
use super::node::Node;
use super::sweep::{self, ALGORITHM_KEYS, MAX_RUNS, SEED_KEYS, Sweep};
use super::{Experiment, Scenario, setting, yaml};
use crate::aqm::Algorithm;
use crate::{Error, Result};

/// Changes to a scenario, as typed on the command line.
#[derive(Debug, Clone, Default)]
pub struct Overrides {
    /// `--aqm`: names or labels joined by commas, or `all`.
    pub aqm: Option<String>,
    /// `--seed`: the first seed.
    pub seed: Option<u64>,
    /// Each `--set`, as `key=value`.
    pub set: Vec<String>,
    /// `--only`: keeps the one run with this number, counted from 1.
    pub only: Option<usize>,
    /// The caller's own algorithms, beside the built-in ones.
    pub extra: Vec<&'static Algorithm>,
}

/// A scenario on its way through the overrides.
struct Draft {
    root: Node,
    sweep: Sweep,
    /// What `--set` has fixed, which a sweep leaves alone.
    fixed: Vec<(Place, Node)>,
    catalogue: Catalogue,
}

pub fn expand(scenario: &Scenario, overrides: &Overrides) -> Result<Vec<Experiment>> {
    let mut draft = Draft::new(scenario.root.clone(), Catalogue::new(&overrides.extra))?;
    let as_written = draft.root.clone();
    if let Some(names) = &overrides.aqm {
        draft.catalogue.select(&mut draft.root, names).map_err(|error| error.at("--aqm"))?;
    }
    for assignment in &overrides.set {
        draft.set(assignment).map_err(|error| error.at(format!("--set {assignment}")))?;
    }
    if let Some(seed) = overrides.seed {
        draft.start_seeds_at(Node::text(seed.to_string()));
    }
    let Draft { root, sweep, fixed, catalogue } = &mut draft;
    sweep.bind(fixed, |key| {
        // A key of an algorithm that `--aqm` left out has nothing to vary.
        let left_out = |error| dotted::resolve(&as_written, key, catalogue).map(|_| Vec::new()).map_err(|_| error);
        dotted::resolve(root, key, catalogue).or_else(left_out)
    })?;
    let mut experiments = draft.experiments(scenario)?;
    match overrides.only {
        None => Ok(experiments),
        Some(number) if (1..=experiments.len()).contains(&number) => Ok(vec![experiments.swap_remove(number - 1)]),
        Some(number) => Err(Error::input(format!("--only {number}: give 1 to {}", experiments.len()))),
    }
}

impl Draft {
    fn new(mut root: Node, catalogue: Catalogue) -> Result<Self> {
        let sweep = Sweep::take(&mut root)?;
        let mut draft = Self { root, sweep, fixed: Vec::new(), catalogue };
        draft.settle()?;
        Ok(draft)
    }

    /// Gives algorithms and seeds their one form. They are not sweep points: reports compare the first and
    /// average over the second.
    fn settle(&mut self) -> Result<()> {
        self.catalogue.normalise(&mut self.root)?;
        if let Some(algorithms) = self.sweep.extract(ALGORITHM_KEYS) {
            self.choose(&algorithms).map_err(|error| error.at("sweep.aqm"))?;
        }
        if let Some(Node::List(_)) = self.root.get(top::SEED.name) {
            *self.root.slot(top::SEEDS.name) = self.root.remove(top::SEED.name).unwrap_or(Node::Empty);
        }
        if let Some(seeds) = self.sweep.extract(SEED_KEYS) {
            *self.root.slot(top::SEEDS.name) = seeds;
        }
        Ok(())
    }

    /// Names keep the scenario's parameters; maps bring their own.
    fn choose(&mut self, algorithms: &Node) -> Result<()> {
        match algorithms.items().iter().map(Node::as_text).collect::<Option<Vec<_>>>() {
            Some(names) => self.catalogue.select(&mut self.root, &names.join(",")),
            None => {
                *self.root.slot(top::AQM.name) = algorithms.clone();
                self.catalogue.normalise(&mut self.root)
            }
        }
    }

    fn start_seeds_at(&mut self, seed: Node) {
        if let Some(Node::List(_)) = self.root.get(top::SEEDS.name) {
            self.root.remove(top::SEEDS.name);
        }
        *self.root.slot(top::SEED.name) = seed;
    }

    fn set(&mut self, assignment: &str) -> Result<()> {
        let (key, text) =
            assignment.split_once('=').ok_or_else(|| Error::input("give key=value, such as aqm.min=5"))?;
        let value = match text.trim() {
            "" => Node::Empty,
            nested if nested.starts_with(['[', '{']) => yaml::parse(nested)?,
            plain => Node::text(plain),
        };
        let key = dotted::steps(key)?.join(".");
        if let Some(swept) = key.strip_prefix("sweep.") {
            let listed = |values: &str| Node::List(values.split(',').map(|each| Node::text(each.trim())).collect());
            self.sweep.replace(swept, &value.as_text().map_or(value.clone(), listed))?;
        } else if key == top::SWEEP.name {
            self.sweep = Sweep::take(&mut Node::map([(top::SWEEP.name, value)]))?;
        } else if ALGORITHM_KEYS.contains(&key.as_str()) {
            self.choose(&value)?;
        } else if key == top::SEED.name {
            self.start_seeds_at(value);
        } else {
            for place in dotted::resolve(&self.root, &key, &self.catalogue)? {
                dotted::assign(&mut self.root, &place, &value)?;
                self.fixed.push((place, value.clone()));
            }
        }
        self.settle()
    }

    fn experiments(&self, scenario: &Scenario) -> Result<Vec<Experiment>> {
        let seeds = sweep::seeds(&super::top_fields(&self.root)?)?;
        let (points, algorithms) = (self.sweep.len(), self.catalogue.entries(&self.root)?.len());
        let runs = points.saturating_mul(algorithms).saturating_mul(seeds.len());
        if runs > MAX_RUNS {
            let size = format!("{points} points x {algorithms} algorithms x {} seeds", seeds.len());
            return Err(Error::input(format!("{size} is over the limit of {MAX_RUNS} runs")).at(top::SWEEP.name));
        }
        let mut experiments = Vec::with_capacity(runs);
        for index in 0..points {
            let values = self.sweep.point(index);
            let point: Vec<_> = values.iter().map(|(varied, value)| (varied.key.clone(), value.to_string())).collect();
            let at_point = |error: Error| match point.is_empty() {
                true => error,
                false => {
                    let values: Vec<String> = point.iter().map(|(key, value)| format!("{key}={value}")).collect();
                    error.at(format!("sweep at {}", values.join(", ")))
                }
            };
            let mut root = self.root.clone();
            for (varied, value) in &values {
                varied.places.iter().try_for_each(|place| dotted::assign(&mut root, place, value)).map_err(at_point)?;
            }
            let entries = self.catalogue.entries(&root).map_err(at_point)?;
            let top = Fields::unchecked(&root, String::new());
            let descriptions = setting::describe(&top, &entries, &scenario.files).map_err(at_point)?;
            for (entry, description) in entries.iter().zip(descriptions.into_iter().map(Arc::new)) {
                for &seed in &seeds {
                    experiments.push(Experiment {
                        algorithm: entry.algorithm,
                        label: entry.label.clone(),
                        seed,
                        point: point.clone(),
                        configs: description.configs().into_iter().cloned().collect(),
                        description: Arc::clone(&description),
                        number: experiments.len() + 1,
                        runs,
                        seeds_vary: seeds.len() > 1,
                    });
                }
            }
        }
        Ok(experiments)
    }
}
