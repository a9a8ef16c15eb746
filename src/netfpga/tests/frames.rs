//! Cases with known answers, which do not rely on the monitor's idea of what is right.

use crate::aqm::{Buffer, Model};
use crate::netfpga::registers as map;
use crate::netfpga::{Bench, Board, Checked, Frame, Sink};

use super::datagram::udp_frame;
use super::support::{config, number_of, numbered, on_block, sent, set_up};

const ECT1: u8 = 1;
const ECT0: u8 = 2;
const CE: u8 = 3;
const CLOSED: Sink = Sink::Chance(0.0);
const OPEN: Sink = Sink::Chance(1.0);

/// NEWQUE, with a probability that is 1 after the first arrival.
fn signal_every_arrival(bench: &mut Bench<'_, Model>) -> Checked {
    let params = [("up", "1"), ("capacity", "1kbps"), ("hold", "0s")];
    set_up(
        bench,
        &config("newque", 1e10, Buffer::Packets(100), 114, &params),
        200,
    )?;
    bench.send(Frame::new(udp_frame(&[], true, ECT0, 0, 0), 0x01));
    bench.drain()
}

#[test]
fn marks_reach_ip_under_two_tags_and_keep_the_checksum_right() {
    let mut cases = Vec::new();
    for tags in [&[][..], &[0x8100], &[0x88a8, 0x8100]] {
        // ECN field, id, and the checksum before and after. The last two give 0x0000, never 0xffff.
        let ipv4 = [
            (ECT0, 0, 0x4e51, 0x4e50),
            (ECT1, 0, 0x4e52, 0x4e50),
            (CE, 0, 0x4e50, 0x4e50),
        ];
        for (ecn, id, before, after) in ipv4
            .into_iter()
            .chain([(ECT0, 0x4e50, 1, 0), (ECT1, 0x4e50, 2, 0)])
        {
            cases.push((
                udp_frame(tags, false, ecn, id, before),
                udp_frame(tags, false, CE, id, after),
            ));
        }
        cases.extend([ECT0, ECT1].map(|ecn| {
            (
                udp_frame(tags, true, ecn, 0, 0),
                udp_frame(tags, true, CE, 0, 0),
            )
        }));
    }
    let left = on_block(Board::SUME, "newque", |bench| {
        signal_every_arrival(bench)?;
        let earlier = sent(bench).len();
        for (frame, _) in &cases {
            bench.send(Frame::new(frame.clone(), 0x01));
            bench.drain()?;
        }
        Ok(sent(bench).split_off(earlier))
    });
    let expected: Vec<&Vec<u8>> = cases.iter().map(|(_, marked)| marked).collect();
    assert_eq!(
        left.iter()
            .map(|(_, frame)| &frame.bytes)
            .collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn a_third_tag_hides_ip_so_the_signal_is_a_drop() {
    on_block(Board::SUME, "newque", |bench| {
        signal_every_arrival(bench)?;
        let earlier = sent(bench).len();
        bench.send(Frame::new(
            udp_frame(&[0x88a8, 0x8100, 0x8100], false, ECT0, 0, 0x4e51),
            0x01,
        ));
        bench.drain()?;
        assert_eq!(
            (sent(bench).len(), bench.read(map::PKT_HEAD_DROPPED.at(0))?),
            (earlier, 1)
        );
        Ok(())
    });
}

#[test]
fn the_byte_limit_counts_the_arriving_frame() {
    on_block(Board::PLUS, "red", |bench| {
        bench.write(map::LIMIT_BYTES.at(0), 3000)?;
        bench.sinks[0] = CLOSED;
        // The link is stalled in the middle of this one.
        bench.send(numbered(0, 2500));
        bench.run(200)?;
        (1..)
            .zip([1000, 1000, 1500, 1000])
            .for_each(|(number, length)| bench.send(numbered(number, length)));
        bench.run(200)?;
        let read = [
            map::BYTES_IN_QUEUE,
            map::PKT_IN_QUEUE,
            map::PKT_FULL,
            map::BYTES_DROPPED,
        ];
        assert_eq!(
            read.map(|register| bench.read(register.at(0)).unwrap()),
            [3000, 3, 1, 1500]
        );
        bench.sinks[0] = OPEN;
        bench.drain()?;
        assert_eq!(
            sent(bench)
                .iter()
                .map(|(_, frame)| number_of(frame))
                .collect::<Vec<_>>(),
            [0, 1, 2, 4]
        );
        Ok(())
    });
}

#[test]
fn a_sojourn_is_right_across_the_wrap_of_the_time() {
    on_block(Board::PLUS_512, "codel", |bench| {
        set_up(
            bench,
            &config("codel", 1e8, Buffer::Packets(100), 1000, &[]),
            2,
        )?;
        bench.write(map::TIME.address, 1000u32.wrapping_neg())?;
        bench.sinks[0] = CLOSED;
        bench.send(numbered(0, 2500));
        bench.send(numbered(1, 64));
        bench.run(4050)?;
        bench.sinks[0] = OPEN;
        bench.drain()?;
        // CoDel's `average` probe is the latest sojourn.
        let (sojourn, time) = (
            bench.read(map::AVERAGE.at(0))?,
            bench.read(map::TIME.address)?,
        );
        assert!(
            (1990..2020).contains(&sojourn) && (1000..1200).contains(&time),
            "{sojourn} us at {time}"
        );
        Ok(())
    });
}

#[test]
fn a_sojourn_past_32_bits_saturates() {
    on_block(Board::PLUS_512, "codel", |bench| {
        set_up(
            bench,
            &config("codel", 1e8, Buffer::Packets(100), 1000, &[]),
            2,
        )?;
        bench.sinks[0] = CLOSED;
        bench.send(numbered(0, 2500));
        bench.send(numbered(1, 64));
        bench.run(200)?;
        // Twice round the low 32 bits, which then stand where they stood.
        let time = bench.read(map::TIME.address)?;
        for value in [u32::MAX, u32::MAX, time] {
            bench.write(map::TIME.address, value)?;
            bench.run(20)?;
        }
        bench.sinks[0] = OPEN;
        bench.drain()?;
        assert!(bench.read(map::AVERAGE.at(0))? >= (1 << 24) - 1);
        Ok(())
    });
}

#[test]
fn the_longest_frame_passes_and_a_read_clears_its_counter() {
    on_block(Board::PLUS, "red", |bench| {
        let frame = Frame::new((0..u16::MAX).map(|at| (at % 251) as u8).collect(), 0x05);
        bench.send(frame.clone());
        bench.drain()?;
        assert_eq!(
            sent(bench)
                .into_iter()
                .map(|(_, frame)| frame)
                .collect::<Vec<_>>(),
            [frame.clone(), frame]
        );
        let counts = [0, 1, 2, 0].map(|port| bench.read(map::BYTES_REMOVED.at(port)).unwrap());
        assert_eq!(
            (counts, bench.read(0xffc)?),
            ([65_535, 65_535, 0, 0], 0xdead_beef)
        );
        Ok(())
    });
}

#[test]
fn setting_a_port_up_under_200_gbit_of_short_frames_never_stalls_the_input() {
    // DGRED's pipeline is among the longest, and a write waits for it to empty.
    on_block(Board::PLUS_512, "dgred", |bench| {
        // 2 x 100G takes 7 clocks in 8 at 340 MHz.
        bench.gaps = 0.125;
        (0..6000).for_each(|number| bench.send(numbered(number, 64)));
        set_up(
            bench,
            &config("dgred", 1e11, Buffer::Packets(200), 64, &[]),
            340,
        )?;
        assert!(bench.is_sending() && bench.totals().of("core write under load") > 5);
        bench.drain()?;
        assert_eq!(bench.totals().input_stalls, 0);
        Ok(())
    });
}
