//! Open-loop flows through a queueing discipline, each with its number as its hash.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use aqm_model::queue::Queue;
use aqm_model::testing::config;
use aqm_model::units::{Picos, SECOND};
use aqm_model::{Model, Packet};
use serde::Deserialize;

use super::bench::Params;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Frame {
    pub flow: u16,
    pub length: u32,
    pub since: Picos,
}

pub trait Discipline {
    fn enqueue(&mut self, frame: Frame);
    fn dequeue(&mut self, now: Picos) -> Option<Frame>;
}

/// A golden model in a real queue.
pub struct Golden(pub Queue<()>, pub Model);

impl Golden {
    pub fn new(name: &str, buffer: u32, params: Params) -> Self {
        let config = config(name, buffer, params).unwrap();
        let mut core = Model::new(config.settings.algorithm);
        Self(Queue::new(&config, 1, &mut core), core)
    }
}

impl Discipline for Golden {
    fn enqueue(&mut self, frame: Frame) {
        let packet = Packet {
            length: frame.length,
            hash: frame.flow,
            ..Packet::default()
        };
        self.0.arrive(frame.since, packet, (), &mut self.1, &mut ());
    }

    fn dequeue(&mut self, now: Picos) -> Option<Frame> {
        let queued = self.0.depart(now, &mut self.1, &mut ())?;
        Some(Frame {
            flow: queued.packet.hash,
            length: queued.packet.length,
            since: queued.since,
        })
    }
}

/// A row of `mixes.csv`: some like flows in a mix, and what ns-3 made of them.
#[derive(Deserialize)]
pub struct Group {
    pub name: String,
    mbps: f64,
    pub buffer: u32,
    warmup_s: u64,
    end_s: u64,
    pub flows: usize,
    pub load: f64,
    pub size: u32,
    pub offered: u64,
    pub sent: f64,
    pub sojourn_ms: f64,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Totals {
    pub offered: u64,
    pub sent: f64,
    waited_ms: f64,
}

impl Totals {
    pub fn sojourn_ms(&self) -> f64 {
        self.waited_ms / self.sent
    }
}

/// The totals of each group of `mix`.
pub fn run(mix: &[Group], mut discipline: impl Discipline) -> Vec<Totals> {
    // C++'s minstd_rand.
    const MODULUS: u64 = (1 << 31) - 1;
    let nanos_for = |bytes: u32| f64::from(bytes) * (8e3 / mix[0].mbps);
    let groups = mix.iter().enumerate();
    let group_of: Vec<usize> = groups
        .flat_map(|(index, group)| vec![index; group.flows])
        .collect();
    let mut states: Vec<u64> = (0..group_of.len() as u64)
        .map(|flow| 1 + 7_654_321 * flow)
        .collect();
    let mut next = |flow: usize, now: Picos| {
        states[flow] = states[flow] * 48_271 % MODULUS;
        let (group, stretch) = (
            &mix[group_of[flow]],
            -(states[flow] as f64 / MODULUS as f64).ln(),
        );
        let gap = (nanos_for(group.size) / group.load * stretch).round() as Picos * 1000;
        Reverse((now + gap, flow))
    };
    let mut arrivals: BinaryHeap<_> = (0..group_of.len()).map(|flow| next(flow, 0)).collect();
    let (mut totals, mut free_at) = (vec![Totals::default(); mix.len()], None);
    while let Some(Reverse((now, flow))) = arrivals.pop()
        && now < mix[0].end_s * SECOND
    {
        while let Some(time) = free_at.filter(|&time| time <= now) {
            free_at = discipline.dequeue(time).map(|frame| {
                if time >= mix[0].warmup_s * SECOND {
                    let total = &mut totals[group_of[usize::from(frame.flow)]];
                    total.sent += 1.0;
                    total.waited_ms += (time - frame.since) as f64 / 1e9;
                }
                time + nanos_for(frame.length).round() as Picos * 1000
            });
        }
        totals[group_of[flow]].offered += 1;
        discipline.enqueue(Frame {
            flow: flow as u16,
            length: mix[group_of[flow]].size,
            since: now,
        });
        free_at.get_or_insert(now);
        arrivals.push(next(flow, now));
    }
    totals
}
