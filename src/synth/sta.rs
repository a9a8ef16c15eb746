//! Reads the report of Yosys's `sta`: cell delays with no wires.

use std::collections::{BTreeMap, BTreeSet};

use super::netlist::Netlist;
use super::path::{CriticalPath, Step};
use crate::{Error, Result};

const ARRIVAL: &str = "Latest arrival time";

/// The logic delay in picoseconds and its path, unless the design has no path at all.
pub(super) fn slowest(report: &str, netlist: &Netlist) -> Result<Option<(u64, CriticalPath)>> {
    if report.contains("No timing paths found") {
        return Ok(None);
    }
    // The report runs backwards: `TIME CELL (TYPE.PINS)` lines, each but the first below its net.
    let lines = report
        .lines()
        .skip_while(|line| !line.starts_with(ARRIVAL))
        .skip(1);
    let mut steps: Vec<Step> = Vec::new();
    let mut net = None;
    let mut launched_by = None;
    for line in lines
        .map(str::trim)
        .take_while(|line| !line.is_empty())
        .filter(|line| !line.starts_with("Warning"))
    {
        let timed = line
            .split_once(' ')
            .and_then(|(time, rest)| Some((time.parse().ok()?, rest.rsplit_once('(')?)));
        let Some((time_ps, (name, pins))) = timed else {
            net = netlist.net_name(line);
            if let [end] = steps.as_mut_slice()
                && end.cell == "output"
            {
                end.signal.clone_from(&net);
            }
            continue;
        };
        let (name, pins) = (name.trim(), pins.trim_end_matches(')'));
        let (cell, signal) = match pins {
            "<primary input>" if launched_by.is_some() => break,
            "<primary input>" => ("input", netlist.net_name(name)),
            "<primary output>" | "<unknown>" => ("output", None),
            _ if steps.is_empty() => (pins, netlist.held_by(name)),
            _ if is_clock_arc(pins) => (pins, net.take().or_else(|| netlist.held_by(name))),
            _ => (pins, net.take()),
        };
        launched_by = is_clock_arc(pins).then_some(name);
        steps.push(Step {
            time_ps,
            cell: cell.to_owned(),
            signal,
            source: netlist.source(name),
        });
    }
    let delay = steps.first().map(|end| end.time_ps);
    steps.reverse();
    let slowest = delay.zip(CriticalPath::through(steps));
    slowest
        .map(Some)
        .ok_or_else(|| Error::tool(format!("Yosys's timing report has no `{ARRIVAL}`")))
}

fn is_clock_arc(pins: &str) -> bool {
    let from = pins
        .split_once('.')
        .and_then(|(_, arc)| arc.split_once("->"));
    from.is_some_and(|(pin, _)| pin.contains("CLK") || pin == "C" && pins.starts_with("FD"))
}

/// The cells that `sta` has no delays for, so that no path into or out of them is measured.
pub(super) fn untimed(report: &str, netlist: &Netlist) -> Vec<String> {
    let skipped = |line: &&str| line.contains("has no timing arcs") || line.contains("! Ignoring");
    let kinds: BTreeSet<&str> = report
        .lines()
        .filter(skipped)
        .filter_map(|line| line.split('\'').nth(1))
        .collect();
    let mut groups: BTreeMap<(String, &str), usize> = BTreeMap::new();
    for (cell, kind) in netlist
        .cells()
        .filter(|(_, kind)| kinds.contains(kind) && *kind != "$scopeinfo")
    {
        let name = netlist
            .held_by(cell)
            .or_else(|| netlist.source(cell))
            .unwrap_or_else(|| "unnamed".to_owned());
        *groups.entry((name, kind)).or_default() += 1;
    }
    groups
        .into_iter()
        .map(|((name, kind), count)| format!("{name} ({count} x {kind})"))
        .collect()
}
