//! Readers of flags' values.

use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::cosim::Engine;
use crate::rtl::{Compare, SimulatorKind};
use crate::{Error, Result, units};

/// A word that a flag takes, what it stands for, and its help.
pub type Choice<T> = (&'static str, T, &'static str);

pub const ENGINES: &[Choice<Engine>] = &[
    (
        "cosim",
        Engine::Cosim,
        "The golden model decides, and the RTL must agree on every beat",
    ),
    (
        "model",
        Engine::Model,
        "The golden model alone; needs no Verilator",
    ),
    ("rtl", Engine::Rtl, "The RTL alone, in the loop"),
];

pub const COMPARISONS: &[Choice<Compare>] = &[
    ("all", Compare::All, "Decisions and probes"),
    (
        "decisions",
        Compare::Decisions,
        "Verdicts, their causes and the choice of queues, but no probes",
    ),
    (
        "verdicts",
        Compare::Verdicts,
        "Pass, mark or drop, and whether it hits the head",
    ),
    (
        "behaviour",
        Compare::Behaviour,
        "No single answer, but the statistics of all, within a tolerance",
    ),
];

/// All but the last, which is not bit for bit.
pub const EXACT_COMPARISONS: &[Choice<Compare>] = COMPARISONS.split_at(COMPARISONS.len() - 1).0;

pub const SIMULATORS: &[Choice<SimulatorKind>] = &[
    (
        "verilator",
        SimulatorKind::Verilator,
        "The reference, with assertions, waveforms and line coverage",
    ),
    (
        "lanes",
        SimulatorKind::Lanes,
        "Yosys's netlist, many runs or episodes at once; Verilator repeats a failure",
    ),
];

/// Reads one of `choices`.
pub fn one_of<T>(choices: &'static [Choice<T>]) -> impl TypedValueParser<Value = T>
where
    T: Clone + Send + Sync,
{
    let words = choices
        .iter()
        .map(|(word, _, help)| PossibleValue::new(word).help(help));
    PossibleValuesParser::new(words).try_map(move |given| {
        let choice = choices.iter().find(|(word, ..)| *word == given);
        choice.map(|(_, value, _)| value.clone()).ok_or("unknown")
    })
}

/// The word that stands for `value`.
pub fn word_for<T: PartialEq>(choices: &[Choice<T>], value: &T) -> &'static str {
    let choice = choices.iter().find(|(_, each, _)| each == value);
    choice.map_or("", |(word, ..)| word)
}

pub fn duration(text: &str) -> Result<Duration> {
    Duration::try_from_secs_f64(units::seconds(text)?)
        .map_err(|_| Error::input("give a time such as 30s"))
}

/// A count, or a hexadecimal number after `0x`.
pub fn offset(text: &str) -> Result<u64> {
    match text.to_lowercase().strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16)
            .map_err(|_| Error::input(format!("`{text}` is not a hexadecimal number"))),
        None => units::count(text),
    }
}

pub fn percent(text: &str) -> Result<f64> {
    match text.trim_end_matches('%').parse() {
        Ok(number @ 0.0..=100.0) => Ok(number),
        _ => Err(Error::input("give a number from 0 to 100")),
    }
}
