//! A real queue, which fills and drains as the core decides.

use std::collections::VecDeque;

use crate::{Beat, MAX_BYTES, Packet, Response, Verdict};

/// The waiting packets of each queue, with their times of arrival.
pub struct Backlog {
    queues: Vec<VecDeque<(Packet, u32)>>,
    packets: u32,
    bytes: u32,
}

impl Backlog {
    pub fn new(queues: u8) -> Self {
        Self {
            queues: vec![VecDeque::new(); usize::from(queues.max(1))],
            packets: 0,
            bytes: 0,
        }
    }

    pub fn clear(&mut self) {
        self.queues.iter_mut().for_each(VecDeque::clear);
        (self.packets, self.bytes) = (0, 0);
    }

    /// `wanted` if it holds a packet, or else any queue that does.
    fn occupied(&self, wanted: u8) -> Option<usize> {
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
    pub fn describe(&mut self, beat: &mut Beat, room: u32, next_queue: u8) {
        let served = self.occupied(next_queue);
        beat.sojourn = served.map_or(0, |queue| beat.time.wrapping_sub(self.queues[queue][0].1));
        match served.filter(|_| beat.has(Beat::DEPARTURE)) {
            Some(queue) => {
                beat.departure = Packet {
                    queue: queue as u8,
                    ..self.pop(queue).unwrap_or_default()
                }
            }
            None => beat.flags &= !Beat::DEPARTURE,
        }
        (beat.packets, beat.bytes) = (self.packets as u16, self.bytes);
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
        let queue = usize::from(response.queue) % self.queues.len();
        let makes_room = dropped && response.arrival.hits_head();
        let joins = if makes_room {
            self.pop(queue).is_some()
        } else {
            !dropped && !beat.has(Beat::FULL)
        };
        if beat.has(Beat::ARRIVAL) && joins && self.bytes + beat.arrival.length <= MAX_BYTES {
            self.queues[queue].push_back((beat.arrival, beat.time));
            self.packets += 1;
            self.bytes += beat.arrival.length;
        }
    }
}
