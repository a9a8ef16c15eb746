//! Stress as plain files, for a simulator with no foreign interface.

use std::io::Write;
use std::path::PathBuf;

use crate::aqm::{Algorithm, stress};
use crate::output::{self, Draft};
use crate::rtl::Compare;
use crate::{Error, Result, embedded};

/// The bench holds both files in memory, 48 bytes an event at least.
const MAX_EVENTS: u64 = 100_000_000;
/// The longest folder whose files' paths fit the bench's registers.
const MAX_FOLDER_BYTES: usize = 240;

#[derive(Debug, Clone)]
pub struct Vectors {
    pub folder: PathBuf,
    /// Whether to replace files there that differ.
    pub force: bool,
    pub algorithm: &'static Algorithm,
    pub events: u64,
    pub seed: u64,
    pub compare: Compare,
}

impl Vectors {
    /// Writes `beats.hex`, `expected.hex` and `vectors_tb.v`, or none of them.
    pub fn write(&self) -> Result<()> {
        if !(1..=MAX_EVENTS).contains(&self.events) {
            let message = format!("`{}` is not allowed; give 1 to 1e8", self.events);
            return Err(Error::input(message).at("--events"));
        }
        output::make_folder(&self.folder)?;
        let draft = |name| Draft::new(&self.folder.join(name));
        let (mut beats, mut expected) = (draft("beats.hex")?, draft("expected.hex")?);
        let mut bench = draft("vectors_tb.v")?;
        let mut events = 0;
        // A draft keeps its first error for `publish`.
        for (beat, response) in stress::beats(self.algorithm, self.seed, self.events) {
            for word in beat.words().iter().rev() {
                write!(beats, "{word:08x}").ok();
            }
            writeln!(beats).ok();
            writeln!(expected, "{:032x}", response.bits()).ok();
            events += 1;
        }
        if events == 0 {
            let message = "accepts no settings, so it has no stress";
            return Err(Error::input(message).at(self.algorithm.name));
        }
        bench.write_all(self.bench(events).as_bytes()).ok();
        let mut drafts = [beats, expected, bench];
        if !self.force {
            drafts.iter_mut().try_for_each(Draft::keep_other_file)?;
        }
        drafts.into_iter().try_for_each(Draft::publish)
    }

    fn bench(&self, events: u64) -> String {
        let name = self.algorithm.name.escape_default();
        embedded::file("sim/vectors_tb.v")
            .replace("@EVENTS@", &events.to_string())
            .replace("@MASK@", &format!("{:032x}", self.compare.mask()))
            .replace(
                "@DESCRIPTION@",
                &format!("Stress for {name}, from seed {}.", self.seed),
            )
            .replace("@FOLDER@", &self.folder_as_string())
    }

    /// The folder inside a Verilog string, with an octal escape for every unusual byte.
    fn folder_as_string(&self) -> String {
        let folder = self.folder.canonicalize().unwrap_or_else(|_| ".".into());
        let bytes = folder.as_os_str().as_encoded_bytes();
        let bytes = if bytes.len() > MAX_FOLDER_BYTES {
            b"."
        } else {
            bytes
        };
        let escape = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"/._- ".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("\\{byte:03o}"),
        };
        bytes.iter().map(escape).collect()
    }
}
