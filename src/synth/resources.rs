//! Turns a netlist's cells into the resources that they take on the chip.

use std::collections::BTreeMap;

use serde::Serialize;

use super::netlist::Netlist;
use crate::{Error, Result};

/// What a design takes.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Resources {
    /// Logic: the cells LUT1 to LUT6, and on ECP5 the two LUTs of each carry cell.
    pub luts: u64,
    /// Inverters, each of which takes a LUT too.
    pub inverters: u64,
    /// LUTs that are shift registers.
    pub shift_luts: u64,
    /// LUTs that are distributed RAM.
    pub ram_luts: u64,
    /// Flip-flops.
    pub ffs: u64,
    /// DSP slices, or 18 x 18 multipliers on ECP5.
    pub dsps: u64,
    /// Block RAM in units of 18 Kib.
    pub brams: u64,
    /// The count of each cell type.
    pub cells: BTreeMap<String, u64>,
}

impl Resources {
    /// Every LUT, whatever its use.
    pub fn total_luts(&self) -> u64 {
        self.luts + self.inverters + self.shift_luts + self.ram_luts
    }

    pub(super) fn of(netlist: &Netlist) -> Result<Self> {
        let mut resources = Self::default();
        netlist
            .cells()
            .try_for_each(|(_, kind)| resources.add(kind))?;
        Ok(resources)
    }

    fn add(&mut self, kind: &str) -> Result<()> {
        match kind {
            // Newer Yosys keeps these as notes of the flattened hierarchy.
            "$scopeinfo" => return Ok(()),
            "LUT1" | "LUT2" | "LUT3" | "LUT4" | "LUT5" | "LUT6" | "LUT6_2" => self.luts += 1,
            "INV" => self.inverters += 1,
            "CCU2C" => self.luts += 2,
            "SRL16E" | "SRLC16E" | "SRLC32E" => self.shift_luts += 1,
            "RAM32X1S" | "RAM64X1S" => self.ram_luts += 1,
            "RAM32X1D" | "RAM64X1D" | "RAM128X1S" => self.ram_luts += 2,
            "RAM32M" | "RAM64M" | "RAM128X1D" | "RAM256X1S" => self.ram_luts += 4,
            // Two slices hold the bits and a third is the write port.
            "TRELLIS_DPR16X4" => self.ram_luts += 6,
            "RAM32M16" | "RAM64M8" | "RAM256X1D" | "RAM512X1S" | "RAM32X16DR8" | "RAM64X8SW" => {
                self.ram_luts += 8
            }
            "LDCE" | "LDPE" | "FDRE" | "FDSE" | "FDCE" | "FDPE" | "FDRE_1" | "FDSE_1"
            | "FDCE_1" | "FDPE_1" | "TRELLIS_FF" => {
                self.ffs += 1;
            }
            "DSP48E1" | "DSP48E2" | "MULT18X18D" => self.dsps += 1,
            "RAMB18E1" | "RAMB18E2" | "DP16KD" | "PDPW16KD" => self.brams += 1,
            "RAMB36E1" | "RAMB36E2" => self.brams += 2,
            // Clock buffers lie outside the fabric.
            "BUFG" | "BUFGCE" | "BUFGCTRL" | "BUFH" | "BUFHCE" | "DCCA" => {}
            "MUXCY" | "XORCY" | "CARRY4" | "CARRY8" | "MUXF7" | "MUXF8" | "MUXF9" | "PFUMX"
            | "L6MUX21" | "VCC" | "GND" => {}
            _ => {
                return Err(Error::input(format!(
                    "the netlist has a `{kind}` cell, whose cost is not known"
                )));
            }
        }
        *self.cells.entry(kind.to_owned()).or_default() += 1;
        Ok(())
    }
}
