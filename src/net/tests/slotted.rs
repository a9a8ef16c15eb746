//! The slotted Bernoulli queue.

use crate::aqm::{Beat, Response};
use crate::net::{self, Description, Slotted};

use super::support::{Scripted, assert_near, config, simulate};

fn slotted(name: &str, params: &[(&str, &str)], arrival: f64, slots: u64) -> Description {
    Description::Slotted(Slotted::new(
        config(name, Slotted::link(20), params),
        arrival,
        0.5,
        slots,
    ))
}

#[test]
fn drop_tail_follows_its_birth_death_chain() {
    for arrival in [0.18, 0.48, 0.93] {
        let mut weights = vec![1.0, arrival / (0.5 * (1.0 - arrival))];
        (2..=20).for_each(|n| weights.push(weights[n - 1] * arrival / (1.0 - arrival)));
        let total: f64 = weights.iter().sum();
        let mql = weights
            .iter()
            .enumerate()
            .map(|(n, weight)| n as f64 * weight / total)
            .sum::<f64>();
        let loss = weights[20] / total * 0.5;

        let measured = simulate(&slotted("droptail", &[], arrival, 2_000_000), 1);
        let (measures, link) = (measured.slotted.unwrap(), &measured.links[0]);
        assert_near(measures.mql, mql, 0.02 * mql);
        assert_near(measures.overflow_loss, loss, 0.002);
        assert_near(measures.throughput, arrival * (1.0 - loss), 0.002);
        assert_near(link.util_pct, 100.0 * (1.0 - 1.0 / total), 0.3);
        assert_near(
            link.delay_mean_ms,
            measures.delay_slots,
            0.001 * measures.delay_slots,
        );
        assert_near(measured.offered.packets as f64, arrival * 2e6, 3000.0);
        assert_eq!(measures.early_loss, 0.0);
    }
}

/// The expected figures come from a floating-point simulation of ten such runs.
#[test]
fn gentle_red_gives_the_floating_point_figures() {
    let params = [
        ("min", "3"),
        ("max", "9"),
        ("max_p", "0.1"),
        ("weight", "0.002"),
    ];
    for (arrival, mql, average, early) in [(0.33, 1.301, 0.642, 0.0), (0.63, 9.027, 8.644, 0.2146)]
    {
        let measures = simulate(&slotted("gred", &params, arrival, 2_000_000), 1)
            .slotted
            .unwrap();
        assert_near(measures.mql, mql, 0.02 * mql);
        assert_near(measures.mean_average, average, 0.02 * average);
        assert_near(measures.early_loss, early, 0.003);
    }
}

#[test]
fn each_slot_that_starts_empty_is_one_idle_beat() {
    let description = slotted("red", &[], 0.3, 10_000);
    let mut cores = [Scripted::new(|_: &Beat| Response {
        average: 1,
        ..Response::default()
    })];
    let measured = net::simulate(&description, 3, &mut cores).unwrap();
    let (first_arrival, idle) = (cores[0].times(Beat::ARRIVAL)[0], cores[0].times(Beat::IDLE));
    assert!(
        idle[0] > first_arrival
            && idle.is_sorted_by(|a, b| a < b)
            && idle.iter().all(|time| time % 1000 == 0)
    );
    let after_warmup = idle.iter().filter(|&&time| time > 1_000_000).count();
    assert_near(
        after_warmup as f64,
        9000.0 * (1.0 - measured.links[0].util_pct / 100.0),
        1.001,
    );
}

#[test]
fn a_halted_core_ends_the_run() {
    let mut cores = [Scripted {
        patience: 100,
        ..Scripted::new(|_: &Beat| Response::default())
    }];
    let measured =
        net::simulate(&slotted("droptail", &[], 0.5, 8_000_000_000), 1, &mut cores).unwrap();
    assert!((100..50_000).contains(&measured.offered.packets));
}
