//! Checks that a user's module has the ports of a core.

use super::{Build, Sources};
use crate::{Error, Result};

#[derive(Debug, PartialEq, Eq)]
struct Port<'a> {
    name: &'a str,
    direction: &'a str,
    bits: u32,
}

const fn port(name: &'static str, direction: &'static str, bits: u32) -> Port<'static> {
    Port {
        name,
        direction,
        bits,
    }
}

const PORTS: [Port<'static>; 8] = [
    port("clk_i", "input", 1),
    port("rst_ni", "input", 1),
    port("in_valid_i", "input", 1),
    port("in_ready_o", "output", 1),
    port("in_beat_i", "input", 256),
    port("out_valid_o", "output", 1),
    port("out_ready_i", "input", 1),
    port("out_response_o", "output", 128),
];

impl<'a> Port<'a> {
    /// Reads a line of Verilator's header, such as `VL_INW(&in_beat_i,255,0,8);`.
    fn parse(line: &'a str) -> Option<Self> {
        let (kind, rest) = line.trim().strip_prefix("VL_")?.split_once("(&")?;
        let directions = [("INOUT", "inout"), ("IN", "input"), ("OUT", "output")];
        let (_, direction) = directions
            .into_iter()
            .find(|(start, _)| kind.starts_with(start))?;
        let mut parts = rest.split([',', ')']);
        let name = parts.next()?;
        let mut bound = || parts.next()?.parse::<i32>().ok();
        Some(Self {
            name,
            direction,
            bits: bound()?.abs_diff(bound()?) + 1,
        })
    }

    fn shape(&self) -> String {
        format!(
            "an {} of {} bit{}",
            self.direction,
            self.bits,
            if self.bits == 1 { "" } else { "s" }
        )
    }
}

/// A core's ports, each joined to the signal of its name.
pub fn connections() -> String {
    PORTS.map(|port| format!(".{0}({0})", port.name)).join(", ")
}

/// A core's ports, as a module declares them.
pub fn declarations() -> String {
    PORTS
        .map(|port| {
            format!(
                "{} wire [{}:0] {}",
                port.direction,
                port.bits - 1,
                port.name
            )
        })
        .join(", ")
}

/// Refuses a `top` that lacks a port, has one of another shape, or has an input that nothing would
/// drive.
pub fn check(sources: &Sources, top: &str, parameters: &[(String, String)]) -> Result<()> {
    let flags = parameters
        .iter()
        .map(|(name, value)| format!("-G{name}={value}"))
        .collect();
    let (label, sources) = (top.to_owned(), sources.clone());
    let header = Build {
        label,
        sources,
        top: top.to_owned(),
        flags,
        optimise: "",
    }
    .header()?;
    let found: Vec<Port<'_>> = header.lines().filter_map(Port::parse).collect();
    let mut faults = Vec::new();
    for wanted in &PORTS {
        match found.iter().find(|port| port.name == wanted.name) {
            None => faults.push(format!(
                "port `{}` is missing; it must be {}",
                wanted.name,
                wanted.shape()
            )),
            Some(port) if port != wanted => {
                faults.push(format!(
                    "port `{}` is {}; it must be {}",
                    port.name,
                    port.shape(),
                    wanted.shape()
                ));
            }
            Some(_) => {}
        }
    }
    let extra = found.iter().filter(|port| {
        port.direction != "output" && PORTS.iter().all(|ours| ours.name != port.name)
    });
    faults.extend(extra.map(|port| {
        format!(
            "nothing would drive port `{}`; tie it off in a wrapper",
            port.name
        )
    }));
    if faults.is_empty() {
        return Ok(());
    }
    Err(Error::input(format!(
        "module {top} does not have the ports of a core:\n  {}",
        faults.join("\n  ")
    )))
}
