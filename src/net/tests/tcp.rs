//! The senders, against losses and marks that a scripted core places.

use crate::aqm::{Beat, Decision, Ecn, Response};
use crate::net::{self, Arrivals, Cc, Description, Group, Link, Network, Stack, Tcp, Web};
use crate::traffic::TransferSizes;
use crate::units::{MILLISECOND, SECOND};
use proptest::prelude::*;

use super::support::{
    Scripted, assert_near, dropping, flows, link, network, rounds, run, scripted, transfer,
};

/// With [`link`]'s 10 ms, the round trip is 60 ms.
const ROUND_TRIP: f64 = 0.06;
const ALL: [Cc; 4] = [Cc::Reno, Cc::NewReno, Cc::Cubic, Cc::Dctcp];

fn uncapped(cc: Cc) -> Tcp {
    Tcp {
        cc,
        max_window: None,
        ..Tcp::default()
    }
}

/// The mean window when one packet in `interval` gets `signal`.
fn mean_window(tcp: Tcp, interval: u64, signal: Decision) -> f64 {
    let (measured, _) = scripted(tcp, 30, 90, |number| {
        if number % interval == interval - 1 {
            signal
        } else {
            Decision::PASS
        }
    });
    measured.flows[0].goodput_mbps * 1e6 / 8000.0 * ROUND_TRIP
}

#[test]
fn slow_start_doubles_up_to_the_cap() {
    let (measured, arrivals) = scripted(transfer(75, Tcp::default()), 0, 2, dropping(&[]));
    assert_eq!(rounds(&arrivals), [1, 2, 4, 8, 16, 20, 20, 5]);
    assert_eq!(
        (arrivals[0].arrival.length, arrivals[1].arrival.length),
        (40, 1040)
    );
    let completion = measured.groups[0].completion.as_ref().unwrap();
    assert_eq!(completion.transfers, 1);
    assert_near(completion.mean_ms, 8e3 * ROUND_TRIP, 0.1);
}

#[test]
fn a_lost_syn_waits_three_seconds_then_six_and_leaves_a_window_of_one() {
    let (measured, arrivals) = scripted(transfer(3, Tcp::default()), 0, 20, dropping(&[0, 1]));
    assert_eq!(
        arrivals[..3]
            .iter()
            .map(|beat| beat.time / 1000)
            .collect::<Vec<_>>(),
        [10, 3010, 9010]
    );
    assert_eq!(rounds(&arrivals[3..]), [1, 2]);
    assert_eq!(measured.flows[0].timeouts, 2);
}

#[test]
fn one_loss_is_repaired_without_a_timeout() {
    for cc in ALL {
        let (measured, _) = scripted(
            transfer(
                300,
                Tcp {
                    cc,
                    ..Tcp::default()
                },
            ),
            0,
            10,
            dropping(&[60]),
        );
        assert_eq!(
            (
                measured.flows[0].retransmissions,
                measured.flows[0].timeouts
            ),
            (1, 0),
            "{cc:?}"
        );
    }
}

#[test]
fn three_losses_in_a_window_cost_only_reno_a_timeout() {
    for cc in ALL {
        let (measured, _) = scripted(
            transfer(
                300,
                Tcp {
                    cc,
                    ..Tcp::default()
                },
            ),
            0,
            10,
            dropping(&[60, 62, 65]),
        );
        let flow = measured.flows[0];
        assert_eq!(
            (flow.timeouts, flow.retransmissions == 3),
            (u64::from(cc == Cc::Reno), cc != Cc::Reno),
            "{cc:?}"
        );
    }
}

#[test]
fn limited_transmit_saves_a_small_window_from_a_timeout() {
    for (limited_transmit, timeouts) in [(true, 0), (false, 1)] {
        let (measured, _) = scripted(
            transfer(
                50,
                Tcp {
                    limited_transmit,
                    ..Tcp::default()
                },
            ),
            0,
            10,
            dropping(&[1]),
        );
        assert_eq!(measured.flows[0].timeouts, timeouts);
    }
}

#[test]
fn delayed_acks_slow_the_start_and_hold_a_lone_packet() {
    let delayed = Tcp {
        delayed_ack: Some(100 * MILLISECOND),
        ..Tcp::default()
    };
    let (_, arrivals) = scripted(transfer(14, delayed.clone()), 0, 5, dropping(&[]));
    assert_eq!(rounds(&arrivals), [1, 2, 3, 3, 6]);
    let (measured, _) = scripted(transfer(1, delayed), 0, 5, dropping(&[]));
    assert_near(
        measured.groups[0].completion.as_ref().unwrap().mean_ms,
        2e3 * ROUND_TRIP + 100.0,
        0.1,
    );
}

#[test]
fn each_sender_uses_its_own_ecn_codepoint() {
    for (cc, ecn, expected) in [
        (Cc::Cubic, false, Ecn::NotEct),
        (Cc::Reno, true, Ecn::Ect0),
        (Cc::Dctcp, false, Ecn::Ect1),
    ] {
        let (_, arrivals) = scripted(
            transfer(
                1,
                Tcp {
                    cc,
                    ecn,
                    ..Tcp::default()
                },
            ),
            0,
            1,
            dropping(&[]),
        );
        assert_eq!(
            [arrivals[0].arrival.ecn, arrivals[1].arrival.ecn],
            [Ecn::NotEct, expected]
        );
    }
}

/// Reno's mean window is sqrt(3/(2p)) (Mathis and others, 1997).
#[test]
fn reno_follows_the_square_root_law() {
    for (cc, signal) in [
        (Cc::Reno, Decision::EARLY_MARK),
        (Cc::NewReno, Decision::EARLY_DROP),
    ] {
        let expected = (1.5 * 2000f64).sqrt();
        assert_near(
            mean_window(
                Tcp {
                    ecn: true,
                    ..uncapped(cc)
                },
                2000,
                signal,
            ),
            expected,
            0.06 * expected,
        );
    }
}

/// Where its curve rules, CUBIC's mean window is 1.054 * (RTT/p)^0.75 (RFC 9438). Fast convergence
/// costs a lone flow some of that.
#[test]
fn cubic_outgrows_reno_when_losses_are_rare() {
    let expected = 1.054 * (ROUND_TRIP * 30_000.0).powf(0.75);
    let window = mean_window(
        Tcp {
            max_window: Some(500),
            ..uncapped(Cc::Cubic)
        },
        30_000,
        Decision::EARLY_DROP,
    );
    assert!(window > 1.1 * (1.5 * 30_000f64).sqrt());
    assert_near(window, expected, 0.2 * expected);
}

/// A scalable sender sees the same number of marks in a round trip at any rate: about two.
#[test]
fn dctcp_is_scalable() {
    for delayed_ack in [None, Some(40 * MILLISECOND)] {
        for interval in [10, 50] {
            let window = mean_window(
                Tcp {
                    delayed_ack,
                    ..uncapped(Cc::Dctcp)
                },
                interval,
                Decision::EARLY_MARK,
            );
            assert_near(window / interval as f64, 2.0, 0.35);
        }
    }
}

#[test]
fn dctcp_fills_a_link_with_a_short_queue() {
    let params = [
        ("min", "8"),
        ("max", "200"),
        ("max_p", "1"),
        ("weight", "1"),
        ("ecn", "true"),
    ];
    let shallow = network(
        30,
        vec![link("red", 50.0, 1000, &params)],
        vec![flows(4, uncapped(Cc::Dctcp))],
    );
    let link = &run(Network {
        warmup: 10 * SECOND,
        ..shallow
    })
    .links[0];
    assert!(
        link.util_pct > 97.0 && link.delay_p99_ms < 4.0 && link.loss_pct == 0.0,
        "{link:?}"
    );
}

#[test]
fn uncapped_flows_fill_a_fast_link_and_follow_its_rate() {
    for cc in ALL {
        let slowing = Link {
            rate_changes: vec![(20 * SECOND, 20e6)],
            ..link("droptail", 100.0, 750, &[])
        };
        let measured = run(Network {
            warmup: 10 * SECOND,
            ..network(30, vec![slowing], vec![flows(5, uncapped(cc))])
        });
        let link = &measured.links[0];
        assert!(
            link.util_pct > 95.0 && link.loss_pct > 0.0,
            "{cc:?}: {} {}",
            link.util_pct,
            link.loss_pct
        );
        assert_near(link.goodput_mbps, 60.0 / 1.04, 3.0);
    }
}

#[test]
fn a_window_cap_gives_each_round_trip_its_own_rate() {
    let group = Group {
        access_delay: (10 * MILLISECOND, 70 * MILLISECOND),
        ..flows(2, Tcp::default())
    };
    let measured = run(Network {
        warmup: 2 * SECOND,
        ..network(38, vec![link("droptail", 1e3, 100, &[])], vec![group])
    });
    assert_near(measured.flows[0].goodput_mbps, 0.16 / 0.06, 0.01);
    assert_near(measured.flows[1].goodput_mbps, 0.16 / 0.18, 0.01);
    assert_near(measured.links[0].fairness.unwrap(), 16.0 / 20.0, 0.005);
}

#[test]
fn a_stopped_flow_falls_silent_and_a_restart_is_a_new_connection() {
    let group = Group {
        stop: Some(2 * SECOND),
        restarts: vec![(6 * SECOND, None)],
        ..flows(10, Tcp::default())
    };
    let measured = run(network(
        10,
        vec![link("droptail", 8.0, 50, &[])],
        vec![group],
    ));
    let sent = &measured.links[0].series.throughput_mbps;
    assert!(
        sent[15] > 4.0 && sent[90] > 4.0 && sent[40..60].iter().all(|&rate| rate == 0.0),
        "{sent:?}"
    );
    assert!(
        sent[60] < 1.7,
        "only SYNs and first windows fit in the first 100 ms"
    );
    assert_eq!(measured.flows.len(), 10);
}

#[test]
fn web_users_think_between_transfers_of_the_mean_size() {
    let web = Web {
        sizes: TransferSizes::Pareto {
            mean: 20e3,
            shape: 2.5,
        },
        arrivals: Arrivals::Think(SECOND),
        incast: false,
    };
    let users = flows(
        100,
        Tcp {
            web: Some(web),
            ..Tcp::default()
        },
    );
    let group = &run(network(
        100,
        vec![link("droptail", 1e3, 1000, &[])],
        vec![users],
    ))
    .groups[0];
    let completion = group.completion.as_ref().unwrap();
    assert_near(
        completion.transfers as f64,
        1e4 / (1.0 + completion.mean_ms / 1e3),
        200.0,
    );
    assert_near(
        group.goodput_mbps * 1e8 / 8.0 / completion.transfers as f64,
        20.5e3,
        600.0,
    );
    // The median object has 16 packets: a handshake and four rounds. The 99th percentile has
    // about 76, close to the 70 that six rounds carry.
    assert_near(completion.p50_ms, 5e3 * ROUND_TRIP, 3.0);
    assert_near(completion.p99_ms, 7.5e3 * ROUND_TRIP, 35.0);
}

#[test]
fn only_ns2s_reno_lets_a_retransmission_be_marked() {
    for (stack, cc, expected) in [
        (Stack::Ns2, Cc::Reno, 0),
        (Stack::Ns2, Cc::NewReno, 1),
        (Stack::Ns2, Cc::Cubic, 1),
        (Stack::Ns2, Cc::Dctcp, 1),
        (Stack::Linux, Cc::Reno, 1),
        (Stack::Linux, Cc::Cubic, 1),
    ] {
        let tcp = Tcp {
            cc,
            ecn: true,
            ..Tcp::of(stack)
        };
        let (_, arrivals) = scripted(transfer(300, tcp), 0, 10, dropping(&[60]));
        let not_ect = arrivals[1..]
            .iter()
            .filter(|beat| beat.arrival.ecn == Ecn::NotEct);
        assert_eq!(
            (arrivals.len(), not_ect.count()),
            (302, expected),
            "{stack:?} {cc:?}"
        );
    }
}

#[test]
fn endless_marks_slow_a_sender_below_a_packet_a_round_trip_unless_it_has_a_floor() {
    for cc in [Cc::Reno, Cc::Cubic] {
        let window = |ecn_window_floor| {
            let tcp = Tcp {
                ecn: true,
                ecn_window_floor,
                ..uncapped(cc)
            };
            let mark_data = |number| {
                if number == 0 {
                    Decision::PASS
                } else {
                    Decision::EARLY_MARK
                }
            };
            let (measured, _) = scripted(tcp, 10, 40, mark_data);
            measured.flows[0].sent as f64 / 30.0 * ROUND_TRIP
        };
        assert!(window(false) < 0.1, "{cc:?}: {}", window(false));
        assert_near(window(true), 1.0, 0.02);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(400))]
    #[test]
    fn a_transfer_delivers_each_packet_once_whatever_befalls_it(
        name in prop::sample::select(&Cc::NAMES[..]),
        on_linux: bool,
        delayed_ack in prop::option::of(Just(100 * MILLISECOND)),
        max_window in prop::option::of(1u32..30),
        packets in 1u32..200,
        fates in prop::collection::vec(0u8..10, 0..150),
    ) {
        let cc = Cc::from_name(name).unwrap();
        let stack = if on_linux || cc.needs_linux() { Stack::Linux } else { Stack::Ns2 };
        let tcp = Tcp { cc, ecn: true, delayed_ack, max_window, payload: 1000, ..Tcp::of(stack) };
        let tcp = transfer(packets, tcp);
        let group = Group { start_jitter: 0, stop: Some(1), ..flows(1, tcp) };
        let mut fates = fates.into_iter().map(|fate| match fate {
            0 | 1 => Decision::EARLY_DROP,
            2 | 3 => Decision::EARLY_MARK,
            _ => Decision::PASS,
        });
        let core = Scripted::new(|_: &Beat| Response { arrival: fates.next().unwrap_or_default(), ..Response::default() });
        let network = network(10_000, vec![link("droptail", 10.0, 1000, &[])], vec![group]);
        let group = &net::simulate(&Description::Network(network), 1, &mut [core]).unwrap().groups[0];
        prop_assert_eq!(group.completion.as_ref().unwrap().transfers, 1);
        prop_assert_eq!((group.goodput_mbps * 1e10 / 8000.0).round(), f64::from(packets));
    }
}
