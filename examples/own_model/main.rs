//! A golden model of your own, co-simulated against its RTL: `cargo run --example own_model`.
//!
//! Given arguments, it is the `aqm-cosim` command with this model added. docs/own-rtl.md shows
//! some.

use std::process::ExitCode;

use aqm_cosim::aqm::{
    Algorithm, Aqm, Beat, Bins, DROPTAIL, Decision, Register, Registers, Response,
};
use aqm_cosim::{Compare, OwnCore, Testbench};

const THRESHOLD: Register = Register::new(
    0,
    "threshold",
    16,
    "packets",
    "the backlog at which signals start",
);

/// DCTCP's marking rule: a step at one backlog.
struct StepMarker;

impl Aqm for StepMarker {
    fn step(&mut self, registers: &Registers, beat: &Beat, _: &mut Bins) -> Response {
        let arrival = match beat.has(Beat::ARRIVAL) {
            true if beat.has(Beat::FULL) => Decision::OVERFLOW,
            true if u32::from(beat.packets) >= registers.get(THRESHOLD) => {
                Decision::early(true, beat.arrival.ecn)
            }
            _ => Decision::PASS,
        };
        Response {
            arrival,
            ..Response::default()
        }
    }
}

static STEP: Algorithm = Algorithm {
    name: "step",
    about: "marks above a fixed backlog",
    registers: &[THRESHOLD],
    configure: |settings, config| {
        config.set(THRESHOLD, settings.link.buffer_packets() as u64 / 4);
        Ok(())
    },
    model: || Box::new(StepMarker),
    on_arrival: &[
        Decision::PASS,
        Decision::EARLY_MARK,
        Decision::EARLY_DROP,
        Decision::OVERFLOW,
    ],
    ..DROPTAIL
};

fn main() -> aqm_cosim::Result<ExitCode> {
    if std::env::args_os().len() > 1 {
        return Ok(aqm_cosim::run_command_line(&[&STEP]));
    }
    let core = OwnCore::new(
        "step_marker",
        [concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/examples/own_model/step_marker.sv"
        )],
    );
    let report = Testbench::new(&STEP)
        .core(&core, Compare::All)?
        .stress(1_000_000)?;
    print!("{report}");
    Ok(ExitCode::from(u8::from(!report.passed())))
}
