//! What a pass in simulation cannot vouch for in a user's module. Each is a warning, since a right
//! design may have it too.

use super::{Design, divergence};
use crate::output;
use crate::rtl::OwnModule;
use crate::rtl::verilog::{self, Token, text_at};

/// Macros that only one tool defines, and pragmas that only synthesis obeys. Code with none of them
/// is not worth two more runs of the preprocessor.
const MACROS: [&str; 4] = ["VERILATOR", "verilator", "SYNTHESIS", "YOSYS"];
const PRAGMAS: [&str; 4] = [
    "translate_off",
    "synthesis_off",
    "full_case",
    "parallel_case",
];

/// Whether a value that is all `z` starts at token `at`. A pattern of `casez` is no value.
fn floats_at(code: &[Token<'_>], at: usize) -> bool {
    let digits = text_at(code, at + 1).to_ascii_lowercase();
    let digits = digits.trim_start_matches(['s', 'b', 'o', 'h']);
    let has_size = text_at(code, at.wrapping_sub(1)).parse::<u32>().is_ok();
    let before = text_at(code, at.wrapping_sub(1 + usize::from(has_size)));
    code[at].text == "'"
        && digits.starts_with('z')
        && digits.chars().all(|digit| "z_".contains(digit))
        && ["=", "?", ":", "{"].contains(&before)
}

fn floating(module: &OwnModule) -> Option<String> {
    module.sources.files().find_map(|(path, text)| {
        let text = String::from_utf8_lossy(text);
        let code = verilog::code(&text);
        let at = (0..code.len()).find(|&at| floats_at(&code, at))?;
        let line = 1 + text[..code[at].offset].matches('\n').count();
        Some(format!(
            "{}:{line}: a wire may float here. The simulation reads that as 0, and hardware need not",
            module.sources.origin(path)
        ))
    })
}

fn second_view(module: &OwnModule) -> Option<String> {
    let text = module.sources.text();
    let is_sign = |token: Token<'_>| {
        MACROS.contains(&token.text) || PRAGMAS.iter().any(|pragma| token.text.contains(pragma))
    };
    verilog::tokens(&text).any(is_sign).then_some(())?;
    let design = Design::module(&module.sources, &module.top).ok()?;
    let mut parameters = module.parameters.iter().cloned();
    let design = parameters.try_fold(design, Design::with_parameter).ok()?;
    let found = divergence(&design).ok()?.filter(|it| !it.is_harmless)?;
    Some(format!(
        "{}: simulation and synthesis read different code from here, and this checks only the first",
        found.place
    ))
}

pub(super) fn warn_of(module: &OwnModule) {
    for caveat in [floating(module), second_view(module)].iter().flatten() {
        output::note(format!("warning: {caveat}"));
    }
}
