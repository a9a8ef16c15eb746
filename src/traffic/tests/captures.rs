use std::collections::HashSet;
use std::io::Write;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use crate::aqm::{Ecn, MAX_LENGTH, Packet};
use crate::traffic::{NON_IP_HASH, Offered, OpenLoop, Recording, Replay};
use crate::units::{MICROSECOND, MILLISECOND};

use super::files::*;

const NANOSECOND: u64 = 1000;

fn packet_of(link: u32, frame: &[u8]) -> Packet {
    play_capture(
        &Writer::pcap(link)
            .record([0, 0], frame.len() as u32, frame)
            .bytes,
    )
    .unwrap()
    .packets[0]
        .packet
}

#[test]
fn truncated_packets_count_with_their_wire_length() {
    let add =
        |file: Writer, ecn| file.record([0, 0], 1514, &ethernet(&[0x0800], &ipv4(ecn, 1))[..54]);
    let played = play_capture(
        &[0, 1, 2, 2, 3]
            .into_iter()
            .fold(Writer::pcap(ETHERNET), add)
            .bytes,
    )
    .unwrap();
    assert_eq!(
        played.offered(),
        Offered {
            packets: 5,
            bytes: 5 * 1514,
            ect: 3,
            ce: 1,
            ect1: 1
        }
    );
    assert!(played.warnings.is_empty());
    assert_eq!(packet_of(RAW_IP, &ipv6(3, 1)[..10]).ecn, Ecn::Ce);
}

#[test]
fn pcap_keeps_its_resolution_in_both_byte_orders() {
    for big_endian in [false, true] {
        let file = |nanoseconds| {
            let file = Writer::pcap_as(big_endian, nanoseconds, RAW_IP);
            file.record([u32::MAX - 1, 999], 100, &ipv4(0, 1))
                .record([u32::MAX, 1000], 100, &ipv4(0, 1))
                .bytes
        };
        assert_eq!(
            play_capture(&file(false)).unwrap().times(MICROSECOND),
            [0, 1_000_001]
        );
        assert_eq!(
            play_capture(&file(true)).unwrap().times(NANOSECOND),
            [0, 1_000_000_001]
        );
    }
}

#[test]
fn each_interface_has_its_own_link_type_resolution_and_offset() {
    let (raw, framed) = (ipv4(2, 1), ethernet(&[0x0800], &ipv4(2, 1)));
    for big_endian in [false, true] {
        let first = Writer::pcapng(big_endian)
            .interface(ETHERNET, None, 0)
            .interface(RAW_IP, Some(9), 0)
            .interface(RAW_IP, Some(0x80 | 20), 1)
            .interface(147, None, 0)
            .enhanced(0, 1, &framed)
            .block(0x0bad, &[1, 2], b"not a packet")
            .enhanced(1, 1003, &raw)
            .old_packet(1, 1005, &raw)
            .enhanced(2, 1 << 19, &raw);
        let second = Writer::pcapng(!big_endian)
            .interface(RAW_IP, Some(3), -1)
            .enhanced(0, 3000, &raw);
        let played = play_capture(&[first.bytes, second.bytes].concat()).unwrap();
        assert_eq!(
            played.times(NANOSECOND),
            [0, 3, 5, 1_499_999_000, 1_999_999_000]
        );
        assert_eq!((played.offered().ect, played.warnings.len()), (5, 0));
    }
}

#[test]
fn packets_without_stamps_go_with_the_one_before() {
    let packet = &ipv4(1, 1)[..99];
    let file = Writer::pcapng(false)
        .interface(RAW_IP, Some(3), 0)
        .simple(packet)
        .enhanced(0, 50, packet);
    let played = play_capture(&file.enhanced(0, 60, packet).simple(packet).bytes).unwrap();
    assert_eq!(
        (played.times(MILLISECOND), played.offered().bytes),
        (vec![0, 0, 10, 10], 4 * 99)
    );
    played.assert_one_warning("a time stamp is missing 2 times, first at packet 1");
}

#[test]
fn no_link_header_hides_ip() {
    for (packet, ether_type, family, ppp) in [
        (ipv4(1, 9), 0x0800u16, 2, 0x21),
        (ipv6(1, 9), 0x86dd, 30, 0x57),
    ] {
        let bare = packet_of(RAW_IP, &packet);
        assert!(bare.ecn == Ecn::Ect1 && bare.hash != NON_IP_HASH);
        let typed = ether_type.to_be_bytes();
        let headers = [
            (ETHERNET, ethernet(&[ether_type], &[])),
            (ETHERNET | 0x2400_0000, ethernet(&[ether_type], &[])),
            (ETHERNET, ethernet(&[0x8100, 5, ether_type], &[])),
            (ETHERNET, ethernet(&[0x88a8, 5, 0x8100, 6, ether_type], &[])),
            (ETHERNET, ethernet(&[0x8847, 1, 0x0040, 2, 0x0140], &[])),
            (
                ETHERNET,
                ethernet(&[0x8100, 5, 0x8864, 0x1100, 1, 102, ppp.into()], &[]),
            ),
            (
                ETHERNET,
                ethernet(&[108, 0xaaaa, 0x0300, 0, ether_type], &[]),
            ),
            (113, [&[0; 14][..], &typed].concat()),
            (276, [&typed[..], &[0; 18]].concat()),
            (104, [[0x0f, 0], typed].concat()),
            (0, vec![family, 0, 0, 0]),
            (108, vec![0, 0, 0, family]),
            (9, vec![0xff, 3, 0, ppp]),
            (9, vec![ppp]),
            (9, vec![0xff, 3, 0x02, 0x81, 0, 2, 1, 64]),
            (50, [[0x8f, 0], typed].concat()),
            (50, vec![0x0f, 0, 0x88, 0x47, 0, 2, 1, 64]),
            (104, vec![0xff, 3, 0, ppp]),
            (51, vec![0x11, 0, 0, 1, 0, 102, 0, ppp]),
            (166, vec![1, 3, 0, ppp]),
            (204, vec![1, 0xff, 3, 0, ppp]),
            (205, [&[1, 0x0f, 0][..], &typed].concat()),
            (219, vec![0, 2, 1, 64]),
            (
                ETHERNET,
                ethernet(&[0x8864, 0x1100, 1, 106, 0x0281, 2, 0x0140], &[]),
            ),
            (239, vec![2, 0, 0, 5, 5, 0, 10, 0, 0, 0, 0, 0, 104, 0, 9, 0]),
            (239, vec![7, 0, 0, 5, 0, 5, 0, 10, 0, 0, 0, 0, 0, 104, 0, 9]),
        ];
        for (link, header) in headers {
            assert_eq!(
                Packet {
                    length: 100,
                    ..packet_of(link, &[&header[..], &packet].concat())
                },
                bare,
                "link {link}: {header:x?}"
            );
        }
    }
    let arp = packet_of(ETHERNET, &ethernet(&[0x0806], &ipv4(3, 1)));
    assert_eq!((arp.ecn, arp.hash), (Ecn::NotEct, NON_IP_HASH));
}

#[test]
fn what_only_starts_as_an_ip_header_does_is_not_ip() {
    let is_ip = |frame: &[u8]| packet_of(ETHERNET, frame).hash != NON_IP_HASH;
    let labelled = |payload: &[u8]| ethernet(&[0x8847, 2, 0x0140], payload);
    for first in [0x4c, 0x45, 0x6c] {
        let mut pseudowire = ethernet(&[0x0800], &ipv4(0, 1));
        pseudowire[..6].copy_from_slice(&[first, 0x33, 0, 0x40, 0, 9]);
        assert!(!is_ip(&labelled(&pseudowire)), "{first:#x}");
    }
    assert!(is_ip(&labelled(&[ipv6(0, 1), vec![0; 4]].concat())));
    for (offset, value, expected) in [
        (0, 0x44, false),
        (3, 19, false),
        (3, 0, true),
        (10, 0, true),
    ] {
        let mut packet = ipv4(3, 1);
        packet[offset] = value;
        assert_eq!(
            is_ip(&ethernet(&[0x0800], &packet)),
            expected,
            "byte {offset}"
        );
    }
    let snapped = Writer::pcap(ETHERNET).record([0, 0], 118, &labelled(&ipv6(3, 1))[..30]);
    assert_eq!(play_capture(&snapped.bytes).unwrap().offered().ce, 1);
}

#[test]
fn a_logged_packet_that_was_copied_in_part_keeps_its_length() {
    let message = [&[2, 0, 0, 5, 44, 0, 9, 0][..], &ipv4(2, 1)[..40]].concat();
    let packet = packet_of(239, &message);
    assert_eq!((packet.length, packet.ecn), (100, Ecn::Ect0));
}

#[test]
fn an_unknown_link_type_is_refused_by_number() {
    assert_refused(
        play_capture(&Writer::pcap(147).bytes),
        "my file: link type 147",
    );
    let file = Writer::pcapng(false)
        .interface(147, None, 0)
        .enhanced(0, 0, &[1; 60]);
    assert_refused(play_capture(&file.bytes), "packet 1: link type 147");
}

#[test]
fn the_hash_follows_the_five_tuple_and_nothing_else() {
    let changed = |offset: usize, value| {
        let mut packet = ipv4(0, 1);
        packet[offset] = value;
        packet_of(RAW_IP, &packet).hash
    };
    let hash = packet_of(RAW_IP, &ipv4(0, 1)).hash;
    assert_eq!([1, 5, 8, 30].map(|offset| changed(offset, 6)), [hash; 4]);
    assert!(
        [9, 12, 15, 16, 19, 21, 23]
            .into_iter()
            .all(|offset| changed(offset, 6) != hash)
    );
    assert_eq!(
        changed(6, 0x20),
        changed(7, 0x10),
        "a first and a later fragment"
    );

    let add = |file: Writer, port| file.record([0, 0], 100, &ipv6(0, port));
    let played = play_capture(&(0..4096).fold(Writer::pcap(RAW_IP), add).bytes).unwrap();
    let distinct: HashSet<u16> = played.packets.iter().map(|sent| sent.packet.hash).collect();
    assert!(
        distinct.len() > 3920,
        "{} hashes, where random ones would be 3971",
        distinct.len()
    );
}

#[test]
fn a_cut_off_file_gives_its_whole_packets_and_a_warning() {
    let next_generation =
        Writer::pcapng(true)
            .interface(RAW_IP, None, 0)
            .enhanced(0, 0, &ipv4(0, 1));
    for (whole, last) in [
        (stamped(&[0, 1]), 44),
        (next_generation.enhanced(0, 1, &ipv4(0, 1)).bytes, 132),
    ] {
        for lost in 1..last {
            let played = play_capture(&whole[..whole.len() - lost]).unwrap();
            assert_eq!(played.packets.len(), 1);
            played.assert_one_warning("cut off after packet 1");
        }
    }
}

#[test]
fn a_packed_file_gives_the_same_packets() {
    let plain = stamped(&(0..20_000).collect::<Vec<_>>());
    let expected = play_capture(&plain).unwrap();
    assert_eq!(expected.packets.len(), 20_000);
    for (pack, checksum_from_end) in [(gzip as fn(&[u8]) -> Vec<u8>, 8), (zstd, 4), (lz4, 4)] {
        let mut packed = [pack(&plain[..10]), pack(&[]), pack(&plain[10..])].concat();
        assert_eq!(play_capture(&packed).unwrap(), expected);

        for kept in [packed.len() / 2, packed.len() - 8] {
            let part = play_capture(&packed[..kept]).unwrap();
            assert!(part.packets.len() > 1000 && expected.packets.starts_with(&part.packets));
            part.assert_one_warning("cut off");
        }

        let checksum = packed.len() - checksum_from_end;
        packed[checksum] ^= 1;
        assert_refused(play_capture(&packed), "hecksum");
    }
    let skippable = b"\x50\x2a\x4d\x18\x04\0\0\0size";
    assert_eq!(
        play_capture(&[&skippable[..], &zstd(&plain)].concat()).unwrap(),
        expected
    );
}

#[test]
fn lengths_are_never_cut() {
    let file = |wire_length, data: &[u8]| {
        play_capture(&Writer::pcap(RAW_IP).record([0, 0], wire_length, data).bytes)
    };
    assert_eq!(
        file(MAX_LENGTH, &vec![0; MAX_LENGTH as usize])
            .unwrap()
            .offered()
            .bytes,
        u64::from(MAX_LENGTH)
    );
    assert_refused(
        file(MAX_LENGTH + 1, &[0; 60]),
        "packet 1: a packet length of 1048576 is outside",
    );
    file(0, &[]).unwrap().assert_one_warning("the length is 0");
    assert_eq!(file(0, &[0; 60]).unwrap().offered().bytes, 60);
}

#[test]
fn what_is_no_capture_is_refused_with_the_cause() {
    assert_eq!(play_capture(&stamped(&[])).unwrap().packets, []);
    assert_refused(play_capture(b""), "empty");
    assert_refused(play_capture(b"BZh91AY&SY"), "bzip2");
    assert_refused(play_capture(b"time,length\n0,1500\n1,1500\n"), "CSV");
    assert_refused(play_capture(b"\x28\xb5\x2f\xfd.........."), "zstd");
    assert_refused(
        play_capture(&[stamped(&[0]), vec![0xff; 99]].concat()),
        "packet 2: the file is damaged",
    );
    assert_refused(
        play_capture(&Writer::pcapng(false).enhanced(3, 0, &[1]).bytes),
        "interface 3",
    );
    assert_refused(
        Recording::capture(Path::new("no such.pcap")),
        "no such.pcap: cannot read it",
    );
    assert_refused(Recording::capture(Path::new(".")), "folder");
    assert_refused(Recording::capture(Path::new("/dev/zero")), "zeros");
}

#[test]
fn a_pipe_can_be_opened_and_played_many_times() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(&gzip(&stamped(&[0, 5]))).unwrap();
    drop(writer);
    let path = PathBuf::from(format!("/dev/fd/{}", reader.as_raw_fd()));
    for _ in 0..2 {
        assert!(!Recording::has_trace_header(&path));
        let replay = Replay::once(Recording::capture(&path).unwrap());
        assert_eq!(OpenLoop::Replay(replay.clone()).typical_length(), 100);
        assert_eq!(play(replay).unwrap().times(MILLISECOND), [0, 5]);
    }
}
