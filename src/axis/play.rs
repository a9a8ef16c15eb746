//! Follows a script on a bench.
//!
//! A drop shows only as a long silence, and waiting that out at every drain would be slow. So a
//! drain waits briefly. If a frame then seems to have been stuck, the script is played again with
//! the full wait there, and only that run can fail.

use std::ops::RangeInclusive;

use super::bench::{Bench, Checked, Outcome};
use super::design::QueueDesign;
use super::frame::Frame;
use super::script::{FIRST_COPY, Step};
use super::sink::Pace;
use super::violation::{Rule, Violation};
use crate::Result;
use crate::rtl::{Options, record_waves};

/// A held sink takes a frame once the source has been blocked for this long.
const BLOCKED_CLOCKS: u64 = 200;
/// After overload, an average can keep an empty queue dropping for thousands of arrivals.
const MOST_COPIES: u32 = 16_384;
/// This many copies of a probe get a drain's wait. It is all that a probe with no precedent gets.
const FIRST_COPIES: u32 = 4;
const CLOCKS_BETWEEN_COPIES: u64 = 64;
/// The time at the end in which a frame could leave again.
const CLOSING_CLOCKS: u64 = 1000;

/// How long a drain waits in silence.
#[derive(Debug, Clone, Copy)]
struct Patience {
    clocks: u64,
    /// The step at which it waits in full.
    in_full_at: Option<usize>,
}

impl Patience {
    const BRIEF: Self = Self {
        clocks: 1000,
        in_full_at: None,
    };
}

/// A script, played.
#[derive(Debug, Clone)]
pub struct Played {
    pub outcome: Outcome,
    /// How many of its steps were begun.
    pub steps: usize,
    patience: Patience,
}

pub(super) struct Player<'a, 'b> {
    bench: &'b mut Bench<'a>,
    patience: Patience,
    steps: usize,
    next_copy: u32,
}

impl<'a, 'b> Player<'a, 'b> {
    /// One that always waits in full.
    pub fn patient(bench: &'b mut Bench<'a>) -> Self {
        let patience = Patience {
            clocks: u64::MAX,
            in_full_at: None,
        };
        Self {
            bench,
            patience,
            steps: 0,
            next_copy: FIRST_COPY,
        }
    }

    pub fn follow(&mut self, step: Step) -> Checked {
        self.steps += 1;
        match step {
            Step::Offer(frame) => _ = self.bench.offer(frame),
            Step::Send(frame) => self.send(frame)?,
            Step::Probe(frame) => self.probe(frame)?,
            Step::Wait(clocks) => self.bench.wait(clocks.into())?,
            Step::Sink(pace) => self.bench.sink.set_pace(pace),
            Step::Take => self.bench.sink.take_one(),
            Step::Drain if self.patience.in_full_at == Some(self.steps) => self.drain(u64::MAX)?,
            Step::Drain => self.drain(self.patience.clocks)?,
        }
        Ok(())
    }

    fn send(&mut self, frame: Frame) -> Checked {
        let bench = &mut *self.bench;
        bench.offer(frame);
        let mut moved_at = bench.clock;
        while bench.source.frames() > 0 {
            let entered = bench.entered;
            if bench.clock - moved_at >= BLOCKED_CLOCKS {
                bench.sink.take_one();
            }
            if bench.step(BLOCKED_CLOCKS)?.is_some() || bench.entered > entered {
                moved_at = bench.clock;
            }
        }
        Ok(())
    }

    /// Does `work` with a sink that takes all that comes.
    fn with_open_sink(&mut self, work: impl FnOnce(&mut Self) -> Checked) -> Checked {
        let pace = self.bench.sink.pace();
        if pace != Pace::AfterValid {
            self.bench.sink.set_pace(Pace::Ready(100));
        }
        work(self)?;
        self.bench.sink.set_pace(pace);
        Ok(())
    }

    /// Runs until the queue is settled, or silent for `clocks`. Returns whether a copy of a probe
    /// left, from the serial number `first_copy` on.
    fn run_out(&mut self, clocks: u64, first_copy: u32) -> Checked<bool> {
        let mut has_passed = false;
        while !self.bench.is_settled() {
            let rest = clocks.saturating_sub(self.bench.silent_clocks());
            if rest == 0 && self.bench.source.frames() == 0 {
                break;
            }
            let exit = self.bench.step(rest)?;
            has_passed |= exit.is_some_and(|exit| exit.frame.serial >= first_copy);
        }
        Ok(has_passed)
    }

    fn drain(&mut self, clocks: u64) -> Checked {
        self.with_open_sink(|player| {
            player.run_out(clocks, u32::MAX)?;
            player.bench.give_up(Some(player.steps))
        })
    }

    fn probe(&mut self, frame: Frame) -> Checked {
        let length = frame.length.next_multiple_of(self.bench.design.bus.granule);
        let frame = Frame { length, ..frame };
        let has_precedent = self.bench.scoreboard.has_passed_the_like_of(&frame);
        let first_copy = self.next_copy;
        self.with_open_sink(|player| {
            for copy in 0..if has_precedent {
                MOST_COPIES
            } else {
                FIRST_COPIES
            } {
                player.bench.offer(Frame {
                    serial: player.next_copy,
                    ..frame
                });
                player.next_copy = player.next_copy.wrapping_add(1) | FIRST_COPY;
                let is_early = copy < FIRST_COPIES;
                let clocks = if is_early {
                    player.patience.clocks
                } else {
                    CLOCKS_BETWEEN_COPIES
                };
                if player.run_out(clocks, first_copy)? {
                    return Ok(());
                }
            }
            if !has_precedent || player.run_out(u64::MAX, first_copy)? {
                return Ok(());
            }
            let message = format!(
                "frames are stuck or lost: {frame} was sent {MOST_COPIES} times into the idle \
                 queue and never left, though frames of its flow that are as long or longer did \
                 before"
            );
            Err(player.bench.stamped(Violation::new(Rule::Lost, message)))
        })
    }

    /// Accounts for the frames that are left.
    pub fn close(&mut self) -> Checked {
        self.drain(u64::MAX)?;
        self.with_open_sink(|player| player.bench.wait(CLOSING_CLOCKS))?;
        let counts = self.bench.scoreboard.counts;
        if counts.sent > 0 && counts.dropped == counts.sent {
            let message = format!(
                "none of {} frames left: all are stuck or dropped",
                counts.sent
            );
            return Err(self.bench.stamped(Violation::new(Rule::Silent, message)));
        }
        Ok(())
    }
}

fn play_once(
    design: &QueueDesign,
    options: &Options,
    patience: Patience,
    mut steps: impl Iterator<Item = Step>,
) -> Result<Played> {
    let mut bench = Bench::new(design, options)?;
    let started = bench.start();
    let mut player = Player {
        patience,
        ..Player::patient(&mut bench)
    };
    let last_clock = options
        .waves
        .as_ref()
        .map_or(u64::MAX, |waves| *waves.cycles.end());
    let result = started.and_then(|()| {
        while let Some(step) = steps.next().filter(|_| player.bench.clock <= last_clock) {
            player.follow(step)?;
        }
        player.close()
    });
    let steps = player.steps;
    Ok(Played {
        outcome: bench.finish(result),
        steps,
        patience,
    })
}

impl Played {
    /// The drain that may have been too brief, if the failure rests on one.
    fn doubt(&self) -> Option<usize> {
        self.outcome.violation.as_ref()?.stuck_since?.cut_short_at
    }
}

/// Plays the script that `steps` gives each time that it is called.
pub fn play<I: Iterator<Item = Step>>(
    design: &QueueDesign,
    options: &Options,
    steps: impl Fn() -> I,
) -> Result<Played> {
    let mut patience = Patience::BRIEF;
    loop {
        let played = play_once(design, options, patience, steps())?;
        let Some(step) = played.doubt() else {
            return Ok(played);
        };
        let in_full = Patience {
            in_full_at: Some(step),
            ..patience
        };
        let played = play_once(design, options, in_full, steps())?;
        if played.doubt().is_none() {
            return Ok(played);
        }
        // The queue is slow, as one with a shaper is. This ends when no wait is cut short.
        patience.clocks *= 8;
    }
}

/// The VCD text of these clocks of a script, with the waits that it had when it was `played`.
pub fn waves(
    design: &QueueDesign,
    seed: u64,
    played: Option<&Played>,
    steps: &[Step],
    cycles: RangeInclusive<u64>,
) -> Result<String> {
    let patience = played.map_or(Patience::BRIEF, |played| played.patience);
    record_waves(cycles, |waves| {
        let options = Options {
            seed,
            waves: Some(waves),
            quiet: true,
            ..Options::default()
        };
        play_once(design, &options, patience, steps.iter().copied()).map(drop)
    })
}
