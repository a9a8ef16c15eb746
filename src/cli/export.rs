//! `export`: the RTL and what goes with it, for a user's own project.

use std::fmt::Write as _;
use std::path::PathBuf;

use super::flags::Rtl;
use crate::rtl::Sources;
use crate::{Error, Result, aqm, output};

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write into
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Replace files there that differ
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    rtl: Rtl,
}

fn file_list(tree: &Sources) -> String {
    tree.compile_order().iter().map(|path| format!("rtl/{path}\n")).collect()
}

fn register_header(tree: &Sources) -> String {
    let mut text = format!(
        "/* The registers of each aqm-cosim core, for the RTL with hash\n * {}. */\n#pragma once\n",
        tree.hash()
    );
    for algorithm in aqm::algorithms().filter(|algorithm| !algorithm.registers.is_empty()) {
        writeln!(text, "\n/* {}: {} */", algorithm.name, algorithm.about).ok();
        for register in algorithm.registers {
            let name = format!("AQM_{}_{}", algorithm.name, register.name).to_uppercase();
            writeln!(text, "#define {name} {} /* {}: {} */", register.address, register.format, register.about).ok();
            writeln!(text, "#define {name}_BITS {}", register.bits).ok();
        }
    }
    text
}

pub fn run(args: &Args) -> Result<bool> {
    let tree = args.rtl.load()?;
    let mut files: Vec<(String, Vec<u8>)> =
        tree.files().map(|(path, text)| (format!("rtl/{path}"), text.to_vec())).collect();
    files.push(("aqm_cosim.f".to_owned(), file_list(&tree).into()));
    files.push(("aqm_registers.h".to_owned(), register_header(&tree).into()));

    let differs =
        |(path, text): &&(String, Vec<u8>)| std::fs::read(args.folder.join(path)).is_ok_and(|old| old != *text);
    if let Some((path, _)) = files.iter().find(differs).filter(|_| !args.force) {
        let message = "differs from what would be written. Choose another folder, or give --force to replace it";
        return Err(Error::input(message).at(args.folder.join(path).display()));
    }
    files.iter().try_for_each(|(path, text)| output::write_below(&args.folder.join(path), text))?;
    output::print(format!("Wrote {} files to {}\nRTL hash {}\n", files.len(), args.folder.display(), tree.hash()))?;
    Ok(true)
}
