//! The one table of algorithms.

use crate::error::{Error, Result};
use crate::{Algorithm, controllers, droptail, ietf, queue_rules, red_family};

const FAMILIES: &[&[Algorithm]] = &[
    &[droptail::DROPTAIL],
    red_family::ALGORITHMS,
    controllers::ALGORITHMS,
    queue_rules::ALGORITHMS,
    ietf::ALGORITHMS,
    &[red_family::STEP],
];

/// Every built-in algorithm.
pub fn algorithms() -> impl Iterator<Item = &'static Algorithm> {
    FAMILIES.iter().copied().flatten()
}

/// The built-in algorithm with this name, in any case.
pub fn find(name: &str) -> Result<&'static Algorithm> {
    Table::with(&[]).find(name)
}

/// The built-in algorithms and a user's own. One of the user's replaces a built-in of the same
/// name.
#[derive(Debug, Clone)]
pub struct Table(pub Vec<&'static Algorithm>);

impl Table {
    /// The same, but for the algorithms with these names.
    #[must_use]
    pub fn without(mut self, names: &[&str]) -> Self {
        self.0.retain(|algorithm| !names.contains(&algorithm.name));
        self
    }

    /// The built-in algorithms with `own`.
    pub fn with(own: &[&'static Algorithm]) -> Self {
        let built_in_only =
            algorithms().filter(|built_in| own.iter().all(|own| own.name != built_in.name));
        Self(built_in_only.chain(own.iter().copied()).collect())
    }

    /// Every name, in order.
    pub fn names(&self) -> Vec<&'static str> {
        self.0.iter().map(|algorithm| algorithm.name).collect()
    }

    /// The algorithm with this name, in any case.
    pub fn find(&self, name: &str) -> Result<&'static Algorithm> {
        let found = self
            .0
            .iter()
            .find(|algorithm| algorithm.name.eq_ignore_ascii_case(name.trim()));
        found
            .copied()
            .ok_or_else(|| Error::unknown("algorithm", name, &self.names()))
    }
}
