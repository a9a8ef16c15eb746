//! Where cores come from: a simulator here, a board elsewhere.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::map::FixedBlock;
use super::verilated_core::{CoreChecks, CoreShim, VerilatedCore};
use super::{Compare, Design, Device, Library, Options, Sources};
use crate::Result;
use crate::aqm::stress::stress;
use crate::aqm::{Algorithm, Config, Decide};

/// Starts cores. Stress, reports and shrinking need nothing else.
pub trait DeviceFactory: Sync {
    /// The core of `algorithm`, just reset. Options that the factory cannot follow are ignored.
    fn open(&self, algorithm: &Algorithm, options: &Options) -> Result<Box<dyn Device>>;

    /// The hash of the RTL that it runs, if that is known.
    fn rtl_hash(&self) -> Option<String>;

    /// What its cores are held to.
    fn compare(&self) -> Compare {
        Compare::All
    }

    /// Whether it follows [`Options::waves`].
    fn has_waves(&self) -> bool {
        false
    }

    /// Its RTL, if whole runs are to go through lanes. Its own devices then only repeat failures.
    fn for_lanes(&self) -> Option<&Simulator> {
        None
    }
}

/// What clocks the RTL.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SimulatorKind {
    #[default]
    Verilator,
    Lanes,
}

impl SimulatorKind {
    pub fn is_verilator(&self) -> bool {
        *self == Self::Verilator
    }
}

/// An algorithm, and whether its build has waves and coverage.
type BuildKey = (&'static str, bool, bool);

/// Runs the cores of an RTL tree with Verilator.
pub struct Simulator {
    /// What whole runs use.
    pub kind: SimulatorKind,
    /// Tells whether a user's core can take one evaluation a clock. With none, it takes two.
    pub single_clock_proof: Option<fn(&Design) -> bool>,
    tree: Sources,
    compare: Compare,
    stand_ins: HashMap<&'static str, Design>,
    block: Option<FixedBlock>,
    /// Shrinking opens a core thousands of times, too often to hash its sources each time.
    libraries: Mutex<HashMap<BuildKey, Library<CoreShim>>>,
}

impl Simulator {
    /// A simulator of `tree`, whose cores must match their models as far as `compare` says.
    pub fn new(tree: Sources, compare: Compare) -> Self {
        // A decision block has no ports for causes or queues.
        let compare = match compare {
            Compare::All | Compare::Decisions if tree.connections().is_some() => Compare::Verdicts,
            other => other,
        };
        Self {
            kind: SimulatorKind::Verilator,
            single_clock_proof: None,
            tree,
            compare,
            stand_ins: HashMap::new(),
            block: None,
            libraries: Mutex::default(),
        }
    }

    /// Says which settings of its model a decision block has built in. A core has registers, so
    /// this does not change it.
    pub fn fix_settings(&mut self, config: &Config) {
        self.block = self.tree.connections().map(|connections| FixedBlock {
            config: config.clone(),
            connections: Arc::clone(connections),
        });
    }

    /// Sends `core` the random stress that suits this RTL.
    pub fn stress(
        &self,
        algorithm: &'static Algorithm,
        seed: u64,
        events: u64,
        core: &mut impl Decide,
    ) {
        match &self.block {
            Some(block) => block.stress(seed, events, core),
            None => stress(algorithm, seed, events, core),
        }
    }

    /// The tree.
    pub fn tree(&self) -> &Sources {
        &self.tree
    }

    /// The RTL of `algorithm`'s core.
    pub fn design(&self, algorithm: &Algorithm) -> Result<Design> {
        match self.stand_ins.get(algorithm.name) {
            Some(design) => Ok(design.clone()),
            None => Design::of(algorithm, &self.tree),
        }
    }

    /// The same, marked if it can take one evaluation a clock.
    pub fn design_for_verilator(&self, algorithm: &Algorithm) -> Result<Design> {
        let mut design = self.design(algorithm)?;
        if let Some(proves) = self.single_clock_proof.filter(|_| design.sources.from_user) {
            design.sources.is_single_clock = proves(&design);
        }
        Ok(design)
    }

    /// A simulator like this one that runs netlists, each an algorithm's with its top module, in
    /// place of the RTL.
    pub fn with_netlists(
        &self,
        netlists: impl IntoIterator<Item = (&'static str, Design)>,
    ) -> Self {
        let mut stand_ins: HashMap<_, _> = netlists.into_iter().collect();
        for design in stand_ins.values_mut() {
            (design.sources.is_netlist, design.sources.from_user) = (true, self.tree.from_user);
        }
        Self {
            stand_ins,
            block: self.block.clone(),
            ..Self::new(self.tree.clone(), self.compare)
        }
    }

    /// What `algorithm`'s core is held to.
    pub fn checks(&self, algorithm: &Algorithm) -> CoreChecks {
        let full_rate = (!self.tree.has_own_core() && algorithm.beat_clocks() == 1)
            .then_some(algorithm.update_clocks);
        CoreChecks {
            compare: self.compare,
            full_rate,
            connections: self.tree.connections().cloned(),
        }
    }

    fn library(&self, algorithm: &Algorithm, options: &Options) -> Result<Library<CoreShim>> {
        let key = (
            algorithm.name,
            options.waves.is_some(),
            options.coverage.is_some(),
        );
        let libraries = || {
            self.libraries
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        if let Some(library) = libraries().get(&key) {
            return Ok(library.clone());
        }
        let library = self
            .design_for_verilator(algorithm)?
            .build_for(options)
            .library()?;
        libraries().insert(key, library.clone());
        Ok(library)
    }
}

impl DeviceFactory for Simulator {
    fn open(&self, algorithm: &Algorithm, options: &Options) -> Result<Box<dyn Device>> {
        Ok(Box::new(VerilatedCore::open(
            &self.library(algorithm, options)?,
            options,
            self.checks(algorithm),
        )?))
    }

    fn rtl_hash(&self) -> Option<String> {
        Some(self.tree.hash())
    }

    fn compare(&self) -> Compare {
        self.compare
    }

    fn has_waves(&self) -> bool {
        true
    }

    fn for_lanes(&self) -> Option<&Simulator> {
        (self.kind == SimulatorKind::Lanes).then_some(self)
    }
}
