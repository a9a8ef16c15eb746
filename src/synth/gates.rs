//! A design's xc7 netlist as sources that a simulator can build in place of its RTL.

use super::yosys::read;
use super::{Design, Target, synthesise};
use crate::rtl::Sources;
use crate::rtl::tool::yosys_data;
use crate::{Error, Result};

const CELL_MODELS: &str = "xilinx/cells_sim.v";

/// The netlist that `synth --target sume` measures, with Yosys's models of its cells. It is a tree
/// whose top module has the design's name and ports.
pub fn gate_level(design: &Design) -> Result<Sources> {
    let result = synthesise(design, Target::Sume, 1)?;
    let (Some(verilog), Some(resources)) = (result.verilog, result.resources) else {
        return Err(
            Error::input(format!("has no netlist: {}", result.failures.join("; "))).at(&design.top),
        );
    };
    if resources.brams != 0 {
        return Err(Error::input(
            "its netlist has block RAM, of which Yosys has no simulation model",
        )
        .at(&design.top));
    }
    let mut sources = Sources::default();
    sources.from_user = design.sources.from_user;
    sources.insert(
        &format!("{}.v", design.top),
        verilog + &read(&yosys_data(CELL_MODELS)?)?,
    );
    Ok(sources)
}
