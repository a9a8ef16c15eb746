//! What a bench is told to do, and the text file that holds it. docs/queues.md gives the format.

use std::fmt;
use std::io::Read;
use std::path::Path;

use super::design::Clock;
use super::frame::{Flow, Frame, Headers, LONGEST};
use super::sink::Pace;
use crate::{Error, Result, input, units};

const FORMAT: &str = "aqm-cosim frames";
const VERSION: &str = "1";
const MOST_BYTES: u64 = 1 << 30;
const MOST_GAPS: u64 = 99;
const ECN_NAMES: [&str; 4] = ["not-ect", "ect1", "ect0", "ce"];

/// Serial numbers from here up belong to the copies of probes.
pub const FIRST_COPY: u32 = 1 << 31;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// Lines a frame up at the source, and takes no time.
    Offer(Frame),
    /// The same, but it waits until the frame has entered. A held sink makes room if it must.
    Send(Frame),
    /// Sends copies of a frame, one at a time, until one leaves.
    Probe(Frame),
    Wait(u32),
    Sink(Pace),
    /// Lets a held sink take one frame.
    Take,
    /// Takes all that comes. Whatever has not left by then must have been dropped.
    Drain,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Script {
    /// It chooses the queue's state before reset.
    pub seed: u64,
    pub clock: Clock,
    pub steps: Vec<Step>,
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (verb, frame) = match self {
            Self::Offer(frame) => ("offer", frame),
            Self::Send(frame) => ("send", frame),
            Self::Probe(frame) => ("probe", frame),
            Self::Wait(clocks) => return write!(out, "wait {clocks}"),
            Self::Sink(Pace::Ready(percent)) => return write!(out, "sink {percent}"),
            Self::Sink(Pace::AfterValid) => return write!(out, "sink after-valid"),
            Self::Sink(Pace::Held) => return write!(out, "sink held"),
            Self::Take => return write!(out, "take"),
            Self::Drain => return write!(out, "drain"),
        };
        let Frame {
            serial,
            length,
            flow,
            gaps,
        } = *frame;
        let (headers, ecn) = (flow.headers.name(), ECN_NAMES[flow.ecn() as usize]);
        write!(
            out,
            "{verb} {serial} length={length} flow={} headers={headers} ecn={ecn}",
            flow.number
        )?;
        let rest = [
            ("dscp", flow.traffic_class >> 2),
            ("sidebands", flow.has_sidebands.into()),
            ("gaps", gaps),
        ];
        let mut given = rest.into_iter().filter(|(_, value)| *value != 0);
        given.try_for_each(|(name, value)| write!(out, " {name}={value}"))
    }
}

fn whole(text: &str, least: u64, most: u64) -> Result<u64> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| {
        Error::input(format!(
            "`{text}` is not a whole number from {least} to {most}"
        ))
    })
}

fn choice(what: &str, text: &str, names: &[&str]) -> Result<usize> {
    let place = names.iter().position(|name| *name == text);
    place.ok_or_else(|| Error::unknown(what, text, names))
}

fn parse_frame(serial: &str, fields: &[&str]) -> Result<Frame> {
    let serial = whole(serial, 0, (FIRST_COPY - 1).into())? as u32;
    let mut flow = Flow {
        number: 0,
        headers: Headers::Udp4,
        traffic_class: 0,
        has_sidebands: false,
    };
    let (mut length, mut gaps, mut dscp, mut ecn) = (0, 0, 0, 0);
    for (index, field) in fields.iter().enumerate() {
        let (name, text) = field.split_once('=').unwrap_or((field, ""));
        if fields[..index]
            .iter()
            .any(|earlier| earlier.split('=').next() == Some(name))
        {
            return Err(Error::input(format!("`{name}` is given twice")));
        }
        let number = |most: u64| whole(text, 0, most).map_err(|error| error.at(name));
        match name {
            "length" => length = number(LONGEST.into())? as u32,
            "flow" => flow.number = number(u32::MAX.into())? as u32,
            "headers" => {
                let names = Headers::NAMED.map(|(name, _)| name);
                flow.headers = Headers::NAMED[choice("headers", text, &names)?].1;
            }
            "ecn" => ecn = choice("ECN field", text, &ECN_NAMES)? as u8,
            "dscp" => dscp = number(63)? as u8,
            "sidebands" => flow.has_sidebands = number(1)? == 1,
            "gaps" => gaps = number(MOST_GAPS)? as u8,
            _ => {
                let names = [
                    "length",
                    "flow",
                    "headers",
                    "ecn",
                    "dscp",
                    "sidebands",
                    "gaps",
                ];
                return Err(Error::unknown("field", name, &names));
            }
        }
    }
    flow.traffic_class = dscp << 2 | ecn;
    if length < flow.headers.shortest() {
        let (headers, shortest) = (flow.headers.name(), flow.headers.shortest());
        return Err(Error::input(format!(
            "headers={headers} needs a length of {shortest} or more"
        )));
    }
    Ok(Frame {
        serial,
        length,
        flow,
        gaps,
    })
}

fn parse_step(words: &[&str]) -> Result<Step> {
    Ok(match words {
        ["offer", serial, fields @ ..] => Step::Offer(parse_frame(serial, fields)?),
        ["send", serial, fields @ ..] => Step::Send(parse_frame(serial, fields)?),
        ["probe", serial, fields @ ..] => Step::Probe(parse_frame(serial, fields)?),
        ["wait", clocks] => Step::Wait(whole(clocks, 0, u32::MAX.into())? as u32),
        ["sink", "held"] => Step::Sink(Pace::Held),
        ["sink", "after-valid"] => Step::Sink(Pace::AfterValid),
        ["sink", percent] => Step::Sink(Pace::Ready(whole(percent, 1, 100)? as u8)),
        ["take"] => Step::Take,
        ["drain"] => Step::Drain,
        _ => {
            return Err(Error::input(format!(
                "`{:.80}` is not allowed; give seed N, clock-mhz X, offer, send or probe with a \
                 serial number and fields, wait N, sink PACE, take or drain",
                words.join(" ")
            )));
        }
    })
}

impl Script {
    /// Whether the file at `path` starts as a script does.
    pub fn is_in(path: &Path) -> bool {
        let mut start = Vec::new();
        let read = |file| {
            Read::take(file, FORMAT.len() as u64)
                .read_to_end(&mut start)
                .ok()
        };
        input::open(path).ok().and_then(read).is_some() && start == FORMAT.as_bytes()
    }

    pub fn load(path: &Path) -> Result<Self> {
        let bytes = input::read(path, MOST_BYTES)?;
        Self::parse(
            &String::from_utf8_lossy(&bytes),
            &path.display().to_string(),
        )
    }

    fn parse(text: &str, name: &str) -> Result<Self> {
        let mut lines = text
            .lines()
            .map(|line| line.split('#').next().unwrap_or_default());
        let version = lines.next().and_then(|line| line.strip_prefix(FORMAT));
        if version.map(str::trim) != Some(VERSION) {
            let message = format!("a queue's event file must start with `{FORMAT} {VERSION}`");
            return Err(Error::input(message).at(name));
        }
        let mut script = Self {
            seed: 1,
            clock: Clock::USUAL,
            steps: Vec::new(),
        };
        let mut latest = None;
        for (number, line) in (2..).zip(lines) {
            let words: Vec<&str> = line.split_whitespace().collect();
            script
                .add(&words, &mut latest)
                .map_err(|error| error.at(format!("{name}:{number}")))?;
        }
        Ok(script)
    }

    /// `latest` is the serial number of the frame before.
    fn add(&mut self, words: &[&str], latest: &mut Option<u32>) -> Result<()> {
        match words {
            [] => {}
            ["seed", seed] => self.seed = units::count(seed)?,
            ["clock-mhz", mhz] => self.clock = Clock::parse(mhz)?,
            _ => {
                let step = parse_step(words)?;
                if let Step::Offer(frame) | Step::Send(frame) = step
                    && latest.replace(frame.serial) >= Some(frame.serial)
                {
                    return Err(Error::input("serial numbers must rise from frame to frame"));
                }
                self.steps.push(step);
            }
        }
        Ok(())
    }

    /// The file's text, with `notes` as comments.
    pub fn to_text(&self, notes: &str) -> String {
        let notes: String = notes.lines().map(|line| format!("# {line}\n")).collect();
        let steps: String = self.steps.iter().map(|step| format!("{step}\n")).collect();
        let Self { seed, clock, .. } = self;
        format!(
            "{FORMAT} {VERSION}\n{notes}seed {seed}\nclock-mhz {}\n\n{steps}",
            clock.mhz()
        )
    }
}
