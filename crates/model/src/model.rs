//! What answers beats, and the wrapper that gives a golden model its registers and reset.

use crate::{Algorithm, Aqm, Beat, Bins, Registers, Response};

/// Whatever answers a queue's beats: a model, RTL, or a model whose answers RTL is checked against.
pub trait Decide {
    /// Answers one beat.
    fn decide(&mut self, beat: &Beat) -> Response;

    /// Whether there is no point in going on. A workload looks now and then, and returns early.
    fn halted(&self) -> bool {
        false
    }

    /// Tells how much of the workload is done, from 0 to 1. A workload calls it now and then.
    fn progress(&mut self, _done: f64) {}

    /// Whether its `average` probe has so far been the golden model's. Probes are optional, so one
    /// that has not must steer nothing.
    #[doc(hidden)]
    fn has_golden_average(&self) -> bool {
        true
    }

    /// What [`Aqm::inspect`] gives, if a model decides.
    #[doc(hidden)]
    fn inner_values(&self, _backlog: &Beat) -> Vec<(&'static str, f64)> {
        Vec::new()
    }
}

/// An algorithm's golden model with its registers, as after reset.
pub struct Model {
    fresh: fn() -> Box<dyn Aqm>,
    state: Box<dyn Aqm>,
    registers: Registers,
    bins: Bins,
}

impl Model {
    /// The model of `algorithm`.
    pub fn new(algorithm: &Algorithm) -> Self {
        let fresh = algorithm.model;
        Self {
            fresh,
            state: fresh(),
            registers: Registers::default(),
            bins: Bins::default(),
        }
    }

    /// The bins reached so far. A reset keeps them.
    pub fn bins(&self) -> &Bins {
        &self.bins
    }

    /// Takes the state and the registers of `other`, if the algorithm's model can copy itself.
    pub(crate) fn restore(&mut self, other: &Self) -> Option<()> {
        self.state = other.state.snapshot()?;
        self.registers.clone_from(&other.registers);
        Some(())
    }

    #[cold]
    fn control(&mut self, beat: &Beat) -> Response {
        if beat.has(Beat::RESET) {
            self.state = (self.fresh)();
            self.registers = Registers::default();
        } else {
            self.registers.write(beat.address, beat.value());
            self.state.written(&self.registers, beat.address);
        }
        Response::default()
    }
}

impl Decide for Model {
    #[inline]
    fn decide(&mut self, beat: &Beat) -> Response {
        if beat.has(Beat::WRITE | Beat::RESET) {
            return self.control(beat);
        }
        self.state.step(&self.registers, beat, &mut self.bins)
    }

    fn inner_values(&self, backlog: &Beat) -> Vec<(&'static str, f64)> {
        self.state.inspect(&self.registers, backlog)
    }
}
