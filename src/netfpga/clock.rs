//! A queue's clock, as its registers hold it.

use std::fmt;

use crate::units::{self, MICROSECOND, Picos};
use crate::{Error, Result};

const FRACTION_BITS: u32 = 16;
const ONE: u32 = 1 << FRACTION_BITS;
const MOST_MHZ: u32 = 1023;

/// A frequency in Q10.16 MHz, which holds Ethernet's clocks exactly.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Clock(u32);

impl Clock {
    /// 156.25 MHz, which carries 10 Gb/s on 64 bits.
    pub const TEN_GIGABIT: Self = Self::new(156, ONE / 4);

    /// From its two registers.
    pub const fn new(whole_mhz: u32, fraction: u32) -> Self {
        Self(whole_mhz << FRACTION_BITS | fraction)
    }

    /// From a number of MHz, such as `156.25`.
    pub fn parse(text: &str) -> Result<Self> {
        let scaled = text
            .trim()
            .parse()
            .map(|mhz: f64| (mhz * f64::from(ONE)).round());
        match scaled {
            Ok(bits) if (f64::from(ONE)..f64::from((MOST_MHZ + 1) * ONE)).contains(&bits) => {
                Ok(Self(bits as u32))
            }
            _ => Err(Error::input(format!(
                "`{text}` is not a number of MHz from 1 to {MOST_MHZ}, such as 156.25"
            ))),
        }
    }

    pub fn whole_mhz(self) -> u32 {
        self.0 >> FRACTION_BITS
    }

    pub fn fraction(self) -> u32 {
        self.0 % ONE
    }

    pub fn mhz(self) -> f64 {
        f64::from(self.0) / f64::from(ONE)
    }

    /// Q0.16 microseconds, short enough that the clocks of one microsecond never add up to it.
    pub fn period(self) -> u32 {
        (ONE - 1) / self.0.div_ceil(ONE)
    }

    /// `time` in clocks, 1 or more, with `fraction_bits` after the point.
    pub(super) fn count(self, what: &str, time: Picos, fraction_bits: u32) -> Result<u32> {
        let scale = self.mhz() * f64::from(1u32 << fraction_bits) / MICROSECOND as f64;
        let clocks = (time as f64 * scale).round();
        if clocks > f64::from(u32::MAX) {
            let [asked, most] = [time as f64, f64::from(u32::MAX) / scale]
                .map(|time| units::show_seconds(time * 1e-12));
            return Err(Error::input(format!(
                "{what} is {asked}; at {self} MHz the block counts up to {most}"
            )));
        }
        Ok((clocks as u32).max(1 << fraction_bits))
    }
}

impl From<u32> for Clock {
    fn from(mhz: u32) -> Self {
        Self::new(mhz, 0)
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{:.7}", self.mhz());
        f.write_str(digits.trim_end_matches('0').trim_end_matches('.'))
    }
}
