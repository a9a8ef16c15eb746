//! A place in a sweep.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A place in a sweep: each swept key, in the order written, with its value there.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Point(pub Vec<(String, String)>);

impl Point {
    /// Whether there is no sweep.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value of a swept key.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(name, _)| name == key)
            .map(|(_, value)| value.as_str())
    }
}

impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(
            &self
                .0
                .iter()
                .map(|(key, value)| format!("{key}={value}"))
                .collect::<Vec<_>>()
                .join(", "),
        )
    }
}

impl Serialize for Point {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de> Deserialize<'de> for Point {
    fn deserialize<D: serde::Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        // This map keeps its keys in order.
        let entries = serde_json::Map::deserialize(source)?.into_iter();
        let text = |(key, value)| {
            Ok((
                key,
                String::deserialize(value).map_err(serde::de::Error::custom)?,
            ))
        };
        entries.map(text).collect::<Result<_, _>>().map(Self)
    }
}
