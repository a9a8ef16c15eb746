//! The result of `verify`, as evidence that what is synthesised is what was checked.
//!
//! Only a whole regression counts. A core needs the stress and every short scenario, or the stress
//! of its netlist. A block needs its own run, on the board whose shape is synthesised.

use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::design::{Design, Kind};
use super::target::Target;
use crate::rtl::{Compare, Sources};
use crate::{Error, Result, input};

/// What a regression calls a core's stress.
pub const STRESS: &str = "stress";
pub const NETLIST_STRESS: &str = "netlist stress";
/// The built-in scenarios that follow the stress.
pub const SHORT_SCENARIOS: [&str; 3] = ["red-overload", "slotted", "onoff-imix"];

#[derive(Debug, Deserialize)]
struct CheckedRun {
    aqm: String,
    scenario: String,
    engine: String,
    #[serde(default)]
    compare: Compare,
    /// Present if the events came from a file.
    stimulus: Option<IgnoredAny>,
    decisions: u64,
    mismatches: u64,
    #[serde(default)]
    unmet: Vec<IgnoredAny>,
}

/// What `verify --json` wrote.
#[derive(Debug, Deserialize)]
pub struct Verified {
    schema: u32,
    passed: bool,
    rtl_hash: Option<String>,
    shard: Option<IgnoredAny>,
    /// Present in the results of `run`.
    scenarios: Option<IgnoredAny>,
    runs: Vec<CheckedRun>,
}

/// The board whose block is synthesised for `target`.
fn board_of(target: Target) -> &'static str {
    match target {
        Target::Plus => Target::Plus.name(),
        _ => Target::Sume.name(),
    }
}

impl Verified {
    /// Reads the file.
    pub fn load(path: &Path) -> Result<Self> {
        let verified: Self = input::json(path, |text| serde_json::from_slice(text))?;
        if verified.schema != 1 {
            let message = format!(
                "schema: is {}; this program reads schema 1",
                verified.schema
            );
            return Err(Error::input(message).at(path.display()));
        }
        Ok(verified)
    }

    /// The runs that compared this very design with its golden model.
    fn runs_of(&self, name: &str, kind: Kind, target: Target) -> Vec<&CheckedRun> {
        let block = format!("{} block", board_of(target));
        let is_of_design = |scenario: &str| match kind {
            Kind::Block => scenario == block,
            _ => {
                [STRESS, NETLIST_STRESS].contains(&scenario) || SHORT_SCENARIOS.contains(&scenario)
            }
        };
        let counts = |run: &&CheckedRun| {
            let is_compared = run.engine == "cosim" && run.decisions > 0;
            run.aqm == name && is_compared && run.stimulus.is_none() && is_of_design(&run.scenario)
        };
        self.runs.iter().filter(counts).collect()
    }

    /// The design's decisions that were compared with the golden model's, and how many differed.
    pub fn totals(&self, name: &str, kind: Kind, target: Target) -> (u64, u64) {
        let runs = self.runs_of(name, kind, target);
        let sum = |count: fn(&CheckedRun) -> u64| {
            runs.iter()
                .fold(0u64, |sum, run| sum.saturating_add(count(run)))
        };
        (sum(|run| run.decisions), sum(|run| run.mismatches))
    }

    /// Why this result does not vouch for `designs`, which are made from `tree`, if it does not.
    pub fn objection(&self, tree: &Sources, designs: &[(Design, Target)]) -> Option<String> {
        let has_failed = |run: &CheckedRun| run.mismatches != 0 || !run.unmet.is_empty();
        if !self.passed || self.runs.iter().any(has_failed) {
            return Some("that verification failed".to_owned());
        }
        if self.shard.is_some() {
            return Some(
                "it is one shard of a regression; `merge --json` joins them all".to_owned(),
            );
        }
        let hash = self.rtl_hash.as_deref().unwrap_or("missing");
        if hash != tree.hash() {
            return Some(format!(
                "it belongs to other RTL: its hash is {hash}, not {}",
                tree.hash()
            ));
        }
        if self.runs.iter().any(|run| run.compare != Compare::All) {
            return Some("it left out the probes; run `verify` without --compare".to_owned());
        }
        designs
            .iter()
            .find_map(|(design, target)| self.gap(design, *target))
    }

    /// Whether it simulated the netlist of `design`, and so the very code that synthesis reads.
    pub fn is_of_netlist(&self, design: &Design, target: Target) -> bool {
        let runs = self.runs_of(&design.name, design.kind, target);
        runs.iter().any(|run| run.scenario == NETLIST_STRESS)
    }

    /// What it lacks of a whole regression of `design`.
    fn gap(&self, design: &Design, target: Target) -> Option<String> {
        let name = &design.name;
        let runs = self.runs_of(name, design.kind, target);
        let has = |scenario: &str| runs.iter().any(|run| run.scenario == scenario);
        if design.kind == Kind::Block {
            let board = board_of(target);
            return runs.is_empty().then(|| {
                format!(
                    "it has no regression of the {board} block with `{name}`; \
                     run `verify --aqm {name} --block {board}`, with no --pcap"
                )
            });
        }
        let is_whole = has(NETLIST_STRESS) || (has(STRESS) && SHORT_SCENARIOS.into_iter().all(has));
        let lack = if runs.is_empty() {
            format!("its regression compared no decision of `{name}` alone")
        } else {
            format!("it is not a whole regression of `{name}`")
        };
        (!is_whole || self.scenarios.is_some())
            .then(|| format!("{lack}; run `verify --aqm {name}`"))
    }
}
