//! Short ways to build and run descriptions.

use crate::aqm::{self, Beat, Buffer, Config, Decide, Ecn, Model, Response, Settings};
use crate::net::{self, Description, Group, Link, Measured, Network, Traffic};
use crate::traffic::{Generator, OpenLoop, Pattern, Sizes};
use crate::units::{MILLISECOND, Picos, SECOND};

pub fn config(name: &str, link: aqm::Link, params: &[(&str, &str)]) -> Config {
    let mut settings = Settings::new(aqm::find(name).unwrap(), link);
    for (name, value) in params {
        settings.set(name, value).unwrap();
    }
    settings.configure().unwrap()
}

pub fn wire(mbps: f64, buffer: Buffer) -> aqm::Link {
    aqm::Link {
        rate: mbps * 1e6,
        buffer,
        mean_packet: 1000,
    }
}

/// A link with a delay of 10 ms.
pub fn link(name: &str, mbps: f64, packets: u32, params: &[(&str, &str)]) -> Link {
    Link::new(
        config(name, wire(mbps, Buffer::Packets(packets)), params),
        10 * MILLISECOND,
    )
}

pub fn network(seconds: u64, links: Vec<Link>, traffic: Vec<Group>) -> Network {
    Network {
        duration: Some(seconds * SECOND),
        warmup: 0,
        links,
        traffic,
        series_points: 100,
    }
}

/// One flow of 1000-byte packets.
pub fn open_loop(pattern: Pattern, mbps: f64, ecn: Ecn) -> Group {
    let generator = Generator {
        pattern,
        rate: mbps * 1e6,
        sizes: Sizes::fixed(1000).unwrap(),
        ecn,
        hash: 0,
    };
    Group::new(Traffic::Open(OpenLoop::Generator(generator)))
}

pub fn simulate(description: &Description, seed: u64) -> Measured {
    let mut cores: Vec<Model> = description
        .configs()
        .iter()
        .map(|config| Model::new(config.settings.algorithm))
        .collect();
    net::simulate(description, seed, &mut cores).unwrap()
}

pub fn run(network: Network) -> Measured {
    simulate(&Description::Network(network), 1)
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}

/// A core that answers by a rule, and keeps the beats that are not writes.
pub struct Scripted<F> {
    pub rule: F,
    pub beats: Vec<Beat>,
    /// It halts once it has this many.
    pub patience: usize,
}

impl<F: FnMut(&Beat) -> Response> Scripted<F> {
    pub fn new(rule: F) -> Self {
        Self {
            rule,
            beats: Vec::new(),
            patience: usize::MAX,
        }
    }

    /// The microseconds of the beats with this flag.
    pub fn times(&self, flag: u8) -> Vec<u32> {
        self.beats
            .iter()
            .filter(|beat| beat.has(flag))
            .map(|beat| beat.time)
            .collect()
    }
}

impl<F: FnMut(&Beat) -> Response> Decide for Scripted<F> {
    fn decide(&mut self, beat: &Beat) -> Response {
        if !beat.has(Beat::WRITE) {
            self.beats.push(*beat);
        }
        (self.rule)(beat)
    }

    fn halted(&self) -> bool {
        self.beats.len() >= self.patience
    }
}

impl Link {
    /// A link of constant rate.
    pub fn new(aqm: Config, delay: Picos) -> Self {
        Self {
            aqm,
            delay,
            rate_changes: Vec::new(),
        }
    }
}
