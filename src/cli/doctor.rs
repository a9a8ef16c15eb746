//! `doctor`: whether this machine is ready.

use crate::doctor::{Check, examine};
use crate::report::table;
use crate::rtl::installer;
use crate::{Error, Result, output};

#[derive(clap::Args)]
pub struct Args {
    /// First install these tools if they are missing or too old, with apt, conda-forge or PyPI
    /// [default: Verilator, Yosys and a C++ compiler]
    #[arg(long, value_name = "TOOL", num_args = 0..)]
    install: Option<Vec<String>>,
}

fn row(check: &Check) -> Vec<String> {
    let (standing, text) = match &check.outcome {
        Ok(text) => ("ok", text.clone()),
        Err(error) => ("FAILED", error.to_string()),
    };
    vec![standing.to_owned(), check.name.to_owned(), text]
}

pub fn run(args: &Args) -> Result<bool> {
    if let Some(names) = &args.install {
        installer::install(names)?;
    }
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
