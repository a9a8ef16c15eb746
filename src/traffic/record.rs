//! What the readers of all formats give: packets with their stamps, and warnings.

use crate::Result;
use crate::aqm::Packet;

/// Picoseconds on the recording's own clock.
pub(super) type Stamp = i128;

/// A packet as a file has it.
pub(super) struct Record {
    pub stamp: Option<Stamp>,
    pub packet: Packet,
}

/// One pass through a file.
pub(super) trait Records: Send {
    /// The next packet. An error names its place in the file, but not the file.
    fn next(&mut self) -> Result<Option<Record>>;

    /// Where the latest packet is, such as `line 7`.
    fn place(&self) -> String;

    /// What was odd so far.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

/// Counts one kind of oddity, so that it makes one warning however often it occurs.
#[derive(Default)]
pub(super) struct Oddity {
    count: u64,
    first: String,
}

impl Oddity {
    pub fn note(&mut self, place: impl FnOnce() -> String) {
        if self.count == 0 {
            self.first = place();
        }
        self.count += 1;
    }

    pub fn warning(&self, what: &str, remedy: &str) -> Option<String> {
        let Self { count, first } = self;
        match count {
            0 => None,
            1 => Some(format!("{what} at {first}; {remedy}")),
            _ => Some(format!("{what} {count} times, first at {first}; {remedy}")),
        }
    }
}
