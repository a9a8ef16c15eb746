//! Faults that show only after a long wait, or from one power-up state.

use crate::common::Workspace;

pub const CORE: &str = "--source core.sv --top core";

/// Drop-tail, whose decisions are inverted while the `logic` sets `wrong`.
pub fn core_with(logic: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write(
        "core.sv",
        format!(
            "module core (input clk_i, rst_ni, in_valid_i, out_ready_i, input [255:0] in_beat_i,
               output in_ready_o, output logic out_valid_o, output logic [127:0] out_response_o);
               logic wrong;
               {logic}
               assign in_ready_o = !out_valid_o || out_ready_i;
               always_ff @(posedge clk_i) out_valid_o <= rst_ni && (in_valid_i || !in_ready_o);
               always_ff @(posedge clk_i) if (in_ready_o)
                 out_response_o <= (in_beat_i[6:4] == 3'b011) != wrong ? 128'h0e : 128'h00;
             endmodule\n"
        ),
    );
    workspace
}

/// The lines of the failure that stress saves, which must fail again.
fn saved_failure(workspace: &Workspace, seed: u64) -> Vec<String> {
    let verify = format!("verify --aqm droptail --events 2e4 --seed {seed} {CORE}");
    workspace.run(&verify).exits(1);
    let file = format!("aqm-failures/droptail-stress-seed-{seed}.events");
    workspace.run(&format!("replay {file} {CORE}")).exits(1);
    let text = workspace.read(&file);
    let (_, events) = text.split_once("\n\n").unwrap();
    events.lines().map(String::from).collect()
}

#[test]
fn a_fault_after_a_long_wait_shrinks_to_its_pause() {
    for (busy, side) in [("in_valid_i", "input"), ("out_ready_i", "output")] {
        let workspace = core_with(&format!(
            "logic [15:0] waited;
             always_ff @(posedge clk_i) waited <= !rst_ni || {busy} ? 0 : waited + 1;
             assign wrong = waited >= 1024;"
        ));
        let events = saved_failure(&workspace, 1);
        assert!(
            events.len() < 10 && events[0].starts_with(&format!("pause {side} ")),
            "{events:?}"
        );
    }
}

#[test]
fn a_bit_with_no_reset_fails_on_every_seed() {
    for value in ["8'hff", "8'h00"] {
        let workspace = core_with(&format!(
            "logic [7:0] stuck;
             always_ff @(posedge clk_i) if (in_beat_i == '1) stuck <= 8'h55;
             assign wrong = stuck == {value};"
        ));
        for seed in 1..=3 {
            let events = saved_failure(&workspace, seed);
            assert!(
                events.len() == 2 && events[0].starts_with("power-up "),
                "{events:?}"
            );
        }
    }
}
