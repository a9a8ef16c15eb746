//! `export`: the RTL and what goes with it, for a user's own project.

mod header;
mod setup;

use std::path::PathBuf;

use super::flags::Rtl;
use crate::netfpga::Block;
use crate::rtl::Sources;
use crate::{Error, Result, embedded, output};

#[derive(clap::Args)]
pub struct Args {
    /// The folder to write into
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Replace files there that differ
    #[arg(long)]
    force: bool,
    /// Also write NAME.sv, a small core to start your own from
    #[arg(long, value_name = "NAME")]
    starter: Option<String>,
    #[command(flatten)]
    rtl: Rtl,
    #[command(flatten)]
    setup: setup::Args,
}

fn file_list(tree: &Sources) -> String {
    tree.compile_order()
        .iter()
        .map(|path| format!("rtl/{path}\n"))
        .collect()
}

/// A FuseSoC core file, in CAPI 2. JSON's quoting is YAML's too, so any file name stays a name.
fn core_file(tree: &Sources) -> String {
    let quoted = |path: &str| serde_json::Value::from(format!("rtl/{path}")).to_string();
    let units = tree.compile_order();
    let headers = tree
        .files()
        .map(|(path, _)| path)
        .filter(|path| !units.contains(path));
    let mut files: String = headers
        .map(|path| format!("      - {}: {{is_include_file: true}}\n", quoted(path)))
        .collect();
    files.extend(
        units
            .iter()
            .map(|path| format!("      - {}\n", quoted(path))),
    );
    let numbers = [
        "C_S_AXIS_DATA_WIDTH",
        "C_M_AXIS_DATA_WIDTH",
        "NUM_QUEUES",
        "BUFFER_BYTES",
        "BUFFER_PACKETS",
        "CLOCK_MHZ",
    ];
    let declared = numbers
        .map(|name| format!("  {name}: {{datatype: int, paramtype: vlogparam}}\n"))
        .concat();
    format!(
        "CAPI=2:\n\
         # RTL hash {hash}\n\
         name: ::aqm_cosim:{version}\n\
         description: Active queue management cores, and output queues for NetFPGA\n\n\
         filesets:\n  rtl:\n    file_type: systemVerilogSource\n    files:\n{files}\n\
         parameters:\n  ALGORITHM: {{datatype: str, paramtype: vlogparam}}\n{declared}\n\
         targets:\n  default:\n    filesets: [rtl]\n\
         \x20 lint:\n    filesets: [rtl]\n    toplevel: {top}\n    parameters: [ALGORITHM, {numbers}]\n\
         \x20   flow: lint\n    flow_options: {{tool: verilator, verilator_options: [-Wall]}}\n",
        hash = tree.hash(),
        version = env!("CARGO_PKG_VERSION"),
        top = Block::MODULE,
        numbers = numbers.join(", "),
    )
}

pub fn run(args: &Args) -> Result<bool> {
    let tree = args.rtl.load()?;
    let mut texts = vec![
        ("aqm_cosim.f".to_owned(), file_list(&tree)),
        ("aqm_cosim.core".to_owned(), core_file(&tree)),
        (
            "aqm_registers.h".to_owned(),
            header::registers(&tree.hash()),
        ),
        ("rtl_hash.txt".to_owned(), tree.hash() + "\n"),
    ];
    let constraints = embedded::under("constraints/").filter(|(name, _)| !name.ends_with(".json"));
    texts.extend(constraints.map(|(name, text)| (format!("constraints/{name}"), text.to_owned())));
    texts.extend(args.setup.files()?);
    if let Some(name) = &args.starter {
        texts.push((
            format!("{name}.sv"),
            crate::rtl::starter(name).map_err(|error| error.at("--starter"))?,
        ));
    }
    let mut files: Vec<(String, Vec<u8>)> = tree
        .files()
        .map(|(path, text)| (format!("rtl/{path}"), text.to_vec()))
        .collect();
    files.extend(
        texts
            .into_iter()
            .map(|(path, text)| (path, text.into_bytes())),
    );

    let differs = |(path, text): &&(String, Vec<u8>)| {
        std::fs::read(args.folder.join(path)).is_ok_and(|old| old != *text)
    };
    if let Some((path, _)) = files.iter().find(differs).filter(|_| !args.force) {
        let message = "differs from what would be written. Choose another folder, or give --force to replace it";
        return Err(Error::input(message).at(args.folder.join(path).display()));
    }
    files
        .iter()
        .try_for_each(|(path, text)| output::write_below(&args.folder.join(path), text))?;
    output::print(format!(
        "Wrote {} files to {}\nRTL hash {}\n",
        files.len(),
        args.folder.display(),
        tree.hash()
    ))?;
    Ok(true)
}
