//! The time that the block must keep.

/// The block may take a time this many clocks before or after the monitor does.
const SKEW_CLOCKS: u64 = 4;

/// The clock's three registers.
#[derive(Default, Clone, Copy)]
pub struct Rate {
    pub mhz: u32,
    /// Q0.16 MHz.
    pub fraction: u32,
    /// Q0.16 microseconds, or zero.
    pub period: u32,
}

#[derive(Default)]
pub struct Time {
    pub microseconds: u64,
    /// Clocks since the latest microsecond began, less 1 if it is a long one.
    clocks: i64,
    /// The part of a clock, Q0.16, by which the microseconds so far were too short.
    owed: u16,
    /// Q0.16 microseconds since the latest began.
    within: u16,
    rate: Rate,
}

impl Time {
    pub fn step(&mut self, rate: Rate) {
        self.rate = rate;
        self.clocks += 1;
        self.within = self.within.wrapping_add(rate.period as u16);
        if self.clocks >= i64::from(rate.mhz) {
            let (owed, is_long) = self.owed.overflowing_add(rate.fraction as u16);
            (self.owed, self.clocks) = (owed, -i64::from(is_long));
            (self.microseconds, self.within) = (self.microseconds + 1, 0);
        }
    }

    /// Q.8 microseconds.
    pub fn fine(&self) -> u64 {
        self.microseconds << 8 | u64::from(self.within >> 8)
    }

    fn whole_tolerance(&self) -> u64 {
        1 + (SKEW_CLOCKS - 1).div_ceil(self.rate.mhz.max(1).into())
    }

    /// Whether two times agree, given that each is whole microseconds.
    pub fn is_near(&self, time: u32, expected: u32) -> bool {
        u64::from(time.wrapping_sub(expected).cast_signed().unsigned_abs())
            <= self.whole_tolerance()
    }

    /// Whether a sojourn lies from `least` to `most`, near enough. All are Q.8 microseconds.
    pub fn allows(&self, sojourn: u64, least: u64, most: u64) -> bool {
        let tolerance = match self.rate.period {
            0 => self.whole_tolerance() << 8,
            period => 4 + (2 * SKEW_CLOCKS * u64::from(period)).div_ceil(256),
        };
        (least.saturating_sub(tolerance)..=most + tolerance).contains(&sojourn)
    }
}
