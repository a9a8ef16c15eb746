//! Sources as Verilator's preprocessor reads them: which files it opens, and what code is left.

use std::collections::BTreeSet;
use std::path::Path;

use super::sources::Sources;
use super::tool::VERILATOR;
use super::warnings::messages;
use crate::{Error, Result};

/// Whose macros are defined.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View {
    Simulation,
    Synthesis,
}

const AS_YOSYS: &[&str] = &[
    "-DSYNTHESIS=1",
    "-DYOSYS=1",
    "-UVERILATOR",
    "-Uverilator",
    "-Uverilator3",
    "-USYSTEMVERILOG",
];

/// The preprocessor's output, which it writes even after an error.
pub struct Preprocessed {
    /// The code and its comments, with no directive of the preprocessor's own.
    pub text: String,
    /// Each file that it opened: by its path in the tree, or else by an absolute path.
    pub opened: BTreeSet<String>,
    /// The includes that it did not find in the tree, as the code names them.
    pub missing: BTreeSet<String>,
    /// Each macro that it saw defined again with another value, and the user's `file:line` of that.
    pub redefined: Vec<(String, String)>,
    /// Where each line of `text` came from.
    places: Vec<(String, usize)>,
}

impl Preprocessed {
    pub fn of(sources: &Sources, view: View) -> Result<Self> {
        let scratch = tempfile::tempdir()
            .map_err(|cause| Error::tool(format!("cannot make a scratch folder: {cause}")))?;
        sources.stage(&scratch.path().join("rtl"))?;
        let mut command = VERILATOR.command()?;
        command
            .current_dir(&scratch)
            .args(["-E", "--pp-comments", "-Wno-fatal", "--error-limit", "1000"])
            .args(if view == View::Synthesis {
                AS_YOSYS
            } else {
                &[]
            })
            .args(sources.verilator_arguments());
        let output = VERILATOR.output(&mut command)?;
        let mut result = Self::parse(&String::from_utf8_lossy(&output.stdout));
        for message in messages(&String::from_utf8_lossy(&output.stderr)) {
            if let Some(name) = message.text.strip_prefix("Cannot find include file: ") {
                result.missing.insert(name.trim_matches('\'').to_owned());
            } else if message.code == "REDEFMACRO" && sources.origins.contains_key(message.file) {
                let name = message.text.split('\'').nth(1).unwrap_or_default();
                let place = format!("{}:{}", sources.origin(message.file), message.line);
                result.redefined.push((name.to_owned(), place));
            }
        }
        Ok(result)
    }

    fn parse(output: &str) -> Self {
        let (mut text, mut places, mut opened) = (String::new(), Vec::new(), Vec::new());
        let (mut file, mut number) = (String::new(), 1);
        for line in output.lines() {
            let Some((at, name, enters)) = line_directive(line) else {
                text += line;
                text.push('\n');
                places.push((file.clone(), number));
                number += 1;
                continue;
            };
            let name = name.strip_prefix("rtl/").unwrap_or(name);
            if enters {
                opened.push(name.to_owned());
            }
            // After an include, Verilator 5.006 cuts the name at a space.
            let whole = opened.iter().rfind(|path| path.starts_with(name));
            (file, number) = (whole.map_or(name, String::as_str).to_owned(), at);
        }
        Self {
            text,
            opened: opened.into_iter().collect(),
            missing: BTreeSet::new(),
            redefined: Vec::new(),
            places,
        }
    }

    /// The files outside the tree that it opened.
    pub fn outside(&self) -> impl Iterator<Item = &Path> {
        let paths = self.opened.iter().map(Path::new);
        paths.filter(|path| path.is_absolute() && !is_verilators_own(path))
    }

    /// The user's `file:line` of a byte of `text`.
    pub fn place(&self, offset: usize, sources: &Sources) -> String {
        let line = self.text[..offset].matches('\n').count();
        match self.places.get(line).or(self.places.last()) {
            Some((file, number)) if file.starts_with('/') => format!("{file}:{number}"),
            Some((file, number)) => format!("{}:{number}", sources.origin(file)),
            None => String::new(),
        }
    }
}

/// Whether `path` is Verilator's program, or a file that it reads with every design.
pub(super) fn is_verilators_own(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("verilator_bin") || name.starts_with("verilated_std")
}

/// The line and the file of `` `line 3 "file" 1 ``, and whether it starts that file.
fn line_directive(line: &str) -> Option<(usize, &str, bool)> {
    let (number, rest) = line.strip_prefix("`line ")?.split_once(" \"")?;
    let (file, level) = rest.rsplit_once("\" ")?;
    Some((number.parse().ok()?, file, level.trim() == "1"))
}
