//! A port's RAM: what it holds, and the size that a set-up needs.

use crate::aqm::{Buffer, Config, Target, Unit};
use crate::units::show_seconds;

/// A full Ethernet frame with two tags. A set-up's packets may be longer still.
const FULL_FRAME: u32 = 1522;
/// A shortest frame without its check sequence.
const SHORTEST_FRAME: u32 = 60;
const BYTES_RANGE: (u32, u32) = (1 << 12, 1 << 26);
const PACKETS_RANGE: (u32, u32) = (16, 1 << 15);

/// The sizes that a port was built with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ram {
    pub bytes: u32,
    /// A ring's slots. Linked lists have one for each cell.
    pub packets: u32,
    pub queues: u16,
    /// The unit in which frames take it.
    pub cell_bytes: u32,
}

fn full_frame(config: &Config) -> u32 {
    FULL_FRAME.max(config.settings.link.mean_packet)
}

impl Ram {
    /// As `cell_bytes` of `rtl/queue/aqm_oq_pkg.sv` has it, for transfers of `word` bytes.
    pub fn new(bytes: u32, packets: u32, queues: u16, word: usize) -> Self {
        let word = word as u32;
        Self {
            bytes,
            packets,
            queues,
            cell_bytes: if queues == 1 {
                word
            } else {
                (4 * word).max(64)
            },
        }
    }

    /// The smallest that holds the buffer of `config`, or else the largest there is.
    pub fn sized_for(config: &Config, queues: u16, word: usize) -> Self {
        let mut ram = Self::new(BYTES_RANGE.0, PACKETS_RANGE.0, queues, word);
        let frame = full_frame(config);
        let (frames, most_packets) = match config.settings.link.buffer {
            Buffer::Packets(packets) => (packets, packets),
            Buffer::Bytes(bytes) => (bytes.div_ceil(frame), bytes / SHORTEST_FRAME),
        };
        // One frame is on the link, and one arrives over the limit to push out another.
        while ram.frames_of(frame) < frames.saturating_add(2) && ram.bytes < BYTES_RANGE.1 {
            ram.bytes *= 2;
            ram.packets = PACKETS_RANGE.1;
        }
        let slots = most_packets.saturating_add(2);
        ram.packets = slots
            .clamp(PACKETS_RANGE.0, PACKETS_RANGE.1)
            .next_power_of_two();
        ram
    }

    pub fn is_linked(&self) -> bool {
        self.queues > 1
    }

    pub fn cells(&self) -> u32 {
        self.bytes / self.cell_bytes
    }

    /// The cells that may be in use while an arrival still fits. Linked lists keep the rest for
    /// frames on their way in.
    pub fn usable_cells(&self) -> u32 {
        let reserve = if self.is_linked() {
            (self.bytes / 4).min(16_384)
        } else {
            0
        };
        self.cells() - reserve / self.cell_bytes
    }

    pub fn cells_of(&self, length: u32) -> u32 {
        length.div_ceil(self.cell_bytes)
    }

    /// How many frames of `length` bytes it holds.
    pub fn frames_of(&self, length: u32) -> u32 {
        let frames = self.usable_cells() / self.cells_of(length);
        if self.is_linked() {
            frames
        } else {
            frames.min(self.packets)
        }
    }

    /// Why it cannot be set up as `config` says, if it cannot.
    pub fn shortfall(&self, config: &Config) -> Option<String> {
        let frame = full_frame(config);
        let frames = self.frames_of(frame);
        let buffer = match config.settings.link.buffer {
            Buffer::Packets(packets) if packets > frames => format!("{packets} packets"),
            Buffer::Bytes(bytes) if bytes / frame > frames => format!("{bytes} bytes"),
            _ if config.queues > self.queues => {
                return Some(format!(
                    "the set-up uses {} queues, and there are {}",
                    config.queues, self.queues
                ));
            }
            _ => return None,
        };
        Some(format!(
            "the buffer is {buffer}, and a RAM of {} bytes and {} packets holds only {frames} \
             frames of {frame} bytes",
            self.bytes, self.packets
        ))
    }
}

/// A warning for each threshold or target of `config` that its buffer cannot reach.
pub fn beyond_the_buffer(config: &Config) -> Vec<String> {
    let (settings, link) = (&config.settings, config.settings.link);
    let (packets, bytes) = match link.buffer {
        Buffer::Packets(packets) => (
            packets.into(),
            f64::from(packets) * f64::from(full_frame(config)),
        ),
        Buffer::Bytes(bytes) => (link.buffer_packets(), bytes.into()),
    };
    let mut warnings = Vec::new();
    for param in settings.algorithm.params {
        let most = match param.unit {
            Unit::Level if settings.counts_bytes() => bytes / 1024.0,
            Unit::Level => packets,
            _ => continue,
        };
        if settings.get(param) > most {
            warnings.push(format!(
                "{} is {}, beyond the buffer of {}, so the backlog never reaches it",
                param.name,
                settings.show(param),
                param.show(most, settings.counts_bytes())
            ));
        }
    }
    let longest = link.seconds_for(bytes);
    if let Some(Target::Seconds(target)) = config.target
        && target > longest
    {
        warnings.push(format!(
            "the target is {}, but the link sends a full buffer in {}, so the delay never reaches it",
            show_seconds(target),
            show_seconds(longest)
        ));
    }
    warnings
}
