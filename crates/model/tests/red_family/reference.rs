//! The family's equations in floating point. Nothing here comes from the models.

/// Parameters as real numbers. Levels are packets or KiB, and times microseconds.
#[derive(Debug, Clone)]
pub struct Setup {
    pub name: &'static str,
    pub buffer: f64,
    pub min: f64,
    pub max: f64,
    pub dmax: f64,
    pub max_p: f64,
    pub weight: f64,
    pub ns2: bool,
    /// SDGRED's `reset` reading, or ARED's `wait`.
    pub variant: bool,
    pub interval: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Curve {
    Clear,
    Chance(f64),
    Forced,
}

impl Curve {
    pub fn probability(self) -> f64 {
        match self {
            Self::Clear => 0.0,
            Self::Chance(probability) => probability,
            Self::Forced => 1.0,
        }
    }
}

fn line(x: f64, (x0, y0): (f64, f64), (x1, y1): (f64, f64)) -> f64 {
    y0 + (y1 - y0) * (x - x0) / (x1 - x0)
}

pub struct Reference {
    setup: Setup,
    pub average: f64,
    pub max_p: f64,
    max: f64,
    dmax: f64,
    mid: f64,
    changed_at: f64,
    /// As in the papers, -1 outside the band.
    count: f64,
}

impl Reference {
    pub fn new(setup: &Setup) -> Self {
        let Setup {
            max, dmax, max_p, ..
        } = *setup;
        Self {
            setup: setup.clone(),
            average: 0.0,
            max_p,
            max,
            dmax,
            mid: max,
            changed_at: 0.0,
            count: -1.0,
        }
    }

    pub fn idle(&mut self) {
        self.average *= 1.0 - self.setup.weight;
    }

    pub fn sample(&mut self, backlog: f64) {
        if backlog > 0.0 || self.setup.ns2 || self.setup.name == "aqmrd" {
            self.average = (1.0 - self.setup.weight) * self.average + self.setup.weight * backlog;
        }
    }

    fn shift(&mut self, by: f64) {
        self.max += by;
        self.dmax += by;
    }

    /// Moves the thresholds for an arrival. `trend` has the sign of the average's rate of change.
    pub fn move_thresholds(&mut self, average: f64, trend: f64) {
        let Setup {
            name,
            min,
            max,
            dmax,
            buffer,
            variant: resets,
            ..
        } = self.setup;
        let target = (min + max) / 2.0;
        match name {
            "dgred" if average > target && self.max > 2.0 * min && self.max >= 1.0 => {
                self.shift(-1.0)
            }
            "dgred" if average < target && self.dmax < buffer => self.shift(1.0),
            "sdgred" if average < min => (self.max, self.dmax) = (max, dmax),
            "sdgred" if average < 2.0 * min && self.max >= 3.0 * min => self.shift(-2.0 * min),
            "sdgred" if average > 3.0 * min && self.dmax <= buffer - min => self.shift(min),
            "sdgred" if resets => (self.max, self.dmax) = (max, dmax),
            "aqmrd" if min <= average && average < max && trend != 0.0 => {
                self.mid = (self.mid - trend.signum()).max(min + 1.0).min(max);
            }
            _ => {}
        }
    }

    /// ARED's rule, with ns-2's constants. `at_limit` settles a comparison with `bottom` or `top`
    /// that is too close to call, by saying whether `max_p` moves.
    pub fn adapt(&mut self, average: f64, now: f64, at_limit: impl Fn(f64) -> Option<bool>) {
        let Setup {
            min, max, interval, ..
        } = self.setup;
        let margin = (max - min) * 2.0 / 5.0;
        let clear = |distance: f64| at_limit(distance).unwrap_or(distance > 0.0);
        if now <= self.changed_at + interval {
            return;
        }
        if average < min + margin && clear(self.max_p - 0.01) {
            (self.max_p, self.changed_at) = (self.max_p * 0.9, now);
        } else if average > max - margin && clear(0.5 - self.max_p) {
            (self.max_p, self.changed_at) = (self.max_p + f64::min(0.01, self.max_p / 4.0), now);
        }
    }

    pub fn curve(&self, average: f64, backlog: f64, trend: f64) -> Curve {
        let Setup { name, min, ns2, .. } = self.setup;
        let (max, max_p) = (self.max, self.max_p);
        let ramp = |end: f64| line(average, (min, 0.0), (end, max_p));
        let x = (average - min) / (max - min);
        Curve::Chance(match name {
            "droptail" => return Curve::Clear,
            _ if average < min => return Curve::Clear,
            "gred" | "dgred" | "sdgred" | "ared" if max <= average && average < self.dmax => {
                let knee = if ns2 { self.setup.max_p } else { max_p };
                line(average, (max, knee), (self.dmax, 1.0))
            }
            // With no span the ramp is vertical.
            "mred" if max <= average && backlog < max => {
                if max > min {
                    ramp(max).min(1.0)
                } else {
                    1.0
                }
            }
            _ if average >= max => return Curve::Forced,
            "tred" if x < 1.0 / 3.0 => max_p * 9.0 * x.powi(3),
            "tred" if x >= 2.0 / 3.0 => max_p * (1.0 + 9.0 * (x - 1.0).powi(3)),
            "aqmrd" if trend > 0.0 => {
                if average < self.mid {
                    ramp(self.mid)
                } else {
                    1.0
                }
            }
            _ => ramp(max),
        })
    }

    /// Whether an arrival gets a signal, given a uniform `draw`. Only the band is left to chance.
    pub fn signals(&mut self, curve: Curve, packets: u16, draw: f64) -> bool {
        let Setup {
            name, ns2, variant, ..
        } = self.setup;
        let (signal, count) = match curve {
            _ if ns2 && packets <= 1 => (false, -1.0),
            Curve::Clear => (false, -1.0),
            Curve::Forced => (true, if name == "aqmrd" { -1.0 } else { 0.0 }),
            Curve::Chance(_) if ns2 && self.count < 0.0 => (false, 1.0),
            Curve::Chance(p) => {
                let count = self.count + 1.0;
                let progress = count * p;
                let chance = match (name == "ared" && variant, progress) {
                    (false, ..1.0) => p / (1.0 - progress),
                    (true, ..1.0) => 0.0,
                    (true, ..2.0) => p / (2.0 - progress),
                    _ => 1.0,
                };
                if draw < chance {
                    (true, 0.0)
                } else {
                    (false, count)
                }
            }
        };
        self.count = count;
        signal
    }
}
