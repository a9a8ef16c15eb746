//! Work done, and the wall and processor time that it took.

use std::time::{Duration, Instant};

use nix::time::ClockId;

use crate::aqm::Algorithm;
use crate::cosim::Tally;

/// What one contender did.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Timing {
    /// Verdicts on packets. An algorithm that also judges departures gives some packets two.
    pub decisions: u64,
    /// Packets that arrived.
    pub packets: u64,
    /// Wall time.
    pub elapsed: Duration,
    /// Processor time, of all threads together.
    pub processor: Duration,
}

impl Timing {
    /// Decisions per second of wall time.
    pub fn rate(&self) -> f64 {
        self.decisions as f64 / self.elapsed.as_secs_f64()
    }

    /// This with the work in `tally` added.
    pub(super) fn counting(self, algorithm: &Algorithm, tally: &Tally) -> Self {
        Self {
            decisions: self.decisions + tally.decisions(algorithm),
            packets: self.packets + tally.packets(),
            ..self
        }
    }
}

fn processor_time() -> Duration {
    ClockId::CLOCK_PROCESS_CPUTIME_ID
        .now()
        .map(Duration::from)
        .unwrap_or_default()
}

/// The result of `work`, and its times.
pub(super) fn timed<T>(work: impl FnOnce() -> T) -> (T, Timing) {
    let (start, processor) = (Instant::now(), processor_time());
    let result = work();
    let timing = Timing {
        elapsed: start.elapsed(),
        processor: processor_time().saturating_sub(processor),
        ..Timing::default()
    };
    (result, timing)
}
