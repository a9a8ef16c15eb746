//! A user's choices for one algorithm on one link.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::units::{self, Size, whole_within};
use crate::{Algorithm, Config, Fallback, MAX_BYTES, MAX_PACKETS, Param, Unit};

/// A buffer's size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Buffer {
    /// It holds this many packets, and at most [`MAX_BYTES`].
    Packets(u32),
    /// It holds this many bytes, and at most [`MAX_PACKETS`].
    Bytes(u32),
}

impl Buffer {
    /// What a user may write, in words.
    #[doc(hidden)]
    pub const ALLOWED: &str = "1 to 65535 whole packets, 1B to 64MiB, or a time at the link's rate";

    /// The buffer of a size that a user wrote, if it is whole and in range.
    #[doc(hidden)]
    pub fn of_size(size: Size) -> Option<Self> {
        let whole =
            |value, most: u32| whole_within(value, 1, most.into()).map(|count| count as u32);
        match size {
            Size::Packets(packets) => whole(packets, MAX_PACKETS).map(Self::Packets),
            Size::Bytes(bytes) => whole(bytes, MAX_BYTES).map(Self::Bytes),
        }
    }
}

/// What defaults are fitted to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    /// Bits per second.
    pub rate: f64,
    /// The buffer.
    pub buffer: Buffer,
    /// A typical packet's length in bytes.
    pub mean_packet: u32,
}

impl Link {
    /// The least and the greatest rate that a user may give.
    #[doc(hidden)]
    pub const RATES: (f64, f64) = (1e3, 400e9);

    /// The buffer's size in packets; typical ones if it counts bytes.
    pub fn buffer_packets(&self) -> f64 {
        match self.buffer {
            Buffer::Packets(packets) => f64::from(packets),
            Buffer::Bytes(bytes) => {
                (f64::from(bytes) / f64::from(self.mean_packet)).clamp(1.0, 65_535.0)
            }
        }
    }

    /// The buffer's size in bytes; of typical packets if it counts packets.
    pub fn buffer_bytes(&self) -> f64 {
        match self.buffer {
            Buffer::Packets(packets) => f64::from(packets) * f64::from(self.mean_packet),
            Buffer::Bytes(bytes) => f64::from(bytes),
        }
    }

    /// The seconds that it takes to send `bytes`.
    pub fn seconds_for(&self, bytes: f64) -> f64 {
        bytes * 8.0 / self.rate
    }
}

/// The parameters given so far, with defaults for the rest.
#[derive(Debug, Clone)]
pub struct Settings {
    /// The algorithm.
    pub algorithm: &'static Algorithm,
    /// The link that it runs on.
    pub link: Link,
    given: BTreeMap<&'static str, f64>,
    levels_in_bytes: Option<bool>,
    longest_packet: u32,
}

impl Settings {
    /// All defaults.
    pub fn new(algorithm: &'static Algorithm, link: Link) -> Self {
        Self {
            algorithm,
            link,
            given: BTreeMap::new(),
            levels_in_bytes: None,
            longest_packet: 0,
        }
    }

    /// Sets a parameter from a user's text, such as `15ms`. An error starts with the parameter's
    /// name.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let param = self.algorithm.param(name)?;
        let (value, in_bytes) = self
            .parse(param, text)
            .map_err(|error| error.at(param.name))?;
        if param.unit == Unit::Level && *self.levels_in_bytes.get_or_insert(in_bytes) != in_bytes {
            let message = format!(
                "`{text}` mixes units; give all thresholds in packets or all in bytes (a time counts as bytes)"
            );
            return Err(Error::input(message).at(param.name));
        }
        self.given.insert(param.name, value);
        Ok(())
    }

    /// A time stands for the queue that takes so long to send: its bytes, or else its typical packets.
    fn parse(&self, param: &Param, text: &str) -> Result<(f64, bool)> {
        let is_queue = matches!(param.unit, Unit::Level | Unit::Packets);
        let bytes = match units::size_at(text, self.link.rate) {
            Ok(Size::Bytes(bytes)) if is_queue && units::size(text).is_err() => bytes,
            Err(error) if is_queue => return Err(error),
            _ => return param.parse(text),
        };
        let queue = match param.unit {
            Unit::Level => format!("{bytes}B"),
            _ => (bytes / f64::from(self.link.mean_packet))
                .round()
                .to_string(),
        };
        let rate = units::show_rate(self.link.rate);
        param
            .parse(&queue)
            .map_err(|error| error.at(format!("{} at {rate}", text.trim())))
    }

    /// Lets the default of an `mtu` follow the traffic's longest packet, which `find` gives in bytes.
    #[doc(hidden)]
    pub fn fit_longest_packet(&mut self, find: impl FnOnce() -> u32) {
        if self
            .algorithm
            .param("mtu")
            .is_ok_and(|mtu| self.given(mtu).is_none())
        {
            self.longest_packet = find();
        }
    }

    /// In bytes, as far as it is known.
    pub(crate) fn longest_packet(&self) -> u32 {
        self.longest_packet.max(self.link.mean_packet)
    }

    /// The value that the user gave, if any.
    pub fn given(&self, param: &Param) -> Option<f64> {
        self.given.get(param.name).copied()
    }

    /// The given value, or else the default.
    pub fn get(&self, param: &Param) -> f64 {
        self.given(param).unwrap_or_else(|| match param.default {
            Fallback::Fixed(value) => value,
            Fallback::Derived(_, rule) => {
                let value = rule(self).clamp(param.range.0, param.range.1);
                if param.is_whole() {
                    value.round()
                } else {
                    value
                }
            }
        })
    }

    /// Whether levels are KiB: the user gave one in bytes, or gave none and the buffer counts
    /// bytes.
    pub fn counts_bytes(&self) -> bool {
        self.levels_in_bytes
            .unwrap_or(matches!(self.link.buffer, Buffer::Bytes(_)))
    }

    /// The buffer's size as a level.
    pub fn buffer_level(&self) -> f64 {
        if self.counts_bytes() {
            self.link.buffer_bytes() / 1024.0
        } else {
            self.link.buffer_packets()
        }
    }

    /// A parameter's value as a user would write it.
    pub fn show(&self, param: &Param) -> String {
        param.show(self.get(param), self.counts_bytes())
    }

    /// Converts the parameters to register values and timers. An error starts with a parameter's
    /// name.
    pub fn configure(&self) -> Result<Config> {
        let mut config = Config::new(self.clone());
        (self.algorithm.configure)(self, &mut config)?;
        config.check_widths()?;
        Ok(config)
    }
}
