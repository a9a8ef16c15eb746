//! The golden-model trait, and the wrapper that gives every model its registers and reset.

use crate::{Algorithm, Beat, Registers, Response};

/// A golden model: a pure function of the beats and register writes since reset.
///
/// It must equal its RTL for any beats and any register values, because software changes
/// registers one at a time under load.
pub trait Aqm: Send {
    /// Answers one beat that is neither a write nor a reset.
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response;

    /// Follows a write to `address`, for state that a write restarts.
    fn written(&mut self, _registers: &Registers, _address: u8) {}
}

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
}

/// A named situation, such as a branch of a curve or a clamp, that `verify` must reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bin {
    /// Unique within an algorithm, below [`Bins::COUNT`].
    pub index: u8,
    /// Its name in reports.
    pub name: &'static str,
}

impl Bin {
    /// A bin.
    pub const fn new(index: u8, name: &'static str) -> Self {
        assert!((index as usize) < Bins::COUNT);
        Self { index, name }
    }
}

/// How often each [`Bin`] was reached.
#[derive(Debug, Clone)]
pub struct Bins([u64; Self::COUNT]);

impl Default for Bins {
    fn default() -> Self {
        Self([0; Self::COUNT])
    }
}

impl Bins {
    /// The most bins that an algorithm has.
    pub const COUNT: usize = 64;

    /// Counts `bin` if `reached`, and returns `reached`.
    #[inline]
    pub fn note(&mut self, bin: Bin, reached: bool) -> bool {
        self.0[usize::from(bin.index)] += u64::from(reached);
        reached
    }

    /// The count of `bin`.
    pub fn get(&self, bin: Bin) -> u64 {
        self.0[usize::from(bin.index)]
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
}
