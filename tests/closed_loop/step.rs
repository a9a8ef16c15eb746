//! 64 DCTCP flows on a link of 100 Gb/s with a buffer of 1 MB, the RTL checked.

use crate::common::Workspace;

const SCENARIO: &str = "
duration: 20ms
warmup: 10ms
aqm:
  - { name: step, label: backlog, min: 100kB }
  - { name: step, label: delay, min_delay: 8us }
  - { name: red, min: 100kB, max: 100kB, weight: 1, max_p: 1, ecn: true }
links: [{ rate: 100Gbps, delay: 4us, buffer: 1MB }]
traffic:
  - { type: tcp, cc: dctcp, flows: 64, max_window: none, payload: 1460, access_delay: 3us,
      sink_delay: 3us, start_jitter: 1ms, access_rate: 100Gbps, min_rto: 5ms, tick: 1us }
";

#[test]
fn a_step_marks_where_red_would_drop() {
    let workspace = Workspace::new();
    workspace.write("s.yaml", SCENARIO);
    let finished = workspace.run("run s.yaml --json -").exits(0);
    assert!(finished.stderr.contains("warning: red: "));
    let results = finished.json();
    let of = |run: usize, key: &str| results["runs"][run]["links"][0][key].as_f64().unwrap();
    for step in [0, 1] {
        assert!(of(step, "loss_pct") == 0.0 && of(step, "mark_pct") > 1.0);
        assert!(of(step, "util_pct") > 99.0 && of(step, "delay_mean_ms") < 0.016);
    }
    assert!(of(2, "loss_pct") > 0.0 && of(2, "mark_pct") == 0.0);
}
