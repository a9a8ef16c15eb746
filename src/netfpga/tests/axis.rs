//! The AXI-Stream queue, in cases with known answers.

use super::datagram::udp_frame;
use super::support::{config, on_block, sent, set_up};
use crate::aqm::Buffer;
use crate::netfpga::{Board, Clock, Frame, Sink, registers as map};

const ECT0: u8 = 2;
const CE: u8 = 3;

fn board(name: &str) -> Board {
    Board::find(name).unwrap()
}

#[test]
fn on_8_bits_a_mark_borrows_across_the_checksums_bytes() {
    // The id, and the checksum before and after.
    let cases = [
        (0, 0x4e51, 0x4e50),
        (0x51, 0x4e00, 0x4dff),
        (0x4e51, 0, 0xfffe),
    ];
    on_block(board("axis8"), "newque", |bench| {
        let params = [("up", "1"), ("capacity", "1kbps"), ("hold", "0s")];
        set_up(
            bench,
            &config("newque", 1e9, Buffer::Packets(30), 114, &params),
            125,
        )?;
        bench.send(Frame::new(udp_frame(&[], true, ECT0, 0, 0), 1));
        bench.drain()?;
        for tags in [&[][..], &[0x88a8, 0x8100]] {
            for (id, before, after) in cases {
                bench.send(Frame::new(udp_frame(tags, false, ECT0, id, before), 1));
                bench.drain()?;
                let (_, left) = sent(bench).pop().unwrap();
                assert_eq!(left.bytes, udp_frame(tags, false, CE, id, after));
            }
        }
        Ok(())
    });
}

#[test]
fn the_time_does_not_drift_on_ethernets_clocks() {
    for (mhz, clocks, microseconds) in [("156.25", 156_250, 1000), ("322.265625", 165_000, 512)] {
        let clock = Clock::parse(mhz).unwrap();
        on_block(board("axis8"), "newque", |bench| {
            bench.write(map::CLOCK_MHZ.address, clock.whole_mhz())?;
            bench.write(map::CLOCK_FRACTION.address, clock.fraction())?;
            bench.run(1000)?;
            // Each read comes in the middle of a microsecond, so its own delay does not count.
            let before = bench.read(map::TIME.address)?;
            while bench.read(map::TIME.address)? == before {}
            bench.run(clocks + u64::from(clock.whole_mhz()) / 4)?;
            assert_eq!(bench.read(map::TIME.address)? - before, microseconds + 1);
            Ok(())
        });
    }
}

#[test]
fn a_sparse_flow_passes_a_fat_one_and_only_the_fat_one_overflows() {
    let frame = |host: u8| {
        let mut bytes = udp_frame(&[], false, 0, 0, 0);
        bytes[29] = host;
        bytes.resize(1000, 0);
        Frame::new(bytes, 1)
    };
    on_block(board("axis256"), "fq_codel", |bench| {
        set_up(
            bench,
            &config("fq_codel", 1e9, Buffer::Packets(20), 1000, &[]),
            200,
        )?;
        bench.sinks[0] = Sink::Link(4.0);
        (0..60).for_each(|number| bench.send(frame(if number == 50 { 2 } else { 1 })));
        bench.run(51 * 32)?;
        let earlier = sent(bench).len();
        bench.drain()?;
        let place = sent(bench)
            .iter()
            .position(|(_, frame)| frame.bytes[29] == 2);
        // Up to 64 words and a frame had left the lists, and 20 frames waited there.
        assert!(place.unwrap() <= earlier + 4, "{place:?} after {earlier}");
        let lost = [map::PKT_HEAD_DROPPED, map::PKT_DROPPED, map::PKT_OVERRUN];
        let lost = lost.map(|counter| bench.read(counter.at(0)).unwrap() as usize);
        assert!(
            lost == [60 - sent(bench).len(), 0, 0] && lost[0] > 20,
            "{lost:?}"
        );
        Ok(())
    });
}

#[test]
fn the_hash_spreads_flows_whose_address_and_port_rise_together() {
    let buckets = |seed| -> Vec<u16> {
        let bucket = |flow: u8| {
            let mut bytes = udp_frame(&[], false, 0, 0, 0);
            (bytes[29], bytes[35]) = (flow, flow);
            Frame::new(bytes, 1).flow_hash(seed) % 1024
        };
        (0..250).map(bucket).collect()
    };
    let (first, second) = (buckets(1), buckets(2));
    // By chance, 250 flows fill 222 of 1,024 buckets, give or take 5.
    assert!(std::collections::BTreeSet::from_iter(&first).len() > 205);
    assert!(
        first
            .iter()
            .zip(&second)
            .filter(|(one, other)| one == other)
            .count()
            < 5
    );
}
