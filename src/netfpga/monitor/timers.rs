//! Works out when each timer is due, and requires a beat for it: none early, and none late.

use super::register_file::Settings;
use super::violation::{Complaint, require};
use crate::aqm::Beat;
use crate::netfpga::registers::{MODE_IDLE_ONCE, MODE_IDLE_WHILE_EMPTY, MODE_IDLE_WHILE_SILENT};

/// Clocks that a due timer may wait for a beat, not counting those in which none can be sent.
const GRACE: u32 = 2;
/// The same in linked lists, where beats come once a round and timers take turns with departures.
const LINKED_GRACE: u32 = 16;
/// One clock of the idle span.
const CLOCK: u64 = 256;

/// A timer's flag on its way to a beat. If it falls due again on the way, one beat serves for both.
#[derive(Default)]
struct Flag {
    due: bool,
    waited: Option<u32>,
    grace: u32,
}

impl Flag {
    fn take(&mut self, name: &str) -> Complaint {
        require!(self.waited.take().is_some(), "{name} came that was not due");
        Ok(())
    }

    fn step(&mut self, name: &str, due: bool, blocked: bool) -> Complaint {
        if let Some(waited) = &mut self.waited {
            *waited = if blocked { 0 } else { *waited + 1 };
            require!(*waited <= self.grace, "{name} was due and did not come");
        }
        if std::mem::replace(&mut self.due, due) {
            self.waited.get_or_insert(0);
        }
        Ok(())
    }
}

/// A port's state at the start of a clock.
#[derive(Default, Clone, Copy)]
pub struct Activity {
    pub empty: bool,
    pub silent: bool,
    /// The idle timer of the first release rests while the core's average is zero.
    pub resting: bool,
    /// No beat can be made now.
    pub blocked: bool,
}

#[derive(Default)]
pub struct Timers {
    /// A timer's register was written in the clock before.
    pub restart: bool,
    /// A frame has left since the link last fell silent.
    pub sent: bool,
    tick: Flag,
    idle: Flag,
    since_tick: u32,
    idled: u64,
    /// Clocks until a commit can come; negative while it is held up.
    commit_in: Option<i64>,
    before: Activity,
}

impl Timers {
    pub fn new(is_linked: bool) -> Self {
        let flag = || Flag {
            grace: if is_linked { LINKED_GRACE } else { GRACE },
            ..Flag::default()
        };
        Self {
            tick: flag(),
            idle: flag(),
            ..Self::default()
        }
    }

    /// Checks a new beat, made under `settings`.
    pub fn beat(&mut self, beat: &Beat, settings: &Settings) -> Complaint {
        require!(
            self.commit_in.is_none() || !beat.has(Beat::WRITE | Beat::TICK),
            "a write or a tick came between a tick and its commit"
        );
        if beat.has(Beat::COMMIT) {
            require!(
                self.commit_in.take().is_some_and(|clocks| clocks <= 0),
                "a commit came that was not due"
            );
        }
        if beat.has(Beat::TICK) {
            self.tick.take("a tick")?;
            self.commit_in = Some(settings.commit_delay.into()).filter(|delay| *delay != 0);
        }
        if beat.has(Beat::IDLE) {
            self.idle.take("an idle beat")?;
        }
        Ok(())
    }

    /// Follows one clock, after its beat.
    pub fn step(&mut self, settings: &Settings, now: Activity) -> Complaint {
        let (restart, before) = (
            std::mem::take(&mut self.restart),
            std::mem::replace(&mut self.before, now),
        );
        let blocked = now.blocked || before.blocked;

        self.since_tick = if restart {
            0
        } else {
            self.since_tick.wrapping_add(1)
        };
        let tick = settings.tick_period != 0 && self.since_tick == settings.tick_period;
        if tick {
            self.since_tick = 0;
        }
        self.tick
            .step("a tick", tick, blocked || self.commit_in.is_some())?;
        if let Some(clocks) = &mut self.commit_in {
            *clocks = if blocked {
                (*clocks - 1).max(0)
            } else {
                *clocks - 1
            };
            require!(
                *clocks >= -i64::from(self.tick.grace),
                "a commit was due and did not come"
            );
        }

        let mode = settings.mode & 3;
        let mut idle = mode == MODE_IDLE_ONCE && before.silent && self.sent;
        self.sent &= !before.silent;
        if restart || (mode == MODE_IDLE_WHILE_SILENT && !before.silent) {
            self.idled = 0;
        } else if mode == MODE_IDLE_WHILE_SILENT || (mode == MODE_IDLE_WHILE_EMPTY && before.empty)
        {
            self.idled += CLOCK;
            if let Some(rest) = self.idled.checked_sub(settings.idle_span.into()) {
                (self.idled, idle) = (rest, !now.resting);
            }
        }
        self.idle.step("an idle beat", idle, blocked)
    }
}
