//! The HTML page and its plots.

use serde_json::json;

use super::PLAIN;
use crate::common::Workspace;

const MARKUP: &str = "<script>alert(1)</script>&";

/// The text of each plot on a page. Parsing shows that it is well-formed.
fn plots(page: &str) -> Vec<Vec<String>> {
    let texts = |rest: &str| {
        let svg = format!("<svg{}</svg>", rest.split_once("</svg>").unwrap().0);
        let document = roxmltree::Document::parse(&svg).unwrap();
        document
            .descendants()
            .filter(|node| node.is_text())
            .map(|node| node.text().unwrap().trim().to_owned())
            .collect()
    };
    page.split("<svg").skip(1).map(texts).collect()
}

fn has_plot(page: &str, words: &[&str]) -> bool {
    plots(page).iter().any(|texts| {
        words
            .iter()
            .all(|word| texts.iter().any(|text| text.starts_with(word)))
    })
}

#[test]
fn the_page_stands_alone_and_names_stay_text() {
    let workspace = Workspace::new();
    let scenario = format!(
        "{}about: '{MARKUP}'\nseeds: 2\nsweep: {{ links.rate: [10Mbps, 20Mbps] }}
claims: [{{ says: '{MARKUP}', paper: '{MARKUP}', of: '{MARKUP}', metric: loss_pct, above: 1 }}]",
        PLAIN.replace(
            "aqm: {",
            &format!("aqm:\n- droptail\n- {{ label: '{MARKUP}',")
        )
    );
    workspace.write("<i>.yaml", scenario);
    workspace
        .run("run <i>.yaml --html page.html --svg plot.svg")
        .exits(0);
    let page = workspace.read("page.html");
    assert!(
        page.split_once("<body>")
            .unwrap()
            .1
            .trim_start()
            .starts_with("<h1 class=passed>PASSED")
    );
    for forbidden in ["<script", "<i>", "src=", "<link", "url(", "NaN"] {
        assert!(!page.contains(forbidden), "{forbidden}");
    }
    for name in [MARKUP, "droptail"] {
        assert!(has_plot(&page, &["time (s)", "queue (packets)", name]));
    }
    assert!(has_plot(&page, &["time (s)", "probability"]));
    assert!(has_plot(&page, &["links.rate (Mb/s)", "loss (%)"]));
    assert!(has_plot(
        &page,
        &["queueing delay (ms)", "packets that waited no longer (%)"]
    ));
    assert!(has_plot(
        &page,
        &["mean queueing delay (ms)", "goodput (Mb/s)"]
    ));
    assert!(has_plot(
        &workspace.read("plot.svg"),
        &["links.rate (Mb/s)"]
    ));
}

#[test]
fn the_page_states_its_setting_and_plots_each_flow() {
    let workspace = Workspace::new();
    let traffic = "  - { type: tcp, name: bulk, access_delay: 2ms, sink_delay: 3ms, start: 100ms }";
    let sweep = "sweep: { links.0.rate: [20Mbps, 30Mbps] }";
    workspace.write("s.yaml", format!("{PLAIN}{traffic}\n{sweep}"));
    let line = "run s.yaml --engine model --json r.json --html page.html";
    workspace.run(line).exits(0);
    let page = workspace.read("page.html");
    for words in [
        "20Mbps; a delay of 1ms one way; a buffer of 50 packets",
        "2 flows of Poisson arrivals at 12Mbps; 500B packets",
        "a base round trip of 12ms; starts at 100ms",
        "the links and the traffic at links.0.rate=20Mbps",
        "<dd>20Mbps, 30Mbps</dd>",
        ">poisson 1</span>",
        ">bulk</span>",
    ] {
        assert!(page.contains(words), "{words}");
    }
    assert!(has_plot(&page, &["time (s)", "throughput (Mb/s)"]));
    workspace.run("merge r.json --html again.html").exits(0);
    assert!(workspace.read("again.html") == page);
}

#[test]
fn a_distant_target_does_not_flatten_the_curve() {
    let workspace = Workspace::new();
    workspace.write("s.yaml", PLAIN);
    let faster = "--set links.0.rate=2Gbps --set traffic.0.rate=1200Mbps --set duration=20ms";
    let line = format!("run s.yaml --aqm pie --engine model {faster} --html page.html");
    workspace.run(&line).exits(0);
    // The buffer holds 0.1 ms.
    let words = ["pie (target of 15 not shown)", "delay (ms)", "0.08"];
    assert!(has_plot(&workspace.read("page.html"), &words));
}

#[test]
fn a_mismatch_is_shown_in_full() {
    let workspace = Workspace::new();
    let mut results = workspace.run("run red-overload --json -").exits(0).json();
    let reading = |raw: u32, real: &str| json!({ "raw": raw, "real": real });
    results["runs"][0]["mismatches"] = json!(1);
    results["runs"][0]["failure"] = json!({
        "event": 41, "cycle": 47, "repeat": "aqm-cosim run <x>",
        "differences": [{ "field": "average", "expected": reading(65536, "1"), "actual": reading(65537, "1.000015") }],
    });
    workspace.write("failed.json", results.to_string());
    let text = workspace
        .run("merge failed.json --html page.html")
        .exits(1)
        .stdout;
    let page = workspace.read("page.html");
    assert!(page.contains("<h1 class=failed>FAILED"));
    let report: Vec<&str> = text
        .lines()
        .skip_while(|line| !line.starts_with("FAILED red"))
        .collect();
    assert!(report.len() > 5);
    report
        .iter()
        .for_each(|line| assert!(page.contains(&line.replace("<x>", "&lt;x&gt;")), "{line}"));
}

#[test]
fn a_large_sweep_stays_under_5_mb() {
    let workspace = Workspace::new();
    let buffers: Vec<String> = (20..170).map(|packets| packets.to_string()).collect();
    let sweep = format!(
        "sweep: {{ aqm: [red, gred, droptail], links.buffer: [{}] }}",
        buffers.join(", ")
    );
    workspace.write("large.yaml", format!("{PLAIN}{sweep}"));
    workspace
        .run("run large.yaml --engine model --html page.html")
        .exits(0);
    let page = workspace.read("page.html");
    assert!(
        (4_000_000..5_000_000).contains(&page.len()),
        "{}",
        page.len()
    );
    assert!(page.contains("More is left out") && page.contains("50 more rows"));
}

#[test]
fn synthesis_stands_beside_behaviour() {
    let workspace = Workspace::new();
    workspace.write("plain.yaml", PLAIN);
    workspace
        .run("synth --aqm droptail --json sume.json")
        .exits(0);
    let luts =
        serde_json::from_str::<serde_json::Value>(&workspace.read("sume.json")).unwrap()["cores"]
            [0]["luts"]
            .to_string();
    let core = |aqm: &str, luts: u32, fmax: f64| json!({ "aqm": aqm, "target": "ecp5", "luts": luts, "fmax_mhz": fmax });
    workspace.write(
        "ecp5.json",
        json!({ "rtl_hash": "0", "cores": [core("red", 901, 171.5), core("droptail", 12, 400.0)] })
            .to_string(),
    );
    let run = workspace
        .run("run plain.yaml --aqm red,droptail --synth sume.json --synth ecp5.json --html page.html")
        .exits(0);
    assert!(
        run.stderr
            .contains("ecp5.json was synthesised from other RTL")
            && !run.stderr.contains("sume.json")
    );
    let row = |name: &str| {
        run.stdout
            .lines()
            .rfind(|line| line.split(' ').next() == Some(name))
            .unwrap()
            .split_whitespace()
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (row("droptail")[5], row("red")[5], row("red").last()),
        (&*luts, "-", Some(&"171.5"))
    );
    let page = workspace.read("page.html");
    assert!(
        page.contains("Fmax (MHz) on ecp5")
            && has_plot(&page, &["LUTs on ecp5", "median queueing delay (ms)"])
    );
    workspace
        .run("run plain.yaml --synth plain.yaml")
        .refused(&["plain.yaml", "`synth`"]);
}
