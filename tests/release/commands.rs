//! Scripts keep their commands, flags, exit codes and JSON keys.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{folder_with_fault, stored_json, stored_text};
use crate::common::Workspace;

/// What the text of `-h` allows: each flag, whether it takes a value, and each word that it takes.
fn allowed(help: &str) -> BTreeSet<String> {
    let mut allowed = BTreeSet::new();
    let mut name = "";
    for line in help.lines().map(str::trim_start) {
        if line.starts_with(['-', '<']) {
            let words: Vec<&str> = line.split("  ").next().unwrap().split([',', ' ']).collect();
            let value = words
                .last()
                .unwrap()
                .chars()
                .next()
                .filter(|first| *first != '-');
            for flag in words.iter().filter(|word| word.starts_with('-')) {
                name = flag;
                allowed.extend(match value {
                    None => vec![format!("{flag} alone")],
                    Some('<') => vec![format!("{flag} VALUE")],
                    Some(_) => vec![format!("{flag} alone"), format!("{flag} VALUE")],
                });
            }
        }
        if let Some((_, values)) = line.split_once("[possible values: ") {
            let values = values.split(']').next().unwrap().split(", ");
            allowed.extend(values.map(|value| format!("{name} {value}")));
        }
    }
    allowed
}

#[test]
fn every_command_takes_the_flags_that_it_took() {
    let workspace = Workspace::new();
    for section in stored_text("help.txt").split("$ aqm-cosim ").skip(1) {
        let (line, old) = section.split_once('\n').unwrap();
        let (old, new) = (allowed(old), allowed(&workspace.run(line).exits(0).stdout));
        assert!(old.contains("--help alone"), "{line}");
        let lost: Vec<_> = old.difference(&new).collect();
        assert!(lost.is_empty(), "{line} has lost {lost:?}");
    }
}

/// The dotted path and the type of each value but null. The items of a list share one path.
fn keys(value: &Value, path: &str) -> BTreeSet<String> {
    let typed = |kind| BTreeSet::from([format!("{path}: {kind}")]);
    match value {
        Value::Null => BTreeSet::new(),
        Value::Bool(_) => typed("boolean"),
        Value::Number(_) => typed("number"),
        Value::String(_) => typed("text"),
        Value::Array(items) => items
            .iter()
            .flat_map(|item| keys(item, &format!("{path}[]")))
            .collect(),
        Value::Object(fields) => fields
            .iter()
            .flat_map(|(key, field)| {
                let path = format!("{path}.{key}");
                keys(field, &path).into_iter().chain([path])
            })
            .collect(),
    }
}

#[test]
fn every_command_exits_as_it_did_and_writes_the_keys_that_it_wrote() {
    let workspace = folder_with_fault();
    for row in stored_text("commands.txt").lines() {
        let [name, code, line] = row.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let new = workspace
            .run(&format!("{line} --json -"))
            .exits(code.parse().unwrap());
        let (old, new) = (
            keys(&stored_json(&format!("json/{name}.json")), ""),
            keys(&new.json(), ""),
        );
        let lost: Vec<_> = old.difference(&new).collect();
        assert!(lost.is_empty(), "{line} has lost {lost:#?}");
    }
    workspace.run("run missing.yaml").exits(2);
}

#[test]
fn every_built_in_scenario_and_every_parameter_keeps_its_name() {
    let workspace = Workspace::new();
    for row in stored_text("names.txt").lines() {
        let mut names = row.split(' ');
        let listed = workspace
            .run(&format!("list {}", names.next().unwrap()))
            .exits(0)
            .stdout;
        for parameter in names {
            let has_row = listed
                .lines()
                .any(|line| line.split_whitespace().next() == Some(parameter));
            assert!(has_row, "{row}: no {parameter} in\n{listed}");
        }
    }
}
