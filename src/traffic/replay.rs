//! Plays a recording, with loops and speed-up.

use super::pass::Pass;
use super::record::Stamp;
use super::recording::Recording;
use super::source::{Emission, Source};
use crate::aqm::Packet;
use crate::units::{MAX_TIME, Picos, SECOND};
use crate::{Error, Result};

const MAX_LOOPS: u64 = 1_000_000_000;
/// A recording of up to this many packets (2 MiB of them) loops from memory.
const MAX_KEPT: usize = 1 << 16;

/// A recording and how to play it.
#[derive(Debug, Clone, PartialEq)]
pub struct Replay {
    /// The file.
    pub recording: Recording,
    /// How many times it is played, or nothing for ever.
    pub loops: Option<u64>,
    /// 2 plays it in half the time.
    pub speed: f64,
}

impl Replay {
    pub(super) fn check(&self) -> Result<()> {
        if !(1e-6..=1e9).contains(&self.speed) {
            return Err(Error::input(format!(
                "speedup: {} is outside 1e-6 to 1e9",
                self.speed
            )));
        }
        match self.loops {
            Some(loops) if !(1..=MAX_LOOPS).contains(&loops) => Err(Error::input(format!(
                "loops: {loops} is outside 1 to {MAX_LOOPS}"
            ))),
            _ => Ok(()),
        }
    }

    pub(super) fn start(&self) -> Result<Playing> {
        Ok(Playing {
            pass: Pass::start(&self.recording).map_err(|error| error.at(self.recording.name()))?,
            settings: self.clone(),
            passes_done: 0,
            pass_start: 0,
            sent: 0,
            kept: (self.loops != Some(1)).then(Vec::new),
            first_warnings: Vec::new(),
            ended: false,
        })
    }
}

/// A [`Replay`] under way. Its times are the recording's; speed is applied last, so it cannot
/// drift.
pub(super) struct Playing {
    settings: Replay,
    pass: Pass,
    passes_done: u64,
    pass_start: Stamp,
    /// Packets of this pass.
    sent: usize,
    /// The first pass, unless it is long or the only one.
    kept: Option<Vec<(Stamp, Packet)>>,
    /// Later passes would only repeat these.
    first_warnings: Vec<String>,
    ended: bool,
}

impl Playing {
    fn next_of_pass(&mut self) -> Result<Option<(Stamp, Packet)>> {
        match &mut self.kept {
            None => self.pass.next(),
            Some(kept) if self.passes_done > 0 => Ok(kept.get(self.sent).copied()),
            Some(kept) => {
                let next = self.pass.next()?;
                kept.extend(next);
                self.kept.take_if(|kept| kept.len() > MAX_KEPT);
                Ok(next)
            }
        }
    }

    fn end_pass(&mut self) -> Result<()> {
        let duration = self.pass.elapsed;
        let ended = self.sent == 0 || self.settings.loops == Some(self.passes_done + 1);
        if !ended && duration == 0 && self.settings.loops.is_none() {
            return Err(Error::input(
                "its packets span no time, so it cannot loop for ever. Give a number of loops",
            ));
        }
        if self.passes_done == 0 {
            self.first_warnings = self.pass.warnings();
            if !ended && duration == 0 {
                self.first_warnings
                    .push("its packets span no time, so all loops are sent at once".to_owned());
            }
        }
        // One mean gap lies between passes, which keeps the packet rate.
        self.pass_start += duration + duration / (self.sent as Stamp - 1).max(1);
        self.passes_done += 1;
        self.sent = 0;
        self.ended = ended;
        if !ended && self.kept.is_none() {
            self.pass = Pass::start(&self.settings.recording)?;
        }
        Ok(())
    }

    fn next(&mut self) -> Result<Option<Emission>> {
        while !self.ended {
            let Some((elapsed, packet)) = self.next_of_pass()? else {
                self.end_pass()?;
                continue;
            };
            self.sent += 1;
            let (recorded, speed) = (self.pass_start.saturating_add(elapsed), self.settings.speed);
            let time = if speed == 1.0 {
                recorded
            } else {
                (recorded as f64 / speed).round() as Stamp
            };
            if time <= Stamp::from(MAX_TIME) {
                return Ok(Some(Emission {
                    time: time as Picos,
                    packet,
                }));
            }
            self.ended = true;
            let limit = "a run covers at most 100 days";
            if self.passes_done == 0 {
                let (place, days) = (
                    self.pass.place_of_longest_gap(),
                    time / Stamp::from(86_400 * SECOND),
                );
                return Err(Error::input(format!(
                    "{place}: it is due {days} days after the first packet, and {limit}. Check the time stamps, or \
                     raise the speedup"
                )));
            }
            if let Some(loops) = self.settings.loops {
                return Err(Error::input(format!(
                    "{loops} loops take too long: {limit}"
                )));
            }
        }
        Ok(None)
    }
}

impl Source for Playing {
    fn emit(&mut self) -> Result<Option<Emission>> {
        self.next()
            .map_err(|error| error.at(self.settings.recording.name()))
    }

    fn warnings(&self) -> Vec<String> {
        let warnings = if self.passes_done == 0 {
            &self.pass.warnings()
        } else {
            &self.first_warnings
        };
        warnings
            .iter()
            .map(|warning| format!("{}: {warning}", self.settings.recording.name()))
            .collect()
    }

    fn progress(&self) -> Option<f64> {
        let loops = self.settings.loops?;
        let of_pass = match &self.kept {
            _ if self.ended => return Some(1.0),
            Some(kept) if self.passes_done > 0 => self.sent as f64 / kept.len() as f64,
            _ => self.pass.position.fraction(),
        };
        Some((self.passes_done as f64 + of_pass) / loops as f64)
    }
}
