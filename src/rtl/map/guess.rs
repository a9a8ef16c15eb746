//! A first port map, from the names of a module's ports.

use std::fmt::Write as _;

use super::connections::Signal;
use super::names::{
    DEPARTURE, find_clock, find_reset, is_active_low, mentions, signal_of, suggestion,
};
use crate::rtl::ports::{Direction, Port};
use crate::rtl::verilog::{Token, text_at};

/// Whether `module` gives `port` a value with `<=`, which makes it a register.
fn is_register(module: &[Token<'_>], port: &Port) -> bool {
    (1..module.len()).any(|at| {
        module[at].text == port.name
            && [text_at(module, at + 1), text_at(module, at + 2)] == ["<", "="]
            && [";", ")", ":", "begin", "end", "else"].contains(&module[at - 1].text)
    })
}

fn input_line(port: &Port, signal: Option<Signal>) -> String {
    let name = &port.name;
    match signal {
        Some(time @ (Signal::Now | Signal::Sojourn)) => {
            let unit = ["ns", "ms"].into_iter().find(|unit| mentions(name, unit));
            let (signal, unit) = (time.name(), unit.unwrap_or("us"));
            format!("{name}: {{ from: {signal}, unit: 1{unit} }}  # check the unit")
        }
        Some(signal) => format!("{name}: {}", signal.name()),
        None => format!(
            "{}  # not recognised; give a signal or its value",
            suggestion(port)
        ),
    }
}

/// A probe's format is not in its name, so its line is left for the user to turn on.
fn output_line(port: &Port, signal: Option<Signal>) -> String {
    let (name, bits) = (&port.name, port.bits);
    match signal {
        Some(Signal::Average) => format!("# {name}: {{ to: average, format: Q{bits}.0 }}"),
        Some(Signal::Probability) => format!("# {name}: {{ to: probability, format: Q0.{bits} }}"),
        Some(signal) => format!("{name}: {}", signal.name()),
        None => format!("# {name} is left open"),
    }
}

/// A map for the module `top`, whose tokens are `module`. The ports in `connected` are found by
/// their names, as a core's or a queue's are; without any it is a decision block.
pub fn guess(top: &str, ports: &[Port], module: &[Token<'_>], connected: &[&Port]) -> String {
    let mut map = format!(
        "# A first guess at the ports of {top}, from their names. Check each line.\nversion: 1\n"
    );
    let (clock, reset) = (find_clock(ports), find_reset(ports));
    if let Some(clock) = clock {
        writeln!(map, "clock: {}", clock.name).ok();
    }
    if let Some(reset) = reset {
        let level = if is_active_low(&reset.name) {
            "low"
        } else {
            "high"
        };
        writeln!(map, "reset: {{ port: {}, active: {level} }}", reset.name).ok();
    }
    let is_block = connected.is_empty();
    let is_left = |port: &&Port| ![clock, reset].contains(&Some(port)) && !connected.contains(port);
    let left = |direction| {
        ports
            .iter()
            .filter(is_left)
            .filter(move |port| port.direction == direction)
    };
    // A block that measures delay and has no timer decides as packets leave, like CoDel.
    let reads = |signal| left(Direction::Input).any(|port| signal_of(port, false) == Some(signal));
    let only_departs = left(Direction::Input).any(|port| mentions(&port.name, DEPARTURE))
        && !reads(Signal::Arrival);
    let on_departure = only_departs || reads(Signal::Sojourn) && !reads(Signal::Tick);
    let signal = |port| signal_of(port, on_departure).filter(|_| is_block);

    let mut outputs: Vec<(&Port, Option<Signal>)> = Vec::new();
    for port in left(Direction::Output).filter(|_| is_block) {
        let is_taken = outputs.iter().any(|(_, other)| *other == signal(port));
        outputs.push((port, signal(port).filter(|_| !is_taken)));
    }
    if is_block
        && outputs
            .iter()
            .all(|(_, signal)| *signal != Some(Signal::Valid))
    {
        let is_verdict = |port: &Port, signal: &Option<Signal>| {
            signal.is_some_and(|signal| signal != Signal::Ready) && port.bits == 1
        };
        let registered = outputs
            .iter()
            .any(|(port, signal)| is_verdict(port, signal) && is_register(module, port));
        writeln!(
            map,
            "latency: {}  # clocks from an event to its outputs",
            u8::from(registered)
        )
        .ok();
    }
    let inputs = left(Direction::Input).map(|port| match is_block {
        true => input_line(port, signal(port)),
        false
            if ["clock", "reset"]
                .iter()
                .any(|end| suggestion(port).ends_with(end)) =>
        {
            suggestion(port)
        }
        false => format!("{}: 0  # give its value", port.name),
    });
    let outputs = outputs
        .iter()
        .map(|(port, signal)| output_line(port, *signal));
    for (key, lines) in [
        ("inputs", inputs.collect::<Vec<_>>()),
        ("outputs", outputs.collect()),
    ] {
        if !lines.is_empty() {
            writeln!(map, "{key}:\n  {}", lines.join("\n  ")).ok();
        }
    }
    map
}
