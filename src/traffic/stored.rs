//! The bytes of a file or pipe, readable many times over and unpacked if they are packed.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::unpack::unpacked;
use crate::{Error, Result, input};

/// The most that is kept of a pipe, so that an endless one cannot fill the disk.
const MAX_SPOOL_BYTES: u64 = 16 << 30;

/// Pipes read so far. A pipe gives its bytes once, but a scenario is read for every point of a
/// sweep.
static SPOOLS: Mutex<Vec<(PathBuf, Stored)>> = Mutex::new(Vec::new());

/// A stream of a file's content.
pub(super) type Bytes = Box<dyn Read + Send>;

/// An open file. Holding it open keeps every pass on the same data if the path is replaced.
#[derive(Debug, Clone)]
pub(super) struct Stored {
    file: Arc<File>,
    length: u64,
}

/// How far one reader is.
#[derive(Clone)]
pub(super) struct Position {
    stored: Stored,
    offset: Arc<AtomicU64>,
}

pub(super) fn unreadable(cause: io::Error) -> Error {
    Error::input(format!("cannot read it: {cause}"))
}

impl Stored {
    /// Opens `path`, where `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        input::declare(path)?;
        let standard_input = path == Path::new("-");
        if !standard_input {
            let found = path.metadata().map_err(unreadable)?;
            if found.is_dir() {
                return Err(Error::input("it is a folder, not a file"));
            }
            if found.is_file() {
                return Ok(Self {
                    file: Arc::new(File::open(path).map_err(unreadable)?),
                    length: found.len(),
                });
            }
        }
        let mut spools = SPOOLS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, stored)) = spools.iter().find(|(spooled, _)| spooled == path) {
            return Ok(stored.clone());
        }
        let stored = if standard_input {
            Self::spool(io::stdin().lock())?
        } else {
            Self::spool(File::open(path).map_err(unreadable)?)?
        };
        spools.push((path.to_owned(), stored.clone()));
        Ok(stored)
    }

    /// Copies `pipe` to a file with no name, which goes with the process however that ends.
    fn spool(mut pipe: impl Read + IsTerminal) -> Result<Self> {
        if pipe.is_terminal() {
            return Err(Error::input(
                "it is a terminal. Pipe the data in, or name a file",
            ));
        }
        let unwritable = |cause: io::Error| {
            let folder = std::env::temp_dir();
            Error::tool(format!(
                "cannot keep a copy in {}: {cause}. TMPDIR chooses another folder",
                folder.display()
            ))
        };
        let mut file = tempfile::tempfile().map_err(unwritable)?;
        let (mut chunk, mut length) = (vec![0; 1 << 16], 0);
        loop {
            let count = match pipe.read(&mut chunk) {
                Ok(0) => {
                    return Ok(Self {
                        file: Arc::new(file),
                        length,
                    });
                }
                Ok(count) => count,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
                Err(cause) => return Err(unreadable(cause)),
            };
            if length == 0 && count >= 64 && chunk[..64] == [0; 64] {
                return Err(Error::input(
                    "it starts with zeros, as no capture or trace does",
                ));
            }
            length += count as u64;
            if length > MAX_SPOOL_BYTES {
                return Err(Error::input(format!(
                    "a pipe may give {} GiB. Name a file",
                    MAX_SPOOL_BYTES >> 30
                )));
            }
            file.write_all(&chunk[..count]).map_err(unwritable)?;
        }
    }

    /// The content from its start, and a gauge of how much of it has been read.
    pub fn read(&self) -> Result<(Bytes, Position)> {
        let mut start = [0; 8];
        self.file.read_at(&mut start, 0).map_err(unreadable)?;
        let position = Position {
            stored: self.clone(),
            offset: Arc::default(),
        };
        Ok((unpacked(&start, position.clone())?, position))
    }
}

impl Position {
    /// From 0 to 1.
    pub fn fraction(&self) -> f64 {
        self.offset.load(Ordering::Relaxed) as f64 / self.stored.length.max(1) as f64
    }
}

impl Read for Position {
    /// Stops at the length that the file had when opened, so a capture that still grows repeats
    /// exactly.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let offset = self.offset.load(Ordering::Relaxed);
        let wanted = (self.stored.length - offset).min(buffer.len() as u64) as usize;
        let count = self.stored.file.read_at(&mut buffer[..wanted], offset)?;
        self.offset.store(offset + count as u64, Ordering::Relaxed);
        Ok(count)
    }
}
