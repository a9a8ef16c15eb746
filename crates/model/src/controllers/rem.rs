//! Random Exponential Marking (Athuraliya, Li, Low and Yin, 2001), as ns-2 has it.
//!
//! The state is x = price*log2(phi), so that p = 1 - phi^-price = 1 - 2^-x.

use fixed::types::{I24F40, U15F17};

use super::sampled::{self, ControlLaw, MARKING, Probability, Sampled, TARGET, TARGET_PACKETS};
use crate::chance::Chance;
use crate::error::{Error, Result};
use crate::units;
use crate::{
    Algorithm, Beat, Bin, Bins, Config, DROPTAIL, Decision, Fallback, Param, Probe, Register,
    Registers, Response, SEED, Settings, Unit,
};

const GAMMA: Param = Param {
    name: "gamma",
    about: "rise in price for each packet above the link's capacity",
    unit: Unit::Number,
    range: (1e-6, 0.5),
    default: Fallback::Derived(
        "0.001, scaled down for a buffer over 800 packets",
        |settings| 0.001 * sampled::gain_share(settings),
    ),
};
const PHI: Param = Param {
    name: "phi",
    about: "the probability is 1 - phi^-price",
    unit: Unit::Number,
    range: (1.0001, 2.0),
    default: Fallback::Fixed(1.001),
};
const ALPHA: Param = Param {
    name: "alpha",
    about: "weight of a packet above the target, against one above the capacity",
    unit: Unit::Number,
    range: (0.0, 1.0),
    default: Fallback::Fixed(0.1),
};
const SAMPLE_RATE: Param = sampled::sample_rate(Fallback::Derived(
    "500Hz, or once in 50 packet times if that is more",
    |settings| (1.0 / settings.link.seconds_for(50.0 * settings.get(&MEAN_PACKET))).max(500.0),
));
const MEAN_PACKET: Param = Param {
    name: "mean_packet",
    about: "turns the link's rate into a capacity in packets",
    unit: Unit::Bytes,
    range: (1.0, 65_535.0),
    default: Fallback::Derived("the traffic's typical packet", |settings| {
        f64::from(settings.link.mean_packet)
    }),
};
const ECN: Param = Param::switch(
    "ecn",
    "mark ECN-capable packets as they leave, and drop only on overflow",
    false,
);

const PER_ARRIVAL: Register = Register::new(2, "per_arrival", 40, "Q0.40", "gamma * log2(phi)");
const PER_WAITING: Register = Register::new(3, "per_waiting", 40, "Q0.40", "per_arrival * alpha");
const PER_PERIOD: Register = Register::new(
    4,
    "per_period",
    46,
    "Q6.40",
    "per_arrival * the packets that the link sends in a period",
);

const FLOORED: Bin = Bin::new(0, "price clamped at 0");
const CAPPED: Bin = Bin::new(1, "price clamped at its top");
const SMALL: Bin = Bin::new(2, "probability below 1/2");
const SHIFTED: Bin = Bin::new(3, "probability from 1/2 to below 1");
const FLOODED: Bin = Bin::new(4, "a period's arrivals saturated");

/// p is 1 long before this.
const MAX_X: I24F40 = I24F40::from_bits((32 << 40) - 1);
/// With the most that [`PER_PERIOD`] takes away, this still passes [`MAX_X`].
const MAX_LOAD: I24F40 = I24F40::lit("128");

pub const REM: Algorithm = Algorithm {
    name: "rem",
    about: "Random Exponential Marking: a price follows the excess rate and queue",
    params: &[TARGET, GAMMA, PHI, ALPHA, SAMPLE_RATE, MEAN_PACKET, ECN],
    registers: &[
        TARGET_PACKETS,
        MARKING,
        PER_ARRIVAL,
        PER_WAITING,
        PER_PERIOD,
        SEED,
    ],
    configure,
    model: || Box::<Sampled<Rem>>::default(),
    on_arrival: &[Decision::PASS, Decision::EARLY_DROP, Decision::OVERFLOW],
    on_departure: &[Decision::PASS, Decision::EARLY_MARK],
    bins: &[FLOORED, CAPPED, SMALL, SHIFTED, FLOODED],
    average: sampled::SAMPLE,
    detail: Probe::whole("fold of the price"),
    update_clocks: 32,
    ..DROPTAIL
};

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    let log_phi = settings.get(&PHI).log2();
    let per_arrival = config.set_scaled(PER_ARRIVAL, &GAMMA, log_phi * 2f64.powi(40)) as f64;
    // The other two follow the rounded value, so that rounding does not move the balance.
    config.set_scaled(PER_WAITING, &ALPHA, per_arrival);
    let capacity =
        1.0 / (settings.link.seconds_for(settings.get(&MEAN_PACKET)) * settings.get(&SAMPLE_RATE));
    let per_period = (per_arrival * capacity).round() as u64;
    if per_period > PER_PERIOD.max() {
        return Err(Error::input(format!(
            "gamma: {} is too high for {} packets a sample; gamma * log2(phi) * packets must be below 64, so lower \
             gamma or phi, or raise sample_rate",
            settings.show(&GAMMA),
            units::show_number(capacity)
        )));
    }
    config.set(PER_PERIOD, per_period);
    sampled::configure(settings, config, &TARGET, &SAMPLE_RATE);
    config.set_fixed(TARGET_PACKETS, &TARGET, 0);
    config.departures = config.set_fixed(MARKING, &ECN, 0) != 0;
    Ok(())
}

/// 1 - 2^-x, within 4e-5.
fn saturating_curve(x: I24F40) -> Probability {
    // 2^-f = 1 - f*(c1 - f*(c2 - f*(c3 - f*c4))) in Q1.17, exact at f = 0, 0.19, 0.46, 0.76 and
    // 0.97.
    let [c4, rest @ ..] = [911, 7005, 31_402, 90_844, 1 << 17].map(U15F17::from_bits);
    let fraction = U15F17::from_num(x.frac());
    let power = rest
        .into_iter()
        .fold(c4, |partial, coefficient| coefficient - fraction * partial);
    Probability::ONE - (Probability::from_num(power) >> x.to_num::<u32>())
}

fn value(registers: &Registers, register: Register) -> I24F40 {
    I24F40::from_bits(registers.wide(register) as i64)
}

#[derive(Clone, Default)]
struct Rem {
    x: I24F40,
    /// This period's arrivals, dropped ones too, times gamma*log2(phi).
    load: I24F40,
}

impl ControlLaw for Rem {
    #[inline]
    fn decide(
        chance: &mut Chance,
        probability: Probability,
        marking: bool,
        beat: &Beat,
    ) -> Response {
        if !marking {
            return sampled::on_arrival(chance, probability, false, beat);
        }
        let mut response = Response::default();
        if beat.has(Beat::DEPARTURE) && beat.departure.ecn.capable() {
            response.departure =
                chance.decide(probability.to_bits(), true, beat.departure.ecn, false);
        }
        if beat.has(Beat::ARRIVAL) && beat.has(Beat::FULL) {
            response.arrival = Decision::OVERFLOW;
        }
        response
    }

    fn sample(&mut self, registers: &Registers, packets: u16, bins: &mut Bins) {
        // price += gamma*(arrivals - capacity + alpha*(q - target)), times log2(phi), exactly, in
        // Q.40.
        bins.note(FLOODED, self.load >= MAX_LOAD);
        let excess = std::mem::take(&mut self.load) - value(registers, PER_PERIOD);
        let x =
            self.x + excess + value(registers, PER_WAITING) * sampled::error(registers, packets);
        bins.note(FLOORED, x < 0);
        bins.note(CAPPED, x > MAX_X);
        bins.note(SMALL, x > 0 && x < 1);
        bins.note(SHIFTED, (1..16).contains(&x.to_num::<i64>()));
        self.x = x.clamp(I24F40::ZERO, MAX_X);
    }

    fn outcome(&self) -> (Probability, u32) {
        let bits = self.x.to_bits();
        (saturating_curve(self.x), (bits ^ bits >> 32) as u32)
    }

    #[inline]
    fn arrived(&mut self, registers: &Registers, _: bool) {
        if self.load < MAX_LOAD {
            self.load += value(registers, PER_ARRIVAL);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_is_close_everywhere_and_starts_at_zero() {
        assert_eq!(saturating_curve(I24F40::ZERO), 0);
        assert_eq!(saturating_curve(MAX_X), 1);
        // Both ends of every step of the 17-bit fraction.
        for bits in (1..=20i64 << 17).flat_map(|step| [(step << 23) - 1, step << 23]) {
            let x = I24F40::from_bits(bits);
            let error = saturating_curve(x).to_num::<f64>() - (1.0 - (-x.to_num::<f64>()).exp2());
            assert!(error.abs() < 4e-5, "{x}: {error}");
        }
    }
}
