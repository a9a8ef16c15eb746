//! The queue's side of the core contract.

use aqm_model::queue::{Observer, Queue, Queued, REST_AFTER};
use aqm_model::units::{MICROSECOND, MILLISECOND, Picos, SECOND};
use aqm_model::{
    Algorithm, Beat, Buffer, Cause, Config, DROPTAIL, Decide, Decision, Ecn, Idle, Model, Packet,
    Response, Settings,
};
use proptest::prelude::*;

use aqm_model::testing::{Scripted, assert_near, config_on, wire};

static SLOW_WITH_QUEUES: Algorithm = Algorithm {
    queues: 3,
    update_clocks: 40,
    ..DROPTAIL
};

/// A queue whose packets carry their serial numbers.
struct Bench<D> {
    queue: Queue<usize>,
    core: D,
    log: Log,
    arrivals: usize,
}

#[derive(Default)]
struct Log {
    dropped: Vec<(usize, Cause)>,
    marked: Vec<usize>,
    average: u32,
}

impl Observer<usize> for Log {
    fn answered(&mut self, _: Picos, response: &Response) {
        self.average = response.average;
    }

    fn marked(&mut self, queued: &Queued<usize>) {
        self.marked.push(queued.payload);
    }

    fn dropped(&mut self, queued: Queued<usize>, cause: Cause) {
        self.dropped.push((queued.payload, cause));
    }
}

impl<D: Decide> Bench<D> {
    fn new(config: &Config, mut core: D) -> Self {
        Self {
            queue: Queue::new(config, 1, &mut core),
            core,
            log: Log::default(),
            arrivals: 0,
        }
    }

    fn arrive(&mut self, micros: u64, length: u32, ecn: Ecn) {
        let packet = Packet {
            length,
            hash: self.arrivals as u16,
            ecn,
            queue: 0,
        };
        self.queue.arrive(
            micros * MICROSECOND,
            packet,
            self.arrivals,
            &mut self.core,
            &mut self.log,
        );
        self.arrivals += 1;
    }

    fn depart(&mut self, micros: u64) -> Option<usize> {
        self.queue
            .depart(micros * MICROSECOND, &mut self.core, &mut self.log)
            .map(|queued| queued.payload)
    }

    fn advance(&mut self, micros: u64) {
        self.queue
            .advance(micros * MICROSECOND, &mut self.core, &mut self.log);
    }
}

fn plain(buffer: Buffer) -> Config {
    Settings::new(&SLOW_WITH_QUEUES, wire(8.0, buffer))
        .configure()
        .unwrap()
}

fn on_arrival(arrival: Decision) -> Response {
    Response {
        arrival,
        ..Response::default()
    }
}

fn busy_average(_: &Beat) -> Response {
    Response {
        average: 1,
        ..Response::default()
    }
}

#[test]
fn a_byte_limit_counts_the_arriving_packet() {
    for (name, params) in [
        ("droptail", &[][..]),
        (
            "red",
            &[("min", "0B"), ("max", "3000B"), ("max_p", "0.001")],
        ),
    ] {
        let config = config_on(name, wire(8.0, Buffer::Bytes(3000)), params);
        let mut bench = Bench::new(&config, Model::new(config.settings.algorithm));
        for length in [1000, 1000, 1500, 1000] {
            bench.arrive(0, length, Ecn::NotEct);
        }
        assert_eq!(bench.log.dropped, [(2, Cause::Overflow)], "{name}");
        assert_eq!(bench.queue.bytes(), 3000);
    }
}

#[test]
fn dualpi2_keeps_an_mtu_free_for_packets_of_any_length() {
    let config = config_on("dualpi2", wire(10.0, Buffer::Bytes(4400)), &[]);
    let mut bench = Bench::new(&config, Model::new(config.settings.algorithm));
    for length in [1500, 1400, 64, 64, 1500] {
        bench.arrive(0, length, Ecn::NotEct);
    }
    assert_eq!(
        bench.log.dropped,
        [(3, Cause::Overflow), (4, Cause::Overflow)]
    );
}

#[test]
fn each_kind_of_buffer_has_the_other_limit_too() {
    for (buffer, length, held) in [
        (Buffer::Packets(100), 1_000_000, 67),
        (Buffer::Bytes(1 << 20), 1, 65_535),
    ] {
        let mut bench = Bench::new(&plain(buffer), Model::new(&DROPTAIL));
        (0..70_000).for_each(|_| bench.arrive(0, length, Ecn::NotEct));
        assert_eq!(bench.queue.packets(), held);
    }
}

#[test]
fn a_head_overflow_drops_heads_until_the_arrival_fits() {
    let rule = |beat: &Beat| {
        on_arrival(if beat.has(Beat::FULL) {
            Decision::OVERFLOW.at_head()
        } else {
            Decision::PASS
        })
    };
    let mut bench = Bench::new(&plain(Buffer::Bytes(3000)), Scripted::new(rule));
    for length in [500, 500, 1000, 1000, 1500, 3001] {
        bench.arrive(0, length, Ecn::NotEct);
    }
    assert_eq!(
        bench.log.dropped,
        [0, 1, 2, 5].map(|packet| (packet, Cause::Overflow))
    );
    assert_eq!(
        [bench.depart(0), bench.depart(0), bench.depart(0)],
        [Some(3), Some(4), None]
    );
}

#[test]
fn an_early_head_drop_on_an_empty_queue_hits_the_arrival() {
    let core = Scripted::new(|_: &Beat| on_arrival(Decision::EARLY_DROP.at_head()));
    let mut bench = Bench::new(&plain(Buffer::Packets(5)), core);
    bench.arrive(0, 100, Ecn::NotEct);
    assert_eq!(
        (bench.log.dropped, bench.queue.packets()),
        (vec![(0, Cause::Early)], 0)
    );
}

#[test]
fn a_head_mark_finds_the_first_packet_that_can_take_one() {
    let rule = |beat: &Beat| {
        on_arrival(if beat.arrival.hash >= 4 {
            Decision::EARLY_MARK.at_head()
        } else {
            Decision::PASS
        })
    };
    let mut bench = Bench::new(&plain(Buffer::Packets(20)), Scripted::new(rule));
    for ecn in [Ecn::NotEct, Ecn::Ce, Ecn::Ect0, Ecn::NotEct, Ecn::Ect1] {
        bench.arrive(0, 100, ecn);
    }
    assert_eq!(bench.log.marked, [2]);
    assert_eq!([bench.depart(0), bench.depart(0)], [Some(0), Some(1)]);
    for ecn in [Ecn::NotEct, Ecn::Ce, Ecn::Ect0] {
        bench.arrive(0, 100, ecn);
    }
    assert_eq!(
        (bench.log.marked, bench.log.dropped),
        (vec![2, 4, 7], vec![])
    );
}

#[test]
fn a_departure_is_asked_again_after_a_drop() {
    let mut config = plain(Buffer::Packets(5));
    config.departures = true;
    let rule = |beat: &Beat| Response {
        departure: if beat.departure.hash < 2 {
            Decision::EARLY_DROP
        } else {
            Decision::EARLY_MARK
        },
        arrival: Decision::EARLY_MARK,
        ..Response::default()
    };
    let mut bench = Bench::new(&config, Scripted::new(rule));
    (0..4).for_each(|micros| bench.arrive(micros, 100, Ecn::Ect0));
    assert_eq!(bench.depart(50), Some(2));
    let asked: Vec<_> = bench.core.beats[4..]
        .iter()
        .map(|beat| (beat.packets, beat.bytes, beat.sojourn))
        .collect();
    assert_eq!(asked, [(3, 300, 50), (2, 200, 49), (1, 100, 48)]);
    assert_eq!(
        bench.log.marked,
        [0, 1, 2, 3],
        "a second mark on one packet does not count"
    );
}

#[test]
fn the_core_chooses_among_several_queues() {
    let mut config = plain(Buffer::Packets(9));
    config.departures = true;
    let rule = |beat: &Beat| Response {
        queue: (beat.arrival.hash % 3) as u8,
        next_queue: if beat.has(Beat::DEPARTURE) {
            (beat.departure.queue + 2) % 3
        } else {
            2
        },
        ..Response::default()
    };
    let mut bench = Bench::new(&config, Scripted::new(rule));
    (0..6).for_each(|_| bench.arrive(0, 100, Ecn::NotEct));
    assert_eq!(
        std::iter::from_fn(|| bench.depart(0)).collect::<Vec<_>>(),
        [2, 1, 0, 5, 4, 3]
    );
}

#[test]
fn ticks_are_followed_by_commits_and_rest_in_a_long_gap() {
    let mut config = plain(Buffer::Packets(5));
    config.tick = Some(MILLISECOND);
    let mut bench = Bench::new(&config, Scripted::new(busy_average));
    bench.arrive(400, 100, Ecn::NotEct);
    bench.advance(2004);
    assert_eq!(
        (bench.core.times(Beat::TICK), bench.core.times(Beat::COMMIT)),
        (vec![1000, 2000], vec![1005])
    );
    assert_eq!(
        bench.core.beats[3].sojourn, 1600,
        "a tick carries the oldest packet's age"
    );
    let wake = 4_000_000_500;
    bench.depart(wake);
    assert_eq!(bench.core.times(Beat::TICK).len(), REST_AFTER as usize);
    bench.core.beats.clear();
    bench.advance(wake + 1000);
    assert_eq!(bench.core.times(Beat::TICK), [4_000_001_000]);
}

/// One packet waits from 0 to 100 and is sent until 350; another waits from 900 to 1000.
fn idle_beats(idle: Idle) -> Vec<u32> {
    let mut config = plain(Buffer::Packets(5));
    config.idle = idle;
    let mut bench = Bench::new(&config, Scripted::new(busy_average));
    bench.arrive(0, 100, Ecn::NotEct);
    assert_eq!(
        [bench.depart(100), bench.depart(350), bench.depart(500)],
        [Some(0), None, None]
    );
    bench.arrive(900, 100, Ecn::NotEct);
    assert_eq!([bench.depart(1000), bench.depart(1050)], [Some(1), None]);
    bench.advance(1400);
    assert!(
        bench
            .core
            .beats
            .iter()
            .all(|beat| beat.flags.is_power_of_two())
    );
    bench.core.times(Beat::IDLE)
}

#[test]
fn each_idle_timer_keeps_its_own_time() {
    assert_eq!(idle_beats(Idle::Never), [0u32; 0]);
    assert_eq!(idle_beats(Idle::Once), [350, 1050]);
    assert_eq!(
        idle_beats(Idle::WhileEmpty(300 * MICROSECOND)),
        [400, 700, 1100, 1400]
    );
    assert_eq!(
        idle_beats(Idle::WhileSilent(300 * MICROSECOND)),
        [650, 1350]
    );
}

#[test]
fn the_average_decays_over_short_and_very_long_gaps() {
    let config = config_on(
        "red",
        wire(8.0, Buffer::Packets(200)),
        &[("min", "150"), ("max", "190")],
    );
    let mut bench = Bench::new(&config, Model::new(config.settings.algorithm));
    (0..100).for_each(|_| bench.arrive(0, 1000, Ecn::NotEct));
    for _ in 0..10_000 {
        bench.arrive(0, 1000, Ecn::NotEct);
        bench.depart(0);
    }
    while bench.depart(0).is_some() {}
    for (packet_times, expected) in [(0, 100.0), (1, 99.8), (512, 36.75), (1_000_000_000, 0.0)] {
        bench.advance(packet_times * 1000);
        assert_near(f64::from(bench.log.average) / 65536.0, expected, 0.01);
    }
    assert_eq!(bench.queue.next_timer(), None);
}

#[test]
fn a_model_with_no_average_probe_gets_its_idle_beats() {
    let mut config = plain(Buffer::Packets(10));
    config.idle = Idle::WhileEmpty(10 * MICROSECOND);
    let mut bench = Bench::new(&config, Scripted::new(|_: &Beat| Response::default()));
    bench.arrive(0, 1000, Ecn::NotEct);
    bench.depart(0);
    bench.advance(35);
    assert_eq!(bench.core.times(Beat::IDLE), [10, 20, 30]);
}

#[test]
fn an_average_that_never_falls_cannot_stall_a_gap() {
    let mut config = plain(Buffer::Packets(5));
    config.idle = Idle::WhileEmpty(20_000);
    let mut bench = Bench::new(&config, Scripted::new(busy_average));
    bench.arrive(0, 100, Ecn::NotEct);
    bench.depart(0);
    bench.advance(86_400 * SECOND / MICROSECOND);
    assert_eq!(bench.core.times(Beat::IDLE).len(), REST_AFTER as usize);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]
    #[test]
    fn any_answers_leave_the_queue_sound(
        in_bytes: bool,
        answers in prop::collection::vec(any::<[u8; 4]>(), 1..200),
        steps in prop::collection::vec((0u8..6, 0u32..5000, 0u64..30), 0..400),
    ) {
        let mut config = plain(if in_bytes { Buffer::Bytes(4000) } else { Buffer::Packets(4) });
        (config.departures, config.tick) = (true, Some(20 * MICROSECOND));
        let mut answers = answers.iter().cycle();
        let rule = |_: &Beat| {
            let &[arrival, departure, queue, next] = answers.next().unwrap();
            Response { departure: Decision(departure), queue: queue % 5, next_queue: next % 5, ..on_arrival(Decision(arrival)) }
        };
        let mut bench = Bench::new(&config, Scripted::new(rule));
        let (mut now, mut gone, mut fields) = (0, Vec::new(), Vec::new());
        for (action, length, gap) in steps {
            now += gap;
            if action < 4 {
                fields.push(Ecn::from_bits(action));
                bench.arrive(now, length, Ecn::from_bits(action));
            } else {
                gone.extend(bench.depart(now));
            }
            let within_limit = if in_bytes { bench.queue.bytes() <= 4000 } else { bench.queue.packets() <= 4 };
            prop_assert!(within_limit);
        }
        gone.extend(std::iter::from_fn(|| bench.depart(now)));
        gone.extend(bench.log.dropped.iter().map(|&(packet, _)| packet));
        gone.sort_unstable();
        prop_assert!(gone.into_iter().eq(0..bench.arrivals), "each packet leaves exactly once");
        prop_assert!(bench.log.marked.iter().all(|&packet| fields[packet].capable()));
    }
}
