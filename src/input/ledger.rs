//! What this process reads and writes, so that no command writes over a file that it also reads.
//!
//! `input` and `output` enter each file here by its [`FileId`], under whatever name it was reached.
//! Files belong to the whole process, and so does the [`Ledger`]. It is kept only once the command
//! line has called [`open`]: a program that uses the library may read a file and replace it later.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::Metadata;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use crate::Error;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileId {
    /// A file that exists. Its links all share this.
    Inode { device: u64, number: u64 },
    /// One that does not, by its path with every link followed.
    Absent(PathBuf),
}

impl FileId {
    pub fn of(file: &Metadata) -> Self {
        Self::Inode {
            device: file.dev(),
            number: file.ino(),
        }
    }

    /// None for the like of `/dev/null` and terminals, which many may use at once.
    pub fn unless_shared(file: &Metadata) -> Option<Self> {
        (!file.file_type().is_char_device()).then(|| Self::of(file))
    }
}

#[derive(Default)]
pub struct Ledger {
    pub read: BTreeSet<FileId>,
    /// The paths by which inputs were reached.
    pub declared: BTreeSet<PathBuf>,
    /// The files that will be written, each with the flag that names it.
    pub reserved: BTreeMap<FileId, String>,
    /// The flag whose output takes the place of the text, if any does.
    pub stdout_flag: Option<String>,
    /// The files that have been replaced or made.
    pub written: BTreeSet<PathBuf>,
    /// Half-written files, for an interrupt to remove.
    pub drafts: BTreeSet<PathBuf>,
    /// Why outputs were lost, to be told after the verdict.
    pub postponed: Vec<Error>,
}

static LEDGER: Mutex<Option<Ledger>> = Mutex::new(None);

/// Starts an empty ledger.
pub fn open() {
    *LEDGER.lock().unwrap_or_else(PoisonError::into_inner) = Some(Ledger::default());
}

/// Does `entry` on the ledger, if one is kept.
pub fn with<T>(entry: impl FnOnce(&mut Ledger) -> T) -> Option<T> {
    let mut ledger = LEDGER.lock().unwrap_or_else(PoisonError::into_inner);
    ledger.as_mut().map(entry)
}
