//! Bottleneck arrivals per second of wall time, beside ns-2 on the same scenario.
//!
//! ns-2's building of the topology is not timed. All of our run is, from the scenario's text to the
//! JSON.

use std::time::Instant;

use aqm_cosim::Engine;
use serde::Deserialize;

use crate::case::{self, Case};

/// Each of our figures is the best of so many runs, so Verilator's compile in the first does not
/// count.
const RUNS: usize = 3;

#[derive(Deserialize)]
struct Timing {
    arrivals: u64,
    run_s: f64,
}

impl Timing {
    fn rate(&self) -> f64 {
        self.arrivals as f64 / self.run_s
    }
}

/// The LaQ paper's dumbbell under RED, with `flows` flows and a link and queue `scale` times as
/// large.
fn dumbbell(flows: u32, scale: u32) -> Case {
    let case = case::stored::<Case>()
        .into_iter()
        .find(|case| case.id == "laq-table1.red")
        .unwrap();
    let seconds = 800 / scale;
    Case {
        seconds: f64::from(seconds),
        tcp: format!("{flows}:0:1:0:{seconds}"),
        mbps: case.mbps * f64::from(scale),
        buffer: case.buffer * scale,
        min: case.min * scale,
        max: case.max * scale,
        ..case
    }
}

fn best_rate(case: &Case, engine: Engine) -> f64 {
    let time = |_| {
        let start = Instant::now();
        let arrivals = case.run_here(engine, 1)["arrivals"].as_u64().unwrap();
        Timing {
            arrivals,
            run_s: start.elapsed().as_secs_f64(),
        }
        .rate()
    };
    (0..RUNS).map(time).fold(0.0, f64::max)
}

pub fn measure() {
    let show = |name: &str, rate: f64, remark: &str| {
        println!("{name:<34}{:>7.2} million arrivals/s  {remark}", rate / 1e6)
    };
    let case = dumbbell(250, 1);
    let ns2 = case.run_in_ns2::<Timing>(1).rate();
    show("ns-2, 250 flows, 800 s", ns2, "");
    let (model, cosim) = (
        best_rate(&case, Engine::Model),
        best_rate(&case, Engine::Cosim),
    );
    show("model", model, &format!("{:.1} times ns-2", model / ns2));
    show(
        "model and RTL",
        cosim,
        &format!("{:.1} times ns-2", cosim / ns2),
    );
    for (name, scale) in [
        ("model, 10,000 flows, same link", 1),
        ("model, 10,000 flows, 800 Mb/s", 40),
    ] {
        let rate = best_rate(&dumbbell(10_000, scale), Engine::Model);
        show(
            name,
            rate,
            &format!("{:.2} times the cost at 250 flows", model / rate),
        );
    }
}
