//! A value for a parameter of a top module, from `NAME=VALUE`.

use super::Sources;
use super::verilog::{self, Kind, Token, is_identifier, text_at};
use super::warnings::Message;
use crate::{Error, Result};

/// A parameter's name and its Verilog literal. Both are safe in a script.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parameter {
    pub name: String,
    pub literal: String,
}

/// `text`, if it can name a `what`, such as a module.
pub fn identifier<'a>(what: &str, text: &'a str) -> Result<&'a str> {
    if is_identifier(text) {
        return Ok(text);
    }
    Err(Error::input(format!(
        "`{text}` is not a {what} name: a letter or _, then letters, digits or _"
    )))
}

/// The width and value of a number such as `8'hff`, if the value fits.
pub(super) fn sized_number(text: &str) -> Option<(u32, u128)> {
    let (width, rest) = text.split_once('\'').filter(|_| !text.contains('+'))?;
    let mut rest = rest.strip_prefix(['s', 'S']).unwrap_or(rest).chars();
    let radix = match rest.next()?.to_ascii_lowercase() {
        'b' => 2,
        'o' => 8,
        'd' => 10,
        'h' => 16,
        _ => return None,
    };
    let width = u32::from(width.parse::<u16>().ok().filter(|width| *width > 0)?);
    let digits = rest.as_str().replace('_', "");
    // Only the digits of a wider number are checked.
    let value = match u128::from_str_radix(&digits, radix) {
        Err(_) if width > 128 && digits.len() > 32 && digits.chars().all(|c| c.is_digit(radix)) => {
            u128::MAX
        }
        value => value.ok()?,
    };
    (u128::BITS - value.leading_zeros() <= width).then_some((width, value))
}

fn number_literal(value: &str) -> Option<String> {
    let plain = value.replace('_', "");
    let starts_as_number = value
        .trim_start_matches('-')
        .starts_with(|c: char| c.is_ascii_digit());
    if !starts_as_number {
        None
    } else if let Ok(number) = plain.parse::<i32>() {
        Some(format!("32'sh{number:x}"))
    } else if let Ok(number) = plain.parse::<i64>() {
        Some(format!("64'sh{number:x}"))
    } else if let Ok(number) = plain.parse::<u64>() {
        Some(format!("64'h{number:x}"))
    } else {
        let is_real = value.contains(['.', 'e', 'E']) && plain.parse::<f64>().is_ok();
        (is_real || sized_number(value).is_some()).then(|| value.to_owned())
    }
}

/// Whether the first `NAME = ...` or `` `define NAME ... `` in `scope` gives a string, by itself or
/// through other names in `design`. `None` if there is neither.
fn is_string(name: &str, scope: &[Token<'_>], design: &[Token<'_>], depth: u32) -> Option<bool> {
    let before = |at: usize| text_at(scope, at.wrapping_sub(1));
    let at = (0..scope.len()).find(|&at| {
        scope[at].text == name && (text_at(scope, at + 1) == "=" || before(at) == "`define")
    })?;
    let mut nesting = 0;
    let mut value = scope[at + 1..].iter().take_while(|token| {
        nesting += i32::from("({".contains(token.text)) - i32::from(")}".contains(token.text));
        nesting > 0 || nesting == 0 && !",;".contains(token.text)
    });
    let gives_string = |token: &Token<'_>| {
        let other = token.text.trim_start_matches('`');
        token.kind == Kind::Text
            || token.kind == Kind::Word
                && depth > 0
                && is_string(other, design, design, depth - 1) == Some(true)
    };
    Some(match before(at) {
        "string" => true,
        "`define" => value.next().is_some_and(gives_string),
        _ => value.any(gives_string),
    })
}

/// Whether `top` declares `name` with a default that is no string. Not every reader refuses a
/// parameter that a module lacks, so this does.
fn is_number(sources: &Sources, top: &str, name: &str) -> Result<bool> {
    let text = sources.text();
    let design = verilog::code(&text);
    let Some(scope) = verilog::module(&design, top) else {
        return Ok(false);
    };
    // A macro or an include may declare it.
    let has_macros = scope.iter().any(|token| token.text.starts_with('`'));
    let searched = if has_macros { &design[..] } else { scope };
    if searched.iter().all(|token| token.text != name) {
        return Err(Error::input(format!(
            "module {top} has no parameter {name}"
        )));
    }
    let is_string =
        is_string(name, scope, &design, 3).or_else(|| is_string(name, searched, &design, 3));
    Ok(is_string == Some(false))
}

impl Parameter {
    /// Reads `NAME=VALUE` for the module `top` of `sources`.
    ///
    /// Verilog takes a string as a number, so `false` would turn a switch on. A bare word is
    /// therefore a string only for a parameter whose default is one.
    pub fn parse(assignment: &str, sources: &Sources, top: &str) -> Result<Self> {
        let (name, value) = assignment
            .split_once('=')
            .ok_or_else(|| Error::input(format!("`{assignment}` is not NAME=VALUE")))?;
        let name = identifier("parameter", name)?.to_owned();
        let is_number = is_number(sources, top, &name)?;
        let quoted = value
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let word = quoted.unwrap_or(value);
        let is_word = !word.is_empty()
            && word
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "_./-".contains(c))
            && (quoted.is_some() || !word.starts_with(|c: char| c.is_ascii_digit() || c == '-'));
        let literal = match number_literal(value) {
            Some(literal) => literal,
            None if !is_word => {
                return Err(Error::input(format!(
                    "{name}: `{value}` is not a number, such as 12 or 8'hff, that fits its size, or a word"
                )));
            }
            None if quoted.is_some() || !is_number => format!("\"{word}\""),
            None if word.eq_ignore_ascii_case("true") => "32'sh1".to_owned(),
            None if word.eq_ignore_ascii_case("false") => "32'sh0".to_owned(),
            None => {
                return Err(Error::input(format!(
                    "{name} is a number in {top}, and `{word}` is a word; give a number, true or false"
                )));
            }
        };
        Ok(Self { name, literal })
    }

    /// Its width as a literal, and the fewest bits that hold its value.
    fn bits(&self) -> Option<(u32, u32)> {
        if self.literal.starts_with('"') {
            let bits = 8 * (self.literal.len() as u32 - 2);
            return Some((bits, bits));
        }
        let (width, value) = sized_number(&self.literal)?;
        let is_negative = self.literal.contains('s') && width <= 128 && value >> (width - 1) == 1;
        let sign_bits = is_negative.then(|| (value << (128 - width)).leading_ones() - 1);
        let unsigned = u128::BITS - value.leading_zeros();
        Some((width, sign_bits.map_or(unsigned, |spare| width - spare)))
    }

    /// Refuses a value that Verilator's `messages` show to be cut short.
    pub(super) fn check_fit(&self, messages: &[Message<'_>]) -> Result<()> {
        let Some((width, needed)) = self.bits() else {
            return Ok(());
        };
        let start = format!("Operator VAR '{}' expects ", self.name);
        let room = messages.iter().find_map(|message| {
            let rest = message.text.strip_prefix(&start)?;
            let room: u32 = rest.split(' ').next()?.parse().ok()?;
            let is_ours = rest.contains(&format!("generates {width} bits"));
            (is_ours && room < needed).then_some(room)
        });
        room.map_or(Ok(()), |room| {
            Err(Error::input(format!(
                "parameter {} has {room} bit{}, and its value needs {needed}",
                self.name,
                if room == 1 { "" } else { "s" }
            )))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn literal(assignment: &str) -> Option<String> {
        let mut sources = Sources::default();
        sources.insert(
            "m.sv",
            "`define FILE \"a.hex\"
             package p; localparam Name = \"red\"; localparam Count = 2; endpackage
             module m #(parameter N = f(1, 2), S = \"a\", bit On = 0, string T = Other, F = `FILE,
                        P = p::Name, C = p::Count) (); endmodule",
        );
        let parameter = Parameter::parse(assignment, &sources, "m");
        parameter.ok().map(|parameter| parameter.literal)
    }

    #[test]
    fn values_become_literals_of_their_parameters_kind() {
        for (assignment, expected) in [
            ("N=12", "32'shc"),
            ("N=-1", "32'shffffffff"),
            ("N=4294967296", "64'sh100000000"),
            ("N=8'hf_f", "8'hf_f"),
            ("N=1.5", "1.5"),
            ("On=false", "32'sh0"),
            ("C=TRUE", "32'sh1"),
            ("S=false", "\"false\""),
            ("T=red", "\"red\""),
            ("P=red", "\"red\""),
            ("F=data/b.hex", "\"data/b.hex\""),
            ("N=\"red\"", "\"red\""),
        ] {
            assert_eq!(
                literal(assignment).as_deref(),
                Some(expected),
                "{assignment}"
            );
        }
    }

    #[test]
    fn values_that_would_be_cut_split_or_misread_are_refused() {
        let values = "|4'hff|0'd0|2'b12|a b|1; stat|\"|999999999999999999999|no|off|12k";
        for value in values.split('|') {
            assert_eq!(literal(&format!("N={value}")), None, "{value}");
        }
    }
}
