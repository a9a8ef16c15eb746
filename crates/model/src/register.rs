//! A core's registers: declared once, for the model, the C header and the docs.

/// One write-only register. All are zero after reset.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    /// Unique within a core.
    pub address: u8,
    /// Its name in the C header and in saved failures.
    pub name: &'static str,
    /// Its width. A write ignores higher bits.
    pub bits: u32,
    /// Its number format, such as `Q16.16`.
    pub format: &'static str,
    /// What it holds, in terms of the parameters.
    pub about: &'static str,
    /// Whether the core compares it with the `average` probe, so that stress should aim there.
    pub is_threshold: bool,
    /// Whether it masks a hash to choose a queue. See [`Register::queue_mask`].
    pub is_queue_mask: bool,
}

impl Register {
    /// A register of 1 to 64 bits.
    pub const fn new(
        address: u8,
        name: &'static str,
        bits: u32,
        format: &'static str,
        about: &'static str,
    ) -> Self {
        assert!((address as usize) < Registers::COUNT && bits >= 1 && bits <= 64);
        Self {
            address,
            name,
            bits,
            format,
            about,
            is_threshold: false,
            is_queue_mask: false,
        }
    }

    /// Sets [`Register::is_threshold`].
    #[must_use]
    pub const fn threshold(self) -> Self {
        Self {
            is_threshold: true,
            ..self
        }
    }

    /// Makes this the mask that chooses a queue from a hash. The core then has a queue for each of
    /// its values, up to 1,024, and is told of discards.
    #[must_use]
    pub const fn queue_mask(self) -> Self {
        assert!(self.bits <= 10);
        Self {
            is_queue_mask: true,
            ..self
        }
    }

    /// The largest value that fits.
    #[inline]
    pub const fn max(&self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }
}

/// The values written since reset.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Registers([u64; Self::COUNT]);

impl Registers {
    /// The most registers that a core has. A write to a higher address does nothing.
    pub const COUNT: usize = 32;

    /// Stores a value.
    pub fn write(&mut self, address: u8, value: u64) {
        if let Some(slot) = self.0.get_mut(usize::from(address)) {
            *slot = value;
        }
    }

    /// The value of a register of any width.
    #[inline]
    pub fn wide(&self, register: Register) -> u64 {
        self.0[usize::from(register.address)] & register.max()
    }

    /// The value of a register of up to 32 bits.
    #[inline]
    pub fn get(&self, register: Register) -> u32 {
        debug_assert!(register.bits <= 32);
        self.wide(register) as u32
    }

    /// Whether a register is not zero.
    #[inline]
    pub fn is_set(&self, register: Register) -> bool {
        self.wide(register) != 0
    }
}
