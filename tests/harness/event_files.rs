//! The format of saved failures.

use crate::common::Workspace;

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
