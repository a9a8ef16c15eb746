//! Reads the values of one map as its declared keys say. Each error starts with the dotted key.

use super::key::{Absent, Key, Kind};
use super::keys::top;
use super::node::Node;
use crate::aqm::Buffer;
use crate::units::{self, Picos, whole_within};
use crate::{Error, Result};

/// A map whose keys are all known.
pub struct Fields<'a> {
    node: &'a Node,
    path: String,
}

impl<'a> Fields<'a> {
    /// `path` is the map's dotted key, or empty at the top.
    pub fn new(node: &'a Node, path: String, keys: &[Key]) -> Result<Self> {
        let names: Vec<&str> = keys.iter().map(|key| key.name).collect();
        let error = if !matches!(node, Node::Map(_)) {
            Error::input(format!(
                "found {}; give `key: value` pairs from: {}",
                node.describe(),
                names.join(", ")
            ))
        } else if let Some((name, _)) = node
            .entries()
            .iter()
            .find(|(name, _)| !names.contains(&name.as_str()))
        {
            unknown_key(name, &names)
        } else {
            return Ok(Self { node, path });
        };
        Err(if path.is_empty() {
            error
        } else {
            error.at(path)
        })
    }

    /// The top of a scenario. Its version is checked before its keys, since a later version may
    /// have others.
    pub fn top(root: &'a Node) -> Result<Self> {
        Self::unchecked(root, String::new()).whole::<u64>(&top::VERSION)?;
        Self::new(root, String::new(), top::ALL)
    }

    /// The `about` line of the top of a scenario.
    pub fn about(&self) -> Result<String> {
        let about = self.optional(&top::ABOUT, Self::text)?;
        Ok(about.unwrap_or_default().to_owned())
    }

    /// For reading the one key that decides which others are known.
    pub fn unchecked(node: &'a Node, path: String) -> Self {
        Self { node, path }
    }

    pub fn path_of(&self, key: &Key) -> String {
        if self.path.is_empty() {
            key.name.to_owned()
        } else {
            format!("{}.{}", self.path, key.name)
        }
    }

    pub fn given(&self, key: &Key) -> Option<&'a Node> {
        self.node.get(key.name)
    }

    /// Refuses the key's value and says what is allowed.
    pub fn refuse(&self, key: &Key) -> Error {
        let found = self.given(key).map_or("missing".to_owned(), |node| {
            format!("{} is not allowed", node.describe())
        });
        let choose = if matches!(key.kind, Kind::Choice(_)) {
            "one of "
        } else {
            ""
        };
        Error::input(format!("{found}; give {choose}{}", key.allowed())).at(self.path_of(key))
    }

    pub fn text(&self, key: &Key) -> Result<&'a str> {
        match (self.given(key), key.absent) {
            (Some(Node::Text(text)), _) => Ok(text.trim()),
            (None, Absent::Is(text)) => Ok(text),
            _ => Err(self.refuse(key)),
        }
    }

    /// Nothing if the key is switched off, or left out with no default.
    pub fn optional<T>(
        &self,
        key: &Key,
        read: impl FnOnce(&Self, &Key) -> Result<T>,
    ) -> Result<Option<T>> {
        let absent = self.given(key).is_none() && matches!(key.absent, Absent::Means(_));
        let off = key.off.is_some_and(|off| {
            self.text(key)
                .is_ok_and(|text| text.eq_ignore_ascii_case(off))
        });
        if absent || off {
            Ok(None)
        } else {
            read(self, key).map(Some)
        }
    }

    /// What `read` makes of the key if it is given, and else `usual`.
    pub fn or<T>(
        &self,
        key: &Key,
        read: impl FnOnce(&Self, &Key) -> Result<T>,
        usual: T,
    ) -> Result<T> {
        self.given(key).map_or(Ok(usual), |_| read(self, key))
    }

    /// Refuses the first of `keys` that is given, because it has no meaning `there`.
    pub fn forbid(&self, keys: &[Key], there: &str) -> Result<()> {
        match keys.iter().find(|key| self.given(key).is_some()) {
            Some(key) => Err(Error::input(format!("not allowed {there}")).at(self.path_of(key))),
            None => Ok(()),
        }
    }

    fn parse<T>(&self, key: &Key, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let or_off = key.off.map_or(String::new(), |off| format!(", or {off}"));
        parse(self.text(key)?)
            .map_err(|error| Error::input(format!("{error}{or_off}")).at(self.path_of(key)))
    }

    pub fn switch(&self, key: &Key) -> Result<bool> {
        self.parse(key, units::switch)
    }

    pub fn time(&self, key: &Key) -> Result<Picos> {
        self.parse(key, units::time)
    }

    /// Reads a count or a length.
    pub fn whole<T: TryFrom<u64>>(&self, key: &Key) -> Result<T> {
        let text = self.text(key)?;
        let value = match key.kind {
            Kind::Count(least, most) => units::count(text)
                .ok()
                .filter(|value| (least..=most).contains(value)),
            Kind::Length(least, most) => whole_within(self.parse(key, units::bytes)?, least, most),
            _ => None,
        };
        value
            .and_then(|value| T::try_from(value).ok())
            .ok_or_else(|| self.refuse(key))
    }

    /// Reads a number or a rate.
    pub fn real(&self, key: &Key) -> Result<f64> {
        let (value, least, most) = match key.kind {
            Kind::Number(least, most) => (self.parse(key, units::number)?, least, most),
            Kind::Rate(least, most) => (self.parse(key, units::rate)?, least, most),
            _ => return Err(self.refuse(key)),
        };
        if (least..=most).contains(&value) {
            Ok(value)
        } else {
            Err(self.refuse(key))
        }
    }

    pub fn choice(&self, key: &Key) -> Result<&'static str> {
        let Kind::Choice(choices) = key.kind else {
            return Err(self.refuse(key));
        };
        self.parse(key, |text| {
            let word = if choices.contains(&"true") {
                units::switch(text).map(|on| on.to_string()).ok()
            } else {
                None
            };
            let found = choices
                .iter()
                .find(|choice| choice.eq_ignore_ascii_case(word.as_deref().unwrap_or(text)));
            found
                .copied()
                .ok_or_else(|| Error::unknown(key.name, text, choices))
        })
    }

    /// Reads the buffer of a link with `rate` bits per second.
    pub fn buffer(&self, key: &Key, rate: f64) -> Result<Buffer> {
        let size = self.parse(key, |text| units::size_at(text, rate))?;
        Buffer::of_size(size).ok_or_else(|| self.refuse(key))
    }

    pub fn time_span(&self, key: &Key) -> Result<(Picos, Picos)> {
        let time = |text: &str| units::time(text).map_err(|error| error.at(self.path_of(key)));
        let (least, most) = match self.given(key).map(Node::items) {
            Some([Node::Text(only)]) => (time(only)?, time(only)?),
            Some([Node::Text(least), Node::Text(most)]) => (time(least)?, time(most)?),
            _ => return Err(self.refuse(key)),
        };
        if least > most {
            return Err(Error::input("give the shorter time first").at(self.path_of(key)));
        }
        Ok((least, most))
    }

    /// Reads each item of a list, given the item and its dotted key. A required list has one at
    /// least.
    pub fn each<T>(
        &self,
        key: &Key,
        mut read: impl FnMut(&'a Node, String) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = self.given(key).map_or(&[][..], Node::items);
        if items.is_empty() && matches!(key.absent, Absent::Required) {
            return Err(self.refuse(key));
        }
        items
            .iter()
            .enumerate()
            .map(|(index, item)| read(item, format!("{}.{index}", self.path_of(key))))
            .collect()
    }
}

pub fn unknown_key(name: &str, known: &[&str]) -> Error {
    // In `{rate:10Mbps}` YAML sees one word, and in `{max_p: 0,1}` a key `1`.
    match name.split_once(':') {
        Some((key, value)) => Error::input(format!(
            "`{name}` needs a space after the colon: `{key}: {value}`"
        )),
        None if name.starts_with(|first: char| first.is_ascii_digit()) => Error::input(format!(
            "`{name}` is not a key; write numbers with a decimal point and no commas"
        )),
        None => Error::unknown("key", name, known),
    }
}
