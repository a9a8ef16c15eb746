//! The flags that choose the RTL: a tree of built-in cores, or a user's own core.

use std::path::PathBuf;

use super::values::{COMPARISONS, SIMULATORS, one_of, word_for};
use crate::Result;
use crate::axis::Clock;
use crate::regress::{self, RtlChoice};
use crate::rtl::{Compare, OwnCore, OwnFiles, SimulatorKind, Sources};

/// `flag value` for each of `values`.
fn repeated<V: ToString>(flag: &str, values: impl IntoIterator<Item = V>) -> Vec<String> {
    let pair = |value: V| [flag.to_owned(), value.to_string()];
    values.into_iter().flat_map(pair).collect()
}

#[derive(clap::Args)]
pub struct TreeFlag {
    /// Use this RTL tree, as `export` writes it, in place of the built-in one
    #[arg(long, value_name = "DIR")]
    rtl: Option<PathBuf>,
}

impl TreeFlag {
    pub fn choice(&self) -> RtlChoice {
        RtlChoice {
            tree: self.rtl.clone(),
            args: repeated("--rtl", self.rtl.iter().map(|folder| folder.display())),
            ..RtlChoice::default()
        }
    }

    pub fn load(&self) -> Result<Sources> {
        self.choice().load_tree()
    }
}

#[derive(clap::Args)]
pub struct SimulatorFlag {
    /// What clocks the cores
    #[arg(long, value_name = "NAME", default_value = "verilator", value_parser = one_of(SIMULATORS))]
    simulator: SimulatorKind,
}

impl SimulatorFlag {
    /// Commands that repeat a failure leave the flag out, since Verilator has shown that failure.
    pub fn applied_to(&self, choice: RtlChoice) -> RtlChoice {
        RtlChoice {
            simulator: self.simulator,
            ..choice
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Your own RTL")]
pub struct SourceFlags {
    /// A Verilog or SystemVerilog file of your core, or a .f list as Verilator takes it; repeat it for more
    #[arg(long, value_name = "FILE", requires = "top")]
    source: Vec<PathBuf>,
    /// A folder to search for `include files
    #[arg(long, short = 'I', value_name = "DIR", requires = "source")]
    include: Vec<PathBuf>,
    /// Define a macro
    #[arg(long, short = 'D', value_name = "NAME[=VALUE]", requires = "source")]
    define: Vec<String>,
}

impl SourceFlags {
    /// The module `top` of these files, if there are any.
    pub fn core(&self, top: Option<&String>, parameters: &[String]) -> Option<OwnCore> {
        let files = OwnFiles {
            sources: self.source.clone(),
            includes: self.include.clone(),
            defines: self.define.clone(),
        };
        Some(OwnCore {
            files,
            top: top.filter(|_| !self.source.is_empty())?.clone(),
            parameters: parameters.to_vec(),
            port_map: None,
        })
    }

    fn to_args(&self) -> Vec<String> {
        [
            repeated("--source", self.source.iter().map(|path| path.display())),
            repeated("--include", self.include.iter().map(|path| path.display())),
            repeated("--define", &self.define),
        ]
        .concat()
    }
}

/// The tree, and a user's module in it.
#[derive(clap::Args)]
pub struct ModuleFlags {
    #[command(flatten)]
    tree: TreeFlag,
    #[command(flatten)]
    sources: SourceFlags,
    /// Your core's module
    #[arg(long, value_name = "MODULE", requires = "source")]
    top: Option<String>,
    /// Set a parameter of that module
    #[arg(long, value_name = "NAME=VALUE", requires = "top")]
    param: Vec<String>,
}

impl ModuleFlags {
    pub fn choice(&self) -> RtlChoice {
        let core = self.sources.core(self.top.as_ref(), &self.param);
        let tree = self.tree.choice();
        let args = [
            tree.args.clone(),
            self.sources.to_args(),
            repeated("--top", &self.top),
            repeated("--param", &self.param),
        ];
        RtlChoice {
            core,
            args: args.concat(),
            ..tree
        }
    }
}

/// Flatten it last, since its heading also covers the flags after it.
#[derive(clap::Args)]
pub struct RtlFlags {
    #[command(flatten)]
    module: ModuleFlags,
    /// Connect that module's ports as this YAML file says; `ports` writes a first guess
    #[arg(long, value_name = "MAP", requires = "top")]
    ports: Option<PathBuf>,
    /// The clock of a module that is a whole queue on AXI-Stream [default: 156.25]
    #[arg(long, value_name = "MHZ", requires = "top", value_parser = Clock::parse)]
    clock_mhz: Option<Clock>,
    /// What must equal the golden model's answer
    #[arg(long, value_name = "WHAT", default_value = "all", value_parser = one_of(COMPARISONS))]
    compare: Compare,
    /// The bias that --compare behaviour allows [default: 5%]
    #[arg(long, value_name = "SHARE", value_parser = regress::tolerance)]
    tolerance: Option<f64>,
}

impl RtlFlags {
    pub fn choice(&self) -> RtlChoice {
        let mut choice = self.module.choice();
        if let Some(core) = &mut choice.core {
            core.port_map.clone_from(&self.ports);
        }
        let narrowed = (self.compare != Compare::All).then(|| word_for(COMPARISONS, &self.compare));
        choice.compare = self.compare;
        choice.tolerance = self.tolerance;
        choice.clock = self.clock_mhz;
        choice
            .args
            .extend(repeated("--clock-mhz", self.clock_mhz.map(Clock::mhz)));
        choice.args.extend(repeated(
            "--ports",
            self.ports.iter().map(|path| path.display()),
        ));
        choice.args.extend(repeated("--compare", narrowed));
        choice
    }
}
