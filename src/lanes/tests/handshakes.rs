//! Faults of the handshakes, which lanes must find where Verilator does.

use crate::aqm::Beat;
use crate::cosim::stress_options;
use crate::lanes::{Episodes, compile, width};
use crate::rtl::{Answers, CoreChecks, Design, Device, Sources, VerilatedCore, ports};

/// One register of responses. From its 700th beat it has the fault that the beats' `bytes` name.
const BODY: &str = "
  logic [9:0] beats_q;
  logic [2:0] fault_q, fault;
  logic       valid_q, stalled_q, accept;

  assign fault          = beats_q == 700 ? fault_q : 0;
  assign in_ready_o     = (!valid_q || out_ready_i) && fault != 4;
  assign accept         = in_valid_i && in_ready_o;
  assign out_valid_o    = fault == 1 || valid_q && !(fault == 3 && stalled_q) && fault != 5;
  assign out_response_o = {fault == 2 && stalled_q, 127'd0};

  always_ff @(posedge clk_i) begin
    stalled_q <= out_valid_o && !out_ready_i;
    if (!valid_q || out_ready_i) valid_q <= accept;
    if (accept) fault_q <= in_beat_i[34:32];
    if (accept && beats_q != 700) beats_q <= beats_q + 1;
    if (!rst_ni) {beats_q, valid_q, stalled_q} <= 0;
  end
";

/// How many beats were answered, and the fault's message.
fn ending(mut device: impl Device, beats: &[Beat]) -> (usize, String) {
    let mut answers = Answers::default();
    let fault = device.run(beats, &mut answers).unwrap();
    let fault = fault.or_else(|| device.finish().unwrap());
    let message = fault.map_or("none".to_owned(), |fault| fault.message);
    (answers.responses.len(), message)
}

#[test]
fn each_fault_ends_a_run_at_verilators_beat() {
    let mut sources = Sources::default();
    let ports = ports::declarations();
    sources.insert(
        "faulty.sv",
        format!("module faulty ({ports});{BODY}endmodule\n"),
    );
    let design = Design {
        module: "faulty".to_owned(),
        sources,
    };
    let verilated = design.build(false).library().unwrap();
    let lanes = compile(&design, width().unwrap()).unwrap();
    for (fault, full_rate, words) in [
        (0, Some(0), "none"),
        (1, None, "no beat to answer"),
        (2, None, "changed or was withdrawn"),
        (3, None, "changed or was withdrawn"),
        (4, Some(0), "in_ready_o is low"),
        (4, None, "accepted no beat"),
        (5, None, "gave no response"),
    ] {
        let beat = Beat {
            flags: Beat::ARRIVAL,
            bytes: fault,
            ..Beat::default()
        };
        let beats = vec![beat; 4000];
        let checks = CoreChecks {
            full_rate,
            ..CoreChecks::default()
        };
        for options in (1..5).map(stress_options) {
            let core = VerilatedCore::open(&verilated, &options, checks.clone()).unwrap();
            let expected = ending(core, &beats);
            assert!(expected.1.contains(words), "{fault}: {expected:?}");
            let core = Episodes::open(&lanes, &options, checks.clone()).unwrap();
            assert_eq!(ending(core, &beats), expected, "{fault}");
        }
    }
}
