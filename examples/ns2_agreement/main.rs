//! Compares this simulator with ns-2, and exits with 1 if fewer than 90% of the scenarios agree.
//!
//! - `stored [TEXT]`: the stored ns-2 results, or those whose name holds `TEXT`.
//! - `rerun [TEXT]`: the same scenarios, with ns-2 run afresh.
//! - `drawn SEED`: 20 random scenarios, run in both.
//! - `speed`: arrivals per second in both.

mod case;
mod figures;
mod peer;
mod speed;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

use case::Case;
use figures::{Figures, comparable};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const ALGORITHMS: [&str; 7] = ["droptail", "red", "gred", "ared", "pi", "rem", "sfq"];
const DRAWN: usize = 20;

fn draw(index: usize, random: &mut Xoshiro256PlusPlus) -> Case {
    let aqm = ALGORITHMS[index % ALGORITHMS.len()];
    let (seconds, flows, buffer) = (
        100,
        random.random_range(10..=200),
        random.random_range(60..=500),
    );
    let mut tcp = format!("{flows}:0:1:0:{seconds}");
    // ns-2's SFQ has the stated buckets only on a dumbbell.
    let hops = if aqm != "sfq" && random.random_bool(0.25) {
        2
    } else {
        1
    };
    if hops == 2 {
        tcp += &format!(
            " {}:0:2:0:{seconds} {}:1:2:0:{seconds}",
            flows / 2,
            flows / 2
        );
    }
    if random.random_bool(0.3) {
        tcp += &format!(
            " {}:0:1:{}:{}",
            flows / 2,
            random.random_range(20..40),
            random.random_range(60..80)
        );
    }
    let nearest_ms = f64::from(random.random_range(1..=10));
    let min = buffer / random.random_range(5..=10);
    Case {
        id: format!("drawn-{index}.{aqm}"),
        aqm: aqm.to_owned(),
        seconds: f64::from(seconds),
        hops,
        watched_hop: random.random_range(0..hops),
        mbps: f64::from(random.random_range(4..=25)),
        delay_ms: f64::from(random.random_range(5..=80)),
        buffer,
        nearest_ms,
        farthest_ms: nearest_ms + f64::from(random.random_range(2..=30)),
        sink_ms: f64::from(random.random_range(1..=10)),
        tcp,
        jitter_s: if random.random_bool(0.5) { 0.1 } else { 2.0 },
        ecn: random.random_bool(0.4),
        max_window: [20, 50, 200][random.random_range(0..3)],
        delayed_ack: random.random_bool(0.2),
        cbr_flows: if random.random_bool(0.3) {
            random.random_range(2..=10)
        } else {
            0
        },
        cbr_start_s: f64::from(random.random_range(0..50)),
        min,
        max: 3 * min,
        byte_mode: false,
        target: buffer / random.random_range(2..=5),
    }
}

fn in_ns2(case: Case) -> (Case, Figures) {
    let figures = Figures::mean(|seed| case.run_in_ns2(seed));
    (case, figures)
}

fn compare(rows: impl Iterator<Item = (Case, Figures)>) -> ExitCode {
    println!(
        "{:<26}{:>16}{:>16}{:>16}{:>16}",
        "ours / ns-2", "mean queue", "loss %", "marked %", "utilisation %"
    );
    let (mut agreed, mut total) = (0, 0);
    for (case, ns2) in rows {
        let ours = Figures::ours(&case);
        let pair = |figure: fn(&Figures) -> f64| {
            format!(
                "{:>16}",
                format!("{:.2} / {:.2}", figure(&ours), figure(&ns2))
            )
        };
        let cells = [
            pair(|f| f.queue_mean),
            pair(|f| f.loss_pct),
            pair(|f| f.mark_pct),
            pair(|f| f.util_pct),
        ];
        let misses = ours.misses(&ns2);
        let remark = if misses.is_empty() {
            String::new()
        } else {
            format!("  differs in {}", misses.join(", "))
        };
        println!("{:<26}{}{remark}", case.id, cells.concat());
        agreed += usize::from(misses.is_empty());
        total += 1;
    }
    println!("{agreed} of {total} agree");
    ExitCode::from(u8::from(total == 0 || agreed * 10 < total * 9))
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let (mode, detail) = (
        arguments.next().unwrap_or_default(),
        arguments.next().unwrap_or_default(),
    );
    let chosen = comparable()
        .into_iter()
        .filter(|(case, _)| case.id.contains(&detail));
    match (mode.as_str(), detail.parse()) {
        ("stored", _) => compare(chosen),
        ("rerun", _) => compare(chosen.map(|(case, _)| in_ns2(case))),
        ("drawn", Ok(seed)) => {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
            compare((0..DRAWN).map(|index| in_ns2(draw(index, &mut random))))
        }
        ("speed", _) => {
            speed::measure();
            ExitCode::SUCCESS
        }
        _ => {
            eprintln!("usage: ns2_agreement stored [TEXT] | rerun [TEXT] | drawn SEED | speed");
            ExitCode::from(2)
        }
    }
}
