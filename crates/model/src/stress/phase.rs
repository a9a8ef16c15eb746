//! A stretch of traffic with one character.

use super::random::Random;
use super::signal::{Levels, Scales, Signal};
use crate::{Algorithm, Beat, Config, Ecn, MAX_BYTES, Packet, Response};

/// A chance that always comes true. Chances are out of this.
const ALWAYS: u64 = 1 << 12;

/// When ticks and commits come.
pub struct TickPattern {
    /// Beats from one tick to the next, or the mean of that.
    pub gap: u64,
    regular: bool,
    /// Beats from a tick to its commit. With none, commits come at random.
    commit_lag: Option<u64>,
    since_tick: u64,
}

impl TickPattern {
    /// Ticks and commits so close that a core with a slow update has to wait.
    pub fn crowded(random: &mut Random) -> Self {
        let gap = random.spread(1.0, 100.0) as u64;
        let lags = [Some(gap), Some(1), Some(1 + random.below(gap)), None];
        Self {
            gap,
            regular: random.one_in(2),
            commit_lag: random.pick(&lags),
            since_tick: 0,
        }
    }

    /// Ticks that leave time for an update of `clocks`, with commits just after it could end.
    pub fn spaced(clocks: u64, random: &mut Random) -> Self {
        let lag = (clocks + random.below(6)).saturating_sub(2).max(1);
        let gap = lag + random.pick(&[0, 0, 1, 2, 30, 400]);
        Self {
            gap,
            regular: true,
            commit_lag: Some(lag),
            since_tick: gap - 1,
        }
    }

    #[inline]
    fn flags(&mut self, random: &mut Random) -> u8 {
        self.since_tick += 1;
        let tick = if self.regular {
            self.since_tick >= self.gap
        } else {
            random.one_in(self.gap)
        };
        let commit = self
            .commit_lag
            .map_or_else(|| random.one_in(self.gap), |lag| self.since_tick == lag);
        if tick {
            self.since_tick = 0;
        }
        u8::from(tick) * Beat::TICK + u8::from(commit) * Beat::COMMIT
    }
}

/// The makings of each beat.
pub struct Phase {
    ticks: TickPattern,
    /// The chances of idle, departure, arrival and full: the flags from [`Beat::IDLE`] up.
    chances: [u64; 4],
    packets: Signal,
    /// With none, the bytes follow the packets.
    bytes: Option<Signal>,
    mean_packet: u32,
    length: Signal,
    sojourn: Signal,
    step: Signal,
    /// The probability that the signals are biased towards, Q1.31.
    goal: u32,
    /// The hashes of the flows. With none, each packet is a flow.
    flows: Vec<u16>,
    /// The ECN field of all packets, if they share one.
    ecn: Option<Ecn>,
    /// Whether departures leave any queue, and not the one that the core chose.
    ignores_scheduler: bool,
    queues: u8,
    /// For a core with a queue for each flow, the mask that its settings have.
    queue_mask: Option<u16>,
    fine_sojourn: bool,
    /// The mean beats between those in which the queue seems empty, which ends whatever state has
    /// built up.
    pub empty_gap: Option<u64>,
}

impl Phase {
    pub fn random(
        algorithm: &Algorithm,
        config: &Config,
        scales: &Scales,
        ticks: TickPattern,
        random: &mut Random,
    ) -> Self {
        let some = |random: &mut Random| random.below(ALWAYS);
        let mut chances = [
            [0, 0, 0, 0, 8, 64, ALWAYS / 8, some(random)],
            [
                0,
                ALWAYS,
                ALWAYS,
                64,
                some(random),
                some(random),
                some(random),
                some(random),
            ],
            [
                ALWAYS,
                ALWAYS,
                ALWAYS,
                ALWAYS,
                ALWAYS / 2,
                some(random),
                some(random),
                some(random),
            ],
            [0, 0, 0, 0, 8, 64, ALWAYS / 8, some(random)],
        ]
        .map(|choices| random.pick(&choices));
        let mut packets = Signal::random(&scales.packets, random);
        let mut sojourn = Signal::random(&scales.microseconds, random);
        let mut bytes = (config.settings.counts_bytes() || random.one_in(3))
            .then(|| Signal::random(&scales.bytes, random));
        if random.one_in(12) {
            // A long idle spell.
            chances = [
                random.pick(&[ALWAYS, ALWAYS, 64, 0]),
                0,
                random.pick(&[0, 0, 16]),
                0,
            ];
            (packets, sojourn) = (
                Signal::constant(0, &scales.packets),
                Signal::constant(0, &scales.microseconds),
            );
            bytes = None;
        }
        // A step that divides a time parameter lands on its end exactly.
        let steps = [
            1,
            2,
            random.spread(1.0, 1e4) as u64,
            scales.microseconds.choose(random) / random.pick(&[1, 2, 4, 10, 50]),
        ];
        let step = steps[random.pick(&[0, 1, 2, 2, 3, 3, 3, 3])];
        let flows = random.pick(&[0, 0, 1, 2, 3, 5, 12, 40]);
        let shared_ecn = Ecn::from_bits(random.bits() as u8);
        Self {
            ticks,
            chances,
            packets,
            bytes,
            mean_packet: config.settings.link.mean_packet,
            length: Signal::random(&scales.length, random),
            sojourn,
            step: if random.one_in(2) {
                Signal::constant(step, &scales.microseconds)
            } else {
                Signal::around(step, &scales.microseconds, random)
            },
            goal: (random.spread(1e-3, 1.0) * f64::from(1u32 << 31)) as u32,
            flows: (0..flows).map(|_| random.bits() as u16).collect(),
            ecn: random.one_in(4).then_some(shared_ecn),
            ignores_scheduler: random.one_in(4),
            queues: algorithm.queues,
            queue_mask: algorithm.has_flow_queues().then(|| config.queues - 1),
            fine_sojourn: config.fine_sojourn,
            empty_gap: None,
        }
    }

    /// An arrival and a departure in every beat, at a backlog and a delay that never change.
    pub fn steady(self, scales: &Scales, levels: Levels) -> Self {
        Self {
            chances: [0, ALWAYS, ALWAYS, 0],
            packets: Signal::constant(levels.packets, &scales.packets),
            bytes: Some(Signal::constant(levels.bytes, &scales.bytes)),
            sojourn: Signal::constant(levels.sojourn, &scales.microseconds),
            step: Signal::constant(levels.time_step, &scales.microseconds),
            ..self
        }
    }

    /// One flow arrives in every beat and nothing leaves, yet the buffer always seems nearly empty.
    pub fn flood(self, scales: &Scales, random: &mut Random) -> Self {
        let (packets, flows) = (
            Signal::constant(2, &scales.packets),
            vec![random.bits() as u16],
        );
        Self {
            chances: [0, 0, ALWAYS, 0],
            packets,
            flows,
            ..self
        }
    }

    #[inline(always)]
    fn packet(&mut self, bits: u32, random: &mut Random) -> Packet {
        let hash = match self.flows.len() {
            0 => bits as u16,
            flows => self.flows[(usize::from(bits as u16) * flows) >> 16],
        };
        let ecn = self
            .ecn
            .unwrap_or_else(|| Ecn::from_bits((bits >> 16) as u8));
        Packet {
            length: self.length.next(random, true),
            hash,
            ecn,
            queue: 0,
        }
    }

    /// The beat after one at `time` that was answered with `last`.
    #[inline]
    pub fn beat(&mut self, time: u32, last: &Response, random: &mut Random) -> Beat {
        let (flag_bits, packet_bits) = (random.bits(), random.bits());
        let mut flags = self.ticks.flags(random);
        for (index, chance) in self.chances.iter().enumerate() {
            flags |=
                u8::from((flag_bits >> (12 * index)) % ALWAYS < *chance) * (Beat::IDLE << index);
        }
        let higher = last.probability < self.goal;
        let packets = self.packets.next(random, higher);
        let stray = (packet_bits >> 56) as u8;
        let queue = match self.ignores_scheduler {
            false => last.next_queue,
            true if stray < 240 => stray % self.queues.max(1),
            true => (packet_bits >> 24) as u8,
        };
        let mut beat = Beat {
            flags,
            address: (flag_bits >> 56) as u8,
            packets: packets as u16,
            bytes: match &mut self.bytes {
                Some(bytes) => bytes.next(random, higher),
                None => (packets * self.mean_packet).min(MAX_BYTES),
            },
            time: time.wrapping_add(self.step.next(random, true)),
            sojourn: self.sojourn.next(random, higher),
            arrival: self.packet(packet_bits as u32, random),
            departure: Packet {
                queue,
                ..self.packet((packet_bits >> 32) as u32, random)
            },
        };
        if let Some(mask) = self.queue_mask {
            let queue = match self.ignores_scheduler {
                false => last.queue_to_serve(),
                true if stray < 240 => beat.departure.hash & mask,
                true => beat.departure_queue(),
            };
            beat.set_departure_queue(queue);
            beat.set_discard(last.arrival.evicts() || random.one_in(32));
        }
        if self.fine_sojourn && random.one_in(2) {
            beat.set_sojourn_fraction(random.bits() as u8);
        }
        if self.empty_gap.is_some_and(|gap| random.one_in(gap)) {
            return Beat {
                packets: 0,
                bytes: 0,
                sojourn: 0,
                ..beat
            };
        }
        beat
    }
}
