//! What a path stands for: a file to replace, or something to write through.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::path::{Path, PathBuf};

use nix::unistd::{AccessFlags, access};
use tempfile::NamedTempFile;

use crate::input::ledger::{self, FileId};
use crate::{Error, Result};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Destination {
    Stdout,
    Stderr,
    /// A pipe, a device, or a file that the shell opened, such as `/dev/fd/3`.
    Stream(Metadata),
    /// A plain file, which need not exist, by its path with every link followed.
    File(PathBuf),
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// The machine's fault if it ran out of something, and otherwise the user's.
pub fn unwritable(path: &Path, cause: &io::Error) -> Error {
    let is_machine = cause.raw_os_error() == Some(libc::EIO)
        || matches!(
            cause.kind(),
            ErrorKind::StorageFull
                | ErrorKind::QuotaExceeded
                | ErrorKind::FileTooLarge
                | ErrorKind::BrokenPipe
        );
    let name = match path.to_str() {
        Some("-") => "to standard output".to_owned(),
        _ => path.display().to_string(),
    };
    let reason = match cause.kind().to_string() {
        vague if vague.starts_with("uncategorized") => cause.to_string(),
        plain => plain,
    };
    let message = format!("cannot write {name}: {reason}");
    if is_machine {
        Error::tool(message)
    } else {
        Error::input(message)
    }
}

fn metadata_of(stream: impl AsFd) -> Option<Metadata> {
    let file = File::from(stream.as_fd().try_clone_to_owned().ok()?);
    file.metadata().ok()
}

/// The place that `path` leads to, also if nothing is there yet. None if it leads through `/proc`,
/// to a descriptor that is already open.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let name = path.file_name().ok_or(ErrorKind::InvalidFilename)?;
        let folder = fs::canonicalize(folder_of(&path))?;
        if folder.starts_with("/proc") {
            return Ok(None);
        }
        let place = folder.join(name);
        match fs::read_link(&place) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(Some(place)),
        }
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}

/// An empty, hidden file beside `place`.
pub fn file_beside(place: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new()
        .prefix(".aqm-cosim-")
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder_of(place))
}

impl Destination {
    /// Refuses a folder, and a file that this command reads.
    pub fn of(path: &Path) -> Result<Self> {
        let destination = Self::find(path).map_err(|cause| unwritable(path, &cause))?;
        let id = destination.id();
        let is_read = ledger::with(|ledger| id.is_some_and(|id| ledger.read.contains(&id)));
        if is_read == Some(true) {
            let message = "this is an input of the command, so it cannot also be an output";
            return Err(Error::input(message).at(path.display()));
        }
        Ok(destination)
    }

    fn find(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Stdout);
        }
        let found = match path.metadata() {
            Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(cause),
            found => found.ok(),
        };
        let ends_as_folder = path.as_os_str().as_encoded_bytes().ends_with(b"/");
        if ends_as_folder || found.as_ref().is_some_and(Metadata::is_dir) {
            return Err(ErrorKind::IsADirectory.into());
        }
        let Some(found) = found else {
            return Ok(Self::File(follow_links(path)?.ok_or(ErrorKind::NotFound)?));
        };
        let id = FileId::unless_shared(&found);
        let is = |stream: Option<Metadata>| id.is_some() && stream.as_ref().map(FileId::of) == id;
        let names_stderr = ["/dev/stderr", "/dev/fd/2"].map(Path::new).contains(&path);
        if is(metadata_of(io::stdout())) && !names_stderr {
            return Ok(Self::Stdout);
        }
        if is(metadata_of(io::stderr())) {
            return Ok(Self::Stderr);
        }
        Ok(match follow_links(path)? {
            Some(place) if found.is_file() => Self::File(place),
            _ => Self::Stream(found),
        })
    }

    /// None if several outputs may share it.
    pub fn id(&self) -> Option<FileId> {
        match self {
            // A socket is often standard input too.
            Self::Stdout => {
                FileId::unless_shared(&metadata_of(io::stdout()).filter(Metadata::is_file)?)
            }
            Self::Stderr => None,
            Self::Stream(found) => FileId::unless_shared(found),
            Self::File(place) => Some(match place.metadata() {
                Ok(found) => FileId::of(&found),
                Err(_) => FileId::Absent(place.clone()),
            }),
        }
    }

    /// Whether it is where the text would go. A terminal is that only by the name `/dev/stdout`.
    pub fn replaces_text(&self, path: &Path) -> bool {
        matches!(self, Self::Stdout) || path == Path::new("/dev/stdout")
    }

    /// Refuses it if it cannot be written. A pipe is not opened, since its reader would see an end.
    pub fn probe(&self, path: &Path) -> Result<()> {
        let may_write = || Ok(access(path, AccessFlags::W_OK)?);
        let outcome = match self {
            Self::Stdout | Self::Stderr => Ok(()),
            Self::Stream(found) if found.file_type().is_socket() => {
                Err(ErrorKind::Unsupported.into())
            }
            Self::Stream(_) => may_write(),
            Self::File(place) if place.exists() => {
                may_write().and_then(|()| file_beside(place).map(drop))
            }
            Self::File(place) => file_beside(place).map(drop),
        };
        outcome.map_err(|cause| unwritable(path, &cause))
    }

    /// Writes `contents` through it, after whatever it already holds.
    pub fn pour(&self, path: &Path, contents: &mut dyn Read) -> Result<()> {
        let mut copy = |sink: &mut dyn Write| io::copy(contents, sink).and_then(|_| sink.flush());
        let outcome = match self {
            Self::Stdout => copy(&mut io::stdout().lock()),
            Self::Stderr => copy(&mut io::stderr().lock()),
            Self::Stream(_) | Self::File(_) => {
                let appends = path.is_file();
                let opened = OpenOptions::new().write(true).append(appends).open(path);
                opened.and_then(|mut file| copy(&mut file))
            }
        };
        outcome.map_err(|cause| unwritable(path, &cause))
    }
}
