//! The names that claims and figures may use: labels, metrics and sweep points.

use super::fields::Fields;
use super::key::Key;
use super::node::Node;
use super::{dotted, metric};
use crate::{Error, Result};

/// What a scenario has, as it was written.
pub struct Scope {
    pub labels: Vec<String>,
    pub swept: Vec<(String, Vec<String>)>,
    pub links: usize,
    pub groups: Vec<String>,
    /// The inner values that its series hold.
    pub states: Vec<&'static str>,
}

pub fn texts<'a>(fields: &Fields<'a>, key: &Key) -> Result<Vec<&'a str>> {
    let texts = fields.each(key, |node, _| {
        node.as_text().ok_or_else(|| fields.refuse(key))
    })?;
    if texts.is_empty() {
        Err(fields.refuse(key))
    } else {
        Ok(texts)
    }
}

pub fn one_of(what: &str, name: &str, known: &[String]) -> Result<String> {
    let found = known
        .iter()
        .find(|known| known.eq_ignore_ascii_case(name))
        .cloned();
    found.ok_or_else(|| {
        Error::unknown(
            what,
            name,
            &known.iter().map(String::as_str).collect::<Vec<_>>(),
        )
    })
}

pub fn labels(fields: &Fields, key: &Key, scope: &Scope) -> Result<Vec<String>> {
    let label =
        |name| one_of("label", name, &scope.labels).map_err(|error| error.at(fields.path_of(key)));
    texts(fields, key)?.into_iter().map(label).collect()
}

/// A bare name is a metric of link 0.
pub fn metric_name(name: &str, scope: &Scope) -> Result<String> {
    const FIRST_LINK: &str = "links.0.";
    let names = metric::names(scope.links, &scope.groups);
    if name.contains('.') {
        return one_of("metric", name, &names);
    }
    let bare: Vec<String> = names
        .iter()
        .filter_map(|name| Some(name.strip_prefix(FIRST_LINK)?.to_owned()))
        .collect();
    Ok(format!("{FIRST_LINK}{}", one_of("metric", name, &bare)?))
}

/// The swept keys that `key` names, each with its values.
pub fn points(fields: &Fields, key: &Key, scope: &Scope) -> Result<Vec<(String, Vec<String>)>> {
    let Some(node) = fields.given(key) else {
        return Ok(Vec::new());
    };
    let place = |error: Error| error.at(fields.path_of(key));
    if node.entries().is_empty()
        || node
            .entries()
            .iter()
            .any(|(_, values)| values.items().is_empty())
    {
        return Err(place(Error::input(format!("give {}", key.allowed()))));
    }
    let keys: Vec<String> = scope.swept.iter().map(|(key, _)| key.clone()).collect();
    let read = |(key, values): &(String, Node)| {
        let key = one_of("swept key", &dotted::steps(key)?.join("."), &keys)?;
        let swept = scope
            .swept
            .iter()
            .find(|(name, _)| *name == key)
            .map_or(&[][..], |(_, values)| values);
        let values = values
            .items()
            .iter()
            .map(|value| one_of("swept value", &value.to_string(), swept));
        Ok((key.clone(), values.collect::<Result<_>>()?))
    };
    let points: Result<_> = node.entries().iter().map(read).collect();
    points.map_err(place)
}
