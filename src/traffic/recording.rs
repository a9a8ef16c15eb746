//! A file of packets, whatever its format.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::capture::Capture;
use super::record::Records;
use super::stored::{Position, Stored};
use super::trace::Trace;
use crate::Result;

/// How many packets are read on opening, to check the file and to find its typical length.
const SAMPLE: u64 = 1000;
/// How many are read to find the longest, if that is asked for.
const LONG_SAMPLE: usize = 10_000_000;
/// The typical length of a file with no packets.
const DEFAULT_LENGTH: u32 = 1500;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Format {
    Capture,
    Trace,
}

/// An open capture or trace.
#[derive(Debug, Clone)]
pub struct Recording {
    name: String,
    format: Format,
    stored: Stored,
    typical_length: u32,
    longest: Arc<OnceLock<u32>>,
}

impl PartialEq for Recording {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.format == other.format
    }
}

impl Recording {
    /// Opens a pcap or pcapng file, plain or packed. `-` is standard input.
    pub fn capture(path: &Path) -> Result<Self> {
        Self::open(path, Format::Capture)
    }

    /// Opens a CSV trace, plain or packed. `-` is standard input.
    pub fn trace(path: &Path) -> Result<Self> {
        Self::open(path, Format::Trace)
    }

    /// Whether the file is text with a trace's header row, whatever its name.
    pub fn has_trace_header(path: &Path) -> bool {
        Stored::open(path)
            .and_then(|stored| Trace::open(stored.read()?.0))
            .is_ok()
    }

    /// The file's name in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    fn open(path: &Path, format: Format) -> Result<Self> {
        let name = if path == Path::new("-") {
            "standard input".to_owned()
        } else {
            path.display().to_string()
        };
        let stored = Stored::open(path).map_err(|error| error.at(&name))?;
        let mut recording = Self {
            name,
            format,
            stored,
            typical_length: DEFAULT_LENGTH,
            longest: Arc::default(),
        };
        recording
            .sample()
            .map_err(|error| error.at(&recording.name))?;
        Ok(recording)
    }

    fn sample(&mut self) -> Result<()> {
        let (mut records, _) = self.records()?;
        let (mut packets, mut bytes) = (0, 0);
        while packets < SAMPLE
            && let Some(record) = records.next()?
        {
            packets += 1;
            bytes += u64::from(record.packet.length);
        }
        if let Some(mean) = (bytes + packets / 2).checked_div(packets) {
            self.typical_length = mean as u32;
        }
        Ok(())
    }

    pub(super) fn typical_length(&self) -> u32 {
        self.typical_length
    }

    /// It takes a pass through the file. A fault there is reported when the file is played.
    pub(super) fn longest_length(&self) -> u32 {
        *self.longest.get_or_init(|| {
            let Ok((mut records, _)) = self.records() else {
                return 0;
            };
            let lengths = std::iter::from_fn(|| Some(records.next().ok()??.packet.length));
            lengths.take(LONG_SAMPLE).max().unwrap_or(0)
        })
    }

    pub(super) fn records(&self) -> Result<(Box<dyn Records>, Position)> {
        let (bytes, position) = self.stored.read()?;
        let records: Box<dyn Records> = match self.format {
            Format::Capture => Box::new(Capture::open(bytes)?),
            Format::Trace => Box::new(Trace::open(bytes)?),
        };
        Ok((records, position))
    }
}
