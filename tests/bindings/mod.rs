//! The golden models in other people's test benches, on the real tools.

mod c_library;
mod python;
mod vectors;

use std::path::{Path, PathBuf};

use aqm_cosim::aqm;
use assert_cmd::Command;

use crate::common::{Finished, Workspace};

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn make(target: &str) -> Finished {
    let mut make = Command::new("make");
    Finished::of(make.current_dir(in_project("")).arg(target)).exits(0)
}

/// A program, at work in `workspace`.
fn command(workspace: &Workspace, program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(workspace.path(""));
    command
}

/// A folder for each algorithm, with its vectors from seed 3.
fn vectors_of_all() -> Workspace {
    let workspace = Workspace::new();
    for name in aqm::algorithms().map(|algorithm| algorithm.name) {
        let line = format!("vectors {name} --aqm {name} --events 20000 --seed 3");
        workspace.run(&line).exits(0);
    }
    workspace
}

/// The example core as `red.v`, beside its header.
fn with_example_core() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("red.v", include_str!("../../examples/own_rtl/plain_red.v"));
    let header = include_str!("../../examples/own_rtl/include/beat.vh");
    workspace.write("beat.vh", header);
    workspace
}

/// Makes the example core forget the count since its last drop.
fn plant_a_bug(workspace: &Workspace) {
    workspace.edit(
        "red.v",
        "count   <= next_count;",
        "count <= next_count & 16'd1;",
    );
}
