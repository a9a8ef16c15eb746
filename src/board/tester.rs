//! The register protocol of the test top, over any transport.

use std::time::{Duration, Instant};

use crate::aqm::{Algorithm, Beat, Response};
use crate::rtl::{Answers, Device, Fault, Sources};
use crate::{Error, Result};

const MAGIC: u32 = u32::from_be_bytes(*b"AQMT");
const VERSION: u32 = 1;

/// Word addresses. The six before these identify the bitstream.
const CONTROL: u8 = 6;
const STATUS: u8 = 7;
const EVENT: u8 = 8;
const RESPONSE: u8 = 9;

const RESET_CORE: u32 = 1;
const CLEAR: u32 = 2;
const START: u32 = 4;

const RUNNING: u32 = 1;
const HUNG: u32 = 2;
const STRAY: u32 = 4;

/// A response's four words, and its clock.
const ENTRY_WORDS: usize = 5;
/// The test top's own watchdog ends a batch far sooner.
const BATCH_TIMEOUT: Duration = Duration::from_secs(30);

/// A way to the test top's registers.
pub trait Bus: Send {
    /// Writes each of `words` to the one register at a word address.
    fn write(&mut self, address: u8, words: &[u32]) -> Result<()>;

    /// Fills `words` by reading the one register at a word address again and again.
    fn read(&mut self, address: u8, words: &mut [u32]) -> Result<()>;
}

/// What a test top's `RtlHash` must be: the first 32 bits of the hash of the core's files.
pub fn core_hash(tree: &Sources, algorithm: &Algorithm) -> Result<u32> {
    let hash = tree.needed_by(&tree.core_of(algorithm)?)?.hash();
    Ok(u32::from_str_radix(&hash[..8], 16)
        .unwrap_or_default()
        .max(1))
}

/// A test top that holds the expected core.
pub struct Tester {
    bus: Box<dyn Bus>,
    depth: usize,
    /// The clocks that the core has run for. It rests between batches.
    cycle: u64,
    /// False if the bitstream was built with no `RtlHash`.
    pub knows_its_rtl: bool,
}

impl Tester {
    /// Checks the bitstream's identity, and resets its core.
    pub fn open(bus: Box<dyn Bus>, algorithm: &Algorithm, hash: u32) -> Result<Self> {
        let mut tester = Self {
            bus,
            depth: 0,
            cycle: 0,
            knows_its_rtl: false,
        };
        let magic = tester.register(0)?;
        if magic != MAGIC {
            return Err(Error::input(format!(
                "this is no aqm-cosim test top: its ID register reads {magic:#010x}, not {MAGIC:#010x}. Check the bitstream and the offset"
            )));
        }
        let version = tester.register(1)?;
        if version != VERSION {
            return Err(Error::input(format!(
                "the bitstream's registers are version {version}; this program speaks version {VERSION}"
            )));
        }
        let name = [
            tester.register(2)?.to_be_bytes(),
            tester.register(3)?.to_be_bytes(),
        ]
        .concat();
        let name = name
            .iter()
            .skip_while(|byte| **byte == 0)
            .flat_map(|byte| byte.escape_ascii())
            .map(char::from)
            .collect::<String>();
        if name != algorithm.name {
            return Err(Error::input(format!(
                "the bitstream holds `{name}`, not `{}`",
                algorithm.name
            )));
        }
        let held = tester.register(4)?;
        tester.knows_its_rtl = held != 0;
        if tester.knows_its_rtl && held != hash {
            return Err(Error::input(format!(
                "the bitstream was built from another version of the RTL ({held:08x}, not {hash:08x}). Build it again, or name its tree with --rtl"
            )));
        }
        tester.depth = (tester.register(5)? as usize).clamp(1, 1 << 15);
        tester.bus.write(CONTROL, &[RESET_CORE | CLEAR])?;
        Ok(tester)
    }

    fn register(&mut self, address: u8) -> Result<u32> {
        let mut word = [0];
        self.bus.read(address, &mut word)?;
        Ok(word[0])
    }

    fn settled_status(&mut self) -> Result<u32> {
        let start = Instant::now();
        loop {
            match self.register(STATUS)? {
                // What PCIe returns once a device has gone.
                u32::MAX => {
                    return Err(Error::tool(
                        "the link to the board is lost: its registers read as all ones",
                    ));
                }
                status if status & RUNNING == 0 => return Ok(status),
                _ if start.elapsed() > BATCH_TIMEOUT => {
                    return Err(Error::tool(
                        "the test top did not finish a batch; is its clock running?",
                    ));
                }
                _ => {}
            }
        }
    }

    fn fault(&self, status: u32) -> Option<Fault> {
        let faults = [
            (HUNG, "the core hung: it gave no response in 131072 clocks"),
            (STRAY, "a response came with no beat to answer"),
        ];
        let (_, message) = faults.into_iter().find(|(bit, _)| status & bit != 0)?;
        Some(Fault {
            cycle: self.cycle,
            message: message.to_owned(),
        })
    }

    fn batch(&mut self, beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>> {
        self.bus.write(CONTROL, &[CLEAR])?;
        self.bus.write(
            EVENT,
            &beats.iter().flat_map(Beat::words).collect::<Vec<u32>>(),
        )?;
        self.bus.write(CONTROL, &[START])?;
        let status = self.settled_status()?;
        let (answered, fault) = ((status >> 16) as usize, self.fault(status).is_some());
        if answered > beats.len() || (answered < beats.len() && !fault) {
            return Err(Error::tool(format!(
                "the test top answered {answered} of {} events; is another program using it?",
                beats.len()
            )));
        }
        let mut words = vec![0; answered * ENTRY_WORDS];
        self.bus.read(RESPONSE, &mut words)?;
        let start = self.cycle;
        for entry in words.chunks(ENTRY_WORDS) {
            answers.responses.push(Response::from_bits(
                entry[..4]
                    .iter()
                    .rev()
                    .fold(0, |bits, word| bits << 32 | u128::from(*word)),
            ));
            self.cycle = start + u64::from(entry[4]);
            answers.cycles.push(self.cycle);
        }
        Ok(self.fault(status))
    }
}

impl Device for Tester {
    fn run(&mut self, mut beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>> {
        answers.responses.clear();
        answers.cycles.clear();
        while !beats.is_empty() {
            let count = beats
                .iter()
                .take(self.depth)
                .take_while(|beat| !beat.has(Beat::RESET))
                .count();
            let fault = if count > 0 {
                self.batch(&beats[..count], answers)?
            } else {
                self.finish()?
            };
            if fault.is_some() {
                return Ok(fault);
            }
            if count == 0 {
                self.bus.write(CONTROL, &[RESET_CORE | CLEAR])?;
                answers.responses.push(Response::default());
                answers.cycles.push(self.cycle);
            }
            beats = &beats[count.max(1)..];
        }
        Ok(None)
    }

    fn finish(&mut self) -> Result<Option<Fault>> {
        let status = self.settled_status()?;
        Ok(self.fault(status))
    }
}
