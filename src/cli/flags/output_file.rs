//! Flags that name a file to write.
//!
//! Give such a flag the type [`OutputFile`]. Every other path on the command line counts as an
//! input, and [`reserve_outputs`] checks them all against each other before the command starts.

use std::ffi::OsString;
use std::io::Read;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use crate::{Error, Result, input, output};

/// These write no file of the kinds below, but for the kind of their own name.
const REPORT_FLAGS: &[&str] = &[
    "--json",
    "--junit",
    "--html",
    "--svg",
    "--csv",
    "--markdown",
    "--lcov",
    "--waves",
    "--block-waves",
];
/// The endings of the files that commands read.
const INPUT_KINDS: &[&str] = &[
    "yaml", "yml", "sv", "v", "svh", "vh", "f", "events", "pcap", "pcapng", "json", "csv",
];

#[derive(Debug, Clone)]
pub struct OutputFile(PathBuf);

impl From<OsString> for OutputFile {
    fn from(path: OsString) -> Self {
        Self(path.into())
    }
}

impl Deref for OutputFile {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

/// The path of a flag, for the library's options.
pub fn path_of(flag: &Option<OutputFile>) -> Option<PathBuf> {
    flag.as_deref().map(Path::to_owned)
}

/// Writes what `make` gives, if the flag was given. An error waits until after the verdict.
pub fn save<C: AsRef<[u8]>>(flag: &Option<OutputFile>, make: impl FnOnce() -> Result<C>) {
    if let Some(path) = flag {
        output::after_verdict(make().and_then(|contents| output::write(path, contents)));
    }
}

/// Whether the file is empty, or starts as the JSON of a command does.
fn is_empty_or_results(path: &Path, flag: &str) -> bool {
    let mut start = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(16).read_to_end(&mut start));
    read.is_ok()
        && (start.is_empty() || (flag == "--json" && start.starts_with(b"{\n  \"schema\"")))
}

/// In `run --json *.yaml` the first scenario becomes the flag's value, and so is no input.
fn refuse_a_likely_input(flag: &str, path: &Path) -> Result<()> {
    let ending = path.extension().unwrap_or_default();
    let kind = INPUT_KINDS
        .iter()
        .find(|kind| ending.eq_ignore_ascii_case(kind) && flag[2..] != ***kind);
    match kind.filter(|_| REPORT_FLAGS.contains(&flag) && path.is_file()) {
        Some(kind) if !is_empty_or_results(path, flag) => Err(Error::input(format!(
            "{flag} would replace this .{kind} file, which looks like an input; \
             give {flag} a name of its own, or delete the file first"
        ))
        .at(path.display())),
        _ => Ok(()),
    }
}

/// Refuses an output that cannot be written, is an input, or is named twice.
pub fn reserve_outputs(matches: &ArgMatches) -> Result<()> {
    if let Some((_, inner)) = matches.subcommand() {
        return reserve_outputs(inner);
    }
    for id in matches.ids() {
        let paths = matches.try_get_many::<PathBuf>(id.as_str());
        for path in paths.into_iter().flatten().flatten() {
            input::declare(path)?;
        }
    }
    for id in matches.ids() {
        let flag = format!("--{}", id.as_str().replace('_', "-"));
        let files = matches.try_get_many::<OutputFile>(id.as_str());
        for file in files.into_iter().flatten().flatten() {
            output::reserve(&flag, file)?;
            refuse_a_likely_input(&flag, file)?;
        }
    }
    Ok(())
}
