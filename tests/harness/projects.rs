//! Users' projects: that they are read as written, and that a pass is about those very files.

use crate::common::{Finished, Workspace, tail};
use crate::harness::planted::NO_EVIDENCE;

const VERIFY: &str = "verify --aqm droptail --events 5000 --top tail";

/// Each of its parts makes the core wrong unless it is read rightly.
const PROJECT_BODY: &str = r#"
  `include `SETTINGS
  `include `SITE
  wire priority, byte, held;
  lookup #(.NAME("zero")) u_lookup (.address(in_beat_i[1:0]), .bit(priority));
  FDRE #(.INIT(1'b0)) u_flop (.C(clk_i), .CE(1'b1), .R(1'b1), .D(1'b1), .Q(byte));
  gated u_gated (.clk(clk_i), .rst_n(rst_ni), .stuck(held));
  initial if ($test$plusargs("debug")) $display("debug");
  assign wrong = priority | byte | held | SETTING | SITE | !FIX;"#;
const LOOKUP: &str = r#"
module lookup #(parameter NAME = "none") (input wire [1:0] address, output wire bit);
  reg words [0:3];
  initial $readmemb({"../data/", NAME, ".mem"}, words);
  assign bit = words[address];
endmodule"#;
/// Its clock is shut off during reset, and its state is legal only after one.
const GATED: &str = "
module gated (input logic clk, rst_n, output logic stuck);
  logic [1:0] release_q;
  logic [7:0] state_q;
  logic open;
  always_ff @(posedge clk or negedge rst_n) release_q <= rst_n ? {release_q[0], 1'b1} : 0;
  always_latch if (!clk) open = release_q[1];
  wire gated_clk = clk & open;
  always_ff @(posedge gated_clk or negedge release_q[1]) if (!release_q[1]) state_q <= 1;
  always_comb unique case (state_q) 1: stuck = 0; 2: stuck = 1; endcase
endmodule";

#[test]
fn a_project_is_read_as_it_is_and_every_file_counts() {
    let workspace = Workspace::new();
    let site = workspace.path("site/site.vh");
    for (name, text) in [
        (
            "rtl/tail.v",
            tail("#(parameter FIX = 0)", PROJECT_BODY).as_str(),
        ),
        ("rtl/settings.inc", "localparam SETTING = 0;"),
        ("site/site.vh", "localparam SITE = 0;"),
        ("lib/lookup.v", LOOKUP),
        ("lib/gated.svlib", GATED),
        ("lib/lib.f", "-y . +libext+.svlib /* and .v */"),
        ("data/zero.mem", "0 0 0 0"),
        (
            "sim/all.f",
            "-F ${PROJECT}/lib/lib.f -Wall -GFIX=1\nrtl/tail.v -DSETTINGS=\\\"settings.inc\\\"",
        ),
    ] {
        workspace.write(name, text);
    }
    let verify = |more: &str| {
        let line = format!("{VERIFY} --source sim/all.f -D 'SITE={site:?}' {NO_EVIDENCE} {more}");
        Finished::of(workspace.command(&line).env("PROJECT", workspace.path("")))
    };
    for seed in 1..=6 {
        verify(&format!("--seed {seed}")).exits(0);
    }
    workspace.write("data/zero.mem", "0 0 1 0");
    verify("").exits(1);
    workspace.write("data/zero.mem", "0 0 0 0");
    workspace.edit("site/site.vh", "0;", "0; no_such_module u ();");
    verify("").refused(&["no_such_module"]);
}

#[test]
fn a_header_outside_a_tree_is_hashed_and_a_spare_copy_is_refused() {
    let workspace = Workspace::new();
    let outside = workspace.path("site.svh");
    let core = tail("", &format!("`include {outside:?}\n`include \"inner.svh\""));
    workspace.write("tree/aqm_droptail.sv", core.replace("tail", "aqm_droptail"));
    workspace.write("tree/inner.svh", "assign wrong = 0;");
    workspace.write("site.svh", "");
    let verify = || workspace.run("run slotted --aqm droptail --set slotted.slots=100 --rtl tree");
    verify().exits(0);

    workspace.write("site.svh", "if (1) $error(\"edited\");");
    verify().refused(&["edited"]);
    workspace.write("site.svh", "");
    workspace.write("tree/_old/inner.svh", "assign wrong = 1;");
    verify().refused(&["_old/inner.svh", "spare copy"]);
    workspace.write("tree/_old/inner.svh", "assign wrong = 0;");
    workspace.write(
        "tree/_old/aqm_droptail.sv",
        workspace.read("tree/aqm_droptail.sv"),
    );
    verify().refused(&["_old/aqm_droptail.sv", "spare copy"]);
}

#[test]
fn what_would_check_another_design_than_was_written_is_refused() {
    let workspace = Workspace::new();
    let parameters = "#(parameter bit Fix = 0, parameter [3:0] Depth = 2)";
    workspace.write("spare.sv", tail("", "assign wrong = 0;"));
    for (body, flags, parts) in [
        (
            "",
            "--source spare.sv",
            &["spare.sv:1", "tail.sv:1", "spare copy"][..],
        ),
        (
            "if (Depth < 2) $error(\"too few\");",
            "--param Depth=1",
            &["tail.sv:13", "too few"],
        ),
        (
            "if (!Fix) $fatal(1, \"is off\");",
            "--param Fix=false",
            &["is off"],
        ),
        ("", "--param Fix=off", &["Fix is a number"]),
        ("", "--param Depth=16", &["Depth has 4 bits", "needs 5"]),
        ("", "--param Dept=1", &["no parameter Dept"]),
        ("`define MODE 0", "-D MODE=1", &["tail.sv:1", "macro MODE"]),
        (
            "assign wrong = in_beat_i[9];\nassign wrong = in_beat_i[8];",
            "",
            &["wrong", "drivers"],
        ),
        (
            "RAMB18E1 u_ram ();",
            "",
            &["no simulation model", "RAMB18E1"],
        ),
        (
            "reg rom[2]; initial $readmemh(\"absent.hex\", rom); assign wrong = rom[valid];",
            "",
            &["absent.hex"],
        ),
    ] {
        workspace.write("tail.sv", tail(parameters, body));
        workspace
            .run(&format!("{VERIFY} --source tail.sv {flags}"))
            .refused(parts);
    }
}

#[test]
fn only_a_reset_behind_a_synchroniser_is_made_longer() {
    let workspace = Workspace::new();
    let verify = |reset: &str, body: &str| {
        let body = format!("reg [1:0] delay_q; always @(posedge clk_i) {body}");
        workspace.write("tail.v", tail("", &body).replace("if (!rst_ni)", reset));
        workspace.run(&format!("{VERIFY} --source tail.v {NO_EVIDENCE}"))
    };
    let synchronised = "delay_q <= {delay_q[0], rst_ni}; assign wrong = 0;";
    assert!(
        verify("if (!delay_q[1])", synchronised)
            .exits(0)
            .stderr
            .contains("synchroniser")
    );
    // A long reset would flush the stage that has none.
    let unreset = "delay_q <= {delay_q[0], 1'b0}; assign wrong = delay_q[1];";
    verify("if (!rst_ni)", unreset).exits(1);
}
