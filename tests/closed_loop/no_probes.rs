//! A core's probes are optional, so they must steer nothing.

use serde_json::Value;

use crate::common::Workspace;

/// Bursts with long idle gaps, in which RED's average must decay.
const BURSTS: &str = "
duration: 60s
aqm: { name: red, min: 5, max: 15 }
links: [{ rate: 4Mbps, delay: 5ms, buffer: 100 }]
traffic: [{ type: onoff, flows: 1, rate: 8Mbps, size: 1000, on: 100ms, off: 2s }]
";

#[test]
fn a_core_with_no_average_probe_still_gets_its_idle_beats() {
    let workspace = Workspace::new();
    workspace.write("bursts.yaml", BURSTS);
    workspace.write("red.v", include_str!("../../examples/own_rtl/plain_red.v"));
    let header = include_str!("../../examples/own_rtl/include/beat.vh");
    workspace.write("beat.vh", header);
    let link = |arguments: String| -> Value {
        let line = format!("run {arguments} --aqm red --json -");
        workspace.run(&line).exits(0).json()["runs"][0]["links"][0].take()
    };
    let core = "--engine rtl --source red.v --top plain_red";
    for scenario in [
        "bursts.yaml",
        "bursts.yaml --set aqm.rules=ns2",
        "slotted --set slotted.slots=20000 --set slotted.arrival=0.45 --set aqm.min=1 --set aqm.max=3",
    ] {
        let model = link(format!("{scenario} --engine model"));
        let loss = |link: &Value| link["loss_pct"].as_f64().unwrap();
        let without = link(format!("{scenario} {core}"));
        assert!((loss(&without) - loss(&model)).abs() < 0.5, "{scenario}");
        assert_eq!(
            link(format!("{scenario} {core} -D PLAIN_RED_PROBES")),
            model
        );
    }
}
