//! Functional coverage: the situations that a model has met.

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
