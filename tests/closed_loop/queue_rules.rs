//! The queue rules in whole scenarios.

use aqm_cosim::aqm::testing::config;

use crate::common::Workspace;

fn two_groups(aqm: &str, first: &str, second: &str) -> serde_json::Value {
    let workspace = Workspace::new();
    let link = "links: [{ rate: 10Mbps, delay: 1ms, buffer: 100 }]";
    workspace.write(
        "s.yaml",
        format!("version: 1\nduration: 10s\naqm: {aqm}\n{link}\ntraffic: [{first}, {second}]"),
    );
    workspace.run("run s.yaml --json -").exits(0).json()["runs"][0].clone()
}

#[test]
fn sfq_shields_a_light_flow_from_a_flood() {
    let light = |aqm| {
        two_groups(
            aqm,
            "{ type: poisson, rate: 20Mbps, size: 1000 }",
            "{ type: poisson, rate: 1Mbps, size: 1000 }",
        )["groups"][1]
            .clone()
    };
    let (fair, shared) = (light("{ name: sfq }"), light("{ name: droptail }"));
    assert!(
        fair["loss_pct"] == 0.0 && fair["delay_mean_ms"].as_f64() < Some(2.0),
        "{fair}"
    );
    assert!(shared["loss_pct"].as_f64() > Some(40.0), "{shared}");
}

#[test]
fn newque_marks_only_the_capable_packets_of_a_mix() {
    let run = two_groups(
        "{ name: newque }",
        "{ type: poisson, rate: 6Mbps, size: 1000, ecn: ect0 }",
        "{ type: poisson, rate: 6Mbps, size: 1000 }",
    );
    assert!(
        run["groups"][0]["mark_pct"].as_f64() > Some(10.0) && run["groups"][1]["mark_pct"] == 0.0,
        "{run}"
    );
    assert!(run["bins"]["arrival: early head drop"].as_u64() > Some(100));
}

#[test]
fn newque_keeps_the_printed_steps() {
    let steps = |params| {
        let settings = config("newque", 300, params).unwrap().settings;
        settings.algorithm.params[1..3]
            .iter()
            .map(|step| settings.show(step))
            .collect::<Vec<_>>()
    };
    assert_eq!(steps(&[]), ["0.02", "0.0001"]);
    assert_eq!(steps(&[("steps", "printed")]), ["0.0001", "0.02"]);
}
