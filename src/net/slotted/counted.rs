//! The slotted queue as a counter, for algorithms that act only on arrivals.
//!
//! A branch on each slot's coin tosses is mispredicted half the time, which costs more than a RED
//! decision. So this jumps from arrival to arrival, counts the departures between them from a bit
//! mask, and measures a whole stretch of slots afterwards.

use super::draws::{Stretch, WORD};

use crate::aqm::queue::{REST_AFTER, limits};
use crate::aqm::{Beat, Config, Decide, Decision, Idle};
use crate::net::description::Slotted;
use crate::net::meter::Meter;
use crate::units::MICROSECOND;

/// Waits of fewer slots than this are counted in a plain table until the end.
const SHORT_WAITS: usize = 1024;

/// Sets of outcomes, as bits indexed by a decision's verdict and cause plus 16 if the buffer is
/// full. They follow [`Queue`](crate::aqm::queue::Queue): a mark is a drop, as no packet is ECN-capable,
/// and a pass or a mark that does not fit is an overflow.
const ACCEPTS: u32 = 0x0000_1111;
const OVERFLOWS: u32 = 0xf333_e000;

pub(super) struct Counted {
    capacity: u32,
    idles: bool,
    settles_at_zero: bool,
    service_rate: u64,
    packets: u32,
    /// Idle beats since the queue was last served or offered a packet.
    idle_beats: u32,
    /// A ring of the slots in which the packets came; its length is a power of two.
    came: Vec<u64>,
    joined: usize,
    left: usize,
    short_waits: Box<[u64; SHORT_WAITS]>,
}

/// A stretch while it is played. The masks are over its slots.
#[derive(Default)]
struct Play {
    first: u64,
    accepted: u64,
    served: u64,
    overflows: u64,
    empty_starts: u32,
    average: Probe,
    probability: Probe,
}

/// A probe, and its sum over the stretch's slots if it keeps that value to the end.
#[derive(Default)]
struct Probe {
    value: u32,
    sum: i64,
}

impl Probe {
    fn new(value: u32, slots: u32) -> Self {
        Self {
            value,
            sum: i64::from(value) * i64::from(slots),
        }
    }

    #[inline]
    fn change(&mut self, value: u32, slots_left: u32) {
        self.sum += (i64::from(value) - i64::from(self.value)) * i64::from(slots_left);
        self.value = value;
    }
}

impl Counted {
    pub fn suits(config: &Config) -> bool {
        let algorithm = config.settings.algorithm;
        matches!(config.idle, Idle::Never | Idle::WhileEmpty(Slotted::SLOT))
            && config.tick.is_none()
            && !config.departures
            && algorithm.queues == 1
            && !algorithm
                .on_arrival
                .iter()
                .any(|decision| decision.hits_head())
    }

    pub fn new(slotted: &Slotted, seed: u32, core: &mut impl Decide) -> Self {
        for write in slotted.aqm.writes(seed) {
            core.decide(&write);
        }
        let (packets, bytes) = limits(slotted.aqm.settings.link.buffer);
        let capacity = packets.min(bytes / Slotted::PACKET);
        Self {
            capacity,
            idles: slotted.aqm.idle != Idle::Never,
            service_rate: slotted.service_rate(),
            packets: 0,
            settles_at_zero: slotted.aqm.settles_at_zero,
            idle_beats: 0,
            came: vec![0; (capacity + WORD + 1).next_power_of_two() as usize],
            joined: 0,
            left: 0,
            short_waits: Box::new([0; SHORT_WAITS]),
        }
    }

    pub fn play(&mut self, stretch: Stretch, core: &mut impl Decide, meter: &mut Meter) {
        let mut play = Play {
            first: stretch.first,
            served: stretch.departures,
            average: Probe::new(meter.gauges.average, stretch.slots),
            probability: Probe::new(meter.gauges.probability, stretch.slots),
            ..Play::default()
        };
        let (before, ring_mask) = (self.packets, self.came.len() - 1);
        let (mut arrivals, mut departures, mut next) = (stretch.arrivals, stretch.departures, 0);
        while arrivals != 0 {
            let (slot, so_far) = (arrivals.trailing_zeros(), arrivals ^ (arrivals - 1));
            let leaving = (departures & so_far).count_ones();
            if leaving < self.packets {
                self.packets -= leaving;
            } else {
                self.run_dry(next..slot + 1, stretch.slots, &mut play, core);
            }
            (arrivals, departures, next) = (arrivals & !so_far, departures & !so_far, slot + 1);

            let full = self.packets == self.capacity;
            let flags = if full {
                Beat::ARRIVAL | Beat::FULL
            } else {
                Beat::ARRIVAL
            };
            let beat = Beat {
                arrival: Slotted::ARRIVAL,
                ..self.beat(flags, play.first + u64::from(slot))
            };
            let decision = play.ask(&beat, stretch.slots - slot, core);
            let code = decision.0 & 15 | u8::from(full) << 4;
            let accepted = ACCEPTS >> code & 1 != 0;
            play.overflows += u64::from(OVERFLOWS >> code & 1);
            play.accepted |= u64::from(accepted) << slot;
            self.came[self.joined & ring_mask] = play.first + u64::from(slot);
            self.joined += usize::from(accepted);
            self.packets += u32::from(accepted);
            self.idle_beats = 0;
        }
        match self.packets.checked_sub(departures.count_ones()) {
            Some(packets @ 1..) => self.packets = packets,
            _ => self.run_dry(next..stretch.slots, stretch.slots, &mut play, core),
        }
        self.measure(stretch, before, &play, meter);
        self.measure_waits(&play, meter);
    }

    /// Moves the table of short waits into the meter.
    pub fn finish(self, meter: &mut Meter) {
        for (slots, &count) in self
            .short_waits
            .iter()
            .enumerate()
            .filter(|(_, count)| **count != 0)
        {
            meter.delays.add(slots as u64 * Slotted::SLOT, count);
        }
    }

    #[inline]
    fn beat(&self, flags: u8, slot: u64) -> Beat {
        let time = (slot * (Slotted::SLOT / MICROSECOND)) as u32;
        Beat {
            flags,
            packets: self.packets as u16,
            bytes: self.packets * Slotted::PACKET,
            time,
            ..Beat::default()
        }
    }

    /// Plays the starts and the departures of `slots` one by one, because the queue empties in
    /// them.
    #[inline]
    fn run_dry(
        &mut self,
        slots: std::ops::Range<u32>,
        length: u32,
        play: &mut Play,
        core: &mut impl Decide,
    ) {
        for slot in slots {
            if self.packets != 0 {
                self.packets -= (play.served >> slot & 1) as u32;
                continue;
            }
            play.served &= !(1 << slot);
            play.empty_starts += 1;
            let settled =
                self.settles_at_zero && play.average.value == 0 && core.has_golden_average();
            if self.idles && !settled && self.idle_beats < REST_AFTER {
                self.idle_beats += 1;
                play.ask(
                    &self.beat(Beat::IDLE, play.first + u64::from(slot)),
                    length - slot,
                    core,
                );
            }
        }
    }

    fn measure(&self, stretch: Stretch, before: u32, play: &Play, meter: &mut Meter) {
        let (mut sum, mut squares, mut peak) = (0, 0, 0);
        let (mut level, mut accepted, mut served) = (i64::from(before), play.accepted, play.served);
        for _ in 0..WORD / 4 {
            let moves = &FOUR_SLOTS[((accepted & 15) << 4 | served & 15) as usize];
            sum += 4 * level + i64::from(moves.sum);
            squares += level * (4 * level + 2 * i64::from(moves.sum)) + i64::from(moves.squares);
            peak = peak.max(level + i64::from(moves.peak));
            level += i64::from(moves.net);
            (accepted, served) = (accepted >> 4, served >> 4);
        }
        // The level stood still in the word's unused slots.
        let unused = i64::from(WORD - stretch.slots);
        let (sum, squares) = (sum - unused * level, squares - unused * level * level);
        let busy = stretch.slots + u32::from(before == 0)
            - play.empty_starts
            - u32::from(self.packets == 0);

        let over_time =
            |sum_over_slots: i64| u128::from(sum_over_slots as u64) * u128::from(Slotted::SLOT);
        let (totals, arrivals) = (&mut meter.totals, u64::from(stretch.arrivals.count_ones()));
        totals.time += u64::from(stretch.slots) * Slotted::SLOT;
        totals.queue += over_time(sum);
        totals.queue_squared += over_time(squares);
        totals.average += over_time(play.average.sum);
        totals.probability += over_time(play.probability.sum);
        totals.sending += over_time(i64::from(busy) * self.service_rate as i64);
        totals.arrivals += arrivals;
        totals.offered_bytes += arrivals * u64::from(Slotted::PACKET);
        totals.overflow_drops += play.overflows;
        totals.early_drops += arrivals - u64::from(play.accepted.count_ones()) - play.overflows;
        meter.queue_max = meter.queue_max.max(peak as u32);
        (meter.gauges.average, meter.gauges.probability) =
            (play.average.value, play.probability.value);
    }

    fn measure_waits(&mut self, play: &Play, meter: &mut Meter) {
        let (measuring, ring_mask) = (meter.measuring(), self.came.len() - 1);
        let (mut served, mut waits, mut steps) = (play.served, 0, 0);
        if served == 0 {
            return;
        }
        let first_wait =
            play.first + u64::from(served.trailing_zeros()) - self.came[self.left & ring_mask];
        let mut previous = first_wait;
        while served != 0 {
            let wait =
                play.first + u64::from(served.trailing_zeros()) - self.came[self.left & ring_mask];
            match self.short_waits.get_mut(wait as usize) {
                Some(count) => *count += u64::from(measuring),
                None if measuring => meter.delays.add(wait * Slotted::SLOT, 1),
                None => {}
            }
            (waits, steps, previous) = (waits + wait, steps + wait.abs_diff(previous), wait);
            self.left += 1;
            served &= served - 1;
        }
        let departures = u64::from(play.served.count_ones());
        meter.totals.departures += departures;
        meter.totals.delay += u128::from(waits) * u128::from(Slotted::SLOT);
        if measuring {
            let jitter = &mut meter.jitter;
            jitter.add(first_wait * Slotted::SLOT);
            jitter.sum += u128::from(steps) * u128::from(Slotted::SLOT);
            jitter.steps += departures - 1;
            jitter.previous = Some(previous * Slotted::SLOT);
        }
    }
}

impl Play {
    #[inline]
    fn ask(&mut self, beat: &Beat, slots_left: u32, core: &mut impl Decide) -> Decision {
        let response = core.decide(beat);
        self.average.change(response.average, slots_left);
        self.probability.change(response.probability, slots_left);
        response.arrival
    }
}

/// How the queue's level at four slot ends lies relative to the level before them.
#[derive(Clone, Copy)]
struct Moves {
    sum: i8,
    squares: i8,
    peak: i8,
    net: i8,
}

/// Indexed by four bits of accepted arrivals above four bits of departures.
static FOUR_SLOTS: [Moves; 256] = {
    let mut table = [Moves {
        sum: 0,
        squares: 0,
        peak: -4,
        net: 0,
    }; 256];
    let mut step = 0;
    while step < 4 * table.len() {
        let (index, slot) = (step / 4, step % 4);
        let moves = &mut table[index];
        moves.net += (index >> (4 + slot) & 1) as i8 - (index >> slot & 1) as i8;
        moves.sum += moves.net;
        moves.squares += moves.net * moves.net;
        if moves.net > moves.peak {
            moves.peak = moves.net;
        }
        step += 1;
    }
    table
};
