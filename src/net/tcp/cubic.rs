//! CUBIC's window growth (RFC 9438), in packets and seconds.

use crate::units::{Picos, to_seconds};

/// The share of the window that is left after congestion.
pub(super) const BETA: f64 = 0.7;
const C: f64 = 0.4;
/// The growth for each round trip that gives Reno's mean rate, despite the gentler cut.
const RENO_FRIENDLY_GROWTH: f64 = 3.0 * (1.0 - BETA) / (1.0 + BETA);

#[derive(Default)]
pub(super) struct Cubic {
    /// `W_max`: the level at which the curve is flat.
    plateau: f64,
    /// The window before the last cut.
    prior: f64,
    epoch: Option<Epoch>,
}

/// One stretch of congestion avoidance.
struct Epoch {
    start: Picos,
    /// `K`: seconds from the start to the plateau.
    to_plateau: f64,
    /// `W_est`: the window that Reno would have.
    reno: f64,
}

impl Cubic {
    /// Notes congestion at `window`. A flow that is losing ground aims lower (fast convergence).
    pub fn congested(&mut self, window: f64) {
        let plateau = if window < self.plateau {
            window * (1.0 + BETA) / 2.0
        } else {
            window
        };
        *self = Self {
            plateau,
            prior: window,
            epoch: None,
        };
    }

    /// After a timeout the next curve starts at its plateau.
    pub fn timed_out(&mut self) {
        (self.plateau, self.epoch) = (0.0, None);
    }

    /// The window after `packets` more are acknowledged in congestion avoidance.
    pub fn grown(&mut self, window: f64, packets: f64, now: Picos, round_trip: Picos) -> f64 {
        let epoch = self.epoch.get_or_insert_with(|| {
            self.plateau = self.plateau.max(window);
            Epoch {
                start: now,
                to_plateau: ((self.plateau - window) / C).cbrt(),
                reno: window,
            }
        });
        epoch.reno += packets / window
            * if epoch.reno < self.prior {
                RENO_FRIENDLY_GROWTH
            } else {
                1.0
            };
        // W(t) = C * (t - K)^3 + W_max
        let curve = |time: Picos| {
            C * (to_seconds(time - epoch.start) - epoch.to_plateau).powi(3) + self.plateau
        };
        if curve(now) < epoch.reno {
            return epoch.reno.max(window);
        }
        window + packets * (curve(now + round_trip).clamp(window, 1.5 * window) - window) / window
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::MILLISECOND;

    /// The window at the end of each round trip after a cut from `before`.
    fn rounds(before: f64, round_trip: Picos, count: u64) -> Vec<f64> {
        let (mut cubic, mut window) = (Cubic::default(), before * BETA);
        cubic.congested(before);
        let round = |round: u64| {
            let acks = window as u64;
            for ack in 0..acks {
                window = cubic.grown(
                    window,
                    1.0,
                    round * round_trip + ack * round_trip / acks,
                    round_trip,
                );
            }
            window
        };
        (0..count).map(round).collect()
    }

    #[test]
    fn a_long_path_follows_the_cubic_curve() {
        let to_plateau = (300.0 / 0.4f64).cbrt();
        for (round, window) in rounds(1000.0, 100 * MILLISECOND, 160)
            .into_iter()
            .enumerate()
            .skip(5)
        {
            let expected = 0.4 * ((round + 1) as f64 * 0.1 - to_plateau).powi(3) + 1000.0;
            assert!(
                (window - expected).abs() < 1.0,
                "round {round}: {window}, not {expected}"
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
