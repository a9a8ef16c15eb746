//! No command destroys a file.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::sys::stat::Mode;
use nix::unistd::{Pid, mkfifo};

use crate::common::Workspace;

const RUN: &str = "run s.yaml --engine model";
const SCENARIO: &str = "links: [{rate: 1Mbps}]\ntraffic: [{type: trace, file: t.csv}]\n";
const TRACE: &str = "time,length\n0,100\n1,200\n";
const EVENTS: &str = "aqm-cosim events 1\naqm droptail\nbeat arrival\n";

fn with_inputs() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("s.yaml", SCENARIO);
    workspace.write("t.csv", TRACE);
    workspace.write("e.events", EVENTS);
    workspace
}

/// A shell line in which `aqm` is the program.
fn shell(workspace: &Workspace, line: &str) -> Command {
    let mut command = Command::new("sh");
    command
        .args(["-c", &line.replace("aqm ", "\"$0\" ")])
        .arg(env!("CARGO_BIN_EXE_aqm-cosim"))
        .current_dir(workspace.path(""));
    command
}

#[test]
fn an_input_is_never_an_output_under_any_name() {
    let workspace = with_inputs();
    workspace.write("other.yaml", SCENARIO);
    symlink("s.yaml", workspace.path("soft")).unwrap();
    fs::hard_link(workspace.path("t.csv"), workspace.path("hard")).unwrap();
    for flags in [
        "--json ./s.yaml",
        "--html soft",
        "--csv t.csv",
        "--junit hard",
        "--json other.yaml",
    ] {
        workspace.run(&format!("{RUN} {flags}")).refused(&["input"]);
    }
    workspace
        .run("replay . --waves e.events")
        .refused(&["input"]);
    let kept = ["s.yaml", "other.yaml", "t.csv", "e.events"].map(|name| workspace.read(name));
    assert_eq!(kept, [SCENARIO, SCENARIO, TRACE, EVENTS]);
}

#[test]
fn no_output_is_named_twice() {
    let workspace = with_inputs();
    symlink("out", workspace.path("dangling")).unwrap();
    for flags in [
        "--json out --junit ./out",
        "--svg out --waves dangling",
        "--json - --csv /dev/stdout",
    ] {
        workspace
            .run(&format!("run s.yaml {flags}"))
            .refused(&["same output"]);
    }
    assert!(!workspace.path("out").exists());
}

#[test]
fn a_replaced_file_keeps_its_mode_and_its_links() {
    let workspace = with_inputs();
    workspace.write("out", "earlier");
    fs::set_permissions(workspace.path("out"), Permissions::from_mode(0o640)).unwrap();
    symlink("out", workspace.path("link")).unwrap();
    workspace.run(&format!("{RUN} --json link")).exits(0);
    let mode = workspace
        .path("out")
        .metadata()
        .unwrap()
        .permissions()
        .mode();
    assert_eq!(mode & 0o777, 0o640);
    assert!(workspace.path("link").is_symlink() && workspace.read("out").contains("\"runs\""));
}

#[test]
fn pipes_and_open_descriptors_are_written_through() {
    let workspace = with_inputs();
    let fifo = workspace.path("w.vcd");
    mkfifo(&fifo, Mode::S_IRWXU).unwrap();
    let reader = std::thread::spawn(move || fs::read_to_string(fifo).unwrap());
    workspace.write("log", "earlier\n");
    workspace.write("third", "earlier\n");
    let line =
        "aqm replay e.events --waves w.vcd --json /dev/stdout --junit /dev/fd/3 >>log 3>>third";
    assert!(shell(&workspace, line).status().unwrap().success());
    assert!(reader.join().unwrap().contains("$timescale 1ps $end"));
    assert!(
        workspace
            .path("w.vcd")
            .metadata()
            .unwrap()
            .file_type()
            .is_fifo()
    );
    let log = workspace.read("log");
    serde_json::from_str::<serde_json::Value>(log.strip_prefix("earlier\n").unwrap()).unwrap();
    assert!(workspace.read("third").starts_with("earlier\n<?xml"));
}

#[test]
fn an_output_with_no_room_fails_after_the_verdict_and_the_other_outputs() {
    let workspace = with_inputs();
    workspace.run("replay e.events --waves w.vcd").exits(0);
    workspace.write("w.vcd", "earlier");
    let line = "ulimit -f 4; aqm replay e.events --waves w.vcd --junit j.xml";
    let output = shell(&workspace, line).output().unwrap();
    assert_eq!(output.status.code(), Some(3), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stdout).contains("PASSED"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write w.vcd"));
    assert!(workspace.read("w.vcd") == "earlier" && workspace.read("j.xml").contains("droptail"));
    assert_eq!(fs::read_dir(workspace.path("")).unwrap().count(), 5);
}

#[test]
fn an_earlier_saved_failure_is_kept_and_the_same_one_is_not_saved_twice() {
    let workspace =
        Workspace::with_bug("aqm/aqm_droptail.sv", "beat.flags.full", "!beat.flags.full");
    workspace.write("aqm-failures/droptail-stress-seed-1.events", EVENTS);
    for _ in 0..2 {
        let line = "verify --aqm droptail --rtl tree --events 2e4 --shard 1/4";
        let text = workspace.run(line).exits(1).stdout;
        assert!(
            text.contains("seed-1-2.events") && text.contains("seed-1-2.vcd"),
            "{text}"
        );
    }
    assert_eq!(
        workspace.read("aqm-failures/droptail-stress-seed-1.events"),
        EVENTS
    );
    assert_eq!(
        fs::read_dir(workspace.path("aqm-failures"))
            .unwrap()
            .count(),
        3
    );
}

#[test]
fn a_signal_ends_the_tools_and_their_children() {
    for signal in [Signal::SIGTERM, Signal::SIGINT] {
        let workspace = with_inputs();
        mkfifo(&workspace.path("alive"), Mode::S_IRWXU).unwrap();
        // Both processes hold the pipe open, and ignore the polite request.
        let script = "#!/bin/sh\ntrap '' TERM\nexec >alive\nsleep 600 &\necho started\nwait\n";
        workspace.write("slow", script);
        fs::set_permissions(workspace.path("slow"), Permissions::from_mode(0o755)).unwrap();
        let mut running = shell(&workspace, "exec aqm replay e.events")
            .env("VERILATOR", workspace.path("slow"))
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut alive = BufReader::new(File::open(workspace.path("alive")).unwrap());
        alive.read_line(&mut String::new()).unwrap();
        kill(Pid::from_raw(running.id() as i32), signal).unwrap();
        assert_eq!(running.wait().unwrap().signal(), Some(signal as i32));
        // With no writer left, a read that may not wait finds the end.
        let mut options = OpenOptions::new();
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
        let mut probe = options.read(true).open(workspace.path("alive")).unwrap();
        assert_eq!(probe.read(&mut [0]).ok(), Some(0));
    }
}
