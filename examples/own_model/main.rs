//! A golden model of your own, co-simulated against its RTL: `cargo run --example own_model [FILE.sv]`.

use std::process::ExitCode;

use aqm_cosim::aqm::{Algorithm, Aqm, Beat, Bins, DROPTAIL, Decision, Register, Registers, Response};
use aqm_cosim::report::{self, Results, Run};
use aqm_cosim::rtl::{Compare, OwnCore, Rig, Simulator, Sources};

const THRESHOLD: Register = Register::new(0, "threshold", 16, "packets", "the backlog at which signals start");

/// DCTCP's marking rule: a step at one backlog.
struct StepMarker;

impl Aqm for StepMarker {
    fn step(&mut self, registers: &Registers, beat: &Beat, _: &mut Bins) -> Response {
        let arrival = match beat.has(Beat::ARRIVAL) {
            true if beat.has(Beat::FULL) => Decision::OVERFLOW,
            true if u32::from(beat.packets) >= registers.get(THRESHOLD) => Decision::early(true, beat.arrival.ecn),
            _ => Decision::PASS,
        };
        Response { arrival, ..Response::default() }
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
    on_arrival: &[Decision::PASS, Decision::EARLY_MARK, Decision::EARLY_DROP, Decision::OVERFLOW],
    ..DROPTAIL
};

/// Stresses the module `step_marker` of `file` against the model.
pub fn check(file: &str) -> aqm_cosim::Result<Results> {
    let rig = Simulator::new(OwnCore::new("step_marker", [file]).load(&Sources::built_in())?, Compare::All);
    let core = aqm_cosim::cosim::stress_rtl(&STEP, &rig, 1, 1_000_000)?;
    let run = Run { title: STEP.name.into(), scenario: "stress".into(), seed: 1, ..Run::new(&STEP, &[core]) };
    Ok(Results::new(rig.rtl_hash(), vec![run]))
}

fn main() -> aqm_cosim::Result<ExitCode> {
    let beside_this_file = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/own_model/step_marker.sv");
    let results = check(&std::env::args().nth(1).unwrap_or(beside_this_file.into()))?;
    print!("{}", report::text(&results));
    Ok(ExitCode::from(u8::from(!results.passed)))
}
