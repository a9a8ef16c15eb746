//! `verify` on the block.

use serde_json::Value;

use etherparse::{IpEcn, IpHeaders, Ipv4Header, Ipv6Header, PacketBuilder, VlanId};

use crate::common::Workspace;

fn bin(run: &Value, name: &str) -> u64 {
    run["bins"][name].as_u64().unwrap_or(0)
}

fn passes(flags: &str, reaches: &[&str]) {
    let run = &Workspace::new()
        .run(&format!("verify {flags} --json -"))
        .exits(0)
        .json()["runs"][0];
    assert!(
        run["decisions"].as_u64().unwrap() > 5000 && run["mismatches"] == 0,
        "{run:#}"
    );
    for name in reaches {
        assert!(bin(run, name) > 0, "no `{name}` in {run:#}");
    }
}

#[test]
fn signals_at_the_head_are_carried_out_on_sume() {
    let reaches = [
        "block: mark at the head",
        "block: drop at the head",
        "block: trim to the byte limit",
    ];
    passes("--aqm newque --block sume", &reaches);
}

#[test]
fn signals_on_departure_are_carried_out_at_512_bits() {
    let reaches = [
        "departure: early drop",
        "departure: early mark",
        "block: arrival and departure in one beat",
    ];
    passes("--aqm codel --block plus512", &reaches);
}

#[test]
fn signals_on_arrival_are_carried_out_at_1024_bits() {
    passes(
        "--aqm red --block plus",
        &["arrival: early drop", "arrival: early mark", "idle decay"],
    );
}

#[test]
fn two_queues_a_port_are_served_as_their_core_says() {
    let reaches = [
        "block: several queues busy",
        "departure: early mark",
        "block: overrun",
    ];
    passes("--aqm dualpi2 --block plus512 --block-rounds 6", &reaches);
}

/// A classic pcap file with a snap length of 60.
fn capture(link_type: u32, frames: &[Vec<u8>]) -> Vec<u8> {
    let mut file = [0xa1b2_c3d4, 0x0004_0002, 0, 0, 60, link_type]
        .map(u32::to_le_bytes)
        .concat();
    for frame in frames {
        file.extend(
            [0, 0, 60, frame.len() as u32]
                .map(u32::to_le_bytes)
                .concat(),
        );
        file.extend(&frame[..60]);
    }
    file
}

#[test]
fn the_frames_of_a_capture_are_marked_whatever_its_link_type() {
    let workspace = Workspace::new();
    let (mut tagged, mut raw) = (Vec::new(), Vec::new());
    let ipv4 = Ipv4Header {
        ecn: IpEcn::try_new(1).unwrap(),
        ..Ipv4Header::default()
    };
    PacketBuilder::ethernet2([2; 6], [4; 6])
        .double_vlan(VlanId::ZERO, VlanId::ZERO)
        .ip(IpHeaders::Ipv4(ipv4, Default::default()))
        .udp(1, 2)
        .write(&mut tagged, &[0x5a; 72])
        .unwrap();
    let ect0 = Ipv6Header {
        traffic_class: 2,
        ..Ipv6Header::default()
    };
    PacketBuilder::ip(IpHeaders::Ipv6(ect0, Default::default()))
        .udp(1, 2)
        .write(&mut raw, &[0x5a; 52])
        .unwrap();
    workspace.write("tagged.pcap", capture(1, &[tagged, vec![0; 70_000]]));
    workspace.write("raw.pcap", capture(101, &[raw]));
    for (file, warns) in [("tagged.pcap", true), ("raw.pcap", false)] {
        let finished = workspace
            .run(&format!(
                "verify --aqm newque --pcap {file} --block-rounds 6 --json -"
            ))
            .exits(0);
        let run = &finished.json()["runs"][0];
        assert!(
            bin(run, "block: marked frame out") > 0 && bin(run, "block: jumbo frame out") == 0,
            "{run:#}"
        );
        assert_eq!(
            finished
                .stderr
                .contains("the length is over 65535 at packet 2"),
            warns,
            "{}",
            finished.stderr
        );
    }
}

#[test]
fn bad_flags_are_refused() {
    let workspace = Workspace::new();
    workspace.write("empty.pcap", capture(1, &[]));
    workspace
        .run("verify --block suem")
        .refused(&["--block", "Did you mean `sume`"]);
    workspace
        .run("verify --block sume --block-rounds 0")
        .refused(&["--block-rounds", "6 or more"]);
    workspace
        .run("verify --pcap empty.pcap")
        .refused(&["empty.pcap", "no frame"]);
    workspace
        .run("verify --pcap missing.pcap")
        .refused(&["missing.pcap"]);
    workspace
        .run("verify --pcap empty.pcap --block none")
        .refused(&["need a block"]);
}
