//! The fluid model of N Reno flows under LaQ, and its test of stability.
//!
//! With window W, round trip R and capacity C:
//!
//! ```text
//! dW/dt = (1 - p)/R - p*W^2/(2R)        where p is that of a round trip ago
//! dq/dt = (1 - p)*N*W/R - C
//! p     = L + gamma*(q - target)        at each sample, where L is the filtered past of p
//! ```
//!
//! The factors of 1 - p are not in the paper's equations 4 and 5. They say that a dropped packet
//! neither joins the queue nor brings an ACK, and the first of those is what steadies LaQ.

use std::f64::consts::PI;

use num_complex::Complex64;
use serde::Serialize;

use super::load::Load;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Stable,
    Unstable,
    /// The model is stable, at a gain so low that drops take over a round trip to correct the
    /// queue. The senders' timeouts then decide, and the model has none.
    Undecided,
}

/// The loop at its operating point, where the queue is on target.
#[derive(Debug, Clone, Copy)]
pub struct Fluid {
    pub probability: f64,
    /// Of each flow, in packets.
    pub window: f64,
    /// With the wait in the queue.
    pub round_trip: f64,
    capacity: f64,
    period: f64,
    periods: f64,
    memory: f64,
}

impl Fluid {
    pub fn new(load: &Load, flows: u32) -> Self {
        let capacity = load.capacity();
        let round_trip = load.round_trip + load.get("target") / capacity;
        // p*W^2 = 2*(1 - p), and each flow's share of the pipe is (1 - p)*W.
        let share = capacity * round_trip / f64::from(flows);
        let is_too_high = |p: f64| p * share * share > 2.0 * (1.0 - p).powi(3);
        let probability = edge((1e-30, 1.0), is_too_high);
        Self {
            probability,
            window: share / (1.0 - probability),
            round_trip,
            capacity,
            period: 1.0 / load.get("sample_rate"),
            periods: load.get("m"),
            memory: load.get("w_m"),
        }
    }

    /// In packets a second.
    fn arrival_rate(&self) -> f64 {
        self.capacity / (1.0 - self.probability)
    }

    /// 1 - F + gamma*G at `omega` radians a second. F leads from p to L, and -G from p to q.
    fn characteristic(&self, gamma: f64, omega: f64) -> Complex64 {
        let (p, w, r) = (self.probability, self.window, self.round_trip);
        let delay = |seconds: f64| Complex64::cis(-omega * seconds);
        let sample = delay(self.period);
        // 1/(s + pole), sampled behind a hold.
        let lag = |pole: f64| {
            let lost = -(-pole * self.period).exp_m1();
            lost / pole * sample / (1.0 - sample + lost * sample)
        };
        let window = lag(p * w / r) * (1.0 + w * w / 2.0) / r * delay(r);
        let queue = lag(1.0 / r) * (self.arrival_rate() + self.capacity / w * window);
        let ring = sample * (1.0 - delay(self.periods * self.period)) / (1.0 - sample);
        let filter = ring / self.periods * (1.0 - self.memory) / (1.0 - self.memory * sample);
        1.0 - filter + gamma * queue
    }

    /// Nyquist's test. Every part of the characteristic function is stable, so the loop is too if
    /// that function does not turn about zero between 0 and half the sampling rate.
    fn is_linearly_stable(&self, gamma: f64) -> bool {
        let (r, end) = (self.round_trip, PI / self.period);
        // Up to here the delayed term is large enough to turn the whole. Steps must follow it.
        let delay_matters = (20.0 + 5.0 * self.window.min(1e4)) / r;
        let slowest = (self.probability * self.window / r).min(1.0 / r).min(end);
        let (mut omega, mut turn, mut last) = (1e-3 * slowest, 0.0, Complex64::ONE);
        while omega < end {
            let value = self.characteristic(gamma, omega);
            (turn, last) = (turn + (value / last).arg(), value);
            let for_delay = if omega < delay_matters { 0.1 / r } else { end };
            omega += (0.02 * omega).min(for_delay).min(end / 400.0);
        }
        turn.abs() < PI / 2.0
    }

    pub fn verdict(&self, gamma: f64) -> Verdict {
        if !self.is_linearly_stable(gamma) {
            Verdict::Unstable
        } else if gamma * self.arrival_rate() * self.round_trip < 1.0 {
            Verdict::Undecided
        } else {
            Verdict::Stable
        }
    }
}

/// Where `holds` starts to, between a positive value at which it does not and one at which it does.
/// The result is on the side where it holds.
pub fn edge((mut outside, mut inside): (f64, f64), holds: impl Fn(f64) -> bool) -> f64 {
    while (inside / outside - 1.0).abs() > 1e-6 {
        let middle = (inside * outside).sqrt();
        *if holds(middle) {
            &mut inside
        } else {
            &mut outside
        } = middle;
    }
    inside
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Integrates the equations above in small steps, with no linearisation and no transform. Gives
    /// the largest error in the last 2 s of 30, from a first error of a hundredth of a packet.
    fn last_error(fluid: &Fluid, flows: f64, gamma: f64) -> f64 {
        const STEPS: usize = 20;
        let (c, dt) = (fluid.capacity, fluid.period / STEPS as f64);
        let (mut w, mut error, mut loss) = (fluid.window, 0.01, fluid.probability);
        let lag = (fluid.round_trip / dt) as usize;
        let (mut past, mut worst) = (vec![loss; lag + 10 * STEPS], 0.0f64);
        for sample in 0..30 * 170 {
            let ring = past.iter().rev().take(10 * STEPS).sum::<f64>() / (10 * STEPS) as f64;
            loss = 0.1 * loss + 0.9 * ring;
            let p = (loss + gamma * error).clamp(0.0, 1.0);
            for _ in 0..STEPS {
                let (old, r) = (past[past.len() - lag], fluid.round_trip + error / c);
                error = (error + dt * ((1.0 - p) * flows * w / r - c)).max(-200.0);
                w += dt * (1.0 - old - old * w * w / 2.0) / r;
                past.push(p);
            }
            if sample >= 28 * 170 {
                worst = worst.max(error.abs());
            }
        }
        worst
    }

    #[test]
    fn the_verdict_is_what_the_equations_do_over_time() {
        let load = Load::new(20e6, 0.08, 250, 1000, None, &[]).unwrap();
        let mut stable = 0;
        for flows in [50, 100, 200, 400] {
            for gamma in [0.0006, 0.01, 0.04, 0.2] {
                let fluid = Fluid::new(&load, flows);
                let error = last_error(&fluid, flows.into(), gamma);
                let verdict = fluid.is_linearly_stable(gamma);
                assert_eq!(verdict, error < 0.01, "{flows} flows, {gamma}: {error}");
                stable += usize::from(verdict);
            }
        }
        assert!((3..=8).contains(&stable), "{stable}");
    }
}
