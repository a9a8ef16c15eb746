//! The format of saved failures.

use aqm_cosim::aqm;
use aqm_cosim::cosim::{Engine, EventHeader, EventReader, EventWriter};

use crate::common::Workspace;
use crate::stimulus::stressed;

#[test]
fn every_beat_of_stress_reads_back_the_same() {
    let workspace = Workspace::new();
    for (seed, algorithm) in (0..).zip(aqm::algorithms()) {
        let beats = stressed(algorithm, seed, 5000).beats;
        let header = EventHeader { algorithm, engine: Engine::Cosim, seed, paced: seed % 2 == 0 };
        let mut writer = EventWriter::new(Vec::new(), &header, "two lines\nreset").unwrap();
        beats.iter().for_each(|beat| writer.push(beat).unwrap());
        workspace.write("a.events", writer.finish().unwrap());

        let mut reader = EventReader::open(&workspace.path("a.events"), aqm::find).unwrap();
        let read = reader.header;
        assert_eq!((read.algorithm.name, read.seed, read.paced), (algorithm.name, seed, header.paced));
        assert!(std::iter::from_fn(|| reader.next_beat().unwrap()).eq(beats), "{}", algorithm.name);
    }
}

#[test]
fn a_file_written_by_hand_replays() {
    let workspace = Workspace::new();
    let text = "\u{feff}aqm-cosim events 1\r\naqm droptail\r\n\r\nbeat arrival in=1500\r\nbeat arrival full # no room";
    workspace.write("a.events", text);
    let run = &workspace.run("replay a.events --json -").exits(0).json()["runs"][0];
    assert_eq!((&run["decisions"], &run["causes"]["overflow"]), (&2.into(), &1.into()));
}

#[test]
fn a_bad_file_is_refused_by_line() {
    let workspace = Workspace::new();
    let start = "aqm-cosim events 1\naqm droptail\n";
    for (text, parts) in [
        (String::new(), ["a.events:1", "aqm-cosim events 1"]),
        ("aqm-cosim events 2\n".to_owned(), ["a.events:1", "version"]),
        ("aqm-cosim events 1\naqm rde\n".to_owned(), ["a.events:2", "`red`"]),
        (start.to_owned(), ["a.events", "nothing to compare"]),
        (format!("{start}beat arival"), ["a.events:3", "`arrival`"]),
        (format!("{start}reset\nbeat packets=65536"), ["a.events:4", "0 to 65535"]),
        (format!("{start}beat time=1 time=2"), ["a.events:3", "already"]),
        (format!("{start}beat in=1,2,maybe"), ["a.events:3", "ect0"]),
        (format!("{start}write min=1"), ["a.events:3", "register `min`"]),
    ] {
        workspace.write("a.events", text);
        workspace.run("replay a.events").refused(&parts);
    }
    workspace.write("empty/notes.txt", "");
    workspace.run("replay empty").refused(&["nothing to compare"]);
}
