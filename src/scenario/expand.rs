//! From a scenario and the command line's changes to the list of experiments.

use std::sync::Arc;

use super::algorithms;
use super::claim;
use super::dotted::{self, Place};
use super::experiment::Experiment;
use super::fields::Fields;
use super::keys::{group, top};
use super::node::Node;
use super::plan::{Extent, Outline, Plan};
use super::point::Point;
use super::scope::Scope;
use super::sources::Files;
use super::sweep::{self, ALGORITHM_KEYS, MAX_RUNS, SEED_KEYS, Sweep};
use super::synopsis::Synopsis;
use super::{figure, setting, yaml};
use crate::aqm::{Algorithm, Beat, Decide, Model, Table, UNMODELLED};
use crate::{Error, Result, units};

/// Changes to a scenario, as typed on the command line.
#[derive(Debug, Clone, Default)]
pub struct Overrides {
    /// `--aqm`: names or labels joined by commas, or `all`.
    pub aqm: Option<String>,
    /// `--seed`: the first seed.
    pub seed: Option<u64>,
    /// Each `--set`, as `key=value`.
    pub set: Vec<String>,
    /// The caller's own algorithms, beside the built-in ones.
    pub extra: Vec<&'static Algorithm>,
    /// Built-in algorithms that cannot be run.
    pub absent: Vec<&'static str>,
}

/// A scenario on its way through the overrides.
struct Draft {
    root: Node,
    sweep: Sweep,
    /// What `--set` has fixed, which a sweep leaves alone.
    fixed: Vec<(Place, Node)>,
    table: Table,
}

pub fn plan(name: &str, root: &Node, files: &Files, overrides: &Overrides) -> Result<Plan> {
    let table = Table::with(&overrides.extra).without(&overrides.absent);
    let mut draft = Draft::new(root.clone(), table)?;
    let (as_written, scope) = (draft.root.clone(), draft.scope()?);
    if let Some(names) = &overrides.aqm {
        algorithms::select(&draft.table, &mut draft.root, names)
            .map_err(|error| error.at("--aqm"))?;
    }
    for assignment in &overrides.set {
        draft
            .set(assignment)
            .map_err(|error| error.at(format!("--set {assignment}")))?;
    }
    if let Some(seed) = overrides.seed {
        draft.start_seeds_at(Node::text(seed.to_string()));
    }
    let Draft {
        root,
        sweep,
        fixed,
        table,
    } = &mut draft;
    sweep.bind(fixed, |key| {
        // A key of an algorithm that `--aqm` left out has nothing to vary.
        let left_out = |error| {
            dotted::resolve(&as_written, key, table)
                .map(|_| Vec::new())
                .map_err(|_| error)
        };
        dotted::resolve(root, key, table).or_else(left_out)
    })?;
    let experiments = draft.experiments(files)?;
    let top = Fields::unchecked(&draft.root, String::new());
    let claims = top.each(&top::CLAIMS, |node, path| claim::read(node, path, &scope))?;
    let outline = Outline {
        name: name.to_owned(),
        about: top.about()?,
        changes: overrides.set.clone(),
        links: shown_links(&top, experiments[0].configs.len())?,
        extent: (!claims.is_empty()).then(|| Extent::of(&experiments, overrides.aqm.is_some())),
        paper: top.optional(&top::PAPER, Fields::text)?.map(str::to_owned),
        figures: top.each(&top::FIGURES, |node, path| figure::read(node, path, &scope))?,
        claims,
        synopsis: Some(Synopsis::of(&experiments)),
    };
    Ok(Plan {
        outline,
        experiments,
        work: format!("{} {:?}", draft.root, draft.sweep.keys()),
    })
}

/// Whether the scenario as written names `algorithm`, which `all` does not. One with a fault names
/// none.
pub fn lists(root: &Node, algorithm: &Algorithm, overrides: &Overrides) -> bool {
    let table = Table::with(&overrides.extra);
    let reads = |table| Draft::new(root.clone(), table).is_ok();
    reads(table.clone()) && !reads(table.without(&[algorithm.name]))
}

fn shown_links(top: &Fields, count: usize) -> Result<Vec<usize>> {
    let mut shown = top.each(&top::SHOW_LINKS, |node, path| {
        let index = units::count(&node.to_string())
            .ok()
            .filter(|index| *index < count as u64);
        let refusal = || {
            Error::input(format!(
                "{} is not a link; give 0 to {}",
                node.describe(),
                count - 1
            ))
            .at(path)
        };
        index.map(|index| index as usize).ok_or_else(refusal)
    })?;
    shown.sort_unstable();
    shown.dedup();
    Ok(if shown.is_empty() {
        (0..count).collect()
    } else {
        shown
    })
}

impl Draft {
    fn new(mut root: Node, table: Table) -> Result<Self> {
        let sweep = Sweep::take(&mut root)?;
        let mut draft = Self {
            root,
            sweep,
            fixed: Vec::new(),
            table,
        };
        draft.settle()?;
        Ok(draft)
    }

    /// Gives algorithms and seeds their one form. They are not sweep points: reports compare the
    /// first and average over the second.
    fn settle(&mut self) -> Result<()> {
        algorithms::normalise(&self.table, &mut self.root)?;
        if let Some(algorithms) = self.sweep.extract(ALGORITHM_KEYS) {
            self.choose(&algorithms)
                .map_err(|error| error.at("sweep.aqm"))?;
        }
        if let Some(Node::List(_)) = self.root.get(top::SEED.name) {
            *self.root.slot(top::SEEDS.name) =
                self.root.remove(top::SEED.name).unwrap_or(Node::Empty);
        }
        if let Some(seeds) = self.sweep.extract(SEED_KEYS) {
            *self.root.slot(top::SEEDS.name) = seeds;
        }
        Ok(())
    }

    /// Claims are checked against the scenario as written, since the command line may leave parts
    /// of it out.
    fn scope(&self) -> Result<Scope> {
        let items = |key: &str| self.root.get(key).map_or(&[][..], Node::items);
        let name = |source: &Node| {
            let kind = || {
                source
                    .get(group::TYPE.name)
                    .map(|kind| kind.to_string().to_lowercase())
            };
            source
                .get(group::NAME.name)
                .map(Node::to_string)
                .or_else(kind)
                .unwrap_or_default()
        };
        let entries = algorithms::entries(&self.table, &self.root)?;
        let has_states = Fields::unchecked(&self.root, String::new()).switch(&top::STATE_SERIES)?;
        let models = entries.iter().filter(|_| has_states);
        let states = models.flat_map(|it| Model::new(it.algorithm).inner_values(&Beat::default()));
        let states = states.map(|(name, _)| name).collect();
        let mut labels: Vec<String> = entries.into_iter().map(|entry| entry.label).collect();
        // A user's RTL runs under this name in a scenario that does not list it.
        let own = UNMODELLED.name.to_owned();
        if self.table.find(&own).is_ok() && !labels.contains(&own) {
            labels.push(own);
        }
        Ok(Scope {
            labels,
            states,
            swept: self.sweep.keys(),
            links: items(top::LINKS.name).len().max(1),
            groups: items(top::TRAFFIC.name).iter().map(name).collect(),
        })
    }

    /// Names keep the scenario's parameters; maps bring their own.
    fn choose(&mut self, algorithms: &Node) -> Result<()> {
        match algorithms
            .items()
            .iter()
            .map(Node::as_text)
            .collect::<Option<Vec<_>>>()
        {
            Some(names) => algorithms::select(&self.table, &mut self.root, &names.join(",")),
            None => {
                *self.root.slot(top::AQM.name) = algorithms.clone();
                algorithms::normalise(&self.table, &mut self.root)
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
        let (key, text) = assignment
            .split_once('=')
            .ok_or_else(|| Error::input("give key=value, such as aqm.min=5"))?;
        let value = match text.trim() {
            "" => Node::Empty,
            nested if nested.starts_with(['[', '{']) => yaml::parse(nested)?,
            plain => Node::text(plain),
        };
        let key = dotted::steps(key)?.join(".");
        if let Some(swept) = key.strip_prefix("sweep.") {
            let listed = |values: &str| {
                Node::List(
                    values
                        .split(',')
                        .map(|each| Node::text(each.trim()))
                        .collect(),
                )
            };
            self.sweep
                .replace(swept, &value.as_text().map_or(value.clone(), listed))?;
        } else if key == top::SWEEP.name {
            self.sweep = Sweep::take(&mut Node::map([(top::SWEEP.name, value)]))?;
        } else if ALGORITHM_KEYS.contains(&key.as_str()) {
            self.choose(&value)?;
        } else if key == top::SEED.name {
            self.start_seeds_at(value);
        } else {
            for place in dotted::resolve(&self.root, &key, &self.table)? {
                dotted::assign(&mut self.root, &place, &value)?;
                self.fixed.push((place, value.clone()));
            }
        }
        self.settle()
    }

    fn experiments(&self, files: &Files) -> Result<Vec<Experiment>> {
        let seeds = sweep::seeds(&Fields::top(&self.root)?)?;
        let (points, algorithms) = (
            self.sweep.len(),
            algorithms::entries(&self.table, &self.root)?.len(),
        );
        let runs = points
            .saturating_mul(algorithms)
            .saturating_mul(seeds.len());
        if runs > MAX_RUNS {
            let size = format!(
                "{points} points x {algorithms} algorithms x {} seeds",
                seeds.len()
            );
            return Err(
                Error::input(format!("{size} is over the limit of {MAX_RUNS} runs"))
                    .at(top::SWEEP.name),
            );
        }
        let mut experiments = Vec::with_capacity(runs);
        for index in 0..points {
            let values = self.sweep.point(index);
            let point = Point(
                values
                    .iter()
                    .map(|(varied, value)| (varied.key.clone(), value.to_string()))
                    .collect(),
            );
            let at_point = |error: Error| {
                if point.is_empty() {
                    error
                } else {
                    error.at(format!("sweep at {point}"))
                }
            };
            let mut root = self.root.clone();
            for (varied, value) in &values {
                varied
                    .places
                    .iter()
                    .try_for_each(|place| dotted::assign(&mut root, place, value))
                    .map_err(at_point)?;
            }
            let entries = algorithms::entries(&self.table, &root).map_err(at_point)?;
            let top = Fields::unchecked(&root, String::new());
            let descriptions =
                setting::describe(&top, &entries, files, points * algorithms).map_err(at_point)?;
            for (entry, description) in entries.iter().zip(descriptions.into_iter().map(Arc::new)) {
                for &seed in &seeds {
                    experiments.push(Experiment {
                        algorithm: entry.algorithm,
                        label: entry.label.clone(),
                        seed,
                        point: point.clone(),
                        configs: description.configs().into_iter().cloned().collect(),
                        description: Arc::clone(&description),
                        seeds_vary: seeds.len() > 1,
                    });
                }
            }
        }
        Ok(experiments)
    }
}
