//! Gathers every file that a user's sources need into one tree.
//!
//! Each round stages what is known, and asks Verilator's preprocessor what is missing. Tools see
//! only the staged tree, so they cannot read a file that is not hashed with it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::list::Named;
use super::paths::{absolute, find, find_only, folder_of, plain_name, read_file};
use super::{tables, vendor};
use crate::rtl::parameter::identifier;
use crate::rtl::preprocess::{Preprocessed, View};
use crate::rtl::sources::{Listing, Sources, stem};
use crate::rtl::verilog::{self, Token, text_at};
use crate::{Error, Result, output};

const DEFINES_FILE: &str = ".aqm-cosim/defines.sv";
const TABLE_EXTENSIONS: &[&str] = &["hex", "mem", "dat", "bin"];

struct Project<'a> {
    named: &'a Named,
    /// Where modules and packages such as `aqm_shell` come from.
    library: &'a Sources,
    /// By absolute path, with the path that the user knows.
    files: BTreeMap<PathBuf, (PathBuf, Vec<u8>)>,
    /// The files to compile, by absolute path.
    units: Vec<PathBuf>,
    /// The include and library folders, in the user's order.
    listed_folders: Vec<PathBuf>,
    /// The folder of each file, and the working folder. These are searched last, in no order.
    other_folders: Vec<PathBuf>,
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

/// The files that `code` includes by a plain string.
fn literal_includes<'a>(code: &[Token<'a>]) -> impl Iterator<Item = &'a str> {
    (1..code.len())
        .filter(|&at| text_at(code, at - 1) == "`include")
        .filter_map(|at| code[at].string())
}

/// The files of `library` that `code` needs and does not declare itself.
fn borrowed(library: &Sources, code: &[Token<'_>]) -> Result<Sources> {
    let declared = verilog::declared(code);
    let words: BTreeSet<&str> = code.iter().map(|token| token.text).collect();
    let is_lacking = |path: &str| !declared.contains(stem(path));
    let mut sources = Sources::default();
    sources.origins.clone_from(&library.origins);
    for (path, _) in library.files() {
        if is_lacking(path) && words.contains(stem(path)) {
            let needed = library.needed_by(stem(path))?;
            for (path, text) in needed.files().filter(|(path, _)| is_lacking(path)) {
                sources.insert(path, text);
            }
        }
    }
    Ok(sources)
}

impl Project<'_> {
    /// Reads a file and those that it includes by name. Tells whether it is new.
    fn add(&mut self, path: &Path) -> Result<bool> {
        let key = absolute(path)?;
        if self.files.contains_key(&key) {
            return Ok(false);
        }
        let text = read_file(path)?;
        self.add_folder_of(path);
        self.files.insert(key, (path.to_owned(), text.clone()));
        for name in literal_includes(&verilog::code(&String::from_utf8_lossy(&text))) {
            self.add_include(name)?;
        }
        Ok(true)
    }

    fn add_folder_of(&mut self, file: &Path) {
        if !self
            .other_folders
            .iter()
            .any(|each| each == folder_of(file))
        {
            self.other_folders.push(folder_of(file).to_owned());
        }
    }

    fn add_include(&mut self, name: &str) -> Result<bool> {
        let found = match find(name, &self.listed_folders) {
            None => find_only(name, &self.other_folders).map_err(|error| error.at("`include"))?,
            listed => listed,
        };
        found.map_or(Ok(false), |path| self.add(&path))
    }

    /// Adds a file to compile, unless it or an exact copy is one already.
    fn add_unit(&mut self, path: &Path) -> Result<bool> {
        self.add(path)?;
        let key = absolute(path)?;
        let text = &self.files[&key].1;
        let declares =
            || !verilog::declared(&verilog::code(&String::from_utf8_lossy(text))).is_empty();
        let is_same = |unit: &PathBuf| *unit == key || self.files[unit].1 == *text && declares();
        let is_new = !self.units.iter().any(is_same);
        self.units.extend(is_new.then_some(key));
        Ok(is_new)
    }

    /// The file `name` in `folders`, with any of the library's extensions.
    fn find_in_library(&self, name: &str, folders: &[PathBuf]) -> Option<PathBuf> {
        let listed = self.named.library_extensions.iter().map(String::as_str);
        let extensions: Vec<&str> = listed.chain([".v", ".sv", ""]).collect();
        folders.iter().find_map(|folder| {
            let mut files = extensions
                .iter()
                .map(|end| folder.join(format!("{name}{end}")));
            files.find(|path| path.is_file())
        })
    }

    /// Adds the library files of any of `modules`. Tells whether there were any.
    fn add_modules(&mut self, modules: &BTreeSet<&str>, folders: &[PathBuf]) -> Result<bool> {
        let mut added = false;
        for file in &self.named.library_files {
            let text = read_file(file)?;
            let text = String::from_utf8_lossy(&text);
            if !verilog::declared(&verilog::code(&text)).is_disjoint(modules) {
                added |= self.add_unit(file)?;
            }
        }
        // A file that was just added may declare several of them.
        for module in modules.iter().filter(move |_| !added) {
            let Some(file) = self.find_in_library(module, folders) else {
                continue;
            };
            let text = read_file(&file)?;
            let text = String::from_utf8_lossy(&text);
            if verilog::declared(&verilog::code(&text)).contains(module) {
                added |= self.add_unit(&file)?;
            }
        }
        Ok(added)
    }

    fn text(&self) -> String {
        let texts = self.files.values();
        texts
            .map(|(_, text)| String::from_utf8_lossy(text) + "\n")
            .collect()
    }

    /// The tree of what is known so far.
    fn sources(&self) -> Result<Sources> {
        let folders = self.listed_folders.iter().chain(&self.other_folders);
        let folders = folders
            .map(|folder| absolute(folder))
            .collect::<Result<Vec<_>>>()?;
        // The files keep their places below the folder that holds them all, so relative includes
        // work.
        let holds_all = |root: &&Path| {
            self.files
                .keys()
                .chain(&folders)
                .all(|path| path.starts_with(root))
        };
        let root = folders[0]
            .ancestors()
            .find(holds_all)
            .unwrap_or(Path::new("/"));
        let staged = |path: &Path| {
            let inside = path.strip_prefix(root).unwrap_or(path);
            Path::new("own").join(inside).display().to_string()
        };
        // A file is compiled under a plain name, and included under its own.
        let names = |path: &Path| [plain_name(&staged(path)), staged(path)];

        let mut sources = borrowed(self.library, &verilog::code(&self.text()))?;
        let mut units = vec![DEFINES_FILE.to_owned()];
        units.extend(sources.compile_order().into_iter().map(String::from));
        units.extend(self.units.iter().map(|unit| plain_name(&staged(unit))));
        let mut includes: Vec<String> = folders.iter().flat_map(|folder| names(folder)).collect();
        includes.dedup();
        includes.extend(sources.include_folders().into_iter().map(String::from));
        let defines = self.named.defines.iter().map(|text| define(text));
        sources.insert(DEFINES_FILE, defines.collect::<Result<String>>()?);
        for (path, (origin, text)) in &self.files {
            for name in names(path) {
                sources.insert(&name, text);
                sources.origins.insert(name, origin.clone());
            }
        }
        (sources.from_user, sources.listing) = (true, Some(Listing { units, includes }));
        Ok(sources)
    }

    /// Adds what `read` shows to be missing. Tells whether there was anything.
    fn complete(&mut self, read: &Preprocessed, top: &str) -> Result<bool> {
        let mut added = false;
        for path in read.outside() {
            self.add_folder_of(path);
        }
        for name in &read.missing {
            added |= self.add_include(name)?;
        }
        if added {
            return Ok(true);
        }
        let code = verilog::code(&read.text);
        let mut lacking = verilog::undeclared(&code);
        lacking.extend((!verilog::declared(&code).contains(top)).then_some(top));
        let folders = [&self.listed_folders[..], &[PathBuf::from(".")]].concat();
        self.add_modules(&lacking, &folders)
    }

    /// Refuses a macro of the user's that the sources define again, since theirs would win.
    fn check_defines(&self, read: &Preprocessed) -> Result<()> {
        let text = self.text();
        for definition in &self.named.defines {
            let name = definition.split('=').next().unwrap_or_default();
            if let Some((_, place)) = read.redefined.iter().find(|(other, _)| other == name) {
                return Err(Error::input(format!(
                    "{place}: this gives the macro {name} another value, so yours would have no \
                     effect; put it inside `ifndef {name}"
                )));
            }
            // A project's list may define macros for other designs.
            if !text.contains(name) && self.named.lists.is_empty() {
                output::note(format!("warning: no source uses the macro {name}"));
            }
        }
        Ok(())
    }

    /// Adds the modules that both the user's library folders and our tree have: theirs come first.
    fn add_own_versions(&mut self) -> Result<()> {
        loop {
            let text = self.text();
            let mut modules = verilog::undeclared(&verilog::code(&text));
            modules.retain(|name| self.library.files().any(|(path, _)| stem(path) == *name));
            if !self.add_modules(&modules, &self.named.library_folders)? {
                return Ok(());
            }
        }
    }
}

/// The sources in `named` with all that `top` needs. Strings in `parameters` may name tables.
pub fn load(named: &Named, library: &Sources, top: &str, parameters: &[String]) -> Result<Sources> {
    for folder in named.includes.iter().filter(|_| named.lists.is_empty()) {
        folder
            .read_dir()
            .map_err(|cause| Error::input(cause.to_string()).at(folder.display()))?;
    }
    let mut project = Project {
        named,
        library,
        files: BTreeMap::new(),
        units: Vec::new(),
        listed_folders: [&named.includes[..], &named.library_folders].concat(),
        other_folders: vec![".".into()],
    };
    let is_table = |path: &&PathBuf| {
        let extension = path.extension().unwrap_or_default();
        TABLE_EXTENSIONS.iter().any(|each| extension == *each)
    };
    let (listed_tables, units): (Vec<_>, Vec<_>) = named.sources.iter().partition(is_table);
    named
        .sources
        .iter()
        .for_each(|path| project.add_folder_of(path));
    for path in units {
        // Verilator also looks for a source in the library's folders.
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let in_library = project.find_in_library(&name, &project.listed_folders);
        let may_search = !path.exists() && !named.lists.is_empty();
        project.add_unit(in_library.as_ref().filter(|_| may_search).unwrap_or(path))?;
    }
    project.add_own_versions()?;
    let (mut sources, views) = loop {
        let sources = project.sources()?;
        let simulated = Preprocessed::of(&sources, View::Simulation)?;
        if project.complete(&simulated, top)? {
            continue;
        }
        let synthesised = Preprocessed::of(&sources, View::Synthesis)?;
        if !project.complete(&synthesised, top)? {
            break (project.sources()?, [simulated, synthesised]);
        }
    };
    project.check_defines(&views[0])?;
    for path in views.iter().flat_map(Preprocessed::outside) {
        sources.insert_outside(path, read_file(path)?);
    }
    let text = [&views[0].text[..], &views[1].text].concat();
    let code = verilog::code(&text);
    let mut names: Vec<String> = parameters
        .iter()
        .filter_map(|text| Some(text.split_once('=')?.1.trim_matches('"').to_owned()))
        .collect();
    names.extend(
        listed_tables
            .iter()
            .filter_map(|path| Some(path.file_name()?.to_str()?.to_owned())),
    );
    tables::add(
        &mut sources,
        &code,
        &names,
        &project.listed_folders,
        &project.other_folders,
    )?;
    vendor::add(&mut sources, &code)?;
    Ok(sources)
}
