//! Dotted keys, as `--set` and `sweep` use them.

use super::algorithms;
use super::fields::unknown_key;
use super::keys::{group, link, top};
use super::node::Node;
use crate::aqm::Table;
use crate::{Error, Result};

/// The steps from the top of a scenario to one value. A step into a list is an index.
pub type Place = Vec<String>;

/// An item of `aqm`, `links` or `traffic`, as a dotted key can address it.
struct Item {
    names: Vec<String>,
    keys: Vec<&'static str>,
}

/// Splits `links.0.rate`, or `links[0].rate`.
pub fn steps(key: &str) -> Result<Place> {
    let plain = key.trim().to_lowercase().replace('[', ".").replace(']', "");
    let steps: Place = plain.split('.').map(str::to_owned).collect();
    if steps.len() > 8 || steps.iter().any(String::is_empty) {
        return Err(Error::input(format!(
            "`{key}` is not a dotted key, such as aqm.min or links.0.rate"
        )));
    }
    Ok(steps)
}

/// The places that `key` stands for. After `aqm`, `links` or `traffic` comes an index, a name, or a
/// key of every item that has it.
pub fn resolve(root: &Node, key: &str, table: &Table) -> Result<Vec<Place>> {
    let steps = steps(key)?;
    let known: Vec<&str> = top::ALL.iter().map(|key| key.name).collect();
    if !known.contains(&steps[0].as_str()) {
        return Err(unknown_key(&steps[0], &known));
    }
    let ([list, step, rest @ ..], Some(items)) = (&steps[..], items(root, &steps[0], table)?)
    else {
        return Ok(vec![steps]);
    };
    let places = |chosen: &dyn Fn(&Item) -> bool, tail: &[String]| -> Vec<Place> {
        let indices = items
            .iter()
            .enumerate()
            .filter(|(_, item)| chosen(item))
            .map(|(index, _)| index);
        indices
            .map(|index| [&[list.clone(), index.to_string()], tail].concat())
            .collect()
    };
    if step.parse::<usize>().is_ok() {
        return Ok(vec![steps]);
    }
    let named = places(
        &|item| item.names.first() == Some(step) && !rest.is_empty(),
        rest,
    );
    let typed = places(&|item| item.names.contains(step) && !rest.is_empty(), rest);
    let keyed = places(
        &|item| item.keys.iter().any(|key| key.eq_ignore_ascii_case(step)),
        &steps[1..],
    );
    [named, typed, keyed]
        .into_iter()
        .find(|found| !found.is_empty())
        .ok_or_else(|| {
            let mut known: Vec<&str> = match rest.is_empty() {
                true => items
                    .iter()
                    .flat_map(|item| item.keys.iter().copied())
                    .collect(),
                false => items
                    .iter()
                    .flat_map(|item| item.names.iter().map(String::as_str))
                    .collect(),
            };
            known.sort_unstable();
            known.dedup();
            if items.is_empty() {
                Error::input(format!("this scenario has no `{list}`"))
            } else {
                unknown_key(step, &known)
            }
        })
}

fn items(root: &Node, list: &str, table: &Table) -> Result<Option<Vec<Item>>> {
    let nodes = root.get(list).map_or(&[][..], Node::items).iter();
    let source = |node: &Node| {
        let text = |key| node.get(key).and_then(Node::as_text).map(str::to_lowercase);
        let keys = group::keys_of(&text(group::TYPE.name).unwrap_or_default())
            .iter()
            .map(|key| key.name)
            .collect();
        Item {
            names: [text(group::NAME.name), text(group::TYPE.name)]
                .into_iter()
                .flatten()
                .collect(),
            keys,
        }
    };
    Ok(if list == top::AQM.name {
        let entries = algorithms::entries(table, root)?.into_iter();
        let names = |label: &str, name: &str| vec![label.to_lowercase(), name.to_lowercase()];
        Some(
            entries
                .map(|entry| Item {
                    names: names(&entry.label, entry.algorithm.name),
                    keys: entry.keys(),
                })
                .collect(),
        )
    } else if list == top::LINKS.name {
        Some(
            nodes
                .map(|_| Item {
                    names: Vec::new(),
                    keys: link::ALL.iter().map(|key| key.name).collect(),
                })
                .collect(),
        )
    } else if list == top::TRAFFIC.name {
        Some(nodes.map(source).collect())
    } else {
        None
    })
}

/// Puts `value` at `place`. The index just past a list's end adds an item, and an empty value
/// removes a key.
pub fn assign(node: &mut Node, place: &[String], value: &Node) -> Result<()> {
    let Some((step, rest)) = place.split_first() else {
        *node = value.clone();
        return Ok(());
    };
    let Ok(index) = step.parse::<usize>() else {
        if rest.is_empty() && *value == Node::Empty {
            node.remove(step);
            return Ok(());
        }
        if let Node::List(_) | Node::Text(_) = node {
            return Err(Error::input(format!(
                "{} has no key `{step}`",
                node.describe()
            )));
        }
        return assign(node.slot(step), rest, value);
    };
    let items = node.items_mut();
    if index == items.len() && rest.is_empty() {
        items.push(Node::Empty);
    }
    let count = items.len();
    let missing = || {
        Error::input(format!(
            "there is no item {index}: the list has {count}, counted from 0"
        ))
    };
    assign(items.get_mut(index).ok_or_else(missing)?, rest, value)
}
