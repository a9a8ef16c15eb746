//! The scenarios of `sim/scenarios`, built into the binary.

use super::Scenario;
use crate::embedded;

/// A scenario that needs no file.
#[derive(Debug, Clone)]
pub struct Builtin {
    /// What `run` takes in place of a file.
    pub name: &'static str,
    /// Its `about` line.
    pub about: String,
    /// Its text.
    pub yaml: &'static str,
}

/// Each name with its text.
pub(super) fn files() -> impl Iterator<Item = (&'static str, &'static str)> {
    embedded::under("sim/scenarios/").filter_map(|(file, yaml)| Some((file.strip_suffix(".yaml")?, yaml)))
}

fn describe((name, yaml): (&'static str, &'static str)) -> Builtin {
    Builtin { name, about: Scenario::from_yaml(name, yaml).map(|read| read.about).unwrap_or_default(), yaml }
}

/// Every built-in scenario, by name.
pub fn builtins() -> Vec<Builtin> {
    files().map(describe).collect()
}

/// The built-in scenario with this name, in any case.
pub fn builtin(name: &str) -> Option<Builtin> {
    files().find(|(known, _)| known.eq_ignore_ascii_case(name.trim())).map(describe)
}
