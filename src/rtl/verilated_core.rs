//! A Verilated core as a [`Device`].

use std::sync::Arc;

use super::device::{Answers, Compare, Device, Fault};
use super::map::Connections;
use super::shim::{Library, Shim};
use super::verilated::{Options, Verilated};
use crate::aqm::{Beat, Response};
use crate::{Error, Result};

/// The shim that clocks a core through a batch of beats.
pub struct CoreShim;

#[allow(unsafe_code, reason = "vouches for the shim's layouts")]
// SAFETY: the shim takes a beat as eight words and gives a response as four, lowest first. A
// response's fields are plain integers.
unsafe impl Shim for CoreShim {
    const SOURCE: &'static str = "sim/core_shim.cpp";
    type Input = Beat;
    type Output = Response;
}

const _: () = assert!(
    size_of::<Beat>() == 32 && size_of::<Response>() == 16 && cfg!(target_endian = "little")
);

/// How sim/harness.h starts a failure that is no fault of the core's.
const BAD_INPUT: &str = "bad input: ";

/// What a core is held to beyond its handshakes.
#[derive(Debug, Clone, Default)]
pub struct CoreChecks {
    pub compare: Compare,
    /// A paced run checks that it stalls only as a built-in core may, with a slow update of this
    /// many clocks.
    pub full_rate: Option<u16>,
    /// For a decision block, whose ports must be wide enough for each beat.
    pub connections: Option<Arc<Connections>>,
}

impl CoreChecks {
    /// Refuses beats that a decision block's ports are too narrow for.
    pub fn admit(&self, beats: &[Beat]) -> Result<()> {
        match &self.connections {
            Some(block) => beats.iter().try_for_each(|beat| block.admit(beat)),
            None => Ok(()),
        }
    }
}

/// A running core.
pub struct VerilatedCore {
    model: Verilated<CoreShim>,
    checks: CoreChecks,
}

impl VerilatedCore {
    pub fn open(
        library: &Library<CoreShim>,
        options: &Options,
        checks: CoreChecks,
    ) -> Result<Self> {
        Ok(Self {
            model: Verilated::open_with_rate_check(library, options, checks.full_rate)?,
            checks,
        })
    }
}

impl Device for VerilatedCore {
    fn run(&mut self, beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>> {
        self.checks.admit(beats)?;
        answers.responses.resize(beats.len(), Response::default());
        answers.cycles.resize(beats.len(), 0);
        let (done, fault) = self
            .model
            .exchange(beats, &mut answers.responses, &mut answers.cycles);
        answers.responses.truncate(done);
        answers.cycles.truncate(done);
        match fault
            .as_ref()
            .and_then(|fault| fault.message.strip_prefix(BAD_INPUT))
        {
            Some(cause) => Err(Error::input(cause)),
            None => Ok(fault),
        }
    }

    fn finish(&mut self) -> Result<Option<Fault>> {
        Ok(self.model.finish())
    }

    fn compare(&self) -> Compare {
        self.checks.compare
    }
}
