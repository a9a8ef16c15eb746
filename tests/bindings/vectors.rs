//! `vectors`, and its bench on Icarus and Verilator.

use super::{command, plant_a_bug, with_example_core};
use crate::common::{Finished, Workspace, tool};

fn with_vectors(flags: &str) -> Workspace {
    let workspace = with_example_core();
    let line = format!("vectors 'the vectors' --aqm red --events 12000 {flags}");
    workspace.run(&line).exits(0);
    workspace
}

fn on_icarus(workspace: &Workspace, flags: &[&str]) -> Finished {
    let mut compiler = command(workspace, tool("IVERILOG", "iverilog"));
    compiler
        .args(["-g2005", "-DDUT=plain_red", "-o", "bench"])
        .args(flags);
    Finished::of(compiler.args(["the vectors/vectors_tb.v", "red.v"])).exits(0);
    Finished::of(command(workspace, tool("VVP", "vvp")).arg("bench"))
}

#[track_caller]
fn assert_fails(workspace: &Workspace, reason: &str) {
    let log = on_icarus(workspace, &["-Pvectors_tb.PATIENCE=500"])
        .exits(1)
        .stdout;
    assert!(log.contains(reason) && !log.contains("PASSED"), "{log}");
}

#[test]
fn a_good_core_passes_with_its_probes_and_without() {
    let workspace = with_vectors("");
    let log = on_icarus(&workspace, &["-DPLAIN_RED_PROBES"])
        .exits(0)
        .stdout;
    assert!(log.contains("PASSED: 12000 events"), "{log}");
    assert_fails(&workspace, "mismatch");
    on_icarus(&with_vectors("--compare decisions"), &[]).exits(0);
}

#[test]
fn each_kind_of_fault_fails() {
    let workspace = with_vectors("--compare decisions");
    let good = workspace.read("red.v");
    plant_a_bug(&workspace);
    assert_fails(&workspace, "mismatch");
    for (from, to, reason) in [
        ("decision   = `PASS;", "decision = 8'bx;", "unknown bit"),
        ("if (!rst_ni) valid <= 0;", "", "is unknown"),
        (
            "= !out_valid_o || out_ready_i;",
            "= !out_valid_o;",
            "no beat asked for",
        ),
        ("= valid[STAGES-1];", "= 1'b0;", "hangs"),
        (
            "= responses[128*(STAGES-1)+:128];",
            "= {out_ready_i, responses[126:0]};",
            "changed",
        ),
    ] {
        workspace.write("red.v", &good);
        workspace.edit("red.v", from, to);
        assert_fails(&workspace, reason);
    }
}

#[test]
fn a_short_or_missing_file_fails() {
    let workspace = with_vectors("--compare decisions");
    for name in ["the vectors/expected.hex", "the vectors/beats.hex"] {
        let whole = workspace.read(name);
        workspace.write(name, &whole[..whole.len() / 2]);
        assert_fails(&workspace, "found 6000 words");
        std::fs::remove_file(workspace.path(name)).unwrap();
        assert_fails(&workspace, "found 0 words");
        workspace.write(name, whole);
    }
}

#[test]
fn a_built_in_core_passes_on_verilator_and_fails_on_others_vectors() {
    let (workspace, build) = (Workspace::new(), tempfile::tempdir().unwrap());
    workspace.run("export tree").exits(0);
    workspace
        .run("vectors pie --aqm pie --events 12000")
        .exits(0);
    workspace
        .run("vectors red --aqm red --events 12000")
        .exits(0);
    let mut verilator = command(&workspace, tool("VERILATOR", "verilator"));
    verilator.args([
        "--binary",
        "-DDUT=aqm_pie",
        "--top-module",
        "vectors_tb",
        "--no-MMD",
    ]);
    verilator.args([
        "--timescale",
        "1ns/1ps",
        "-MAKEFLAGS",
        "OPT_FAST=-O0 OPT_GLOBAL=-O0",
    ]);
    verilator.args(["-F", "tree/aqm_cosim.f", "pie/vectors_tb.v", "--Mdir"]);
    Finished::of(verilator.arg(build.path())).exits(0);
    let bench = || command(&workspace, build.path().join("Vvectors_tb"));
    assert!(
        Finished::of(&mut bench())
            .exits(0)
            .stdout
            .contains("PASSED")
    );
    let failed = Finished::of(bench().arg("+vectors=red"));
    assert!(
        failed.code != Some(0) && failed.stdout.contains("mismatch"),
        "{failed:?}"
    );
}

#[test]
fn bad_flags_are_refused_and_other_files_are_kept() {
    let workspace = with_vectors("");
    let before = workspace.read("the vectors/beats.hex");
    let run = |flags: &str| workspace.run(&format!("vectors 'the vectors' {flags}"));
    run("--aqm rde").refused(&["--aqm", "`red`"]);
    run("--aqm red --compare behaviour").refused(&["--compare", "verdicts"]);
    run("--aqm red --events 0").refused(&["--events"]);
    run("--aqm red --events 12000").exits(0);
    run("--aqm red --events 12000 --compare verdicts").refused(&["vectors_tb.v", "--force"]);
    run("--aqm codel --events 12000").refused(&["beats.hex", "--force"]);
    assert!(workspace.read("the vectors/beats.hex") == before);
    run("--aqm codel --events 12000 --force").exits(0);
    assert!(workspace.read("the vectors/beats.hex") != before);
}
