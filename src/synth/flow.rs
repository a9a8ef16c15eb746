//! One design through one target's tools.

use serde::Serialize;

use super::netlist::Netlist;
use super::reading::Reading;
use super::yosys::Outputs;
use super::{CriticalPath, Design, Kind, Resources, Target, bitstream, lint, route, sta};
use crate::Result;
use crate::aqm::{self, Algorithm};
use crate::rtl::Vendor;

/// What synthesis found. A figure is `None` where the target cannot measure it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Synthesis {
    /// The algorithm, or for [`Kind::Module`] the module.
    pub name: String,
    /// What was synthesised.
    pub kind: Kind,
    /// The top module.
    pub top: String,
    /// What it was mapped to.
    pub target: Target,
    /// `None` if a defect stopped the run before mapping.
    pub resources: Option<Resources>,
    /// Its speed.
    pub timing: Timing,
    /// Why it fails, if it does.
    pub failures: Vec<String>,
    /// The mapped netlist, as Verilog.
    pub verilog: Option<String>,
    /// For a board, if the design meets its clock.
    pub bitstream: Option<Vec<u8>>,
}

/// How fast a design is.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Timing {
    /// The cell delays along the slowest path, with no wires.
    pub logic_delay_ps: Option<u64>,
    /// The highest clock after routing.
    pub fmax_mhz: Option<f64>,
    /// The path that sets either.
    pub critical_path: Option<CriticalPath>,
    /// Cells that `logic_delay_ps` leaves out, with the paths into and out of them.
    pub untimed: Vec<String>,
}

impl Synthesis {
    /// Its name in tables and messages.
    pub fn label(&self) -> String {
        match self.kind {
            Kind::Block => format!("{} block", self.name),
            Kind::Queue => format!("{} queue", self.name),
            Kind::Tester => format!("{} tester", self.name),
            Kind::Core | Kind::Module => self.name.clone(),
        }
    }

    /// One decision a beat at the routed Fmax, for a core.
    pub fn decisions_per_second(&self) -> Option<u64> {
        let beat_clocks = aqm::find(&self.name).map_or(1, Algorithm::beat_clocks);
        self.timing
            .fmax_mhz
            .filter(|_| self.kind == Kind::Core)
            .map(|mhz| (mhz * 1e6).round() as u64 / beat_clocks)
    }
}

fn map(design: &Design, target: Target) -> Result<Outputs> {
    let top = &design.top;
    let mut names = vec!["netlist.json", "netlist.v"];
    let mut script = format!("{}\njson -o netlist.json {top}\n", target.mapping(top));
    if target == Target::Sume {
        names.push("sta.txt");
        script += &format!("tee -q -o sta.txt sta {top}\n");
    }
    // Single-bit nets keep a simulator from seeing loops through the bits of one vector.
    script += &format!(
        "select {top}\nsplitnets\nopt_clean -purge\nwrite_verilog -noattr -selected netlist.v\n"
    );
    // Another vendor's primitives are mapped like any logic.
    let vendor = if target.is_routed() {
        Vendor::Lattice
    } else {
        Vendor::Xilinx
    };
    let reading = Reading {
        keeps_primitives: Vendor::of(&design.sources).is_some_and(|(used, _)| used == vendor),
        ..design.reading()
    };
    reading.outputs(&script, &names)
}

/// Maps `design` to `target` and measures it. `seed` steers placement on ECP5.
pub fn synthesise(design: &Design, target: Target, seed: u32) -> Result<Synthesis> {
    let mut result = Synthesis {
        name: design.name.clone(),
        kind: design.kind,
        top: design.top.clone(),
        target,
        resources: None,
        timing: Timing::default(),
        failures: lint::defects(design)?,
        verilog: None,
        bitstream: None,
    };
    // `sta` would never finish on a logic loop.
    if !result.failures.is_empty() {
        return Ok(result);
    }
    let mut outputs = map(design, target)?;
    let json = outputs.take("netlist.json");
    let netlist = Netlist::parse(&json, &design.top)?;
    let resources = Resources::of(&netlist)?;
    let timing = &mut result.timing;
    match target {
        Target::Sume => {
            let report = outputs.take("sta.txt");
            (timing.logic_delay_ps, timing.critical_path) =
                sta::slowest(&report, &netlist)?.unzip();
            timing.untimed = sta::untimed(&report, &netlist);
            if !design.kind.lists_untimed_cells() {
                result.failures.extend(
                    timing
                        .untimed
                        .iter()
                        .map(|cells| format!("untimed cells: {cells}")),
                );
            }
        }
        Target::Plus => {}
        Target::Ecp5 | Target::Ulx3s => {
            let routed = route::route(&json, &netlist, &resources, target, seed)?;
            (timing.fmax_mhz, timing.critical_path) = routed.slowest.unzip();
            if target == Target::Ulx3s {
                match routed
                    .configuration
                    .filter(|_| timing.fmax_mhz >= Some(routed.required_mhz))
                {
                    Some(configuration) => {
                        result.bitstream = Some(bitstream::pack(&configuration)?)
                    }
                    None => result.failures.push(format!(
                        "it misses the board's {} MHz clock",
                        routed.required_mhz
                    )),
                }
            }
        }
    }
    Ok(Synthesis {
        resources: Some(resources),
        verilog: Some(outputs.take("netlist.v")),
        ..result
    })
}
