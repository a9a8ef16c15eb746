//! Mutation testing: Yosys plants faults in a core, and the stress must catch them.
//!
//! [`Mutants`] draws [`Site`]s from a core's [`Netlist`] and gives each mutant a [`Fate`]. The fates
//! add up to a [`Mutation`], the core's score.
//!
//! All the mutants of a core share one build, in which a plusarg picks one. A mutant that is not
//! caught is called equivalent only if ABC proves that no input can ever tell it from the core.

mod aig;
mod miter;
mod netlist;
mod score;

use std::fmt::Write as _;
use std::sync::OnceLock;

use self::miter::PlantedCircuit;
use self::netlist::{Netlist, SELECT, SELECT_BITS, Site};
use self::score::Mutant;
pub use self::score::{Fate, Mutation};
use crate::aqm::Algorithm;
use crate::cosim::{Pipeline, stress_options};
use crate::rtl::{Design, DeviceFactory, Options, Simulator, Sources, ports};
use crate::synth::Reading;
use crate::synth::yosys::Script;
use crate::{Error, Result};

/// The most mutants of one core.
pub const MOST_MUTANTS: u32 = 10_000;
const NETLIST: &str = "aqm_cosim_netlist";
const TOP: &str = "aqm_cosim_mutants";

/// The mutants of one core, built and ready to be judged.
pub struct Mutants {
    algorithm: &'static Algorithm,
    simulator: Simulator,
    mutants: Vec<Mutant>,
    seed: u64,
    events: u64,
    /// The netlist with every mutant, for Yosys to make a circuit of if a proof is needed.
    planted: Sources,
    is_synchronous: bool,
    circuit: OnceLock<Result<PlantedCircuit>>,
}

fn rtlil(text: String) -> Sources {
    let mut sources = Sources::default();
    sources.insert("netlist.il", text);
    sources
}

/// The core as one flat module of word-wide cells, with constant and unused logic optimised away.
fn optimise(design: &Design) -> Result<(Sources, Netlist)> {
    // An instance's place would be added to that of each cell inside it.
    let script = format!(
        "hierarchy -check -top {}\nproc\nchformal -remove\ndelete t:$print t:$check\n\
         setattr -unset src c:* t:$* %d t:$paramod* %u\nflatten\nhierarchy -top {0}\nrename -top {NETLIST}\n\
         opt -full\nwreduce\nmemory -nomap -nordff\nopt -full\nwreduce\nsetundef -undriven -zero\nopt -full\n\
         delete t:$scopeinfo\nopt_clean -purge\nrename -enumerate -pattern cell% c:*\n\
         write_rtlil netlist.il\nwrite_json netlist.json\n",
        design.module
    );
    let reading = Reading::new(&design.sources, &design.module);
    let mut outputs = reading.outputs(&script, &["netlist.il", "netlist.json"])?;
    Ok((
        rtlil(outputs.take("netlist.il")),
        Netlist::parse(&outputs.take("netlist.json"), NETLIST)?,
    ))
}

/// Up to `count` of the faults that Yosys draws, leaving out those on a clock or on a bit that is
/// constant or unused.
fn choose(base: &Sources, netlist: &Netlist, count: usize, seed: u64) -> Result<Vec<Site>> {
    let mut drawn = 2 * count;
    loop {
        let script = format!(
            "read_rtlil rtl/netlist.il\nmutate -list {drawn} -seed {} -o list.txt\n",
            seed % (1 << 31)
        );
        let list = Script {
            label: "mutants",
            sources: base,
            flags: "",
            commands: &script,
        }
        .outputs(&["list.txt"])?
        .take("list.txt");
        let sites: Vec<Site> = list
            .lines()
            .filter_map(Site::parse)
            .filter(|site| netlist.matters(site))
            .take(count)
            .collect();
        if sites.len() == count || list.lines().count() < drawn {
            return Ok(sites);
        }
        drawn *= 2;
    }
}

/// A core around the netlist that reads the choice of mutant once, so that it costs nothing in a
/// clock.
fn wrapper() -> String {
    format!(
        "module {TOP} ({});\n  logic [{SELECT_BITS}-1:0] choice;\n  initial if (!$value$plusargs(\"mutant=%d\", choice)) choice = 0;\n  \
         {NETLIST} netlist ({}, .{SELECT}(choice));\nendmodule\n",
        ports::declarations(),
        ports::connections()
    )
}

impl Mutants {
    /// Plants `count` faults in `algorithm`'s core, or all that there are. They will face `events`
    /// of stress.
    pub fn plant(
        simulator: &Simulator,
        algorithm: &'static Algorithm,
        count: usize,
        seed: u64,
        events: u64,
    ) -> Result<Self> {
        let design = simulator.design(algorithm)?;
        let (base, netlist) = optimise(&design)?;
        let sites = choose(&base, &netlist, count, seed)?;
        if sites.is_empty() {
            return Err(Error::input("it has no logic to plant a fault in").at(algorithm.name));
        }
        let mut script = String::from("read_rtlil rtl/netlist.il\n");
        for (number, site) in (1..).zip(&sites) {
            writeln!(
                script,
                "mutate -ctrl {SELECT} {SELECT_BITS} {number} -module {NETLIST} {}",
                site.arguments()
            )
            .ok();
        }
        script += "opt_clean -purge\nwrite_rtlil planted.il\nrename -hide w:*\nopt_clean -purge\nwrite_verilog -noattr planted.v\n";
        let run = Script {
            label: "mutants",
            sources: &base,
            flags: "",
            commands: &script,
        };
        let mut outputs = run.outputs(&["planted.il", "planted.v"])?;
        let mut sources = Sources::default();
        sources.insert("mutants.sv", outputs.take("planted.v") + &wrapper());
        let mutants = Self {
            algorithm,
            simulator: simulator.with_netlists([(
                algorithm.name,
                Design {
                    module: TOP.to_owned(),
                    sources,
                },
            )]),
            mutants: sites
                .iter()
                .map(|site| netlist.describe(site, &design.sources))
                .collect(),
            seed,
            events,
            planted: rtlil(outputs.take("planted.il")),
            is_synchronous: netlist.is_synchronous(),
            circuit: OnceLock::new(),
        };
        // If the netlist failed by itself, every mutant would seem to be caught.
        if mutants.is_caught(0)? {
            let message = "Yosys's netlist fails the stress with no fault planted, so Yosys and Verilator read the RTL differently";
            return Err(Error::tool(message).at(algorithm.name));
        }
        Ok(mutants)
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.mutants.len()
    }

    fn is_caught(&self, number: usize) -> Result<bool> {
        let options = Options {
            plusarg: Some(format!("+mutant={number}")),
            quiet: true,
            ..stress_options(self.seed)
        };
        let algorithms = [self.algorithm];
        let ((), cores) = Pipeline {
            stop_early: true,
            ..Pipeline::new(&algorithms)
        }
        .run(
            |_| self.simulator.open(self.algorithm, &options),
            |cores| {
                self.simulator
                    .stress(self.algorithm, self.seed, self.events, &mut cores[0]);
                Ok(())
            },
        )?;
        Ok(cores[0].score.mismatches > 0)
    }

    /// Runs the stress on one mutant until it fails, and tries a proof if it never does.
    pub fn judge(&self, index: usize) -> Result<Fate> {
        if self.is_caught(index + 1)? {
            return Ok(Fate::Caught);
        }
        if !self.is_synchronous {
            return Ok(Fate::Survived);
        }
        let circuit = self
            .circuit
            .get_or_init(|| PlantedCircuit::of(&self.planted))
            .as_ref()
            .map_err(Clone::clone)?;
        let proved = circuit.proves_equivalent(index + 1, self.simulator.compare().mask())?;
        Ok(if proved {
            Fate::Equivalent
        } else {
            Fate::Survived
        })
    }

    /// The score, given each mutant's fate in order.
    pub fn score(&self, fates: &[Fate]) -> Mutation {
        let with = |wanted: Fate| {
            let chosen = self
                .mutants
                .iter()
                .zip(fates)
                .filter(|(_, fate)| **fate == wanted);
            let mut chosen: Vec<Mutant> = chosen.map(|(mutant, _)| mutant.clone()).collect();
            chosen.sort();
            chosen
        };
        Mutation {
            caught: with(Fate::Caught).len(),
            equivalent: with(Fate::Equivalent),
            survivors: with(Fate::Survived),
        }
    }
}
