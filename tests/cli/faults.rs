//! When the machine or the user gets in the way.

use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::common::{Finished, Workspace};

const RUN: &str = "run slotted --aqm droptail --rtl tree --json out.json";

/// RTL that no cache has seen, and an earlier output.
fn fresh_tree() -> Workspace {
    let workspace = Workspace::with_bug("aqm/aqm_droptail.sv", "endmodule", "endmodule // HERE");
    workspace.edit(
        "tree/rtl/aqm/aqm_droptail.sv",
        "HERE",
        &workspace.path("").display().to_string(),
    );
    workspace.write("out.json", "earlier");
    workspace
}

fn program(workspace: &Workspace, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_aqm-cosim"));
    command
        .args(line.split(' '))
        .current_dir(workspace.path(""))
        .stderr(Stdio::piped());
    command
}

#[test]
fn ctrl_c_during_a_build_says_so_and_the_next_run_works() {
    let workspace = fresh_tree();
    let mut running = program(&workspace, &format!("{RUN} --set slotted.slots=4e9"))
        .spawn()
        .unwrap();
    let mut stderr = BufReader::new(running.stderr.take().unwrap());
    let mut text = String::new();
    stderr.read_line(&mut text).unwrap();
    kill(Pid::from_raw(running.id() as i32), Signal::SIGINT).unwrap();
    stderr.read_to_string(&mut text).unwrap();
    assert_eq!(
        running.wait().unwrap().signal(),
        Some(Signal::SIGINT as i32)
    );
    assert!(
        text.starts_with("Compiling") && text.contains("interrupted"),
        "{text}"
    );
    assert_eq!(workspace.read("out.json"), "earlier");
    workspace.run(RUN).exits(0);
}

#[test]
fn a_killed_compiler_is_named_and_the_next_run_works() {
    let workspace = fresh_tree();
    let real = crate::common::tool("CXX", "g++");
    workspace.write(
        "dying",
        format!(
            "#!/bin/sh\n[ \"$1\" = --version ] && exec '{}' --version\nkill -9 $$\n",
            real.display()
        ),
    );
    std::fs::set_permissions(
        workspace.path("dying"),
        std::fs::Permissions::from_mode(0o755),
    )
    .unwrap();
    let message = Finished::of(workspace.command(RUN).env("CXX", workspace.path("dying")))
        .exits(3)
        .stderr;
    assert!(
        message.contains("C++ compiler failed (signal: 9"),
        "{message}"
    );
    assert_eq!(workspace.read("out.json"), "earlier");
    workspace.run(RUN).exits(0);
}

#[test]
fn a_closed_pipe_is_an_error_and_no_panic() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let workspace = Workspace::new();
    let output = program(&workspace, "list").stdout(writer).output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert_eq!(
        String::from_utf8_lossy(&output.stderr),
        "error: cannot write to standard output: broken pipe\n"
    );
}
