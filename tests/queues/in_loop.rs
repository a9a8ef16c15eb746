//! The figures that are inferred from outside equal those of a model that does the same.

use serde_json::Value;

use super::{EXAMPLE, workspace};

#[track_caller]
fn assert_near(actual: &Value, expected: f64, share: f64) {
    let actual = actual.as_f64().unwrap();
    assert!(
        (actual - expected).abs() <= share * expected,
        "{actual} is not near {expected}"
    );
}

#[test]
fn the_example_holds_dctcp_at_its_threshold_with_a_full_link() {
    let workspace = workspace();
    let claim = "claims: { says: full, of: own, metric: util_pct, above: 99, required: true }\n";
    workspace.write("link.yaml", workspace.read("link.yaml") + claim);
    let line = format!("run link.yaml {EXAMPLE} --clock-mhz 25 --json - --html page.html");
    let finished = workspace.run(&line).exits(0);
    assert!(
        finished.stderr.contains("needs 1250000 clocks at 25 MHz"),
        "{}",
        finished.stderr
    );
    assert_eq!(finished.json()["claims"][0]["standing"], "holds");
    let link = &finished.json()["runs"][0]["links"][0];
    assert_near(&link["util_pct"], 100.0, 0.002);
    assert_near(&link["queue_mean"], 20.0, 0.2);
    assert_eq!(link["loss_pct"], 0.0);
    assert!(link["mark_pct"].as_f64().unwrap() > 5.0);
    // Little's law ties the delay, which is seen, to the queue, which is inferred.
    let packet_ms = 1040.0 * 8.0 / 1e6;
    assert_near(
        &link["delay_mean_ms"],
        link["queue_mean"].as_f64().unwrap() * packet_ms,
        0.01,
    );
    assert!(workspace.read("page.html").contains("<svg"));
}

#[test]
fn a_fifo_gives_the_figures_of_drop_tail() {
    let workspace = workspace();
    workspace.write(
        "chain.yaml",
        "duration: 60ms\nwarmup: 10ms\naqm: droptail\n\
         links:\n\
         - { rate: 500Mbps, delay: 50us, buffer: 64KiB, rate_changes: [{ at: 30ms, rate: 300Mbps }] }\n\
         - { rate: 400Mbps, delay: 50us, buffer: 64KiB }\n\
         traffic:\n\
         - { type: poisson, flows: 5, rate: 110Mbps, size: 512 }\n\
         - { type: poisson, from: 1, rate: 150Mbps, size: 512, stop: 40ms }\n",
    );
    let run = |flags: &str| {
        workspace
            .run(&format!("run chain.yaml {flags} --json -"))
            .exits(0)
            .json()
    };
    let (model, rtl) = (
        run("--engine model"),
        run(&format!("{EXAMPLE} --clock-mhz 30")),
    );
    for link in 0..2 {
        let [model, rtl] = [&model, &rtl].map(|results| &results["runs"][0]["links"][link]);
        for figure in [
            "arrivals",
            "departures",
            "util_pct",
            "queue_mean",
            "delay_mean_ms",
            "loss_pct",
            "overflow_drops",
        ] {
            assert_near(&rtl[figure], model[figure].as_f64().unwrap(), 0.03);
        }
    }
}

#[test]
fn frames_that_find_the_input_stalled_are_overflows() {
    let workspace = workspace();
    let scenario = "duration: 20ms\nlinks: { rate: 100Mbps }\ntraffic: { type: cbr, rate: 200Mbps, size: 256 }";
    workspace.write("overload.yaml", scenario);
    let line = "run overload.yaml --source styles.sv --top stalling --clock-mhz 20 --json -";
    let results = workspace.run(line).exits(0).json();
    let link = &results["runs"][0]["links"][0];
    assert_near(&link["overflow_loss_pct"], 50.0, 0.03);
    assert_near(&link["util_pct"], 100.0, 0.002);
    // The queue holds 2 KiB, and the source absorbs as much.
    assert_near(&link["queue_mean"], 16.0, 0.1);
}

#[test]
fn a_trace_that_ends_with_drops_ends_with_its_last_packet() {
    let workspace = workspace();
    workspace.write(
        "burst.csv",
        format!("time,length\n{}", "0,1024\n".repeat(100)),
    );
    let line = format!("run --pcap burst.csv --rate 100Mbps {EXAMPLE} --json -");
    let results = workspace.run(&line).exits(0).json();
    let link = &results["runs"][0]["links"][0];
    assert_near(&link["departures"], 65.0, 0.02);
    assert_near(&link["loss_pct"], 35.0, 0.03);
    assert_near(&link["util_pct"], 100.0, 0.002);
}
