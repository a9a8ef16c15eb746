//! Vendor primitives, such as `FDRE`, from the simulation models that come with Yosys.

use std::collections::BTreeSet;

use crate::Result;
use crate::rtl::preprocess::{Preprocessed, View};
use crate::rtl::sources::Sources;
use crate::rtl::tool::yosys_data;
use crate::rtl::verilog::{self, Token, text_at};

/// Whose primitives a design uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Vendor {
    Xilinx,
    Lattice,
}

/// Marks a primitive whose behaviour Yosys does not have.
const BLACK_BOX: &str = "(* blackbox *)";

impl Vendor {
    const ALL: [Self; 2] = [Self::Xilinx, Self::Lattice];

    /// The file of a tree that holds the models.
    pub fn file(self) -> &'static str {
        match self {
            Self::Xilinx => ".aqm-cosim/xilinx_primitives.v",
            Self::Lattice => ".aqm-cosim/lattice_primitives.v",
        }
    }

    /// The vendor whose models `sources` hold, and their text.
    pub fn of(sources: &Sources) -> Option<(Self, String)> {
        Self::ALL.into_iter().find_map(|vendor| {
            let (_, text) = sources.files().find(|(path, _)| *path == vendor.file())?;
            Some((vendor, String::from_utf8_lossy(text).into_owned()))
        })
    }

    /// The primitives in `sources` that can be synthesised but not simulated.
    pub fn black_boxes(sources: &Sources) -> Vec<String> {
        let (_, text) = Self::of(sources).unzip();
        let marked = text.iter().flat_map(|text| text.split(BLACK_BOX).skip(1));
        marked
            .map(|rest| text_at(&verilog::code(rest), 1).to_owned())
            .collect()
    }

    /// All of Yosys's models, preprocessed.
    fn library(self) -> Result<String> {
        let files = match self {
            Self::Xilinx => ["xilinx/cells_sim.v", "xilinx/cells_xtra.v"],
            Self::Lattice => ["ecp5/cells_sim.v", "ecp5/cells_bb.v"],
        };
        let mut sources = Sources::default();
        for path in files.into_iter().filter_map(|file| yosys_data(file).ok()) {
            let siblings = path
                .with_file_name("")
                .read_dir()
                .into_iter()
                .flatten()
                .flatten();
            let headers = siblings.map(|entry| entry.path());
            let headers =
                headers.filter(|header| header.extension().is_some_and(|end| end == "vh"));
            for file in headers.chain([path.clone()]) {
                let name = file.file_name().unwrap_or_default().to_string_lossy();
                sources.insert(&name, std::fs::read(&file).unwrap_or_default());
            }
        }
        if sources.compile_order().is_empty() {
            return Ok(String::new());
        }
        Ok(Preprocessed::of(&sources, View::Simulation)?.text)
    }
}

/// A model's text as all our tools take it: with no `specify` block, and `=` in `initial`.
fn portable(library: &str, model: &[Token<'_>]) -> String {
    let (mut text, mut in_specify, mut has_logic) = (String::new(), false, false);
    for (at, token) in model.iter().enumerate() {
        in_specify |= token.text == "specify";
        let is_initial_arrow = token.text == "<" && text_at(model, at.wrapping_sub(2)) == "initial";
        if !in_specify && !is_initial_arrow {
            let gap =
                &library[token.end()..model.get(at + 1).map_or(token.end(), |next| next.offset)];
            text += token.text;
            text += if gap.contains('\n') {
                "\n"
            } else {
                &" "[..gap.len().min(1)]
            };
            // An instance's named connection is logic too.
            has_logic |= ["assign", "always", "."].contains(&token.text)
                && !text_at(model, at + 1).starts_with(|c: char| c.is_ascii_digit());
        }
        in_specify &= token.text != "endspecify";
    }
    format!("{}\n{text}\n", if has_logic { "" } else { BLACK_BOX })
}

/// The models of `names` in `library`, and of the primitives that they use.
fn models(library: &str, names: &BTreeSet<&str>) -> String {
    let code = verilog::code(library);
    let known = verilog::declared(&code);
    let mut pending: Vec<&str> = known
        .iter()
        .copied()
        .filter(|name| names.contains(name))
        .collect();
    let (mut done, mut text) = (BTreeSet::new(), String::new());
    while let Some(name) = pending.pop() {
        if let Some(model) = verilog::module(&code, name).filter(|_| done.insert(name)) {
            pending.extend(verilog::undeclared(model).intersection(&known));
            text += &portable(library, model);
        }
    }
    text
}

/// Adds a model of each primitive that `code` uses and does not declare.
pub fn add(sources: &mut Sources, code: &[Token<'_>]) -> Result<()> {
    let is_instance = |name: &str| {
        (0..code.len()).any(|at| {
            code[at].text == name
                && (text_at(code, at + 1) == "#" || ["(", "["].contains(&text_at(code, at + 2)))
        })
    };
    let mut names = verilog::undeclared(code);
    names.retain(|name| !name.contains(char::is_lowercase) && is_instance(name));
    if names.is_empty() {
        return Ok(());
    }
    // Both vendors have a `LUT4`, so the names of the pins count too.
    let words: BTreeSet<&str> = code.iter().map(|token| token.text).collect();
    let mut best: Option<((usize, usize), Vendor, String)> = None;
    for vendor in Vendor::ALL {
        let text = models(&vendor.library()?, &names);
        let own = verilog::code(&text);
        let pins = own
            .iter()
            .map(|token| token.text)
            .filter(|word| !word.contains(char::is_lowercase));
        let shared = pins
            .collect::<BTreeSet<_>>()
            .intersection(&words)
            .filter(|word| verilog::is_identifier(word))
            .count();
        let fit = (verilog::declared(&own).intersection(&names).count(), shared);
        if fit.0 > 0 && best.as_ref().is_none_or(|(most, ..)| fit > *most) {
            best = Some((fit, vendor, text));
        }
    }
    if let Some((_, vendor, text)) = best {
        let start = "`default_nettype wire\n// verilator coverage_off\n";
        sources.insert(vendor.file(), start.to_owned() + &text);
    }
    Ok(())
}
