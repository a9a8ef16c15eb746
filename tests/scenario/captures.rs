//! What a capture's packets mean for an algorithm's defaults.

use crate::common::Workspace;

#[test]
fn codels_mtu_is_the_longest_packet_wherever_it_comes() {
    let workspace = Workspace::new();
    let acks: String = (0..2000).map(|second| format!("{second},66\n")).collect();
    workspace.write("late.csv", format!("time,length\n{acks}2000,1514\n"));
    workspace.write("acks.csv", format!("time,length\n{acks}"));
    let mtu = |flags: &str| {
        let line = format!("run --rate 500kbps --aqm codel --engine model --json - --pcap {flags}");
        let results = workspace.run(&line).exits(0).json();
        let parameters = results["runs"][0]["parameters"].as_array().unwrap();
        parameters
            .iter()
            .find(|each| each["name"] == "mtu")
            .unwrap()["value"]
            .clone()
    };
    assert_eq!(mtu("late.csv"), "1514");
    assert_eq!(mtu("acks.csv"), "1500");
    assert_eq!(mtu("late.csv --set aqm.mtu=600"), "600");
}
