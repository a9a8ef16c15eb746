//! Linux's stack, against losses and marks that a scripted core places.
//!
//! `tests/scenario/traffic.rs` holds it to what Linux itself did.

use super::support::{assert_near, dropping, flows, link, network, run, scripted, transfer};
use crate::aqm::{Beat, Decision};
use crate::net::{Cc, Group, Link, Measured, Network, Stack, Tcp};
use crate::units::{MILLISECOND, SECOND};

const ALL: [Cc; 5] = [Cc::Reno, Cc::Cubic, Cc::Dctcp, Cc::Bbr, Cc::Prague];

fn linux(cc: Cc) -> Tcp {
    Tcp {
        cc,
        ..Tcp::of(Stack::Linux)
    }
}

fn repairs(measured: &Measured) -> (u64, u64) {
    (
        measured.flows[0].retransmissions,
        measured.flows[0].timeouts,
    )
}

fn completion_ms(measured: &Measured) -> f64 {
    measured.groups[0].completion.as_ref().unwrap().mean_ms
}

/// The most packets that arrived within a millisecond, after the first window.
fn longest_burst(arrivals: &[Beat]) -> usize {
    let by_millisecond = arrivals[11..].chunk_by(|a, b| a.time / 1000 == b.time / 1000);
    by_millisecond.map(<[Beat]>::len).max().unwrap()
}

#[test]
fn the_first_window_is_ten_packets_of_1500_bytes() {
    let (_, arrivals) = scripted(transfer(100, linux(Cc::Cubic)), 0, 2, dropping(&[]));
    // The round trip is 60 ms, and beats count microseconds.
    let first = arrivals[1..].iter().filter(|beat| beat.time < 120_000);
    assert_eq!(
        first.map(|beat| beat.arrival.length).collect::<Vec<_>>(),
        [1500; 10]
    );
}

#[test]
fn many_losses_in_a_window_are_each_repaired_once() {
    let lost: Vec<u64> = (80..140).step_by(2).collect();
    for cc in ALL {
        let (measured, _) = scripted(transfer(1000, linux(cc)), 0, 10, dropping(&lost));
        assert_eq!(repairs(&measured), (30, 0), "{cc:?}");
    }
}

#[test]
fn a_lost_retransmission_is_found_without_a_timeout() {
    let tcp = Tcp {
        ecn: true,
        ..linux(Cc::Reno)
    };
    let (_, arrivals) = scripted(transfer(300, tcp.clone()), 0, 10, dropping(&[60]));
    let again = arrivals
        .iter()
        .rposition(|beat| !beat.arrival.ecn.capable())
        .unwrap();
    let (measured, _) = scripted(transfer(300, tcp), 0, 10, dropping(&[60, again as u64]));
    assert_eq!(repairs(&measured), (2, 0));
}

#[test]
fn a_probe_repairs_a_lost_tail_without_a_timeout() {
    let (measured, _) = scripted(transfer(10, linux(Cc::Cubic)), 0, 5, dropping(&[8, 9, 10]));
    assert_eq!(repairs(&measured), (3, 0));
    // The handshake, the data, two for the probe's timer, the probe, and one for each other packet.
    assert_near(completion_ms(&measured), 7.0 * 60.0, 6.0);
}

#[test]
fn a_lost_syn_waits_for_the_first_timeout() {
    for (initial_rto, stack) in [
        (SECOND, Stack::Linux),
        (250 * MILLISECOND, Stack::Linux),
        (250 * MILLISECOND, Stack::Ns2),
    ] {
        let tcp = Tcp {
            initial_rto,
            ..Tcp::of(stack)
        };
        let (measured, _) = scripted(transfer(1, tcp), 0, 5, dropping(&[0]));
        assert_near(
            completion_ms(&measured),
            (initial_rto / MILLISECOND) as f64 + 120.0,
            1.0,
        );
    }
}

#[test]
fn pacing_spreads_slow_start_over_the_round_trip() {
    let [paced, unpaced] = [true, false].map(|pacing| {
        let tcp = Tcp {
            pacing,
            ..linux(Cc::Reno)
        };
        longest_burst(&scripted(transfer(150, tcp), 0, 2, dropping(&[])).1)
    });
    assert!(paced <= 4 && unpaced >= 30, "{paced}, {unpaced}");
}

#[test]
fn a_cut_is_spread_over_a_round_trip() {
    let tcp = Tcp {
        ecn: true,
        max_window: Some(100),
        pacing: true,
        ..linux(Cc::Reno)
    };
    let mark_one = |number| {
        if number == 2000 {
            Decision::EARLY_MARK
        } else {
            Decision::PASS
        }
    };
    let (_, arrivals) = scripted(tcp, 0, 3, mark_one);
    let echo = arrivals[2000].time + 60_000;
    let sent_in = |from, until| {
        arrivals
            .iter()
            .filter(|beat| (echo + from..echo + until).contains(&beat.time))
            .count() as f64
    };
    // Halving at once would send nothing for the first half of the round.
    assert!(sent_in(0, 30_000) >= 15.0);
    assert_near(sent_in(0, 60_000), 50.0, 3.0);
    assert_near(sent_in(60_000, 120_000), 50.0, 3.0);
}

#[test]
fn hystart_leaves_slow_start_before_a_deep_buffer_fills() {
    let [cubic, reno] = [Cc::Cubic, Cc::Reno].map(|cc| {
        let links = vec![link("droptail", 20.0, 500, &[])];
        run(network(3, links, vec![flows(1, linux(cc))])).links[0].overflow_drops
    });
    assert!(cubic == 0 && reno > 100, "{cubic}, {reno}");
}

#[test]
fn bbr_fills_a_link_with_little_queue_despite_random_loss() {
    let links = vec![link("droptail", 20.0, 1000, &[])];
    let alone = run(Network {
        warmup: 2 * SECOND,
        ..network(9, links, vec![flows(1, linux(Cc::Bbr))])
    });
    assert!(alone.links[0].util_pct > 97.0 && alone.links[0].queue_mean < 20.0);

    let [bbr, cubic] = [Cc::Bbr, Cc::Cubic].map(|cc| {
        let tcp = Tcp {
            max_window: Some(400),
            ..linux(cc)
        };
        let lossy = |number| {
            if number % 100 == 99 {
                Decision::EARLY_DROP
            } else {
                Decision::PASS
            }
        };
        scripted(tcp, 3, 6, lossy).0.flows[0].goodput_mbps
    });
    assert!(bbr > 8.0 * cubic, "{bbr}, {cubic}");
}

#[test]
fn a_timeout_in_an_outage_that_lost_nothing_is_undone() {
    let link = Link {
        rate_changes: vec![(2 * SECOND, 0.0), (2500 * MILLISECOND, 20e6)],
        ..link("droptail", 20.0, 1000, &[])
    };
    let tcp = Tcp {
        max_window: Some(150),
        ..linux(Cc::Cubic)
    };
    let group = Group {
        start_jitter: 0,
        ..flows(1, tcp)
    };
    let measured = run(Network {
        warmup: SECOND,
        ..network(4, vec![link], vec![group])
    });
    let (retransmissions, timeouts) = repairs(&measured);
    assert!(
        timeouts == 1 && retransmissions <= 2,
        "{retransmissions}, {timeouts}"
    );
    assert!(
        measured.links[0].util_pct > 97.0,
        "{}",
        measured.links[0].util_pct
    );
}
