//! The parameters that users set: units, ranges and defaults.

use crate::Settings;
use crate::error::{Error, Result};
use crate::units::{self, Size};

/// How a parameter is written, and what its number means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Packets, or KiB if the user wrote a size in bytes. See [`Settings::counts_bytes`].
    Level,
    /// A whole number of packets.
    Packets,
    /// A whole number of bytes.
    Bytes,
    /// A whole number.
    Count,
    /// A real number, such as a probability or a gain.
    Number,
    /// Seconds.
    Time,
    /// Events per second.
    Frequency,
    /// Bits per second.
    Rate,
    /// 0 for false, 1 for true.
    Switch,
    /// The index of one of these names.
    Choice(&'static [&'static str]),
}

/// A parameter's value when the user gives none.
#[derive(Debug, Clone, Copy)]
pub enum Fallback {
    /// The same on every link.
    Fixed(f64),
    /// A rule in words and as a function of the link and other parameters. The result is clamped in
    /// range.
    Derived(&'static str, fn(&Settings) -> f64),
}

/// One parameter of an algorithm.
#[derive(Debug, Clone, Copy)]
pub struct Param {
    /// Its key in a scenario.
    pub name: &'static str,
    /// What it does.
    pub about: &'static str,
    /// How it is written.
    pub unit: Unit,
    /// The least and the greatest legal number.
    pub range: (f64, f64),
    /// Its default.
    pub default: Fallback,
}

impl Param {
    /// A true-or-false parameter.
    pub const fn switch(name: &'static str, about: &'static str, default: bool) -> Self {
        Self {
            name,
            about,
            unit: Unit::Switch,
            range: (0.0, 1.0),
            default: Fallback::Fixed(default as u8 as f64),
        }
    }

    /// A choice among `names`. The first is the default.
    pub const fn choice(
        name: &'static str,
        about: &'static str,
        names: &'static [&'static str],
    ) -> Self {
        let range = (0.0, (names.len() - 1) as f64);
        Self {
            name,
            about,
            unit: Unit::Choice(names),
            range,
            default: Fallback::Fixed(0.0),
        }
    }

    /// Whether only whole numbers are legal.
    #[doc(hidden)]
    pub fn is_whole(&self) -> bool {
        matches!(
            self.unit,
            Unit::Packets | Unit::Bytes | Unit::Count | Unit::Switch | Unit::Choice(_)
        )
    }

    /// Reads and checks a user's text. The flag tells whether a level was written in bytes.
    pub(super) fn parse(&self, text: &str) -> Result<(f64, bool)> {
        let mut in_bytes = false;
        let value = match self.unit {
            Unit::Level | Unit::Packets => match units::size(text)? {
                Size::Packets(packets) => packets,
                Size::Bytes(bytes) => {
                    in_bytes = true;
                    bytes / 1024.0
                }
            },
            Unit::Bytes => units::bytes(text)?,
            Unit::Count | Unit::Number => units::number(text)?,
            Unit::Time => units::seconds(text)?,
            Unit::Frequency => units::frequency(text)?,
            Unit::Rate => units::rate(text)?,
            Unit::Switch => f64::from(u8::from(units::switch(text)?)),
            Unit::Choice(names) => {
                let index = names
                    .iter()
                    .position(|name| name.eq_ignore_ascii_case(text.trim()));
                index.ok_or_else(|| Error::unknown("choice", text, names))? as f64
            }
        };
        // Scaling by a unit can leave a written limit a rounding error outside the range.
        let clamped = value.clamp(self.range.0, self.range.1);
        let in_range = (value - clamped).abs() <= 1e-6 * clamped.abs();
        let fractional = self.is_whole() && value.fract() != 0.0;
        if !in_range
            || fractional
            || (self.is_whole() && value != clamped)
            || (in_bytes && self.unit == Unit::Packets)
        {
            return Err(Error::input(format!(
                "`{text}` is not allowed; give {}",
                self.allowed()
            )));
        }
        Ok((clamped, in_bytes))
    }

    /// Writes a value as a user would.
    #[doc(hidden)]
    pub fn show(&self, value: f64, in_bytes: bool) -> String {
        match self.unit {
            Unit::Level if in_bytes => format!("{}B", units::show_number(value * 1024.0)),
            Unit::Time => units::show_seconds(value),
            Unit::Frequency => format!("{}Hz", units::show_number(value)),
            Unit::Rate => units::show_rate(value),
            Unit::Switch => (value != 0.0).to_string(),
            Unit::Choice(names) => names[value as usize].to_owned(),
            _ => units::show_number(value),
        }
    }

    /// The legal values, in words.
    #[doc(hidden)]
    pub fn allowed(&self) -> String {
        let span = format!(
            "{} to {}",
            self.show(self.range.0, false),
            self.show(self.range.1, false)
        );
        match self.unit {
            Unit::Level => format!("{span} packets or KiB"),
            Unit::Packets => format!("{span} whole packets"),
            Unit::Bytes => format!("{span} whole bytes"),
            Unit::Count => format!("a whole number from {span}"),
            Unit::Switch => "true or false".to_owned(),
            Unit::Choice(names) => names.join(" or "),
            _ => span,
        }
    }

    /// The default, in words.
    #[doc(hidden)]
    pub fn default_text(&self) -> String {
        match self.default {
            Fallback::Fixed(value) => self.show(value, false),
            Fallback::Derived(rule, _) => rule.to_owned(),
        }
    }
}
