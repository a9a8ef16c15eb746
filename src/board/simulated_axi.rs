//! An AXI4-Lite master for the Verilated `aqm_axi_tester`.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::Bus;
use super::pins::{BoardShim, Pins, PinsIn, RST_N};
use crate::aqm::Algorithm;
use crate::rtl::{Library, Sources};
use crate::{Error, Result};

/// Each channel's bit, in both directions.
const WRITE_ADDRESS: u32 = 1 << 1;
const WRITE_DATA: u32 = 1 << 2;
const READ_ADDRESS: u32 = 1 << 3;
const WRITE_RESPONSE: u32 = 1 << 4;
const READ_DATA: u32 = 1 << 5;

const TIMEOUT_CLOCKS: usize = 1000;

pub struct SimulatedAxi {
    pins: Pins,
    random: SplitMix64,
}

impl SimulatedAxi {
    pub fn build(tree: &Sources, algorithm: &Algorithm) -> Result<Library<BoardShim>> {
        Pins::build(tree, algorithm, "aqm_axi_tester", &[])
    }

    pub fn open(library: &Library<BoardShim>) -> Result<Self> {
        Ok(Self {
            pins: Pins::open(library)?,
            random: SplitMix64::seed_from_u64(1),
        })
    }

    /// Completes a handshake on each of `channels`, which start in random order, and returns the
    /// read data.
    fn transact(&mut self, mut channels: u32, address: u8, data: u32) -> Result<u32> {
        let mut raised = 0;
        for _ in 0..TIMEOUT_CLOCKS {
            raised = (raised | self.random.random::<u32>()) & channels;
            let seen = self.pins.clock(&[PinsIn {
                flags: RST_N | raised,
                address: 4 * u32::from(address),
                data,
            }])?[0];
            channels &= !(raised & seen.flags);
            if channels == 0 {
                return Ok(seen.data);
            }
        }
        Err(Error::tool(format!(
            "the simulated AXI4-Lite slave gave no answer in {TIMEOUT_CLOCKS} clocks"
        )))
    }
}

impl Bus for SimulatedAxi {
    fn write(&mut self, address: u8, words: &[u32]) -> Result<()> {
        words.iter().try_for_each(|word| {
            self.transact(WRITE_ADDRESS | WRITE_DATA | WRITE_RESPONSE, address, *word)
                .map(drop)
        })
    }

    fn read(&mut self, address: u8, words: &mut [u32]) -> Result<()> {
        words.iter_mut().try_for_each(|word| {
            self.transact(READ_ADDRESS | READ_DATA, address, 0)
                .map(|data| *word = data)
        })
    }
}
