//! Short ways to build and run descriptions.

pub use crate::aqm::testing::{Scripted, assert_near, config_on as config, wire};
use crate::aqm::{Buffer, Config, Ecn, Model};
use crate::net::{self, Description, Group, Link, Measured, Network, Traffic};
use crate::traffic::{Generator, OpenLoop, Pattern, Sizes};
use crate::units::{MILLISECOND, Picos, SECOND};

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
