//! An AXI4-Lite master that makes one access at a time, with random waits on every channel.

use std::collections::VecDeque;

use rand::{Rng, RngExt};

use super::pins::{Access, Inputs, Outputs};

const REQUESTS: [(u32, u32); 3] = [
    (Inputs::AWVALID, Outputs::AWREADY),
    (Inputs::WVALID, Outputs::WREADY),
    (Inputs::ARVALID, Outputs::ARREADY),
];

#[derive(Default)]
pub struct Master {
    pub waiting: VecDeque<Access>,
    open: Option<Access>,
    /// The request channels that are still to be raised, and those that are up.
    unraised: u32,
    raised: u32,
    pub last_read: u32,
}

impl Master {
    pub fn is_busy(&self) -> bool {
        self.open.is_some() || !self.waiting.is_empty()
    }

    pub fn drive(&mut self, inputs: &mut Inputs, rng: &mut impl Rng) {
        if self.open.is_none() {
            self.open = self.waiting.pop_front();
            self.unraised = match self.open {
                Some(Access { write: Some(_), .. }) => Inputs::AWVALID | Inputs::WVALID,
                Some(_) => Inputs::ARVALID,
                None => 0,
            };
        }
        let (chance, noise): (u32, u32) = rng.random();
        self.raised |= self.unraised & chance;
        self.unraised &= !chance;
        let (value, strobes) = match self.open {
            Some(Access {
                write: Some(write), ..
            }) if self.raised & Inputs::WVALID != 0 => write,
            _ => (noise, noise as u8 & 0xf),
        };
        inputs.address = self.open.map_or(noise, |access| access.address);
        inputs.value = value;
        inputs.flags |= self.raised | chance & (Inputs::BREADY | Inputs::RREADY);
        inputs.flags |= u32::from(strobes) << Inputs::STROBES_AT;
    }

    pub fn observe(&mut self, inputs: &Inputs, outputs: &Outputs) {
        for (valid, _) in REQUESTS
            .into_iter()
            .filter(|(_, ready)| outputs.has(*ready))
        {
            self.raised &= !valid;
        }
        if outputs.has(Outputs::RVALID) && inputs.has(Inputs::RREADY) {
            (self.open, self.last_read) = (None, outputs.value);
        }
        if outputs.has(Outputs::BVALID) && inputs.has(Inputs::BREADY) {
            self.open = None;
        }
    }
}
