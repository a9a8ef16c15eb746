//! Short ways to build and run descriptions.

pub use crate::aqm::testing::{Scripted, assert_near, config_on as config, wire};
use crate::aqm::{Beat, Buffer, Config, Decision, Ecn, Model, Response};
use crate::net::{self, Arrivals, Description, Group, Link, Measured, Network, Tcp, Traffic, Web};
use crate::traffic::{Generator, OpenLoop, Pattern, Sizes, TransferSizes};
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
        state_series: false,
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
            trace: None,
        }
    }
}

pub fn flows(flows: u32, tcp: Tcp) -> Group {
    Group {
        flows,
        ..Group::new(Traffic::Tcp(tcp))
    }
}

/// One transfer of so many packets.
pub fn transfer(packets: u32, tcp: Tcp) -> Tcp {
    Tcp {
        web: Some(Web {
            sizes: TransferSizes::Fixed(f64::from(packets * tcp.payload)),
            arrivals: Arrivals::Think(3600 * SECOND),
            incast: false,
        }),
        ..tcp
    }
}

/// One flow from time 0 on a link that is never the limit. `fate` decides on each arrival by its
/// number; the SYN is 0. Returns the arrivals too.
pub fn scripted(
    tcp: Tcp,
    warmup: u64,
    seconds: u64,
    mut fate: impl FnMut(u64) -> Decision,
) -> (Measured, Vec<Beat>) {
    let group = Group {
        start_jitter: 0,
        ..flows(1, tcp)
    };
    let network = network(
        seconds,
        vec![link("droptail", 10e3, 60_000, &[])],
        vec![group],
    );
    let mut numbers = 0..;
    let mut cores = [Scripted::new(|_: &Beat| Response {
        arrival: fate(numbers.next().unwrap()),
        ..Response::default()
    })];
    let measured = net::simulate(
        &Description::Network(Network {
            warmup: warmup * SECOND,
            ..network
        }),
        1,
        &mut cores,
    );
    (measured.unwrap(), std::mem::take(&mut cores[0].beats))
}

pub fn dropping(lost: &[u64]) -> impl Fn(u64) -> Decision {
    |number| {
        if lost.contains(&number) {
            Decision::EARLY_DROP
        } else {
            Decision::PASS
        }
    }
}

/// The arrivals in each round trip.
pub fn rounds(arrivals: &[Beat]) -> Vec<usize> {
    arrivals
        .chunk_by(|a, b| b.time - a.time < 30_000)
        .map(<[Beat]>::len)
        .collect()
}
