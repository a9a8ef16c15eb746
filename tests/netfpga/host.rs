//! `queue`, against the Verilated queue on a serial port, and on a mapped file.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::common::Workspace;

const SCENARIO: &str = include_str!("red.yaml");

struct Served(Child);

impl Drop for Served {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

#[test]
fn a_running_queue_takes_new_thresholds_and_refuses_what_does_not_fit() {
    let mut serve = Command::new(env!("CARGO_BIN_EXE_aqm-cosim"));
    let mut served = Served(
        serve
            .args(["queue", "serve"])
            .stdout(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let port = BufReader::new(served.0.stdout.take().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    let workspace = Workspace::new();
    workspace.write("red.yaml", SCENARIO);
    let queue =
        |words: &str| workspace.run(&format!("queue {words} --serial {port} --timeout 60s"));
    let show = || queue("show --json -").exits(0).json();
    let change = |flags: &str| queue(&format!("change --scenario red.yaml {flags}"));

    change("--aqm pie").refused(&["for pie", "built for red", "nothing was changed"]);
    change("--set links.0.buffer=400").refused(&["400 packets", "only 343 frames"]);
    change("--port 1").refused(&["--port", "0 to 0"]);
    let before = show();
    assert_eq!(
        (&before["aqm"], &before["ports"][0]["enabled"]),
        (&"red".into(), &false.into())
    );

    let printed =
        change("--set aqm.min=3 --set aqm.max=9 --set aqm.weight=0.25 --clock-mhz 156.25");
    assert!(printed.exits(0).stdout.contains("max = 9"));
    // The simulated clock runs while the port is in use.
    for _ in 0..5 {
        show();
    }
    let after = show();
    let port = &after["ports"][0];
    assert_eq!(
        (&after["clock_mhz"], &port["limit"]["packets"]),
        (&156.25.into(), &100.into())
    );
    assert!(
        (3.0..12.0).contains(&port["average"].as_f64().unwrap()),
        "{port}"
    );
    assert!(
        port["dropped"]["packets"].as_u64() > Some(5) && port["full"] == 0,
        "{port}"
    );
    assert!(
        queue("show")
            .exits(0)
            .stdout
            .contains("port 0: set up, limit 100 packets")
    );
}

#[test]
fn a_window_onto_something_else_is_left_alone() {
    let workspace = Workspace::new();
    workspace.write("red.yaml", SCENARIO);
    workspace.write("window", "x".repeat(4096));
    workspace
        .run("queue change --device window --scenario red.yaml")
        .refused(&["window", "no aqm-cosim queue"]);
    assert_eq!(workspace.read("window"), "x".repeat(4096));
}
