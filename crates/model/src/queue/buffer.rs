//! Packet storage: one or more first-in, first-out lanes under one limit.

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

struct Lane<T> {
    waiting: VecDeque<Queued<T>>,
    /// So many packets at the front cannot take a mark, and no search visits them again.
    searched: usize,
}

pub(super) struct Buffer<T> {
    lanes: Vec<Lane<T>>,
    packets: u32,
    bytes: u32,
    most_packets: u32,
    most_bytes: u32,
}

/// The most packets and the most bytes in a buffer of this size.
pub fn limits(size: crate::Buffer) -> (u32, u32) {
    match size {
        crate::Buffer::Packets(packets) => (packets.min(MAX_PACKETS), MAX_BYTES),
        crate::Buffer::Bytes(bytes) => (MAX_PACKETS, bytes.min(MAX_BYTES)),
    }
}

impl<T> Buffer<T> {
    pub fn new(size: crate::Buffer, lanes: u8) -> Self {
        let (most_packets, most_bytes) = limits(size);
        let lanes = (0..lanes.max(1))
            .map(|_| Lane {
                waiting: VecDeque::new(),
                searched: 0,
            })
            .collect();
        Self {
            lanes,
            packets: 0,
            bytes: 0,
            most_packets,
            most_bytes,
        }
    }

    pub fn packets(&self) -> u32 {
        self.packets
    }

    pub fn bytes(&self) -> u32 {
        self.bytes
    }

    pub fn has_room_for(&self, length: u32) -> bool {
        self.packets < self.most_packets && length <= self.most_bytes - self.bytes
    }

    pub fn could_ever_hold(&self, length: u32) -> bool {
        length <= self.most_bytes
    }

    /// The lane `wanted`, or the first if there is no such lane.
    pub fn lane_to_join(&self, wanted: u8) -> u8 {
        if usize::from(wanted) < self.lanes.len() {
            wanted
        } else {
            0
        }
    }

    /// The lane `wanted` if it holds a packet, or else the first that does.
    #[inline]
    pub fn lane_to_serve(&self, wanted: u8) -> Option<u8> {
        match self.lanes.get(usize::from(wanted)) {
            Some(lane) if !lane.waiting.is_empty() => Some(wanted),
            _ => self
                .lanes
                .iter()
                .position(|lane| !lane.waiting.is_empty())
                .map(|lane| lane as u8),
        }
    }

    /// Appends a packet for which there is room.
    #[inline]
    pub fn push(&mut self, lane: u8, mut queued: Queued<T>) {
        self.packets += 1;
        self.bytes += queued.packet.length;
        queued.packet.queue = lane;
        self.lanes[usize::from(lane)].waiting.push_back(queued);
    }

    #[inline]
    pub fn pop(&mut self, lane: u8) -> Option<Queued<T>> {
        let lane = &mut self.lanes[usize::from(lane)];
        let queued = lane.waiting.pop_front()?;
        lane.searched = lane.searched.saturating_sub(1);
        self.packets -= 1;
        self.bytes -= queued.packet.length;
        Some(queued)
    }

    /// The packet nearest the front that is ECN-capable and not yet CE. The caller marks it.
    pub fn first_markable(&mut self, lane: u8) -> Option<&mut Queued<T>> {
        let Lane { waiting, searched } = &mut self.lanes[usize::from(lane)];
        waiting
            .range_mut(*searched..)
            .inspect(|_| *searched += 1)
            .find(|queued| matches!(queued.packet.ecn, Ecn::Ect0 | Ecn::Ect1))
    }

    /// When the oldest packet arrived.
    pub fn oldest(&self) -> Option<Picos> {
        self.lanes
            .iter()
            .filter_map(|lane| Some(lane.waiting.front()?.since))
            .min()
    }
}
