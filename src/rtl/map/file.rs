//! A port map as it is written.

use std::path::{Path, PathBuf};

use crate::scenario::{Node, parse_yaml};
use crate::units::{self, Picos};
use crate::{Error, Result, input};

const MAX_FILE_BYTES: u64 = 1 << 20;
const MAX_LATENCY: u64 = 1000;
/// Well under the clocks after which a core counts as hung.
const MAX_WAIT: u64 = 50_000;

/// One line of `inputs` or `outputs`.
#[derive(Debug, Clone, Default)]
pub struct Wire {
    /// In lower case, as all keys of our YAML are.
    pub port: String,
    /// A signal's name or a number, in lower case.
    pub signal: String,
    pub unit: Option<Picos>,
    /// The bits before and after the point.
    pub format: Option<(u32, u32)>,
    pub active_low: bool,
}

/// A port map. What it leaves out is found by name, or has a default.
#[derive(Debug, Clone, Default)]
pub struct PortMap {
    pub path: PathBuf,
    pub clock: Option<String>,
    pub reset: Option<String>,
    pub reset_active_low: Option<bool>,
    pub reset_clocks: Option<u32>,
    pub latency: Option<u32>,
    pub interval: Option<u32>,
    pub inputs: Vec<Wire>,
    pub outputs: Vec<Wire>,
}

fn text(node: &Node) -> Result<&str> {
    let wrong = || Error::input(format!("is {}; give one word or number", node.describe()));
    node.as_text().map(str::trim).ok_or_else(wrong)
}

fn clocks(node: &Node, least: u64, most: u64) -> Result<Option<u32>> {
    match units::count(text(node)?) {
        Ok(count) if (least..=most).contains(&count) => Ok(Some(count as u32)),
        _ => Err(Error::input(format!(
            "is {}; give a whole number of clocks from {least} to {most}",
            node.describe()
        ))),
    }
}

fn is_low(node: &Node) -> Result<bool> {
    match text(node)?.to_lowercase().as_str() {
        "low" => Ok(true),
        "high" => Ok(false),
        other => Err(Error::unknown("level", other, &["low", "high"])),
    }
}

fn format(node: &Node) -> Result<(u32, u32)> {
    let lower = text(node)?.to_lowercase();
    let parts = lower
        .trim_start_matches('u')
        .strip_prefix('q')
        .and_then(|rest| rest.split_once('.'));
    let bits = |text: &str| text.parse::<u8>().ok().map(u32::from);
    parts
        .and_then(|(whole, fraction)| bits(whole).zip(bits(fraction)))
        .ok_or_else(|| {
            Error::input(format!(
                "is {}; give the bits before and after the point, as in Q8.12",
                node.describe()
            ))
        })
}

fn unit(node: &Node) -> Result<Picos> {
    match units::time(text(node)?)? {
        0 => Err(Error::input("must be above 0")),
        unit => Ok(unit),
    }
}

/// Calls `take` with each key of a map. An error names the key.
fn each_key(node: &Node, mut take: impl FnMut(&str, &Node) -> Result<()>) -> Result<()> {
    if !matches!(node, Node::Map(_) | Node::Empty) {
        return Err(Error::input(format!(
            "is {}; give a map of `key: value`",
            node.describe()
        )));
    }
    let mut entries = node.entries().iter();
    entries.try_for_each(|(key, value)| take(key, value).map_err(|error| error.at(key)))
}

fn wires(node: &Node) -> Result<Vec<Wire>> {
    let mut wires = Vec::new();
    each_key(node, |port, value| {
        let mut wire = Wire {
            port: port.to_owned(),
            ..Wire::default()
        };
        if let Node::Map(_) = value {
            each_key(value, |key, value| {
                match key {
                    "from" | "to" => wire.signal = text(value)?.to_lowercase(),
                    "unit" => wire.unit = Some(unit(value)?),
                    "format" => wire.format = Some(format(value)?),
                    "active" => wire.active_low = is_low(value)?,
                    _ => {
                        return Err(Error::unknown(
                            "key",
                            key,
                            &["from", "to", "unit", "format", "active"],
                        ));
                    }
                }
                Ok(())
            })?;
        } else {
            wire.signal = text(value)?.to_lowercase();
        }
        if wire.signal.is_empty() {
            return Err(Error::input(
                "name its signal, as in { from: sojourn, unit: 4ns }",
            ));
        }
        wires.push(wire);
        Ok(())
    })?;
    Ok(wires)
}

impl PortMap {
    /// Reads the file. An error names it and the key.
    pub fn load(path: &Path) -> Result<Self> {
        let bytes = input::read(path, MAX_FILE_BYTES)?;
        let map = Self::parse(&String::from_utf8_lossy(&bytes));
        Ok(Self {
            path: path.to_owned(),
            ..map.map_err(|error| error.at(path.display()))?
        })
    }

    pub(super) fn parse(yaml: &str) -> Result<Self> {
        const KEYS: &[&str] = &[
            "version", "clock", "reset", "latency", "interval", "inputs", "outputs",
        ];
        let root = parse_yaml(yaml)?;
        if root == Node::Empty {
            return Err(Error::input(
                "it is empty; `aqm-cosim ports` writes a first guess",
            ));
        }
        if let Some(version) = root
            .get("version")
            .filter(|node| node.as_text() != Some("1"))
        {
            return Err(Error::input(format!(
                "version: is {}; this program reads version 1",
                version.describe()
            )));
        }
        let mut map = Self::default();
        each_key(&root, |key, value| {
            match key {
                "version" => {}
                "clock" => map.clock = Some(text(value)?.to_owned()),
                "reset" => map.read_reset(value)?,
                "latency" => map.latency = clocks(value, 0, MAX_LATENCY)?,
                "interval" => map.interval = clocks(value, 1, MAX_LATENCY)?,
                "inputs" => map.inputs = wires(value)?,
                "outputs" => map.outputs = wires(value)?,
                _ => return Err(Error::unknown("key", key, KEYS)),
            }
            Ok(())
        })?;
        Ok(map)
    }

    fn read_reset(&mut self, node: &Node) -> Result<()> {
        if let Node::Text(port) = node {
            self.reset = Some(port.clone());
            return Ok(());
        }
        each_key(node, |key, value| {
            match key {
                "port" => self.reset = Some(text(value)?.to_owned()),
                "active" => self.reset_active_low = Some(is_low(value)?),
                "clocks" => self.reset_clocks = clocks(value, 1, MAX_WAIT)?,
                _ => return Err(Error::unknown("key", key, &["port", "active", "clocks"])),
            }
            Ok(())
        })
    }
}
