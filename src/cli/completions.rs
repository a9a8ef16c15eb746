//! `completions`: a script for a shell, made from the declarations of the flags.

use clap_complete::Shell;

use crate::{Result, output};

#[derive(clap::Args)]
pub struct Args {
    /// The shell to complete for
    shell: Shell,
}

pub fn run(args: &Args, mut program: clap::Command) -> Result<bool> {
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut program,
        env!("CARGO_PKG_NAME"),
        &mut script,
    );
    output::print(script).map(|()| true)
}
