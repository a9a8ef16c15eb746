//! From bytes to a [`Node`]. No other module knows the YAML parser.

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::node::Node;
use crate::{Error, Result};

/// The largest file.
pub const MAX_FILE_BYTES: usize = 1 << 20;
/// The deepest nesting of lists and maps.
const MAX_DEPTH: usize = 16;
/// The most keys and values, with each alias counted as what it stands for.
const MAX_VALUES: usize = 100_000;
/// The most text, counted in the same way.
const MAX_TEXT_BYTES: usize = 4 << 20;

/// Decodes UTF-8, UTF-16 with or without a byte-order mark, or else Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Error::input(
            "a scenario may be at most 1 MiB; for a capture, use --pcap",
        ));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=127, ..] => (UTF_16BE, 0),
        [1..=127, 0, ..] => (UTF_16LE, 0),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .filter(|text| !text.contains('\0'))
        .map(String::from)
        .ok_or_else(|| {
            Error::input(
                "this is not text; give YAML in UTF-8 or UTF-16, or use --pcap for a capture",
            )
        })
}

/// Parses one YAML document. An error names its line.
pub fn parse(text: &str) -> Result<Node> {
    let text = tidy(text);
    refuse_deep_brackets(&text)?;
    let budget = Budget {
        values: Cell::new(MAX_VALUES),
        text_bytes: Cell::new(MAX_TEXT_BYTES),
    };
    let mut found = Node::Empty;
    for document in serde_yaml::Deserializer::from_str(&text) {
        let node = Reader {
            depth: 0,
            budget: &budget,
        }
        .deserialize(document)
        .map_err(|error| explain(&error, &text))?;
        if found == Node::Empty {
            found = node;
        } else if node != Node::Empty {
            return Err(Error::input(
                "`---` starts a second document; a file holds one scenario",
            ));
        }
    }
    Ok(found)
}

/// Undoes what pasting from a web page or a chat leaves behind. Lines keep their numbers.
fn tidy(text: &str) -> String {
    let text = text
        .replace(['\u{feff}', '\u{200b}'], "")
        .replace(['\u{a0}', '\u{202f}'], " ");
    text.split_inclusive('\n')
        .map(|line| if line.starts_with("```") { "\n" } else { line })
        .collect()
}

/// The parser's time grows with the square of bracket depth, and it reads a whole document before
/// we see any.
fn refuse_deep_brackets(text: &str) -> Result<()> {
    let mut depth = 0usize;
    for (index, line) in text
        .lines()
        .enumerate()
        .filter(|(_, line)| !line.trim_start().starts_with('#'))
    {
        for byte in line.bytes() {
            match byte {
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth = depth.saturating_sub(1),
                _ => continue,
            }
            if depth > 8 * MAX_DEPTH {
                return Err(Error::input(format!("line {}: {}", index + 1, too_deep())));
            }
        }
    }
    Ok(())
}

fn too_deep() -> String {
    format!("lists and maps may nest at most {MAX_DEPTH} deep")
}

fn explain(error: &serde_yaml::Error, text: &str) -> Error {
    let line = error
        .location()
        .and_then(|place| text.lines().nth(place.line().checked_sub(1)?));
    let hint = match line {
        Some(line) if line.trim_start_matches(' ').starts_with('\t') => {
            "; indent with spaces, not tabs"
        }
        _ => "",
    };
    match error.to_string() {
        message if message.contains("repetition limit") => Error::input(Budget::exceeded()),
        message => Error::input(format!("{message}{hint}")),
    }
}

/// What is left of the limits. Aliases can make a small file stand for a vast one.
struct Budget {
    values: Cell<usize>,
    text_bytes: Cell<usize>,
}

impl Budget {
    fn exceeded() -> String {
        format!(
            "a scenario may hold at most {MAX_VALUES} values and 4 MiB of text, with aliases expanded"
        )
    }

    fn spend<E: de::Error>(left: &Cell<usize>, amount: usize) -> Result<(), E> {
        left.set(
            left.get()
                .checked_sub(amount)
                .ok_or_else(|| E::custom(Self::exceeded()))?,
        );
        Ok(())
    }

    fn text<E: de::Error>(&self, text: &str) -> Result<(), E> {
        Self::spend(&self.values, 1)?;
        Self::spend(&self.text_bytes, text.len())
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    depth: usize,
    budget: &'a Budget,
}

impl Reader<'_> {
    fn inner<E: de::Error>(self) -> Result<Self, E> {
        Budget::spend(&self.budget.values, 1)?;
        if self.depth == MAX_DEPTH {
            Err(E::custom(too_deep()))
        } else {
            Ok(Self {
                depth: self.depth + 1,
                ..self
            })
        }
    }
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Node;

    fn deserialize<D: de::Deserializer<'de>>(self, source: D) -> Result<Node, D::Error> {
        source.deserialize_any(self)
    }
}

/// The parser has already typed these scalars; they go back to text.
macro_rules! visit_as_text {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Node, E> {
            self.visit_str(&value.to_string())
        }
    )*};
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Node;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value, list or map with no `!tag`")
    }

    visit_as_text!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128);

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Node, E> {
        let plain = value == 0.0 || (1e-4..1e15).contains(&value.abs());
        self.visit_str(&if plain {
            value.to_string()
        } else {
            format!("{value:e}")
        })
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        self.budget.text(text).map(|()| Node::text(text))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        self.budget.text("").map(|()| Node::Empty)
    }

    fn visit_none<E: de::Error>(self) -> Result<Node, E> {
        self.visit_unit()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<Node, A::Error> {
        let inner = self.inner()?;
        let mut items = Vec::new();
        while let Some(item) = source.next_element_seed(inner)? {
            items.push(item);
        }
        Ok(Node::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> Result<Node, A::Error> {
        let inner = self.inner()?;
        let (mut entries, mut seen, mut merged) = (Vec::new(), HashSet::new(), Node::Empty);
        while let Some(key) = source.next_key_seed(NewKey {
            seen: &mut seen,
            budget: self.budget,
        })? {
            let value = source.next_value_seed(inner)?;
            if key == "<<" {
                merged = value
            } else {
                entries.push((key, value))
            }
        }
        for map in merged.items() {
            let Node::Map(inherited) = map else {
                return Err(de::Error::custom("`<<` takes a map or a list of maps"));
            };
            entries.extend(
                inherited
                    .iter()
                    .filter(|(key, _)| seen.insert(key.clone()))
                    .cloned(),
            );
        }
        Ok(Node::Map(entries))
    }
}

/// Refuses a repeated key while the parser still stands on it, so that the error has that line.
struct NewKey<'a> {
    seen: &'a mut HashSet<String>,
    budget: &'a Budget,
}

impl<'de> DeserializeSeed<'de> for NewKey<'_> {
    type Value = String;

    fn deserialize<D: de::Deserializer<'de>>(self, source: D) -> Result<String, D::Error> {
        source.deserialize_str(self)
    }
}

impl Visitor<'_> for NewKey<'_> {
    type Value = String;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a plain key")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<String, E> {
        self.budget.text(text)?;
        let key = text.trim().to_lowercase();
        if self.seen.insert(key.clone()) {
            Ok(key)
        } else {
            Err(E::custom(format!("duplicate key `{text}`")))
        }
    }
}
