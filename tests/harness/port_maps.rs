//! Decision blocks behind port maps, by way of `examples/decision_block`.

use crate::common::Workspace;
use crate::harness::planted::{NO_EVIDENCE, first_failure, first_field};

const BLUE: &str = "--source blue.v --top blue --ports blue.yaml";
const VERIFY: &str = "verify --scenario link.yaml --events 100000 --json -";

fn example() -> Workspace {
    let workspace = Workspace::new();
    workspace.write(
        "blue.v",
        include_str!("../../examples/decision_block/blue.v"),
    );
    workspace.write(
        "blue.yaml",
        include_str!("../../examples/decision_block/blue.yaml"),
    );
    workspace.write(
        "link.yaml",
        include_str!("../../examples/decision_block/link.yaml"),
    );
    workspace
}

#[test]
fn the_example_matches_its_model_with_the_guessed_map_and_no_other_settings() {
    let workspace = example();
    let results = workspace.run(&format!("{VERIFY} {BLUE}")).exits(0).json();
    for run in results["runs"].as_array().unwrap() {
        let count = |verdict: &str| run["verdicts"][verdict].as_u64().unwrap();
        assert!(count("mark") > 0 && count("drop") > 0, "{run}");
    }
    let guess = workspace.run("ports --source blue.v --top blue").exits(0);
    workspace.write("blue.yaml", guess.stdout);
    workspace.run(&format!("{VERIFY} {BLUE}")).exits(0);

    let line = format!("{VERIFY} {BLUE} --set aqm.hold=11ms {NO_EVIDENCE}");
    assert_eq!(first_field(&first_failure(&workspace, &line)), "arrival");
    workspace
        .run(&format!("verify --aqm blue {BLUE}"))
        .refused(&["--scenario"]);
}

#[test]
fn a_block_is_mutated_and_proved_without_its_adapter() {
    let workspace = example();
    let results = workspace
        .run(&format!("{VERIFY} {BLUE} --mutate 12"))
        .exits(0)
        .json();
    let mutation = &results["runs"][0]["mutation"];
    assert!(mutation["caught"].as_u64() >= Some(6), "{mutation}");
    assert!(!mutation.to_string().contains(".aqm-cosim"), "{mutation}");

    let prove = format!("prove --aqm blue {BLUE} --timeout 20s");
    assert!(workspace.run(&prove).exits(0).stdout.contains("ecn"));
    workspace.edit("blue.v", "chosen && ect", "chosen");
    workspace.edit("blue.v", " || chosen && !ect", "");
    assert!(workspace.run(&prove).exits(1).stdout.contains("VIOLATED"));
}

/// Marks what waited over 1 ms, which is CoDel with `ce_threshold` and a target out of reach. It
/// counts in 4 ns, takes 1 to 4 clocks, and has its reset behind two flip-flops.
const STEP: &str = "
module step (input ck, nrst, deq, input [1:0] ecn, input [21:0] age, input [21:0] limit,
             output logic done, output rdy, output logic keep_n);
  logic [1:0] reset_q, wait_q;
  logic busy;
  assign rdy = !busy;
  always_ff @(posedge ck) begin
    reset_q <= {reset_q[0], !nrst};
    done <= busy && wait_q == 0;
    wait_q <= wait_q - 1;
    if (deq) {busy, wait_q, keep_n} <= {1'b1, age[2:1], !(age > limit && ecn != 0)};
    else if (wait_q == 0) busy <= 0;
    if (reset_q[1]) {busy, done} <= 0;
    assert (!(deq && busy));
  end
endmodule";
const STEP_MAP: &str = "
clock: ck
inputs: { deq: departure, ecn: departure.ecn, age: { from: sojourn, unit: 4ns }, limit: 250000 }
outputs: { done: valid, rdy: ready, keep_n: { to: departure.mark, active: low } }";

#[test]
fn a_block_with_handshakes_and_another_time_unit_is_driven_within_its_widths() {
    let workspace = Workspace::new();
    workspace.write("step.sv", STEP);
    workspace.write("step.yaml", STEP_MAP);
    workspace.write(
        "link.yaml",
        "duration: 2s\naqm: { name: codel, target: 10s, ce_threshold: 1ms }
links: [{ rate: 10Mbps, buffer: 10 }]\ntraffic: [{ type: poisson, rate: 9Mbps, ecn: true }]",
    );
    let line = format!("{VERIFY} --source step.sv --top step --ports step.yaml {NO_EVIDENCE}");
    workspace.run(&line).exits(0);
    let failure = first_failure(&workspace, &format!("{line} --set aqm.ce_threshold=1001us"));
    assert_eq!(first_field(&failure), "departure");
    workspace
        .run(&format!("{line} --set links.0.rate=1Mbps"))
        .refused(&["port `age` has 22 bits", "up to 16777 us"]);
}

#[test]
fn a_wrong_map_names_the_port_and_the_fix() {
    let workspace = example();
    let map = workspace.read("blue.yaml");
    for (from, to, parts) in [
        ("enq:", "enqu:", &["`enqu`", "Did you mean `enq`"][..]),
        ("  idle: idle\n", "", &["drive port `idle`", "`idle: idle`"]),
        (
            "arrival.ect",
            "arrival.ecn",
            &["inputs: ect", "`arrival.ect`"],
        ),
        ("rnd: random", "rnd: rand", &["rnd", "`random`"]),
        ("rnd: random", "rnd: 65536", &["`rnd`", "16 bits"]),
        (
            "rnd: random",
            "rnd: { from: random, unit: 1ns }",
            &["rnd", "no time"],
        ),
        ("now_us: now", "now_us: tick", &["now_us", "suggests `now`"]),
        ("idle: idle", "drop: idle", &["`drop`", "under `outputs`"]),
        (
            "mark: arrival.mark",
            "mark: arrival.drop",
            &["mark", "`drop` already"],
        ),
        (
            "mark: arrival.mark",
            "mark: departure.mark",
            &["`mark`", "no input is `departure`"],
        ),
        ("mark: arrival.mark", "mark: average", &["mark", "format"]),
        ("mark: arrival.mark", "mark: valid", &["latency", "`mark`"]),
        ("clock: clk", "clock: rst", &["`rst` is also the clock"]),
        ("clock: clk", "clock: rnd", &["clock", "`rnd`", "16 bits"]),
        ("high", "hi", &["reset: active", "high"]),
        ("latency: 1", "latency: -1", &["latency", "0 to 1000"]),
        ("version: 1", "version: 2", &["version"]),
    ] {
        assert!(map.contains(from), "{from}");
        workspace.write("blue.yaml", map.replace(from, to));
        let finished = workspace.run(&format!("{VERIFY} {BLUE}"));
        finished.refused(&[&["blue.yaml"], parts].concat());
    }
    workspace
        .run(&format!("{VERIFY} --source blue.v --top blue"))
        .refused(&["aqm-cosim ports"]);
}
