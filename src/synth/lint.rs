//! Finds latches, multiple drivers, undriven wires and logic loops, before mapping hides them.

use super::Design;
use super::reading::Reading;
use super::yosys::LATCH;
use crate::{Error, Result};

const MAX_SHOWN: usize = 10;

/// Commands that turn processes into cells, and write [`DRIVERS_FILE`].
///
/// On a copy, each assignment becomes a cell, so that two on one wire show even if one is a
/// constant. It is an inverter so that it survives the removal of what nothing reads, such as a loop
/// variable that two processes share.
pub(super) const FIND_DRIVERS: &str = "design -save elaborated\n\
    insbuf -buf $_NOT_ A Y\nproc -noopt\ninsbuf -buf $_NOT_ A Y\nopt_clean\n\
    tee -q -o drivers.txt check\ndesign -load elaborated\nproc -noopt\n";
pub(super) const DRIVERS_FILE: &str = "drivers.txt";

/// The wires that have several drivers, from the text of [`DRIVERS_FILE`].
pub(super) fn multiple_drivers(report: &str) -> Vec<String> {
    let warnings = report
        .split("Warning: multiple conflicting drivers for ")
        .skip(1);
    let mut wires: Vec<String> = warnings.map(signal).collect();
    wires.dedup();
    wires
}

/// What makes `design` unfit for synthesis, one line each.
pub(super) fn defects(design: &Design) -> Result<Vec<String>> {
    // Dead logic goes before the second look, because it may hold harmless latches.
    let script = format!(
        "hierarchy -check -top {}\n{FIND_DRIVERS}\
         flatten\nopt_expr -keepdc\nopt_clean\ntee -q -o check.txt check\n\
         tee -q -o latches.txt select -list t:$*latch* %co:+[Q] w:* %i\n",
        design.top
    );
    let reading = Reading {
        keeps_primitives: true,
        ..design.reading()
    };
    let mut outputs = match reading.outputs(&script, &[DRIVERS_FILE, "check.txt", "latches.txt"]) {
        // Yosys itself stops at a latch in `always_comb`.
        Err(Error::Input(message)) if message.contains(LATCH) => {
            return Ok(vec![format!(
                "latch: {}",
                message.split('`').nth(1).map_or(message.clone(), signal)
            )]);
        }
        outputs => outputs?,
    };
    let mut defects: Vec<String> = Vec::new();
    let latches = outputs.take("latches.txt");
    defects.extend(
        latches
            .lines()
            .map(|line| format!("latch: {}", line.replacen('/', ".", 1))),
    );
    let wires = multiple_drivers(&outputs.take(DRIVERS_FILE));
    defects.extend(wires.iter().map(|wire| format!("multiple drivers: {wire}")));
    for warning in outputs.take("check.txt").split("Warning: ") {
        if warning.starts_with("found logic loop") {
            let wire = warning
                .lines()
                .find_map(|line| line.trim().strip_prefix("wire \\"));
            defects.push(format!(
                "logic loop: {}",
                wire.map_or(design.top.clone(), signal)
            ));
        } else if let Some(rest) = warning
            .strip_prefix("Wire ")
            .filter(|rest| rest.contains("has no driver"))
        {
            defects.push(format!("no driver: {}", signal(rest)));
        }
    }
    defects.sort();
    defects.dedup();
    if defects.len() > MAX_SHOWN {
        let more = defects.split_off(MAX_SHOWN).len();
        defects.push(format!("and {more} more defects"));
    }
    Ok(defects)
}

/// The signal that `text` starts with, without its bit index.
fn signal(text: &str) -> String {
    let name = text.split([' ', '\n']).next().unwrap_or(text);
    name.trim_end_matches([':', '\'']).replace('\\', "")
}
