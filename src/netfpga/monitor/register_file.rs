//! What each register must hold, from the writes on the bus and the events at the ports.

use super::time::{Rate, Time};
use super::violation::{Complaint, require};
use crate::aqm::Beat;
use crate::netfpga::block::Shape;
use crate::netfpga::pins;
use crate::netfpga::registers::{self as map, Access, Register, UNMAPPED};

const WORDS: usize = 1024;
const CLEAR_COUNTERS: u32 = 1 << 0;
const RESET_SETTINGS: u32 = 1 << 4;

/// One port's settings in one clock.
#[derive(Clone, Copy)]
pub struct Settings {
    pub limit_packets: u32,
    pub limit_bytes: u32,
    pub headroom: u32,
    pub tick_period: u32,
    pub commit_delay: u32,
    pub idle_span: u32,
    pub mode: u32,
}

/// What a write on the bus does to its port.
pub enum Effect {
    RestartTimers,
    WriteCore(Beat),
}

/// The latest read.
#[derive(Default, Clone, Copy)]
struct Read {
    address: u32,
    /// None for a level, which is taken a clock later.
    expected: Option<u32>,
}

pub struct RegisterFile {
    shape: Shape,
    name: u64,
    words: Vec<u64>,
    read: Read,
    /// The bits written to RESET in the clock before.
    resetting: u32,
    pub time: Time,
}

impl RegisterFile {
    pub fn new(shape: Shape, algorithm: &str) -> Self {
        let name = map::name_bits(algorithm);
        Self {
            shape,
            name,
            words: vec![0; WORDS],
            read: Read::default(),
            resetting: 0,
            time: Time::default(),
        }
    }

    pub fn reset(&mut self) {
        (self.resetting, self.time) = (0, Time::default());
        self.restore(|_| true);
    }

    fn restore(&mut self, applies: impl Fn(Access) -> bool) {
        for register in map::ALL.iter().filter(|register| applies(register.access)) {
            let value = match *register {
                map::ID => map::ID_VALUE,
                map::VERSION => map::VERSION_VALUE,
                map::NAME_LOW => self.name as u32,
                map::NAME_HIGH => (self.name >> 32) as u32,
                map::CLOCK_MHZ => self.shape.board.clock_mhz,
                map::BUFFER_BYTES | map::LIMIT_BYTES => self.shape.ram.bytes,
                map::BUFFER_PACKETS | map::LIMIT_PACKETS => self.shape.ram.packets,
                map::QUEUES => self.shape.ram.queues.into(),
                map::CELL_BYTES => self.shape.ram.cell_bytes,
                map::IDLE_SPAN => 256,
                _ => 0,
            };
            (0..self.shape.board.queues).for_each(|port| self.set(register.at(port), value));
        }
    }

    pub fn get(&self, address: u32) -> u32 {
        self.words[address as usize / 4] as u32
    }

    pub fn set(&mut self, address: u32, value: u32) {
        self.words[address as usize / 4] = value.into();
    }

    pub fn count(&mut self, address: u32, amount: u32) {
        self.words[address as usize / 4] += u64::from(amount);
    }

    pub fn settings(&self, port: usize) -> Settings {
        Settings {
            limit_packets: self.get(map::LIMIT_PACKETS.at(port)),
            limit_bytes: self.get(map::LIMIT_BYTES.at(port)),
            headroom: self.get(map::HEADROOM.at(port)),
            tick_period: self.get(map::TICK_PERIOD.at(port)),
            commit_delay: self.get(map::COMMIT_DELAY_CLOCKS.at(port)),
            idle_span: self.get(map::IDLE_SPAN.at(port)),
            mode: self.get(map::MODE.at(port)),
        }
    }

    /// The register at `address`, and its port.
    fn find(&self, address: u32) -> Option<(Register, usize)> {
        let is_missing = |register| self.shape.is_first_release && map::ADDED.contains(&register);
        map::find(address, self.shape.board.queues).filter(|(register, _)| !is_missing(*register))
    }

    fn write(
        &mut self,
        register: Register,
        port: usize,
        value: u32,
        strobes: u8,
    ) -> Option<Effect> {
        let mask = u32::from_le_bytes([0, 1, 2, 3].map(|byte| (strobes >> byte & 1) * 0xff));
        let merge = |old: u32| old & !mask | value & mask;
        if let Access::Setting(bits) = register.access {
            let merged = merge(self.get(register.at(port)));
            self.set(register.at(port), merged & u32::MAX >> (32 - bits));
        }
        match register {
            map::RESET => self.resetting = merge(0),
            map::TIME => {
                let time = &mut self.time.microseconds;
                *time = *time >> 32 << 32 | u64::from(merge(*time as u32));
            }
            map::TICK_PERIOD | map::COMMIT_DELAY_CLOCKS | map::IDLE_SPAN | map::MODE => {
                return Some(Effect::RestartTimers);
            }
            map::CORE_WRITE => {
                let [low, high] =
                    [map::VALUE_LOW, map::VALUE_HIGH].map(|half| u64::from(self.get(half.address)));
                return Some(Effect::WriteCore(Beat::write(
                    value as u8,
                    high << 32 | low,
                )));
            }
            _ => {}
        }
        None
    }

    fn expected(&mut self, address: u32) -> Option<u32> {
        let Some((register, _)) = self.find(address) else {
            return Some(UNMAPPED);
        };
        let word = &mut self.words[address as usize / 4];
        Some(match (register, register.access) {
            (map::PKT_IN_QUEUE | map::BYTES_IN_QUEUE, _) => return None,
            (map::TIME, _) => self.time.microseconds as u32,
            (map::FLIP, _) => !*word as u32,
            (_, Access::Counter) => {
                let count = std::mem::take(word);
                count as u32 | u32::from(count >> 31 != 0) << 31
            }
            (_, Access::Action) => UNMAPPED,
            _ => *word as u32,
        })
    }

    /// Follows one clock, after the ports have.
    pub fn step(&mut self) {
        self.time.step(Rate {
            mhz: self.get(map::CLOCK_MHZ.address),
            fraction: self.get(map::CLOCK_FRACTION.address),
            period: self.get(map::CLOCK_PERIOD.address),
        });
        let resetting = std::mem::take(&mut self.resetting);
        if resetting & CLEAR_COUNTERS != 0 {
            self.restore(|access| access == Access::Counter);
        }
        if resetting & RESET_SETTINGS != 0 {
            self.restore(|access| matches!(access, Access::Setting(_)));
        }
        self.read.expected = self.read.expected.or(Some(self.get(self.read.address)));
    }

    /// Carries out an access, and tells what it does to which port.
    pub fn access(&mut self, access: pins::Access) -> Option<(usize, Effect)> {
        let address = access.address;
        let Some((value, strobes)) = access.write else {
            let expected = self.expected(address);
            self.read = Read { address, expected };
            return None;
        };
        let (register, port) = self.find(address)?;
        Some((port, self.write(register, port, value, strobes)?))
    }

    /// Checks the answer to the latest read.
    pub fn check_read(&self, actual: u32) -> Complaint {
        let (address, expected) = (self.read.address, self.read.expected.unwrap_or(UNMAPPED));
        require!(
            actual == expected
                || (address == map::TIME.address && self.time.is_near(actual, expected)),
            "register {address:#05x} ({}) read as {actual:#x}, expected {expected:#x}",
            self.find(address)
                .map_or("unmapped", |(register, _)| register.name)
        );
        Ok(())
    }
}
