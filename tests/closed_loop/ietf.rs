//! Ten long flows with no window cap on a link of 50 Mb/s with a round trip of 20 ms, the RTL
//! checked.

use serde_json::Value;

use crate::common::Workspace;

/// Runs one group of flows for each congestion control, and returns the run's results.
fn run(aqm: &str, senders: &[&str]) -> Value {
    let flows = 10 / senders.len();
    let group = |cc| {
        format!(
            "{{type: tcp, cc: {cc}, flows: {flows}, max_window: none, access_delay: 1ms, sink_delay: 1ms}}"
        )
    };
    let traffic = senders.iter().map(group).collect::<Vec<_>>().join(", ");
    let link = "{rate: 50Mbps, delay: 8ms, buffer: 1000}";
    let workspace = Workspace::new();
    workspace.write(
        "s.yaml",
        format!(
            "{{duration: 60s, warmup: 10s, aqm: {aqm}, links: [{link}], traffic: [{traffic}]}}"
        ),
    );
    let run = workspace.run("run s.yaml --json -").exits(0).json()["runs"][0].take();
    assert!(
        run["engine"] == "cosim"
            && run["mismatches"] == 0
            && run["decisions"].as_u64() > Some(300_000)
    );
    run
}

fn delay_and_utilisation(aqm: &str, cc: &str) -> [f64; 2] {
    let link = &run(aqm, &[cc])["links"][0];
    let figures = ["delay_mean_ms", "util_pct"].map(|key| link[key].as_f64().unwrap());
    println!("{aqm}, {cc}: {:.2} ms at {:.1}%", figures[0], figures[1]);
    figures
}

const CLASSIC: [&str; 3] = ["reno", "newreno", "cubic"];

#[test]
fn pie_holds_the_delay_within_a_quarter_of_its_target() {
    for [delay, utilisation] in CLASSIC.map(|cc| delay_and_utilisation("pie", cc)) {
        assert!((delay / 15.0 - 1.0).abs() <= 0.25 && utilisation >= 90.0);
    }
}

#[test]
fn codel_holds_the_delay_under_10_ms() {
    for [delay, utilisation] in CLASSIC.map(|cc| delay_and_utilisation("codel", cc)) {
        assert!(delay < 10.0 && utilisation >= 90.0);
    }
}

#[test]
fn under_dualpi2_scalable_flows_wait_under_2_ms_and_share_fairly() {
    let figures = CLASSIC.map(|cc| {
        let run = run("dualpi2", &["dctcp", cc]);
        let of = |group: usize, key: &str| run["groups"][group][key].as_f64().unwrap();
        let (delay, ratio) = (of(0, "delay_mean_ms"), of(0, "goodput_mbps") / of(1, "goodput_mbps"));
        let (classic, utilisation) = (of(1, "delay_mean_ms"), run["links"][0]["util_pct"].as_f64().unwrap());
        println!("dualpi2, dctcp and {cc}: {delay:.2} and {classic:.2} ms at {utilisation:.1}%, rates {ratio:.2} to 1");
        (delay, ratio)
    });
    for (delay, ratio) in figures {
        assert!(delay < 2.0 && (0.5..=2.0).contains(&ratio));
    }
}

#[test]
fn under_fq_codel_a_sparse_flow_waits_for_one_packet_and_a_flood_gets_only_its_share() {
    let workspace = Workspace::new();
    let scenario = "
duration: 20s
warmup: 5s
aqm: fq_codel
links: [{ rate: 50Mbps, delay: 8ms, buffer: 1000 }]
traffic:
  - { type: tcp, cc: cubic, flows: 4, max_window: none, access_delay: 1ms, sink_delay: 1ms }
  - { type: poisson, rate: 60Mbps, size: 1500 }
  - { type: poisson, rate: 50kbps, size: 100 }
";
    workspace.write("s.yaml", scenario);
    let run = workspace.run("run s.yaml --json -").exits(0).json()["runs"][0].take();
    let of = |group: usize, key: &str| run["groups"][group][key].as_f64().unwrap();
    assert!(of(0, "goodput_mbps") > 34.0, "{run}");
    assert!(of(2, "delay_mean_ms") < 0.24 && of(2, "loss_pct") == 0.0);
}
