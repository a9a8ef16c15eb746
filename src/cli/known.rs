//! The algorithms that this program knows: the built-in ones, and those of a user's program around
//! it.

use std::sync::{PoisonError, RwLock};

use crate::Result;
use crate::aqm::{Algorithm, Table};

static OWN: RwLock<Vec<&'static Algorithm>> = RwLock::new(Vec::new());

pub fn set_own(algorithms: &[&'static Algorithm]) {
    *OWN.write().unwrap_or_else(PoisonError::into_inner) = algorithms.to_vec();
}

pub fn own() -> Vec<&'static Algorithm> {
    OWN.read().unwrap_or_else(PoisonError::into_inner).clone()
}

pub fn table() -> Table {
    Table::with(&own())
}

/// The algorithm that `--aqm NAME` names.
pub fn one(name: &str) -> Result<&'static Algorithm> {
    table().find(name).map_err(|error| error.at("--aqm"))
}

/// The algorithms that `--aqm a,b` or `--aqm all` names, each once.
pub fn several(names: &str) -> Result<Vec<&'static Algorithm>> {
    if names.trim().eq_ignore_ascii_case("all") {
        return Ok(table().0);
    }
    let mut chosen: Vec<&Algorithm> = Vec::new();
    for name in names.split(',') {
        let algorithm = one(name)?;
        if !chosen.iter().any(|earlier| earlier.name == algorithm.name) {
            chosen.push(algorithm);
        }
    }
    Ok(chosen)
}

/// The word that starts a command which knows the same algorithms.
pub fn program() -> String {
    let started_as = std::env::args_os().next().filter(|_| !own().is_empty());
    started_as.map_or(env!("CARGO_PKG_NAME").to_owned(), |path| {
        path.to_string_lossy().into_owned()
    })
}
