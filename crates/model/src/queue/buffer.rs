//! Packet storage: one or more first-in, first-out queues under one limit.

use std::collections::VecDeque;

use crate::units::Picos;
use crate::{Config, Ecn, MAX_BYTES, MAX_PACKETS, Packet};

/// A packet in a queue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Queued<T> {
    /// What the core knows of it. A mark makes its ECN field CE.
    pub packet: Packet,
    /// When it arrived.
    pub since: Picos,
    /// Whether this queue marked it.
    pub marked: bool,
    /// What the queue's user attached to it.
    pub payload: T,
}

struct Fifo<T> {
    waiting: VecDeque<Queued<T>>,
    /// So many packets at the front cannot take a mark, and no search visits them again.
    searched: usize,
}

pub(super) struct SharedBuffer<T> {
    queues: Vec<Fifo<T>>,
    packets: u32,
    bytes: u32,
    capacity: Capacity,
}

/// The rule by which an arrival fits in a buffer.
#[derive(Debug, Clone, Copy)]
pub struct Capacity {
    packets: u32,
    bytes: u32,
    headroom: u32,
}

impl Capacity {
    /// That of the buffer that `config` is for.
    pub fn of(config: &Config) -> Self {
        let (packets, bytes) = limits(config.settings.link.buffer);
        Self {
            packets,
            bytes,
            // An empty buffer takes any packet that fits.
            headroom: config.headroom.min(bytes),
        }
    }

    /// Whether a packet of `length` fits behind a backlog of `packets` and `bytes`.
    #[inline]
    pub fn has_room(&self, packets: u32, bytes: u32, length: u32) -> bool {
        packets < self.packets && bytes + length.max(self.headroom) <= self.bytes
    }
}

/// The most packets and the most bytes in a buffer of this size.
pub fn limits(size: crate::Buffer) -> (u32, u32) {
    match size {
        crate::Buffer::Packets(packets) => (packets.min(MAX_PACKETS), MAX_BYTES),
        crate::Buffer::Bytes(bytes) => (MAX_PACKETS, bytes.min(MAX_BYTES)),
    }
}

impl<T> SharedBuffer<T> {
    pub fn new(config: &Config) -> Self {
        let queues = (0..config.settings.algorithm.queue_count().max(1))
            .map(|_| Fifo {
                waiting: VecDeque::new(),
                searched: 0,
            })
            .collect();
        Self {
            queues,
            packets: 0,
            bytes: 0,
            capacity: Capacity::of(config),
        }
    }

    pub fn packets(&self) -> u32 {
        self.packets
    }

    pub fn bytes(&self) -> u32 {
        self.bytes
    }

    pub fn has_room_for(&self, length: u32) -> bool {
        self.capacity.has_room(self.packets, self.bytes, length)
    }

    /// It can be, from an arrival that evicts until the discards are made.
    pub fn is_over_limit(&self) -> bool {
        self.packets > self.capacity.packets || self.bytes > self.capacity.bytes
    }

    /// The number of the queue `wanted`, if it holds a packet.
    #[inline]
    pub fn occupied(&self, wanted: u16) -> Option<u16> {
        let queue = self.queues.get(usize::from(wanted))?;
        (!queue.waiting.is_empty()).then_some(wanted)
    }

    pub fn could_ever_hold(&self, length: u32) -> bool {
        length <= self.capacity.bytes
    }

    /// The queue `wanted`, or the first if there is no such queue.
    pub fn queue_to_join(&self, wanted: u16) -> u16 {
        if usize::from(wanted) < self.queues.len() {
            wanted
        } else {
            0
        }
    }

    /// The queue `wanted` if it holds a packet, or else the first that does.
    #[inline]
    pub fn queue_to_serve(&self, wanted: u16) -> Option<u16> {
        if self.packets == 0 {
            return None;
        }
        let first = || (0..self.queues.len() as u16).find_map(|queue| self.occupied(queue));
        self.occupied(wanted).or_else(first)
    }

    /// Appends a packet.
    #[inline]
    pub fn push(&mut self, queue: u16, mut queued: Queued<T>) {
        self.packets += 1;
        self.bytes += queued.packet.length;
        queued.packet.queue = queue as u8;
        self.queues[usize::from(queue)].waiting.push_back(queued);
    }

    #[inline]
    pub fn pop(&mut self, queue: u16) -> Option<Queued<T>> {
        let queue = &mut self.queues[usize::from(queue)];
        let queued = queue.waiting.pop_front()?;
        queue.searched = queue.searched.saturating_sub(1);
        self.packets -= 1;
        self.bytes -= queued.packet.length;
        Some(queued)
    }

    /// The packet nearest the front that is ECN-capable and not yet CE. The caller marks it.
    pub fn first_markable(&mut self, queue: u16) -> Option<&mut Queued<T>> {
        let Fifo { waiting, searched } = &mut self.queues[usize::from(queue)];
        waiting
            .range_mut(*searched..)
            .inspect(|_| *searched += 1)
            .find(|queued| matches!(queued.packet.ecn, Ecn::Ect0 | Ecn::Ect1))
    }

    /// When the oldest packet arrived.
    pub fn oldest(&self) -> Option<Picos> {
        self.queues
            .iter()
            .filter_map(|queue| Some(queue.waiting.front()?.since))
            .min()
    }
}
