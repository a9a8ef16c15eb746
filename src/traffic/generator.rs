//! Constant-rate, Poisson and on/off sources.

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::sizes::Sizes;
use super::source::{Emission, Source};
use crate::aqm::{Ecn, Packet};
use crate::units::{self, MAX_TIME, Picos, SECOND};
use crate::{Error, Result};

/// Picoseconds, Q64.64. Gaps keep their fractions, so rounding never adds up to a drift.
type FineTime = u128;
const FINE_PICOSECOND: f64 = (1u128 << 64) as f64;

/// How a generator spaces its packets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pattern {
    /// From time 0, each packet follows the last one's bits at the rate.
    Cbr,
    /// Exponential gaps, independent of the lengths.
    Poisson,
    /// Constant-rate bursts and pauses, both of Pareto length. It starts with a burst.
    OnOff {
        /// The mean length of a burst.
        on: Picos,
        /// The mean length of a pause.
        off: Picos,
        /// The tail's exponent. Up to 2 the variance is infinite.
        shape: f64,
    },
}

/// One flow of packets from a formula.
#[derive(Debug, Clone, PartialEq)]
pub struct Generator {
    /// The spacing.
    pub pattern: Pattern,
    /// Bits per second; for [`Pattern::OnOff`], during a burst.
    pub rate: f64,
    /// The lengths.
    pub sizes: Sizes,
    /// The ECN field of every packet.
    pub ecn: Ecn,
    /// The flow hash of every packet.
    pub hash: u16,
}

impl Generator {
    pub(super) fn check(&self) -> Result<()> {
        if !(1.0..=1e13).contains(&self.rate) {
            return Err(Error::input(format!(
                "rate: {} is outside 1bps to 10000Gbps",
                units::show_rate(self.rate)
            )));
        }
        let Pattern::OnOff { on, off, shape } = self.pattern else {
            return Ok(());
        };
        if !(1.01..=100.0).contains(&shape) {
            return Err(Error::input(format!(
                "shape: {shape} is outside 1.01 to 100"
            )));
        }
        // Every burst costs a draw, so the bursts that one packet spans must be few.
        for (key, period, least) in [
            ("on", on, (self.mean_gap() / 100.0).ceil() as Picos),
            ("off", off, 0),
        ] {
            if !(least..=MAX_TIME).contains(&period) {
                let [period, least] =
                    [period, least].map(|time| units::show_seconds(units::to_seconds(time)));
                return Err(Error::input(format!(
                    "{key}: {period} is outside {least} to 2400h"
                )));
            }
        }
        Ok(())
    }

    /// Picoseconds that the mean packet takes at the rate.
    fn mean_gap(&self) -> f64 {
        self.sizes.mean() * 8.0 * SECOND as f64 / self.rate
    }

    pub(super) fn start(&self, seed: u64) -> GeneratorSource {
        // 8e12 / rate, with the rate as Q44.20. Rounding up keeps a time that is whole from reading
        // one less.
        let byte_time = (u128::from(8 * SECOND) << 84)
            .div_ceil((self.rate * f64::from(1 << 20)).round() as u128);
        let mut source = GeneratorSource {
            settings: self.clone(),
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            byte_time,
            mean_gap: self.mean_gap(),
            sending: 0,
            burst_end: 0,
            paused: 0,
        };
        if let Pattern::OnOff { on, shape, .. } = self.pattern {
            source.burst_end = source.pareto(on, shape);
        }
        source
    }
}

/// A [`Generator`] under way.
pub(super) struct GeneratorSource {
    settings: Generator,
    random: Xoshiro256PlusPlus,
    byte_time: FineTime,
    mean_gap: f64,
    /// The clock, stopped during pauses. A packet that outlasts its burst so takes time from the
    /// next one, and the mean rate is exactly rate * on / (on + off).
    sending: FineTime,
    /// On the `sending` clock.
    burst_end: FineTime,
    paused: FineTime,
}

impl GeneratorSource {
    /// scale * U^(-1/shape), whose mean is scale * shape / (shape - 1).
    fn pareto(&mut self, mean: Picos, shape: f64) -> FineTime {
        let scale = mean as f64 * (shape - 1.0) / shape;
        let uniform = 1.0 - self.random.random::<f64>();
        (scale * uniform.powf(-1.0 / shape) * FINE_PICOSECOND) as FineTime
    }
}

impl Source for GeneratorSource {
    fn emit(&mut self) -> Result<Option<Emission>> {
        let length = self.settings.sizes.draw(&mut self.random);
        let mut gap_after = self.byte_time * FineTime::from(length);
        match self.settings.pattern {
            Pattern::Cbr => {}
            Pattern::Poisson => {
                let gap = self.random.sample::<f64, _>(Exp1) * self.mean_gap;
                self.sending = self
                    .sending
                    .saturating_add((gap * FINE_PICOSECOND) as FineTime);
                gap_after = 0;
            }
            Pattern::OnOff { on, off, shape } => {
                while self.sending > self.burst_end {
                    let (pause, burst) = (self.pareto(off, shape), self.pareto(on, shape));
                    self.paused = self.paused.saturating_add(pause);
                    self.burst_end = self.burst_end.saturating_add(burst);
                }
            }
        }
        let time = (self.sending.saturating_add(self.paused) >> 64) as Picos;
        if time > MAX_TIME {
            return Ok(None);
        }
        self.sending = self.sending.saturating_add(gap_after);
        let Generator { hash, ecn, .. } = self.settings;
        Ok(Some(Emission {
            time,
            packet: Packet {
                length,
                hash,
                ecn,
                queue: 0,
            },
        }))
    }
}
