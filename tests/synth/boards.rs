//! The designs that go on a board: the output queues and the test tops.

use crate::common::Workspace;

#[test]
#[ignore = "takes a minute of Yosys; `make synth-block` runs it"]
fn the_block_keeps_its_packets_in_block_ram() {
    let small = "--param NUM_QUEUES=2 --param BUFFER_BYTES=16384 --param BUFFER_PACKETS=16";
    let report = Workspace::new()
        .run(&format!("synth --block --aqm droptail {small} --json -"))
        .exits(0)
        .json();
    let block = &report["cores"][0];
    assert_eq!(block["kind"], "block");
    assert!(
        block["brams"].as_u64().unwrap() * 18 * 1024 >= 2 * 16_384 * 8,
        "{block}"
    );
    assert!(block["logic_delay_ps"].as_u64().unwrap() <= 4000, "{block}");
}

#[test]
fn the_axi_tester_synthesises() {
    let report = Workspace::new()
        .run("synth --tester --aqm droptail --json -")
        .exits(0)
        .json();
    let tester = &report["cores"][0];
    assert_eq!(tester["top"], "aqm_axi_tester");
    assert!(tester["brams"].as_u64().unwrap() > 0, "{tester}");
}

#[test]
fn the_ulx3s_bitstream_is_for_its_part_and_meets_its_clock() {
    let workspace = Workspace::new();
    let report = workspace
        .run("synth --target ecp5 --bitstream --aqm droptail --json -")
        .exits(0)
        .json();
    assert!(report["cores"][0]["fmax_mhz"].as_f64().unwrap() >= 25.0);
    let bitstream = std::fs::read(workspace.path("aqm_droptail_ulx3s.bit")).unwrap();
    let holds = |bytes: &[u8]| bitstream.windows(bytes.len()).any(|window| window == bytes);
    assert!(
        holds(b"LFE5U-85F") && holds(&[0xff, 0xff, 0xbd, 0xb3]),
        "no part name or no preamble"
    );
}

#[test]
fn designs_that_cannot_be_built_are_refused() {
    let workspace = Workspace::new();
    workspace
        .run("synth --queue --width 48")
        .refused(&["--width", "48"]);
    workspace
        .run("synth --bitstream --target sume")
        .refused(&["--bitstream", "ecp5"]);
    workspace
        .run("synth --bitstream --aqm red,pie")
        .refused(&["--bitstream", "one algorithm"]);
    workspace
        .run("synth --bitstream no/such/folder.bit")
        .refused(&["no/such/folder.bit"]);
}
