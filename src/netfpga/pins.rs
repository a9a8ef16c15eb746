//! The block's pins in one clock. sim/netfpga_shim.cpp and sim/netfpga_top.sv have the same layout.

use std::fmt;

use super::registers::Write;
use crate::aqm::{Beat, Response};
use crate::rtl::{Fault, Shim, Verilated};

/// Bytes in the widest transfer.
const WIDEST: usize = 128;

/// A transfer of an AXI stream.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C)]
pub struct Word {
    pub data: [u8; WIDEST],
    pub keep: [u8; 16],
    pub user: [u8; 16],
}

impl Default for Word {
    fn default() -> Self {
        Self {
            data: [0; WIDEST],
            keep: [0; 16],
            user: [0; 16],
        }
    }
}

/// The `tkeep` of 1 to 128 bytes.
pub fn keep_of(bytes: usize) -> [u8; 16] {
    (u128::MAX >> (WIDEST - bytes)).to_le_bytes()
}

/// A read or a write of a register.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Access {
    pub address: u32,
    /// The value and the byte strobes, for a write.
    pub write: Option<(u32, u8)>,
}

impl Access {
    /// The bits of an address that choose a register.
    pub const ADDRESS_MASK: u32 = 0xffc;
}

impl From<&Write> for Access {
    fn from(write: &Write) -> Self {
        Self {
            address: write.address,
            write: Some((write.value, 0xf)),
        }
    }
}

impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let address = self.address;
        match self.write {
            Some((value, strobes)) => {
                write!(
                    f,
                    "a write of {value:#x} to {address:#05x} with strobes {strobes:#06b}"
                )
            }
            None => write!(f, "a read of {address:#05x}"),
        }
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Inputs {
    pub word: Word,
    pub flags: u32,
    pub address: u32,
    pub value: u32,
}

impl Inputs {
    pub const RESET: u32 = 1 << 0;
    pub const TVALID: u32 = 1 << 1;
    pub const TLAST: u32 = 1 << 2;
    pub const AWVALID: u32 = 1 << 3;
    pub const WVALID: u32 = 1 << 4;
    pub const BREADY: u32 = 1 << 5;
    pub const ARVALID: u32 = 1 << 6;
    pub const RREADY: u32 = 1 << 7;
    pub const STROBES_AT: u32 = 8;
    pub const BUS_RESET: u32 = 1 << 12;
    /// Which of the two clocks rise.
    pub const EDGE: u32 = 1 << 13;
    pub const BUS_EDGE: u32 = 1 << 14;
    /// Port 0's; the others follow.
    pub const TREADY: u32 = 1 << 16;

    pub fn strobes(&self) -> u8 {
        (self.flags >> Self::STROBES_AT) as u8 & 0xf
    }

    pub fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct PortOutputs {
    beat: [u32; 8],
    response: [u8; 16],
    pub word: Word,
    flags: u32,
    pub bytes_removed: u32,
}

impl PortOutputs {
    pub const TVALID: u32 = 1 << 0;
    pub const TLAST: u32 = 1 << 1;
    pub const STORED: u32 = 1 << 2;
    pub const DROPPED: u32 = 1 << 3;
    pub const REMOVED: u32 = 1 << 4;
    // The rest are taps inside the block.
    pub const BEAT_VALID: u32 = 1 << 5;
    pub const BEAT_READY: u32 = 1 << 6;
    pub const ANSWERED: u32 = 1 << 7;
    pub const POP: u32 = 1 << 8;
    pub const POP_DROPS: u32 = 1 << 9;
    pub const FINISHED: u32 = 1 << 10;
    pub const OVERRUN: u32 = 1 << 11;
    // Only linked lists have these.
    pub const PICK: u32 = 1 << 12;
    pub const PICK_DISCARDS: u32 = 1 << 13;
    pub const ANSWER_TAKEN: u32 = 1 << 14;
    pub const SCARCE: u32 = 1 << 15;
    pub const REMOVES_DISCARD: u32 = 1 << 16;
    const PICK_QUEUE_AT: u32 = 17;

    pub fn pick_queue(&self) -> u16 {
        (self.flags >> Self::PICK_QUEUE_AT) as u16
    }

    pub fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    pub fn beat(&self) -> Beat {
        Beat::from_words(self.beat)
    }

    pub fn response(&self) -> Response {
        Response::from_bits(u128::from_le_bytes(self.response))
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Outputs {
    pub ports: [PortOutputs; 5],
    flags: u32,
    pub value: u32,
    access_address: u32,
    access_value: u32,
    pub bytes_stored: u32,
    pub bytes_dropped: u32,
}

impl Outputs {
    pub const TREADY: u32 = 1 << 0;
    pub const AWREADY: u32 = 1 << 1;
    pub const WREADY: u32 = 1 << 2;
    pub const BVALID: u32 = 1 << 3;
    pub const ARREADY: u32 = 1 << 4;
    pub const RVALID: u32 = 1 << 5;
    /// Any bit of BRESP or RRESP.
    pub const NOT_OKAY: u32 = 0xf << 6;
    // The rest tap the bus on the queues' clock.
    const WRITES: u32 = 1 << 10;
    const READS: u32 = 1 << 11;
    const STROBES_AT: u32 = 12;

    /// The access that reaches the registers in this clock.
    pub fn access(&self) -> Option<Access> {
        let write = (self.access_value, (self.flags >> Self::STROBES_AT) as u8);
        self.has(Self::WRITES | Self::READS).then(|| Access {
            address: self.access_address,
            write: self.has(Self::WRITES).then_some(write),
        })
    }

    pub fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }
}

const _: () = assert!(size_of::<Inputs>() == 172 && size_of::<Outputs>() == 5 * 216 + 24);

/// The shim that gives the block one set of pins a clock.
pub struct BlockShim;

#[allow(unsafe_code, reason = "vouches for the shim's layouts")]
// SAFETY: both types have the layouts in sim/netfpga_shim.cpp, and hold only plain integers.
unsafe impl Shim for BlockShim {
    const SOURCE: &'static str = "sim/netfpga_shim.cpp";
    type Input = Inputs;
    type Output = Outputs;
}

/// Runs one clock. `outputs` are from before its rising edge.
pub fn clock(
    model: &mut Verilated<BlockShim>,
    inputs: &Inputs,
    outputs: &mut Outputs,
) -> Option<Fault> {
    let (inputs, outputs) = (std::slice::from_ref(inputs), std::slice::from_mut(outputs));
    let (_, fault) = model.exchange(inputs, outputs, &mut [0]);
    fault
}
