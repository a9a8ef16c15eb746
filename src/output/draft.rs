//! Output that comes a piece at a time, and appears only when it is whole.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, ErrorKind, Read, Seek, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::destination::{Destination, file_beside, unwritable};
use crate::input::ledger;
use crate::{Error, Result};

/// A buffered writer whose writes never fail: [`Draft::publish`] tells of the first error. So a
/// full disk does not end the run that is being recorded. Dropping it leaves nothing behind.
pub struct Draft {
    /// As the user gave it.
    path: PathBuf,
    destination: Destination,
    file: BufWriter<File>,
    /// The name of `file`, if it is to take a plain file's place.
    name: Option<TempPath>,
    error: Option<io::Error>,
}

/// The refusal to replace a file in a folder that a command fills.
pub fn differs(path: &Path) -> Error {
    let message = "differs from what would be written. \
                   Choose another folder, or give --force to replace it";
    Error::input(message).at(path.display())
}

/// Gives `file` the mode of the file at `place`, and its owner where that is allowed.
fn inherit(file: &File, place: &Path) -> io::Result<()> {
    let Ok(old) = place.metadata() else {
        return Ok(());
    };
    fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())))
        .ok();
    file.set_permissions(old.permissions())
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self> {
        let destination = Destination::of(path)?;
        let start = || match &destination {
            Destination::File(place) => {
                let (file, name) = file_beside(place)?.into_parts();
                ledger::with(|ledger| ledger.drafts.insert(name.to_path_buf()));
                inherit(&file, place)?;
                Ok((file, Some(name)))
            }
            _ => Ok((tempfile::tempfile()?, None)),
        };
        let (file, name) = start().map_err(|cause| unwritable(path, &cause))?;
        Ok(Self {
            path: path.to_owned(),
            destination,
            file: BufWriter::with_capacity(1 << 16, file),
            name,
            error: None,
        })
    }

    fn complete(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)?;
        self.file.flush()?;
        // Some file systems tell of a full disk only now. That must not cost the old file.
        if self.path.is_file() {
            self.file.get_ref().sync_data()?;
        }
        self.file.rewind()
    }

    /// Refuses to go on if a plain file with other contents is in its place.
    pub fn keep_other_file(&mut self) -> Result<()> {
        if !self.path.is_file() {
            return Ok(());
        }
        let mut is_same = || {
            self.complete()?;
            let old = BufReader::new(File::open(&self.path)?).bytes();
            let new = BufReader::new(self.file.get_ref()).bytes();
            Ok(old.map(Result::ok).eq(new.map(Result::ok)))
        };
        match is_same() {
            Ok(true) => Ok(()),
            Ok(false) => Err(differs(&self.path)),
            Err(cause) => Err(unwritable(&self.path, &cause)),
        }
    }

    /// Puts it in the place of a plain file, or sends it through anything else.
    pub fn publish(mut self) -> Result<()> {
        self.complete()
            .map_err(|cause| unwritable(&self.path, &cause))?;
        let (Destination::File(place), Some(name)) = (&self.destination, self.name) else {
            return self.destination.pour(&self.path, self.file.get_mut());
        };
        if ledger::with(|ledger| ledger.written.insert(place.clone())) == Some(false) {
            let message = "two outputs of the command cannot both go here";
            return Err(Error::input(message).at(self.path.display()));
        }
        name.persist(place)
            .map_err(|failure| unwritable(&self.path, &failure.error))
    }

    /// Publishes it unless another process has taken its path meanwhile, and tells which.
    pub(super) fn publish_if_absent(mut self) -> Result<bool> {
        let placed = self.complete().and_then(|()| match self.name {
            Some(name) => Ok(name.persist_noclobber(&self.path)?),
            None => Err(ErrorKind::AlreadyExists.into()),
        });
        match placed {
            Ok(()) => Ok(true),
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => Ok(false),
            Err(cause) => Err(unwritable(&self.path, &cause)),
        }
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.error.is_none() {
            self.error = self.file.write_all(bytes).err();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// For a process that is about to die of a signal, and so will drop nothing.
pub fn remove_drafts() {
    ledger::with(|ledger| {
        for draft in &ledger.drafts {
            fs::remove_file(draft).ok();
        }
    });
}
