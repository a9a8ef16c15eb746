//! `schema` and `completions`: files for editors and shells, made from the declarations that the
//! program uses.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Result, output, scenario};

#[derive(clap::Args)]
pub struct Completions {
    /// The shell to complete for
    shell: Shell,
}

pub fn schema() -> Result<bool> {
    output::print(format!(
        "{:#}\n",
        scenario::json_schema(&super::known::own())
    ))
    .map(|()| true)
}

pub fn completions(args: &Completions) -> Result<bool> {
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut super::Cli::command(),
        env!("CARGO_PKG_NAME"),
        &mut script,
    );
    output::print(script).map(|()| true)
}
