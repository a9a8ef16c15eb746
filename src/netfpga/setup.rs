//! One link's configuration, as the writes that set a queue up for it.

use super::clock::Clock;
use super::registers::{self as map, Write};
use crate::Result;
use crate::aqm::{Buffer, Config, seed_for};
use crate::units::show_rate;

/// Ports have the seeds before this one.
const HASH_SEED_INDEX: usize = 5;

#[derive(Debug, Clone)]
pub struct LinkSetup {
    pub config: Config,
    /// It gives the seeds of each port's core and of the flow hash.
    pub seed: u64,
}

impl LinkSetup {
    /// The writes for `ports`, after those that they share. A queue that `hashes` gets a seed.
    pub fn writes(&self, ports: &[usize], clock: Clock, hashes: bool) -> Result<Vec<Write>> {
        let hash_seed = hashes.then(|| seed_for(self.seed, HASH_SEED_INDEX));
        let mut writes = map::shared_writes(&self.config, hash_seed, clock);
        for &port in ports {
            writes.extend(map::port_writes(
                &self.config,
                seed_for(self.seed, port),
                port,
                clock,
            )?);
        }
        Ok(writes)
    }

    /// Such as `a link of 10Gbps with a buffer of 200 packets`.
    pub fn link(&self) -> String {
        let link = self.config.settings.link;
        let buffer = match link.buffer {
            Buffer::Packets(packets) => format!("{packets} packets"),
            Buffer::Bytes(bytes) => format!("{bytes} bytes"),
        };
        format!(
            "a link of {} with a buffer of {buffer}",
            show_rate(link.rate)
        )
    }

    /// A line for each parameter.
    pub fn parameters(&self) -> impl Iterator<Item = String> {
        self.config.applied().into_iter().map(|parameter| {
            let rounded = parameter
                .rounded_to
                .map(|held| format!(", rounded to {held}"));
            format!(
                "{} = {}{}",
                parameter.name,
                parameter.value,
                rounded.unwrap_or_default()
            )
        })
    }
}
