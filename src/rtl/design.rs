//! One core's RTL, and the ways to build it for simulation.

use super::{Build, Options, Sources, Verilated};
use crate::{Result, embedded};

/// A module with the core ports, and the files that it needs.
#[derive(Debug, Clone)]
pub struct Design {
    /// The module.
    pub module: String,
    /// Its files.
    pub sources: Sources,
}

impl Design {
    /// The core `module` of a tree.
    pub fn from_tree(tree: &Sources, module: &str) -> Result<Self> {
        Ok(Self { module: module.to_owned(), sources: tree.needed_by(module)? })
    }

    /// The build for ordinary runs, or for those with a waveform.
    ///
    /// Our own cores take one evaluation a clock. Users' RTL may have combinational outputs, and a
    /// waveform needs a real clock, so these take two.
    pub fn build(&self, waves: bool) -> Build {
        let mut sources = self.sources.clone();
        sources.insert("core_top.sv", embedded::file("sim/core_top.sv"));
        let mut flags = vec![format!("-DAQM_CORE={}", self.module)];
        if waves {
            flags.extend(["--trace", "--trace-structs"].map(String::from));
        } else if !self.sources.from_user {
            flags.push("-DAQM_ONE_EVAL".to_owned());
        }
        Build {
            label: self.module.clone(),
            sources,
            top: "core_top".to_owned(),
            shim: embedded::file("sim/core_shim.cpp"),
            flags,
            optimise: if waves { "-O1" } else { "-O3" },
        }
    }

    /// Builds the core if need be, and starts it.
    pub fn open(&self, options: &Options) -> Result<Verilated> {
        Verilated::open(&self.build(options.waves.is_some()).library()?, options)
    }
}
