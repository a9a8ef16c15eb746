//! The `aqm` key: which algorithms run, and with which parameters.

use super::fields::{Fields, unknown_key};
use super::key::Absent;
use super::keys::algorithm::{LABEL, NAME};
use super::keys::top::AQM;
use super::node::Node;
use crate::aqm::{Algorithm, Config, Link, Settings, Table};
use crate::{Error, Result};

/// One item of `aqm`.
pub struct Entry<'a> {
    pub algorithm: &'static Algorithm,
    pub label: String,
    node: &'a Node,
    path: String,
}

/// Makes `aqm` a list of maps, however it was written.
pub fn normalise(table: &Table, root: &mut Node) -> Result<()> {
    let written = match (root.get(AQM.name), AQM.absent) {
        (None, Absent::Is(default)) => Node::text(default),
        (written, _) => written.cloned().unwrap_or(Node::Empty),
    };
    let mut items = Vec::new();
    for item in written.items() {
        match item {
            Node::Text(names) => {
                items.extend(pick(table, &[], names).map_err(|error| error.at(AQM.name))?)
            }
            map => items.push(map.clone()),
        }
    }
    *root.slot(AQM.name) = Node::List(items);
    entries(table, root).map(drop)
}

/// Keeps only the algorithms in `names`, with the parameters that the scenario gives them.
pub fn select(table: &Table, root: &mut Node, names: &str) -> Result<()> {
    *root.slot(AQM.name) = Node::List(pick(table, &entries(table, root)?, names)?);
    Ok(())
}

fn pick(table: &Table, listed: &[Entry], names: &str) -> Result<Vec<Node>> {
    let settings_of = |algorithm: &Algorithm| {
        let same = listed
            .iter()
            .filter(|entry| entry.algorithm.name == algorithm.name);
        let nodes: Vec<Node> = same.map(|entry| entry.node.clone()).collect();
        if nodes.is_empty() {
            vec![Node::map([(NAME.name, Node::text(algorithm.name))])]
        } else {
            nodes
        }
    };
    let mut picked = Vec::new();
    for name in names.split(',').map(str::trim) {
        let nodes = match listed
            .iter()
            .find(|entry| entry.label.eq_ignore_ascii_case(name))
        {
            Some(labelled) => vec![labelled.node.clone()],
            None if name.eq_ignore_ascii_case("all") => {
                table.0.iter().flat_map(|each| settings_of(each)).collect()
            }
            None => settings_of(table.find_model(name)?),
        };
        for node in nodes {
            if !picked.contains(&node) {
                picked.push(node);
            }
        }
    }
    Ok(picked)
}

/// The items of a normalised `aqm`, with the names of their parameters checked.
pub fn entries<'a>(table: &Table, root: &'a Node) -> Result<Vec<Entry<'a>>> {
    let top = Fields::unchecked(root, String::new());
    let lone = top.given(&AQM).is_some_and(|list| list.items().len() == 1);
    let entries = top.each(&AQM, |node, path| {
        entry(table, node, if lone { AQM.name.to_owned() } else { path })
    })?;
    if entries.is_empty() {
        return Err(top.refuse(&AQM));
    }
    let mut labels = std::collections::HashSet::new();
    if let Some(Entry { label, path, .. }) = entries
        .iter()
        .find(|entry| !labels.insert(entry.label.to_lowercase()))
    {
        return Err(Error::input(format!(
            "`{label}` is listed twice; give each its own `label`"
        ))
        .at(path));
    }
    Ok(entries)
}

fn entry<'a>(table: &Table, node: &'a Node, path: String) -> Result<Entry<'a>> {
    let fields = Fields::unchecked(node, path.clone());
    if let (None, Some((name, _))) = (
        fields.given(&NAME),
        node.entries().iter().find(|(key, _)| key.contains(':')),
    ) {
        return Err(unknown_key(name, &[]).at(path));
    }
    let algorithm = table
        .find_model(fields.text(&NAME)?)
        .map_err(|error| error.at(fields.path_of(&NAME)))?;
    let label = fields
        .optional(&LABEL, Fields::text)?
        .unwrap_or(algorithm.name)
        .to_owned();
    if label.is_empty() || label.chars().count() > 60 || label.contains(char::is_control) {
        return Err(Error::input("give 1 to 60 characters on one line").at(fields.path_of(&LABEL)));
    }
    let entry = Entry {
        algorithm,
        label,
        node,
        path,
    };
    let known = entry.keys();
    match node
        .entries()
        .iter()
        .find(|(name, _)| !known.iter().any(|key| key.eq_ignore_ascii_case(name)))
    {
        Some((name, _)) => {
            Err(unknown_key(name, &known).at(format!("{} ({})", entry.path, algorithm.name)))
        }
        None => Ok(entry),
    }
}

impl Entry<'_> {
    /// The keys that it may have.
    pub fn keys(&self) -> Vec<&'static str> {
        [NAME.name, LABEL.name]
            .into_iter()
            .chain(self.algorithm.params.iter().map(|param| param.name))
            .collect()
    }

    /// Sets the algorithm up for one link.
    /// `longest_packet` is called only if a default needs it.
    pub fn configure(&self, link: Link, longest_packet: impl FnOnce() -> u32) -> Result<Config> {
        // The algorithm's errors start with the parameter's name, which completes the dotted key.
        let place = |error: Error| match self.path == AQM.name {
            true => Error::input(format!("{}.{error}", AQM.name)),
            false => Error::input(format!("{}.{}.{error}", AQM.name, self.label)),
        };
        let mut settings = Settings::new(self.algorithm, link);
        for (name, value) in self
            .node
            .entries()
            .iter()
            .filter(|(name, _)| name != NAME.name && name != LABEL.name)
        {
            let Node::Text(text) = value else {
                let allowed = self.algorithm.param(name)?.allowed();
                return Err(place(Error::input(format!(
                    "{name}: {} is not allowed; give {allowed}",
                    value.describe()
                ))));
            };
            settings.set(name, text).map_err(place)?;
        }
        settings.fit_longest_packet(longest_packet);
        settings.configure().map_err(place)
    }
}
