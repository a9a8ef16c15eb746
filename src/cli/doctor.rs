//! `doctor`: whether this machine is ready.

use crate::doctor::{Check, examine};
use crate::report::table;
use crate::{Error, Result, output};

fn row(check: &Check) -> Vec<String> {
    let (standing, text) = match &check.outcome {
        Ok(text) => ("ok", text.clone()),
        Err(error) => ("FAILED", error.to_string()),
    };
    vec![standing.to_owned(), check.name.to_owned(), text]
}

pub fn run() -> Result<bool> {
    let checks = examine();
    output::print(table(&checks.iter().map(row).collect::<Vec<_>>(), 3))?;
    let failed = checks.iter().filter(|check| check.outcome.is_err());
    let failed: Vec<&str> = failed.map(|check| check.name).collect();
    if failed.is_empty() {
        Ok(true)
    } else {
        Err(Error::tool(format!("not ready: {}", failed.join(", "))))
    }
}
