//! The slotted Bernoulli queue.
//!
//! `Draws` tosses the coins, a `Stretch` of slots at a time. A real queue plays each stretch, or
//! the faster `Counted` where the algorithm allows it. Both give the same beats and figures.

mod counted;
mod draws;

use self::counted::Counted;
use self::draws::{Draws, Stretch};
use super::description::Slotted;
use super::histogram::ratio;
use super::measured::{Measured, SlottedMetrics};
use super::meter::{Meter, Sampling};
use crate::aqm::queue::Queue;
use crate::aqm::{Decide, seed_for};
use crate::traffic::Offered;
use crate::units;

/// Slots between two looks at [`Decide::halted`].
const SLOTS_PER_POLL: u64 = 1 << 14;

pub(super) fn run(slotted: &Slotted, seed: u64, core: &mut impl Decide) -> Measured {
    if !Counted::suits(&slotted.aqm) {
        return run_in_full(slotted, seed, core);
    }
    let mut counted = Counted::new(slotted, seed_for(seed, 0), core);
    let mut meter = drive(slotted, seed, core, |stretch, core, meter| {
        counted.play(stretch, core, meter)
    });
    counted.finish(&mut meter);
    report(slotted, &meter)
}

/// Runs any algorithm, with a real queue.
fn run_in_full(slotted: &Slotted, seed: u64, core: &mut impl Decide) -> Measured {
    let mut queue = Queue::new(&slotted.aqm, seed_for(seed, 0), core);
    let rate = slotted.service_rate();
    let meter = drive(slotted, seed, core, |stretch, core, meter| {
        for bit in 0..stretch.slots {
            let now = (stretch.first + u64::from(bit)) * Slotted::SLOT;
            queue.advance(now, core, meter);
            if stretch.departures >> bit & 1 != 0 && queue.packets() != 0 {
                if let Some(queued) = queue.depart(now, core, meter) {
                    meter.departed(&queued);
                }
                if queue.packets() == 0 {
                    queue.depart(now, core, meter);
                }
            }
            if stretch.arrivals >> bit & 1 != 0 {
                meter.arrived(Slotted::PACKET);
                queue.arrive(now, Slotted::ARRIVAL, (), core, meter);
            }
            meter.gauges.queue = queue.packets();
            meter.gauges.sending = if queue.packets() == 0 { 0 } else { rate };
            queue.advance(now + Slotted::SLOT - 1, core, meter);
            meter.advance(now + Slotted::SLOT);
        }
    });
    report(slotted, &meter)
}

/// Gives `play` the slots in stretches that end where the meter must look. It brings the meter to
/// the end of each.
fn drive<D: Decide>(
    slotted: &Slotted,
    seed: u64,
    core: &mut D,
    mut play: impl FnMut(Stretch, &mut D, &mut Meter),
) -> Meter {
    let mut meter = Meter::new(Sampling {
        warmup: slotted.warmup_slots * Slotted::SLOT,
        duration: Some(slotted.slots * Slotted::SLOT),
        series_points: slotted.series_points,
        grain: Slotted::SLOT,
    });
    let (mut draws, mut slot) = (Draws::new(slotted, seed), 0);
    while slot < slotted.slots && !core.halted() {
        core.progress(slot as f64 / slotted.slots as f64);
        meter.begin(slot * Slotted::SLOT);
        let end = slotted
            .slots
            .min(meter.edge() / Slotted::SLOT)
            .min((slot + 1).next_multiple_of(SLOTS_PER_POLL));
        while slot < end {
            let stretch = draws.take(end - slot);
            play(stretch, core, &mut meter);
            slot += u64::from(stretch.slots);
        }
    }
    meter
}

fn report(slotted: &Slotted, meter: &Meter) -> Measured {
    let mut link = meter.report(&slotted.aqm, slotted.service_rate() as f64);
    // A wait here includes service.
    link.transit_mean_ms = Some(link.delay_mean_ms);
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
        offered: Offered {
            packets,
            bytes: packets * u64::from(Slotted::PACKET),
            ..Offered::default()
        },
        seconds: units::to_seconds(time),
        links: vec![link],
        slotted: Some(measures),
        ..Measured::default()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::aqm::{self, Beat, Decision, Model, Response, Settings};

    /// A model that keeps its beats. If it is faulty, its decisions are scrambled.
    struct Recorder {
        model: Model,
        beats: Vec<Beat>,
        faulty: bool,
    }

    impl Decide for Recorder {
        fn decide(&mut self, beat: &Beat) -> Response {
            self.beats.push(*beat);
            let noise = u8::from(self.faulty) * (beat.time.wrapping_mul(0x9e37_79b9) >> 28) as u8;
            let response = self.model.decide(beat);
            Response {
                arrival: Decision(response.arrival.0 ^ noise),
                ..response
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(96))]
        #[test]
        fn counting_gives_the_same_beats_and_figures_as_a_real_queue(
            name in prop::sample::select(&["droptail", "red", "gred"][..]),
            weight in prop::sample::select(&["1", "0.5", "0.02"][..]),
            (arrival, departure) in (0u32..=10, 0u32..=10),
            buffer in prop::sample::select(&[4u32, 20, 64, 3000][..]),
            slots in 1u64..20_000,
            series_points in 0usize..30,
            seed: u64,
            faulty: bool,
        ) {
            let algorithm = aqm::find(name).unwrap();
            let mut settings = Settings::new(algorithm, Slotted::link(buffer));
            if name != "droptail" {
                settings.set("weight", weight).unwrap();
            }
            let (arrival, departure) = (f64::from(arrival) / 10.0, f64::from(departure) / 10.0);
            let slotted = Slotted { series_points, ..Slotted::new(settings.configure().unwrap(), arrival, departure, slots) };
            prop_assert!(Counted::suits(&slotted.aqm));
            let [mut counted, mut real] = [(); 2].map(|()| Recorder { model: Model::new(algorithm), beats: Vec::new(), faulty });
            prop_assert_eq!(run(&slotted, seed, &mut counted), run_in_full(&slotted, seed, &mut real));
            prop_assert!(counted.beats == real.beats);
        }
    }
}
