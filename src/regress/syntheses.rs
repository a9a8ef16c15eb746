//! The designs of `synth`, each synthesised for each target and held to a budget.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::setup::Setup;
use crate::aqm::{self, Algorithm};
use crate::catalog::{Catalog, means_all};
use crate::export::{QueueShape, SizedQueue};
use crate::netfpga::Block;
use crate::rtl::Sources;
use crate::synth::{Budget, Design, NEXTPNR, Report, Synthesis, Target, Verified, synthesise};
use crate::{Error, Result, board, output, synth};

/// What is synthesised around each algorithm's core.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Around {
    Nothing,
    /// The NetFPGA output queues.
    Block,
    /// The AXI-Stream queue.
    Queue(QueueShape),
    /// The AXI4-Lite test top.
    Tester,
    /// The serial test top of a ULX3S board, as a bitstream in this file or one of the usual name.
    Bitstream(Option<PathBuf>),
}

#[derive(Debug, Clone)]
pub struct Syntheses {
    /// Names of targets, or `all`.
    pub targets: Vec<String>,
    /// Names joined by commas, or `all`.
    pub aqm: Option<String>,
    pub around: Around,
    /// A module to synthesise in place of the algorithms.
    pub top: Option<String>,
    /// Of the top module, each as `NAME=VALUE`.
    pub parameters: Vec<String>,
    /// For placement.
    pub seed: u32,
    pub budget: Option<PathBuf>,
    /// The results of a regression that must vouch for the designs.
    pub verified: Option<PathBuf>,
    /// The folder for each netlist as Verilog.
    pub netlists: Option<PathBuf>,
}

impl Syntheses {
    /// Gives no report, and says why, if `verified` does not vouch for the designs.
    pub fn run(&self, setup: &Setup) -> Result<Option<Report>> {
        let (mut tree, mut own_parameters) = (setup.rtl.load_tree()?, Vec::new());
        if let Some(core) = &setup.rtl.core {
            (tree, own_parameters) = core.for_synthesis(&tree)?;
        }
        let algorithms = self.algorithms(&setup.catalog)?;
        let mut work = Vec::new();
        for target in self.targets()? {
            for design in self.designs(&tree, &algorithms, target)? {
                // A file list may set parameters too.
                let mut listed = own_parameters.iter().cloned();
                work.push((listed.try_fold(design, Design::with_parameter)?, target));
            }
        }
        let budget = self
            .budget
            .as_deref()
            .map(|path| budget_for(&work, path))
            .transpose()?;
        let verified = self.verified.as_deref().map(Verified::load).transpose()?;
        if let (Some(verified), Some(path)) = (&verified, &self.verified) {
            let objection = match verified.objection(&tree, &work) {
                None => {
                    let of_rtl = work
                        .iter()
                        .filter(|(design, target)| !verified.is_of_netlist(design, *target));
                    unsimulated(of_rtl.map(|(design, _)| design))?
                }
                objection => objection,
            };
            if let Some(objection) = objection {
                output::note(format!("refused: {}: {objection}", path.display()));
                return Ok(None);
            }
            if matches!(self.around, Around::Tester | Around::Bitstream(_)) {
                output::note(format!(
                    "warning: {} vouches for the core, but not for the test top around it",
                    path.display()
                ));
            }
        }
        let bitstream = self.bitstream_path(&algorithms)?;
        if let Some(path) = &bitstream {
            output::check(path)?;
        }
        if let Some(folder) = &self.netlists {
            output::make_folder(folder)?;
        }
        if work.iter().any(|(_, target)| target.is_routed()) {
            NEXTPNR.locate()?;
        }
        let results = setup
            .workers
            .map_with_progress(&work, |(design, target), _| {
                let mut result = synthesise(design, *target, self.seed)?;
                if let Some(budget) = &budget {
                    hold_to(budget, &mut result);
                }
                output::after_verdict(self.write_products(&mut result, bitstream.as_ref()));
                Ok(result)
            })?;
        Report::new(results, &tree, self.seed, verified).map(Some)
    }

    fn targets(&self) -> Result<Vec<Target>> {
        if let Around::Bitstream(_) = self.around {
            let is_ecp5 = |name: &String| name.eq_ignore_ascii_case(Target::Ecp5.name());
            if !self.targets.iter().all(is_ecp5) {
                return Err(Error::input("--bitstream: the target must be ecp5"));
            }
            return Ok(vec![Target::Ulx3s]);
        }
        if self.targets.is_empty() {
            return Ok(vec![Target::Sume]);
        }
        if self.targets.iter().any(|name| means_all(name)) {
            return Ok(Target::ALL.to_vec());
        }
        let named = self.targets.iter().map(|name| Target::find(name.trim()));
        let named: Result<BTreeSet<_>> = named.collect();
        Ok(Vec::from_iter(named.map_err(|error| error.at("--target"))?))
    }

    fn algorithms(&self, catalog: &Catalog) -> Result<Vec<&'static Algorithm>> {
        let usual = match self.around {
            Around::Nothing => "all",
            _ => aqm::DEFAULT_NAME,
        };
        let names = self.aqm.as_deref().unwrap_or(usual);
        catalog.several(names)
    }

    fn designs(
        &self,
        tree: &Sources,
        algorithms: &[&'static Algorithm],
        target: Target,
    ) -> Result<Vec<Design>> {
        let around = |algorithm: &&'static Algorithm| match self.around {
            Around::Nothing => Design::core(tree, algorithm),
            Around::Block => {
                Block::admit(tree, algorithm).map_err(|error| error.at("--block"))?;
                Design::block(tree, algorithm, target)
            }
            Around::Queue(shape) => {
                let sources = shape.typical(algorithm, tree)?.sources;
                Ok(Design::queue(sources, SizedQueue::TOP, algorithm))
            }
            Around::Tester | Around::Bitstream(_) => {
                Design::tester(tree, algorithm, target, board::core_hash(tree, algorithm)?)
            }
        };
        let designs = match &self.top {
            Some(top) => vec![Design::module(tree, top).map_err(|error| error.at("--top"))?],
            None => algorithms.iter().map(around).collect::<Result<_>>()?,
        };
        let set = |design: Design, text: &String| match text.split_once('=') {
            Some((name, value)) => design.with(name, value),
            None => Err(Error::input(format!("`{text}` is not NAME=VALUE"))),
        };
        designs
            .into_iter()
            .map(|design| self.parameters.iter().try_fold(design, set))
            .collect::<Result<_>>()
            .map_err(|error| error.at("--param"))
    }

    fn bitstream_path(&self, algorithms: &[&Algorithm]) -> Result<Option<PathBuf>> {
        let Around::Bitstream(chosen) = &self.around else {
            return Ok(None);
        };
        let [algorithm] = algorithms else {
            return Err(Error::input(
                "--bitstream: a bitstream holds one algorithm; name it with --aqm",
            ));
        };
        match chosen {
            Some(path) if path.as_os_str() == "-" => Err(Error::input("--bitstream: name a file")),
            Some(path) => Ok(Some(path.clone())),
            None => Ok(Some(format!("aqm_{}_ulx3s.bit", algorithm.name).into())),
        }
    }

    /// Writes the netlist, and the bitstream of a design that passed, if they are asked for.
    fn write_products(&self, result: &mut Synthesis, bitstream: Option<&PathBuf>) -> Result<()> {
        if let (Some(verilog), Some(folder)) = (result.verilog.take(), &self.netlists) {
            let name = format!("{}.{}.v", result.label().replace(' ', "_"), result.target);
            output::write(&folder.join(name), verilog)?;
        }
        if let (Some(bits), Some(path)) = (result.bitstream.take(), bitstream)
            && result.failures.is_empty()
        {
            output::write(path, bits)?;
            output::note(format!("Wrote {}", path.display()));
        }
        Ok(())
    }
}

/// Why a simulation cannot vouch for `designs`, if synthesis reads other logic than it did.
fn unsimulated<'a>(designs: impl Iterator<Item = &'a Design>) -> Result<Option<String>> {
    let mut harmless = BTreeSet::new();
    for design in designs.filter(|design| design.sources.from_user) {
        let Some(found) = synth::divergence(design)? else {
            continue;
        };
        let what = format!(
            "from {}, simulation and synthesis read different code",
            found.place
        );
        if !found.is_harmless {
            return Ok(Some(format!(
                "{what}, and Yosys does not build one circuit from both. Keep only messages and \
                 assertions behind `ifdef SYNTHESIS and translate_off, or give the result of \
                 `verify --netlist`"
            )));
        }
        harmless.insert(what);
    }
    for what in harmless {
        output::note(format!("note: {what}, but both give the same circuit"));
    }
    Ok(None)
}

/// Reads the budget, and refuses it if it could fail none of `designs`.
fn budget_for(designs: &[(Design, Target)], path: &Path) -> Result<Budget> {
    let budget = Budget::load(path)?;
    if !designs
        .iter()
        .any(|(design, target)| budget.limits(design, *target))
    {
        let message = "it has no limit for any of these designs on these targets";
        return Err(Error::input(message).at(path.display()));
    }
    Ok(budget)
}

fn hold_to(budget: &Budget, result: &mut Synthesis) {
    if result.resources.is_none() {
        return;
    }
    match budget.breaches(result) {
        Some(breaches) => result.failures.extend(breaches),
        None => output::note(format!(
            "warning: the budget has no limit for {} on {}",
            result.label(),
            result.target
        )),
    }
}
