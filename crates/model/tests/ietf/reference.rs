//! The RFCs' rules, in f64 and in seconds. Nothing here uses the crate.

#[derive(Default)]
pub struct Codel {
    target: f64,
    interval: f64,
    /// Two departures of ns-3: one Newton step for each root, and a backlog of one MTU is not
    /// short.
    as_ns3: bool,
    first_above: Option<f64>,
    dropping: bool,
    entered: f64,
    drop_next: f64,
    /// A drop in the loop is followed by a new `drop_next` only if the next packet's delay is high
    /// too.
    to_schedule: bool,
    pub count: u32,
    last_count: u32,
    /// `1/sqrt(count)`.
    root: f64,
}

impl Codel {
    pub fn new(target: f64, interval: f64, as_ns3: bool) -> Self {
        Self {
            target,
            interval,
            as_ns3,
            ..Self::default()
        }
    }

    fn set_count(&mut self, count: u32) {
        let newton = self.root * (3.0 - f64::from(count) * self.root * self.root) / 2.0;
        self.root = if self.as_ns3 && count > 1 {
            newton
        } else {
            1.0 / f64::from(count).sqrt()
        };
        self.count = count;
    }

    /// Sees a departure. Returns when the running schedule began and when its next drop is due.
    pub fn schedule(&mut self, now: f64, sojourn: f64, bytes: u32) -> Option<(f64, f64)> {
        let to_schedule = std::mem::take(&mut self.to_schedule);
        if sojourn < self.target || bytes + u32::from(self.as_ns3) <= 1500 {
            (self.first_above, self.dropping) = (None, false);
            return None;
        }
        if to_schedule {
            self.drop_next += self.interval * self.root;
        }
        let first_above = *self.first_above.get_or_insert(now + self.interval);
        Some(if self.dropping {
            (self.entered, self.drop_next)
        } else {
            (first_above - self.interval, first_above)
        })
    }

    /// Intervals since the last drop state's `drop_next`, if a drop now would begin another.
    pub fn pause(&self, now: f64) -> Option<f64> {
        (!self.dropping).then(|| (now - self.drop_next) / self.interval)
    }

    pub fn drop(&mut self, now: f64) {
        if let Some(pause) = self.pause(now) {
            let delta = self.count - self.last_count;
            self.set_count(if delta > 1 && pause < 16.0 { delta } else { 1 });
            self.drop_next = now + self.interval * self.root;
            (self.last_count, self.dropping, self.entered) = (self.count, true, now);
        } else {
            self.set_count(self.count + 1);
            self.to_schedule = true;
        }
    }
}

#[derive(Default)]
pub struct Pi {
    pub target: f64,
    pub alpha: f64,
    pub beta: f64,
    pub old: f64,
    pub p: f64,
}

impl Pi {
    fn step(&self, delay: f64) -> f64 {
        self.alpha * (delay - self.target) + self.beta * (delay - self.old)
    }

    pub fn update_pi2(&mut self, delay: f64) {
        (self.p, self.old) = ((self.p + self.step(delay)).clamp(0.0, 1.0), delay);
    }

    /// DualPI2's chances that a departure is marked and that it is dropped.
    pub fn chances(&self, l4s: bool, capable: bool, sojourn: f64) -> (f64, f64) {
        let (classic, coupled) = (self.p * self.p, 2.0 * self.p);
        match (l4s, coupled < 1.0) {
            (true, true) => (
                ((sojourn - 800e-6) / 400e-6).clamp(0.0, 1.0).max(coupled),
                0.0,
            ),
            (true, false) => (1.0 - classic, classic),
            (false, true) if capable => (classic, 0.0),
            (false, _) => (0.0, classic),
        }
    }
}

pub struct Pie {
    pub pi: Pi,
    /// In updates.
    pub burst: u32,
}

impl Pie {
    pub fn update(&mut self, delay: f64) {
        let pi = &mut self.pi;
        let mut step = pi.step(delay);
        let damping = [
            (1e-6, 2048.0),
            (1e-5, 512.0),
            (1e-4, 128.0),
            (1e-3, 32.0),
            (1e-2, 8.0),
            (1e-1, 2.0),
        ];
        step = damping
            .iter()
            .find(|(limit, _)| pi.p < *limit)
            .map_or(step.min(0.02), |(_, divisor)| step / divisor);
        let decay = if delay == 0.0 && pi.old == 0.0 {
            0.98
        } else {
            1.0
        };
        pi.p = ((pi.p + step) * decay).clamp(0.0, 1.0);
        let calm = pi.p == 0.0 && delay.max(pi.old) < pi.target / 2.0;
        self.burst = if calm {
            10
        } else {
            self.burst.saturating_sub(1)
        };
        pi.old = delay;
    }

    /// The chance that an arrival is dropped, without derandomisation.
    pub fn chance(&self, bytes: u32) -> f64 {
        let spared = self.burst > 0
            || (self.pi.old < self.pi.target / 2.0 && self.pi.p < 0.2)
            || bytes <= 2000;
        if spared { 0.0 } else { self.pi.p }
    }
}
