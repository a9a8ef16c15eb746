//! A run's figures by dotted name, such as `links.0.queue_mean` or `groups.web.completion.mean_ms`.

use serde_json::Value;

use crate::net::{
    Completion, GroupMetrics, LinkMetrics, Measured, Queries, SlottedMetrics, Slowdown,
};

/// Every single number that `measured` holds about its links, slotted queue and groups.
pub fn metrics(measured: &Measured) -> Vec<(String, f64)> {
    let mut found = Vec::new();
    let mut add = |name: String, value: serde_json::Result<Value>| {
        collect(name, value.unwrap_or_default(), &mut found)
    };
    for (index, link) in measured.links.iter().enumerate() {
        add(
            format!("links.{index}"),
            serde_json::to_value(LinkMetrics {
                target: None,
                ..link.clone()
            }),
        );
    }
    add("slotted".to_owned(), serde_json::to_value(measured.slotted));
    for (index, group) in measured.groups.iter().enumerate() {
        let is_unique = measured
            .groups
            .iter()
            .filter(|other| other.name == group.name)
            .count()
            == 1;
        let name = if is_unique {
            group.name.clone()
        } else {
            index.to_string()
        };
        add(format!("groups.{name}"), serde_json::to_value(group));
    }
    found
}

fn collect(name: String, value: Value, found: &mut Vec<(String, f64)>) {
    match value {
        Value::Object(map) => map
            .into_iter()
            .for_each(|(key, value)| collect(format!("{name}.{key}"), value, found)),
        value => found.extend(value.as_f64().map(|number| (name, number))),
    }
}

/// The names that a run with these links and groups can have. No groups means a slotted queue.
pub fn names(links: usize, groups: &[String]) -> Vec<String> {
    let link = LinkMetrics {
        queue_error: Some(0.0),
        fairness: Some(0.0),
        settling_s: Some(0.0),
        offered_mbps: Some(0.0),
        transit_mean_ms: Some(0.0),
        ..Default::default()
    };
    let group = |name: &String| GroupMetrics {
        name: name.clone(),
        end_to_end_ms: Some(0.0),
        both_ways_ms: Some(0.0),
        fairness: Some(0.0),
        completion: Some(Completion {
            unfinished: Some(0),
            mean_at_least_ms: Some(0.0),
            slowdown: Some(Slowdown::default()),
            queries: Some(Queries::default()),
            ..Completion::default()
        }),
        ..GroupMetrics::default()
    };
    let full = Measured {
        links: vec![link; links],
        slotted: groups.is_empty().then(SlottedMetrics::default),
        groups: groups.iter().map(group).collect(),
        ..Measured::default()
    };
    metrics(&full).into_iter().map(|(name, _)| name).collect()
}
