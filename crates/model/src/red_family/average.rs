//! The exponentially weighted average of the backlog.

use fixed::types::U16F16;

use crate::units;
use crate::{Beat, Bin, Bins, Config, Fallback, Idle, Param, Register, Registers, Settings, Unit};

/// Packets, or KiB, as Q16.16.
pub type Level = U16F16;

pub const WEIGHT: Param = Param {
    name: "weight",
    about: "share of each sample in the average; rounded to a power of two",
    unit: Unit::Number,
    range: (1.0 / 32768.0, 1.0),
    default: Fallback::Fixed(0.002),
};
pub const MEAN_PACKET: Param = Param {
    name: "mean_packet",
    about: "the average decays once in the time that an idle link could send this much",
    unit: Unit::Bytes,
    range: (1.0, 65_535.0),
    default: Fallback::Derived("the traffic's typical packet", |settings| {
        f64::from(settings.link.mean_packet)
    }),
};
pub const RULES: Param = Param::choice(
    "rules",
    "`ns2` adds ns-2's idle update, its first count, and no signal at a queue of 1 or less",
    &["paper", "ns2"],
);

pub const SHIFT: Register =
    Register::new(0, "weight_shift", 4, "integer", "weight = 2^-weight_shift");
pub const IN_BYTES: Register =
    Register::new(1, "in_bytes", 1, "flag", "levels are KiB, not packets");
pub const NS2: Register = Register::new(2, "ns2", 1, "flag", "rules = ns2");

pub const DECAYED: Bin = Bin::new(0, "idle decay");
pub const SATURATED: Bin = Bin::new(1, "sample saturated");

pub fn configure(settings: &Settings, config: &mut Config) {
    let shift = (-settings.get(&WEIGHT).log2()).round();
    config.set(SHIFT, shift as u64);
    config.rounded(&WEIGHT, (-shift).exp2());
    config.set(IN_BYTES, settings.counts_bytes());
    let ns2 = settings.get(&RULES) != 0.0;
    config.set(NS2, ns2);
    config.idle = if ns2 {
        Idle::WhileSilent(packet_time(settings))
    } else {
        Idle::WhileEmpty(packet_time(settings))
    };
}

/// The idle time that counts as one sample of zero.
pub fn packet_time(settings: &Settings) -> units::Picos {
    units::to_picos(settings.link.seconds_for(settings.get(&MEAN_PACKET))).max(1)
}

/// The backlog as a level. 64 MiB is one bit too many, and saturates.
#[inline]
pub fn sample(registers: &Registers, beat: &Beat) -> Level {
    if registers.is_set(IN_BYTES) {
        Level::from_bits(beat.bytes.min((1 << 26) - 1) << 6)
    } else {
        Level::from_num(beat.packets)
    }
}

#[derive(Clone, Default)]
pub struct Average(Level);

impl Average {
    /// AQMRD's davg for an arrival at this backlog. Its equation 2 sums to w*(q - avg).
    pub fn trend(&self, registers: &Registers, backlog: &Beat) -> f64 {
        let gap = sample(registers, backlog).to_num::<f64>() - self.0.to_num::<f64>();
        gap / f64::from(1 << registers.get(SHIFT))
    }

    /// Applies a beat and returns the average after it. An idle beat replaces its arrival's update.
    #[inline]
    pub fn step(
        &mut self,
        registers: &Registers,
        beat: &Beat,
        samples_empty: bool,
        bins: &mut Bins,
    ) -> Level {
        let shift = registers.get(SHIFT);
        let old = u64::from(self.0.to_bits());
        if beat.has(Beat::IDLE) {
            // avg -= w*avg, with the loss rounded up so that the average reaches zero.
            bins.note(DECAYED, old != 0);
            self.0 -= Level::from_bits(old.div_ceil(1 << shift) as u32);
        } else if beat.has(Beat::ARRIVAL)
            && (beat.packets != 0 || samples_empty || registers.is_set(NS2))
        {
            // avg += w*q - w*avg, with w*avg rounded to nearest. The sum cannot pass 2^16: near the
            // top, the rounded loss is greater than any gain.
            let loss = Level::from_bits(((old + (1 << shift >> 1)) >> shift) as u32);
            bins.note(
                SATURATED,
                registers.is_set(IN_BYTES) && beat.bytes >= 1 << 26,
            );
            self.0 = self.0 - loss + (sample(registers, beat) >> shift);
        }
        self.0
    }
}
