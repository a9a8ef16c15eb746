//! The files that `$readmemh`, `$readmemb` and `$fopen` read.
//!
//! Their names are known only once the design is elaborated, so every file that a string in the
//! code could name is copied. A model reads only those copies.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::paths::{find, find_only, read_file};
use crate::Result;
use crate::rtl::sources::Sources;
use crate::rtl::verilog::{Token, text_at};

/// The strings in `code`, but for those that name a file to write or a text to print.
fn strings<'a>(code: &[Token<'a>]) -> impl Iterator<Item = &'a str> {
    let is_input = |&at: &usize| match text_at(code, at.wrapping_sub(2)) {
        "$fopen" => text_at(code, at + 2).starts_with("\"r"),
        "$dumpfile" | "$writememh" | "$writememb" | "$display" | "$error" | "$warning" => false,
        _ => true,
    };
    (0..code.len())
        .filter(is_input)
        .filter_map(|at| code[at].string())
}

/// The names that a string such as `"%0d.hex"` or `".hex"` could be the end of: those of the files
/// with its extension, in `folders` and in any folder below them that another string names.
fn completions(ending: &str, strings: &BTreeSet<&str>, folders: &[PathBuf]) -> Vec<String> {
    let Some((_, extension)) = ending.rsplit_once('.').filter(|(_, end)| !end.is_empty()) else {
        return Vec::new();
    };
    let starts = strings.iter().flat_map(|text| {
        [
            *text,
            text.rsplit_once('/').map_or("", |(folder, _)| folder),
        ]
    });
    let mut names = Vec::new();
    for start in starts.collect::<BTreeSet<_>>() {
        let entries = folders
            .iter()
            .filter_map(|folder| folder.join(start).read_dir().ok());
        for entry in entries.flatten().flatten() {
            let name = Path::new(start).join(entry.file_name());
            if name.extension().is_some_and(|own| own == extension) {
                names.push(name.display().to_string());
            }
        }
    }
    names
}

/// Adds the tables that `code` or `more` strings name. As in any simulator the working folder comes
/// first. Then come `listed` folders in order, and then the `others`.
pub fn add(
    sources: &mut Sources,
    code: &[Token<'_>],
    more: &[String],
    listed: &[PathBuf],
    others: &[PathBuf],
) -> Result<()> {
    let reads = |token: &Token<'_>| ["$readmemh", "$readmemb", "$fopen"].contains(&token.text);
    if !code.iter().any(reads) {
        return Ok(());
    }
    let ordered = [&[PathBuf::from(".")], listed].concat();
    let all = [&ordered[..], others].concat();
    let strings: BTreeSet<&str> = strings(code)
        .chain(more.iter().map(String::as_str))
        .collect();
    for string in &strings {
        let names = match find(string, &all) {
            Some(_) => vec![(*string).to_owned()],
            None => completions(string, &strings, &all),
        };
        for name in names {
            let found = match find(&name, &ordered) {
                None => find_only(&name, others).map_err(|error| error.at("$readmem"))?,
                first => first,
            };
            if let Some(path) = found {
                sources.insert_table(&name, read_file(&path)?);
            }
        }
    }
    Ok(())
}
