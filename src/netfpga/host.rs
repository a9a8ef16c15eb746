//! A running queue or block, as a host sees it through its registers.

use serde::Serialize;

use super::clock::Clock;
use super::ram::Ram;
use super::registers::{self as map, Register, UNMAPPED, name_bits};
use super::setup::LinkSetup;
use crate::{Error, Result};

const MOST_PORTS: usize = 5;
const COUNTER_OVERFLOW: u32 = 1 << 31;

/// A way to the registers, by byte address.
pub trait RegisterBus {
    fn read(&mut self, address: u32) -> Result<u32>;
    fn write(&mut self, address: u32, value: u32) -> Result<()>;
}

/// Frames and their bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Amount {
    pub packets: u32,
    pub bytes: u32,
}

/// One port now, with what it has counted since its counters were last read.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct PortStatus {
    pub port: usize,
    /// Whether the core's decisions are carried out.
    pub enabled: bool,
    pub limit: Amount,
    pub backlog: Amount,
    /// The bits of the core's two probes.
    pub average: u32,
    pub probability: u32,
    pub stored: Amount,
    /// Sent, or dropped at the head.
    pub removed: Amount,
    pub dropped: Amount,
    pub head_dropped: Amount,
    pub marked: u32,
    pub full: u32,
    pub overruns: u32,
    /// Whether a counter has wrapped, so that it shows too little.
    pub wrapped: bool,
}

pub struct RunningQueue<B> {
    bus: B,
    /// The last eight characters of its algorithm's name.
    pub name: String,
    pub ports: usize,
    pub ram: Ram,
    pub clock: Clock,
}

/// A block of version 0.1.0 lacks some registers, and `otherwise` stands for them.
fn read_or(bus: &mut impl RegisterBus, address: u32, otherwise: u32) -> Result<u32> {
    let value = bus.read(address)?;
    Ok(if value == UNMAPPED { otherwise } else { value })
}

impl<B: RegisterBus> RunningQueue<B> {
    /// Finds out what is behind `bus`. It changes nothing there.
    pub fn open(mut bus: B) -> Result<Self> {
        let id = bus.read(map::ID.address)?;
        if id != map::ID_VALUE {
            return Err(Error::input(format!(
                "this is no aqm-cosim queue: its ID register reads {id:#010x}, not {:#010x}. \
                 Check the bitstream and the offset",
                map::ID_VALUE
            )));
        }
        let version = bus.read(map::VERSION.address)?;
        if version != map::VERSION_VALUE {
            return Err(Error::input(format!(
                "the queue's registers are of version {version}, and this program knows version {}",
                map::VERSION_VALUE
            )));
        }
        let mut name = bus.read(map::NAME_HIGH.address)?.to_be_bytes().to_vec();
        name.extend(bus.read(map::NAME_LOW.address)?.to_be_bytes());
        name.retain(|byte| *byte != 0);
        let mut ports = 1;
        while ports < MOST_PORTS && bus.read(map::LIMIT_PACKETS.at(ports))? != UNMAPPED {
            ports += 1;
        }
        let ram = Ram {
            bytes: bus.read(map::BUFFER_BYTES.address)?,
            packets: bus.read(map::BUFFER_PACKETS.address)?,
            queues: read_or(&mut bus, map::QUEUES.address, 1)? as u16,
            cell_bytes: read_or(&mut bus, map::CELL_BYTES.address, 32)?.max(1),
        };
        let whole_mhz = bus.read(map::CLOCK_MHZ.address)?;
        let clock = Clock::new(
            whole_mhz,
            read_or(&mut bus, map::CLOCK_FRACTION.address, 0)?,
        );
        Ok(Self {
            bus,
            name: name.escape_ascii().to_string(),
            ports,
            ram,
            clock,
        })
    }

    /// Whether it was built around the algorithm of this name.
    pub fn holds(&self, algorithm: &str) -> bool {
        name_bits(algorithm) == name_bits(&self.name)
    }

    /// `port`, if it exists.
    pub fn port(&self, port: usize) -> Result<usize> {
        if port >= self.ports {
            let last = self.ports - 1;
            return Err(Error::input(format!("--port: the ports are 0 to {last}")));
        }
        Ok(port)
    }

    /// Reads a port, which clears its counters.
    pub fn status(&mut self, port: usize) -> Result<PortStatus> {
        let mut wrapped = false;
        let mut read = |register: Register| -> Result<u32> {
            let value = match register {
                map::PKT_OVERRUN => read_or(&mut self.bus, register.at(port), 0)?,
                _ => self.bus.read(register.at(port))?,
            };
            if register.access != map::Access::Counter {
                return Ok(value);
            }
            wrapped |= value & COUNTER_OVERFLOW != 0;
            Ok(value & !COUNTER_OVERFLOW)
        };
        let mut amount = |packets, bytes| -> Result<Amount> {
            Ok(Amount {
                packets: read(packets)?,
                bytes: read(bytes)?,
            })
        };
        Ok(PortStatus {
            port,
            limit: amount(map::LIMIT_PACKETS, map::LIMIT_BYTES)?,
            backlog: amount(map::PKT_IN_QUEUE, map::BYTES_IN_QUEUE)?,
            stored: amount(map::PKT_STORED, map::BYTES_STORED)?,
            dropped: amount(map::PKT_DROPPED, map::BYTES_DROPPED)?,
            head_dropped: amount(map::PKT_HEAD_DROPPED, map::BYTES_HEAD_DROPPED)?,
            removed: amount(map::PKT_REMOVED, map::BYTES_REMOVED)?,
            enabled: read(map::MODE)? & map::MODE_ENABLE != 0,
            average: read(map::AVERAGE)?,
            probability: read(map::PROBABILITY)?,
            marked: read(map::PKT_MARKED)?,
            full: read(map::PKT_FULL)?,
            overruns: read(map::PKT_OVERRUN)?,
            wrapped,
        })
    }

    /// Sets `ports` up, and the clock's registers to `self.clock`. It writes nothing unless the
    /// queue has that algorithm and room for that buffer.
    pub fn change(&mut self, setup: &LinkSetup, ports: &[usize]) -> Result<()> {
        let algorithm = setup.config.settings.algorithm.name;
        if !self.holds(algorithm) {
            return Err(Error::input(format!(
                "the set-up is for {algorithm}, and the queue was built for {}; nothing was changed",
                self.name
            )));
        }
        if let Some(shortfall) = self.ram.shortfall(&setup.config) {
            return Err(Error::input(format!("{shortfall}; nothing was changed")));
        }
        // A new seed would move flows between queues, and so reorder them.
        let lacks_seed = self.ram.is_linked() && self.bus.read(map::HASH_SEED.address)? == 0;
        let mut writes = vec![map::CLOCK_FRACTION.write(0, self.clock.fraction())];
        writes.extend(setup.writes(ports, self.clock, lacks_seed)?);
        writes
            .iter()
            .try_for_each(|write| self.bus.write(write.address, write.value))
    }
}
