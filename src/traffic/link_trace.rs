//! A link's chances to send, in the format of Mahimahi.
//!
//! Each line of a [`LinkTrace`] is a time in milliseconds at which the link may send 1,500 bytes.
//! The file repeats from its last time on. [`Opportunities`] spends those chances during a run, and
//! reads a long file as it goes.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::lines::{Lines, excerpt};
use super::stored::Stored;
use crate::units::{MAX_TIME, MILLISECOND, Picos, to_seconds};
use crate::{Error, Result};

const BYTES_PER_LINE: u64 = 1500;
/// A file with no more lines than this is kept in memory, as it may repeat very often.
const SHORT_LINES: u64 = 1 << 16;

/// An open and checked trace.
#[derive(Debug, Clone)]
pub struct LinkTrace {
    name: String,
    stored: Stored,
    lines: u64,
    /// The last time, after which it repeats.
    period: Picos,
    /// All its times, if it is short.
    times: Option<Arc<[Picos]>>,
}

/// Reads a line's time, which must not be before `earlier`.
fn next_time(lines: &mut Lines, earlier: Picos) -> Result<Option<Picos>> {
    lines.next_with(|text| {
        let millis = text
            .parse::<u64>()
            .ok()
            .filter(|millis| *millis <= MAX_TIME / MILLISECOND);
        match millis.map(|millis| millis * MILLISECOND) {
            Some(time) if time >= earlier => Ok(time),
            Some(_) => Err(Error::input(format!(
                "{text} is less than the {} before it; times must not fall",
                earlier / MILLISECOND
            ))),
            None => Err(Error::input(format!(
                "`{}` is not a whole number of milliseconds from 0 to {}",
                excerpt(text),
                MAX_TIME / MILLISECOND
            ))),
        }
    })
}

impl LinkTrace {
    /// Opens a file, plain or packed, and checks every line.
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        Self::check(path, name.clone()).map_err(|error| error.at(name))
    }

    fn check(path: &Path, name: String) -> Result<Self> {
        let stored = Stored::open(path)?;
        let mut text = Lines::open(&stored)?;
        let (mut times, mut lines, mut period) = (Vec::new(), 0, 0);
        while let Some(time) = next_time(&mut text, period)? {
            period = time;
            lines += 1;
            if lines <= SHORT_LINES {
                times.push(time);
            }
        }
        if period == 0 {
            return Err(Error::input(
                "it has no time above 0. Give a line for each chance to send 1500 bytes, with its \
                 time in milliseconds",
            ));
        }
        let times = (lines <= SHORT_LINES).then(|| times.into());
        Ok(Self {
            name,
            stored,
            lines,
            period,
            times,
        })
    }

    /// Bits per second over the whole file.
    pub fn mean_rate(&self) -> f64 {
        (8 * BYTES_PER_LINE * self.lines) as f64 / to_seconds(self.period)
    }

    /// Its chances from time 0 on.
    pub fn opportunities(&self) -> Opportunities {
        let mut opportunities = Opportunities {
            trace: self.clone(),
            text: None,
            pass: 0,
            line: 0,
            offset: 0,
            time: 0,
            bytes: 0,
            fault: None,
        };
        opportunities.step();
        opportunities
    }
}

/// A place in a repeating trace: one chance to send, and what is left of it.
pub struct Opportunities {
    trace: LinkTrace,
    /// A long file, while a pass over it is under way.
    text: Option<Lines>,
    /// Whole passes so far, and the lines read in this one, with the time on the last of them.
    pass: u64,
    line: u64,
    offset: Picos,
    time: Picos,
    bytes: u64,
    /// The file could not be read again. The link then sends nothing more.
    fault: Option<Error>,
}

impl Opportunities {
    /// The time of the first chance from `now` on. Those before it are wasted.
    pub fn next_from(&mut self, now: Picos) -> Picos {
        let pass = now.saturating_sub(1) / self.trace.period;
        if pass > self.pass {
            self.begin_pass(pass);
            self.step();
        }
        while self.time < now || self.bytes == 0 {
            self.step();
        }
        self.time
    }

    /// Sends `bytes` from the current chance on, and returns when the last of them goes.
    pub fn spend(&mut self, bytes: u32) -> Picos {
        let mut left = u64::from(bytes);
        while left > self.bytes {
            left -= self.bytes;
            self.step();
        }
        self.bytes -= left;
        self.time
    }

    /// The bits per second that the link could send during `span`. It ends the run's use of this.
    pub fn mean_rate(&mut self, span: Range<Picos>) -> f64 {
        if span.is_empty() || self.fault.is_some() {
            return 0.0;
        }
        *self = self.trace.opportunities();
        let [before, until] = [span.start, span.end].map(|time| {
            self.next_from(time);
            self.pass as f64 * self.trace.lines as f64 + self.line as f64
        });
        (8 * BYTES_PER_LINE) as f64 * (until - before) / to_seconds(span.end - span.start)
    }

    /// Fails if the file could not be read again.
    pub fn health(&self) -> Result<()> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    fn begin_pass(&mut self, pass: u64) {
        self.pass = pass;
        self.line = 0;
        self.offset = 0;
        self.text = None;
    }

    fn step(&mut self) {
        if self.line == self.trace.lines {
            self.begin_pass(self.pass + 1);
        }
        match self.read_offset() {
            Ok(offset) => self.offset = offset,
            Err(error) => self.fault = Some(error.at(&self.trace.name)),
        }
        self.line += 1;
        self.bytes = BYTES_PER_LINE;
        self.time = match self.fault {
            None => self
                .pass
                .saturating_mul(self.trace.period)
                .saturating_add(self.offset),
            Some(_) => Picos::MAX,
        };
    }

    fn read_offset(&mut self) -> Result<Picos> {
        if let Some(times) = &self.trace.times {
            return Ok(times[self.line as usize]);
        }
        let text = match &mut self.text {
            Some(text) => text,
            none => none.insert(Lines::open(&self.trace.stored)?),
        };
        let offset = next_time(text, self.offset)?.filter(|time| *time <= self.trace.period);
        offset.ok_or_else(|| Error::input("it has changed during the run"))
    }
}
