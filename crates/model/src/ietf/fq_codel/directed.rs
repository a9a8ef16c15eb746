//! Beats that take FQ-CoDel to what random stress seldom reaches: full counters, times that wrap,
//! and each bound of the control law met exactly.

use super::flows::MASK;
use super::scheduler::{FIRST_CREDIT, REFILL};
use crate::ietf::codel::MARKING;
use crate::ietf::codel_clock::{RATE, SCALE};
use crate::ietf::delay::TARGET_DELAY;
use crate::{Beat, Ecn, MAX_LENGTH, Packet, Register};

/// With the scale and rate below, an interval is so many microseconds, and one is the time's lowest
/// bit.
const INTERVAL: u32 = 1 << 21;

#[derive(Default)]
struct Script {
    beats: Vec<Beat>,
    time: u32,
}

impl Script {
    fn write(&mut self, register: Register, value: u64) {
        self.beats.push(Beat::write(register.address, value));
    }

    fn arrive(&mut self, queue: u16, length: u32) {
        let arrival = Packet {
            length,
            hash: queue,
            ..Packet::default()
        };
        self.beats.push(Beat {
            flags: Beat::ARRIVAL,
            arrival,
            ..Beat::default()
        });
    }

    /// A departure `wait` microseconds after the last, with a delay that may be `high`.
    fn depart(&mut self, queue: u16, length: u32, wait: u32, high: bool) {
        self.time = self.time.wrapping_add(wait);
        let mut beat = Beat {
            flags: Beat::DEPARTURE,
            time: self.time,
            sojourn: high.into(),
            ..Beat::default()
        };
        (beat.departure.length, beat.departure.ecn) = (length, Ecn::Ect0);
        beat.set_departure_queue(queue);
        self.beats.push(beat);
    }

    /// Lets time pass, by way of a queue that is always empty.
    fn pause(&mut self, mut wait: u64) {
        while wait > 0 {
            let step = wait.min(u64::from(31 * INTERVAL));
            self.depart(0, 1, step as u32, false);
            wait -= step;
        }
    }

    /// Enters the drop state an interval from now, after a try that is a microsecond early.
    fn enter(&mut self, queue: u16) {
        self.depart(queue, 1, 0, false);
        for wait in [0, INTERVAL - 1, 1] {
            self.depart(queue, 1, wait, true);
        }
    }

    /// A queue that empties from the new list, and refills after `turns` of the `old` queues.
    fn linger(&mut self, queue: u16, old: &[u16], turns: usize) {
        self.arrive(queue, 1);
        self.depart(queue, 1, 0, false);
        for &other in old.iter().cycle().take(turns) {
            self.depart(other, 1, 0, false);
        }
        self.arrive(queue, 1);
        self.depart(queue, 1, 0, false);
    }
}

pub fn beats() -> Vec<Beat> {
    let mut script = Script::default();
    for (register, value) in [
        (TARGET_DELAY, 1),
        (SCALE, 1),
        (RATE, 1 << 16),
        (MARKING, 1),
        (MASK, MASK.max()),
    ] {
        script.write(register, value);
    }
    let (busy, sparse) = ([0x155, 0x2aa, 0x3ff], 0x0f0);
    busy.iter().for_each(|&queue| script.arrive(queue, 200_000));
    let queue = busy[0];

    // Pauses around the 16 intervals for which a count is resumed, around the 64 by which a
    // schedule may fall behind, and at each higher bit of the time until it wraps.
    let interval = u64::from(INTERVAL);
    let near = |intervals: u64| (0..3).map(move |less| (intervals - less) * interval);
    for pause in (4..=15).flat_map(|bit| near(1 << bit)) {
        script.enter(queue);
        (0..3).for_each(|_| script.depart(queue, 1, INTERVAL, true));
        script.pause(pause);
        script.enter(queue);
        script.pause(pause + interval);
        script.depart(queue, 1, 0, true);
        script.depart(queue, 1, 0, false);
        script.depart(queue, 1, 0, true);
        script.pause(pause + interval);
        script.depart(queue, 1, 0, true);
    }

    // With no credit and no refill, each departure ends a turn. So one run fills CoDel's counts and
    // wraps the scheduler's. Each count that it passes is rounded, and the last is resumed.
    script.enter(queue);
    for signal in 0..66_000 {
        script.depart(queue, 1, INTERVAL / 16, true);
        if signal % 1000 == 0 {
            script.linger(sparse, &busy[1..], signal / 1000 % 5);
        }
    }
    script.depart(queue, 1, 31 * INTERVAL, true);
    script.depart(queue, 1, 31 * INTERVAL, true);
    script.enter(queue);

    // A backlog that saturates, and credits with their top bits set.
    script.write(FIRST_CREDIT, FIRST_CREDIT.max());
    script.write(REFILL, REFILL.max());
    (0..131).for_each(|_| script.arrive(sparse, MAX_LENGTH));
    (0..180).for_each(|_| script.depart(sparse, MAX_LENGTH / 4 * 3, 0, false));
    script.beats
}
