//! Stress that puts PIE's probability, and its sum, on each of their limits.
//!
//! Both have 31 fraction bits and no beat sets them, so chance never lands within a bit of a limit.

use super::registers::{
    DAMPING, DERANDOMISED, MARK_BELOW, MAX_GAP_SUM, MIN_GAP_SUM, STEP_CAP, reciprocal,
};
use crate::ietf::delay::TARGET_DELAY;
use crate::ietf::delay_pi as pi;
use crate::{Beat, Ecn, Packet, Register};

/// From reset, a step is beta*delay/2^20 in Q1.31. This delay makes the probability equal to beta.
const UNIT_DELAY: u32 = 1 << 20;
const ONE: u32 = 1 << 31;

#[derive(Default)]
struct Script(Vec<Beat>);

impl Script {
    fn write(&mut self, register: Register, value: impl Into<u64>) -> &mut Self {
        self.0.push(Beat::write(register.address, value.into()));
        self
    }

    fn update(&mut self, sojourn: u32) -> &mut Self {
        self.0.extend([Beat::TICK, Beat::COMMIT].map(|flags| Beat {
            flags,
            sojourn,
            ..Beat::default()
        }));
        self
    }

    fn arrivals(&mut self, count: u32) -> &mut Self {
        let arrival = Packet {
            ecn: Ecn::Ect0,
            ..Packet::default()
        };
        self.0.extend((0..count).map(|_| Beat {
            flags: Beat::ARRIVAL,
            bytes: 1,
            arrival,
            ..Beat::default()
        }));
        self
    }

    /// Starts again, with `settings` and then the probability `p`. Until the gaps are set, any
    /// arrival that may be signalled is.
    fn start(&mut self, p: u32, settings: &[(Register, u32)]) -> &mut Self {
        self.0.push(Beat::reset());
        for (register, value) in settings {
            self.write(*register, *value);
        }
        self.write(DERANDOMISED, 1u8)
            .write(pi::BETA_GAIN, p)
            .update(UNIT_DELAY)
    }
}

/// `limit`, the value below it, and each with any one bit changed.
fn around(limit: u32) -> impl Iterator<Item = u32> {
    let masks = || (0..31).map(|bit| 1 << bit).chain([0]);
    [limit, limit.saturating_sub(1)]
        .into_iter()
        .flat_map(move |value| masks().map(move |mask| value ^ mask))
}

pub fn beats() -> Vec<Beat> {
    let mut script = Script::default();
    let no_cap = (STEP_CAP, 1 << 16);
    for p in DAMPING
        .iter()
        .flat_map(|(limit, ..)| around(limit.to_bits()))
    {
        script
            .start(p, &[no_cap])
            .write(pi::BETA_GAIN, 1u32 << 24)
            .update(UNIT_DELAY + 1);
    }
    for p in around(reciprocal(5).to_bits()) {
        script
            .start(p, &[(TARGET_DELAY, 4 * UNIT_DELAY)])
            .arrivals(1);
    }
    for bit in 0..31 {
        script.start(1 << bit, &[]).arrivals(1);
    }
    // The probability decays only if neither of two delays has a bit set.
    for bit in 0..24 {
        script
            .start(ONE / 3, &[no_cap])
            .write(pi::BETA_GAIN, 0u8)
            .update(0)
            .update(1 << bit)
            .update(0)
            .update(0);
    }
    // Multiples of the golden ratio spread evenly over the bits of a register.
    for (turn, bits) in (0..200u32).map(|turn| (turn, turn.wrapping_mul(0x9e37_79b9) >> 16)) {
        for short in [0, 1] {
            let limit = (bits << 15).saturating_sub(short);
            script.start(limit, &[(MARK_BELOW, bits)]).arrivals(1);
            // With no damping, one microsecond more is a step of beta/2^9.
            script.start(ONE / 4, &[(STEP_CAP, bits >> 8)]);
            script
                .write(
                    pi::BETA_GAIN,
                    ((bits >> 8) << 24).saturating_sub(short << 9),
                )
                .update(UNIT_DELAY + 1);

            // `count` arrivals just reach a gap, in Q4.12, or just miss it.
            let (count, gap) = (2 + turn % 16, (bits >> 3) + 1);
            let p = (u64::from(gap) << 19).div_ceil(count.into()) as u32 - short;
            for [tested, other] in [[MIN_GAP_SUM, MAX_GAP_SUM], [MAX_GAP_SUM, MIN_GAP_SUM]] {
                script
                    .start(p, &[(tested, gap), (other, u16::MAX.into())])
                    .arrivals(2 * count);
            }
        }
    }
    script.0
}
