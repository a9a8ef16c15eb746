//! Reading text as editors and shells save it. Every input is entered in the [`ledger`].

pub mod ledger;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::{Error, Result};
use ledger::FileId;

/// The most that a file of JSON may hold.
pub const MAX_JSON_BYTES: u64 = 4 << 30;

/// Ends every line, the last too, with one line feed, so that counting those gives line numbers.
pub struct LineFeeds<R> {
    stream: R,
    previous: u8,
}

impl<R> LineFeeds<R> {
    pub fn new(stream: R) -> Self {
        Self {
            stream,
            previous: b'\n',
        }
    }
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut kept = 0;
        while kept == 0 && !buffer.is_empty() {
            let count = self.stream.read(buffer)?;
            if count == 0 {
                buffer[0] = b'\n';
                return Ok(usize::from(!matches!(
                    std::mem::replace(&mut self.previous, b'\n'),
                    b'\n' | b'\r'
                )));
            }
            for index in 0..count {
                let byte = buffer[index];
                // 0x1a is the end-of-file mark of DOS.
                buffer[kept] = if matches!(byte, b'\r' | 0x1a) {
                    b'\n'
                } else {
                    byte
                };
                kept += usize::from((self.previous, byte) != (b'\r', b'\n'));
                self.previous = byte;
            }
        }
        Ok(kept)
    }
}

/// Enters `path`, which may be `-`, among the command's inputs. It is refused if it is an output.
/// Call it before reading a user's file by any other means than [`open`].
pub fn declare(path: &Path) -> Result<()> {
    ledger::with(|ledger| ledger.declared.insert(path.to_owned()));
    let is_stdin = path == Path::new("-");
    let found = if is_stdin {
        Path::new("/dev/stdin")
    } else {
        path
    }
    .metadata();
    let Some(id) = found.ok().and_then(|file| FileId::unless_shared(&file)) else {
        return Ok(());
    };
    let writer = ledger::with(|ledger| {
        ledger.read.insert(id.clone());
        ledger.reserved.get(&id).cloned()
    });
    match writer.flatten() {
        None => Ok(()),
        Some(flag) => {
            let message = format!("this is an input of the command, so {flag} cannot write to it");
            Err(Error::input(message).at(path.display()))
        }
    }
}

/// Does `work`, and tells which inputs it [`declare`]d.
pub fn declared_by<T>(work: impl FnOnce() -> T) -> (T, BTreeSet<PathBuf>) {
    let take = || ledger::with(|ledger| std::mem::take(&mut ledger.declared));
    take();
    (work(), take().unwrap_or_default())
}

/// The text of a file with no byte-order mark and plain line feeds. UTF-16 becomes UTF-8; other
/// bytes pass.
pub fn open(path: &Path) -> Result<impl Read + use<>> {
    declare(path)?;
    let file =
        File::open(path).map_err(|cause| Error::input(cause.to_string()).at(path.display()))?;
    let mut decoder = DecodeReaderBytesBuilder::new();
    Ok(LineFeeds::new(
        decoder.utf8_passthru(true).strip_bom(true).build(file),
    ))
}

/// All that [`open`] gives, which must be at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let refused = |cause: String| Error::input(cause).at(path.display());
    let too_large = || refused(format!("it is too large. Allowed: {} MiB", limit >> 20));
    if path.metadata().is_ok_and(|file| file.len() > limit) {
        return Err(too_large());
    }
    let mut text = Vec::new();
    open(path)?
        .take(limit + 1)
        .read_to_end(&mut text)
        .map_err(|cause| refused(cause.to_string()))?;
    if text.len() as u64 > limit {
        Err(too_large())
    } else {
        Ok(text)
    }
}

/// Reads a file of JSON with `parse`. An error names the file.
pub fn json<T, E: ToString>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T, E>) -> Result<T> {
    parse(&read(path, MAX_JSON_BYTES)?)
        .map_err(|cause| Error::input(cause.to_string()).at(path.display()))
}
