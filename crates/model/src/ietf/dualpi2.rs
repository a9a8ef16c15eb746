//! DualPI2 (RFC 9332): a classic and an L4S queue, coupled through one PI controller.

use fixed::types::{U16F16, U24F8, U32F32, U44F20};

use super::delay::{self, MICROS, TARGET_DELAY};
use super::delay_pi::{self as pi, Controller, Tuning};
use super::dualq_scheduler::{self as scheduler, Scheduler, joins_l4s, leaves_l4s};
use crate::droptail::tail_drop;
use crate::error::{Error, Result};
use crate::{
    Algorithm, Aqm, Beat, Bin, Bins, Config, DROPTAIL, Decision, Fallback, Param, Probe, Register,
    Registers, Response, Settings, Unit, Verdict,
};

const TUNING: Tuning = Tuning::new(16e-3, 0.16, 3.2);
const COUPLING: Param = Param {
    name: "coupling",
    about: "k: L4S packets are marked at k times the root of the classic probability",
    unit: Unit::Number,
    range: (1.0, 15.0),
    default: Fallback::Fixed(2.0),
};
const STEP: Param = Param {
    name: "step",
    about: "the L4S delay in the middle of the marking ramp",
    unit: Unit::Time,
    range: (0.0, 10.0),
    default: Fallback::Fixed(1e-3),
};
const RAMP: Param = Param {
    name: "ramp",
    about: "the span of L4S delay over which marking rises from none to all; 0 is a step",
    unit: Unit::Time,
    range: (0.0, 16e-3),
    default: Fallback::Derived("40% of step", |settings| 0.4 * settings.get(&STEP)),
};
const STEP_PACKETS: Param = Param {
    name: "step_packets",
    about: "the ramp marks only a packet with at least this many L4S packets behind it",
    unit: Unit::Packets,
    range: (0.0, 65_535.0),
    default: Fallback::Fixed(1.0),
};
const MIN_BACKLOG: Param = Param {
    name: "min_backlog",
    about: "the controller signals no packet that leaves less than this behind",
    unit: Unit::Bytes,
    range: (0.0, 2_097_151.0),
    default: Fallback::Derived("twice 1500, or twice a larger typical packet", |settings| {
        2.0 * f64::from(settings.link.mean_packet.max(1500))
    }),
};
const ECN: Param = Param::switch(
    "ecn",
    "mark classic ECN-capable packets in place of a drop, until overload",
    true,
);
const CLASSIC_SHARE: Param = Param {
    name: "classic_share",
    about: "the classic queue's share of the link while both queues wait",
    unit: Unit::Number,
    range: (0.0, 0.999),
    default: Fallback::Fixed(0.1),
};

const MTU: Param = Param {
    about: "an arrival of any length needs this much free, in a buffer that counts bytes",
    ..super::codel::MTU
};

const K: Register = Register::new(3, "coupling", 12, "Q4.8", "coupling");
const RAMP_START: Register = Register::new(4, "ramp_start", 24, "microseconds", "step - ramp/2");
const RAMP_SLOPE: Register = Register::new(
    5,
    "ramp_slope",
    17,
    "2^-20 per microsecond",
    "1/ramp, or 0 for a step",
);
const RAMP_PACKETS: Register = Register::new(6, "step_packets", 16, "packets", "step_packets");
const LEAST_BYTES: Register = Register::new(7, "min_backlog", 21, "bytes", "min_backlog");
const MARKING: Register = Register::new(8, "ecn", 1, "flag", "ecn");

const SHORT_QUEUE: Bin = Bin::new(4, "controller silenced by a short queue");
const CLASSIC_OVERLOAD: Bin = Bin::new(5, "classic departure in overload");
const L4S_OVERLOAD: Bin = Bin::new(6, "L4S departure in overload");
const COUPLED: Bin = Bin::new(7, "coupled probability above the ramp's");
const BELOW_RAMP: Bin = Bin::new(8, "L4S delay below the ramp");
const ON_RAMP: Bin = Bin::new(9, "L4S delay on the ramp");
const PAST_RAMP: Bin = Bin::new(10, "L4S delay past the ramp");
const FEW_L4S: Bin = Bin::new(11, "ramp silenced by a short L4S queue");

/// Any ramp ends this many microseconds after its start.
const LONGEST_RAMP: u32 = 1 << 14;

pub const DUALPI2: Algorithm = Algorithm {
    name: "dualpi2",
    about: "Dual-queue coupled PI2 (RFC 9332): a low-delay L4S queue beside a classic one",
    params: &[
        TUNING.target,
        TUNING.sample_rate,
        TUNING.alpha,
        TUNING.beta,
        COUPLING,
        STEP,
        RAMP,
        STEP_PACKETS,
        MIN_BACKLOG,
        ECN,
        CLASSIC_SHARE,
        MTU,
    ],
    registers: &[
        TARGET_DELAY,
        pi::ALPHA_GAIN,
        pi::BETA_GAIN,
        K,
        RAMP_START,
        RAMP_SLOPE,
        RAMP_PACKETS,
        LEAST_BYTES,
        MARKING,
        scheduler::WEIGHT,
    ],
    configure,
    model: || Box::<DualPi2>::default(),
    on_departure: &[Decision::PASS, Decision::EARLY_MARK, Decision::EARLY_DROP],
    bins: &[
        delay::SATURATED,
        pi::AT_ZERO,
        pi::AT_ONE,
        pi::IN_RANGE,
        SHORT_QUEUE,
        CLASSIC_OVERLOAD,
        L4S_OVERLOAD,
        COUPLED,
        BELOW_RAMP,
        ON_RAMP,
        PAST_RAMP,
        FEW_L4S,
        scheduler::L4S_TURN,
        scheduler::CLASSIC_TURN,
        scheduler::LONG_PACKET,
    ],
    average: delay::PROBE,
    detail: Probe::whole("both queues' sums and the scheduler's credit"),
    queues: 2,
    update_clocks: pi::UPDATE_CLOCKS,
    ..DROPTAIL
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    let (step, ramp) = (settings.get(&STEP) * MICROS, settings.get(&RAMP) * MICROS);
    let start = (step - ramp / 2.0).round();
    if start < 0.0 {
        let (ramp, step) = (settings.show(&RAMP), settings.show(&STEP));
        return Err(Error::input(format!(
            "ramp: {ramp} would start below 0; give at most twice step ({step})"
        )));
    }
    // A ramp too steep for the register, 8 microseconds or less, becomes a step.
    let slope = (f64::from(1 << 20) / ramp).round();
    let (start, slope, ramp) = if slope > RAMP_SLOPE.max() as f64 {
        (step.round(), 0.0, 0.0)
    } else {
        (start, slope, f64::from(1 << 20) / slope)
    };
    TUNING.configure(settings, config);
    config.set_fixed(K, &COUPLING, 8);
    config.set(RAMP_START, start as u64);
    config.set(RAMP_SLOPE, slope as u64);
    config.rounded(&RAMP, ramp.round() / MICROS);
    config.rounded(&STEP, (start + ramp / 2.0).round() / MICROS);
    config.set_fixed(RAMP_PACKETS, &STEP_PACKETS, 0);
    config.set_fixed(LEAST_BYTES, &MIN_BACKLOG, 0);
    config.set_fixed(MARKING, &ECN, 0);
    config.set_fixed(scheduler::WEIGHT, &CLASSIC_SHARE, 10);
    // RFC 9332: otherwise a nearly full buffer would let in only short packets.
    config.headroom = settings.get(&MTU) as u32;
    config.departures = true;
    Ok(())
}

/// The RFC's `recur`: sums a queue's chances, and signals when the sum passes a whole number.
#[derive(Clone, Default)]
struct Recur(U32F32);

impl Recur {
    #[inline]
    fn signals(&mut self, chance: U32F32) -> bool {
        let sum = self.0 + chance;
        self.0 = sum.frac();
        sum >= 1
    }
}

#[derive(Clone, Default)]
struct DualPi2 {
    pending: Controller,
    active: Controller,
    classic: Recur,
    l4s: Recur,
    scheduler: Scheduler,
}

impl DualPi2 {
    /// The L4S queue's own probability: `(sojourn - start)/ramp`, between 0 and 1.
    #[inline]
    fn native(&self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> U16F16 {
        let offset = beat.sojourn.saturating_sub(registers.get(RAMP_START));
        if bins.note(BELOW_RAMP, offset == 0)
            || bins.note(
                FEW_L4S,
                u32::from(self.scheduler.l4s) < registers.get(RAMP_PACKETS),
            )
        {
            return U16F16::ZERO;
        }
        let height = U44F20::from_bits(registers.wide(RAMP_SLOPE)) * u64::from(offset);
        let past = height == 0 || height >= 1 || offset >= LONGEST_RAMP;
        bins.note(if past { PAST_RAMP } else { ON_RAMP }, true);
        if past {
            U16F16::ONE
        } else {
            U16F16::from_num(height)
        }
    }

    #[inline]
    fn depart(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Decision {
        let silenced = bins.note(SHORT_QUEUE, beat.bytes < registers.get(LEAST_BYTES));
        let base = if silenced {
            U16F16::ZERO
        } else {
            U16F16::from_num(self.active.probability)
        };
        // p_C = p'^2 and p_CL = k*p'
        let classic: U32F32 = base.wide_mul(base);
        let coupled = U16F16::from_num(base.wide_mul(U24F8::from_bits(registers.get(K))));
        let (overload, ecn) = (coupled >= 1, beat.departure.ecn);
        if !leaves_l4s(&beat.departure) {
            let marking = !bins.note(CLASSIC_OVERLOAD, overload) && registers.is_set(MARKING);
            return if self.classic.signals(classic) {
                Decision::early(marking, ecn)
            } else {
                Decision::PASS
            };
        }
        if bins.note(L4S_OVERLOAD, overload) {
            // Dropped as often as a classic packet, and marked otherwise.
            return Decision::early(!self.l4s.signals(classic), ecn);
        }
        let native = self.native(registers, beat, bins);
        bins.note(COUPLED, coupled > native);
        if self.l4s.signals(native.max(coupled).into()) {
            Decision::early(true, ecn)
        } else {
            Decision::PASS
        }
    }
}

impl Aqm for DualPi2 {
    fn step(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) -> Response {
        if beat.has(Beat::COMMIT) {
            self.active = self.pending;
        }
        if beat.has(Beat::TICK) {
            let step = self.pending.sample(registers, beat, bins);
            self.pending.apply(step, bins);
        }
        let mut departure = Decision::PASS;
        if beat.has(Beat::DEPARTURE) {
            self.scheduler.remove(beat);
            departure = self.depart(registers, beat, bins);
            if departure.verdict() != Verdict::Drop {
                self.scheduler.charge(registers, beat, bins);
            }
        }
        let sums = (self.classic.0 ^ self.l4s.0).to_bits() as u32;
        Response {
            departure,
            queue: u8::from(beat.has(Beat::ARRIVAL) && joins_l4s(&beat.arrival)),
            next_queue: u8::from(self.scheduler.serves_l4s_after(beat)),
            average: self.active.delay,
            probability: self.active.probability.to_bits(),
            detail: sums ^ (self.scheduler.credit as u32 & 0x0fff_ffff),
            ..tail_drop(beat)
        }
    }

    fn snapshot(&self) -> Option<Box<dyn Aqm>> {
        Some(Box::new(self.clone()))
    }
}
