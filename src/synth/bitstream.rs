//! Packs a routed ECP5 design into a bitstream.

use std::fs;

use super::NEXTPNR;
use super::yosys::write;
use crate::rtl::tool::Tool;
use crate::{Error, Result};

const ECPPACK: Tool = Tool {
    name: "ecppack",
    variable: "ECPPACK",
    programs: &["yowasp-ecppack", "ecppack"],
    version_flag: "--version",
};

/// The PyPI package has both tools, but only nextpnr need be on the search path.
fn command() -> Result<std::process::Command> {
    ECPPACK.command().or_else(|missing| {
        let beside = NEXTPNR
            .locate()?
            .canonicalize()
            .map(|nextpnr| nextpnr.with_file_name(ECPPACK.programs[0]));
        let unchosen = std::env::var_os(ECPPACK.variable).is_none();
        beside
            .ok()
            .filter(|path| unchosen && path.is_file())
            .map(|path| ECPPACK.command_at(&path))
            .ok_or(missing)
    })
}

/// The bitstream of nextpnr's text `configuration`.
pub(super) fn pack(configuration: &str) -> Result<Vec<u8>> {
    let failed = |cause: std::io::Error| Error::tool(format!("cannot pack the bitstream: {cause}"));
    let folder = tempfile::tempdir().map_err(failed)?;
    write(&folder.path().join("design.config"), configuration)?;
    ECPPACK.run(command()?.current_dir(&folder).args([
        "--compress",
        "design.config",
        "design.bit",
    ]))?;
    fs::read(folder.path().join("design.bit")).map_err(failed)
}
