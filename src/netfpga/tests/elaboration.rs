//! What the block accepts as parameters, in Verilator and in Yosys.

use std::process::Output;

use crate::aqm;
use crate::rtl::Sources;
use crate::rtl::tool::{VERILATOR, YOSYS};

const BLOCK: &str = "aqm_output_queues";
const QUEUE: &str = "aqm_axis_queue";

fn elaborate(top: &str, yosys: bool, parameters: &[(&str, &str)]) -> Result<(), String> {
    let sources = Sources::built_in().needed_by(top).unwrap();
    let folder = tempfile::tempdir().unwrap();
    sources.stage(folder.path()).unwrap();
    let tool = if yosys { YOSYS } else { VERILATOR };
    let mut command = tool.command().unwrap();
    if yosys {
        let sets: String = parameters
            .iter()
            .map(|(name, value)| format!(" -set {name} {value}"))
            .collect();
        let files = sources.compile_order().join(" ");
        command.args([
            "-qp",
            &format!(
                "read_verilog -sv -defer {files}; chparam{sets} {top}; hierarchy -check -top {top}"
            ),
        ]);
    } else {
        command
            .args(["--lint-only", "-Wall", "--top-module", top])
            .args(sources.compile_order());
        command.args(
            parameters
                .iter()
                .map(|(name, value)| format!("-G{name}={value}")),
        );
    }
    let Output { status, stderr, .. } = command.current_dir(folder.path()).output().unwrap();
    if status.success() {
        Ok(())
    } else {
        Err(String::from_utf8_lossy(&stderr).into_owned())
    }
}

#[test]
fn every_algorithm_fits() {
    for algorithm in aqm::algorithms() {
        let name = format!("\"{}\"", algorithm.name);
        elaborate(BLOCK, false, &[("ALGORITHM", &name), ("NUM_QUEUES", "2")]).unwrap();
    }
}

#[test]
fn the_narrowest_and_widest_queues_are_clean() {
    for (name, width, bytes) in [
        ("red", "8", "4096"),
        ("fq_codel", "8", "4096"),
        ("sfq", "1024", "4096"),
        ("red", "1024", "67108864"),
    ] {
        let name = format!("\"{name}\"");
        elaborate(
            QUEUE,
            false,
            &[
                ("Algorithm", &name),
                ("DataWidth", width),
                ("BufferBytes", bytes),
            ],
        )
        .unwrap();
    }
}

#[test]
fn a_wrong_parameter_is_refused_by_name() {
    let cases = [
        ("ALGORITHM", "\"rde\"", "not_the_name"),
        ("C_M_AXIS_DATA_WIDTH", "512", "DATA_WIDTH_must"),
        ("NUM_QUEUES", "1", "NUM_QUEUES_must"),
        ("BUFFER_BYTES", "100000", "BUFFER_BYTES_must"),
        ("BUFFER_PACKETS", "65536", "BUFFER_PACKETS_must"),
        ("CLOCK_MHZ", "1024", "CLOCK_MHZ_must"),
    ];
    for (name, value, message) in cases {
        let error = elaborate(BLOCK, false, &[(name, value)]).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    let error = elaborate(QUEUE, true, &[("DataWidth", "48")]).unwrap_err();
    assert!(error.contains("DataWidth_must"), "{error}");
}

#[test]
fn the_smallest_and_largest_buffers_are_clean() {
    for (width, bytes, packets) in [("1024", "4096", "16"), ("256", "67108864", "32768")] {
        let widths = [
            ("C_S_AXIS_DATA_WIDTH", width),
            ("C_M_AXIS_DATA_WIDTH", width),
            ("NUM_QUEUES", "3"),
        ];
        let buffers = [
            ("BUFFER_BYTES", bytes),
            ("BUFFER_PACKETS", packets),
            ("C_S_AXI_ADDR_WIDTH", "32"),
        ];
        elaborate(BLOCK, false, &[widths, buffers].concat()).unwrap();
    }
}
