//! A Verilated test top, seen at its pins.

use super::core_hash;
use crate::aqm::Algorithm;
use crate::rtl::{Build, Library, Options, Shim, Sources, Verilated};
use crate::{Error, Result};

/// The bit of [`PinsIn::flags`] that is the active-low reset.
pub const RST_N: u32 = 1;

/// Mirrors `PinsIn` in sim/board_shim.cpp.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct PinsIn {
    pub flags: u32,
    pub address: u32,
    pub data: u32,
}

/// Mirrors `PinsOut` there: the outputs just before a rising edge.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct PinsOut {
    pub flags: u32,
    pub data: u32,
}

const _: () = assert!(size_of::<PinsIn>() == 12 && size_of::<PinsOut>() == 8);

/// The shim that gives a test top one set of pins a clock.
pub struct BoardShim;

#[allow(unsafe_code, reason = "vouches for the shim's layouts")]
// SAFETY: both types mirror the shim's, and hold plain integers.
unsafe impl Shim for BoardShim {
    const SOURCE: &'static str = "sim/board_shim.cpp";
    type Input = PinsIn;
    type Output = PinsOut;
}

pub struct Pins(Verilated<BoardShim>);

impl Pins {
    /// The library of the test top `top` around the core of `algorithm`.
    pub(super) fn build(
        tree: &Sources,
        algorithm: &Algorithm,
        top: &str,
        flags: &[String],
    ) -> Result<Library<BoardShim>> {
        let identity = [
            format!("-GALGORITHM=\"{}\"", algorithm.name),
            format!("-GRtlHash=32'h{:x}", core_hash(tree, algorithm)?),
        ];
        let build = Build {
            label: format!("{top}_{}", algorithm.name),
            sources: tree.needed_by(top)?,
            top: top.to_owned(),
            flags: [&identity[..], flags].concat(),
            optimise: "-O2",
        };
        build.library()
    }

    /// Powers it on with random state, and resets it.
    pub(super) fn open(library: &Library<BoardShim>) -> Result<Self> {
        let mut pins = Self(Verilated::open(library, &Options::default())?);
        pins.clock(&[PinsIn::default(); 2])?;
        Ok(pins)
    }

    /// Runs one clock for each set of inputs.
    pub(super) fn clock(&mut self, inputs: &[PinsIn]) -> Result<Vec<PinsOut>> {
        let mut outputs = vec![PinsOut::default(); inputs.len()];
        let (_, fault) = self
            .0
            .exchange(inputs, &mut outputs, &mut vec![0; inputs.len()]);
        fault.map_or(Ok(outputs), |fault| {
            Err(Error::tool(format!(
                "the simulated board stopped: {}",
                fault.message
            )))
        })
    }
}
