use crate::aqm::Ecn;
use crate::traffic::{Offered, flow_hash};
use crate::units::MILLISECOND;

use super::files::*;

pub const CLEAN: &str = "time,length,ecn,flow\n0,1500,2,1\n0.00125,64,0,2\n1.125,594,3,1\n";

#[test]
fn a_clean_trace() {
    let played = play_trace(CLEAN).unwrap();
    assert_eq!(played.times(1), [0, 1_250_000_000, 1_125_000_000_000]);
    assert_eq!(
        played.offered(),
        Offered {
            packets: 3,
            bytes: 2158,
            ect: 1,
            ce: 1,
            ect1: 0
        }
    );
    assert!(
        played
            .packets
            .iter()
            .map(|sent| sent.packet.hash)
            .eq([1, 2, 1].map(flow_hash))
    );
    assert!(played.warnings.is_empty());
    assert_eq!(
        play_trace("time,length\n5,60").unwrap().packets[0]
            .packet
            .ecn,
        Ecn::NotEct
    );
}

#[test]
fn every_way_of_saving_gives_the_same_packets() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{CLEAN}");
    let texts = [
        marked.clone(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_owned(),
        format!("{CLEAN}\u{1a}"),
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(',', "\t").replace('.', ","),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " , "),
        CLEAN.replace('\n', ",\n,,,,\n\n \n"),
        CLEAN.replacen("\n1", "\n# a remark, with a comma\ntime,length,ecn,flow\n1", 1),
        format!("sep=,\nLab 3; time and length of packets,,,\n\n{CLEAN}"),
        format!("# {}", CLEAN.to_uppercase()),
        "Flow ID,Note,ECN,Packet Size (bytes),Time [ms]\n1,\"a,\nb\",ECT(0),1500,7\n2,,Not-ECT,64,8.25\n1,,CE,594,1132\n"
            .into(),
        "time_µs,size,tos,flow\n0,1.5E+03,0xba,1.0\n\"1,25e3\",64.00,0,2\n1125000,594 B,3,1\n".into(),
        "time,len,ecn,flow\n-1s,1500,2,1\n-998.75 ms,64,,2\n0.125,594,3,1\n".into(),
        "time_us;len;ecn;flow\n0;1.500;2;1\n1.250,0;64;0;2\n1.125.000;594;3;1\n".into(),
        "time_us\tlen\tecn\tflow\n0\t1,500\t2\t1\n1\u{a0}250\t64\t0\t2\n1,125,000.0\t594\t3\t1\n".into(),
        "gap_ns,len,ecn,flow\n0,1500,2,1\n1250000,64,0,2\n1123750000,594,3,1\n".into(),
        "time,len,ecn,flow\n9:59:59,1500,2,1\n09:59:59.00125,64,0,2\n10:00:00.125,594,3,1\n".into(),
        "timestamp,len,ecn,flow\n2024-02-29T23:59:59Z,1500,2,1\n2024-03-01 01:29:59.00125+01:30,64,0,2\n\
         2024-03-01 00:00:00.125,594,3,1\n"
            .into(),
    ];
    let encoded = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        gzip(CLEAN.as_bytes()),
        b"Gr\xf6\xdfen\ntime (\xb5s);size;ecn;flow\n0;1500;2;1\n1250;64;0;2\n1125000;594;3;1\n"
            .to_vec(),
    ];
    let clean = play_trace(CLEAN);
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(
            play_trace(&bytes),
            clean,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn nanoseconds_since_1970_stay_exact() {
    for text in [
        "time,len\n1700000000.000000001,60\n1700000000.000000004,60",
        "ts_ns,len\n1700000000000000001,60\n1700000000000000004,60",
    ] {
        assert_eq!(play_trace(text).unwrap().times(1), [0, 3000]);
    }
}

#[test]
fn a_tshark_export_gives_the_packets_of_its_capture() {
    let mut icmp = ipv4(0, 1);
    icmp[9] = 1;
    let frames = [
        ethernet(&[0x0800], &ipv4(2, 9)),
        ethernet(&[0x86dd], &ipv6(3, 9)),
        ethernet(&[0x0800], &icmp),
    ];
    let file = frames
        .iter()
        .zip(0..)
        .fold(Writer::pcap(ETHERNET), |file, (frame, at)| {
            file.record([9, at], 114, frame)
        });
    let capture = file.record([9, 3], 60, &ethernet(&[0x0806], &[])).bytes;
    let export = "frame.time_epoch|frame.time_relative|frame.len|ip.len|ip.dsfield.ecn|ipv6.tclass.ecn|ip.src|ipv6.src|\
                  ip.dst|ipv6.dst|ip.proto|ipv6.nxt|tcp.srcport|udp.srcport|tcp.dstport|udp.dstport\n\
                  9.000000000|0.000000000|114|100|2||192.0.2.1||198.51.100.1||17|||9||53\n\
                  9.000001000|0.000001000|114|||3||2001:db8::1||2001:db8::2||6|9||443|\n\
                  9.000002000|0.000002000|114|100,72|0,3||192.0.2.1,10.0.0.1||198.51.100.1,10.0.0.2||1,17|||7||7\n\
                  9.000003000|0.000003000|60|||||||||||||\n";
    assert_eq!(
        play_trace(export.replace('|', "\t")).unwrap(),
        play_capture(&capture).unwrap()
    );
}

#[test]
fn a_wireshark_summary_keeps_a_flow_together() {
    let text = r#""No.","Time","Source","Destination","Protocol","Length","Info"
"1","0.000000","10.0.0.1","10.0.0.2","TCP","66","443 > 5000 [SYN, ACK]"
"2","0.002000","10.0.0.1","10.0.0.2","TLSv1.3","1514","Server Hello, ""x"""
"3","0.003000","10.0.0.2","10.0.0.1","TCP","66",""
"#;
    let played = play_trace(text).unwrap();
    let hash = |index: usize| played.packets[index].packet.hash;
    assert_eq!(played.times(MILLISECOND), [0, 2, 3]);
    assert!(hash(0) == hash(1) && hash(0) != hash(2));
}

#[test]
fn doubt_gets_a_message_with_its_line() {
    let cases = [
        ("", "my file: it is empty"),
        ("0.0\t60\n0.1\t60\n", "-E header=y"),
        ("time_ticks,length\n1,60\n", "no header row"),
        (
            "time,size,length\n0,60,74\n",
            "line 1: both `size` and `length`",
        ),
        ("time,length\n0,60\n0,5,60\n", "line 3: the row has 3 cells"),
        (
            "time;length\r\n\r\n0;60\r\n\r\n1;64.000\r\n",
            "line 5: length: `64.000`",
        ),
        ("time,length\n0,\"1,000\"\n", "line 2: length: `1,000`"),
        (
            "time_us;length\n500;60\n1.000;60\n",
            "line 3: time_us: `1.000` could have",
        ),
        (
            "time_us,length\n500,60\n\"1,000\",60\n",
            "thousands separator",
        ),
        ("timestamp,length\n1700000000000,60\n", "time_ms"),
        ("time,length\n01/02/2024 10:00:00,60\n", "is not a time"),
        ("time,length\n2023-02-29 10:00:00,60\n", "is not a time"),
        ("time,length\nnan,60\n", "is not a time"),
        ("time,length\n#N/A,60\n", "line 2: time: `#N/A`"),
        (
            "time,length\n0,60\n,60\n",
            "line 3: time: the value is missing",
        ),
        (
            "time,length\n0,60\n1",
            "line 3: length: the value is missing",
        ),
        ("time,length\n0,60\nTotal,60\n", "line 3: time: `Total`"),
        ("time,length\n0,60.5\n", "not a whole number"),
        ("time,length\n0,-60\n", "-60 is outside 1 to 1048575"),
        ("time,length\n0,4294967356\n", "4294967356 is outside"),
        ("time,length,ecn\n0,60,4\n", "line 2: ecn: `4`"),
        ("time,length\n0.5,1.500\n", "not a whole number"),
        ("time,length,proto\n0,60,tpc\n", "`tpc` is not a protocol"),
        ("time,length,sport\n0,60,65536\n", "not a port"),
        (
            "time,length,note\n0,60,\"oops\n1,60,x\n",
            "line 2: a quote is not closed",
        ),
        (
            "time,length,note\n0,60,\"oops\n1,60,x\n2,60,\"y\"\n",
            "line 2: a quote is not closed",
        ),
    ];
    for (text, message) in cases {
        assert_refused(play_trace(text), message);
    }
    assert_refused(
        play_trace(format!("time,length\n0,{}", "6".repeat(3 << 20))),
        "line 2: cannot read it: a row is too",
    );
    assert_refused(play_trace(stamped(&[0])), "it is a capture");
}

#[test]
fn flow_labels_ignore_case() {
    let played = play_trace("time,length,flow\n0,60,Voice\n1,60,VOICE\n2,60,video\n").unwrap();
    let hash = |index: usize| played.packets[index].packet.hash;
    assert!(hash(0) == hash(1) && hash(0) != hash(2));
}

#[test]
fn a_spreadsheets_day_numbers_get_a_warning() {
    play_trace("time,length\n45365.416667,60\n")
        .unwrap()
        .assert_one_warning("day numbers");
    assert!(
        play_trace("time_s,length\n45365.416667,60\n")
            .unwrap()
            .warnings
            .is_empty()
    );
}

#[test]
fn rows_out_of_order_are_named_by_line() {
    play_trace("time,length\n0.2,60\n\n0.1,60\n")
        .unwrap()
        .assert_one_warning("time steps back at line 4");
}

#[test]
fn tsharks_dates_are_read_across_midnight_and_summer_time() {
    let seconds = |separator: &str, quote: &str, dates: [&str; 2]| {
        let rows = dates
            .map(|date| format!("{quote}{date}{quote}{separator}60\n"))
            .concat();
        let played = play_trace(format!("frame.time{separator}frame.len\n{rows}"))?;
        Ok::<_, crate::Error>(played.packets[1].time as f64 / 1e12)
    };
    for dates in [
        [
            "Feb 29, 2024 23:59:59.500000000 UTC",
            "Mar  1, 2024 00:00:01.000000000 UTC",
        ],
        ["Mar 31, 2024 01:59:59.5 CET", "Mar 31, 2024 03:00:01 CEST"],
        [
            "Nov  3, 2024 01:59:59.5 Pacific Daylight Time",
            "Nov  3, 2024 01:00:01 Pacific Standard Time",
        ],
        ["Mar 14, 2024 09:30:00 -03", "Mar 14, 2024 10:30:01.5 -02"],
        [
            "Mar 14, 2024 09:30:00 中国标准时间",
            "Mar 14, 2024 09:30:01.5 中国标准时间",
        ],
        [
            "2024-03-14T09:30:00.000000000+0100",
            "2024-03-14T08:30:01.5Z",
        ],
    ] {
        for (separator, quote) in [("\t", ""), (",", "\""), (",", "")] {
            assert_eq!(seconds(separator, quote, dates), Ok(1.5), "{dates:?}");
        }
    }
    let first = "Mar 14, 2024 09:30:00 JST";
    assert_refused(
        seconds("\t", "", [first, "Mar 14, 2024 09:30:01 CET"]),
        "the zone changes",
    );
    assert_refused(
        seconds("\t", "", [first, "Mar 14, 2024 01:30:01 PM"]),
        "is not a time",
    );
    assert_refused(
        seconds("\t", "", [first, "Feb 30, 2024 09:30:01 JST"]),
        "is not a time",
    );
}
