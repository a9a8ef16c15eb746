//! The slotted Bernoulli queue.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::histogram::ratio;
use super::meter::{Meter, Window};
use super::{Measured, Queue, Slotted, SlottedMetrics};
use crate::aqm::{Decide, Ecn, Packet, seed_for};
use crate::traffic::{self, Offered};
use crate::units;

/// Slots are drawn this many at a time, one to a bit.
const BLOCK: u64 = 64;
/// Blocks between two looks at [`Decide::halted`].
const BLOCKS_PER_POLL: u64 = 256;

/// 64 independent bits, each set with probability `chance / 2^32`.
///
/// Each bit compares its own uniform number with the chance, from the top digit down, and is
/// settled at the first digit that differs. About eight random words settle all 64.
fn bernoulli_bits(random: &mut impl Rng, chance: u64) -> u64 {
    if chance >> 32 != 0 {
        return u64::MAX;
    }
    let (mut digits, mut unsettled, mut bits) = ((chance as u32) as i32, u64::MAX, 0);
    while unsettled != 0 && digits != 0 {
        let differs = random.next_u64() & unsettled;
        bits |= differs & i64::from(digits >> 31) as u64;
        unsettled ^= differs;
        digits <<= 1;
    }
    bits
}

fn chance(probability: f64) -> u64 {
    (probability * (1u64 << 32) as f64).round() as u64
}

pub(super) fn run(slotted: &Slotted, seed: u64, core: &mut impl Decide) -> Measured {
    let mut queue = Queue::new(&slotted.aqm, seed_for(seed, 0), core);
    let mut meter = Meter::new(Window {
        warmup: slotted.warmup_slots * Slotted::SLOT,
        duration: Some(slotted.slots * Slotted::SLOT),
        series_points: slotted.series_points,
        grain: Slotted::SLOT,
    });
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let packet = Packet { length: Slotted::PACKET, hash: traffic::flow_hash(0), ecn: Ecn::NotEct, queue: 0 };
    let service_rate = (slotted.departure * slotted.aqm.settings.link.rate).round();
    let mut slot = 0;
    while slot < slotted.slots {
        if slot % (BLOCK * BLOCKS_PER_POLL) == 0 {
            core.progress(slot as f64 / slotted.slots as f64);
            if core.halted() {
                break;
            }
        }
        let arrivals = bernoulli_bits(&mut random, chance(slotted.arrival));
        let departures = bernoulli_bits(&mut random, chance(slotted.departure));
        for bit in 0..BLOCK.min(slotted.slots - slot) {
            let now = slot * Slotted::SLOT;
            queue.advance(now, core, &mut meter);
            meter.begin(now);
            if departures >> bit & 1 != 0 && queue.packets() != 0 {
                if let Some(queued) = queue.depart(now, core, &mut meter) {
                    meter.departed(&queued);
                }
                if queue.packets() == 0 {
                    queue.depart(now, core, &mut meter);
                }
            }
            if arrivals >> bit & 1 != 0 {
                meter.totals.arrivals += 1;
                queue.arrive(now, packet, (), core, &mut meter);
            }
            meter.gauges.queue = queue.packets();
            meter.gauges.sending = if queue.packets() == 0 { 0 } else { service_rate as u64 };
            slot += 1;
        }
    }
    meter.advance(slot * Slotted::SLOT);
    report(slotted, &meter, service_rate)
}

fn report(slotted: &Slotted, meter: &Meter, service_rate: f64) -> Measured {
    let mut link = meter.report(&slotted.aqm, service_rate);
    link.goodput_mbps = link.throughput_mbps;
    let time = meter.measured().time;
    let throughput = ratio(link.departures as f64, (time / Slotted::SLOT) as f64);
    let measures = SlottedMetrics {
        mql: link.queue_mean,
        throughput,
        delay_slots: ratio(link.queue_mean, throughput),
        overflow_loss: ratio(link.overflow_drops as f64, link.arrivals as f64),
        early_loss: ratio(link.early_drops as f64, link.arrivals as f64),
        mean_average: link.average_mean,
    };
    let packets = meter.totals.arrivals;
    Measured {
        offered: Offered { packets, bytes: packets * u64::from(Slotted::PACKET), ..Offered::default() },
        seconds: units::to_seconds(time),
        links: vec![link],
        slotted: Some(measures),
        ..Measured::default()
    }
}
