//! `board`, against the Verilated test tops and against cables that misbehave.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use crate::common::{Finished, Workspace};

/// A simulated board in a process of its own.
struct Served {
    process: Child,
    port: String,
}

impl Served {
    fn new() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_aqm-cosim"));
        let mut process = command
            .args(["board", "--serve", "--aqm", "red"])
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let port = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        Self { process, port }
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

/// What a cable does to the byte with a given number: a byte to pass on, or none.
type Damage = fn(usize, u8) -> Option<u8>;
const SOUND: Damage = |_, byte| Some(byte);

fn through_cable(to_board: Damage, to_host: Damage, flags: &str) -> Finished {
    let board = Served::new();
    let ends = nix::pty::openpty(None, None).unwrap();
    let host_port = nix::unistd::ttyname(&ends.slave).unwrap();
    let (host_end, board_end) = (
        File::from(ends.master),
        File::options()
            .read(true)
            .write(true)
            .open(&board.port)
            .unwrap(),
    );
    let clone = |file: &File| file.try_clone().unwrap();
    for (mut from, mut to, damage) in [
        (clone(&host_end), clone(&board_end), to_board),
        (board_end, host_end, to_host),
    ] {
        std::thread::spawn(move || {
            let (mut bytes, mut seen) = ([0; 4096], 0);
            while let Ok(count @ 1..) = from.read(&mut bytes) {
                let passed: Vec<u8> = (0..count)
                    .filter_map(|at| damage(seen + at, bytes[at]))
                    .collect();
                seen += count;
                to.write_all(&passed).ok();
            }
        });
    }
    Workspace::new().run(&format!(
        "board --serial {} --events 500 {flags}",
        host_port.display()
    ))
}

#[test]
fn both_transports_agree_with_the_model_and_each_other() {
    let run = |port| {
        Workspace::new()
            .run(&format!(
                "board --sim {port} --events 3000 --timeout 60s --json -"
            ))
            .exits(0)
            .json()
    };
    let (serial, axi) = (run("serial"), run("axi"));
    assert!(
        serial["runs"][0]["decisions"].as_u64() > Some(1000)
            && serial["runs"][0].get("links").is_none()
    );
    assert_eq!(serial, axi);
}

#[test]
fn a_planted_bug_is_a_mismatch_that_shrinks_and_replays() {
    let workspace = Workspace::with_bug("common/aqm_lfsr.sv", "state_q[25:10]", "state_q[26:11]");
    let results = workspace
        .run("board --sim axi --rtl tree --shrink-time 3s --json -")
        .exits(1)
        .json();
    let saved = &results["runs"][0]["failure"]["saved"];
    assert!(saved["events"].as_u64() < results["runs"][0]["events"].as_u64());
    let replay = saved["replay"]
        .as_str()
        .unwrap()
        .strip_prefix("aqm-cosim")
        .unwrap();
    assert!(
        workspace
            .run(replay)
            .exits(1)
            .stdout
            .contains("expected (model)")
    );
    workspace.run(&replay.replace("--rtl tree", "")).exits(0);
    workspace
        .run("board --sim --rtl tree --shrink-time 0s --timeout 60s")
        .exits(1);
}

#[test]
fn a_hung_core_is_the_cores_fault() {
    let workspace = Workspace::with_bug(
        "common/aqm_response_fifo.sv",
        "out_valid_o <= taken_o",
        "out_valid_o <= 1'b0",
    );
    let report = workspace
        .run("board --sim axi --aqm droptail --rtl tree --events 100 --shrink-time 0s")
        .exits(1)
        .stdout;
    assert!(report.contains("the core hung"), "{report}");
}

#[test]
fn a_corrupted_or_missing_byte_is_blamed_on_the_link() {
    through_cable(SOUND, SOUND, "--timeout 60s").exits(0);
    let flipped: Damage = |at, byte| Some(byte ^ u8::from(at == 700));
    let missing: Damage = |at, byte| (at != 700).then_some(byte);
    for (to_board, to_host, where_) in [
        (flipped, SOUND, "request"),
        (missing, SOUND, "request"),
        (SOUND, flipped, "reply"),
    ] {
        let message = through_cable(to_board, to_host, "--timeout 60s")
            .exits(3)
            .stderr;
        assert!(
            message.contains("was corrupted") && message.contains(where_),
            "{message}"
        );
    }
}

#[test]
fn a_cut_cable_is_a_lost_link() {
    let message = through_cable(SOUND, |at, byte| (at < 100).then_some(byte), "--timeout 1s")
        .exits(3)
        .stderr;
    assert!(message.contains("link is lost"), "{message}");
}

#[test]
fn the_wrong_bitstream_is_refused() {
    let board = Served::new();
    let workspace = Workspace::with_bug(
        "aqm/aqm_red.sv",
        "endmodule",
        "endmodule // another version",
    );
    let run = |flags: &str| {
        workspace.run(&format!(
            "board --serial {} --timeout 60s {flags}",
            board.port
        ))
    };
    run("--aqm gred").refused(&["holds `red`, not `gred`"]);
    run("--rtl tree").refused(&["another version of the RTL"]);
    run("--baud 1234").refused(&["--baud", "115200"]);
}

#[test]
fn a_mapped_window_is_read_at_its_offset() {
    let workspace = Workspace::new();
    let mut file = vec![0; 0x2000];
    file[0x1000..0x1008].copy_from_slice(b"TMQA\x07\0\0\0");
    workspace.write("resource0", file);
    workspace
        .run("board --device resource0")
        .refused(&["no aqm-cosim test top"]);
    workspace
        .run("board --device resource0 --offset 0x1000")
        .refused(&["version 7"]);
    workspace
        .run("board --device resource0 --offset 0x2000")
        .refused(&["too few"]);
    workspace
        .run("board --device resource0 --offset 12")
        .refused(&["multiple of 0x1000"]);
    workspace
        .run("board --serial resource0")
        .refused(&["not a serial port"]);
}
