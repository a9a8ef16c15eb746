//! Follows each access from the bus's clock to the queue's, and its answer back.

use std::collections::VecDeque;

use super::register_file::RegisterFile;
use super::violation::{Complaint, require};
use crate::netfpga::pins::{Access, Inputs, Outputs};
use crate::netfpga::registers::Write;

#[derive(Default, Clone, Copy)]
enum Stage {
    #[default]
    Idle,
    /// The slave has taken it.
    Taken(Access),
    /// It has reached the registers.
    Carried(Access),
}

#[derive(Default)]
pub struct Crossing {
    stage: Stage,
    /// The writes that the queue has yet to make for itself.
    setup: VecDeque<Access>,
}

impl Crossing {
    /// After a reset of both the queue and the bus.
    pub fn new(setup: &[Write]) -> Self {
        Self {
            stage: Stage::Idle,
            setup: setup.iter().map(Access::from).collect(),
        }
    }

    /// The bus's reset forgets an access, wherever it is.
    pub fn reset_bus(&mut self) {
        self.stage = Stage::Idle;
    }

    /// Follows one clock of the bus. `is_writing` says that a core has yet to get a write.
    pub fn on_bus(
        &mut self,
        inputs: &Inputs,
        outputs: &Outputs,
        registers: &RegisterFile,
        is_writing: bool,
    ) -> Complaint {
        require!(
            !outputs.has(Outputs::NOT_OKAY),
            "a response on the register bus is not OKAY"
        );
        if outputs.has(Outputs::BVALID) {
            require!(
                matches!(self.stage, Stage::Carried(Access { write: Some(_), .. })),
                "a write response came with no write carried out"
            );
            require!(!is_writing, "a write was answered before the core had it");
        }
        if outputs.has(Outputs::RVALID) {
            require!(
                matches!(self.stage, Stage::Carried(Access { write: None, .. })),
                "a read response came with no read carried out"
            );
            registers.check_read(outputs.value)?;
        }
        let is_taken = |valid, ready| outputs.has(valid) && inputs.has(ready);
        if is_taken(Outputs::BVALID, Inputs::BREADY) || is_taken(Outputs::RVALID, Inputs::RREADY) {
            self.stage = Stage::Idle;
        }

        let address = inputs.address & Access::ADDRESS_MASK;
        if is_taken(Outputs::AWREADY, Inputs::AWVALID) {
            require!(
                is_taken(Outputs::WREADY, Inputs::WVALID),
                "an address was taken without its data"
            );
            let write = Some((inputs.value, inputs.strobes()));
            self.stage = Stage::Taken(Access { address, write });
        }
        if is_taken(Outputs::ARREADY, Inputs::ARVALID) {
            self.stage = Stage::Taken(Access {
                address,
                write: None,
            });
        }
        Ok(())
    }

    /// Checks an access that reaches the registers.
    pub fn carried(&mut self, access: Access) -> Complaint {
        let asked = match (self.setup.pop_front(), self.stage) {
            (Some(write), _) => write,
            (None, Stage::Taken(asked)) => {
                self.stage = Stage::Carried(asked);
                asked
            }
            _ => {
                return Err(format!(
                    "{access} reached the registers, and nobody asked for it"
                ));
            }
        };
        require!(
            access == asked,
            "{access} reached the registers in place of {asked}"
        );
        Ok(())
    }
}
