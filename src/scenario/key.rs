//! How a key is declared. Checks, messages, the JSON Schema and the manual's tables all come from
//! this.

use crate::units;

/// What a key holds.
#[derive(Debug, Clone, Copy)]
pub enum Kind {
    Text,
    Switch,
    /// A whole number within these limits.
    Count(u64, u64),
    /// A real number within these limits.
    Number(f64, f64),
    /// Bytes within these limits.
    Length(u64, u64),
    /// Bits per second within these limits.
    Rate(f64, f64),
    Time,
    /// One time, or a list of the least and the greatest.
    TimeSpan,
    Buffer,
    /// A packet's length, or a mix of lengths.
    Sizes,
    /// A transfer's size, or a mix of sizes.
    TransferSizes,
    Choice(&'static [&'static str]),
    Map(&'static [Key]),
    /// A list of maps.
    List(&'static [Key]),
    Algorithms,
    Sources,
    Seeds,
    Sweep,
    /// One number or name, or a list of them, with the words that say which.
    Several(&'static str),
    /// A choice among sweep points.
    Points,
    /// Numbers by label.
    Rows,
}

/// What happens when a key is left out.
#[derive(Debug, Clone, Copy)]
pub enum Absent {
    Required,
    /// It is read as this text.
    Is(&'static str),
    /// The code that reads it does what these words say.
    Means(&'static str),
}

/// One key of a scenario.
#[derive(Debug, Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub absent: Absent,
    pub about: &'static str,
    /// A word that stands for no value, such as `none`.
    pub off: Option<&'static str>,
}

impl Key {
    pub const fn new(name: &'static str, kind: Kind, absent: Absent, about: &'static str) -> Self {
        Self {
            name,
            kind,
            absent,
            about,
            off: None,
        }
    }

    pub const fn or(self, off: &'static str) -> Self {
        Self {
            off: Some(off),
            ..self
        }
    }

    /// The legal values, in words.
    pub fn allowed(&self) -> String {
        let names = |keys: &[Key]| {
            keys.iter()
                .map(|key| key.name)
                .collect::<Vec<_>>()
                .join(", ")
        };
        let values = match self.kind {
            Kind::Text => "text".to_owned(),
            Kind::Switch => "true or false".to_owned(),
            Kind::Count(least, u64::MAX) => format!("a whole number of {least} or more"),
            Kind::Count(least, most) if least == most => least.to_string(),
            Kind::Count(least, most) => format!("a whole number from {least} to {most}"),
            Kind::Number(least, most) => format!(
                "{} to {}",
                units::show_number(least),
                units::show_number(most)
            ),
            Kind::Length(least, most) => format!("{least} to {most} whole bytes"),
            Kind::Rate(least, most) => {
                format!("{} to {}", units::show_rate(least), units::show_rate(most))
            }
            Kind::Time => "a time, such as 15ms".to_owned(),
            Kind::TimeSpan => "a time, or [least, greatest]".to_owned(),
            Kind::Buffer => crate::aqm::Buffer::ALLOWED.to_owned(),
            Kind::Sizes => "bytes, imix, or a map from bytes to weights".to_owned(),
            Kind::TransferSizes => {
                "1 to 1000000000000 whole bytes, or a map from bytes to weights".to_owned()
            }
            Kind::Choice(choices) => choices.join(", "),
            Kind::Map(keys) => format!("a map of {}", names(keys)),
            Kind::List(keys) if keys.len() > 5 => "a list of maps".to_owned(),
            Kind::List(keys) => format!("a list of maps of {}", names(keys)),
            Kind::Algorithms => {
                "a name, a map of name and parameters, a list of either, or all".to_owned()
            }
            Kind::Sources => "a list of maps, each with a type".to_owned(),
            Kind::Several(what) => format!("{what}, or a list"),
            Kind::Points => "a map from swept keys to their values".to_owned(),
            Kind::Rows => "a map from labels to lists of numbers".to_owned(),
            Kind::Seeds => "a count, or a list of seeds".to_owned(),
            Kind::Sweep => {
                "a map from dotted keys to lists of values, or a list of such maps".to_owned()
            }
        };
        self.off
            .map_or(values.clone(), |off| format!("{values}, or {off}"))
    }
}
