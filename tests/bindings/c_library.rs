//! The C library, from C and through DPI-C.

use std::path::PathBuf;
use std::sync::Once;

use aqm_cosim::aqm;

use super::{command, in_project, make, plant_a_bug, vectors_of_all, with_example_core};
use crate::common::{Finished, tool};

fn library(file: &str) -> PathBuf {
    const FOLDER: &str = "target/bindings/c";
    static BUILT: Once = Once::new();
    BUILT.call_once(|| assert!(make("c-library").stdout.contains(FOLDER)));
    in_project(FOLDER).join(file)
}

#[test]
fn c_gets_the_answers_of_every_rust_model() {
    let workspace = vectors_of_all();
    let mut compiler = command(&workspace, tool("CC", "cc"));
    compiler.args([
        "-std=c99",
        "-Wall",
        "-Wextra",
        "-pedantic",
        "-Werror",
        "-o",
        "check",
    ]);
    compiler.arg(in_project("tests/bindings/check.c"));
    compiler
        .arg("-I")
        .arg(library(""))
        .arg("-L")
        .arg(library(""));
    Finished::of(compiler.arg("-laqm_model")).exits(0);
    let mut check = command(&workspace, workspace.path("check"));
    let checked = Finished::of(check.env("LD_LIBRARY_PATH", library(""))).exits(0);
    assert!(
        checked
            .stdout
            .lines()
            .eq(aqm::algorithms().map(|each| each.name))
    );
}

#[test]
fn the_dpi_example_passes_a_good_core_and_fails_a_bad_one() {
    let workspace = with_example_core();
    // Verilator's makefiles refuse a path with a space.
    let build = tempfile::tempdir().unwrap();
    let archive = build.path().join("libaqm_model.a");
    std::fs::copy(library("libaqm_model.a"), &archive).unwrap();
    let run = || {
        let mut verilator = command(&workspace, tool("VERILATOR", "verilator"));
        verilator.args([
            "--binary",
            "-Wall",
            "-Wno-DECLFILENAME",
            "--top-module",
            "red_scoreboard",
        ]);
        verilator.args(["-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "--no-MMD"]);
        verilator.arg("--Mdir").arg(build.path()).arg(&archive);
        verilator.arg(library("aqm_dpi_pkg.sv"));
        verilator.arg(in_project("examples/dpi/red_scoreboard.sv"));
        Finished::of(verilator.arg("red.v")).exits(0);
        Finished::of(&mut command(
            &workspace,
            build.path().join("Vred_scoreboard"),
        ))
    };
    assert!(run().exits(0).stdout.contains("PASSED: 100009 responses"));
    plant_a_bug(&workspace);
    let failed = run();
    assert!(
        failed.code != Some(0) && failed.stdout.contains(", not "),
        "{failed:?}"
    );
}
