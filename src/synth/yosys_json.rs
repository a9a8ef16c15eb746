//! What Yosys's `write_json` holds.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use crate::{Error, Result};

/// Each bit is a net's number, or a constant as text.
pub type Bits = Vec<Value>;

#[derive(Default, Deserialize)]
pub struct Attributes {
    pub src: Option<String>,
    /// A register's first value, highest bit first.
    pub init: Option<String>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub attributes: Attributes,
    pub parameters: BTreeMap<String, Value>,
    /// Empty for a cell whose module Yosys does not know.
    #[serde(default)]
    pub port_directions: BTreeMap<String, String>,
    pub connections: BTreeMap<String, Bits>,
}

impl Cell {
    pub fn is_output(&self, port: &str) -> bool {
        self.port_directions
            .get(port)
            .is_some_and(|direction| direction == "output")
    }
}

/// A port or a named wire.
#[derive(Deserialize)]
pub struct Net {
    pub bits: Bits,
    /// The index of its lowest bit.
    #[serde(default)]
    pub offset: i64,
    pub direction: Option<String>,
    #[serde(default)]
    pub attributes: Attributes,
}

#[derive(Deserialize)]
pub struct Module {
    pub ports: BTreeMap<String, Net>,
    pub cells: BTreeMap<String, Cell>,
    pub netnames: BTreeMap<String, Net>,
}

impl Module {
    pub fn parse(json: &str, name: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct File {
            modules: BTreeMap<String, Module>,
        }
        let unreadable =
            |cause: String| Error::tool(format!("cannot read Yosys's netlist: {cause}"));
        let mut file: File =
            serde_json::from_str(json).map_err(|cause| unreadable(cause.to_string()))?;
        file.modules
            .remove(name)
            .ok_or_else(|| unreadable(format!("it has no module {name}")))
    }
}
