//! FQ-CoDel (RFC 8290): a queue for each flow, deficit round robin between them, and CoDel on each.
//!
//! [`FqCodel`] keeps, for each queue, its backlog, a [`FlowCodel`](law::FlowCodel) and an
//! [`Account`](scheduler::Account) with the one [`Scheduler`](scheduler::Scheduler).

mod directed;
mod flows;
mod law;
mod scheduler;

use self::flows::{FqCodel, MASK};
use super::codel::{self, CE_DELAY, CE_THRESHOLD, MARKING, MTU_BYTES, TARGET};
use super::delay::{self, TARGET_DELAY};
use super::{codel_clock as clock, codel_law};
use crate::error::Result;
use crate::{
    Algorithm, Config, DROPTAIL, Decision, Fallback, MAX_LENGTH, Param, Probe, Settings, Unit,
};

const MTU: Param = Param {
    about: "the longest packet: a delay counts as low when its queue is left with no more than this",
    ..codel::MTU
};
const ECN: Param = Param {
    default: Fallback::Fixed(1.0),
    ..crate::chance::ECN
};
const FLOWS: Param = Param {
    name: "flows",
    about: "how many queues the flows are hashed to; rounded up to a power of two",
    unit: Unit::Count,
    range: (1.0, 1024.0),
    default: Fallback::Fixed(1024.0),
};
const QUANTUM: Param = Param {
    name: "quantum",
    about: "the bytes of a new queue's turn, and of later turns if that is no less than mtu",
    unit: Unit::Bytes,
    range: (1.0, MAX_LENGTH as f64),
    default: Fallback::Derived("1514, or a larger mtu", |settings| {
        settings.get(&MTU).max(1514.0)
    }),
};

pub const FQ_CODEL: Algorithm = Algorithm {
    name: "fq_codel",
    about: "Flow-queue CoDel (RFC 8290): a queue for each flow, sparse flows first, CoDel on each",
    params: &[
        TARGET,
        clock::INTERVAL,
        MTU,
        ECN,
        CE_THRESHOLD,
        FLOWS,
        QUANTUM,
    ],
    registers: &[
        TARGET_DELAY,
        clock::SCALE,
        clock::RATE,
        MTU_BYTES,
        MARKING,
        CE_DELAY,
        MASK,
        scheduler::FIRST_CREDIT,
        scheduler::REFILL,
    ],
    configure,
    model: || Box::<FqCodel>::default(),
    on_arrival: &[Decision::PASS, Decision::EVICT],
    on_departure: codel::CODEL.on_departure,
    bins: &[
        delay::SATURATED,
        clock::LONG_STEP,
        clock::LONG_IDLE,
        codel_law::FRESH,
        codel_law::RESUMED,
        codel_law::FORGOTTEN,
        codel_law::NOT_DUE,
        codel_law::CATCHING_UP,
        codel_law::FAR_BEHIND,
        codel_law::SATURATED,
        codel::UNDER_TARGET,
        codel::ONE_MTU,
        codel_law::WAITING,
        codel_law::LEFT,
        flows::DISCARD,
        flows::EVICTS_OTHER,
        flows::EVICTS_OWN,
        flows::OVERDRAWN,
        flows::HUGE_BACKLOG,
        scheduler::RETURNS_NEW,
        scheduler::RETURNS_OLD,
        scheduler::ROUND_PASSED,
        scheduler::NEW_TO_OLD,
        scheduler::OLD_TO_OLD,
        scheduler::DEBT,
        scheduler::OUT_OF_TURN,
        scheduler::JOINS_WRAP,
    ],
    directed: directed::beats,
    average: delay::PROBE,
    detail: Probe::whole("fold of the latest queue's state"),
    queues: u8::MAX,
    ..DROPTAIL
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    codel::configure_shared(settings, config, &ECN);
    config.queues = (settings.get(&FLOWS) as u16).next_power_of_two();
    config.rounded(&FLOWS, config.queues.into());
    config.set(MASK, config.queues - 1);
    // The scheduler never skips a turn, so it is fair in bytes only if a refill pays for a packet.
    let quantum = settings.get(&QUANTUM) as u32;
    config.set(scheduler::FIRST_CREDIT, quantum - 1);
    config.set(scheduler::REFILL, quantum.max(settings.get(&MTU) as u32));
    Ok(())
}
