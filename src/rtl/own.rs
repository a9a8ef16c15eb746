//! A user's own RTL: files in any layout, with include folders, defines and parameters.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::sources::{
    Listing, OWN_CORE, OWN_CORE_FILE, declared, is_header, read_file, stem, words,
};
use super::{Sources, ports};
use crate::{Error, Result, embedded};

const DEFINES_FILE: &str = ".aqm-cosim/defines.sv";

/// Source files, as a user would give them to any tool.
#[derive(Debug, Clone, Default)]
pub struct OwnFiles {
    /// In the order of compiling. A `.f` file lists more, with `+incdir+` and `+define+` lines.
    pub sources: Vec<PathBuf>,
    /// Folders to search for `` `include `` files.
    pub includes: Vec<PathBuf>,
    /// Each as `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
}

/// Your own module, with the eight ports of a core. Modules that it uses but lacks, such as
/// `aqm_shell`, are built in.
#[derive(Debug, Clone)]
pub struct OwnCore {
    pub(crate) files: OwnFiles,
    pub(crate) top: String,
    /// Each as `NAME=VALUE`.
    pub(crate) parameters: Vec<String>,
}

fn identifier<'a>(what: &str, text: &'a str) -> Result<&'a str> {
    let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if text.starts_with(|c: char| is_part(c) && !c.is_ascii_digit()) && text.chars().all(is_part) {
        return Ok(text);
    }
    Err(Error::input(format!(
        "`{text}` is not a {what} name: a letter or _, then letters, digits or _"
    )))
}

/// The name and the Verilog literal of `NAME=VALUE`.
fn parameter(text: &str) -> Result<(String, String)> {
    let (name, value) = text
        .split_once('=')
        .ok_or_else(|| Error::input(format!("`{text}` is not NAME=VALUE")))?;
    let digits = value.strip_prefix('-').unwrap_or(value);
    let is_number = digits.starts_with(|c: char| c.is_ascii_digit())
        && digits
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_'.".contains(c));
    let literal = match (
        value.parse::<i64>(),
        identifier("", value.trim_matches('"')),
    ) {
        // A bare number has 32 bits in Verilog.
        (Ok(number), _) if i32::try_from(number).is_err() => format!("64'sh{number:x}"),
        _ if is_number => value.to_owned(),
        (_, Ok(word)) => format!("\"{word}\""),
        _ => {
            return Err(Error::input(format!(
                "{name}: `{value}` is not a number, such as 12 or 8'hff, or a word"
            )));
        }
    };
    Ok((identifier("parameter", name)?.to_owned(), literal))
}

fn define(text: &str) -> Result<String> {
    let (name, value) = text.split_once('=').unwrap_or((text, ""));
    if value.contains(['\n', '\r']) || value.ends_with('\\') {
        return Err(Error::input(format!(
            "{name}: the value of a define must be one line"
        )));
    }
    Ok(format!("`define {} {value}\n", identifier("macro", name)?))
}

fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// `path` from the root, with no `.` or `..`. Links are kept, since a file is included by its
/// link's name.
fn absolute(path: &Path) -> Result<PathBuf> {
    let whole = std::path::absolute(path)
        .map_err(|cause| Error::input(cause.to_string()).at(path.display()))?;
    let mut plain = PathBuf::new();
    for part in whole.components() {
        match part {
            std::path::Component::ParentDir => drop(plain.pop()),
            part => plain.push(part),
        }
    }
    Ok(plain)
}

/// The files that `text` includes or loads into a memory, as it names them.
fn named_files(text: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(text);
    let uses = ["`include", "$readmem"]
        .into_iter()
        .flat_map(|start| text.split(start).skip(1));
    uses.filter_map(|rest| Some(rest.lines().next()?.split('"').nth(1)?.to_owned()))
        .collect()
}

impl OwnFiles {
    /// The same files, with each `.f` list opened. Its paths are relative to itself.
    fn without_lists(&self) -> Result<Self> {
        let mut files = Self {
            sources: Vec::new(),
            ..self.clone()
        };
        for source in &self.sources {
            if source
                .extension()
                .is_none_or(|end| !end.eq_ignore_ascii_case("f"))
            {
                files.sources.push(source.clone());
                continue;
            }
            for (index, line) in String::from_utf8_lossy(&read_file(source)?)
                .lines()
                .enumerate()
            {
                let line = line.split(" //").next().unwrap_or(line).trim();
                let beside = |name: &str| source.with_file_name(name);
                if let Some(folders) = line.strip_prefix("+incdir+") {
                    files
                        .includes
                        .extend(folders.split_terminator('+').map(beside));
                } else if let Some(defines) = line.strip_prefix("+define+") {
                    files
                        .defines
                        .extend(defines.split_terminator('+').map(String::from));
                } else if line.starts_with(['+', '-']) {
                    let message = format!(
                        "`{line}` is not allowed; give a file, +incdir+DIR or +define+NAME=VALUE"
                    );
                    return Err(Error::input(message).at(format!(
                        "{}:{}",
                        source.display(),
                        index + 1
                    )));
                } else if !(line.is_empty() || line.starts_with('#') || line.starts_with("//")) {
                    files.sources.push(beside(line));
                }
            }
        }
        match (&files.sources[..], self.sources.first()) {
            ([], Some(list)) => Err(Error::input("it lists no source file").at(list.display())),
            _ => Ok(files),
        }
    }

    /// The sources and all that they may read, by absolute path, with the path that the user knows.
    /// `folders` gains the folder of each, where its own includes are looked for last.
    fn gather(&self, folders: &mut Vec<PathBuf>) -> Result<BTreeMap<PathBuf, (PathBuf, Vec<u8>)>> {
        let mut pending: Vec<PathBuf> = Vec::new();
        for folder in &self.includes {
            // A macro can name an include, so every header there may be needed.
            let entries = folder
                .read_dir()
                .map_err(|cause| Error::input(cause.to_string()).at(folder.display()))?;
            pending.extend(
                entries
                    .flatten()
                    .map(|entry| entry.path())
                    .filter(|path| is_header(&path.to_string_lossy())),
            );
        }
        pending.sort();
        pending.extend(self.sources.iter().rev().cloned());
        let mut files = BTreeMap::new();
        while let Some(path) = pending.pop() {
            if let std::collections::btree_map::Entry::Vacant(slot) = files.entry(absolute(&path)?)
            {
                let text = read_file(&path)?;
                if !folders.iter().any(|folder| folder == folder_of(&path)) {
                    folders.push(folder_of(&path).to_owned());
                }
                for name in named_files(&text) {
                    let places = folders
                        .iter()
                        .map(|folder| folder.join(&name))
                        .chain([PathBuf::from(&name)]);
                    pending.extend(places.filter(|place| place.is_file()));
                }
                slot.insert((path, text));
            }
        }
        Ok(files)
    }

    /// Reads the files. Modules and packages that they use but lack, such as `aqm_shell`, come from
    /// `library`.
    pub fn load(&self, library: &Sources) -> Result<Sources> {
        let own = self.without_lists()?;
        let mut folders = own.includes.clone();
        let files = own.gather(&mut folders)?;
        folders.push(".".into());
        let folders = folders
            .iter()
            .map(|folder| absolute(folder))
            .collect::<Result<Vec<_>>>()?;
        // The files keep their places below the folder that holds them all, so relative includes
        // work.
        let holds_all = |root: &&Path| {
            files
                .keys()
                .chain(&folders)
                .all(|path| path.starts_with(root))
        };
        let root = folders[0]
            .ancestors()
            .find(holds_all)
            .unwrap_or(Path::new("/"));
        let staged = |path: &Path| {
            Path::new("own")
                .join(path.strip_prefix(root).unwrap_or(path))
                .display()
                .to_string()
        };

        // Verilator cuts a file's name at a space, so each file is also staged, and read, under a
        // name with none.
        let spaceless = |path: &Path| staged(path).replace(char::is_whitespace, "__");

        let mut sources = borrowed(library, files.values().map(|(_, text)| text.as_slice()))?;
        let mut units = vec![DEFINES_FILE.to_owned()];
        units.extend(sources.compile_order().into_iter().map(String::from));
        for source in &own.sources {
            let unit = spaceless(&absolute(source)?);
            units.extend((!units.contains(&unit)).then_some(unit));
        }
        let borrowed_folders = sources.include_folders().into_iter().map(String::from);
        let includes = folders
            .iter()
            .flat_map(|folder| [spaceless(folder), staged(folder)])
            .chain(borrowed_folders)
            .collect();
        sources.insert(
            DEFINES_FILE,
            own.defines
                .iter()
                .map(|text| define(text))
                .collect::<Result<String>>()?,
        );
        for (path, (origin, text)) in &files {
            for name in [staged(path), spaceless(path)] {
                sources.insert(&name, text);
                sources.origins.insert(name, origin.clone());
            }
        }
        (sources.from_user, sources.listing) = (true, Some(Listing { units, includes }));
        Ok(sources)
    }
}

/// The files of `library` that `texts` need.
fn borrowed<'a>(library: &Sources, texts: impl Iterator<Item = &'a [u8]>) -> Result<Sources> {
    let all: Vec<&[u8]> = texts.flat_map(words).collect();
    let declared: BTreeSet<&[u8]> = declared(&all).collect();
    let is_lacking = |path: &str| !declared.contains(stem(path).as_bytes());
    let mut sources = Sources::default();
    sources.origins.clone_from(&library.origins);
    for (path, _) in library
        .files()
        .filter(|(path, _)| is_lacking(path) && all.contains(&stem(path).as_bytes()))
    {
        let needed = library.needed_by(stem(path))?;
        needed
            .files()
            .filter(|(path, _)| is_lacking(path))
            .for_each(|(path, text)| sources.insert(path, text));
    }
    Ok(sources)
}

impl OwnCore {
    /// The module `top`, in these files. They are compiled in order, and a `.f` file lists more.
    pub fn new<P: Into<PathBuf>>(top: &str, sources: impl IntoIterator<Item = P>) -> Self {
        let files = OwnFiles {
            sources: sources.into_iter().map(Into::into).collect(),
            ..OwnFiles::default()
        };
        Self {
            files,
            top: top.to_owned(),
            parameters: Vec::new(),
        }
    }

    /// Adds a folder to search for `` `include `` files.
    #[must_use]
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.files.includes.push(folder.into());
        self
    }

    /// Defines a macro, given as `NAME` or `NAME=VALUE`.
    #[must_use]
    pub fn define(mut self, definition: &str) -> Self {
        self.files.defines.push(definition.to_owned());
        self
    }

    /// Sets a parameter of the module, given as `NAME=VALUE`.
    #[must_use]
    pub fn param(mut self, assignment: &str) -> Self {
        self.parameters.push(assignment.to_owned());
        self
    }

    /// Reads the files as [`OwnFiles::load`] does, and checks the ports. In the tree that results,
    /// this core stands in for any algorithm's.
    pub(crate) fn load(&self, library: &Sources) -> Result<Sources> {
        let top = identifier("module", &self.top)?;
        let parameters = self
            .parameters
            .iter()
            .map(|text| parameter(text))
            .collect::<Result<BTreeMap<_, _>>>()?;
        let parameters: Vec<(String, String)> = parameters.into_iter().collect();
        let mut sources = self.files.load(library)?;
        ports::check(&sources, top, &parameters)?;
        let values: Vec<String> = parameters
            .iter()
            .map(|(name, value)| format!(".{name}({value})"))
            .collect();
        let values = if values.is_empty() {
            String::new()
        } else {
            format!("#({}) ", values.join(", "))
        };
        let (declared, joined) = (ports::declarations(), ports::connections());
        let wrapper = format!(
            "module {OWN_CORE} ({declared});\n  {top} {values}{top} ({joined});\nendmodule\n"
        );
        sources.insert(OWN_CORE_FILE, wrapper);
        Ok(sources)
    }
}

/// The text of a small core to start from, as the module `name`.
pub fn starter(name: &str) -> Result<String> {
    Ok(embedded::file("sim/starter_core.sv").replace("starter_core", identifier("module", name)?))
}
