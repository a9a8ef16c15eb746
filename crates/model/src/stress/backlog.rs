//! A real queue, which fills and drains as the core decides.

use std::collections::VecDeque;

use crate::{Algorithm, Beat, MAX_BYTES, Packet, Response, Verdict};

/// The waiting packets of each queue, with their times of arrival.
pub struct Backlog {
    queues: Vec<VecDeque<(Packet, u32)>>,
    packets: u32,
    bytes: u32,
    has_flow_queues: bool,
    /// The queue that an eviction is taking packets from.
    victim: Option<u16>,
}

impl Backlog {
    pub fn new(algorithm: &Algorithm) -> Self {
        Self {
            queues: vec![VecDeque::new(); usize::from(algorithm.queue_count().max(1))],
            packets: 0,
            bytes: 0,
            has_flow_queues: algorithm.has_flow_queues(),
            victim: None,
        }
    }

    pub fn clear(&mut self) {
        self.queues.iter_mut().for_each(VecDeque::clear);
        (self.packets, self.bytes, self.victim) = (0, 0, None);
    }

    /// `wanted` if it holds a packet, or else any queue that does.
    fn occupied(&self, wanted: u16) -> Option<usize> {
        let wanted = usize::from(wanted);
        let holds = |queue: &usize| {
            self.queues
                .get(*queue)
                .is_some_and(|queue| !queue.is_empty())
        };
        if self.packets == 0 {
            None
        } else {
            Some(wanted)
                .filter(holds)
                .or_else(|| (0..self.queues.len()).find(holds))
        }
    }

    fn pop(&mut self, queue: usize) -> Option<Packet> {
        let (packet, _) = self.queues[queue].pop_front()?;
        self.packets -= 1;
        self.bytes -= packet.length;
        Some(packet)
    }

    /// Makes `beat` true of this queue, which has `room` for that many packets, and takes its
    /// departure out.
    pub fn describe(&mut self, beat: &mut Beat, room: u32, next_queue: u16) {
        let over_limit = self.packets > room || self.bytes > MAX_BYTES;
        self.victim = self.victim.filter(|_| over_limit);
        if self.victim.is_some() {
            beat.flags = beat.flags & !Beat::ARRIVAL | Beat::DEPARTURE;
        }
        let served = self.occupied(self.victim.unwrap_or(next_queue));
        beat.sojourn = served.map_or(0, |queue| beat.time.wrapping_sub(self.queues[queue][0].1));
        match served.filter(|_| beat.has(Beat::DEPARTURE)) {
            Some(queue) => {
                beat.departure = Packet {
                    queue: queue as u8,
                    ..self.pop(queue).unwrap_or_default()
                };
                if self.has_flow_queues {
                    beat.set_departure_queue(queue as u16);
                    beat.set_discard(self.victim.is_some());
                }
            }
            None => beat.flags &= !Beat::DEPARTURE,
        }
        (beat.packets, beat.bytes) = (self.packets as u16, self.bytes.min(MAX_BYTES));
        let full = self.packets >= room || self.bytes + beat.arrival.length > MAX_BYTES;
        beat.flags &= !(Beat::FULL | if served.is_some() { Beat::IDLE } else { 0 });
        beat.flags |= if full && beat.has(Beat::ARRIVAL) {
            Beat::FULL
        } else {
            0
        };
    }

    /// Carries out the decision on the beat's arrival.
    pub fn follow(&mut self, beat: &Beat, response: &Response) {
        let dropped = response.arrival.verdict() == Verdict::Drop;
        let queue = usize::from(response.queue_to_join()) % self.queues.len();
        if response.arrival.evicts() {
            self.victim = Some(response.queue_to_serve());
            return self.push(queue, beat);
        }
        let makes_room = dropped && response.arrival.hits_head();
        let joins = if makes_room {
            self.pop(queue).is_some()
        } else {
            !dropped && !beat.has(Beat::FULL)
        };
        if beat.has(Beat::ARRIVAL) && joins && self.bytes + beat.arrival.length <= MAX_BYTES {
            self.push(queue, beat);
        }
    }

    fn push(&mut self, queue: usize, beat: &Beat) {
        self.queues[queue].push_back((beat.arrival, beat.time));
        self.packets += 1;
        self.bytes += beat.arrival.length;
    }
}
