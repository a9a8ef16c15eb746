//! RFC 8290 as it is written, with its searches and loops, around the f64 CoDel.

use std::collections::VecDeque;

use aqm_model::units::Picos;

use super::flows::{Discipline, Frame};
use super::reference::Codel;

struct Flow {
    frames: VecDeque<Frame>,
    bytes: u32,
    deficit: i64,
    is_listed: bool,
    codel: Codel,
}

impl Flow {
    fn pop(&mut self) -> Option<Frame> {
        let frame = self.frames.pop_front()?;
        self.bytes -= frame.length;
        Some(frame)
    }

    /// The first packet that CoDel does not drop.
    fn dequeue(&mut self, now: Picos) -> Option<Frame> {
        loop {
            let frame = self.pop()?;
            let [now, sojourn] = [now, now - frame.since].map(|picos| picos as f64 / 1e12);
            match self.codel.schedule(now, sojourn, self.bytes) {
                Some((_, due)) if now >= due => self.codel.drop(now),
                _ => return Some(frame),
            }
        }
    }
}

pub struct FqCodel {
    flows: Vec<Flow>,
    new: VecDeque<usize>,
    old: VecDeque<usize>,
    limit: usize,
}

const QUANTUM: i64 = 1514;

impl FqCodel {
    /// `as_ns3` gives CoDel ns-3's two departures from its RFC.
    pub fn new(flows: usize, limit: u32, as_ns3: bool) -> Self {
        let flow = |_| Flow {
            frames: VecDeque::new(),
            bytes: 0,
            deficit: 0,
            is_listed: false,
            codel: Codel::new(5e-3, 0.1, as_ns3),
        };
        Self {
            flows: (0..flows).map(flow).collect(),
            new: VecDeque::new(),
            old: VecDeque::new(),
            limit: limit as usize,
        }
    }
}

impl Discipline for FqCodel {
    fn enqueue(&mut self, frame: Frame) {
        let flow = &mut self.flows[usize::from(frame.flow)];
        flow.frames.push_back(frame);
        flow.bytes += frame.length;
        if !flow.is_listed {
            (flow.is_listed, flow.deficit) = (true, QUANTUM);
            self.new.push_back(frame.flow.into());
        }
        let packets: usize = self.flows.iter().map(|flow| flow.frames.len()).sum();
        if packets > self.limit {
            let fattest = self.flows.iter_mut().max_by_key(|flow| flow.bytes);
            fattest.unwrap().pop();
        }
    }

    fn dequeue(&mut self, now: Picos) -> Option<Frame> {
        loop {
            let is_new = !self.new.is_empty();
            let list = if is_new { &mut self.new } else { &mut self.old };
            let index = *list.front()?;
            let flow = &mut self.flows[index];
            let keeps_a_place = if flow.deficit <= 0 {
                flow.deficit += QUANTUM;
                true
            } else if let Some(frame) = flow.dequeue(now) {
                flow.deficit -= i64::from(frame.length);
                return Some(frame);
            } else {
                is_new
            };
            list.pop_front();
            flow.is_listed = keeps_a_place;
            if keeps_a_place {
                self.old.push_back(index);
            }
        }
    }
}
