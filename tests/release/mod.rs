//! What was written against version 0.1.0, or stored by it, keeps working. README.md has the rules.

mod commands;
mod files;
mod library;
mod models;
mod programs;

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value;

use crate::common::{Finished, Workspace};

fn stored(name: &str) -> PathBuf {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/stored")).join(name)
}

fn stored_text(name: &str) -> String {
    fs::read_to_string(stored(name)).unwrap()
}

fn stored_json(name: &str) -> Value {
    serde_json::from_str(&stored_text(name)).unwrap()
}

/// A working folder with the stored files, the exported `tree` and the `examples`.
fn users_folder() -> Workspace {
    let workspace = Workspace::new();
    let run = |program: &str, flag: &str, source: &str, rest: &[&str]| {
        let mut command = Command::new(program);
        command.current_dir(workspace.path(""));
        Finished::of(command.arg(flag).arg(stored(source)).args(rest)).exits(0);
    };
    run("cp", "-R", ".", &["."]);
    run("tar", "-xzf", "tree.tar.gz", &[]);
    run("tar", "-xzf", "examples.tar.gz", &[]);
    workspace
}

/// The same with a copy of the tree, `faulty`, on which `failure.events` was found.
fn folder_with_fault() -> Workspace {
    let workspace = users_folder();
    let mut copy = Command::new("cp");
    copy.current_dir(workspace.path(""));
    Finished::of(copy.args(["-R", "tree", "faulty"])).exits(0);
    workspace.edit("faulty/rtl/aqm_pkg.sv", "8'b0_01_01", "8'b0_01_10");
    workspace
}

/// Requires every value of `old` at the same place in `new`, whose objects may have further keys.
#[track_caller]
fn assert_within(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let new = new
                    .get(key)
                    .unwrap_or_else(|| panic!("{place}.{key} is gone"));
                assert_within(old, new, &format!("{place}.{key}"));
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            assert_eq!(old.len(), new.len(), "the length of {place}");
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                assert_within(old, new, &format!("{place}.{index}"));
            }
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}
