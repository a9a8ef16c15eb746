//! One instance of a queue between a source and a sink.

use super::design::QueueDesign;
use super::frame::Frame;
use super::pins::{Drive, QueueShim, Sample, Transfer};
use super::scoreboard::{Counts, Scoreboard};
use super::sink::{Pace, Sink};
use super::source::Source;
use super::violation::{Rule, Silence, Violation};
use crate::rtl::{Fault, Options, Verilated};

/// The time that a queue has after reset, to clear its memories or load its settings.
const START_UP_CLOCKS: u64 = 4200;
/// Longer holds are cut, so that their callers can show progress.
const MOST_CLOCKS_AT_ONCE: u64 = 1 << 20;

pub type Checked<T = ()> = Result<T, Box<Violation>>;

/// A frame that has left.
#[derive(Debug, Clone, Copy)]
pub struct Exit {
    pub frame: Frame,
    pub marked: bool,
    /// The clock of its first transfer. That of its last has just passed.
    pub first_clock: u64,
}

/// What a run of one queue showed.
#[derive(Debug, Clone, Default)]
pub struct Outcome {
    pub counts: Counts,
    pub clocks: u64,
    /// The clocks in which the queue refused a transfer.
    pub input_stalls: u64,
    /// The sidebands that it has at both ends, but does not carry.
    pub not_carried: Vec<&'static str>,
    pub violation: Option<Violation>,
}

pub struct Bench<'a> {
    pub design: &'a QueueDesign,
    pub source: Source<'a>,
    pub sink: Sink<'a>,
    pub scoreboard: Scoreboard,
    /// The next clock.
    pub clock: u64,
    /// The transfers that have entered.
    pub entered: u64,
    pub input_stalls: u64,
    rtl: Verilated<QueueShim>,
    drive: Drive,
    sample: Sample,
    /// The clock after the last transfer at either end, or the last in which the sink was unwilling.
    silent_since: u64,
    first_clock: u64,
}

impl<'a> Bench<'a> {
    pub fn new(design: &'a QueueDesign, options: &Options) -> crate::Result<Self> {
        Ok(Self {
            design,
            source: Source::new(&design.bus),
            sink: Sink::new(&design.bus),
            scoreboard: Scoreboard::default(),
            clock: 0,
            entered: 0,
            input_stalls: 0,
            rtl: design.open(options)?,
            drive: Drive {
                source: Transfer::NONE,
                sink_ready: 0,
                reset: 1,
                most_clocks: 0,
            },
            sample: Sample {
                sink: Transfer::NONE,
                source_ready: 0,
                changed: 0,
            },
            silent_since: 0,
            first_clock: 0,
        })
    }

    /// Resets the queue from its random state, and gives it time to start.
    pub fn start(&mut self) -> Checked {
        while self.clock < self.design.reset_clocks {
            self.exchange(self.design.reset_clocks - self.clock)?;
        }
        // The sample is from before the last edge, which may be the only one of the reset.
        if self.sample.sink.valid != 0 && self.clock > 1 {
            let message = format!("m_axis_tvalid is high after {} clocks of reset", self.clock);
            return Err(self.stamped(Violation::new(Rule::Handshake, message)));
        }
        self.drive.reset = 0;
        self.wait(START_UP_CLOCKS)
    }

    /// Lines a frame up at the source. On a bus with no `tkeep`, it grows to whole words.
    pub fn offer(&mut self, frame: Frame) -> Frame {
        let length = frame.length.next_multiple_of(self.design.bus.granule);
        if self.source.frames() == 0 {
            self.silent_since = self.clock;
        }
        self.source.push(Frame { length, ..frame });
        Frame { length, ..frame }
    }

    /// Whether no frame is on its way in, inside or on its way out.
    pub fn is_settled(&self) -> bool {
        self.source.frames() == 0 && self.scoreboard.is_empty() && self.sink.transfers == 0
    }

    /// For how long nothing has moved, though the sink was willing.
    pub fn silent_clocks(&self) -> u64 {
        self.clock - self.silent_since
    }

    pub fn wait(&mut self, clocks: u64) -> Checked {
        let until = self.clock + clocks;
        while self.clock < until {
            self.step(until - self.clock)?;
        }
        Ok(())
    }

    /// Runs for at least one clock and at most `clocks`, and no further than the next transfer.
    #[inline]
    pub fn step(&mut self, clocks: u64) -> Checked<Option<Exit>> {
        if let Some(frame) = self.source.drive(&mut self.drive.source) {
            self.scoreboard.enter(frame);
            self.sink.reseed(frame.serial);
        }
        let (offers, is_willing) = (self.drive.source.valid != 0, self.sink.is_willing());
        let (ready, sink_is_steady) = self.sink.ready();
        self.drive.sink_ready = ready.into();
        let source_is_steady = offers || self.source.frames() == 0;
        let until_overdue = self
            .design
            .clock
            .longest_silence()
            .saturating_sub(self.silent_clocks());
        let clocks = match sink_is_steady && source_is_steady {
            true if is_willing && until_overdue > 0 => clocks.min(until_overdue),
            true => clocks,
            false => 1,
        };
        let before = self.clock;
        self.exchange(clocks)?;

        let entered = offers && self.sample.source_ready != 0;
        if offers {
            self.input_stalls += self.clock - before - u64::from(entered);
        }
        if entered {
            self.entered += 1;
            self.source.taken(&mut self.drive.source);
        }
        let left = self
            .sink
            .observe(&self.sample, ready)
            .map_err(|fault| self.stamped(fault))?;
        if entered || left || !is_willing {
            self.silent_since = self.clock;
        } else if self.silent_clocks() >= self.design.clock.longest_silence() && !self.is_settled()
        {
            self.give_up(None)?;
        }
        if left && self.sink.transfers == 1 {
            self.first_clock = self.clock - 1;
        }
        if left && self.sample.sink.last != 0 {
            return self
                .end_frame()
                .map(Some)
                .map_err(|fault| self.stamped(fault));
        }
        Ok(None)
    }

    #[inline]
    fn exchange(&mut self, clocks: u64) -> Checked {
        self.drive.most_clocks = clocks.clamp(1, MOST_CLOCKS_AT_ONCE) as u32;
        let (_, fault) = self.rtl.exchange(
            std::slice::from_ref(&self.drive),
            std::slice::from_mut(&mut self.sample),
            std::slice::from_mut(&mut self.clock),
        );
        fault.map_or(Ok(()), |fault| Err(assertion(fault)))
    }

    fn end_frame(&mut self) -> Result<Exit, Violation> {
        let (frame, marked) = self.scoreboard.leave(&self.sink.bytes)?;
        self.sink.end_frame(&frame)?;
        Ok(Exit {
            frame,
            marked,
            first_clock: self.first_clock,
        })
    }

    /// Takes the present silence to mean that the queue holds nothing more.
    pub fn give_up(&mut self, cut_short_at: Option<usize>) -> Checked {
        let silence = Silence {
            from_clock: self.silent_since,
            clocks: self.silent_clocks(),
            cut_short_at,
            awaited_valid: self.sink.pace() == Pace::AfterValid,
        };
        let what = if self.source.frames() > 0 {
            "the queue is stuck: s_axis_tready stays low, and no frame leaves".to_owned()
        } else if self.sink.transfers > 0 {
            format!(
                "a frame is stuck after {} bytes, with no tlast",
                self.sink.bytes.len()
            )
        } else {
            self.scoreboard.give_up(silence);
            return Ok(());
        };
        Err(self.stamped(Violation::stuck(&what, silence)))
    }

    #[cold]
    pub fn stamped(&self, violation: Violation) -> Box<Violation> {
        Box::new(Violation {
            clock: self.clock.saturating_sub(1),
            ..violation
        })
    }

    /// Ends the simulation, which had this `result`.
    pub fn finish(mut self, result: Checked) -> Outcome {
        let violation = result.err().or_else(|| self.rtl.finish().map(assertion));
        Outcome {
            counts: self.scoreboard.counts,
            clocks: self.clock,
            input_stalls: self.input_stalls,
            not_carried: self.sink.not_carried(),
            violation: violation.map(|violation| *violation),
        }
    }
}

#[cold]
fn assertion(fault: Fault) -> Box<Violation> {
    Box::new(Violation {
        clock: fault.cycle,
        ..Violation::new(Rule::Assertion, fault.message)
    })
}
