//! Links with open-loop traffic, against figures that can be worked out.

use std::io::Write;

use crate::aqm::{self, Beat, Buffer, Ecn, Response};
use crate::net::{self, Cc, Description, Group, Link, Measured, Network, Tcp, Traffic};
use crate::traffic::{OpenLoop, Pattern, Recording, Replay};
use crate::units::{MILLISECOND, SECOND};

use super::support::{
    Scripted, assert_near, config, link, network, open_loop, run, simulate, wire,
};

fn cbr(mbps: f64) -> Group {
    open_loop(Pattern::Cbr, mbps, Ecn::NotEct)
}

fn replay(link: Link, csv: &str) -> Measured {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(csv.as_bytes()).unwrap();
    let source = OpenLoop::Replay(Replay::once(Recording::trace(file.path()).unwrap()));
    run(Network {
        duration: None,
        ..network(0, vec![link], vec![Group::new(Traffic::Open(source))])
    })
}

#[test]
fn a_burst_gives_the_figures_worked_out_on_paper() {
    // Each packet takes 1 ms. One is sent at once, three wait 1, 2 and 3 ms, and one does not fit.
    let measured = replay(
        link("droptail", 8.0, 3, &[]),
        &format!("time,length\n{}", "0,1000\n".repeat(5)),
    );
    let link = &measured.links[0];
    assert_eq!(
        (
            measured.offered.packets,
            measured.offered.bytes,
            measured.seconds
        ),
        (5, 5000, 0.004)
    );
    assert_eq!(
        (
            link.arrivals,
            link.departures,
            link.overflow_drops,
            link.queue_max
        ),
        (5, 4, 1, 3)
    );
    assert_eq!(
        (link.queue_mean, link.loss_pct, link.util_pct),
        (1.5, 20.0, 100.0)
    );
    assert_eq!(
        (link.delay_mean_ms, link.delay_max_ms, link.jitter_ms),
        (1.5, 3.0, 1.0)
    );
    assert_near(link.queue_std, 1.25f64.sqrt(), 1e-9);
    assert_near(link.delay_p50_ms, 1.0, 0.004);
    assert_near(link.goodput_mbps, 8.0, 1e-9);
    assert_eq!(
        (
            measured.flows[0].sent,
            measured.flows[0].delivered,
            measured.flows[0].loss_pct
        ),
        (5, 4, 20.0)
    );
}

#[test]
fn a_gap_of_days_costs_little_and_keeps_the_series_short() {
    let csv = format!("time,length\n{}864000,1000\n", "0,1000\n".repeat(200));
    let measured = replay(link("red", 400e3, 1000, &[]), &csv);
    assert_eq!(measured.links[0].departures, 201);
    assert_near(measured.seconds, 864_000.0, 1e-6);
    let series = &measured.links[0].series;
    assert!((50..=100).contains(&series.queue.len()));
    assert_near(series.times().last().unwrap(), 864_000.0, series.step_s);
}

#[test]
fn poisson_arrivals_wait_as_in_an_m_d_1_queue() {
    let traffic = vec![Group {
        flows: 4,
        ..open_loop(Pattern::Poisson, 1.4, Ecn::NotEct)
    }];
    let measured = run(network(
        600,
        vec![link("droptail", 8.0, 1000, &[])],
        traffic,
    ));
    let (link, wait) = (&measured.links[0], 0.7 / (2.0 * 0.3));
    assert_near(link.delay_mean_ms, wait, 0.03);
    assert_near(link.queue_mean, 0.7 * wait, 0.03);
    assert_near(link.util_pct, 70.0, 0.3);
    assert_near(link.fairness.unwrap(), 1.0, 1e-3);
}

#[test]
fn the_warm_up_is_left_out_of_all_but_the_series() {
    let overload = network(10, vec![link("droptail", 8.0, 500, &[])], vec![cbr(10.0)]);
    let measured = run(Network {
        warmup: 4 * SECOND,
        ..overload
    });
    let link = &measured.links[0];
    assert_eq!(
        (
            link.arrivals,
            measured.offered.packets,
            link.overflow_loss_pct
        ),
        (7500, 12_500, 20.0)
    );
    assert_near(link.queue_mean, 499.6, 0.5);
    assert_eq!((link.series.queue.len(), link.series.step_s), (100, 0.1));
    assert_near(link.series.queue[10], 262.5, 1.0);
    assert_eq!(link.settling_s, Some(2.0));
}

#[test]
fn marks_and_drops_are_counted_where_they_happen() {
    let red = link(
        "red",
        8.0,
        100,
        &[
            ("min", "0"),
            ("max", "100"),
            ("max_p", "1"),
            ("weight", "1"),
            ("ecn", "true"),
        ],
    );
    let traffic = vec![
        open_loop(Pattern::Cbr, 4.0, Ecn::Ect0),
        Group {
            to: Some(1),
            ..cbr(6.0)
        },
    ];
    let measured = run(network(
        20,
        vec![red, link("droptail", 8.0, 100, &[])],
        traffic,
    ));
    let ([first, second], [capable, other]) = (&measured.links[..], &measured.flows[..]) else {
        panic!()
    };
    assert!(first.marks > 1000 && first.early_drops > 1000 && first.overflow_drops == 0);
    assert_eq!((capable.marks, capable.early_drops), (first.marks, 0));
    assert_eq!((other.marks, other.early_drops), (0, first.early_drops));
    assert_eq!(second.mark_pct, 0.0);
    assert_near(second.ce_pct, measured.groups[0].mark_pct, 0.2);
    assert_near(second.util_pct, 50.0, 0.2);
}

#[test]
fn a_link_follows_its_rate_changes() {
    let changing = Link {
        rate_changes: vec![(SECOND + 1234, 2e6), (3 * SECOND, 16e6)],
        ..link("droptail", 8.0, 5, &[])
    };
    let link = &run(network(4, vec![changing], vec![cbr(20.0)])).links[0];
    assert_near(link.departures as f64, 1000.0 + 500.0 + 2000.0, 1.0);
    assert_near(link.util_pct, 100.0, 1e-6);
    assert_eq!(
        [10, 50, 90].map(|step| link.series.throughput_mbps[step]),
        [8.0, 2.0, 16.0]
    );
}

#[test]
fn flows_start_stop_and_restart() {
    let group = Group {
        flows: 2,
        start: SECOND,
        start_step: 500 * MILLISECOND,
        stop: Some(3 * SECOND),
        restarts: vec![(6 * SECOND, None)],
        ..cbr(0.8)
    };
    let measured = run(network(
        10,
        vec![link("droptail", 8.0, 10, &[])],
        vec![group],
    ));
    assert_eq!(
        [measured.flows[0].sent, measured.flows[1].sent],
        [200 + 400, 150 + 350]
    );
    assert_near(measured.flows[1].goodput_mbps, 0.8, 1e-9);
    assert_near(measured.groups[0].goodput_mbps, 0.88, 1e-9);
}

#[test]
fn a_seed_fixes_a_run_and_its_json_reads_back() {
    let traffic = vec![open_loop(Pattern::Poisson, 9.0, Ecn::NotEct)];
    let description = Description::Network(network(5, vec![link("red", 8.0, 50, &[])], traffic));
    let measured = simulate(&description, 7);
    assert_eq!(measured, simulate(&description, 7));
    assert_ne!(measured.offered, simulate(&description, 8).offered);
    assert_eq!(
        serde_json::from_str::<Measured>(&serde_json::to_string(&measured).unwrap()).unwrap(),
        measured
    );
}

#[test]
fn the_length_of_the_series_changes_nothing_else() {
    let traffic = vec![open_loop(Pattern::Poisson, 9.0, Ecn::NotEct)];
    let network = Network {
        warmup: SECOND / 3,
        ..network(5, vec![link("pie", 8.0, 200, &[])], traffic)
    };
    let [none, few, many] = [0, 7, 5000].map(|series_points| {
        let mut measured = run(Network {
            series_points,
            ..network.clone()
        });
        assert_eq!(measured.links[0].series.queue.len(), series_points);
        measured.strip_detail();
        measured
    });
    assert!(none == few && few == many);
}

#[test]
fn throughput_over_time_follows_each_flow_or_else_each_group() {
    let series = |flows| {
        let late = Group {
            start: SECOND,
            flows,
            ..cbr(4.0 / f64::from(flows))
        };
        let links = vec![link("droptail", 8.0, 100, &[]); 2];
        let measured = run(Network {
            series_points: 4,
            ..network(2, links, vec![cbr(2.0), late])
        });
        measured.throughput_series.unwrap()
    };
    let (few, many) = (series(2), series(40));
    assert_eq!((few.step_s, few.flows.len(), many.flows.len()), (0.5, 3, 0));
    assert_eq!([few.flows[2][1], many.groups[1][1]], [0.0, 0.0]);
    for (column, mbps) in [
        (&few.flows[0], 2.0),
        (&few.flows[2], 2.0),
        (&few.groups[1], 4.0),
        (&many.groups[0], 2.0),
    ] {
        assert!((column[3] / mbps - 1.0).abs() < 0.05, "{column:?}");
    }
}

#[test]
fn throughput_over_time_keeps_every_byte_of_a_run_of_unknown_length() {
    let csv = "time,length\n0,1000\n0.001,1000\n0.3,500\n1.09,1000\n";
    let measured = replay(link("droptail", 8.0, 3, &[]), csv);
    let series = measured.throughput_series.unwrap();
    let column = &series.groups[0];
    assert!((50..=100).contains(&column.len()), "{}", column.len());
    let (last, whole) = column.split_last().unwrap();
    let rest = measured.seconds - whole.len() as f64 * series.step_s;
    let megabits = whole.iter().sum::<f64>() * series.step_s + last * rest;
    assert!((megabits * 1e6 / 8.0 - 3500.0).abs() < 1.0, "{megabits}");
}

#[test]
fn error_and_settling_are_about_the_target() {
    // With no gain PI never drops, so the queue climbs by 250 packets a second and stays at the
    // limit.
    let stuck = |target| {
        let pi = link(
            "pi",
            8.0,
            500,
            &[("target", target), ("a", "0"), ("b", "0")],
        );
        let measured = run(Network {
            warmup: 4 * SECOND,
            ..network(10, vec![pi], vec![cbr(10.0)])
        });
        (
            measured.links[0].queue_error.unwrap().round(),
            measured.links[0].settling_s,
        )
    };
    assert_eq!(
        [stuck("470"), stuck("100")],
        [(30.0, Some(1.5)), (400.0, None)]
    );
}

#[test]
fn every_algorithm_accounts_for_every_packet_on_a_chain() {
    for algorithm in aqm::algorithms() {
        for buffer in [Buffer::Packets(60), Buffer::Bytes(60_000)] {
            let marking = if algorithm.param("ecn").is_ok() {
                &[("ecn", "true")][..]
            } else {
                &[]
            };
            let link_at = |mbps| {
                Link::new(
                    config(algorithm.name, wire(mbps, buffer), marking),
                    MILLISECOND,
                )
            };
            let until_stop = |group| Group {
                flows: 3,
                stop: Some(2 * SECOND),
                ..group
            };
            let traffic = vec![
                until_stop(Group::new(Traffic::Tcp(Tcp {
                    ecn: true,
                    ..Tcp::default()
                }))),
                until_stop(Group {
                    from: 1,
                    ..Group::new(Traffic::Tcp(Tcp {
                        cc: Cc::Dctcp,
                        ..Tcp::default()
                    }))
                }),
                until_stop(open_loop(Pattern::Poisson, 3.0, Ecn::NotEct)),
            ];
            let measured = run(network(200, vec![link_at(10.0), link_at(8.0)], traffic));
            let name = algorithm.name;
            assert!(measured.links[1].loss_pct > 0.0, "{name}");
            for link in &measured.links {
                assert_eq!(
                    link.arrivals,
                    link.departures + link.early_drops + link.overflow_drops,
                    "{name}"
                );
            }
            for flow in &measured.flows {
                assert_eq!(
                    flow.sent,
                    flow.delivered + flow.early_drops + flow.overflow_drops,
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn a_halted_core_ends_the_run() {
    let endless = network(
        8_000_000,
        vec![link("droptail", 8.0, 10, &[])],
        vec![cbr(4.0)],
    );
    let mut cores = [Scripted {
        patience: 100,
        ..Scripted::new(|_: &Beat| Response::default())
    }];
    let measured = net::simulate(&Description::Network(endless), 1, &mut cores).unwrap();
    assert!((100..10_000).contains(&measured.offered.packets));
    assert_near(measured.links[0].util_pct, 50.0, 0.1);
}

#[test]
fn a_network_that_cannot_work_is_refused_by_key() {
    type Spoil = fn(&mut Network);
    let cases: [(Spoil, &str); 9] = [
        (|network| network.duration = None, "duration: it is needed"),
        (
            |network| network.warmup = SECOND,
            "warmup: 1s leaves nothing",
        ),
        (|network| network.links.clear(), "links: 0 links is outside"),
        (
            |network| network.links[0].rate_changes = vec![(5, 1.0)],
            "links.0.rate_changes.0: 1bps is outside",
        ),
        (
            |network| network.traffic[0].from = 1,
            "traffic.0.from: no link leaves router 1",
        ),
        (
            |network| network.traffic[0].to = Some(2),
            "traffic.0.to: router 2",
        ),
        (
            |network| network.traffic[0].stop = Some(0),
            "traffic.0.stop: 0s must be after",
        ),
        (
            |network| network.traffic[0].restarts = vec![(9, None)],
            "traffic.0.restarts.0: the flows must stop",
        ),
        (
            |network| network.traffic[0].flows = 100_001,
            "traffic.0.flows: 100001 is outside 1 to 100000",
        ),
    ];
    for (spoil, expected) in cases {
        let mut network = network(1, vec![link("droptail", 8.0, 10, &[])], vec![cbr(1.0)]);
        spoil(&mut network);
        let message = Description::Network(network)
            .check()
            .unwrap_err()
            .to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}
