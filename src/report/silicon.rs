//! What `synth --json` found, to show beside an algorithm's behaviour.

use serde::Deserialize;

use crate::{Error, Result};

/// The cores of one synthesis run.
#[derive(Debug, Clone, Deserialize)]
pub struct Silicon {
    rtl_hash: Option<String>,
    cores: Vec<Cost>,
}

#[derive(Debug, Clone, Deserialize)]
pub(super) struct Cost {
    aqm: String,
    kind: Option<String>,
    target: Option<String>,
    pub luts: Option<u64>,
    pub dsps: Option<u64>,
    pub logic_delay_ps: Option<u64>,
    pub fmax_mhz: Option<f64>,
}

impl Silicon {
    /// Reads what `synth --json` wrote.
    pub fn from_json(json: &[u8]) -> Result<Self> {
        match serde_json::from_slice::<Self>(json) {
            Ok(silicon) if silicon.cores.is_empty() => Err(Error::input("it lists no cores")),
            read => read
                .map_err(|cause| Error::input(format!("this is not the JSON of `synth`: {cause}"))),
        }
    }

    /// Whether it was made from other RTL than the tree with this hash.
    pub fn differs_from(&self, rtl_hash: &str) -> bool {
        self.rtl_hash.as_ref().is_some_and(|own| own != rtl_hash)
    }

    pub(super) fn cost(&self, aqm: &str) -> Option<&Cost> {
        self.cores
            .iter()
            .find(|core| core.aqm == aqm && core.kind.as_deref().is_none_or(|kind| kind == "core"))
    }

    /// A column's title, with the FPGA that it is for.
    pub(super) fn title(&self, figure: &str) -> String {
        self.cores[0]
            .target
            .as_ref()
            .map_or(figure.to_owned(), |target| format!("{figure} on {target}"))
    }
}
