//! The parts that certain algorithms, parameters and registers play for the tools around the table.
//!
//! A parameter or a register gets its part by its name, in a user's own row too. The names stay
//! here, so that no tool needs to know any.

use crate::algorithm::Algorithm;
use crate::param::Param;
use crate::register::Register;
use crate::table::algorithms;

/// The algorithm of a scenario or a command that names none.
pub const DEFAULT_NAME: &str = "red";

/// Three algorithms that between them signal at the head, on departure and at the tail.
pub fn varied_trio() -> impl Iterator<Item = &'static Algorithm> {
    let named = |name| algorithms().find(|algorithm| algorithm.name == name);
    ["newque", "codel", "red"].into_iter().filter_map(named)
}

/// A register below which a core never signals early.
#[derive(Debug, Clone, Copy)]
pub struct LowerThreshold {
    /// The register.
    pub register: Register,
    /// Whether it bounds a packet's sojourn, and not the `average` probe.
    pub is_sojourn: bool,
}

#[doc(hidden)]
impl Algorithm {
    /// The parameter that makes it mark in place of dropping.
    pub fn ecn_switch(&self) -> Option<&'static Param> {
        self.param("ecn").ok()
    }

    /// The parameter that sets how often it ticks.
    pub fn tick_rate(&self) -> Option<&'static Param> {
        self.param("sample_rate").ok()
    }

    /// The clocks from one beat to the next, when its built-in core is at full rate.
    pub fn beat_clocks(&self) -> u64 {
        if self.name == "fq_codel" { 4 } else { 1 }
    }

    /// Whether simulated flows must have the hashes that ns-2 gives them, for figures to agree.
    pub fn follows_ns2_hash(&self) -> bool {
        self.name == "sfq"
    }

    /// Whether it came after the first release, so that a tree exported then has no core for it.
    pub fn is_recent(&self) -> bool {
        matches!(self.name, "step" | "fq_codel")
    }

    /// Its lower threshold, if it has a fixed one.
    pub fn lower_threshold(&self) -> Option<LowerThreshold> {
        let is_sojourn = matches!(self.name, "codel" | "fq_codel");
        let name = if is_sojourn { "target" } else { "min" };
        let register = *self.registers.iter().find(|each| each.name == name)?;
        Some(LowerThreshold {
            register,
            is_sojourn,
        })
    }
}
