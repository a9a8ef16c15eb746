//! One core's RTL, and the ways to build it for simulation.

use super::build::BENCHMARK;
use super::sources::OWN_CORE;
use super::verilated_core::{CoreChecks, VerilatedCore};
use super::{Build, Options, Sources};
use crate::aqm::Algorithm;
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
    /// The core `module` of a tree, or the user's own core if the tree has one.
    pub fn from_tree(tree: &Sources, module: &str) -> Result<Self> {
        if tree.has_own_core() {
            return Ok(Self {
                module: OWN_CORE.to_owned(),
                sources: tree.clone(),
            });
        }
        Ok(Self {
            module: module.to_owned(),
            sources: tree.needed_by(module)?,
        })
    }

    /// The core of `algorithm` in `tree`.
    pub fn of(algorithm: &Algorithm, tree: &Sources) -> Result<Self> {
        Self::from_tree(tree, &tree.core_of(algorithm)?)
    }

    /// Whether it suits the wrapper that takes one evaluation a clock.
    pub fn takes_one_evaluation(&self) -> bool {
        !self.sources.from_user || self.sources.is_single_clock
    }

    /// The build for ordinary runs, or for those with a waveform, which needs a real clock.
    pub fn build(&self, waves: bool) -> Build {
        let mut sources = self.sources.clone();
        sources.insert("core_top.sv", embedded::file("sim/core_top.sv"));
        let mut flags = vec![format!("-DAQM_CORE={}", self.module)];
        if waves {
            flags.extend(["--trace", "--trace-structs"].map(String::from));
        } else if self.takes_one_evaluation() {
            flags.push("-DAQM_ONE_EVAL".to_owned());
        }
        // Verilator 5.006's data-flow pass miscompiles some of Yosys's netlists.
        if self.sources.is_netlist {
            flags.push("-fno-dfg".to_owned());
        }
        Build {
            label: self.module.clone(),
            sources,
            top: "core_top".to_owned(),
            flags,
            optimise: if waves || self.sources.is_netlist {
                "-O1"
            } else {
                "-O3"
            },
        }
    }

    /// The build that can do what `options` ask.
    pub(super) fn build_for(&self, options: &Options) -> Build {
        let mut build = self.build(options.waves.is_some());
        build.flags.extend(
            options
                .coverage
                .as_ref()
                .map(|_| "--coverage-line".to_owned()),
        );
        build
    }

    /// Builds the core if need be, and starts it.
    #[cfg(test)]
    pub fn open(&self, options: &Options) -> Result<VerilatedCore> {
        let library = self.build_for(options).library()?;
        VerilatedCore::open(&library, options, CoreChecks::default())
    }

    /// Starts it for a run that is timed. A built-in core then has none of our assertions, while a
    /// user's is built as for any other run.
    pub fn open_for_benchmark(&self, checks: CoreChecks) -> Result<VerilatedCore> {
        let mut build = self.build(false);
        build
            .flags
            .extend((!self.sources.from_user).then(|| BENCHMARK.to_owned()));
        VerilatedCore::open(&build.library()?, &Options::default(), checks)
    }
}
