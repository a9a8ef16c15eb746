//! `ports`: a first guess at a module's port map.

use super::flags::ModuleFlags;
use crate::{Error, Result, output};

#[derive(clap::Args)]
#[command(mut_arg("source", |source| source.required(true)))]
pub struct Args {
    #[command(flatten)]
    module: ModuleFlags,
}

pub fn run(args: &Args) -> Result<bool> {
    let choice = args.module.choice();
    let core = choice.core.as_ref();
    let core = core.ok_or_else(|| Error::input("name a module with --source and --top"))?;
    output::print(core.read(&choice.load_tree()?)?.guess_map()).map(|()| true)
}
