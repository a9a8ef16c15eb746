//! CUBIC's window growth (RFC 9438), in packets and seconds.

use crate::units::{Picos, to_seconds};

/// The share of the window that is left after congestion.
pub(super) const BETA: f64 = 0.7;
const C: f64 = 0.4;
/// The growth for each round trip that gives Reno's mean rate, despite the gentler cut.
const RENO_FRIENDLY_GROWTH: f64 = 3.0 * (1.0 - BETA) / (1.0 + BETA);

#[derive(Default)]
pub(super) struct Cubic {
    /// The level at which the curve is flat.
    w_max: f64,
    /// The window before the last cut.
    cwnd_prior: f64,
    epoch: Option<Epoch>,
}

/// One stretch of congestion avoidance.
struct Epoch {
    start: Picos,
    /// Seconds from the start to the plateau.
    k: f64,
    /// The window that Reno would have.
    w_est: f64,
}

impl Cubic {
    /// Notes congestion at `cwnd`. A flow that is losing ground aims lower (fast convergence).
    pub fn congested(&mut self, cwnd: f64) {
        let w_max = if cwnd < self.w_max {
            cwnd * (1.0 + BETA) / 2.0
        } else {
            cwnd
        };
        *self = Self {
            w_max,
            cwnd_prior: cwnd,
            epoch: None,
        };
    }

    /// After a timeout the next curve starts at its plateau.
    pub fn timed_out(&mut self) {
        self.w_max = 0.0;
        self.epoch = None;
    }

    /// The window after `packets` more are acknowledged in congestion avoidance.
    pub fn grown(&mut self, cwnd: f64, packets: f64, now: Picos, round_trip: Picos) -> f64 {
        let epoch = self.epoch.get_or_insert_with(|| {
            self.w_max = self.w_max.max(cwnd);
            Epoch {
                start: now,
                k: ((self.w_max - cwnd) / C).cbrt(),
                w_est: cwnd,
            }
        });
        let alpha = if epoch.w_est < self.cwnd_prior {
            RENO_FRIENDLY_GROWTH
        } else {
            1.0
        };
        epoch.w_est += packets / cwnd * alpha;
        // W(t) = C * (t - K)^3 + W_max
        let curve =
            |time: Picos| C * (to_seconds(time - epoch.start) - epoch.k).powi(3) + self.w_max;
        if curve(now) < epoch.w_est {
            return epoch.w_est.max(cwnd);
        }
        let target = curve(now + round_trip).clamp(cwnd, 1.5 * cwnd);
        cwnd + packets * (target - cwnd) / cwnd
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::MILLISECOND;

    /// The window at the end of each round trip after a cut from `before`.
    fn rounds(before: f64, round_trip: Picos, count: u64) -> Vec<f64> {
        let (mut cubic, mut cwnd) = (Cubic::default(), before * BETA);
        cubic.congested(before);
        let round = |round: u64| {
            let acks = cwnd as u64;
            for ack in 0..acks {
                cwnd = cubic.grown(
                    cwnd,
                    1.0,
                    round * round_trip + ack * round_trip / acks,
                    round_trip,
                );
            }
            cwnd
        };
        (0..count).map(round).collect()
    }

    #[test]
    fn a_long_path_follows_the_cubic_curve() {
        let k = (300.0 / 0.4f64).cbrt();
        for (round, cwnd) in rounds(1000.0, 100 * MILLISECOND, 160)
            .into_iter()
            .enumerate()
            .skip(5)
        {
            let expected = 0.4 * ((round + 1) as f64 * 0.1 - k).powi(3) + 1000.0;
            assert!(
                (cwnd - expected).abs() < 1.0,
                "round {round}: {cwnd}, not {expected}"
            );
        }
    }

    #[test]
    fn a_short_path_keeps_up_with_reno() {
        let windows = rounds(100.0, MILLISECOND, 100);
        assert!(
            (windows[39] - (70.0 + 40.0 * 0.53)).abs() < 0.5,
            "{}",
            windows[39]
        );
        assert!(
            (windows[99] - windows[79] - 20.0).abs() < 0.5,
            "a packet a round once past the old window"
        );
    }
}
