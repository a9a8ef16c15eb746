//! The signals that Rust and sim/axis_shim.cpp exchange, and how much of them a queue has.

use crate::rtl::Shim;

pub const MOST_DATA_BYTES: usize = 512;
pub const MOST_SIDEBAND_BYTES: usize = 96;

/// What one side of a stream offers. Only the first bytes of each array have a port.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Transfer {
    pub data: [u8; MOST_DATA_BYTES],
    pub keep: [u8; MOST_DATA_BYTES / 8],
    pub sidebands: [u8; MOST_SIDEBAND_BYTES],
    pub valid: u8,
    pub last: u8,
}

impl Transfer {
    pub const NONE: Self = Self {
        data: [0; _],
        keep: [0; _],
        sidebands: [0; _],
        valid: 0,
        last: 0,
    };

    pub fn keeps(&self, byte: usize) -> bool {
        self.keep[byte / 8] >> (byte % 8) & 1 != 0
    }
}

/// The queue's inputs. They hold for `most_clocks`, or until a transfer or a change at its output.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Drive {
    pub source: Transfer,
    pub sink_ready: u8,
    pub reset: u8,
    pub most_clocks: u32,
}

/// The queue's outputs, just before the last of those clocks' edges.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Sample {
    pub sink: Transfer,
    pub source_ready: u8,
    /// Whether `sink` differs from the clock before.
    pub changed: u8,
}

pub struct QueueShim;

// SAFETY: both structs mirror those of the shim, and hold only integers.
#[allow(unsafe_code, reason = "vouches for the layouts")]
unsafe impl Shim for QueueShim {
    const SOURCE: &'static str = "sim/axis_shim.cpp";
    type Input = Drive;
    type Output = Sample;
}

/// One of `tuser`, `tid` and `tdest`, as a part of [`Transfer::sidebands`].
#[derive(Debug, Clone)]
pub struct Sideband {
    pub name: &'static str,
    pub first_byte: usize,
    pub bits: usize,
    /// Whether the output has it too, at the same width.
    pub is_output: bool,
}

impl Sideband {
    pub fn bytes(&self) -> std::ops::Range<usize> {
        self.first_byte..self.first_byte + self.bits.div_ceil(8)
    }
}

/// The widths of a queue's two streams.
#[derive(Debug, Clone)]
pub struct Bus {
    pub input_bytes: usize,
    pub output_bytes: usize,
    /// Every frame's length is a multiple of this. It is 1 if both streams have `tkeep`.
    pub granule: u32,
    pub sidebands: Vec<Sideband>,
}
