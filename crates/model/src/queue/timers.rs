//! A queue's tick, commit and idle timers.

use crate::units::Picos;
use crate::{Beat, COMMIT_DELAY, Config, Idle, MIN_TICK_PERIOD};

/// A timer rests after firing this often with no packet arriving or leaving, so that any gap
/// costs bounded work. The next packet wakes it.
pub const REST_AFTER: u32 = 1 << 20;

/// The time of a timer that is not set.
pub const NEVER: Picos = Picos::MAX;

pub(super) struct Timers {
    period: Option<Picos>,
    commits: bool,
    idle: Idle,
    tick_at: Picos,
    commit_at: Picos,
    idle_at: Picos,
    /// What is left of the current span of [`Idle::WhileEmpty`] while packets wait.
    idle_left: Picos,
    ticks_in_gap: u32,
    idles_in_gap: u32,
}

impl Timers {
    pub fn new(config: &Config) -> Self {
        let period = config.tick.map(|period| period.max(MIN_TICK_PERIOD));
        Self {
            period,
            commits: config.settings.algorithm.update_clocks != 0,
            idle: config.idle,
            tick_at: period.unwrap_or(NEVER),
            commit_at: NEVER,
            idle_at: NEVER,
            idle_left: if let Idle::WhileEmpty(span) = config.idle {
                span
            } else {
                0
            },
            ticks_in_gap: 0,
            idles_in_gap: 0,
        }
    }

    /// When a timer is next due, or [`NEVER`].
    #[inline]
    pub fn next(&self) -> Picos {
        self.commit_at.min(self.tick_at).min(self.idle_at)
    }

    /// Fires the timer that is due at [`Timers::next`], and returns its flag unless it goes to
    /// rest. A core that is `settled` has no use for idle beats.
    pub fn fire(&mut self, settled: bool) -> Option<u8> {
        let now = self.next();
        if now == self.commit_at {
            self.commit_at = NEVER;
            Some(Beat::COMMIT)
        } else if now == self.tick_at {
            self.ticks_in_gap += 1;
            let period = self.period.filter(|_| self.ticks_in_gap < REST_AFTER);
            self.tick_at = period.map_or(NEVER, |period| now.saturating_add(period));
            if self.commits {
                self.commit_at = now + COMMIT_DELAY;
            }
            Some(Beat::TICK)
        } else {
            self.idle_at = NEVER;
            let (Idle::WhileEmpty(span) | Idle::WhileSilent(span)) = self.idle else {
                return Some(Beat::IDLE);
            };
            self.idle_left = span;
            if settled || self.idles_in_gap == REST_AFTER {
                return None;
            }
            self.idles_in_gap += 1;
            self.idle_at = now.saturating_add(span);
            Some(Beat::IDLE)
        }
    }

    /// Follows an arrival or a departure, after which the buffer may be `empty`.
    #[inline]
    pub fn packet(&mut self, now: Picos, empty: bool) {
        if let (NEVER, Some(period)) = (self.tick_at, self.period) {
            self.tick_at = (now - now % period).saturating_add(period);
        }
        (self.ticks_in_gap, self.idles_in_gap) = (0, 0);
        match (self.idle, self.idle_at) {
            (Idle::WhileEmpty(_), NEVER) if empty => {
                self.idle_at = now.saturating_add(self.idle_left)
            }
            (Idle::WhileEmpty(_), NEVER) => {}
            (Idle::WhileEmpty(_), due) if !empty => {
                (self.idle_left, self.idle_at) = (due - now, NEVER)
            }
            (Idle::WhileSilent(_), _) => self.idle_at = NEVER,
            _ => {}
        }
    }

    /// Notes that the link has nothing to send. It may have `finished` a packet just now.
    #[inline]
    pub fn silent(&mut self, now: Picos, finished: bool) {
        match self.idle {
            Idle::Once if finished => self.idle_at = now,
            Idle::WhileSilent(span) if self.idle_at == NEVER => {
                self.idle_at = now.saturating_add(span)
            }
            _ => {}
        }
    }
}
