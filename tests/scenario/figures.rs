//! A scenario's `figures`, and the measures and claims that the papers need.

use serde_json::Value;

use crate::common::Workspace;

const NETWORK: &str = "
aqm: [aqmrd, mvac]
duration: 4s
series_points: 20
links: { rate: 2Mbps, delay: 20ms, buffer: 40 }
traffic: { type: tcp, flows: 4, access_delay: [2ms, 18ms] }
sweep: { traffic.flows: [2, 20] }
";

fn with(more: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("it.yaml", format!("{NETWORK}{more}"));
    workspace
}

fn results(more: &str, flags: &str) -> Value {
    with(more)
        .run(&format!("run it.yaml --engine model --json - {flags}"))
        .exits(0)
        .json()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn inner_values_are_kept_on_request_and_change_nothing_else() {
    let (plain, mut full) = (results("", ""), results("state_series: true", ""));
    let mut state = |run: usize| {
        let series = full["runs"][run]["links"][0]["series"]
            .as_object_mut()
            .unwrap();
        series.shift_remove("state").unwrap()
    };
    let [_, _, aqmrd, mvac] = [0, 1, 2, 3].map(&mut state);
    assert_eq!(plain["runs"], full["runs"]);
    for (column, least, most) in [(&aqmrd["mid"], 7.0, 18.0), (&mvac["b"], -8.0, -0.0625)] {
        let values = Vec::from_iter(column.as_array().unwrap().iter().map(number));
        assert!(values.len() == 20 && values.iter().any(|value| *value != values[0]));
        assert!(
            values.iter().all(|value| (least..=most).contains(value)),
            "{values:?}"
        );
    }
    let csv = with("state_series: true")
        .run("run it.yaml --engine model --csv -")
        .exits(0)
        .stdout;
    assert!(
        csv.lines()
            .next()
            .unwrap()
            .ends_with("throughput_mbps,davg,mid,a,b,c")
    );
}

#[test]
fn the_delays_add_up_and_what_is_offered_is_sent_or_lost() {
    let run = &results("", "--set traffic.access_delay=5ms")["runs"][2];
    let (link, group) = (&run["links"][0], &run["groups"][0]);
    // 35 ms of propagation, and 1040 or 40 bytes at 2 Mb/s and twice at 100 Mb/s.
    let (data, ack) = (39.3264 + number(&group["delay_mean_ms"]), 35.1664);
    assert!((number(&group["end_to_end_ms"]) - data).abs() < 1e-6);
    assert!((number(&group["both_ways_ms"]) - data.midpoint(ack)).abs() < 1e-6);
    let sending = number(&link["transit_mean_ms"]) - number(&link["delay_mean_ms"]);
    assert!((4.0..4.17).contains(&sending), "{sending}");
    let offered = number(&run["offered"]["bytes"]) * 8e-6 / 4.0;
    assert!((number(&link["offered_mbps"]) - offered).abs() < 1e-9);
    assert!(offered > number(&link["throughput_mbps"]));
}

#[test]
fn random_access_delays_follow_the_seed() {
    let path = |flags: &str| {
        let flags = format!("--set traffic.flows=1 --only 1 {flags}");
        let group = &results("", &flags)["runs"][0]["groups"][0];
        number(&group["end_to_end_ms"]) - number(&group["delay_mean_ms"]) - 34.3264
    };
    assert!((path("--seed 2") - 10.0).abs() < 1e-6);
    let [one, two] =
        [1, 2].map(|seed| path(&format!("--seed {seed} --set traffic.access_spread=random")));
    assert!((one - two).abs() > 0.01 && [one, two].iter().all(|it| (2.0..=18.0).contains(it)));
}

#[test]
fn a_claim_can_look_at_another_metric_another_point_or_a_range() {
    let claims = "claims:
  - { says: a, of: aqmrd, metric: loss_pct, at: { traffic.flows: 20 }, above: aqmrd, reference_at: { traffic.flows: 2 } }
  - { says: b, of: aqmrd, metric: loss_pct, at: { traffic.flows: 2 }, above: aqmrd, reference_at: { traffic.flows: 20 } }
  - { says: c, of: mvac, metric: queue_mean, below: mvac, reference_metric: queue_max }
  - { says: d, of: aqmrd, metric: groups.tcp.flows, range: true, near: 18, within: 0% }";
    let standings = |flags| {
        let rulings = results(claims, flags)["claims"].as_array().unwrap().clone();
        Vec::from_iter(
            rulings
                .iter()
                .map(|it| it["standing"].as_str().unwrap().to_owned()),
        )
    };
    assert_eq!(standings(""), ["holds", "fails", "holds", "holds"]);
    assert_eq!(standings("--only 1"), ["not tested"; 4]);
}

#[test]
fn figures_are_drawn_from_saved_results_and_text_stays_text() {
    let workspace = with(
        "state_series: true
figures:
  - { name: Figure <1>, shows: mid, series: mid, of: aqmrd }
  - { name: Figure 2, shows: loss, curves: loss_pct }
  - { name: Table 1, shows: flows, table: groups.tcp.flows, against: mvac, printed: { aqmrd: [7.25, none] } }",
    );
    workspace
        .run("run it.yaml --engine model --json saved.json")
        .exits(0);
    workspace.run("merge saved.json --html page.html").exits(0);
    let page = workspace.read("page.html");
    let figures = page.split("The figures of").nth(1).unwrap();
    assert_eq!(figures.matches("<svg").count(), 3);
    for part in [
        "Figure &lt;1&gt;: mid",
        "mid (packets)",
        ">+0.00<",
        ">7.25</td><td class=n>-<",
    ] {
        assert!(figures.contains(part), "{part}");
    }
}

#[test]
fn a_figure_or_a_claim_that_cannot_be_made_is_refused() {
    for (more, part) in [
        ("figures: { name: a, shows: b }", "exactly one"),
        (
            "figures: { name: a, shows: b, series: mid }",
            "state_series",
        ),
        (
            "figures: { name: a, shows: b, curves: los_pct }",
            "loss_pct",
        ),
        (
            "figures: { name: a, shows: b, series: queue, against: mvac }",
            "without `table`",
        ),
        (
            "figures: { name: a, shows: b, table: loss_pct, printed: { red: [1] } }",
            "printed",
        ),
        (
            "claims: { says: a, of: mvac, metric: loss_pct, near: 1, reference_metric: marks }",
            "beside a number",
        ),
    ] {
        with(more)
            .run("run it.yaml --engine model")
            .refused(&[part]);
    }
}
