//! The open loop: a real queue whose backlog does not depend on what the core decides.
//!
//! Time goes in slots of one packet time. A dropped arrival is replaced at once, and the link waits
//! while the backlog is short. The core therefore sees packets, bytes, waits and timers that agree
//! with each other and with its own verdicts, whichever of them it reads.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::subject::{Contender, Decider, Stop};
use crate::Result;
use crate::aqm::queue::Queue;
use crate::aqm::{Beat, Decide, Decision, Ecn, Packet, Response, Verdict, seed_for};
use crate::rtl::Connections;
use crate::units::Picos;

/// The most arrivals in a slot, while the queue fills or the core drops.
const BURST: usize = 4;
/// The most packets in the light traffic of a rest.
const REST_PACKETS: u64 = 2048;

/// The packets of the open loop.
#[derive(Debug, Clone)]
pub struct Path {
    pub length: u32,
    /// The time that the link takes to send one.
    pub slot: Picos,
    /// A block's port map. The model too gets no value that these ports cannot hold.
    pub ports: Option<Arc<Connections>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Level {
    /// Each arrival finds the whole part of this backlog, and each packet waits this many slots.
    Held(f64),
    /// Two arrivals a slot, whatever the backlog.
    Flood,
    /// So many arrivals at once in each slot.
    Burst(u32),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Load {
    pub level: Level,
    /// The ECN field of one flow, or none for eight flows with all four values.
    pub ecn: Option<Ecn>,
}

/// What a core has decided. Arrays go by the ECN field.
#[derive(Debug, Clone, Copy, Default)]
pub struct Counts {
    /// Arrivals that fit.
    pub packets: [u64; 4],
    pub marks: [u64; 4],
    /// Drops other than of an arrival that does not fit.
    pub drops: [u64; 4],
    /// Arrivals that do not fit and that the core did not drop.
    pub missed_overflows: u64,
    /// The sum of |a - b|/(a + b) over successive gaps a and b between signals, in packets.
    pub unevenness: f64,
    pub gap_pairs: u64,
    /// The slots that went by with no signal yet.
    pub quiet_slots: u64,
    signals: u64,
    gap: u64,
    previous_gap: u64,
}

impl Counts {
    pub fn signals(&self) -> u64 {
        self.signals
    }

    pub fn all_packets(&self) -> u64 {
        self.packets.iter().sum()
    }

    fn add(&mut self, decision: Decision, ecn: Ecn) {
        match decision.verdict() {
            Verdict::Pass => return,
            Verdict::Mark => self.marks[ecn as usize] += 1,
            Verdict::Drop => self.drops[ecn as usize] += 1,
        }
        // Two departures can be signalled with no arrival between them.
        let gap = std::mem::take(&mut self.gap).max(1);
        if self.signals >= 2 {
            let pair = gap + self.previous_gap;
            self.unevenness += gap.abs_diff(self.previous_gap) as f64 / pair as f64;
            self.gap_pairs += 1;
        }
        (self.signals, self.previous_gap) = (self.signals + 1, gap);
    }
}

/// A core whose verdicts are counted.
struct Watched {
    decider: Decider,
    ports: Option<Arc<Connections>>,
    counts: Counts,
}

impl Decide for Watched {
    fn decide(&mut self, beat: &Beat) -> Response {
        let response = match &self.ports {
            None => self.decider.decide(beat),
            Some(ports) => {
                let mut clamped = *beat;
                ports.clamp(&mut clamped);
                self.decider.decide(&clamped)
            }
        };
        let counts = &mut self.counts;
        if beat.has(Beat::DEPARTURE) {
            counts.add(response.departure, beat.departure.ecn);
        }
        if beat.has(Beat::FULL) {
            counts.missed_overflows += u64::from(response.arrival.verdict() != Verdict::Drop);
        } else if beat.has(Beat::ARRIVAL) {
            counts.packets[beat.arrival.ecn as usize] += 1;
            counts.gap += 1;
            counts.add(response.arrival, beat.arrival.ecn);
        }
        response
    }

    fn has_golden_average(&self) -> bool {
        self.decider.has_golden_average()
    }
}

pub struct HeldQueue {
    queue: Queue<()>,
    core: Watched,
    path: Path,
    /// The longest wait that only moves the phase of the timers against the packets.
    jitter: Picos,
    now: Picos,
    random: Xoshiro256PlusPlus,
}

impl HeldQueue {
    /// An empty queue around `contender`, just reset.
    pub fn new(contender: &Contender, path: &Path, seed: u64) -> Result<Self> {
        let config = contender.config(0);
        let mut core = Watched {
            decider: contender.open(0, seed)?,
            ports: path.ports.clone(),
            counts: Counts::default(),
        };
        Ok(Self {
            queue: Queue::new(&config, seed_for(seed, 0), &mut core),
            core,
            path: path.clone(),
            jitter: config.tick.unwrap_or(0).clamp(path.slot, 256 * path.slot),
            now: 0,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
        })
    }

    /// All since the latest pause.
    pub fn counts(&self) -> &Counts {
        &self.core.counts
    }

    /// Hands the decisions so far to `contender`, and tells whether the core has stopped.
    pub fn report_to(&mut self, contender: &Contender) -> Result<(), Stop> {
        contender.collect(&mut self.core.decider)
    }

    fn arrive(&mut self, time: Picos, ecn: Option<Ecn>) {
        let (ecn, flow) = match ecn {
            Some(ecn) => (ecn, 0),
            None => {
                let bits: u8 = self.random.random();
                (Ecn::from_bits(bits), bits >> 5)
            }
        };
        let packet = Packet {
            length: self.path.length,
            hash: flow.into(),
            ecn,
            queue: 0,
        };
        self.queue.arrive(time, packet, (), &mut self.core, &mut ());
    }

    /// Whether the link got a packet.
    fn depart(&mut self) -> bool {
        let sent = self.queue.depart(self.now, &mut self.core, &mut ());
        sent.is_some()
    }

    fn wait(&mut self, slots: u64) {
        let span = slots.saturating_mul(self.path.slot);
        self.now = self.now.saturating_add(span);
    }

    fn slot(&mut self, load: Load) {
        self.wait(1);
        match load.level {
            Level::Held(level) => {
                let backlog = level as u32;
                let early = (level.fract() * self.path.slot as f64) as Picos;
                for _ in 0..BURST {
                    if self.queue.packets() <= backlog {
                        self.arrive(self.now - early, load.ecn);
                    }
                }
                if self.queue.packets() > backlog {
                    self.depart();
                }
            }
            Level::Burst(arrivals) => {
                (0..arrivals).for_each(|_| self.arrive(self.now, load.ecn));
                self.depart();
            }
            Level::Flood => {
                self.arrive(self.now - self.path.slot / 2, load.ecn);
                self.arrive(self.now, load.ecn);
                self.depart();
            }
        }
        let counts = &mut self.core.counts;
        counts.quiet_slots += u64::from(counts.signals == 0);
    }

    pub fn hold(&mut self, load: Load, slots: u64) {
        for _ in 0..slots {
            self.slot(load);
        }
    }

    /// Holds `load` until there have been this many `signals`, and gives the slots that it took, or
    /// `most`.
    pub fn hold_until(&mut self, load: Load, signals: u64, most: u64) -> u64 {
        let mut slots = 0;
        while slots < most && self.counts().signals < signals {
            self.slot(load);
            slots += 1;
        }
        slots
    }

    /// Lets the link send all that waits, and then find that nothing does.
    fn drain(&mut self) {
        self.wait(1);
        while self.depart() {
            self.wait(1);
        }
    }

    /// Drains the queue, leaves the link idle for `slots`, and starts the counts anew.
    pub fn pause(&mut self, slots: u64) {
        self.drain();
        self.wait(slots);
        self.queue.advance(self.now, &mut self.core, &mut ());
        self.core.counts = Counts::default();
    }

    /// Like [`HeldQueue::pause`], but with light traffic, since some algorithms forget only by
    /// seeing packets. It ends at a random phase of the sampling timer.
    pub fn rest(&mut self, slots: u64) {
        let spacing = (slots / REST_PACKETS).max(4);
        for _ in 0..slots / spacing {
            self.drain();
            self.wait(spacing - 2);
            self.arrive(self.now, Some(Ecn::NotEct));
        }
        self.drain();
        let jitter = self.random.random_range(0..self.jitter);
        self.now = self.now.saturating_add(jitter);
        self.pause(0);
    }
}
