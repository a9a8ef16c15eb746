//! LaQ on one link, with its senders.

use crate::aqm::{self, Buffer, Link, MAX_PACKETS, Settings};
use crate::net::Tcp;
use crate::{Error, Result};

/// The least and the greatest round trip, in seconds.
const ROUND_TRIPS: (f64, f64) = (1e-6, 10.0);

#[derive(Debug, Clone)]
pub struct Load {
    pub settings: Settings,
    /// In seconds, with an empty queue.
    pub round_trip: f64,
    pub flows: u32,
}

impl Load {
    /// `packet` is in bytes on the wire, and each of `set` is `parameter=value`. Without a `buffer`
    /// there is one of three round trips, so that the default target is one.
    pub fn new(
        rate: f64,
        round_trip: f64,
        flows: u32,
        packet: u32,
        buffer: Option<Buffer>,
        set: &[String],
    ) -> Result<Self> {
        let refuse =
            |flag: &str, allowed: &str| Err(Error::input(format!("{flag}: give {allowed}")));
        if !(Link::RATES.0..=Link::RATES.1).contains(&rate) {
            return refuse("--rate", "1kbps to 400Gbps");
        } else if !(ROUND_TRIPS.0..=ROUND_TRIPS.1).contains(&round_trip) {
            return refuse("--rtt", "1us to 10s");
        } else if flows == 0 {
            return refuse("--flows", "1 or more");
        } else if !(Tcp::HEADER + 1..=aqm::MAX_LENGTH).contains(&packet) {
            return refuse("--size", "41 to 65535 bytes");
        }
        let pipe = rate * round_trip / (8.0 * f64::from(packet));
        let usual = Buffer::Packets(((3.0 * pipe).round() as u32).clamp(30, MAX_PACKETS));
        let link = Link {
            rate,
            buffer: buffer.unwrap_or(usual),
            mean_packet: packet,
        };
        let mut settings = Settings::new(aqm::find("laq")?, link);
        for assignment in set {
            let pair = assignment.split_once('=');
            let pair = pair.ok_or_else(|| Error::input("give name=value, such as gamma=0.01"));
            pair.and_then(|(name, value)| {
                settings.set(name.trim().trim_start_matches("aqm."), value)
            })
            .map_err(|error| error.at(format!("--set {assignment}")))?;
        }
        let load = Self {
            settings,
            round_trip,
            flows,
        };
        if load.get("target") >= link.buffer_packets() {
            return refuse(
                "--buffer",
                "more than the target, which the queue must be able to pass",
            );
        }
        Ok(load)
    }

    /// One of LaQ's parameters.
    pub fn get(&self, name: &str) -> f64 {
        let param = self.settings.algorithm.param(name);
        param.map_or(f64::NAN, |param| self.settings.get(param))
    }

    /// The least and the greatest `gamma` that the core takes.
    pub fn gains(&self) -> (f64, f64) {
        let param = self.settings.algorithm.param("gamma");
        param.map_or((1.0, 1.0), |param| param.range)
    }

    /// In packets a second.
    pub fn capacity(&self) -> f64 {
        let link = self.settings.link;
        1.0 / link.seconds_for(link.mean_packet.into())
    }

    pub fn with(&self, gamma: f64, flows: u32) -> Result<Self> {
        let mut load = Self {
            flows,
            ..self.clone()
        };
        load.settings.set("gamma", &gamma.to_string())?;
        Ok(load)
    }
}
