//! A failure in an engineer's terms: fields by name, values raw and in real units.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::table;
use crate::aqm::directive::{Pause, PowerUp};
use crate::aqm::{Algorithm, Beat, Decision, Packet, Probe, Response};
use crate::cosim::{Finding, Symptom, Transaction, field_values};
use crate::units::show_number;

/// The value of one field of a response.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reading {
    /// Its bits.
    pub raw: u32,
    /// What they mean.
    pub real: String,
}

/// A field on which the model and the RTL disagree.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Difference {
    /// The field.
    pub field: String,
    /// The model's value.
    pub expected: Reading,
    /// The RTL's value.
    pub actual: Reading,
}

/// One event, in words.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct EventText {
    /// Its place among the core's beats, from 0.
    pub event: u64,
    /// The core's time, which wraps after 71 minutes. A write or a reset has none.
    pub time_us: Option<u32>,
    /// What the core was sent.
    pub beat: String,
    /// What the model answered.
    pub expected: String,
}

/// The first thing that went wrong in a run.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Failure {
    /// The link whose core failed.
    pub link: usize,
    /// In NetFPGA's block or the AXI-Stream queue, the part that failed, such as `port 2`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
    /// There, the bytes of the frame that it is about, in hexadecimal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame: Option<String>,
    /// The event, unless the failure came after the last.
    pub event: Option<u64>,
    /// The RTL's clock.
    pub cycle: u64,
    /// See [`EventText::time_us`].
    pub time_us: Option<u32>,
    /// Each field that differs in that event; none for a fault.
    pub differences: Vec<Difference>,
    /// Each other field that differs, in bits that `--compare` leaves out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub not_compared: Vec<Difference>,
    /// A hang, a broken handshake or a stop, here or later in the run.
    pub fault: Option<String>,
    /// The events up to and including this one.
    pub history: Vec<EventText>,
    /// A waveform of the clocks around it.
    pub waves: Option<PathBuf>,
    /// A command that repeats it.
    pub repeat: String,
    /// The same failure in as few events as could be found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saved: Option<Saved>,
}

/// A failure that has been shrunk and written to an event file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Saved {
    /// The file.
    pub path: PathBuf,
    /// The events in it.
    pub events: usize,
    /// Whether the time limit ended the shrinking.
    pub timed_out: bool,
    /// A command that runs it.
    pub replay: String,
}

fn probe(probe: &Probe, raw: u32) -> (&'static str, Reading) {
    let real = format!(
        "{} {}",
        show_number(f64::from(raw) * probe.scale),
        probe.unit
    );
    (
        probe.name,
        Reading {
            raw,
            real: real.trim_end().to_owned(),
        },
    )
}

/// The fields of a response, with their names.
fn fields(algorithm: &Algorithm, response: &Response) -> Vec<(&'static str, Reading)> {
    let decision = |raw: u32| Reading {
        raw,
        real: Decision(raw as u8).to_string(),
    };
    let queue_number = |raw: u32, number: u16| Reading {
        raw,
        real: number.to_string(),
    };
    let [
        average,
        probability,
        departure,
        arrival,
        queue,
        next_queue,
        detail,
    ] = field_values(response);
    let by_field = |packed: &Probe, raw| {
        let fields = packed.unpack(raw).into_iter();
        fields.map(|(field, raw)| probe(&field, raw))
    };
    let plain = [
        probe(&Probe::fixed("probability", 31, ""), probability),
        ("departure", decision(departure)),
        ("arrival", decision(arrival)),
        ("queue", queue_number(queue, response.queue_to_join())),
        (
            "next_queue",
            queue_number(next_queue, response.queue_to_serve()),
        ),
    ];
    by_field(&algorithm.average, average)
        .chain(plain)
        .chain(by_field(&algorithm.detail, detail))
        .collect()
}

fn describe_beat(algorithm: &Algorithm, beat: &Beat) -> String {
    if beat.has(Beat::RESET) {
        let words = match beat.powers_up() {
            None => "reset",
            Some(PowerUp::Zeros) => "power-up with all state 0, then reset",
            Some(PowerUp::Ones) => "power-up with all state 1, then reset",
            Some(PowerUp::Random(_)) => "power-up with random state, then reset",
        };
        return words.to_owned();
    }
    if let Some(Pause {
        is_at_output,
        clocks,
        after,
    }) = beat.pauses()
    {
        let wait = if is_at_output {
            "of back-pressure"
        } else {
            "with no beat"
        };
        return format!("pause: {clocks} clocks {wait}, from {after} beats later");
    }
    if beat.has(Beat::WRITE) {
        let register = algorithm
            .registers
            .iter()
            .find(|register| register.address == beat.address);
        let name = register.map_or_else(
            || format!("register {}", beat.address),
            |register| register.name.to_owned(),
        );
        return format!("write {name} = {:#x}", beat.value());
    }
    let packet = |packet: &Packet| format!("{} B {:?}", packet.length, packet.ecn);
    let departure = match (algorithm.has_flow_queues(), beat.discards()) {
        (false, _) => "departure".to_owned(),
        (true, false) => format!("departure from queue {} of", beat.departure_queue()),
        (true, true) => format!("discard from queue {} of", beat.departure_queue()),
    };
    let sojourn = f64::from(beat.sojourn) + f64::from(beat.sojourn_fraction()) / 256.0;
    let parts = [
        (Beat::COMMIT, "commit".to_owned()),
        (Beat::TICK, "tick".to_owned()),
        (Beat::IDLE, "idle".to_owned()),
        (
            Beat::DEPARTURE,
            format!("{departure} {} after {sojourn} us", packet(&beat.departure),),
        ),
        (Beat::ARRIVAL, format!("arrival {}", packet(&beat.arrival))),
        (Beat::FULL, "full".to_owned()),
    ];
    let happened: String = parts
        .into_iter()
        .filter(|(flag, _)| beat.has(*flag))
        .map(|(_, text)| text + ", ")
        .collect();
    format!("{happened}backlog {} ({} B)", beat.packets, beat.bytes)
}

fn describe(algorithm: &Algorithm, event: &Transaction) -> EventText {
    let is_control = event.beat.has(Beat::WRITE | Beat::RESET);
    let applies = |name: &str| match name {
        _ if is_control => false,
        "arrival" => event.beat.has(Beat::ARRIVAL),
        "departure" => event.beat.has(Beat::DEPARTURE),
        "queue" | "next_queue" => algorithm.queues > 1,
        other => other != Probe::UNUSED.name,
    };
    let shown = fields(algorithm, &event.expected)
        .into_iter()
        .filter(|(name, _)| applies(name));
    let shown = shown.map(|(name, value)| {
        format!(
            "{name} {}",
            value
                .real
                .trim_end_matches(algorithm.average.unit)
                .trim_end()
        )
    });
    EventText {
        event: event.index,
        time_us: (!is_control).then_some(event.beat.time),
        beat: describe_beat(algorithm, &event.beat),
        expected: shown.collect::<Vec<_>>().join(", "),
    }
}

/// Each field in which `actual` differs from `expected`, by whether it also does in `compared`.
fn differences(
    algorithm: &Algorithm,
    expected: &Response,
    actual: &Response,
    compared: &Response,
) -> (Vec<Difference>, Vec<Difference>) {
    let [expected, actual, compared] = [expected, actual, compared].map(|it| fields(algorithm, it));
    let (mut failing, mut others) = (Vec::new(), Vec::new());
    for (((field, expected), (_, actual)), (_, compared)) in
        expected.into_iter().zip(actual).zip(compared)
    {
        let list = if compared == expected {
            &mut others
        } else {
            &mut failing
        };
        if actual != expected {
            list.push(Difference {
                field: field.to_owned(),
                expected,
                actual,
            });
        }
    }
    (failing, others)
}

impl Failure {
    /// Puts a scoreboard's finding into words.
    pub fn new(algorithm: &Algorithm, finding: &Finding) -> Self {
        let history: Vec<EventText> = finding
            .history
            .iter()
            .chain(&finding.event)
            .map(|event| describe(algorithm, event))
            .collect();
        let mut failure = Self {
            event: finding.event.map(|event| event.index),
            cycle: finding.cycle,
            time_us: history.last().and_then(|event| event.time_us),
            history,
            ..Self::default()
        };
        let expected = finding
            .event
            .map(|event| event.expected)
            .unwrap_or_default();
        match &finding.symptom {
            Symptom::Fault(message) => failure.fault = Some(message.clone()),
            Symptom::Answered(actual @ compared) | Symptom::AnsweredInPart(actual, compared) => {
                (failure.differences, failure.not_compared) =
                    differences(algorithm, &expected, actual, compared);
            }
        }
        failure
    }

    /// One line: where, and what.
    pub fn headline(&self) -> String {
        let event = self
            .event
            .map_or(String::new(), |event| format!("event {event}, "));
        let time = self.time_us.map_or(String::new(), |time| {
            format!(", time {:.6} s", f64::from(time) / 1e6)
        });
        let what = match self.differences.first() {
            Some(first) => format!(
                "{} is {}, expected {}",
                first.field, first.actual.real, first.expected.real
            ),
            None => self.fault.clone().unwrap_or_default(),
        };
        let place = self
            .part
            .clone()
            .unwrap_or_else(|| format!("link {}", self.link));
        format!("{place}, {event}cycle {}{time}: {what}", self.cycle)
    }
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}

/// The start of a frame as `text2pcap` reads it, from its hexadecimal digits.
fn dump(digits: &str) -> String {
    const BYTES_A_LINE: usize = 16;
    const MOST_LINES: usize = 8;
    let pairs: Vec<_> = digits
        .as_bytes()
        .chunks(2)
        .map(String::from_utf8_lossy)
        .collect();
    let is_cut = pairs.len() > BYTES_A_LINE * MOST_LINES;
    let rest = if is_cut { "; --json has them all" } else { "" };
    let mut text = format!("  the frame, of {} bytes{rest}:\n", pairs.len());
    for (line, bytes) in pairs.chunks(BYTES_A_LINE).take(MOST_LINES).enumerate() {
        text += &format!("    {:04x}  {}\n", line * BYTES_A_LINE, bytes.join(" "));
    }
    text
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "  {}", self.headline())?;
        if !self.differences.is_empty() {
            let value = |reading: &Reading| format!("{:#010x} = {}", reading.raw, reading.real);
            let mut rows = vec![
                ["field", "expected (model)", "actual (RTL)"]
                    .map(String::from)
                    .to_vec(),
            ];
            rows.extend(
                self.differences
                    .iter()
                    .map(|row| vec![row.field.clone(), value(&row.expected), value(&row.actual)]),
            );
            rows.extend(self.not_compared.iter().map(|row| {
                let field = format!("{} (not compared)", row.field);
                vec![field, value(&row.expected), value(&row.actual)]
            }));
            write!(f, "{}", indented(&table(&rows, 3)))?;
            if let Some(fault) = &self.fault {
                writeln!(f, "  later: {fault}")?;
            }
        }
        if let Some(frame) = &self.frame {
            write!(f, "{}", dump(frame))?;
        }
        if !self.history.is_empty() {
            let mut rows = vec![
                ["event", "time (us)", "beat", "model's answer"]
                    .map(String::from)
                    .to_vec(),
            ];
            rows.extend(self.history.iter().map(|event| {
                let time = event.time_us.map_or(String::new(), |time| time.to_string());
                vec![
                    event.event.to_string(),
                    time,
                    event.beat.clone(),
                    event.expected.clone(),
                ]
            }));
            write!(f, "  events up to it:\n{}", indented(&table(&rows, 4)))?;
        }
        if let Some(waves) = &self.waves {
            writeln!(f, "  waveform: {}", waves.display())?;
        }
        writeln!(f, "  repeat: {}", self.repeat)?;
        if let Some(Saved {
            events,
            timed_out,
            replay,
            ..
        }) = &self.saved
        {
            let limit = if *timed_out {
                " when --shrink-time ran out"
            } else {
                ""
            };
            writeln!(
                f,
                "  shrunk to {events} event{}{limit}: {replay}",
                if *events == 1 { "" } else { "s" }
            )?;
        }
        Ok(())
    }
}
