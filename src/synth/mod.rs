//! Resources and timing, from Yosys and nextpnr.

mod bitstream;
mod budget;
mod design;
mod flow;
mod gates;
mod lint;
mod netlist;
mod path;
pub mod proof;
mod report;
mod resources;
mod route;
mod sta;
mod target;
mod verified;
pub mod yosys;
pub mod yosys_json;

pub use budget::Budget;
pub use design::{Design, Kind};
pub use flow::{Synthesis, synthesise};
pub use gates::gate_level;
pub use path::CriticalPath;
pub use report::Report;
pub use resources::Resources;
pub use route::{NEXTPNR, nextpnr_version};
pub use target::Target;
pub use verified::Verified;

use crate::{Error, Result};

/// Reads a JSON file of the user's.
fn read_json<T: serde::de::DeserializeOwned>(path: &std::path::Path) -> Result<T> {
    use std::io::Read;
    const MAX_BYTES: u64 = 256 << 20;
    let bad = |cause: String| Error::input(cause).at(path.display());
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes))
        .map_err(|cause| bad(cause.to_string()))?;
    let text = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes);
    serde_json::from_slice(text).map_err(|cause| bad(cause.to_string()))
}
