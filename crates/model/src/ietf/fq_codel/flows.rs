//! The golden model: it keeps each queue's books, and joins CoDel to the scheduler.

use super::law::{FlowCodel, wrapped};
use super::scheduler::{Account, Scheduler};
use crate::ietf::codel::{CE_DELAY, MARKING, MTU_BYTES, ONE_MTU, UNDER_TARGET};
use crate::ietf::codel_clock::{Clock, Intervals};
use crate::ietf::delay::{self, TARGET_DELAY};
use crate::{Aqm, Beat, Bin, Bins, Decision, Register, Registers, Response, Verdict};

pub const MASK: Register = Register::new(6, "mask", 10, "bits", "flows - 1").queue_mask();

pub const DISCARD: Bin = Bin::new(15, "discard");
pub const EVICTS_OTHER: Bin = Bin::new(16, "overflow falls on another queue");
pub const EVICTS_OWN: Bin = Bin::new(17, "overflow falls on the arrival's queue");
pub const OVERDRAWN: Bin = Bin::new(18, "more bytes leave a queue than it holds");
pub const HUGE_BACKLOG: Bin = Bin::new(19, "a queue's backlog saturated");

const QUEUES: usize = MASK.max() as usize + 1;
/// Past every buffer. A backlog grows no further once it is here.
const SATURATED_BYTES: u32 = 1 << 27;

#[derive(Clone, Copy, Default)]
struct Flow {
    /// A packet counts as at least a byte, so a queue is empty exactly when this is 0.
    bytes: u32,
    codel: FlowCodel,
    account: Account,
}

/// Each queue's state. It is made on first use, because stress makes models by the thousand.
#[derive(Clone)]
struct Flows {
    /// Where a queue's state is in `made`, counted from 1.
    places: [u16; QUEUES],
    made: Vec<Flow>,
}

impl Default for Flows {
    fn default() -> Self {
        Self {
            places: [0; QUEUES],
            made: Vec::new(),
        }
    }
}

impl Flows {
    #[inline]
    fn get(&mut self, queue: u16) -> &mut Flow {
        let place = &mut self.places[usize::from(queue)];
        if *place == 0 {
            self.made.push(Flow::default());
            *place = self.made.len() as u16;
        }
        &mut self.made[usize::from(*place) - 1]
    }
}

/// The queue with the most bytes, found with no search.
#[derive(Clone, Default)]
struct Fattest {
    queue: u16,
    bytes: u32,
}

impl Fattest {
    #[inline]
    fn follow(&mut self, queue: u16, bytes: u32) {
        if queue == self.queue || bytes > self.bytes {
            *self = Self { queue, bytes };
        }
    }
}

#[derive(Clone, Default)]
pub struct FqCodel {
    flows: Flows,
    scheduler: Scheduler,
    fattest: Fattest,
    clock: Clock,
    now: Intervals,
    /// The probes: of the latest departure, and the credit of the latest event's queue.
    delay: u32,
    codel_detail: u32,
    credit: u32,
}

impl FqCodel {
    #[inline]
    fn depart(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Decision {
        let (queue, packet) = (beat.departure_queue(), &beat.departure);
        let flow = self.flows.get(queue);
        bins.note(OVERDRAWN, packet.length > flow.bytes);
        flow.bytes = flow.bytes.saturating_sub(packet.length.max(1));
        self.fattest.follow(queue, flow.bytes);

        let (mut decision, mut sent) = (Decision::PASS, 0);
        if !bins.note(DISCARD, beat.discards()) {
            self.delay = delay::sample(beat, bins);
            self.now = wrapped(self.now + self.clock.depart(registers, beat, bins));
            let low = bins.note(UNDER_TARGET, self.delay < registers.get(TARGET_DELAY))
                || bins.note(ONE_MTU, flow.bytes <= registers.get(MTU_BYTES));
            let ce_threshold = registers.get(CE_DELAY);
            if flow.codel.signals(self.now, low, bins) {
                decision = Decision::early(registers.is_set(MARKING), packet.ecn);
            } else if packet.ecn.capable() && ce_threshold != 0 && self.delay > ce_threshold {
                decision = Decision::FORCED_MARK;
            }
            self.codel_detail = flow.codel.detail();
            if decision.verdict() != Verdict::Drop {
                sent = packet.length;
            }
        }
        let leaving = (sent, flow.bytes == 0);
        self.scheduler
            .depart(registers, queue, &mut flow.account, leaving, bins);
        self.credit = flow.account.credit;
        decision
    }

    /// Returns the queue that the arrival joins.
    #[inline]
    fn arrive(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> u16 {
        let queue = beat.arrival.hash & registers.get(MASK) as u16;
        let flow = self.flows.get(queue);
        if !bins.note(HUGE_BACKLOG, flow.bytes >= SATURATED_BYTES) {
            flow.bytes += beat.arrival.length.max(1);
        }
        self.fattest.follow(queue, flow.bytes);
        self.scheduler
            .arrive(registers, queue, &mut flow.account, bins);
        self.credit = flow.account.credit;
        queue
    }
}

impl Aqm for FqCodel {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        let mut response = Response::default();
        if beat.has(Beat::TICK) && (!beat.has(Beat::DEPARTURE) || beat.discards()) {
            self.clock.tick(beat);
        }
        if beat.has(Beat::DEPARTURE) {
            response.departure = self.depart(registers, beat, bins);
        }
        let arrives = beat.has(Beat::ARRIVAL);
        let joined = if arrives {
            self.arrive(registers, beat, bins)
        } else {
            0
        };
        let mut named = self.scheduler.next();
        if arrives && beat.has(Beat::FULL) {
            (response.arrival, named) = (Decision::EVICT, self.fattest.queue);
            bins.note(
                if named == joined {
                    EVICTS_OWN
                } else {
                    EVICTS_OTHER
                },
                true,
            );
        }
        response.average = self.delay;
        response.detail = self.codel_detail ^ self.fattest.bytes ^ self.credit << 12;
        response.with_queues(joined, named)
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
