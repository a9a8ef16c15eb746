//! What every core promises about its clocks.

use rayon::prelude::*;

use crate::aqm::{self, Beat};
use crate::rtl::{Answers, Design, Device, Options, Sources, ports};

use crate::aqm::testing::stressed;
use crate::aqm::testing::{beat, config};

fn answers(design: &Design, paced: bool, beats: &[Beat]) -> Answers {
    let mut device = design
        .open(&Options {
            seed: 7,
            paced,
            ..Options::default()
        })
        .unwrap();
    let mut answers = Answers::default();
    assert_eq!(device.run(beats, &mut answers), Ok(None));
    answers
}

#[test]
fn one_and_two_evaluations_a_clock_agree() {
    let beats = stressed(aqm::find("red").unwrap(), 3, 50_000).beats;
    let one = Design::from_tree(&Sources::built_in(), "aqm_red").unwrap();
    let mut two = one.clone();
    two.sources.from_user = true;
    assert_ne!(one.build(false).flags, two.build(false).flags);
    for paced in [true, false] {
        let (one, two) = (answers(&one, paced, &beats), answers(&two, paced, &beats));
        assert!(one.responses == two.responses && one.cycles == two.cycles);
    }
}

/// Its handshakes and its response depend on the inputs in the same clock, and it has two
/// asynchronous resets, one of them from a register.
const UNREGISTERED: &str = "
  logic running_q;
  logic [31:0] sum_q;
  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) running_q <= 0; else running_q <= 1;
  always_ff @(posedge clk_i or negedge running_q)
    if (!running_q) sum_q <= 0; else sum_q <= sum_q + in_beat_i[31:0] + 32'(out_ready_i);
  assign in_ready_o = running_q && out_ready_i;
  assign out_valid_o = in_valid_i && in_ready_o;
  assign out_response_o = {sum_q, in_beat_i[127:32]};
";

#[test]
fn both_clockings_agree_on_asynchronous_resets_and_paths_from_the_inputs() {
    let beats = stressed(aqm::find("red").unwrap(), 3, 20_000).beats;
    let mut sources = Sources::default();
    let ports = ports::declarations();
    sources.insert(
        "core.sv",
        format!("module core ({ports});{UNREGISTERED}endmodule\n"),
    );
    sources.from_user = true;
    let two = Design {
        module: "core".to_owned(),
        sources,
    };
    let mut one = two.clone();
    one.sources.is_single_clock = crate::synth::is_single_clock(&two);
    assert!(one.takes_one_evaluation() && !two.takes_one_evaluation());
    let (one, two) = (answers(&one, true, &beats), answers(&two, true, &beats));
    assert!(one.responses == two.responses && one.cycles == two.cycles);
}

#[test]
fn every_core_keeps_its_full_rate_during_an_update() {
    // Nearly all of the time goes into compiling the cores.
    let algorithms: Vec<_> = aqm::algorithms().collect();
    algorithms.par_iter().for_each(|algorithm| {
        let mut beats: Vec<Beat> = config(algorithm.name, 100, &[])
            .unwrap()
            .writes(1)
            .collect();
        let first = beats.len();
        beats.push(beat(Beat::TICK | Beat::ARRIVAL, 30));
        beats.extend([beat(Beat::ARRIVAL | Beat::DEPARTURE, 30); 750]);
        beats.push(beat(Beat::COMMIT | Beat::ARRIVAL, 30));
        let design = Design::from_tree(&Sources::built_in(), &algorithm.module()).unwrap();
        let cycles = answers(&design, false, &beats).cycles;
        assert!(
            cycles[first..]
                .windows(2)
                .all(|pair| pair[1] == pair[0] + algorithm.beat_clocks()),
            "{}",
            algorithm.name
        );
    });
}
