//! The `sweep` and `seeds` keys: the cases that one scenario stands for.

use std::collections::HashSet;

use super::dotted::{self, Place};
use super::fields::Fields;
use super::keys::top::{SEED, SEEDS, SWEEP};
use super::node::Node;
use crate::{Error, Result, units};

/// The most runs in a scenario: sweep points times algorithms times seeds.
pub const MAX_RUNS: usize = 10_000;

/// A swept key.
pub struct Varied {
    pub key: String,
    pub values: Vec<Node>,
    /// Where the values go, once the algorithms are chosen.
    pub places: Vec<Place>,
}

/// Keys that move together. They have equally many values.
type Axis = Vec<Varied>;

/// Every combination of the axes is a point; the last axis moves fastest.
pub struct Sweep(Vec<Axis>);

impl Sweep {
    /// Takes `sweep` out of a scenario.
    pub fn take(root: &mut Node) -> Result<Self> {
        let written = root.remove(SWEEP.name).unwrap_or(Node::Empty);
        let mut axes = Vec::new();
        for map in written.items() {
            if map.entries().is_empty() {
                return Err(Error::input(format!(
                    "found {}; give {}",
                    map.describe(),
                    SWEEP.allowed()
                ))
                .at(SWEEP.name));
            }
            let keys = map
                .entries()
                .iter()
                .map(|(key, values)| Varied::new(key, values))
                .collect::<Result<Axis>>()?;
            match written {
                Node::List(_) => axes.push(keys),
                _ => axes.extend(keys.into_iter().map(|varied| vec![varied])),
            }
        }
        let sweep = Self(axes);
        sweep.check()?;
        Ok(sweep)
    }

    fn check(&self) -> Result<()> {
        let mut keys = HashSet::new();
        for axis in &self.0 {
            let first = &axis[0];
            for varied in axis {
                if !keys.insert(&varied.key) {
                    return Err(varied.refuse("it is swept twice"));
                }
                if varied.values.len() != first.values.len() {
                    let count = first.values.len();
                    return Err(varied.refuse(&format!(
                        "it moves with {}, so give {count} values",
                        first.key
                    )));
                }
                if axis.len() > 1 && is_not_a_point(&varied.key) {
                    return Err(
                        varied.refuse("it cannot move with other keys; give it an item of its own")
                    );
                }
            }
            let mut rows = HashSet::new();
            let row = |index: usize| {
                axis.iter()
                    .map(|varied| varied.values[index].to_string())
                    .collect::<Vec<_>>()
            };
            if let Some(index) = (0..first.values.len()).find(|index| !rows.insert(row(*index))) {
                return Err(first.refuse(&format!(
                    "{} is listed twice",
                    first.values[index].describe()
                )));
            }
        }
        Ok(())
    }

    /// Sweeps `key` over `values`, in place of any that it had.
    pub fn replace(&mut self, key: &str, values: &Node) -> Result<()> {
        let new = Varied::new(key, values)?;
        match self
            .0
            .iter_mut()
            .flatten()
            .find(|varied| varied.key == new.key)
        {
            Some(old) => *old = new,
            None => self.0.push(vec![new]),
        }
        self.check()
    }

    /// Takes out the values of whichever of `keys` is swept.
    pub fn extract(&mut self, keys: &[&str]) -> Option<Node> {
        let index = self
            .0
            .iter()
            .position(|axis| keys.contains(&axis[0].key.as_str()))?;
        Some(Node::List(self.0.remove(index).remove(0).values))
    }

    /// Finds each key's places, and gives way to the values in `fixed`. A key with no place left is
    /// dropped; if it was fixed at one of its own values, the keys that move with it keep theirs
    /// for that step.
    pub fn bind(
        &mut self,
        fixed: &[(Place, Node)],
        resolve: impl Fn(&str) -> Result<Vec<Place>>,
    ) -> Result<()> {
        let fixed_at = |place: &Place| {
            fixed
                .iter()
                .rfind(|(taken, _)| taken == place)
                .map(|(_, value)| value)
        };
        for axis in &mut self.0 {
            let mut step = None;
            for varied in axis.iter_mut() {
                let places = resolve(&varied.key)
                    .map_err(|error| error.at(format!("{}.{}", SWEEP.name, varied.key)))?;
                varied.places = places
                    .iter()
                    .filter(|place| fixed_at(place).is_none())
                    .cloned()
                    .collect();
                if let (true, Some(value)) =
                    (varied.places.is_empty(), places.first().and_then(fixed_at))
                {
                    step = step.or(varied.values.iter().position(|swept| swept == value));
                }
            }
            axis.retain(|varied| !varied.places.is_empty());
            if let Some(step) = step {
                axis.iter_mut()
                    .for_each(|varied| varied.values = vec![varied.values[step].clone()]);
            }
        }
        self.0.retain(|axis| !axis.is_empty());
        Ok(())
    }

    /// Each key with its values, as text.
    pub fn keys(&self) -> Vec<(String, Vec<String>)> {
        let texts = |varied: &Varied| {
            (
                varied.key.clone(),
                varied.values.iter().map(Node::to_string).collect(),
            )
        };
        self.0.iter().flatten().map(texts).collect()
    }

    /// The number of points, saturating.
    pub fn len(&self) -> usize {
        self.0.iter().fold(1, |product, axis| {
            product.saturating_mul(axis[0].values.len())
        })
    }

    /// Each key with its value at point `index`.
    pub fn point(&self, index: usize) -> Vec<(&Varied, &Node)> {
        let mut stride = self.len();
        let mut point = Vec::new();
        for axis in &self.0 {
            let steps = axis[0].values.len();
            stride /= steps;
            point.extend(
                axis.iter()
                    .map(|varied| (varied, &varied.values[index / stride % steps])),
            );
        }
        point
    }
}

/// The names under which a sweep can list algorithms.
pub const ALGORITHM_KEYS: &[&str] = &["aqm", "aqm.name"];
/// The names under which a sweep can list seeds.
pub const SEED_KEYS: &[&str] = &["seed", "seeds"];

fn is_not_a_point(key: &str) -> bool {
    ALGORITHM_KEYS.contains(&key) || SEED_KEYS.contains(&key)
}

impl Varied {
    fn new(key: &str, values: &Node) -> Result<Self> {
        let steps = dotted::steps(key).map_err(|error| error.at(SWEEP.name))?;
        let varied = Self {
            key: steps.join("."),
            values: values.items().to_vec(),
            places: Vec::new(),
        };
        if ["sweep", "version", "about", "show_links", "claims"].contains(&steps[0].as_str())
            || varied.key.ends_with(".label")
        {
            return Err(varied.refuse("this key cannot be swept"));
        }
        if !matches!(values, Node::List(_))
            || varied.values.is_empty()
            || varied.values.contains(&Node::Empty)
        {
            return Err(varied.refuse(&format!(
                "found {}; give a list of values, such as [10, 20]",
                values.describe()
            )));
        }
        Ok(varied)
    }

    fn refuse(&self, why: &str) -> Error {
        Error::input(why).at(format!("{}.{}", SWEEP.name, self.key))
    }
}

/// The seeds that each case runs with.
pub fn seeds(top: &Fields) -> Result<Vec<u64>> {
    let first: u64 = top.whole(&SEED)?;
    if let Some(Node::List(listed)) = top.given(&SEEDS) {
        let mut seen = HashSet::new();
        let read = |node: &Node| {
            units::count(node.as_text()?)
                .ok()
                .filter(|seed| seen.insert(*seed))
        };
        let seeds: Option<Vec<u64>> = listed.iter().map(read).collect();
        let refusal = || Error::input("list one or more different whole numbers").at(SEEDS.name);
        return seeds.filter(|seeds| !seeds.is_empty()).ok_or_else(refusal);
    }
    match units::count(top.text(&SEEDS)?) {
        Ok(count) if (1..=MAX_RUNS as u64).contains(&count) => {
            Ok((0..count).map(|n| first.wrapping_add(n)).collect())
        }
        _ => Err(Error::input(format!(
            "give a count from 1 to {MAX_RUNS}, or a list of seeds"
        ))
        .at(SEEDS.name)),
    }
}
