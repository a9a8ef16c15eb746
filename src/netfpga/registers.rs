//! The block's AXI4-Lite registers, and the writes that set a port up.

use super::clock::Clock;
use crate::aqm::{Buffer, COMMIT_DELAY, Config, Idle, MAX_BYTES, MAX_PACKETS, MIN_TICK_PERIOD};
use crate::{Error, Result};

/// What [`ID`] and [`VERSION`] hold.
pub const ID_VALUE: u32 = u32::from_be_bytes(*b"AQMQ");
pub const VERSION_VALUE: u32 = 1;
/// What a read gives where there is nothing to read.
pub const UNMAPPED: u32 = 0xdead_beef;

/// What an access does to a register.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// It can only be read.
    Read,
    /// 31 bits and an overflow flag, which a read clears.
    Counter,
    /// So many bits that read back as written.
    Setting(u32),
    /// A write has an effect of its own.
    Action,
}

/// A 32-bit register of the block, or one of each port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Register {
    /// Its name in the C header.
    pub name: &'static str,
    /// Its byte address; port 0's, if each port has one.
    pub address: u32,
    /// The distance to the next port's; 0 if the ports share it.
    pub stride: u32,
    /// How it behaves.
    pub access: Access,
    /// What it holds.
    pub about: &'static str,
}

impl Register {
    /// Its address at `port`.
    pub const fn at(&self, port: usize) -> u32 {
        self.address + self.stride * port as u32
    }

    /// A write of `value` to it at `port`.
    pub const fn write(&self, port: usize, value: u32) -> Write {
        Write {
            address: self.at(port),
            value,
            name: self.name,
        }
    }
}

macro_rules! registers {
    ($($name:ident $address:literal $stride:literal $access:expr, $about:literal;)*) => {
        $(
            #[doc = $about]
            pub const $name: Register =
                Register { name: stringify!($name), address: $address, stride: $stride, access: $access, about: $about };
        )*
        /// Every register, by address.
        pub const ALL: &[Register] = &[$($name),*];
    };
}

use Access::{Action, Counter, Read, Setting};

registers! {
    ID 0x000 0 Read, "0x41514d51, `AQMQ`";
    VERSION 0x004 0 Read, "the version of this map: 1";
    RESET 0x008 0 Action, "bit 0 clears the counters, bit 4 resets the block's settings";
    FLIP 0x00c 0 Setting(32), "reads as the complement of what was written";
    DEBUG 0x010 0 Setting(32), "has no effect";
    PKT_IN 0x014 0 Counter, "frames that entered";
    PKT_OUT 0x018 0 Counter, "frames that left, on all ports";
    PKT_STORED 0x01c 0x1c Counter, "frames that joined the queue";
    BYTES_STORED 0x020 0x1c Counter, "their bytes";
    PKT_REMOVED 0x024 0x1c Counter, "frames that left the buffer, sent or dropped at the head";
    BYTES_REMOVED 0x028 0x1c Counter, "their bytes";
    PKT_DROPPED 0x02c 0x1c Counter, "frames dropped on arrival";
    BYTES_DROPPED 0x030 0x1c Counter, "their bytes";
    PKT_IN_QUEUE 0x034 0x1c Read, "the backlog in packets";
    VALUE_LOW 0x100 0 Setting(32), "bits 31:0 of the value for `CORE_WRITE`";
    VALUE_HIGH 0x104 0 Setting(32), "bits 63:32 of it";
    CLOCK_MHZ 0x108 0 Setting(10), "whole clocks in a microsecond";
    TIME 0x10c 0 Action, "microseconds, wrapping; read it at any time, set it only while the queues are empty";
    BUFFER_BYTES 0x110 0 Read, "that parameter";
    BUFFER_PACKETS 0x114 0 Read, "that parameter";
    NO_PORT 0x118 0 Counter, "frames for no port that exists";
    BAD_LENGTH 0x11c 0 Counter, "frames dropped for their length";
    NAME_LOW 0x120 0 Read, "the last four characters of `ALGORITHM`, the last in bits 7:0";
    NAME_HIGH 0x124 0 Read, "the four before them";
    CLOCK_FRACTION 0x128 0 Setting(16), "the fraction of `CLOCK_MHZ`, Q0.16";
    CLOCK_PERIOD 0x12c 0 Setting(16), "microseconds in a clock, Q0.16, for sojourns finer than 1 us; 0 for whole ones";
    HASH_SEED 0x130 0 Setting(32), "seeds the flow hash";
    QUEUES 0x134 0 Read, "the queues at each port";
    CELL_BYTES 0x138 0 Read, "the unit in which frames take the RAM";
    LIMIT_PACKETS 0x200 0x80 Setting(16), "the most packets that wait; `BUFFER_PACKETS` after reset";
    LIMIT_BYTES 0x204 0x80 Setting(27), "the most bytes that wait; `BUFFER_BYTES` after reset";
    TICK_PERIOD 0x208 0x80 Setting(32), "clocks between ticks; 0 for none";
    COMMIT_DELAY_CLOCKS 0x20c 0x80 Setting(16), "clocks from a tick to its commit; 0 for none";
    IDLE_SPAN 0x210 0x80 Setting(32), "clocks between idle beats, Q24.8, 1 or more";
    MODE 0x214 0x80 Setting(4), "bits 1:0 idle timer (off, once, while empty, while silent); 2 ask on departure; 3 enable";
    CORE_WRITE 0x218 0x80 Action, "sends the value to the core's register with this number";
    BYTES_IN_QUEUE 0x21c 0x80 Read, "the backlog in bytes";
    AVERAGE 0x220 0x80 Read, "the core's `average` probe";
    PROBABILITY 0x224 0x80 Read, "the core's `probability` probe, Q1.31";
    PKT_HEAD_DROPPED 0x228 0x80 Counter, "the removed frames that were dropped";
    BYTES_HEAD_DROPPED 0x22c 0x80 Counter, "their bytes";
    PKT_MARKED 0x230 0x80 Counter, "frames sent with a mark of this queue";
    PKT_FULL 0x234 0x80 Counter, "arrivals that found no room";
    HEADROOM 0x238 0x80 Setting(16), "an arrival needs so many bytes below `LIMIT_BYTES`, even if it is shorter";
    PKT_OVERRUN 0x23c 0x80 Counter, "frames lost before the core was asked";
}

/// The registers that a block exported by version 0.1.0 lacks.
pub(super) const ADDED: [Register; 7] = [
    CLOCK_FRACTION,
    CLOCK_PERIOD,
    HASH_SEED,
    QUEUES,
    CELL_BYTES,
    HEADROOM,
    PKT_OVERRUN,
];

/// [`MODE`]: one idle beat when the link falls silent.
pub const MODE_IDLE_ONCE: u32 = 1;
/// [`MODE`]: an idle beat for each span with no packet waiting.
pub const MODE_IDLE_WHILE_EMPTY: u32 = 2;
/// [`MODE`]: an idle beat for each span with the link silent.
pub const MODE_IDLE_WHILE_SILENT: u32 = 3;
/// [`MODE`]: ask the core about departures.
pub const MODE_DEPARTURES: u32 = 1 << 2;
/// [`MODE`]: carry out the core's decisions. Without it the port is drop-tail.
pub const MODE_ENABLE: u32 = 1 << 3;

/// One write over AXI4-Lite.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Write {
    /// Bytes from the block's base address.
    pub address: u32,
    /// The value.
    pub value: u32,
    /// The register; for [`CORE_WRITE`], the core's.
    pub name: &'static str,
}

/// The register at `address` among those of `queues` ports, and its port.
pub(super) fn find(address: u32, queues: usize) -> Option<(Register, usize)> {
    ALL.iter().find_map(|register| {
        Some((
            *register,
            (0..queues).find(|port| register.at(*port) == address & !3)?,
        ))
    })
}

/// What [`NAME_HIGH`] and [`NAME_LOW`] hold for an algorithm.
pub fn name_bits(name: &str) -> u64 {
    name.bytes()
        .fold(0, |bits, byte| bits << 8 | u64::from(byte))
}

/// The `Setup` parameter of `aqm_axis_queue` that makes `writes`.
pub fn setup_literal(writes: &[Write]) -> String {
    let entry = |write: &Write| format!("{:08x}_{:08x}", write.address, write.value);
    let entries: Vec<String> = writes.iter().map(entry).collect();
    format!("{}'h{}", 64 * writes.len(), entries.join("_"))
}

/// The writes to the registers that the ports share, for ports set up as `config` says.
pub fn shared_writes(config: &Config, hash_seed: Option<u32>, clock: Clock) -> Vec<Write> {
    let mut writes = vec![CLOCK_MHZ.write(0, clock.whole_mhz())];
    writes.extend((clock.fraction() != 0).then(|| CLOCK_FRACTION.write(0, clock.fraction())));
    writes.extend(
        config
            .fine_sojourn
            .then(|| CLOCK_PERIOD.write(0, clock.period())),
    );
    writes.extend(hash_seed.map(|seed| HASH_SEED.write(0, seed)));
    writes
}

/// The writes that set `port` up as `config` says. With one queue, it is drop-tail until the last of
/// them. A core of several goes on being obeyed, since it counts the frames that it lets in.
pub fn port_writes(config: &Config, seed: u32, port: usize, clock: Clock) -> Result<Vec<Write>> {
    let algorithm = config.settings.algorithm;
    let write = |register: Register, value| register.write(port, value);
    let (packets, bytes) = match config.settings.link.buffer {
        Buffer::Packets(packets) => (packets.min(MAX_PACKETS), MAX_BYTES),
        Buffer::Bytes(bytes) => (MAX_PACKETS, bytes.min(MAX_BYTES)),
    };
    let tick = config
        .tick
        .map(|period| clock.count("the sampling period", period.max(MIN_TICK_PERIOD), 0));
    // On a clock under 150 MHz, a slow update takes longer than the usual delay.
    let commit = match u32::from(algorithm.update_clocks) {
        0 => 0,
        update => clock
            .count("the commit delay", COMMIT_DELAY, 0)?
            .max(update + 2),
    };
    let (idle, span) = match config.idle {
        Idle::Never => (0, 0),
        Idle::Once => (MODE_IDLE_ONCE, 0),
        Idle::WhileEmpty(span) => (MODE_IDLE_WHILE_EMPTY, span),
        Idle::WhileSilent(span) => (MODE_IDLE_WHILE_SILENT, span),
        other => {
            return Err(Error::input(format!(
                "the block has no idle timer like {other:?}"
            )));
        }
    };
    let mut writes = Vec::from_iter((algorithm.queues == 1).then(|| write(MODE, 0)));
    writes.extend([
        write(TICK_PERIOD, 0),
        write(LIMIT_PACKETS, packets),
        write(LIMIT_BYTES, bytes),
    ]);
    writes.extend(
        (config.headroom != 0).then(|| write(HEADROOM, config.headroom.min(u16::MAX.into()))),
    );
    for beat in config.writes(seed) {
        let register = algorithm
            .registers
            .iter()
            .find(|register| register.address == beat.address);
        writes.extend([
            write(VALUE_LOW, beat.value() as u32),
            write(VALUE_HIGH, (beat.value() >> 32) as u32),
            Write {
                name: register.map_or("", |register| register.name),
                ..write(CORE_WRITE, beat.address.into())
            },
        ]);
    }
    writes.extend([
        write(IDLE_SPAN, clock.count("the idle packet time", span, 8)?),
        write(COMMIT_DELAY_CLOCKS, commit),
        write(TICK_PERIOD, tick.transpose()?.unwrap_or(0)),
        write(
            MODE,
            idle | if config.departures {
                MODE_DEPARTURES
            } else {
                0
            } | MODE_ENABLE,
        ),
    ]);
    Ok(writes)
}
