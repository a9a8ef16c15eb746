//! What a queue needs to know of a core that has no golden model.

use crate::error::Result;
use crate::units;
use crate::{
    Algorithm, Config, DROPTAIL, Decision, Fallback, Idle, MIN_TICK_PERIOD, Param, Probe, Register,
    SEED, Settings, Unit,
};

const SAMPLE_RATE: Param = Param {
    name: "sample_rate",
    about: "ticks a second, each with its commit; 0 for none",
    unit: Unit::Frequency,
    range: (0.0, 1e12 / MIN_TICK_PERIOD as f64),
    default: Fallback::Fixed(0.0),
};
const DEPARTURES: Param = Param::switch("departures", "ask the core about each departure", true);
const IDLE: Param = Param::choice(
    "idle",
    "when the idle timer fires",
    &["never", "once", "each_packet_time"],
);

const fn value(name: &'static str) -> Param {
    // Parameters are doubles, which hold whole numbers of 53 bits.
    let range = (0.0, ((1u64 << 53) - 1) as f64);
    Param {
        name,
        about: "written to the register of this number",
        unit: Unit::Count,
        range,
        default: Fallback::Fixed(0.0),
    }
}

macro_rules! registers {
    ($($address:literal)*) => {
        const PARAMS: &[Param] = &[$(value(concat!("reg", $address)),)* SAMPLE_RATE, DEPARTURES, IDLE];
        const REGISTERS: &[Register] = &[$(Register::new($address, concat!("reg", $address), 64, "bits", "as given"),)* SEED];
    };
}
registers!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);

fn configure(settings: &Settings, config: &mut Config) -> Result<()> {
    for (register, param) in REGISTERS
        .iter()
        .zip(PARAMS)
        .filter(|(register, _)| **register != SEED)
    {
        settings
            .given(param)
            .into_iter()
            .for_each(|value| config.set(*register, value as u64));
    }
    let rate = settings.get(&SAMPLE_RATE);
    config.tick = (rate > 0.0).then(|| units::to_picos(1.0 / rate));
    config.settles_at_zero = false;
    config.departures = settings.get(&DEPARTURES) != 0.0;
    let packet_time =
        units::to_picos(settings.link.seconds_for(settings.link.mean_packet.into())).max(1);
    config.idle =
        [Idle::Never, Idle::Once, Idle::WhileEmpty(packet_time)][settings.get(&IDLE) as usize];
    Ok(())
}

/// The row of a core that has no golden model. Only `--engine rtl` may run it.
pub static UNMODELLED: Algorithm = Algorithm {
    name: "own",
    about: "your own core, with no golden model",
    params: PARAMS,
    registers: REGISTERS,
    configure,
    on_departure: &[Decision::PASS],
    average: Probe::whole("average"),
    detail: Probe::whole("detail"),
    update_clocks: 1,
    ..DROPTAIL
};
