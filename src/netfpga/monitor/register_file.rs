//! What each register must hold, from the writes on the bus and the events at the ports.

use super::violation::{Complaint, require};
use crate::aqm::Beat;
use crate::netfpga::block::{Block, Board};
use crate::netfpga::pins::{Inputs, Outputs};
use crate::netfpga::registers::{self as map, Access, Register};

const WORDS: usize = 1024;
const UNMAPPED: u32 = 0xdead_beef;
const CLEAR_COUNTERS: u32 = 1 << 0;
const RESET_SETTINGS: u32 = 1 << 4;

/// One port's settings in one clock.
#[derive(Clone, Copy)]
pub struct Settings {
    pub limit_packets: u32,
    pub limit_bytes: u32,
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

#[derive(Clone, Copy)]
enum Open {
    Write,
    /// A read of a level, which is taken a clock later.
    Level(u32),
    Read {
        address: u32,
        expected: u32,
    },
}

pub struct RegisterFile {
    board: Board,
    name: u64,
    words: Vec<u64>,
    open: Option<Open>,
    /// The bits written to RESET in the clock before.
    resetting: u32,
    /// Microseconds, and clocks since the last whole one.
    pub time: u64,
    clocks: u32,
}

impl RegisterFile {
    pub fn new(board: Board, algorithm: &str) -> Self {
        let name = algorithm
            .bytes()
            .fold(0, |name, byte| name << 8 | u64::from(byte));
        Self {
            board,
            name,
            words: vec![0; WORDS],
            open: None,
            resetting: 0,
            time: 0,
            clocks: 0,
        }
    }

    pub fn reset(&mut self) {
        (self.open, self.resetting, self.time, self.clocks) = (None, 0, 0, 0);
        self.restore(|_| true);
    }

    fn restore(&mut self, applies: impl Fn(Access) -> bool) {
        for register in map::ALL.iter().filter(|register| applies(register.access)) {
            let value = match *register {
                map::ID => u32::from_be_bytes(*b"AQMQ"),
                map::VERSION => 1,
                map::NAME_LOW => self.name as u32,
                map::NAME_HIGH => (self.name >> 32) as u32,
                map::CLOCK_MHZ => self.board.clock_mhz,
                map::BUFFER_BYTES | map::LIMIT_BYTES => Block::BUFFER_BYTES,
                map::BUFFER_PACKETS | map::LIMIT_PACKETS => Block::BUFFER_PACKETS,
                map::IDLE_SPAN => 256,
                _ => 0,
            };
            (0..self.board.queues).for_each(|port| self.set(register.at(port), value));
        }
    }

    fn get(&self, address: u32) -> u32 {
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
            tick_period: self.get(map::TICK_PERIOD.at(port)),
            commit_delay: self.get(map::COMMIT_DELAY_CLOCKS.at(port)),
            idle_span: self.get(map::IDLE_SPAN.at(port)),
            mode: self.get(map::MODE.at(port)),
        }
    }

    /// Whether two times agree, given that each is whole microseconds and taken up to 3 clocks
    /// apart.
    pub fn is_near(&self, time: u32, expected: u32) -> bool {
        let tolerance = 1 + 3u32.div_ceil(self.get(map::CLOCK_MHZ.address).max(1));
        time.wrapping_sub(expected).cast_signed().unsigned_abs() <= tolerance
    }

    fn write(&mut self, register: Register, port: usize, inputs: &Inputs) -> Option<Effect> {
        let strobes = [0, 1, 2, 3].map(|byte| {
            if inputs.has(1 << (Inputs::STROBES_AT + byte)) {
                0xff
            } else {
                0
            }
        });
        let mask = u32::from_le_bytes(strobes);
        let merge = |old: u32| old & !mask | inputs.value & mask;
        if let Access::Setting(bits) = register.access {
            self.set(
                register.at(port),
                merge(self.get(register.at(port))) & u32::MAX >> (32 - bits),
            );
        }
        match register {
            map::RESET => self.resetting = merge(0),
            map::TIME => self.time = self.time >> 32 << 32 | u64::from(merge(self.time as u32)),
            map::TICK_PERIOD | map::COMMIT_DELAY_CLOCKS | map::IDLE_SPAN | map::MODE => {
                return Some(Effect::RestartTimers);
            }
            map::CORE_WRITE => {
                let [low, high] =
                    [map::VALUE_LOW, map::VALUE_HIGH].map(|half| u64::from(self.get(half.address)));
                let beat = Beat::write(inputs.value as u8, high << 32 | low);
                return Some(Effect::WriteCore(beat));
            }
            _ => {}
        }
        None
    }

    fn read(&mut self, address: u32) -> Open {
        let word = &mut self.words[address as usize / 4];
        let expected = match map::find(address, self.board.queues).map(|(register, _)| register) {
            Some(map::PKT_IN_QUEUE | map::BYTES_IN_QUEUE) => return Open::Level(address),
            Some(map::TIME) => self.time as u32,
            Some(map::FLIP) => !*word as u32,
            Some(Register {
                access: Access::Counter,
                ..
            }) => {
                let count = std::mem::take(word);
                count as u32 | u32::from(count >> 31 != 0) << 31
            }
            None
            | Some(Register {
                access: Access::Action,
                ..
            }) => UNMAPPED,
            Some(_) => *word as u32,
        };
        Open::Read { address, expected }
    }

    /// Follows one clock, after the ports have. `is_writing` says that a core has yet to get a write.
    pub fn check(
        &mut self,
        inputs: &Inputs,
        outputs: &Outputs,
        is_writing: bool,
    ) -> Complaint<Option<(usize, Effect)>> {
        self.clocks += 1;
        if self.clocks >= self.get(map::CLOCK_MHZ.address) {
            (self.time, self.clocks) = (self.time + 1, 0);
        }
        let resetting = std::mem::take(&mut self.resetting);
        if resetting & CLEAR_COUNTERS != 0 {
            self.restore(|access| access == Access::Counter);
        }
        if resetting & RESET_SETTINGS != 0 {
            self.restore(|access| matches!(access, Access::Setting(_)));
        }
        if let Some(Open::Level(address)) = self.open {
            self.open = Some(Open::Read {
                address,
                expected: self.get(address),
            });
        }

        require!(
            !outputs.has(Outputs::NOT_OKAY),
            "a response on the register bus is not OKAY"
        );
        if outputs.has(Outputs::BVALID) {
            require!(
                matches!(self.open, Some(Open::Write)),
                "a write response came with no write"
            );
            require!(!is_writing, "a write was answered before the core had it");
            self.open.take_if(|_| inputs.has(Inputs::BREADY));
        }
        if outputs.has(Outputs::RVALID) {
            let Some(Open::Read { address, expected }) = self.open else {
                return Err("a read response came with no read".to_owned());
            };
            let actual = outputs.value;
            require!(
                actual == expected
                    || (address & !3 == map::TIME.address && self.is_near(actual, expected)),
                "register {address:#05x} ({}) read as {actual:#x}, expected {expected:#x}",
                map::find(address, self.board.queues)
                    .map_or("unmapped", |(register, _)| register.name)
            );
            self.open.take_if(|_| inputs.has(Inputs::RREADY));
        }

        let mut effect = None;
        let address = inputs.address % (4 * WORDS as u32);
        if inputs.has(Inputs::AWVALID) && outputs.has(Outputs::AWREADY) {
            require!(
                inputs.has(Inputs::WVALID) && outputs.has(Outputs::WREADY),
                "an address was taken without its data"
            );
            self.open = Some(Open::Write);
            if let Some((register, port)) = map::find(address, self.board.queues) {
                effect = self
                    .write(register, port, inputs)
                    .map(|effect| (port, effect));
            }
        }
        if inputs.has(Inputs::ARVALID) && outputs.has(Outputs::ARREADY) {
            self.open = Some(self.read(address));
        }
        Ok(effect)
    }
}
