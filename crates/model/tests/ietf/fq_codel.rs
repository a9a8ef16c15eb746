//! FQ-CoDel against RFC 8290's rules, its f64 reference and ns-3.

use std::collections::BTreeMap;

use aqm_model::queue::{Observer, Queue, Queued};
use aqm_model::testing::{assert_near, config_on, wire};
use aqm_model::units::{MICROSECOND, MILLISECOND};
use aqm_model::{Beat, Buffer, Cause, Decide, Model, Packet, Response};
use proptest::prelude::*;

use super::flows::{Discipline, Frame, Golden, Group, Totals, run};
use super::fq_reference::FqCodel;
use super::ns3::rows;

fn fill(discipline: &mut impl Discipline, flow: u16, packets: usize, length: u32) {
    for _ in 0..packets {
        let since = 0;
        discipline.enqueue(Frame {
            flow,
            length,
            since,
        });
    }
}

/// The flows of the next packets, with no time passing.
fn served(discipline: &mut impl Discipline, packets: usize) -> Vec<u16> {
    let frames = (0..packets).map_while(|_| discipline.dequeue(0));
    frames.map(|frame| frame.flow).collect()
}

#[test]
fn a_sparse_flow_goes_ahead_of_bulk_flows_for_a_quantum_a_round() {
    let mut queue = Golden::new("fq_codel", 100, &[]);
    fill(&mut queue, 300, 20, 1514);
    fill(&mut queue, 700, 20, 1514);
    assert_eq!(served(&mut queue, 3), [300, 700, 300]);
    for _ in 0..2 {
        fill(&mut queue, 1023, 1, 800);
        assert_eq!(served(&mut queue, 1), [1023]);
    }
    // Were it new again at once, it could starve the others.
    fill(&mut queue, 1023, 1, 64);
    assert_eq!(served(&mut queue, 5), [700, 300, 1023, 700, 300]);
    fill(&mut queue, 1023, 1, 64);
    assert_eq!(served(&mut queue, 1), [1023]);
}

#[test]
fn flows_share_by_bytes_with_any_quantum() {
    for quantum in ["300", "1514", "9000"] {
        let mut queue = Golden::new("fq_codel", 60_000, &[("quantum", quantum)]);
        fill(&mut queue, 0, 2000, 1500);
        fill(&mut queue, 1, 30_000, 100);
        let long = served(&mut queue, 16_000)
            .iter()
            .filter(|&&flow| flow == 0)
            .count();
        assert_near(long as f64, 1000.0, 7.0);
    }
}

#[test]
fn overflow_falls_on_the_head_of_the_flow_with_the_most_bytes() {
    let mut queue = Golden::new("fq_codel", 10, &[]);
    fill(&mut queue, 600, 1, 1400);
    fill(&mut queue, 600, 2, 1500);
    fill(&mut queue, 2, 8, 100);
    let frames: Vec<Frame> = std::iter::from_fn(|| queue.dequeue(0)).collect();
    assert_eq!(frames.len(), 10);
    assert!(frames.iter().all(|frame| frame.length != 1400));
}

#[test]
fn one_flow_is_treated_exactly_as_codel_treats_it() {
    let [mut codel, mut fq_codel] =
        ["codel", "fq_codel"].map(|name| Golden::new(name, 60_000, &[]));
    let (mut offered, mut sent) = (0, 0);
    for step in 0..100_000 {
        let since = step * 777 * MICROSECOND;
        // Overloads, with lulls that are both shorter and longer than CoDel's memory.
        let packets = match step % 9000 {
            2000..2600 | 5000.. => 0,
            _ => 1 + u64::from(step % 4 == 0),
        };
        for _ in 0..packets {
            let frame = Frame {
                flow: 5,
                length: 1000,
                since,
            };
            codel.enqueue(frame);
            fq_codel.enqueue(frame);
        }
        let frame = codel.dequeue(since);
        assert_eq!(fq_codel.dequeue(since), frame, "step {step}");
        (offered, sent) = (offered + packets, sent + u64::from(frame.is_some()));
    }
    assert!(offered - sent > 1000, "{offered} {sent}");
}

#[test]
fn codel_drops_only_from_the_flow_that_queues() {
    let mut queue = Golden::new("fq_codel", 10_000, &[]);
    let mut sent = [0; 2];
    for step in 0..10_000 {
        let since = step * MILLISECOND;
        for flow in [0].into_iter().chain((step % 4 == 0).then_some(1)) {
            queue.enqueue(Frame {
                flow,
                length: 1500,
                since,
            });
        }
        sent[usize::from(queue.dequeue(since).unwrap().flow)] += 1;
    }
    assert!(sent[1] >= 2499 && queue.0.packets() < 300, "{sent:?}");
}

/// Each figure of `ours` that is further from `theirs` than is allowed: 1% of the packets sent, and
/// a tenth of the sojourn or 0.3 ms.
fn disagreements(mix: &[Group], ours: &[Totals], theirs: &[[f64; 2]]) -> Vec<String> {
    let mut apart = Vec::new();
    for ((group, ours), [sent, sojourn_ms]) in mix.iter().zip(ours).zip(theirs) {
        let label = format!(
            "{}, {} x {} of {} B",
            group.name, group.flows, group.load, group.size
        );
        let (more_sent, longer) = (ours.sent / sent - 1.0, ours.sojourn_ms() - sojourn_ms);
        println!(
            "{label:32} sent {:+6.2}% | sojourn {:8.2} ms against {sojourn_ms:8.2}",
            100.0 * more_sent,
            ours.sojourn_ms(),
        );
        if more_sent.abs() > 0.01 || longer.abs() > (0.1 * sojourn_ms).max(0.3) {
            apart.push(label);
        }
    }
    apart
}

/// Their second packet in a round goes ahead here, and waits for the round in the RFC.
const SPARSE_AMONG_MANY: &str = "many, 10 x 0.001 of 100 B";

fn mixes() -> Vec<Group> {
    rows(include_str!("../data/ns3/mixes.csv"))
}

fn reference(mix: &[Group], as_ns3: bool) -> Vec<Totals> {
    let flows = mix.iter().map(|group| group.flows).sum();
    run(mix, FqCodel::new(flows, mix[0].buffer, as_ns3))
}

fn golden(mix: &[Group]) -> Vec<Totals> {
    run(mix, Golden::new("fq_codel", mix[0].buffer, &[]))
}

#[test]
fn mixes_of_flows_agree_with_the_reference() {
    let mut apart = Vec::new();
    for mix in mixes().chunk_by(|one, other| one.name == other.name) {
        let figures = |totals: &Totals| [totals.sent, totals.sojourn_ms()];
        let theirs: Vec<_> = reference(mix, false).iter().map(figures).collect();
        apart.extend(disagreements(mix, &golden(mix), &theirs));
    }
    assert_eq!(apart, [SPARSE_AMONG_MANY]);
}

#[test]
fn mixes_of_flows_agree_with_ns3() {
    let (mut model_apart, mut reference_apart) = (Vec::new(), Vec::new());
    for mix in mixes().chunk_by(|one, other| one.name == other.name) {
        let ours = golden(mix);
        let same_packets = |(ours, theirs): (&Totals, &Group)| ours.offered == theirs.offered;
        assert!(ours.iter().zip(mix).all(same_packets), "{}", mix[0].name);
        let theirs: Vec<_> = mix.iter().map(|row| [row.sent, row.sojourn_ms]).collect();
        println!("the golden model:");
        model_apart.extend(disagreements(mix, &ours, &theirs));
        println!("the reference, with ns-3's CoDel:");
        reference_apart.extend(disagreements(mix, &reference(mix, true), &theirs));
    }
    // Against an unresponsive flow CoDel cycles, and each of the three goes its own way.
    assert_eq!(
        model_apart,
        ["lengths, 1 x 0.45 of 1500 B", SPARSE_AMONG_MANY]
    );
    assert_eq!(reference_apart, ["lengths, 1 x 0.45 of 200 B"]);
}

/// Keeps its own count of each queue's packets, and holds each response to it.
struct Audited {
    model: Model,
    packets: BTreeMap<u16, u32>,
}

impl Decide for Audited {
    fn decide(&mut self, beat: &Beat) -> Response {
        let response = self.model.decide(beat);
        if beat.has(Beat::DEPARTURE) {
            *self.packets.get_mut(&beat.departure_queue()).unwrap() -= 1;
            self.packets.retain(|_, packets| *packets > 0);
        }
        if beat.has(Beat::ARRIVAL) {
            *self.packets.entry(response.queue_to_join()).or_default() += 1;
        }
        assert!(self.packets.is_empty() || self.packets.contains_key(&response.queue_to_serve()));
        response
    }
}

struct Dropped(u32);

impl Observer<()> for Dropped {
    fn dropped(&mut self, _: Queued<()>, _: Cause) {
        self.0 += 1;
    }
}

proptest! {
    #[test]
    fn the_queue_named_always_holds_a_packet_and_the_limits_hold(
        events in prop::collection::vec((0u16..12, 0u32..7000, 0u64..40), 1..400),
        in_bytes: bool,
    ) {
        let buffer = if in_bytes { Buffer::Bytes(6000) } else { Buffer::Packets(8) };
        let config = config_on("fq_codel", wire(10.0, buffer), &[]);
        let mut core = Audited { model: Model::new(config.settings.algorithm), packets: BTreeMap::new() };
        let mut queue = Queue::new(&config, 1, &mut core);
        let (mut now, mut offered, mut gone) = (0, 0, Dropped(0));
        for (flow, length, wait) in events {
            now += wait * MILLISECOND;
            if flow < 8 {
                let packet = Packet { length: length >> flow, hash: flow * 131, ..Packet::default() };
                queue.arrive(now, packet, (), &mut core, &mut gone);
                offered += 1;
            } else if queue.depart(now, &mut core, &mut gone).is_some() {
                gone.0 += 1;
            }
            let within_limit = if in_bytes { queue.bytes() <= 6000 } else { queue.packets() <= 8 };
            prop_assert!(within_limit);
            prop_assert_eq!(offered - gone.0, queue.packets());
            prop_assert_eq!(core.packets.values().sum::<u32>(), queue.packets());
        }
    }

    #[test]
    fn backlogged_flows_are_served_in_the_order_of_the_rfc(
        packets in prop::collection::vec((0u16..8, 1u32..=1514), 1..300),
    ) {
        let (mut ours, mut theirs) = (Golden::new("fq_codel", 300, &[]), FqCodel::new(8, 300, false));
        for &(flow, length) in &packets {
            fill(&mut ours, flow, 1, length);
            fill(&mut theirs, flow, 1, length);
        }
        prop_assert_eq!(served(&mut ours, packets.len()), served(&mut theirs, packets.len()));
    }
}
