//! Bottleneck arrivals per second, beside ns-2 on the same scenario.
//!
//! ns-2's building of the topology is not timed. All of our run is, from the scenario's text to the
//! JSON.

use std::time::{Duration, Instant};

use aqm_cosim::Engine;
use nix::time::ClockId;
use serde::Deserialize;

use crate::case::{self, Case};

/// How often the contenders take turns. Each figure, a ratio too, is the median of its rounds.
const ROUNDS: usize = 3;
/// The first contenders run ns-2's scenario, and so have a ratio to it.
const SAME_SCENARIO: usize = 3;

#[derive(Deserialize)]
struct Timing {
    arrivals: u64,
    run_s: f64,
    processor_s: f64,
}

impl Timing {
    fn per_second(&self) -> f64 {
        self.arrivals as f64 / self.run_s
    }

    fn per_processor_second(&self) -> f64 {
        self.arrivals as f64 / self.processor_s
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

fn time_here(case: &Case, engine: Engine) -> Timing {
    let processor_time = || Duration::from(ClockId::CLOCK_PROCESS_CPUTIME_ID.now().unwrap());
    let (start, processor_start) = (Instant::now(), processor_time());
    let arrivals = case.run_here(engine, 1)["arrivals"].as_u64().unwrap();
    Timing {
        arrivals,
        run_s: start.elapsed().as_secs_f64(),
        processor_s: (processor_time() - processor_start).as_secs_f64(),
    }
}

fn median(figure: impl Fn(usize) -> f64) -> f64 {
    let mut figures: [f64; ROUNDS] = std::array::from_fn(figure);
    figures.sort_by(f64::total_cmp);
    figures[ROUNDS / 2]
}

pub fn measure() {
    let (few, many, fast) = (dumbbell(250, 1), dumbbell(10_000, 1), dumbbell(10_000, 40));
    let contenders: [(&str, &dyn Fn() -> Timing); 5] = [
        ("ns-2, 250 flows, 800 s", &|| few.run_in_ns2(1)),
        ("model", &|| time_here(&few, Engine::Model)),
        ("model and RTL", &|| time_here(&few, Engine::Cosim)),
        ("model, 10,000 flows, same link", &|| {
            time_here(&many, Engine::Model)
        }),
        ("model, 10,000 flows, 800 Mb/s", &|| {
            time_here(&fast, Engine::Model)
        }),
    ];
    // This has Verilator compile the core, if it must.
    few.run_here(Engine::Cosim, 1);
    let rounds = [(); ROUNDS].map(|()| contenders.map(|(_, turn)| turn()));
    println!("Million arrivals a second of     processor time  wall time  processor's over ns-2's");
    for (at, (name, _)) in contenders.iter().enumerate() {
        let rate = |round: usize, at: usize| rounds[round][at].per_processor_second();
        let over_ns2 = median(|round| rate(round, at) / rate(round, 0));
        println!(
            "{name:<33}{:>14.2}{:>11.2}{:>25}",
            median(|round| rate(round, at)) / 1e6,
            median(|round| rounds[round][at].per_second()) / 1e6,
            if at < SAME_SCENARIO {
                format!("{over_ns2:.1}")
            } else {
                String::new()
            },
        );
    }
}
