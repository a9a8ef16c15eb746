//! Damaged files give packets or a message, never a panic or a hang. `PROPTEST_CASES` makes the
//! search longer.

use crate::aqm::MAX_LENGTH;
use crate::traffic::{Recording, Replay};
use crate::units::MAX_TIME;
use crate::{Error, Result};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::files::*;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn captures() -> Vec<Vec<u8>> {
    let (tagged, labelled) = (
        ethernet(&[0x8100, 1, 0x0800], &ipv4(1, 1)[..28]),
        ethernet(&[0x8847, 1, 0x140], &ipv6(2, 1)[..44]),
    );
    let logged = [
        &[2, 0, 0, 5, 5, 0, 10, 0, 0, 0, 0, 0, 32, 0, 9, 0][..],
        &ipv4(1, 1)[..28],
    ]
    .concat();
    let of_order = |big_endian| {
        let classic = Writer::pcap_as(big_endian, big_endian, ETHERNET).record([1, 2], 99, &tagged);
        let blocks = Writer::pcapng(big_endian)
            .interface(ETHERNET, Some(9), 5)
            .interface(ETHERNET, Some(0x8a), 0);
        let blocks = blocks
            .enhanced(0, 7, &tagged)
            .simple(&labelled)
            .old_packet(1, 9, &tagged)
            .enhanced(1, 9999, &labelled);
        [
            classic.record([1, 3], 99, &labelled).bytes,
            Writer::pcap_as(big_endian, false, 239)
                .record([1, 2], 99, &logged)
                .record([1, 3], 99, &logged)
                .bytes,
            gzip(&blocks.bytes),
            zstd(&blocks.bytes),
            lz4(&blocks.bytes),
            blocks.bytes,
        ]
    };
    [false, true].into_iter().flat_map(of_order).collect()
}

fn traces() -> Vec<Vec<u8>> {
    let texts = [
        super::traces::CLEAN,
        "frame.time,frame.len\nMar  4, 2024 09:30:00.5 CET,60\n\"Mar  4, 2024 09:30:01 +01\",70\n",
        "Title\r\nGap (µs);Size;tos\r\n0,5;1,5E+03;0x02\r\n\"7 ms\";64;1\r\n",
        "time len\n2024-01-31T10:00:00.5+01:00 60\n2024-01-31T09:00:01Z 60\n",
        "frame.time_epoch\tframe.len\tip.src\tip.proto\tudp.srcport\n1.5\t60\t10.0.0.1,::1\t17\t53\n2.5\t60\t\t\t\n",
    ];
    let wide = texts[0].encode_utf16().flat_map(u16::to_le_bytes).collect();
    texts
        .iter()
        .map(|text| text.as_bytes().to_vec())
        .chain([wide])
        .collect()
}

/// One of `samples`, with a few stretches overwritten, inserted or removed.
fn mutated(samples: Vec<Vec<u8>>, tokens: &[&[u8]]) -> impl Strategy<Value = Vec<u8>> + use<> {
    let tokens: Vec<Vec<u8>> = tokens.iter().map(|token| token.to_vec()).collect();
    let patch = prop_oneof![select(tokens), prop::collection::vec(any::<u8>(), 0..3)];
    let edits = prop::collection::vec(
        (
            any::<Index>(),
            patch,
            prop::option::weighted(0.3, 0..9usize),
        ),
        1..4,
    );
    (select(samples), edits).prop_map(|(mut bytes, edits)| {
        for (place, patch, removed) in edits {
            let start = place.index(bytes.len() + 1);
            let end = bytes.len().min(start + removed.unwrap_or(patch.len()));
            bytes.splice(start..end, patch);
        }
        bytes
    })
}

fn assert_sound(opened: Result<Recording>) {
    match opened.and_then(|recording| {
        play(Replay {
            recording,
            loops: Some(2),
            speed: 1.0,
        })
    }) {
        Ok(played) => {
            assert!(
                played
                    .packets
                    .iter()
                    .map(|sent| sent.time)
                    .chain([MAX_TIME])
                    .is_sorted()
            );
            assert!(
                played
                    .packets
                    .iter()
                    .all(|sent| (1..=MAX_LENGTH).contains(&sent.packet.length))
            );
        }
        Err(error) => assert!(
            matches!(&error, Error::Input(message) if message.contains("my file: ")),
            "{error:?}"
        ),
    }
}

const EXTREME_WORDS: &[&[u8]] = &[
    &[0; 4],
    &[0xff; 8],
    &[0xfc, 0xff, 0xff, 0xff],
    &[0x7f],
    &[0x80],
    &[12, 0, 0, 0],
    &[0, 0, 0, 12],
    &[0xbf],
    &[19],
];
const AWKWARD_TEXT: &[&[u8]] = &[
    b"\"",
    b",",
    b";",
    b"\n",
    b"\r",
    b"-",
    b":",
    b"e127",
    b"e-128",
    b"#",
    b"\xc2\xb5",
    b"\xe2\x88\x92",
    b"\xff",
    b" ",
    b"99999999999999999999999999999999999999",
    b"1e30",
    b"+",
];

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn damaged_captures(bytes in mutated(captures(), EXTREME_WORDS)) {
        assert_sound(recording(Recording::capture, &bytes));
    }

    #[test]
    fn damaged_traces(bytes in mutated(traces(), AWKWARD_TEXT)) {
        assert_sound(recording(Recording::trace, &bytes));
    }
}

#[test]
fn the_samples_are_good_before_the_damage() {
    assert!(
        captures()
            .iter()
            .all(|bytes| play_capture(bytes).unwrap().packets.len() >= 2)
    );
    assert!(
        traces()
            .iter()
            .all(|bytes| play_trace(bytes).unwrap().packets.len() >= 2)
    );
}
