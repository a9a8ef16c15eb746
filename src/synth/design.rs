//! What to synthesise: a top module, its files and its parameters.

use serde::Serialize;

use super::Target;
use super::reading::Reading;
use crate::aqm::Algorithm;
use crate::rtl::{Parameter, Sources, identifier, verilog};
use crate::{Error, Result};

const BLOCK: &str = "aqm_output_queues";

/// What a design is, which decides the limits that apply to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// An algorithm's core.
    Core,
    /// The NetFPGA output queues around an algorithm's cores.
    Block,
    /// The AXI-Stream queue around an algorithm's core, as `export` sets it up.
    Queue,
    /// An algorithm's core between the buffers that `aqm-cosim board` loads and reads.
    Tester,
    /// Any other module.
    Module,
}

impl Kind {
    /// Whether cells with no delays are only listed, since its buffers may need them. Otherwise
    /// they fail it.
    pub(super) fn lists_untimed_cells(self) -> bool {
        matches!(self, Self::Block | Self::Queue | Self::Tester)
    }
}

/// A top module with all that it needs.
#[derive(Debug, Clone)]
pub struct Design {
    /// The algorithm, or for [`Kind::Module`] the module.
    pub name: String,
    pub kind: Kind,
    pub top: String,
    pub sources: Sources,
    parameters: Vec<Parameter>,
}

/// Only then can the files that a module needs be told from the rest. Users' files need not be.
fn files_are_named_after_modules(tree: &Sources) -> bool {
    let units = tree.compile_order();
    let mut files = tree
        .files()
        .filter(|(path, _)| units.contains(path) && !Sources::is_ours(path));
    files.all(|(path, text)| {
        let stem = path
            .rsplit('/')
            .next()
            .and_then(|name| name.split('.').next());
        let text = String::from_utf8_lossy(text);
        verilog::declared(&verilog::code(&text))
            .into_iter()
            .eq(stem)
            && !text.contains("`define")
    })
}

impl Design {
    /// The core of `algorithm` in `tree`.
    pub fn core(tree: &Sources, algorithm: &Algorithm) -> Result<Self> {
        let top = identifier("module", &tree.core_of(algorithm)?)?.to_owned();
        let sources = tree.needed_by(&top)?;
        Ok(Self {
            name: algorithm.name.to_owned(),
            kind: Kind::Core,
            top,
            sources,
            parameters: Vec::new(),
        })
    }

    /// The NetFPGA output queues with `algorithm`, in the shape that `target`'s board has.
    pub fn block(tree: &Sources, algorithm: &Algorithm, target: Target) -> Result<Self> {
        let (width, queues) = if target == Target::Plus {
            ("1024", "3")
        } else {
            ("256", "5")
        };
        let sources = tree.needed_by(BLOCK)?;
        let name = algorithm.name.to_owned();
        Self {
            name,
            kind: Kind::Block,
            top: BLOCK.to_owned(),
            sources,
            parameters: Vec::new(),
        }
        .with("ALGORITHM", algorithm.name)?
        .with("C_S_AXIS_DATA_WIDTH", width)?
        .with("C_M_AXIS_DATA_WIDTH", width)?
        .with("NUM_QUEUES", queues)
    }

    /// The module `top` of `sources`, which holds the AXI-Stream queue with `algorithm`.
    pub fn queue(sources: Sources, top: &str, algorithm: &Algorithm) -> Self {
        Self {
            name: algorithm.name.to_owned(),
            kind: Kind::Queue,
            top: top.to_owned(),
            sources,
            parameters: Vec::new(),
        }
    }

    /// The test top around `algorithm`'s core: serial for [`Target::Ulx3s`], and otherwise
    /// AXI4-Lite. The host checks `core_hash` against its own.
    pub fn tester(
        tree: &Sources,
        algorithm: &Algorithm,
        target: Target,
        core_hash: u32,
    ) -> Result<Self> {
        let top = if target == Target::Ulx3s {
            "aqm_ulx3s"
        } else {
            "aqm_axi_tester"
        };
        let (name, sources) = (algorithm.name.to_owned(), tree.needed_by(top)?);
        Self {
            name,
            kind: Kind::Tester,
            top: top.to_owned(),
            sources,
            parameters: Vec::new(),
        }
        .with("ALGORITHM", algorithm.name)?
        .with("RtlHash", &format!("32'h{core_hash:x}"))
    }

    /// Any module of `tree`.
    pub fn module(tree: &Sources, top: &str) -> Result<Self> {
        let top = identifier("module", top)?.to_owned();
        let sources = if files_are_named_after_modules(tree) {
            tree.needed_by(&top)?
        } else {
            tree.clone()
        };
        Ok(Self {
            name: top.clone(),
            kind: Kind::Module,
            top,
            sources,
            parameters: Vec::new(),
        })
    }

    /// Sets a parameter of the top module to an integer, a sized number such as `8'hff`, or a word.
    pub fn with(self, name: &str, value: &str) -> Result<Self> {
        let parameter = Parameter::parse(&format!("{name}={value}"), &self.sources, &self.top)?;
        self.with_parameter(parameter)
    }

    pub fn with_parameter(mut self, parameter: Parameter) -> Result<Self> {
        if !parameter.literal.contains(['\'', '"']) {
            let message = format!(
                "Yosys takes an integer or a word, not `{}`",
                parameter.literal
            );
            return Err(Error::input(message).at(&parameter.name));
        }
        self.parameters.retain(|other| other.name != parameter.name);
        self.parameters.push(parameter);
        Ok(self)
    }

    /// It for Yosys, with any vendor primitives as plain logic.
    pub(super) fn reading(&self) -> Reading<'_> {
        Reading {
            parameters: &self.parameters,
            ..Reading::new(&self.sources, &self.top)
        }
    }
}
