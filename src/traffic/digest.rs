//! A file's identity, by its content.

use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::stored::Stored;
use crate::{Error, Result};

/// SHA-256 of what the file holds once unpacked. It may be `-`, or a pipe that has been read.
pub fn digest(path: &Path) -> Result<Vec<u8>> {
    let hash = || {
        let (mut bytes, _) = Stored::open(path)?.read()?;
        let (mut hasher, mut chunk) = (Sha256::new(), vec![0; 1 << 16]);
        // A packed file that is cut short gives its packets up to the cut, and so does this.
        while let Ok(count @ 1..) = bytes.read(&mut chunk) {
            hasher.update(&chunk[..count]);
        }
        Ok(hasher.finalize().to_vec())
    };
    hash().map_err(|error: Error| error.at(path.display()))
}
