//! The Python package, installed and used outside the checkout.

use std::fs::File;
use std::sync::Once;

use assert_cmd::Command;

use super::{command, in_project, make, plant_a_bug, vectors_of_all, with_example_core};
use crate::common::{Finished, Workspace, tool};

/// Installs the package. While the file is open, no test in another process installs it again.
fn install() -> File {
    static INSTALLED: Once = Once::new();
    let lock = File::create(concat!(env!("CARGO_TARGET_TMPDIR"), "/python.lock")).unwrap();
    lock.lock().unwrap();
    INSTALLED.call_once(|| drop(make("python-package")));
    lock
}

fn python(workspace: &Workspace, script: &str) -> Command {
    let mut python = command(workspace, in_project("target/bindings/venv/bin/python"));
    python.env("PYTHONDONTWRITEBYTECODE", "1");
    python.arg(in_project(script));
    python
}

#[test]
fn the_package_passes_its_own_tests() {
    let (workspace, _installed) = (vectors_of_all(), install());
    let mut tests = python(&workspace, "python/tests/test_package.py");
    tests.env("AQM_COSIM", env!("CARGO_BIN_EXE_aqm-cosim"));
    let finished = Finished::of(tests.env("VECTORS", ".")).exits(0);
    assert!(finished.stderr.ends_with("\nOK\n"), "{}", finished.stderr);
}

#[test]
fn the_cocotb_example_passes_a_good_core_and_fails_a_bad_one() {
    let (workspace, _installed) = (with_example_core(), install());
    let icarus = tool("IVERILOG", "iverilog");
    let others = std::env::var_os("PATH").unwrap();
    let folders = icarus.parent().map(Into::into).into_iter();
    let path = std::env::join_paths(folders.chain(std::env::split_paths(&others))).unwrap();
    let run = || {
        let mut bench = python(&workspace, "examples/cocotb/test_red.py");
        Finished::of(bench.arg("red.v").env("PATH", &path))
    };
    assert!(run().exits(0).stdout.contains("PASS=2 FAIL=0"));
    plant_a_bug(&workspace);
    let log = run().exits(1).stdout;
    assert!(log.contains("PASS=0 FAIL=2"), "{log}");
    assert!(log.contains("not <Decision: early drop>"), "{log}");
}
