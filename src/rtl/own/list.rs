//! File lists, as `verilator -f` and `-F` take them.
//!
//! A list does not say which of the two it is meant for. So a path is looked for both beside the
//! list and in the working folder, and `-f` only changes which comes first.

use std::path::{Path, PathBuf};

use super::paths::{absolute, read_file};
use crate::{Error, Result, output};

const LIST_EXTENSIONS: &[&str] = &["f", "vc", "flist", "list", "lst", "files", "txt"];
/// Files for Verilator's own build, which are no part of the design.
const OTHER_EXTENSIONS: &[&str] = &["c", "cc", "cpp", "cxx", "h", "a", "o", "so", "vlt"];
const MAX_LISTS: usize = 10_000;

/// Verilator's options that take a value and do not choose what is read.
const WITH_VALUE: &str = "CFLAGS FI LDFLAGS MAKEFLAGS Mdir assert-unroll-limit build-dep-bin \
    build-jobs clk no-clk compiler compiler-include constraint-array-limit converge-limit \
    coverage-expr-max coverage-max-width debugi decorations default-language error-limit \
    expand-limit func-recursion-depth gate-stmts hierarchical-threads if-depth inline-mult \
    instr-count-dpi j l2-name language lib-create localize-max-size main-top-name make \
    max-num-width mod-prefix o output-groups output-split output-split-cfuncs output-split-ctrace \
    pins-bv prefix preproc-token-limit protect-key protect-lib public-depth reloop-limit \
    replication-limit threads threads-dpi threads-max-mtasks timescale timescale-override top \
    top-module trace-depth trace-max-array trace-max-width trace-threads unroll-count unroll-limit \
    unroll-stmts unused-regexp verilate-jobs waiver-output x-assign x-initial xml-output";
/// How its other such options start.
const SWITCHES: &str = "W O f MMD MP no- assert autoflush bbox- binary build cc coverage debug \
    decoration dump- exe hierarchical json- lint-only main pins pp-comments private prof- \
    protect-ids public quiet relative-includes report-unoptflat runtime-debug savable sc \
    skip-identical stats std stop-fail structs-packed sv timing trace verilate vpi \
    x-initial-edge xml-only";
/// The same for options that start with `+`. Most choose a language, which we find by trying.
const PLUS_SWITCHES: &str =
    "1364- 1800- systemverilogext+ verilog1995ext+ verilog2001ext+ librescan notimingchecks";

/// What a command line and its lists name, in order.
#[derive(Debug, Clone, Default)]
pub struct Named {
    pub sources: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    /// Each as `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Each as `NAME=VALUE`.
    pub parameters: Vec<String>,
    /// Folders in which a module lives in a file of its name.
    pub library_folders: Vec<PathBuf>,
    pub library_extensions: Vec<String>,
    /// Files that are read only for a module that is lacking.
    pub library_files: Vec<PathBuf>,
    /// The lists themselves.
    pub lists: Vec<PathBuf>,
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|each| own.eq_ignore_ascii_case(each))
}

/// A list's lines with no comments.
fn without_comments(text: &str) -> Vec<String> {
    let mut in_block = false;
    let strip = |line: &str| {
        let (mut kept, mut rest) = (String::new(), line);
        while let Some(next) = rest.chars().next() {
            let starts_word = kept.is_empty() || kept.ends_with(char::is_whitespace);
            let mark = if in_block { "*/" } else { "/*" };
            if let Some(after) = rest.strip_prefix(mark) {
                (in_block, rest) = (!in_block, after);
                kept.push(' ');
            } else if !in_block && starts_word && (rest.starts_with("//") || next == '#') {
                break;
            } else {
                kept.extend((!in_block).then_some(next));
                rest = &rest[next.len_utf8()..];
            }
        }
        kept.trim().to_owned()
    };
    text.lines().map(strip).collect()
}

/// Splits at white space, except inside double quotes or after a backslash.
fn split(line: &str) -> Vec<String> {
    let (mut words, mut word, mut quoted) = (Vec::new(), String::new(), false);
    let mut characters = line.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' => word.extend(characters.next()),
            '"' => quoted = !quoted,
            _ if character.is_whitespace() && !quoted => words.push(std::mem::take(&mut word)),
            _ => word.push(character),
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}

/// Replaces `$NAME`, `${NAME}` and `$(NAME)` from the environment.
fn expand(path: &str) -> Result<String> {
    let mut parts = path.split('$');
    let mut expanded = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (name, rest) = match part.strip_prefix(['{', '(']) {
            Some(inner) => inner.split_once(['}', ')']).unwrap_or((inner, "")),
            None => {
                let end = part.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
                part.split_at(end.unwrap_or(part.len()))
            }
        };
        let value = std::env::var(name).map_err(|_| {
            Error::input(format!(
                "`{path}` needs the environment variable {name}, which is not set"
            ))
        })?;
        expanded = expanded + &value + rest;
    }
    Ok(expanded)
}

/// One list that is being read.
struct List<'a> {
    path: &'a Path,
    prefers_working_folder: bool,
    /// The list that names it.
    outer: Option<&'a List<'a>>,
}

impl List<'_> {
    fn resolve(&self, name: &str) -> Result<PathBuf> {
        let is_literal = self.path.with_file_name(name).exists();
        let name = if is_literal { name } else { &expand(name)? };
        let mut places = [self.path.with_file_name(name), PathBuf::from(name)];
        if self.prefers_working_folder {
            places.reverse();
        }
        let [first, second] = places;
        if !first.exists() && second.exists() {
            return Ok(second);
        }
        let contents = |path: &Path| std::fs::read(path).ok().filter(|_| self.outer.is_none());
        if first.is_file() && second.is_file() && contents(&first) != contents(&second) {
            output::note(format!(
                "warning: {}: reading {}, beside the list, and not {}",
                self.path.display(),
                first.display(),
                second.display()
            ));
        }
        Ok(first)
    }

    /// A line that holds one path or one `+define+` needs no quotes around its spaces.
    fn words(&self, line: &str) -> Vec<String> {
        let words = split(line);
        let exists = |name: &str| self.path.with_file_name(name).exists();
        let is_whole = if let Some(folders) = line.strip_prefix("+incdir+") {
            folders.split_terminator('+').all(exists)
        } else if line.starts_with("+define+") {
            let is_separate = |word: &String| {
                word.len() > 1 && word.starts_with(['+', '-'])
                    || self.resolve(word).is_ok_and(|path| path.is_file())
            };
            !line.contains('\\') && !words[1..].iter().any(is_separate)
        } else {
            !line.is_empty() && exists(line)
        };
        if is_whole {
            vec![line.to_owned()]
        } else {
            words
        }
    }
}

impl Named {
    /// Adds a source, or all that it names if it is a list.
    pub fn add(&mut self, path: &Path) -> Result<()> {
        if !has_extension(path, LIST_EXTENSIONS) {
            self.sources.push(path.to_owned());
            return Ok(());
        }
        self.read(&List {
            path,
            prefers_working_folder: false,
            outer: None,
        })
    }

    fn read(&mut self, list: &List<'_>) -> Result<()> {
        let own = absolute(list.path)?;
        let mut outer = std::iter::successors(list.outer, |list| list.outer);
        if outer.any(|list| absolute(list.path).as_ref() == Ok(&own))
            || self.lists.len() > MAX_LISTS
        {
            return Err(Error::input("the lists name each other without end"));
        }
        self.lists.push(list.path.to_owned());
        let lines = without_comments(&String::from_utf8_lossy(&read_file(list.path)?));
        let mut words = (1..).zip(&lines).flat_map(|(number, line)| {
            list.words(line).into_iter().map(move |word| (number, word))
        });
        while let Some((number, word)) = words.next() {
            let value = || {
                let next = words.next().map(|(_, value)| value);
                next.ok_or_else(|| Error::input(format!("`{word}` needs a value")))
            };
            self.take(list, &word, value)
                .map_err(|error| error.at(format!("{}:{number}", list.path.display())))?;
        }
        Ok(())
    }

    fn take(
        &mut self,
        list: &List<'_>,
        word: &str,
        value: impl FnOnce() -> Result<String>,
    ) -> Result<()> {
        let starts_with_any = |text: &str, starts: &str| {
            starts
                .split_whitespace()
                .any(|start| text.starts_with(start))
        };
        let refused = || {
            Error::input(format!(
                "`{word}` is not allowed; give a file or one of Verilator's options, such as \
                 +incdir+DIR, +define+NAME=VALUE, -y DIR or -f LIST"
            ))
        };
        if let Some(option) = word.strip_prefix('+') {
            let (name, rest) = option.split_once('+').unwrap_or((option, ""));
            let values = rest.split_terminator('+').map(String::from);
            match name {
                "incdir" => {
                    for folder in values {
                        self.includes.push(list.resolve(&folder)?);
                    }
                }
                "define" => self.defines.extend(values),
                "libext" => self.library_extensions.extend(values),
                _ if starts_with_any(option, PLUS_SWITCHES) => {}
                _ => return Err(refused()),
            }
            return Ok(());
        }
        let Some(option) = word.strip_prefix("--").or(word.strip_prefix('-')) else {
            let path = list.resolve(word)?;
            if !has_extension(&path, OTHER_EXTENSIONS) {
                self.sources.push(path);
            }
            return Ok(());
        };
        match (option, option.split_at_checked(1).unwrap_or_default()) {
            ("f" | "F", _) => self.read(&List {
                path: &list.resolve(&value()?)?,
                prefers_working_folder: option == "f",
                outer: Some(list),
            })?,
            ("y", _) => self.library_folders.push(list.resolve(&value()?)?),
            ("v", _) => self.library_files.push(list.resolve(&value()?)?),
            _ if WITH_VALUE.split_whitespace().any(|name| name == option) => drop(value()?),
            (_, ("I", folder)) => self.includes.push(list.resolve(folder)?),
            (_, ("D", definition)) => self.defines.push(definition.to_owned()),
            (_, ("U", name)) => self
                .defines
                .retain(|each| each.split('=').next() != Some(name)),
            (_, ("G", assignment)) => self.parameters.push(assignment.to_owned()),
            _ => match option.strip_prefix("pvalue+") {
                Some(assignment) => self.parameters.push(assignment.to_owned()),
                None if starts_with_any(option, SWITCHES) => {}
                None => return Err(refused()),
            },
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(files: &[(&str, &str)]) -> Result<Named> {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let mut named = Named::default();
        named.add(&folder.path().join(files[0].0))?;
        for path in named.sources.iter_mut().chain(&mut named.includes) {
            *path = path.strip_prefix(&folder).unwrap_or(path).to_owned();
        }
        Ok(named)
    }

    #[test]
    fn verilators_syntax_is_read() {
        let list = "# a\n/* b\n c.v */ d.v \"e f.v\" // g.v\n--top-module\n h -Wall -F sub/i.f\n\
                    -DJ=\\\"k\\\" -DL -UL -GM=8'h1 +libext+.v+.sv main.cpp ${CARGO_PKG_NAME}/n.v";
        let named = read(&[("all.f", list), ("sub/i.f", "o.v -Ip")]).unwrap();
        let sources = ["d.v", "e f.v", "sub/o.v", "aqm-cosim/n.v"];
        assert_eq!(named.sources, sources.map(PathBuf::from));
        assert_eq!(named.includes, [PathBuf::from("sub/p")]);
        assert_eq!(named.defines, ["J=\"k\""]);
        assert_eq!(named.parameters, ["M=8'h1"]);
        assert_eq!(named.library_extensions, [".v", ".sv"]);
    }

    #[test]
    fn a_line_of_one_item_needs_no_quotes() {
        let list = "my rtl/a.v\n+incdir+my rtl\n+define+A=\"b c\"+D";
        let named = read(&[("all.f", list), ("my rtl/a.v", "")]).unwrap();
        assert_eq!(named.sources, [PathBuf::from("my rtl/a.v")]);
        assert_eq!(named.includes, [PathBuf::from("my rtl")]);
        assert_eq!(named.defines, ["A=\"b c\"", "D"]);
    }

    #[test]
    fn mistakes_name_their_line() {
        for (list, cause) in [
            ("a.v\n+defne+X", "all.f:2: `+defne+X` is not allowed"),
            ("$NO_SUCH_FOLDER/a.v", "variable NO_SUCH_FOLDER"),
            ("\n\n-y", "all.f:3: `-y` needs a value"),
            ("-F all.f", "without end"),
        ] {
            let message = read(&[("all.f", list)]).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    proptest! {
        #[test]
        fn no_list_panics(list in "([-+$/*#\"\\\\{}(é \n]|define|incdir|[fFyIDG]){0,16}") {
            read(&[("all.f", &list)]).ok();
        }
    }
}
