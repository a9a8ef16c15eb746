//! Stochastic fairness queueing (McKenney, 1990), with ns-2's admission rule.

use crate::error::{Error, Result};
use crate::{
    Algorithm, Aqm, Beat, Bin, Bins, Config, DROPTAIL, Decision, Fallback, Param, Probe, Register,
    Registers, Response, Settings, Unit,
};

const MAX_QUEUES: u8 = 16;

const BUCKETS: Param = Param {
    name: "buckets",
    about: "how many queues the flows hash to: 1, 2, 4, 8 or 16",
    unit: Unit::Count,
    range: (1.0, MAX_QUEUES as f64),
    default: Fallback::Fixed(MAX_QUEUES as f64),
};
const LIMIT: Param = Param {
    name: "limit",
    about: "the places that the buckets share",
    unit: Unit::Packets,
    range: (2.0, 65_535.0),
    default: Fallback::Derived("the buffer's size", |settings| {
        settings.link.buffer_packets()
    }),
};

const PLACES: Register = Register::new(0, "limit", 16, "packets", "limit");
const MASK: Register = Register::new(1, "mask", 4, "bits", "buckets - 1");
const SHARE: Register = Register::new(
    2,
    "share",
    3,
    "packets",
    "limit / buckets, rounded down, at most 7",
);

const HALF_OF_FREE: Bin = Bin::new(0, "bucket holds half of the free places");
const OVER_SHARE: Bin = Bin::new(1, "over its share of a nearly full buffer");
const EMPTIED: Bin = Bin::new(2, "bucket emptied");
const WRAPPED: Bin = Bin::new(3, "round starts again");

pub const SFQ: Algorithm = Algorithm {
    name: "sfq",
    about: "stochastic fairness queueing: a queue for each hash bucket, served in turn",
    params: &[BUCKETS, LIMIT],
    registers: &[PLACES, MASK, SHARE],
    configure,
    model: || Box::<Sfq>::default(),
    on_arrival: &[Decision::PASS, Decision::FORCED_DROP, Decision::OVERFLOW],
    bins: &[HALF_OF_FREE, OVER_SHARE, EMPTIED, WRAPPED],
    average: Probe::fixed("the arrival's bucket", 16, "packets"),
    detail: Probe::whole("busy buckets"),
    queues: MAX_QUEUES,
    ..DROPTAIL
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    let buckets = settings.get(&BUCKETS) as u64;
    if !buckets.is_power_of_two() {
        return Err(Error::input(format!(
            "buckets: {buckets} is not allowed; give 1, 2, 4, 8 or 16"
        )));
    }
    let places = config.set_fixed(PLACES, &LIMIT, 0);
    config.set(MASK, buckets - 1);
    // The share counts only with under 16 places free, when the other rule already stops a queue
    // at 7.
    config.set(SHARE, (places / buckets).min(SHARE.max()));
    config.departures = true;
    Ok(())
}

#[derive(Clone, Default)]
struct Sfq {
    backlog: [u16; MAX_QUEUES as usize],
    /// A bit for each queue that holds a packet.
    busy: u16,
    served: u8,
}

impl Sfq {
    fn admit(
        &mut self,
        registers: &Registers,
        beat: &Beat,
        queue: usize,
        bins: &mut Bins,
    ) -> Decision {
        let backlog = u32::from(self.backlog[queue]);
        let free = registers.get(PLACES).saturating_sub(beat.packets.into());
        if beat.has(Beat::FULL) {
            Decision::OVERFLOW
        } else if bins.note(HALF_OF_FREE, backlog >= free / 2)
            || bins.note(
                OVER_SHARE,
                free <= registers.get(MASK) && backlog > registers.get(SHARE),
            )
        {
            Decision::FORCED_DROP
        } else {
            self.backlog[queue] += 1;
            self.busy |= 1 << queue;
            Decision::PASS
        }
    }
}

impl Aqm for Sfq {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        let mut response = Response::default();
        if beat.has(Beat::DEPARTURE) {
            self.served = beat.departure.queue % MAX_QUEUES;
            let backlog = &mut self.backlog[usize::from(self.served)];
            if bins.note(EMPTIED, *backlog == 1) {
                self.busy &= !(1 << self.served);
            }
            *backlog = backlog.saturating_sub(1);
        }
        if beat.has(Beat::ARRIVAL) {
            response.queue = (u32::from(beat.arrival.hash) & registers.get(MASK)) as u8;
            response.arrival = self.admit(registers, beat, response.queue.into(), bins);
            response.average = u32::from(self.backlog[usize::from(response.queue)]) << 16;
        }
        if self.busy != 0 {
            let first = self.served + 1;
            let skipped = self.busy.rotate_right(first.into()).trailing_zeros() as u8;
            bins.note(WRAPPED, first + skipped >= MAX_QUEUES);
            response.next_queue = (first + skipped) % MAX_QUEUES;
        }
        Response {
            detail: self.busy.into(),
            ..response
        }
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
