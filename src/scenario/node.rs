//! A scenario as written: maps, lists and text. The key that holds a text decides what it means.

use std::fmt;

/// One value of a scenario.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Node {
    /// A key with nothing after it.
    Empty,
    Text(String),
    List(Vec<Node>),
    /// Keys are in lower case, unique, and in the order written.
    Map(Vec<(String, Node)>),
}

impl Node {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Node)>) -> Self {
        Self::Map(
            entries
                .into_iter()
                .map(|(key, value)| (key.to_owned(), value))
                .collect(),
        )
    }

    /// The entries of a map; none for anything else.
    pub fn entries(&self) -> &[(String, Node)] {
        if let Self::Map(entries) = self {
            entries
        } else {
            &[]
        }
    }

    /// The items of a list. A lone value stands for a list of one.
    pub fn items(&self) -> &[Node] {
        match self {
            Self::List(items) => items,
            Self::Empty => &[],
            lone => std::slice::from_ref(lone),
        }
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entries()
            .iter()
            .find(|(name, _)| name == key)
            .map(|(_, value)| value)
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self {
            Some(text)
        } else {
            None
        }
    }

    /// The value of `key`, added if it is missing. Anything that is not a map becomes an empty one
    /// first.
    pub fn slot(&mut self, key: &str) -> &mut Node {
        let Self::Map(entries) = self else {
            *self = Self::Map(Vec::new());
            return self.slot(key);
        };
        let index = entries
            .iter()
            .position(|(name, _)| name == key)
            .unwrap_or_else(|| {
                entries.push((key.to_owned(), Self::Empty));
                entries.len() - 1
            });
        &mut entries[index].1
    }

    /// [`Node::items`], to change.
    pub fn items_mut(&mut self) -> &mut Vec<Node> {
        if let Self::List(items) = self {
            return items;
        }
        *self = Self::List(self.items().to_vec());
        self.items_mut()
    }

    pub fn remove(&mut self, key: &str) -> Option<Node> {
        let Self::Map(entries) = self else {
            return None;
        };
        let index = entries.iter().position(|(name, _)| name == key)?;
        Some(entries.remove(index).1)
    }

    /// What it is, for a message that wanted something else.
    pub fn describe(&self) -> String {
        match self {
            Self::Empty => "nothing".to_owned(),
            Self::Text(text) if text.chars().count() > 60 => format!("`{text:.60}...`"),
            Self::Text(text) => format!("`{text}`"),
            Self::List(items) => format!("a list of {}", items.len()),
            Self::Map(_) => "a map".to_owned(),
        }
    }
}

/// One line in YAML's flow style, for labels.
impl fmt::Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) => out.write_str(text),
            Self::List(items) => write!(
                out,
                "[{}]",
                items
                    .iter()
                    .map(Self::to_string)
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
            Self::Map(entries) => {
                let entries: Vec<String> = entries
                    .iter()
                    .map(|(key, value)| format!("{key}: {value}"))
                    .collect();
                write!(out, "{{{}}}", entries.join(", "))
            }
        }
    }
}
