//! The parameters that the hardware holds noticeably otherwise than they were given.

use std::collections::BTreeSet;

use super::Results;
use crate::aqm::Applied;
use crate::{Result, units};

/// A smaller rounding is left to the JSON and the page.
const NOTICEABLE: f64 = 0.01;

/// The value in effect, if it is over 1% from the given one.
fn noticeable(applied: &Applied) -> Option<&str> {
    const READERS: [fn(&str) -> Result<f64>; 5] = [
        units::number,
        units::seconds,
        units::frequency,
        units::rate,
        units::bytes,
    ];
    let held = applied.rounded_to.as_deref()?;
    let read = |text| READERS.iter().find_map(|read| read(text).ok());
    let is_close = (read(&applied.value).zip(read(held)))
        .is_some_and(|(given, held)| (held - given).abs() <= NOTICEABLE * given.abs());
    (!is_close).then_some(held)
}

/// The first noticeable rounding of each parameter; a sweep can hold many.
pub(super) fn notes(results: &Results) -> String {
    let (mut seen, mut lines) = (BTreeSet::new(), String::new());
    for run in &results.runs {
        let describe = |applied: &'_ Applied| {
            let held = noticeable(applied)?;
            let is_new = seen.insert((run.name(), applied.name.clone()));
            is_new.then(|| format!("{} {} to {held}", applied.name, applied.value))
        };
        let rounded: Vec<String> = run.parameters.iter().filter_map(describe).collect();
        if !rounded.is_empty() {
            let (name, rounded) = (run.name(), rounded.join(", "));
            lines += &format!("{name}: the hardware rounded {rounded}\n");
        }
    }
    if lines.is_empty() || results.scenarios.len() <= 1 {
        return lines;
    }
    "The hardware rounded some parameters by over 1%; --json shows them.\n".to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_rounding_of_over_one_percent_is_noticeable() {
        for (given, held, is_noticeable) in [
            ("0.002", "0.001953125", true),
            ("0.1", "0.1000061", false),
            ("1ms", "995us", false),
            ("1ms", "1us", true),
            ("170Hz", "170.01Hz", false),
            ("1Gbps", "999Mbps", false),
            ("50000B", "49999.99B", false),
            ("1e-9", "0", true),
        ] {
            let applied = Applied {
                name: String::new(),
                value: given.to_owned(),
                rounded_to: Some(held.to_owned()),
            };
            assert_eq!(noticeable(&applied).is_some(), is_noticeable, "{given}");
        }
    }
}
