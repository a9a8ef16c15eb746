//! Mutation testing: Yosys plants faults in a core, and the stress must catch them.
//!
//! [`Mutants`] draws [`Site`]s from a core's [`Netlist`] and gives each that the stress
//! misses a [`Fate`]. The fates add up to a [`Mutation`], the core's score.
//!
//! All the mutants of a core share one build in lanes, where an input picks one. Those that pass a
//! [`Trial`] there get another on Verilator. One that is still not caught is called equivalent only
//! if ABC proves that no input can ever tell it from the core.

mod aig;
mod miter;
mod netlist;
mod score;
mod trials;

use std::fmt::Write as _;
use std::sync::OnceLock;

use self::miter::PlantedCircuit;
use self::netlist::{Netlist, SELECT, SELECT_BITS, Site};
use self::score::Mutant;
pub use self::score::{Fate, Mutation};
use self::trials::Trial;
use crate::aqm::Algorithm;
use crate::lanes;
use crate::rtl::{Design, DeviceFactory, Simulator, Sources, ports};
use crate::synth::Reading;
use crate::synth::yosys::{Outputs, Script};
use crate::{Error, Result, output};

/// The most mutants of one core.
pub const MOST_MUTANTS: u32 = 10_000;
/// A proof has a latch for each bit of memory, and with more bits than this it would never end.
const MOST_PROVED_MEMORY: usize = 1 << 14;
const NETLIST: &str = "aqm_cosim_netlist";
const TOP: &str = "aqm_cosim_mutants";

/// The mutants of one core, after the stress.
pub struct Mutants {
    caught: usize,
    uncaught: Vec<Mutant>,
    /// The bits of a response that count.
    mask: u128,
    /// The netlist with those that were not caught, for Yosys to make a circuit of.
    planted: Sources,
    /// The number that picks each of them there.
    numbers: Vec<usize>,
    is_provable: bool,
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

/// The files that `commands` write of `base` with the faults `numbers`, which count `sites` from 1.
fn plant(
    base: &Sources,
    sites: &[Site],
    numbers: &[usize],
    commands: &str,
    names: &[&str],
) -> Result<Outputs> {
    let mut script = String::from("read_rtlil rtl/netlist.il\n");
    for number in numbers {
        let site = sites[number - 1].arguments();
        writeln!(
            script,
            "mutate -ctrl {SELECT} {SELECT_BITS} {number} -module {NETLIST} {site}"
        )
        .ok();
    }
    let run = Script {
        label: "mutants",
        sources: base,
        flags: "",
        commands: &(script + commands),
    };
    run.outputs(names)
}

/// Of `uncaught`, all but the core with no fault, which is number 0 and must be the first. If that
/// failed, every mutant would seem to be caught.
fn without_original(mut uncaught: Vec<usize>, algorithm: &Algorithm) -> Result<Vec<usize>> {
    if uncaught.first() != Some(&0) {
        let message = "Yosys's netlist fails the stress with no fault planted, so Yosys and Verilator \
                       read the RTL differently";
        return Err(Error::tool(message).at(algorithm.name));
    }
    Ok(uncaught.split_off(1))
}

impl Mutants {
    /// Plants `count` faults in `algorithm`'s core, or all that there are, and puts them through
    /// `events` of stress.
    pub fn stress(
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
        let trial = Trial {
            algorithm,
            seed,
            events,
        };
        let with_original = |numbers: &[usize]| [&[0], numbers].concat();
        let mut numbers: Vec<usize> = (1..=sites.len()).collect();

        let width = lanes::width()?;
        let commands = "rename -hide w:*\nopt_clean -purge\nwrite_json planted.json\n";
        let json =
            plant(&base, &sites, &numbers, commands, &["planted.json"])?.take("planted.json");
        match lanes::compile_netlist(&design, &json, NETLIST, width) {
            Ok(lanes) => {
                let uncaught =
                    trial.uncaught_in_lanes(simulator, &lanes, &with_original(&numbers))?;
                numbers = without_original(uncaught, algorithm)?;
            }
            Err(Error::Input(refusal)) => {
                output::note(format!("note: mutants run only on Verilator: {refusal}"))
            }
            Err(error) => return Err(error),
        }

        let mut planted = Sources::default();
        if !numbers.is_empty() {
            let commands = "opt_clean -purge\nwrite_rtlil planted.il\nrename -hide w:*\nopt_clean -purge\n\
                            write_verilog -noattr planted.v\n";
            let mut outputs = plant(
                &base,
                &sites,
                &numbers,
                commands,
                &["planted.il", "planted.v"],
            )?;
            planted = rtlil(outputs.take("planted.il"));
            let mut sources = Sources::default();
            sources.insert("mutants.sv", outputs.take("planted.v") + &wrapper());
            let design = Design {
                module: TOP.to_owned(),
                sources,
            };
            let verilated = simulator.with_netlists([(algorithm.name, design)]);
            let uncaught = trial.uncaught_on_verilator(&verilated, &with_original(&numbers))?;
            numbers = without_original(uncaught, algorithm)?;
        }
        let describe = |number: &usize| netlist.describe(&sites[number - 1], &design.sources);
        Ok(Self {
            caught: sites.len() - numbers.len(),
            uncaught: numbers.iter().map(describe).collect(),
            mask: simulator.compare().mask(),
            planted,
            numbers,
            is_provable: netlist.is_synchronous() && netlist.memory_bits() <= MOST_PROVED_MEMORY,
            circuit: OnceLock::new(),
        })
    }

    /// How many the stress did not catch.
    pub fn uncaught(&self) -> usize {
        self.uncaught.len()
    }

    /// Tries a proof for one of those.
    pub fn judge(&self, index: usize) -> Result<Fate> {
        if !self.is_provable {
            return Ok(Fate::Survived);
        }
        let circuit = self
            .circuit
            .get_or_init(|| PlantedCircuit::of(&self.planted));
        let circuit = circuit.as_ref().map_err(Clone::clone)?;
        let proved = circuit.proves_equivalent(self.numbers[index], self.mask)?;
        Ok(if proved {
            Fate::Equivalent
        } else {
            Fate::Survived
        })
    }

    /// The score, given the fate of each mutant that was not caught, in order.
    pub fn score(&self, fates: &[Fate]) -> Mutation {
        let with = |wanted: Fate| {
            let chosen = self
                .uncaught
                .iter()
                .zip(fates)
                .filter(|(_, fate)| **fate == wanted);
            let mut chosen: Vec<Mutant> = chosen.map(|(mutant, _)| mutant.clone()).collect();
            chosen.sort();
            chosen
        };
        Mutation {
            caught: self.caught,
            equivalent: with(Fate::Equivalent),
            survivors: with(Fate::Survived),
        }
    }
}
