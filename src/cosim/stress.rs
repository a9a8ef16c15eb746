//! Constrained-random beats for any core, made from its table row alone.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::random_settings::{random_config, spread};
use crate::aqm::{Algorithm, Beat, Config, Decide, Ecn, MAX_BYTES, MAX_LENGTH, MAX_PACKETS, Packet, Response, Verdict};

/// Sends about `events` beats, in episodes with settings of their own.
pub fn stress(algorithm: &'static Algorithm, seed: u64, events: u64, core: &mut impl Decide) {
    let mut stress =
        Stress { random: Xoshiro256PlusPlus::seed_from_u64(seed), core, sent: 0, time: 0, last: Response::default() };
    while stress.sent < events && !stress.core.halted() {
        let config = random_config(algorithm, &mut stress.random);
        if stress.random.random_ratio(1, 2) {
            stress.send(Beat::reset());
        }
        let seed = stress.random.random();
        config.writes(seed).for_each(|write| stress.send(write));
        let length = spread(&mut stress.random, 50.0, 4000.0) as u64;
        stress.episode(&config, length.min(events.saturating_sub(stress.sent)));
        stress.core.progress(stress.sent as f64 / events as f64);
    }
}

struct Stress<'a, D> {
    random: Xoshiro256PlusPlus,
    core: &'a mut D,
    sent: u64,
    time: u32,
    last: Response,
}

impl<D: Decide> Stress<'_, D> {
    fn send(&mut self, beat: Beat) {
        self.last = self.core.decide(&beat);
        self.sent += 1;
    }

    fn packet(&mut self) -> Packet {
        let length = if self.random.random_ratio(1, 16) {
            self.random.random_range(1..=MAX_LENGTH)
        } else {
            self.random.random_range(40..=1500)
        };
        Packet { length, hash: self.random.random(), ecn: Ecn::from_bits(self.random.random()), queue: 0 }
    }

    /// A queue that fills and drains as the core decides, or a backlog that jumps about.
    fn episode(&mut self, config: &Config, length: u64) {
        let algorithm = config.settings.algorithm;
        let room = config.settings.link.buffer_packets() as u32;
        let jumpy = self.random.random_ratio(1, 3);
        let arrival_chance = self.random.random_range(0.3..=1.0);
        let departure_chance = self.random.random_range(0.1..=0.9);
        let tick_chance = spread(&mut self.random, 0.002, 0.2);
        let pace = spread(&mut self.random, 1.0, 1e5) as u32;
        let wait = spread(&mut self.random, 10.0, 4e9);
        let mut packets = 0u32;
        for _ in 0..length {
            let mut beat = Beat { arrival: self.packet(), departure: self.packet(), ..Beat::default() };
            beat.departure.queue = self.last.next_queue;
            if jumpy && self.random.random_ratio(1, 32) {
                packets = spread(&mut self.random, 1.0, f64::from(MAX_PACKETS) + 1.0) as u32 - 1;
            }
            let chances = [
                (Beat::COMMIT, if algorithm.update_clocks > 0 { tick_chance } else { 0.01 }),
                (Beat::TICK, tick_chance),
                (Beat::IDLE, if packets == 0 { 0.4 } else { 0.002 }),
                (Beat::DEPARTURE, if packets > 0 { departure_chance } else { 0.0 }),
                (Beat::ARRIVAL, arrival_chance),
                (Beat::FULL, if packets >= room { 1.0 } else { 0.002 }),
            ];
            beat.flags =
                chances.iter().filter(|(_, chance)| self.random.random_bool(*chance)).map(|(flag, _)| flag).sum();
            packets -= u32::from(beat.has(Beat::DEPARTURE));
            beat.packets = packets as u16;
            beat.bytes = packets.saturating_mul(self.random.random_range(600..=1500)).min(MAX_BYTES);
            self.time = self.time.wrapping_add(self.random.random_range(0..=pace));
            beat.time = self.time;
            beat.sojourn = (wait * self.random.random_range(0.5..=1.5)) as u32;
            self.send(beat);
            let joined = beat.has(Beat::ARRIVAL) && self.last.arrival.verdict() != Verdict::Drop;
            packets = (packets + u32::from(joined)).min(MAX_PACKETS);
        }
    }
}
