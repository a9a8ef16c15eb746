//! Packet storage: one or more first-in, first-out queues under one limit.

use std::collections::VecDeque;

use crate::units::Picos;
use crate::{Ecn, MAX_BYTES, MAX_PACKETS, Packet};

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
    max_packets: u32,
    max_bytes: u32,
}

/// The most packets and the most bytes in a buffer of this size.
pub fn limits(size: crate::Buffer) -> (u32, u32) {
    match size {
        crate::Buffer::Packets(packets) => (packets.min(MAX_PACKETS), MAX_BYTES),
        crate::Buffer::Bytes(bytes) => (MAX_PACKETS, bytes.min(MAX_BYTES)),
    }
}

impl<T> SharedBuffer<T> {
    pub fn new(size: crate::Buffer, queues: u8) -> Self {
        let (max_packets, max_bytes) = limits(size);
        let queues = (0..queues.max(1))
            .map(|_| Fifo {
                waiting: VecDeque::new(),
                searched: 0,
            })
            .collect();
        Self {
            queues,
            packets: 0,
            bytes: 0,
            max_packets,
            max_bytes,
        }
    }

    pub fn packets(&self) -> u32 {
        self.packets
    }

    pub fn bytes(&self) -> u32 {
        self.bytes
    }

    pub fn has_room_for(&self, length: u32) -> bool {
        self.packets < self.max_packets && length <= self.max_bytes - self.bytes
    }

    pub fn could_ever_hold(&self, length: u32) -> bool {
        length <= self.max_bytes
    }

    /// The queue `wanted`, or the first if there is no such queue.
    pub fn queue_to_join(&self, wanted: u8) -> u8 {
        if usize::from(wanted) < self.queues.len() {
            wanted
        } else {
            0
        }
    }

    /// The queue `wanted` if it holds a packet, or else the first that does.
    #[inline]
    pub fn queue_to_serve(&self, wanted: u8) -> Option<u8> {
        match self.queues.get(usize::from(wanted)) {
            Some(queue) if !queue.waiting.is_empty() => Some(wanted),
            _ => self
                .queues
                .iter()
                .position(|queue| !queue.waiting.is_empty())
                .map(|queue| queue as u8),
        }
    }

    /// Appends a packet for which there is room.
    #[inline]
    pub fn push(&mut self, queue: u8, mut queued: Queued<T>) {
        self.packets += 1;
        self.bytes += queued.packet.length;
        queued.packet.queue = queue;
        self.queues[usize::from(queue)].waiting.push_back(queued);
    }

    #[inline]
    pub fn pop(&mut self, queue: u8) -> Option<Queued<T>> {
        let queue = &mut self.queues[usize::from(queue)];
        let queued = queue.waiting.pop_front()?;
        queue.searched = queue.searched.saturating_sub(1);
        self.packets -= 1;
        self.bytes -= queued.packet.length;
        Some(queued)
    }

    /// The packet nearest the front that is ECN-capable and not yet CE. The caller marks it.
    pub fn first_markable(&mut self, queue: u8) -> Option<&mut Queued<T>> {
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
