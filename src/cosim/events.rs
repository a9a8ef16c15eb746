//! Event files: the beats of one core as text, a line each. docs/verification.md gives the format.
//!
//! They hold no expected values, so a saved failure stays valid when the model is corrected.

use std::fmt::Write as _;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use super::Engine;
use crate::aqm::directive::{Pause, PowerUp};
use crate::aqm::{Algorithm, Beat, Ecn, MAX_BYTES, MAX_LENGTH, MAX_PACKETS, Packet, Register};
use crate::rtl::Options;
use crate::{Error, Result, input, units};

/// The end of an event file's name.
pub const EVENT_EXTENSION: &str = "events";
const MAGIC: &str = "aqm-cosim events";
const VERSION: &str = "1";
const LONGEST_LINE: u64 = 1 << 16;
/// In the order of their bits.
const FLAGS: [&str; 6] = ["commit", "tick", "idle", "departure", "arrival", "full"];
const ECN: [&str; 4] = ["not-ect", "ect1", "ect0", "ce"];
/// The handshakes that can pause.
const SIDES: [&str; 2] = ["input", "output"];
const KEYS: [&str; 9] = [
    "time", "packets", "bytes", "sojourn", "in", "out", "queue", "address", "fraction",
];

/// How the beats of a file are run.
#[derive(Debug, Clone, Copy)]
pub struct EventHeader {
    /// The core that they are for.
    pub algorithm: &'static Algorithm,
    /// [`Engine::Rtl`] if no model checks it.
    pub engine: Engine,
    /// See [`Options::seed`].
    pub seed: u64,
    /// See [`Options::paced`].
    pub paced: bool,
}

impl EventHeader {
    /// The options that give the same clocks again.
    pub fn options(&self) -> Options {
        Options {
            seed: self.seed,
            paced: self.paced,
            ..Options::default()
        }
    }
}

/// Writes an event file as the beats come.
pub struct EventWriter<W> {
    sink: W,
    algorithm: &'static Algorithm,
    line: String,
}

/// The real value of a register whose format is such as `Q16.16`.
fn real_value(register: &Register, value: u64) -> Option<String> {
    let fraction_bits: i32 = register
        .format
        .strip_prefix('Q')?
        .split_once('.')?
        .1
        .parse()
        .ok()?;
    Some(units::show_number(
        (value & register.max()) as f64 / 2f64.powi(fraction_bits),
    ))
}

impl<W: Write> EventWriter<W> {
    /// Starts a file, with each line of `notes` as a comment. Give it a buffered `sink`.
    pub fn new(mut sink: W, header: &EventHeader, notes: &str) -> io::Result<Self> {
        let EventHeader {
            algorithm,
            engine,
            seed,
            paced,
        } = *header;
        writeln!(sink, "{MAGIC} {VERSION}")?;
        notes
            .lines()
            .try_for_each(|note| writeln!(sink, "# {note}"))?;
        let engine = if engine == Engine::Rtl {
            "rtl"
        } else {
            "cosim"
        };
        writeln!(
            sink,
            "aqm {}\nengine {engine}\nseed {seed}\npaced {paced}\n",
            algorithm.name
        )?;
        Ok(Self {
            sink,
            algorithm,
            line: String::new(),
        })
    }

    fn format(&mut self, beat: &Beat) -> std::fmt::Result {
        let line = &mut self.line;
        line.clear();
        if beat.has(Beat::RESET) {
            return match beat.powers_up() {
                None => write!(line, "reset"),
                Some(PowerUp::Zeros) => write!(line, "power-up zeros"),
                Some(PowerUp::Ones) => write!(line, "power-up ones"),
                Some(PowerUp::Random(seed)) => write!(line, "power-up {seed:#x}"),
            };
        }
        if let Some(pause) = beat.pauses().filter(|pause| *beat == Beat::from(*pause)) {
            let side = SIDES[usize::from(pause.is_at_output)];
            return write!(line, "pause {side} {} {}", pause.clocks, pause.after);
        }
        let is_write = beat.has(Beat::WRITE);
        let register = self
            .algorithm
            .registers
            .iter()
            .find(|register| is_write && register.address == beat.address);
        match register {
            Some(register) => write!(line, "write {}={:#x}", register.name, beat.value())?,
            None if is_write => write!(line, "write {}={:#x}", beat.address, beat.value())?,
            None => write!(line, "beat")?,
        }
        let mut flags = FLAGS
            .iter()
            .enumerate()
            .filter(|(bit, _)| beat.has(1 << bit));
        flags.try_for_each(|(_, name)| write!(line, " {name}"))?;
        let unless_write = |value: u32| if is_write { 0 } else { value };
        let numbers = [
            ("time", unless_write(beat.time)),
            ("packets", beat.packets.into()),
            ("bytes", beat.bytes),
            ("sojourn", unless_write(beat.sojourn)),
            ("fraction", beat.sojourn_fraction().into()),
            ("queue", beat.departure.queue.into()),
            ("address", unless_write(beat.address.into())),
        ];
        numbers
            .iter()
            .filter(|(_, value)| *value != 0)
            .try_for_each(|(key, value)| write!(line, " {key}={value}"))?;
        for (
            key,
            Packet {
                length, hash, ecn, ..
            },
        ) in [("in", beat.arrival), ("out", beat.departure)]
        {
            if (length, hash, ecn) != (0, 0, Ecn::NotEct) {
                write!(line, " {key}={length},{hash:#x},{}", ECN[ecn as usize])?;
            }
        }
        let real = register.and_then(|register| real_value(register, beat.value()));
        real.map_or(Ok(()), |real| write!(line, "  # {real}"))
    }

    /// Adds a beat.
    pub fn push(&mut self, beat: &Beat) -> io::Result<()> {
        self.format(beat).map_err(io::Error::other)?;
        writeln!(self.sink, "{}", self.line)
    }

    /// Flushes the sink, and gives it back.
    pub fn finish(mut self) -> io::Result<W> {
        self.sink.flush().map(|()| self.sink)
    }
}

fn number(key: &str, text: &str, max: u64) -> Result<u64> {
    let value = text
        .strip_prefix("0x")
        .map_or_else(|| text.parse(), |digits| u64::from_str_radix(digits, 16));
    let refused = || {
        Error::input(format!(
            "{key}: `{text}` is not allowed; give a whole number from 0 to {max}"
        ))
    };
    value.ok().filter(|value| *value <= max).ok_or_else(refused)
}

fn choice(what: &str, text: &str, names: &[&str]) -> Result<usize> {
    names
        .iter()
        .position(|name| *name == text)
        .ok_or_else(|| Error::unknown(what, text, names))
}

fn packet(key: &str, text: &str, queue: u8) -> Result<Packet> {
    let mut parts = text.splitn(3, ',');
    let mut part = |default| parts.next().unwrap_or(default);
    Ok(Packet {
        length: number(key, part(""), MAX_LENGTH.into())? as u32,
        hash: number(key, part("0"), u16::MAX.into())? as u16,
        ecn: Ecn::from_bits(choice("ECN field", part(ECN[0]), &ECN)? as u8),
        queue,
    })
}

fn write_beat(algorithm: &Algorithm, text: &str) -> Result<Beat> {
    let (name, value) = text
        .split_once('=')
        .ok_or_else(|| Error::input("give `write REGISTER=VALUE`"))?;
    let address = if name.starts_with(|c: char| c.is_ascii_digit()) {
        number("register", name, u8::MAX.into())? as u8
    } else {
        let names: Vec<&str> = algorithm
            .registers
            .iter()
            .map(|register| register.name)
            .collect();
        algorithm.registers[choice("register", name, &names)?].address
    };
    Ok(Beat::write(address, number(name, value, u64::MAX)?))
}

/// A line that is no beat for the core's port, given its first word and the rest.
fn parse_directive(event: &str, words: &[&str]) -> Result<Beat> {
    let word = |key, text| Ok::<_, Error>(number(key, text, u32::MAX.into())? as u32);
    match (event, words) {
        ("reset", []) => Ok(Beat::reset()),
        ("reset", _) => Err(Error::input("nothing may follow `reset`")),
        ("power-up", ["zeros"]) => Ok(PowerUp::Zeros.into()),
        ("power-up", ["ones"]) => Ok(PowerUp::Ones.into()),
        ("power-up", [seed]) => Ok(PowerUp::Random(word("power-up", seed)?).into()),
        ("power-up", _) => Err(Error::input(
            "give `power-up zeros`, `power-up ones` or `power-up SEED`",
        )),
        (_, [side, clocks, after]) => Ok(Beat::from(Pause {
            is_at_output: choice("handshake", side, &SIDES)? == 1,
            clocks: word("clocks", clocks)?,
            after: number("beats", after, u8::MAX.into())? as u8,
        })),
        _ => Err(Error::input("give `pause input|output CLOCKS BEATS`")),
    }
}

fn parse_beat(algorithm: &Algorithm, line: &str) -> Result<Beat> {
    let mut words = line.split_ascii_whitespace();
    let event = words.next().unwrap_or_default();
    let mut beat = match choice(
        "event",
        event,
        &["beat", "write", "reset", "power-up", "pause"],
    )? {
        0 => Beat::default(),
        1 => write_beat(algorithm, words.next().unwrap_or_default())?,
        _ => return parse_directive(event, &words.collect::<Vec<_>>()),
    };
    let mut given = 0u16;
    for word in words {
        let Some((key, text)) = word.split_once('=') else {
            beat.flags |= 1 << choice("flag", word, &FLAGS)?;
            continue;
        };
        let bit = 1 << choice("key", key, &KEYS)?;
        if given & bit != 0
            || (beat.has(Beat::WRITE) && matches!(key, "time" | "sojourn" | "address"))
        {
            return Err(Error::input(format!(
                "{key}: this line has already set these bits"
            )));
        }
        given |= bit;
        match key {
            "time" => beat.time = number(key, text, u32::MAX.into())? as u32,
            "packets" => beat.packets = number(key, text, MAX_PACKETS.into())? as u16,
            "bytes" => beat.bytes = number(key, text, MAX_BYTES.into())? as u32,
            "sojourn" => beat.sojourn = number(key, text, u32::MAX.into())? as u32,
            "in" => beat.arrival = packet(key, text, beat.arrival.queue)?,
            "out" => beat.departure = packet(key, text, beat.departure.queue)?,
            "fraction" => beat.set_sojourn_fraction(number(key, text, u8::MAX.into())? as u8),
            "queue" => beat.departure.queue = number(key, text, u8::MAX.into())? as u8,
            _ => beat.address = number(key, text, u8::MAX.into())? as u8,
        }
    }
    Ok(beat)
}

/// The lines of a file that hold more than a comment.
struct Lines {
    source: BufReader<Box<dyn Read>>,
    path: PathBuf,
    number: u64,
    line: String,
}

impl Lines {
    fn place(&self) -> String {
        format!("{}:{}", self.path.display(), self.number)
    }

    /// The present line. It is empty only at the end of the file.
    fn text(&self) -> &str {
        self.line.split('#').next().unwrap_or_default().trim()
    }

    fn advance(&mut self) -> Result<()> {
        loop {
            self.line.clear();
            self.number += 1;
            let read = self
                .source
                .by_ref()
                .take(LONGEST_LINE)
                .read_line(&mut self.line);
            let read = read.map_err(|cause| {
                Error::input(format!("not an event file: {cause}")).at(self.place())
            })?;
            if read as u64 == LONGEST_LINE {
                return Err(
                    Error::input(format!("a line may have at most {LONGEST_LINE} bytes"))
                        .at(self.place()),
                );
            }
            if read == 0 || !self.text().is_empty() {
                return Ok(());
            }
        }
    }

    /// Reads the value of the present line, if it starts with `key`, and moves on.
    fn setting<T>(
        &mut self,
        key: &str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(text) = self
            .text()
            .strip_prefix(key)
            .and_then(|rest| rest.strip_prefix([' ', '\t']))
        else {
            return Ok(None);
        };
        let value = parse(text.trim()).map_err(|error| error.at(self.place()))?;
        self.advance().map(|()| Some(value))
    }
}

/// Reads an event file a beat at a time.
pub struct EventReader {
    /// How to run the beats.
    pub header: EventHeader,
    lines: Lines,
}

impl EventReader {
    /// Reads the header. `find` looks the algorithm up, as [`aqm::find`](crate::aqm::find) does.
    pub fn open(
        path: &Path,
        find: impl FnOnce(&str) -> Result<&'static Algorithm>,
    ) -> Result<Self> {
        let file: Box<dyn Read> = Box::new(input::open(path)?);
        let mut lines = Lines {
            source: BufReader::new(file),
            path: path.to_owned(),
            number: 0,
            line: String::new(),
        };
        let lacks = |lines: &Lines, line: &str| {
            Error::input(format!("expected the line `{line}`")).at(lines.place())
        };
        lines.advance()?;
        let version = lines.setting(MAGIC, |text| {
            choice("version of the event format", text, &[VERSION])
        })?;
        version.ok_or_else(|| lacks(&lines, &format!("{MAGIC} {VERSION}")))?;
        let algorithm = lines
            .setting("aqm", find)?
            .ok_or_else(|| lacks(&lines, "aqm NAME"))?;
        let engine = lines.setting("engine", |text| choice("engine", text, &["cosim", "rtl"]))?;
        let header = EventHeader {
            algorithm,
            engine: if engine == Some(1) {
                Engine::Rtl
            } else {
                Engine::Cosim
            },
            seed: lines
                .setting("seed", |text| number("seed", text, u64::MAX))?
                .unwrap_or(1),
            paced: lines.setting("paced", units::switch)?.unwrap_or(false),
        };
        Ok(Self { header, lines })
    }

    /// The next beat, if there is one.
    pub fn next_beat(&mut self) -> Result<Option<Beat>> {
        let text = self.lines.text();
        if text.is_empty() {
            return Ok(None);
        }
        let beat = parse_beat(self.header.algorithm, text)
            .map_err(|error| error.at(self.lines.place()))?;
        self.lines.advance().map(|()| Some(beat))
    }
}
