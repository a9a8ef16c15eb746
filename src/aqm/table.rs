//! The one table of algorithms.

use super::{Algorithm, controllers, droptail, ietf, queue_rules, red_family};
use crate::{Error, Result};

const FAMILIES: &[&[Algorithm]] = &[
    &[droptail::DROPTAIL],
    red_family::ALGORITHMS,
    controllers::ALGORITHMS,
    queue_rules::ALGORITHMS,
    ietf::ALGORITHMS,
];

/// Every built-in algorithm.
pub fn algorithms() -> impl Iterator<Item = &'static Algorithm> {
    FAMILIES.iter().copied().flatten()
}

/// The built-in algorithm with this name, in any case.
pub fn find(name: &str) -> Result<&'static Algorithm> {
    algorithms().find(|algorithm| algorithm.name.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
        let names: Vec<&str> = algorithms().map(|algorithm| algorithm.name).collect();
        Error::unknown("algorithm", name, &names)
    })
}
