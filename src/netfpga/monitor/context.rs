//! What the monitor lends to each port's checks.

use std::rc::Rc;

use super::register_file::RegisterFile;
use super::totals::Totals;
use crate::netfpga::block::Shape;
use crate::netfpga::frame::Frame;
use crate::netfpga::registers::Register;

/// What a port's checks share in one clock.
pub struct Context<'a> {
    pub cycle: u64,
    pub index: usize,
    pub shape: &'a Shape,
    pub registers: &'a mut RegisterFile,
    pub totals: &'a mut Totals,
    /// The frame that the check in hand is about, for the report of a violation.
    pub suspect: Option<Rc<Frame>>,
}

impl Context<'_> {
    pub fn count(&mut self, register: Register, amount: u32) {
        self.registers.count(register.at(self.index), amount);
    }

    pub fn blame(&mut self, frame: &Rc<Frame>) {
        self.suspect = Some(Rc::clone(frame));
    }
}
