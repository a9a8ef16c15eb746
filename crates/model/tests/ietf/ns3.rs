//! CoDel and PIE beside figures from ns-3.37. `crates/model/tests/data/ns3/README.md` gives the method.

use aqm_model::units::{MICROSECOND, MILLISECOND, Picos, SECOND};
use aqm_model::{Beat, Cause, Decide, Decision, Ecn, Response};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::bench::{Bench, assert_near};
use super::reference::Codel;

pub fn rows<T: DeserializeOwned>(table: &str) -> Vec<T> {
    csv::Reader::from_reader(table.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

fn bench(aqm: &str, derandomise: u8, buffer: u32) -> Bench {
    let pie = [(
        "derandomise",
        if derandomise == 1 { "true" } else { "false" },
    )];
    Bench::new(aqm, buffer, if aqm == "pie" { &pie } else { &[] })
}

#[derive(Deserialize)]
struct Overload {
    aqm: String,
    derandomise: u8,
    mbps: f64,
    load: f64,
    poisson: u8,
    size: u32,
    buffer: u32,
    warmup_s: u64,
    end_s: u64,
    offered_bytes: u64,
    drops: f64,
    early_drops: f64,
    sojourn_ms: f64,
}

impl Overload {
    /// Each arrival's time and length.
    fn arrivals(&self) -> impl Iterator<Item = (Picos, u32)> {
        // C++'s minstd_rand.
        const MODULUS: u64 = (1 << 31) - 1;
        let (mut state, mut now) = (1, 0);
        let mut random = move || {
            state = state * 48_271 % MODULUS;
            state
        };
        std::iter::from_fn(move || {
            let mixed =
                [64, 64, 64, 64, 64, 64, 64, 576, 576, 576, 576, 1500][random() as usize % 12];
            let size = if self.size == 0 { mixed } else { self.size };
            let stretch = if self.poisson == 1 {
                -(random() as f64 / MODULUS as f64).ln()
            } else {
                1.0
            };
            let next = now + (self.nanos_for(size) / self.load * stretch).round() as Picos * 1000;
            Some((std::mem::replace(&mut now, next), size))
                .filter(|(time, _)| *time < self.end_s * SECOND)
        })
    }

    fn nanos_for(&self, bytes: u32) -> f64 {
        f64::from(bytes) * (8e3 / self.mbps)
    }

    fn bench(&self) -> Bench {
        bench(&self.aqm, self.derandomise, self.buffer)
    }

    /// All drops, early drops and the mean sojourn, after the warm-up.
    fn run(&self, mut bench: Bench<impl Decide>) -> [f64; 3] {
        let (mut free_at, mut offered, mut sent, mut waited) = (None, 0, 0, 0);
        let warmup = self.warmup_s * SECOND;
        for (now, size) in self.arrivals() {
            while let Some(time) = free_at.filter(|&time| time <= now) {
                free_at = bench.depart(time).map(|queued| {
                    if time >= warmup {
                        (sent, waited) = (sent + 1, waited + (time - queued.since) / MICROSECOND);
                    }
                    time + self.nanos_for(queued.packet.length).round() as Picos * 1000
                });
            }
            bench.arrive(now, 1, size, Ecn::NotEct);
            offered += u64::from(size);
            free_at.get_or_insert(now);
        }
        assert_eq!(
            offered, self.offered_bytes,
            "the two sides must be offered the same packets"
        );
        let causes = || {
            bench
                .seen
                .drops
                .iter()
                .filter(|(time, _)| *time >= warmup)
                .map(|(_, cause)| *cause)
        };
        let early = causes().filter(|&cause| cause == Cause::Early);
        [
            causes().count() as f64,
            early.count() as f64,
            waited as f64 / 1e3 / f64::from(sent),
        ]
    }
}

fn overloads() -> Vec<Overload> {
    rows(include_str!("../data/ns3/overloads.csv"))
}

#[test]
fn sustained_overloads_agree_within_ten_percent_but_for_two_sojourns() {
    let (cases, mut apart) = (overloads(), Vec::new());
    println!(
        "aqm   derandomise Mb/s load poisson size  end | drops, early drops and sojourn in ms: here, and in ns-3"
    );
    for case in &cases {
        let Overload {
            aqm,
            derandomise,
            mbps,
            load,
            poisson,
            size,
            end_s,
            ..
        } = case;
        print!("{aqm:5} {derandomise:11} {mbps:4} {load:4} {poisson:7} {size:4} {end_s:4}");
        let theirs = [
            ("drops", case.drops),
            ("early drops", case.early_drops),
            ("sojourn", case.sojourn_ms),
        ];
        for (here, (figure, there)) in case.run(case.bench()).into_iter().zip(theirs) {
            let percent = 100.0 * (here / there - 1.0);
            print!(" | {here:8.1} {there:8.1} {percent:+5.1}%");
            if percent.abs() > 10.0 {
                apart.push(format!(
                    "{aqm}, {load} x {mbps} Mb/s for {end_s} s: {figure} {percent:+.0}%"
                ));
            }
        }
        println!();
    }
    assert_eq!(cases.len(), 25);
    // The next test shows the cause of the first. The second is chance: the same case agrees over
    // 2020 s.
    assert_eq!(
        apart,
        [
            "codel, 1.5 x 2 Mb/s for 120 s: sojourn +22%",
            "codel, 1.2 x 10 Mb/s for 120 s: sojourn +44%"
        ]
    );
}

impl Decide for Codel {
    fn decide(&mut self, beat: &Beat) -> Response {
        let [now, sojourn] = [beat.time, beat.sojourn].map(|micros| f64::from(micros) / 1e6);
        let drops = beat.has(Beat::DEPARTURE)
            && self
                .schedule(now, sojourn, beat.bytes)
                .is_some_and(|(_, due)| now >= due);
        if drops {
            self.drop(now);
        }
        Response {
            departure: if drops {
                Decision::EARLY_DROP
            } else {
                Decision::PASS
            },
            ..Response::default()
        }
    }
}

#[test]
fn two_departures_from_the_rfc_explain_its_shorter_sojourn_on_a_slow_link() {
    let case = overloads()
        .into_iter()
        .find(|case| case.aqm == "codel" && case.mbps == 2.0)
        .unwrap();
    let [rfc, as_ns3] =
        [false, true].map(|as_ns3| case.run(case.bench().with(Codel::new(5e-3, 0.1, as_ns3)))[2]);
    println!("f64 reference: {rfc:.1} ms by the RFC, {as_ns3:.1} ms with ns-3's departures");
    assert_near(case.run(case.bench())[2] / rfc, 1.0, 0.1);
    assert_near(case.sojourn_ms / as_ns3, 1.0, 0.1);
    assert!(rfc > 1.1 * case.sojourn_ms);
}

#[derive(Deserialize)]
struct Minimal {
    name: String,
    aqm: String,
    backlog: u32,
    size: u32,
    first_us: u64,
    period_us: u64,
    steps: u64,
    arrivals: u32,
    drops: usize,
    first_drops_us: String,
}

/// The times of a minimal case's drops here, and ns-3's result.
fn minimal(name: &str) -> (Vec<Picos>, Minimal) {
    let case = rows::<Minimal>(include_str!("../data/ns3/minimal.csv"))
        .into_iter()
        .find(|case| case.name == name)
        .unwrap();
    let mut bench = bench(&case.aqm, 0, 65_535);
    bench.arrive(0, case.backlog, case.size, Ecn::NotEct);
    for now in (0..case.steps).map(|step| (case.first_us + step * case.period_us) * MICROSECOND) {
        bench.arrive(now, case.arrivals, case.size, Ecn::NotEct);
        bench.depart(now);
    }
    println!(
        "{name}: {} drops here, {} in ns-3",
        bench.seen.drops.len(),
        case.drops
    );
    (
        bench.seen.drops.iter().map(|(time, _)| *time).collect(),
        case,
    )
}

#[test]
fn its_codel_has_a_second_gap_of_50_ms() {
    let (here, there) = minimal("gaps");
    let there: Vec<f64> = there
        .first_drops_us
        .split(' ')
        .map(|micros| micros.parse().unwrap())
        .collect();
    assert_near((here[2] - here[1]) as f64 / MILLISECOND as f64, 70.71, 0.02);
    assert_near((there[2] - there[1]) / 1e3, 50.0, 0.02);
}

#[test]
fn its_codel_waits_until_after_the_interval() {
    let (here, there) = minimal("instant");
    assert_eq!((here.len(), there.drops), (1, 0));
}

#[test]
fn its_codel_drops_with_just_one_mtu_behind() {
    let (here, there) = minimal("one mtu");
    assert!(here.is_empty() && there.drops > 0);
}

#[test]
fn its_pie_counts_a_short_queue_in_packets() {
    let (here, there) = minimal("small packets");
    assert!(here.is_empty() && there.drops > 0);
}

#[test]
fn its_pie_holds_the_probability_at_zero_through_a_burst() {
    let (here, there) = minimal("burst");
    assert!(here.len() >= 10 && there.drops == 0);
}
