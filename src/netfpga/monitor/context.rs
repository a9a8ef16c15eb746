//! What the monitor lends to each port's checks.

use super::register_file::RegisterFile;
use super::totals::Totals;
use crate::netfpga::block::Board;
use crate::netfpga::registers::Register;

/// What a port's checks share in one clock.
pub struct Context<'a> {
    pub cycle: u64,
    pub index: usize,
    pub board: Board,
    pub registers: &'a mut RegisterFile,
    pub totals: &'a mut Totals,
}

impl Context<'_> {
    pub fn count(&mut self, register: Register, amount: u32) {
        self.registers.count(register.at(self.index), amount);
    }
}
