//! Finds latches, multiple drivers, undriven wires and logic loops, before mapping hides them.

use super::Design;
use super::reading::Reading;
use super::yosys::LATCH;
use crate::{Error, Result};

const MAX_SHOWN: usize = 10;

/// What makes `design` unfit for synthesis, one line each.
pub(super) fn defects(design: &Design) -> Result<Vec<String>> {
    // `insbuf` turns each assignment into a cell, so that two on one wire show even if one is a
    // constant. Dead logic goes before the second look, because it may hold harmless latches.
    let script = format!(
        "hierarchy -check -top {}\nproc -noopt\ndesign -save elaborated\n\
         insbuf\ntee -q -o drivers.txt check\n\
         design -load elaborated\nflatten\nopt_expr -keepdc\nopt_clean\ntee -q -o check.txt check\n\
         tee -q -o latches.txt select -list t:$*latch* %co:+[Q] w:* %i\n",
        design.top
    );
    let reading = Reading {
        keeps_primitives: true,
        ..design.reading()
    };
    let mut outputs = match reading.outputs(&script, &["drivers.txt", "check.txt", "latches.txt"]) {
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
    for warning in outputs.take("drivers.txt").split("Warning: ") {
        if let Some(rest) = warning.strip_prefix("multiple conflicting drivers for ") {
            defects.push(format!("multiple drivers: {}", signal(rest)));
        }
    }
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
