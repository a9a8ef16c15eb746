//! The four laws in floating point, written from their equations.

use std::collections::VecDeque;

/// What a queue saw between two samples.
#[derive(Debug, Clone, Copy)]
pub struct Period {
    pub arrivals: f64,
    pub drops: f64,
    /// The queue at its end.
    pub queue: f64,
}

pub trait Reference {
    /// The probability after a period.
    fn sample(&mut self, period: Period) -> f64;

    /// The smoothed measure, where the law has one.
    fn smoothed(&self) -> Option<f64> {
        None
    }
}

#[derive(Default)]
pub struct Pi {
    pub a: f64,
    pub b: f64,
    pub target: f64,
    pub p: f64,
    pub previous: f64,
}

impl Reference for Pi {
    fn sample(&mut self, Period { queue, .. }: Period) -> f64 {
        self.p = (self.p + self.a * (queue - self.target) - self.b * (self.previous - self.target))
            .clamp(0.0, 1.0);
        self.previous = queue;
        self.p
    }
}

#[derive(Default)]
pub struct Rem {
    pub gamma: f64,
    pub phi: f64,
    pub alpha: f64,
    pub capacity: f64,
    pub target: f64,
    pub price: f64,
}

impl Reference for Rem {
    fn sample(
        &mut self,
        Period {
            arrivals, queue, ..
        }: Period,
    ) -> f64 {
        let step = self.gamma * (arrivals - self.capacity + self.alpha * (queue - self.target));
        // The documented ceiling: the price at which 1 - p is 2^-32.
        self.price = (self.price + step).clamp(0.0, 32.0 / self.phi.log2());
        1.0 - self.phi.powf(-self.price)
    }
}

#[derive(Default)]
pub struct Laq {
    pub gamma: f64,
    pub w_m: f64,
    pub m: usize,
    pub target: f64,
    pub periods: VecDeque<Period>,
    pub loss: f64,
}

impl Reference for Laq {
    fn sample(&mut self, period: Period) -> f64 {
        self.periods.push_front(period);
        self.periods.truncate(self.m);
        let arrivals: f64 = self.periods.iter().map(|period| period.arrivals).sum();
        let drops: f64 = self.periods.iter().map(|period| period.drops).sum();
        let ratio = if arrivals > 0.0 {
            drops / arrivals
        } else {
            0.0
        };
        self.loss = self.w_m * self.loss + (1.0 - self.w_m) * ratio;
        (self.loss + self.gamma * (period.queue - self.target)).clamp(0.0, 1.0)
    }

    fn smoothed(&self) -> Option<f64> {
        Some(self.loss)
    }
}

pub struct Mvac {
    g: f64,
    eps0: f64,
    s: f64,
    target: f64,
    estimates: [f64; 3],
    previous: [f64; 3],
}

impl Mvac {
    pub fn new(g: f64, eps0: f64, s: f64, target: f64) -> Self {
        Self {
            g,
            eps0,
            s,
            target,
            estimates: [0.1, -1.0 / 16.0, 0.1],
            previous: [0.0; 3],
        }
    }
}

impl Reference for Mvac {
    fn sample(&mut self, period: Period) -> f64 {
        let (y, r) = (period.queue / self.s, self.target / self.s);
        let ([a, b, c], [y1, p1, e1]) = (self.estimates, self.previous);
        let k = self.g * (y + a * y1 - b * p1 - c * e1) / (self.eps0 + y1 * y1 + p1 * p1 + e1 * e1);
        let a = (a - k * y1).clamp(-2.0, 2.0);
        let b = (b + k * p1).clamp(-8.0, -1.0 / 16.0);
        let c = (c + k * e1).clamp(-0.9, 0.9);
        // Equation 15 as printed.
        let p = (-(c - a) / b * (y - r) + (1.0 + a) / b * r).clamp(0.0, 1.0);
        (self.estimates, self.previous) = ([a, b, c], [y, p, y + a * y1 - b * p1 - c * e1]);
        p
    }
}
