//! The scenarios of `sim/scenarios`, built into the binary. Each folder there is a suite.

use super::fields::Fields;
use super::yaml;
use crate::embedded;

/// A scenario that needs no file.
#[derive(Debug, Clone)]
pub struct Builtin {
    /// What `run` takes in place of a file.
    pub name: &'static str,
    /// The name under which `run` takes it together with others.
    pub suite: Option<&'static str>,
    /// Its `about` line.
    pub about: String,
    /// Its text.
    pub yaml: &'static str,
}

/// Each one, not yet read for its `about` line.
fn unread() -> impl Iterator<Item = Builtin> {
    embedded::under("sim/scenarios/").filter_map(|(path, yaml)| {
        let path = path.strip_suffix(".yaml")?;
        let (suite, name) = path
            .split_once('/')
            .map_or((None, path), |(suite, name)| (Some(suite), name));
        Some(Builtin {
            name,
            suite,
            about: String::new(),
            yaml,
        })
    })
}

fn read(builtin: Builtin) -> Builtin {
    Builtin {
        about: yaml::parse(builtin.yaml)
            .and_then(|root| Fields::top(&root)?.about())
            .unwrap_or_default(),
        ..builtin
    }
}

/// Every built-in scenario, by suite and name.
pub fn builtins() -> Vec<Builtin> {
    let mut all: Vec<Builtin> = unread().map(read).collect();
    all.sort_by_key(|builtin| (builtin.suite, builtin.name));
    all
}

/// The built-in scenario with this name, in any case.
pub fn builtin(name: &str) -> Option<Builtin> {
    unread()
        .find(|builtin| builtin.name.eq_ignore_ascii_case(name.trim()))
        .map(read)
}

/// The scenarios of the suite with this name, in any case; none if there is no such suite.
pub fn suite(name: &str) -> Vec<Builtin> {
    unread()
        .filter(|builtin| {
            builtin
                .suite
                .is_some_and(|suite| suite.eq_ignore_ascii_case(name))
        })
        .map(read)
        .collect()
}

/// The names of the suites and the scenarios.
pub(super) fn names() -> Vec<&'static str> {
    let mut names: Vec<&str> = unread()
        .flat_map(|builtin| builtin.suite.into_iter().chain([builtin.name]))
        .collect();
    names.sort_unstable();
    names.dedup();
    names
}
