//! The results of a `synth` command as text, JSON and Markdown.

use std::collections::BTreeSet;
use std::fmt::Write as _;

use serde_json::{Value, json};

use super::{Resources, Synthesis, Target, Verified, nextpnr_version, yosys};
use crate::Result;
use crate::rtl::Sources;

/// Results, with what made them.
#[derive(Debug)]
pub struct Report {
    results: Vec<Synthesis>,
    rtl_hash: String,
    yosys: String,
    /// nextpnr's version and seed, if it ran.
    router: Option<(String, u32)>,
    verified: Option<Verified>,
}

type Column = (&'static str, fn(&Synthesis) -> Option<String>);

fn count(result: &Synthesis, pick: fn(&Resources) -> u64) -> Option<String> {
    result
        .resources
        .as_ref()
        .map(|resources| pick(resources).to_string())
}

const LUTS: Column = ("LUTs", |result| count(result, |used| used.luts));
const INVERTERS: Column = ("INV", |result| count(result, |used| used.inverters));
const SHIFTERS: Column = ("SRL", |result| count(result, |used| used.shift_luts));
const RAM: Column = ("LUTRAM", |result| count(result, |used| used.ram_luts));
const TOTAL: Column = ("all LUTs", |result| count(result, Resources::total_luts));
const FFS: Column = ("FFs", |result| count(result, |used| used.ffs));
const DSPS: Column = ("DSPs", |result| count(result, |used| used.dsps));
const BRAMS: Column = ("BRAM18", |result| count(result, |used| used.brams));
const DELAY: Column = ("logic ns", |result| {
    Some(format!("{:.3}", result.timing.logic_delay_ps? as f64 / 1e3))
});
const FMAX: Column = ("MHz", |result| {
    Some(format!("{:.1}", result.timing.fmax_mhz?))
});
const RATE: Column = ("M decisions/s", |result| {
    Some(format!(
        "{:.1}",
        result.decisions_per_second()? as f64 / 1e6
    ))
});

fn columns(target: Target) -> &'static [Column] {
    match target {
        Target::Sume => &[
            LUTS, INVERTERS, SHIFTERS, RAM, TOTAL, FFS, DSPS, BRAMS, DELAY,
        ],
        Target::Plus => &[LUTS, INVERTERS, SHIFTERS, RAM, TOTAL, FFS, DSPS, BRAMS],
        Target::Ecp5 | Target::Ulx3s => &[LUTS, RAM, TOTAL, FFS, DSPS, BRAMS, FMAX, RATE],
    }
}

fn cell(result: Option<&Synthesis>, column: &Column) -> String {
    result.and_then(column.1).unwrap_or_else(|| "-".to_owned())
}

impl Report {
    /// A report of `results`, which came from `tree` with the placement `seed`.
    pub fn new(
        results: Vec<Synthesis>,
        tree: &Sources,
        seed: u32,
        verified: Option<Verified>,
    ) -> Result<Self> {
        let routed = results.iter().any(|result| result.target.is_routed());
        let router = routed
            .then(nextpnr_version)
            .transpose()?
            .map(|version| (version, seed));
        Ok(Self {
            results,
            rtl_hash: tree.hash(),
            yosys: yosys::version()?,
            router,
            verified,
        })
    }

    /// Whether no design failed.
    pub fn passed(&self) -> bool {
        self.results.iter().all(|result| result.failures.is_empty())
    }

    fn on(&self, target: Target) -> impl Iterator<Item = &Synthesis> {
        self.results
            .iter()
            .filter(move |result| result.target == target)
    }

    fn targets(&self) -> impl Iterator<Item = Target> {
        self.results
            .iter()
            .map(|result| result.target)
            .collect::<BTreeSet<_>>()
            .into_iter()
    }

    fn provenance(&self) -> String {
        let router = self
            .router
            .as_ref()
            .map(|(version, seed)| format!(", {version} with seed {seed}"));
        format!(
            "{}{}, RTL {}",
            self.yosys,
            router.unwrap_or_default(),
            &self.rtl_hash[..16]
        )
    }

    fn failures(&self) -> impl Iterator<Item = String> {
        self.results.iter().flat_map(|result| {
            let place = format!("{} on {}", result.label(), result.target.name());
            result
                .failures
                .iter()
                .map(move |failure| format!("FAIL {place}: {failure}"))
        })
    }

    /// A table for each target. `whole_paths` adds every cell of each critical path.
    pub fn text(&self, whole_paths: bool) -> String {
        let mut text = String::new();
        let width = self
            .results
            .iter()
            .map(|result| result.label().len())
            .fold("design".len(), usize::max);
        for target in self.targets() {
            let row = |label: &str, cell: &dyn Fn(&Column) -> String, path: &str| {
                let cells = columns(target)
                    .iter()
                    .map(|column| format!(" {:>1$}", cell(column), column.0.len().max(5) + 1));
                format!("{label:<width$}{}  {path}", cells.collect::<String>())
                    .trim_end()
                    .to_owned()
                    + "\n"
            };
            let _ = writeln!(text, "{target}: {}", target.about());
            text += &row(
                "design",
                &|column| column.0.to_owned(),
                if target == Target::Plus {
                    ""
                } else {
                    "critical path"
                },
            );
            for result in self.on(target) {
                let ends = result
                    .timing
                    .critical_path
                    .as_ref()
                    .map(|path| format!("{} -> {}", path.from, path.to));
                text += &row(
                    &result.label(),
                    &|column| cell(Some(result), column),
                    &ends.unwrap_or_default(),
                );
            }
            for result in self.on(target) {
                if let Some(path) = result.timing.critical_path.as_ref().filter(|_| whole_paths) {
                    let _ = write!(text, "\ncritical path of {}:\n{path}", result.label());
                }
                if result.kind.lists_untimed_cells() && !result.timing.untimed.is_empty() {
                    let _ = writeln!(
                        text,
                        "\nnot timed in {}, with the paths in and out:",
                        result.label()
                    );
                    text.extend(
                        result
                            .timing
                            .untimed
                            .iter()
                            .map(|cells| format!("  {cells}\n")),
                    );
                }
            }
            text.push('\n');
        }
        text.extend(self.failures().map(|line| line + "\n"));
        text + &format!(
            "{} ({})\n",
            if self.passed() { "PASSED" } else { "FAILED" },
            self.provenance()
        )
    }

    /// One table with a row for each design, and the verification's counts if there are any.
    pub fn markdown(&self) -> String {
        // The tables of all three targets would not fit side by side.
        let shown = |target: Target| {
            let wanted = move |column: &&Column| match target {
                _ if self.targets().count() == 1 => true,
                Target::Sume => ![INVERTERS.0, SHIFTERS.0, RAM.0].contains(&column.0),
                _ => [LUTS.0, FMAX.0, RATE.0].contains(&column.0),
            };
            let measured =
                move |column: &&Column| self.on(target).any(|result| column.1(result).is_some());
            columns(target)
                .iter()
                .filter(wanted)
                .filter(measured)
                .map(move |column| (target, column))
        };
        let shown: Vec<(Target, &Column)> = self.targets().flat_map(shown).collect();
        let mut heads = vec!["design".to_owned()];
        heads.extend(
            self.verified
                .iter()
                .flat_map(|_| ["decisions checked", "mismatches"].map(str::to_owned)),
        );
        heads.extend(
            shown
                .iter()
                .map(|(target, column)| format!("{} {}", target.name(), column.0)),
        );
        let mut text = format!(
            "| {} |\n|---|{}\n",
            heads.join(" | "),
            "--:|".repeat(heads.len() - 1)
        );
        for design in self.targets().take(1).flat_map(|first| self.on(first)) {
            let mut row = vec![design.label()];
            if let Some((decisions, mismatches)) = self
                .verified
                .as_ref()
                .map(|file| file.totals(&design.name, design.kind, design.target))
            {
                row.extend([decisions.to_string(), mismatches.to_string()]);
            }
            let same = |target: Target| {
                self.on(target)
                    .find(|result| result.label() == design.label())
            };
            row.extend(
                shown
                    .iter()
                    .map(|(target, column)| cell(same(*target), column)),
            );
            let _ = writeln!(text, "| {} |", row.join(" | "));
        }
        let _ = writeln!(text, "\n{}.\n", self.provenance());
        text.extend(
            self.targets()
                .map(|target| format!("- `{}`: {}.\n", target.name(), target.about())),
        );
        text.extend(
            self.failures()
                .map(|line| format!("- `{}`\n", line.replace('`', "'"))),
        );
        text
    }

    /// Everything, with null for what a target cannot measure.
    pub fn json(&self) -> Value {
        let entry = |result: &Synthesis| {
            let used = result.resources.as_ref();
            let checked = self
                .verified
                .as_ref()
                .map(|verified| verified.totals(&result.name, result.kind, result.target));
            json!({
                "aqm": result.name,
                "kind": result.kind,
                "top": result.top,
                "target": result.target,
                "passed": result.failures.is_empty(),
                "failures": result.failures,
                "luts": used.map(|used| used.luts),
                "inverters": used.map(|used| used.inverters),
                "shift_luts": used.map(|used| used.shift_luts),
                "ram_luts": used.map(|used| used.ram_luts),
                "total_luts": used.map(Resources::total_luts),
                "ffs": used.map(|used| used.ffs),
                "dsps": used.map(|used| used.dsps),
                "brams": used.map(|used| used.brams),
                "logic_delay_ps": result.timing.logic_delay_ps,
                "fmax_mhz": result.timing.fmax_mhz,
                "decisions_per_second": result.decisions_per_second(),
                "decisions": checked.map(|totals| totals.0),
                "mismatches": checked.map(|totals| totals.1),
                "critical_path": result.timing.critical_path,
                "untimed": result.timing.untimed,
                "cells": used.map(|used| &used.cells),
            })
        };
        json!({
            "schema": 1,
            "passed": self.passed(),
            "rtl_hash": self.rtl_hash,
            "yosys": self.yosys,
            "nextpnr": self.router.as_ref().map(|router| &router.0),
            "seed": self.router.as_ref().map(|router| router.1),
            "cores": self.results.iter().map(entry).collect::<Vec<_>>(),
        })
    }
}
