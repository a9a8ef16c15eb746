//! PIE's golden model.

use fixed::types::{U16F16, U20F12, U33F31};

use super::registers::*;
use crate::ietf::delay::TARGET_DELAY;
use crate::ietf::delay_pi::{Controller, Probability, Step};
use crate::{Aqm, Beat, Bins, Decision, Lfsr, Registers, Response};

/// What an update leaves for the arrivals that follow its commit.
#[derive(Clone, Copy, Default)]
struct Update {
    controller: Controller,
    /// Updates for which a burst is still protected.
    allowance: u32,
    congested: bool,
    exempt: bool,
    marks: bool,
}

impl Update {
    fn tick(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) {
        let before = self.controller;
        let step = self.controller.sample(registers, beat, bins);
        let step = if let Some(&(_, halvings, bin)) = DAMPING
            .iter()
            .find(|(limit, ..)| before.probability < *limit)
        {
            bins.note(bin, true);
            step >> halvings
        } else {
            let cap = Step::from_num(U16F16::from_bits(registers.get(STEP_CAP)));
            bins.note(if step > cap { CAPPED } else { WHOLE_STEP }, true);
            step.min(cap)
        };
        self.controller.apply(step, bins);

        let Controller {
            probability: p,
            delay,
        } = &mut self.controller;
        if bins.note(DECAYED, *delay == 0 && before.delay == 0 && *p > 0) {
            // p *= 0.98, within 2e-5
            *p -= (*p >> 6) + (*p >> 8) + (*p >> 11);
        }

        let is_short = |delay: u32| 2 * delay < registers.get(TARGET_DELAY);
        let granted = if self.congested {
            self.allowance
        } else {
            registers.get(BURST_UPDATES)
        };
        self.allowance = granted.saturating_sub(1);
        self.exempt = bins.note(IN_BURST, self.allowance > 0)
            || bins.note(SHORT_DELAY, is_short(*delay) && *p < reciprocal(5));
        self.marks = *p < U16F16::from_bits(registers.get(MARK_BELOW));
        let calm = *p == 0 && is_short(*delay) && is_short(before.delay);
        bins.note(RELIEVED, calm && self.congested);
        self.congested = !calm;
    }
}

#[derive(Clone, Default)]
pub struct Pie {
    pending: Update,
    active: Update,
    /// The RFC's `accu_prob_`.
    accumulated: U33F31,
    random: Lfsr,
    previous_draw: u16,
}

impl Pie {
    #[inline]
    fn arrive(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Decision {
        // The draw before this one supplies the low bits, so that a probability under 2^-16 counts.
        let draw = self.random.draw();
        let low = std::mem::replace(&mut self.previous_draw, draw);
        let uniform = Probability::from_bits(u32::from(draw) << 15 | u32::from(low >> 1));
        if beat.has(Beat::FULL) {
            self.accumulated = U33F31::ZERO;
            return Decision::OVERFLOW;
        }
        if self.active.exempt || bins.note(SHORT_QUEUE, beat.bytes <= registers.get(BYPASS)) {
            return Decision::PASS;
        }
        let p = self.active.controller.probability;
        let mut signal = uniform < p;
        let sum = std::mem::take(&mut self.accumulated) + U33F31::from_num(p);
        if registers.is_set(DERANDOMISED) && p != 0 {
            let reaches = |limit| sum >= U20F12::from_bits(registers.get(limit));
            signal = bins.note(OVERDUE, reaches(MAX_GAP_SUM))
                || (!bins.note(TOO_SOON, !reaches(MIN_GAP_SUM)) && signal);
            if !signal {
                self.accumulated = sum;
            }
        }
        if signal {
            Decision::early(self.active.marks, beat.arrival.ecn)
        } else {
            Decision::PASS
        }
    }
}

impl Aqm for Pie {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        if beat.has(Beat::COMMIT) {
            self.active = self.pending;
        }
        if beat.has(Beat::TICK) {
            self.pending.tick(registers, beat, bins);
        }
        Response {
            arrival: if beat.has(Beat::ARRIVAL) {
                self.arrive(registers, beat, bins)
            } else {
                Decision::PASS
            },
            average: self.active.controller.delay,
            probability: self.active.controller.probability.to_bits(),
            detail: (self.accumulated.to_bits() >> 3) as u32 ^ self.active.allowance,
            ..Response::default()
        }
    }

    fn written(&mut self, registers: &Registers, address: u8) {
        self.random.written(registers, address);
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
