//! What to synthesise: a top module, its files and its parameters.

use std::fmt::Write as _;

use serde::Serialize;

use super::Target;
use crate::aqm::Algorithm;
use crate::rtl::Sources;
use crate::{Error, Result};

const BLOCK: &str = "aqm_output_queues";

/// What a design is, which decides the limits that apply to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// An algorithm's core.
    Core,
    /// The NetFPGA output queues around an algorithm's cores.
    Block,
    /// An algorithm's core between the buffers that `aqm-cosim board` loads and reads.
    Tester,
    /// Any other module.
    Module,
}

impl Kind {
    /// Whether cells with no delays are only listed, since its buffers may need them. Otherwise
    /// they fail it.
    pub(super) fn lists_untimed_cells(self) -> bool {
        matches!(self, Self::Block | Self::Tester)
    }
}

/// A top module with all that it needs.
#[derive(Debug, Clone)]
pub struct Design {
    /// The algorithm, or for [`Kind::Module`] the module.
    pub name: String,
    pub kind: Kind,
    pub top: String,
    pub sources: Sources,
    /// Names with Verilog literals, both safe in a script.
    parameters: Vec<(String, String)>,
}

fn identifier(what: &str, text: &str) -> Result<String> {
    let starts_well = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if !starts_well || !text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Err(Error::input(format!(
            "`{text}` is not a {what} name: a letter or _, then letters, digits or _"
        )));
    }
    Ok(text.to_owned())
}

fn is_based_number(text: &str) -> bool {
    let Some((width, rest)) = text.split_once('\'') else {
        return false;
    };
    let mut rest = rest.strip_prefix(['s', 'S']).unwrap_or(rest).chars();
    let radix = match rest.next().map(|base| base.to_ascii_lowercase()) {
        Some('b') => 2,
        Some('o') => 8,
        Some('d') => 10,
        Some('h') => 16,
        _ => return false,
    };
    let (Ok(width), Ok(value)) = (
        width.parse::<u16>(),
        u128::from_str_radix(&rest.as_str().replace('_', ""), radix),
    ) else {
        return false;
    };
    width > 0 && u128::BITS - value.leading_zeros() <= u32::from(width) && !text.contains('+')
}

/// `value` as a literal that `chparam` reads.
fn literal(value: &str) -> Option<String> {
    let word = value
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    if let Ok(number) = value.parse::<i32>() {
        Some(format!("32'sh{number:x}"))
    } else if let Ok(number) = value.parse::<i64>() {
        Some(format!("64'sh{number:x}"))
    } else if is_based_number(value) {
        Some(value.to_owned())
    } else {
        identifier("", word.unwrap_or(value))
            .ok()
            .map(|word| format!("\"{word}\""))
    }
}

/// Only then can the files that a module needs be told from the rest. Users' files need not be.
fn files_are_named_after_modules(tree: &Sources) -> bool {
    let units = tree.compile_order();
    tree.files()
        .filter(|(path, _)| units.contains(path))
        .all(|(path, text)| {
            let stem = path
                .rsplit('/')
                .next()
                .and_then(|name| name.split('.').next());
            let text = String::from_utf8_lossy(text);
            let code = text
                .lines()
                .map(|line| line.split("//").next().unwrap_or(line));
            let words: Vec<&str> = code
                .flat_map(|line| line.split([' ', '\t', '(', '#', ';']))
                .filter(|word| !word.is_empty())
                .collect();
            let declared: Vec<&str> = words
                .windows(2)
                .filter(|pair| ["module", "package"].contains(&pair[0]))
                .map(|pair| pair[1])
                .collect();
            declared.len() == 1 && Some(declared[0]) == stem && !text.contains("`define")
        })
}

impl Design {
    /// The core of `algorithm` in `tree`.
    pub fn core(tree: &Sources, algorithm: &Algorithm) -> Result<Self> {
        let top = identifier("module", &algorithm.module())?;
        let sources = tree.needed_by(&top)?;
        Ok(Self {
            name: algorithm.name.to_owned(),
            kind: Kind::Core,
            top,
            sources,
            parameters: Vec::new(),
        })
    }

    /// The NetFPGA output queues with `algorithm`, in the shape that `target`'s board has.
    pub fn block(tree: &Sources, algorithm: &Algorithm, target: Target) -> Result<Self> {
        let (width, queues) = if target == Target::Plus {
            ("1024", "3")
        } else {
            ("256", "5")
        };
        let sources = tree.needed_by(BLOCK)?;
        let name = algorithm.name.to_owned();
        Self {
            name,
            kind: Kind::Block,
            top: BLOCK.to_owned(),
            sources,
            parameters: Vec::new(),
        }
        .with("ALGORITHM", algorithm.name)?
        .with("C_S_AXIS_DATA_WIDTH", width)?
        .with("C_M_AXIS_DATA_WIDTH", width)?
        .with("NUM_QUEUES", queues)
    }

    /// The test top around `algorithm`'s core: serial for [`Target::Ulx3s`], and otherwise
    /// AXI4-Lite. The host checks `core_hash` against its own.
    pub fn tester(
        tree: &Sources,
        algorithm: &Algorithm,
        target: Target,
        core_hash: u32,
    ) -> Result<Self> {
        let top = if target == Target::Ulx3s {
            "aqm_ulx3s"
        } else {
            "aqm_axi_tester"
        };
        let (name, sources) = (algorithm.name.to_owned(), tree.needed_by(top)?);
        Self {
            name,
            kind: Kind::Tester,
            top: top.to_owned(),
            sources,
            parameters: Vec::new(),
        }
        .with("ALGORITHM", algorithm.name)?
        .with("RtlHash", &format!("32'h{core_hash:x}"))
    }

    /// Any module of `tree`.
    pub fn module(tree: &Sources, top: &str) -> Result<Self> {
        let top = identifier("module", top)?;
        let sources = if files_are_named_after_modules(tree) {
            tree.needed_by(&top)?
        } else {
            tree.clone()
        };
        Ok(Self {
            name: top.clone(),
            kind: Kind::Module,
            top,
            sources,
            parameters: Vec::new(),
        })
    }

    /// Sets a parameter of the top module to an integer, a sized number such as `8'hff`, or a word.
    pub fn with(mut self, name: &str, value: &str) -> Result<Self> {
        let name = identifier("parameter", name)?;
        let literal = literal(value).ok_or_else(|| {
            Error::input(format!(
                "`{value}` is not an integer, a sized number that fits (8'hff) or a word"
            ))
            .at(&name)
        })?;
        self.parameters.retain(|(other, _)| *other != name);
        self.parameters.push((name, literal));
        Ok(self)
    }

    /// The Yosys command that sets the parameters, if there are any.
    pub(super) fn parameter_command(&self) -> String {
        if self.parameters.is_empty() {
            return String::new();
        }
        let mut command = String::from("chparam");
        for (name, value) in &self.parameters {
            let _ = write!(command, " -set {name} {value}");
        }
        format!("{command} {}", self.top)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_become_literals() {
        for (value, expected) in [
            ("12", "32'shc"),
            ("-1", "32'shffffffff"),
            ("4294967296", "64'sh100000000"),
            ("8'hf_f", "8'hf_f"),
        ] {
            assert_eq!(literal(value).as_deref(), Some(expected));
        }
        assert_eq!(literal("red"), literal("\"red\""));
    }

    #[test]
    fn values_that_would_be_cut_or_split_are_refused() {
        for value in [
            "",
            "1.5",
            "4'hff",
            "0'd0",
            "2'b12",
            "a b",
            "1; stat",
            "\"",
            "99999999999999999999",
        ] {
            assert_eq!(literal(value), None, "{value}");
        }
    }
}
