//! Queues, links, TCP and what is measured at them.
//!
//! [`simulate`] runs a [`Description`] with one core at each link, and returns what it
//! [`Measured`]. Time is an integer, and a seed fixes the whole run.
//!
//! A [`Network`] becomes a `Simulation`, which takes events from an `Agenda`. Each link has an
//! `Egress`, as a rule a `Port`: a `Queue` with its core, a transmitter and a `Meter`. A `Host`
//! holds both ends of a TCP connection, and a `Dispatcher` starts the transfers of a whole group.
//! `Tallies` count what happens to each flow. The [`Slotted`] queue needs no events, and has a loop
//! of its own.

mod agenda;
mod black_box;
mod calendar;
mod check;
mod completion;
mod description;
mod dispatch;
mod egress;
mod event;
mod flow;
mod hasher;
mod histogram;
mod host;
mod idle_link;
mod measured;
pub mod meter;
mod network;
mod parcel;
mod port;
mod route;
mod shared;
mod slotted;
pub mod speed;
mod states;
mod tcp;
#[cfg(test)]
mod tests;
mod throughput;
mod totals;
pub mod warnings;

pub use black_box::{Departure, PacketQueue};
pub use check::{MAX_FLOWS, MAX_LINKS};
pub use description::{
    Arrivals, Cc, DEFAULT_SERIES_POINTS, Description, Group, Link, Network, Slotted, Stack, Tcp,
    Traffic, Web,
};
pub use measured::{
    Completion, GroupMetrics, LinkMetrics, Measured, Queries, Series, SizeClass, SlottedMetrics,
    Slowdown,
};

use crate::aqm::{Decide, seed_for};
use crate::{Error, Result};

/// Runs `description` with `cores[i]`, fresh from reset, deciding at link `i`.
///
/// It first writes each core's registers. If a core [halts](Decide::halted), it returns what was
/// measured until then.
pub fn simulate<D: Decide>(
    description: &Description,
    seed: u64,
    cores: &mut [D],
) -> Result<Measured> {
    description.check()?;
    let links = description.configs().len();
    if cores.len() != links {
        return Err(Error::input(format!(
            "{links} links need as many cores, not {}",
            cores.len()
        )));
    }
    match description {
        Description::Network(network) => {
            let sampling = network::sampling(network);
            let links = network.links.iter().zip(cores).enumerate();
            let ports = links.map(|(index, (link, core))| {
                let mut port = port::Port::new(link, sampling, seed_for(seed, index), core);
                if network.state_series {
                    port.log_states(network.series_points);
                }
                port
            });
            network::run(network, seed, ports.collect())
        }
        Description::Slotted(slotted) => Ok(slotted::run(slotted, seed, &mut cores[0])),
    }
}

/// Runs `description` with `queues[i]`, in place of a buffer and a core, at link `i`.
pub fn simulate_queues<Q: PacketQueue>(
    description: &Description,
    seed: u64,
    queues: &mut [Q],
) -> Result<Measured> {
    description.check()?;
    let Description::Network(network) = description else {
        return Err(Error::input(
            "a whole queue needs links and traffic, and a slotted scenario has none",
        ));
    };
    if network.links.iter().any(|link| link.trace.is_some()) {
        return Err(Error::input(
            "trace: a whole queue needs a link with a rate; give rate_changes",
        ));
    }
    let sampling = network::sampling(network);
    let links = network.links.iter().zip(queues);
    let ports =
        links.map(|(link, queue)| black_box::BlackBoxPort::new(network, link, sampling, queue));
    network::run(network, seed, ports.collect())
}
