//! The format of saved failures.

use crate::common::Workspace;

#[test]
fn a_file_written_by_hand_replays() {
    let workspace = Workspace::new();
    let text = "\u{feff}aqm-cosim events 1\r\naqm droptail\r\n\r\nbeat arrival in=1500\r\nbeat arrival full # no room";
    workspace.write("a.events", text);
    let run = &workspace.run("replay a.events --json -").exits(0).json()["runs"][0];
    assert_eq!(
        (&run["decisions"], &run["causes"]["overflow"]),
        (&2.into(), &1.into())
    );
}

#[test]
fn a_bad_file_is_refused_by_line() {
    let workspace = Workspace::new();
    let start = "aqm-cosim events 1\naqm droptail\n";
    for (text, parts) in [
        (String::new(), ["a.events:1", "aqm-cosim events 1"]),
        ("aqm-cosim events 2\n".to_owned(), ["a.events:1", "version"]),
        (
            "aqm-cosim events 1\naqm rde\n".to_owned(),
            ["a.events:2", "`red`"],
        ),
        (start.to_owned(), ["a.events", "nothing to compare"]),
        (format!("{start}beat arival"), ["a.events:3", "`arrival`"]),
        (
            format!("{start}reset\nbeat packets=65536"),
            ["a.events:4", "0 to 65535"],
        ),
        (
            format!("{start}beat time=1 time=2"),
            ["a.events:3", "already"],
        ),
        (format!("{start}beat in=1,2,maybe"), ["a.events:3", "ect0"]),
        (
            format!("{start}write min=1"),
            ["a.events:3", "register `min`"],
        ),
    ] {
        workspace.write("a.events", text);
        workspace.run("replay a.events").refused(&parts);
    }
    workspace.write("empty/notes.txt", "");
    workspace
        .run("replay empty")
        .refused(&["nothing to compare"]);
}

fn in_utf16(text: &str) -> Vec<u8> {
    "\u{feff}"
        .encode_utf16()
        .chain(text.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect()
}

fn with_carriage_returns(text: &str) -> Vec<u8> {
    text.replace('\n', "\r").into()
}

#[test]
fn files_are_read_as_other_systems_save_them() {
    let workspace = Workspace::new();
    workspace.run("export . --starter mine").exits(0);
    let core = workspace.read("mine.sv");
    for saved in [in_utf16, with_carriage_returns] {
        workspace.write(
            "a.events",
            saved("aqm-cosim events 1\naqm droptail\nbeat arrival\nbeat arrival full\n"),
        );
        workspace.write("LIST.F", saved("// The core.\nmine.sv\n"));
        workspace.write("mine.sv", saved(&core));
        let replayed = workspace
            .run("replay a.events --source LIST.F --top mine --json -")
            .exits(0);
        assert_eq!(replayed.json()["runs"][0]["decisions"], 2);
        workspace.write("a.json", saved(&replayed.stdout));
        assert_eq!(
            workspace.run("merge a.json --json -").exits(0).stdout,
            replayed.stdout
        );
    }
    workspace.write("LIST.F", "");
    workspace
        .run("replay a.events --source LIST.F --top mine")
        .refused(&["LIST.F", "no source file"]);
}

#[test]
fn text_from_a_file_cannot_steer_the_terminal() {
    let workspace = Workspace::new();
    workspace.write("a.events", "aqm-cosim events 1\naqm \u{1b}[2Jred\n");
    let message = workspace.run("replay a.events").exits(2).stderr;
    assert!(
        message.contains("\\u{1b}[2Jred") && !message.contains('\u{1b}'),
        "{message}"
    );
}
