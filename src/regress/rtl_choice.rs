//! Which RTL to check: a tree of built-in cores, or a user's own core.

use std::path::PathBuf;
use std::sync::OnceLock;

use crate::aqm::{self, Algorithm};
use crate::axis::{Clock, QueueDesign};
use crate::catalog::Catalog;
use crate::rtl::{Compare, OwnCore, OwnModule, Simulator, SimulatorKind, Sources};
use crate::{Error, Result, output, synth};

/// The default is the built-in tree, compared in full.
#[derive(Debug, Clone, Default)]
pub struct RtlChoice {
    /// A tree as `export` writes it.
    pub tree: Option<PathBuf>,
    /// It stands in for any algorithm's core, and takes the modules that it lacks from the tree.
    pub core: Option<OwnCore>,
    pub compare: Compare,
    /// For a comparison of behaviour, as a share, if not the usual one.
    pub tolerance: Option<f64>,
    pub simulator: SimulatorKind,
    /// That of a whole queue.
    pub clock: Option<Clock>,
    /// `core`, once it has been read.
    pub module: OnceLock<Result<OwnModule>>,
    /// The flags that make this choice again.
    pub args: Vec<String>,
}

impl RtlChoice {
    pub fn load_tree(&self) -> Result<Sources> {
        Sources::load(self.tree.as_deref())
    }

    /// `catalog` without the algorithms that came after this tree was exported.
    pub fn narrow(&self, catalog: &Catalog) -> Catalog {
        let mut narrowed = catalog.clone();
        // A tree that cannot be read is reported when it is needed.
        if let (Some(folder), None) = (&self.tree, &self.core)
            && let Ok(tree) = self.load_tree()
        {
            let is_own = |row: &Algorithm| catalog.own.iter().any(|own| own.name == row.name);
            let absent = aqm::algorithms()
                .filter(|row| row.is_recent() && !is_own(row) && !tree.declares(&row.module()));
            narrowed.absent = absent.map(|row| row.name).collect();
            if !narrowed.absent.is_empty() {
                let (folder, names) = (folder.display(), narrowed.absent.join(" or "));
                output::note(format!(
                    "{folder} has no core for {names}, so those are left out"
                ));
            }
        }
        narrowed
    }

    /// The same RTL, for the plain runs that make up a comparison of behaviour or go with it.
    pub fn without_behaviour(&self) -> Self {
        let mut args = self.args.clone();
        if let Some(at) = args
            .windows(2)
            .position(|it| it == ["--compare", "behaviour"])
        {
            args[at + 1] = "verdicts".to_owned();
        }
        Self {
            compare: Compare::Verdicts,
            tolerance: None,
            simulator: SimulatorKind::default(),
            args,
            ..self.clone()
        }
    }

    fn refuse_behaviour(&self) -> Result<()> {
        match (self.compare, self.tolerance) {
            (Compare::Behaviour, _) => Err(Error::input(
                "--compare behaviour is for `verify` and `run`",
            )),
            (_, Some(_)) => Err(Error::input("--tolerance needs --compare behaviour")),
            _ => Ok(()),
        }
    }

    fn read(&self, core: &OwnCore) -> Result<&OwnModule> {
        let module = self
            .module
            .get_or_init(|| crate::synth::read_checked(core, &self.load_tree()?));
        module.as_ref().map_err(Clone::clone)
    }

    /// The user's module, if it is a whole queue.
    pub fn queue(&self) -> Result<Option<QueueDesign>> {
        self.refuse_behaviour()?;
        let module = self.core.as_ref().map(|core| self.read(core)).transpose()?;
        let design = |module| QueueDesign::new(module, self.clock.unwrap_or(Clock::USUAL));
        module
            .filter(|module| module.is_queue())
            .map(design)
            .transpose()
    }

    /// The RTL, to be run as each of `algorithms`.
    pub fn load<'a>(
        &self,
        algorithms: impl IntoIterator<Item = &'a Algorithm>,
    ) -> Result<Simulator> {
        self.refuse_behaviour()?;
        let mut tree = self.load_tree()?;
        if let Some(core) = &self.core {
            let mut names = algorithms.into_iter().map(|algorithm| algorithm.name);
            let first = names.next();
            if names.any(|name| Some(name) != first) {
                return Err(Error::input(format!(
                    "{} can be held to only one golden model; name it with --aqm",
                    core.top
                )));
            }
            tree = self.read(core)?.as_core()?;
            if self.clock.is_some() {
                output::note(
                    "warning: --clock-mhz is for a whole queue; a core's beats carry the time",
                );
            }
        }
        let mut rtl = Simulator::new(tree, self.compare);
        rtl.kind = self.simulator;
        rtl.single_clock_proof = Some(synth::is_single_clock);
        Ok(rtl)
    }
}
