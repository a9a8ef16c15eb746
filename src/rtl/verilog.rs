//! Verilog as [`Token`]s, and the few questions that tokens alone can answer.
//!
//! This is no parser. Its answers choose which files and flags a tool gets, and the tool judges.

use std::collections::BTreeSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A name, keyword, number, system task or compiler directive.
    Word,
    /// A string, with its quotes.
    Text,
    Comment,
    /// One character of anything else.
    Symbol,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// Its first byte in the source.
    pub offset: usize,
}

impl<'a> Token<'a> {
    /// What a string holds.
    pub fn string(&self) -> Option<&'a str> {
        (self.kind == Kind::Text).then(|| self.text.trim_matches('"'))
    }

    pub fn end(&self) -> usize {
        self.offset + self.text.len()
    }

    fn is_name(&self) -> bool {
        self.kind == Kind::Word && !self.text.starts_with(|c: char| c.is_ascii_digit())
    }
}

/// Whether `text` is a name that needs no escape.
pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// The kind and length of the token that `rest` starts with.
fn first_token(rest: &str) -> Option<(Kind, usize)> {
    let until = |found: Option<usize>| found.unwrap_or(rest.len());
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    Some(match rest.chars().next()? {
        '/' if rest.starts_with("//") => (Kind::Comment, until(rest.find('\n'))),
        '/' if rest.starts_with("/*") => {
            (Kind::Comment, until(rest[2..].find("*/").map(|at| at + 4)))
        }
        '"' => {
            let mut escaped = true;
            let close = rest.find(|c| {
                let closes = !escaped && (c == '"' || c == '\n');
                escaped = !escaped && c == '\\';
                closes
            });
            (Kind::Text, until(close.map(|at| at + 1)))
        }
        '\\' => (Kind::Word, until(rest.find(char::is_whitespace))),
        first if first == '`' || in_word(first) => (
            Kind::Word,
            until(rest[1..].find(|c| !in_word(c)).map(|at| at + 1)),
        ),
        other => (Kind::Symbol, other.len_utf8()),
    })
}

/// Every token, comments too.
pub fn tokens(source: &str) -> impl Iterator<Item = Token<'_>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let rest = source[next..].trim_start();
        let (kind, length) = first_token(rest)?;
        let offset = source.len() - rest.len();
        next = offset + length;
        Some(Token {
            kind,
            text: &rest[..length],
            offset,
        })
    })
}

/// The tokens that are not comments.
pub fn code(source: &str) -> Vec<Token<'_>> {
    tokens(source)
        .filter(|token| token.kind != Kind::Comment)
        .collect()
}

/// The text of token `at`, or nothing beyond either end.
pub fn text_at<'a>(code: &[Token<'a>], at: usize) -> &'a str {
    code.get(at).map_or("", |token| token.text)
}

/// Each module, interface, package and primitive, with the index of its keyword.
fn declarations<'a>(code: &[Token<'a>]) -> impl Iterator<Item = (usize, &'a str)> {
    let opens = ["module", "macromodule", "interface", "package", "primitive"];
    (0..code.len())
        .filter(move |&at| opens.contains(&code[at].text))
        .map(|at| match text_at(code, at + 1) {
            "automatic" | "static" => (at, text_at(code, at + 2)),
            name => (at, name),
        })
}

/// The names of the modules, interfaces, packages and primitives that `code` declares.
pub fn declared<'a>(code: &[Token<'a>]) -> BTreeSet<&'a str> {
    declarations(code).map(|(_, name)| name).collect()
}

/// The tokens of `module`, from its keyword to its `endmodule`.
pub fn module<'a, 'b>(code: &'b [Token<'a>], module: &str) -> Option<&'b [Token<'a>]> {
    let (start, _) = declarations(code).find(|(_, name)| *name == module)?;
    let length = code[start..]
        .iter()
        .position(|token| token.text == "endmodule")?;
    Some(&code[start..=start + length])
}

/// The names that stand where a module or an interface could, and that `code` does not declare.
/// Types and keywords are among them.
pub fn undeclared<'a>(code: &[Token<'a>]) -> BTreeSet<&'a str> {
    let is_name = |at: usize| code.get(at).is_some_and(Token::is_name);
    let is_used = |&at: &usize| {
        let has_modport = text_at(code, at + 1) == "." && is_name(at + 2) && is_name(at + 3);
        let before = text_at(code, at.wrapping_sub(1));
        let is_other = [".", ":", "`ifdef", "`ifndef", "`elsif", "`define"].contains(&before);
        is_name(at) && !is_other && (text_at(code, at + 1) == "#" || is_name(at + 1) || has_modport)
    };
    let used: BTreeSet<&str> = (0..code.len())
        .filter(is_used)
        .map(|at| code[at].text)
        .collect();
    &used - &declared(code)
}

/// The index of the `)` that closes the `(` at `open`.
pub fn closing(code: &[Token<'_>], open: usize) -> Option<usize> {
    let mut depth = 0;
    (text_at(code, open) == "(").then_some(())?;
    (open..code.len()).find(|&at| {
        depth += i32::from(code[at].text == "(") - i32::from(code[at].text == ")");
        depth == 0
    })
}

/// Whether any process waits for two edges, as one with an asynchronous reset does.
pub fn has_asynchronous_reset(code: &[Token<'_>]) -> bool {
    let is_edge = |token: &&Token<'_>| ["posedge", "negedge"].contains(&token.text);
    (0..code.len())
        .filter(|&at| code[at].text == "@")
        .filter_map(|at| Some(&code[at..closing(code, at + 1)?]))
        .any(|events| events.iter().filter(is_edge).count() > 1)
}

/// `source` with each call of a system task replaced by what `instead` gives for its name, if
/// anything. Lines keep their numbers.
pub fn replace_calls(source: &str, instead: impl Fn(&str) -> Option<&'static str>) -> String {
    let code = code(source);
    let (mut result, mut copied) = (String::new(), 0);
    for (at, call) in code.iter().enumerate() {
        if let Some(replacement) = instead(call.text).filter(|_| call.offset >= copied) {
            let end = code[closing(&code, at + 1).unwrap_or(at)].end();
            result += &source[copied..call.offset];
            result += replacement;
            result.extend(source[call.offset..end].matches('\n'));
            copied = end;
        }
    }
    result + &source[copied..]
}

/// The index of the token that starts the size or type of the cast whose `'` is at `tick`.
fn start_of_cast(code: &[Token<'_>], tick: usize) -> Option<usize> {
    let mut start = tick.checked_sub(1)?;
    if code[start].text == ")" {
        let open = (0..start).rfind(|&at| closing(code, at) == Some(start))?;
        let is_call = code.get(open.wrapping_sub(1))?.kind == Kind::Word;
        start = open - usize::from(is_call);
    }
    while start >= 3 && [code[start - 2].text, code[start - 1].text] == [":", ":"] {
        start -= 3;
    }
    Some(start)
}

/// Whether token `at` is an operator with one operand.
fn is_unary(code: &[Token<'_>], at: usize) -> bool {
    let (operator, before) = (code[at], code[at.saturating_sub(1)]);
    let follows_operand = match before.kind {
        Kind::Symbol => ")]}".contains(before.text),
        _ => before.text != "return",
    };
    let is_doubled = ["&&", "||"].contains(&[before.text, operator.text].concat().as_str())
        && before.end() == operator.offset;
    operator.kind == Kind::Symbol
        && "~!-+&|^".contains(operator.text)
        && !follows_operand
        && !is_doubled
}

/// `source` with parentheses around each cast that is the operand of a unary operator, if it has
/// any. Yosys's plain reader takes `~W'(x)` for `(~W)'(x)`, and may not even warn.
pub fn with_casts_enclosed(source: &str) -> Option<String> {
    let code = code(source);
    let casts = (0..code.len()).filter(|&at| code[at].text == "'");
    let mut marks = Vec::new();
    for tick in casts {
        if let Some(end) = closing(&code, tick + 1)
            && let Some(start @ 1..) = start_of_cast(&code, tick)
            && is_unary(&code, start - 1)
        {
            marks.extend([(code[start].offset, '('), (code[end].end(), ')')]);
        }
    }
    marks.sort_unstable();
    let mut enclosed = source.to_owned();
    for &(offset, mark) in marks.iter().rev() {
        enclosed.insert(offset, mark);
    }
    (!marks.is_empty()).then_some(enclosed)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn comments_and_strings_declare_and_use_nothing() {
        let code = code(
            "/* module a; */ module automatic b(bus_if.user x); // c d();
             initial $display(\"e \\\" f g();\"); h #(1) i(.j(k)); b again(); endmodule",
        );
        assert_eq!(declared(&code), ["b"].into());
        let mut used = undeclared(&code);
        used.retain(|name| name.len() == 1 || name.contains('_'));
        assert_eq!(used, ["bus_if", "h"].into());
    }

    #[test]
    fn a_replaced_call_keeps_its_lines() {
        let instead = |name: &str| (name == "$f").then_some("0");
        assert_eq!(
            replace_calls("a($f(\")\",\n$f(b)), $f); // $f", instead),
            "a(0\n, 0); // $f"
        );
    }

    #[test]
    fn only_a_cast_under_a_unary_operator_is_enclosed() {
        let unary = "a = ~W'(-8'(b)) + !p::N'(c) ? -$clog2(D)'(d) : ~&(E + 1)'(e);";
        assert_eq!(
            with_casts_enclosed(unary).unwrap(),
            "a = ~(W'(-(8'(b)))) + !(p::N'(c)) ? -($clog2(D)'(d)) : ~&((E + 1)'(e));"
        );
        let binary = "a = b - W'(c) && 8'(d) | f(e) ^ t'{1} - ~8'hff; // ~W'(1)";
        assert_eq!(with_casts_enclosed(binary), None);
    }

    /// An exported tree meets users' own Yosys, with nothing to enclose its casts.
    #[test]
    fn the_built_in_rtl_has_no_cast_that_yosys_misreads() {
        for (path, text) in crate::rtl::Sources::built_in().files() {
            let enclosed = with_casts_enclosed(&String::from_utf8_lossy(text));
            assert!(enclosed.is_none(), "{path}");
        }
    }

    proptest! {
        #[test]
        fn tokens_cover_all_but_white_space(source in "[a-c0-1/*\"\\\\`$()é \n]{0,40}") {
            let squeeze = |text: &str| text.replace(char::is_whitespace, "");
            let joined: String = tokens(&source).map(|token| token.text).collect();
            prop_assert_eq!(squeeze(&joined), squeeze(&source));
        }
    }
}
