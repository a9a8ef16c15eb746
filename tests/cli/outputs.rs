//! Files that the commands write.

use std::process::Command;

use crate::common::Workspace;

const RUN: &str = "run slotted --aqm droptail,red --set slotted.slots=20000";

#[test]
fn a_refused_run_leaves_earlier_outputs_alone() {
    let workspace = Workspace::new();
    workspace.write("out.json", "earlier");
    workspace
        .run(&format!("{RUN} --json out.json --set aqm.min=-1"))
        .refused(&["min"]);
    workspace
        .run(&format!("{RUN} --json out.json --junit missing/out.xml"))
        .refused(&["missing/out.xml"]);
    assert_eq!(workspace.read("out.json"), "earlier");
    assert_eq!(std::fs::read_dir(workspace.path("")).unwrap().count(), 1);
}

#[test]
fn a_full_disk_is_a_clear_error() {
    let stderr = Workspace::new()
        .run(&format!("{RUN} --json /dev/full"))
        .exits(3)
        .stderr;
    assert!(stderr.contains("no storage space"), "{stderr}");
}

#[test]
fn reports_do_not_depend_on_jobs_and_junit_has_a_case_for_each_run() {
    let workspace = Workspace::new();
    let json = |jobs: u32| {
        workspace
            .run(&format!("{RUN} --jobs {jobs} --json - --junit out.xml"))
            .exits(0)
            .stdout
    };
    assert_eq!(json(1), json(4));
    let xml = workspace.read("out.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let cases: Vec<_> = document
        .descendants()
        .filter(|node| node.has_tag_name("testcase"))
        .map(|case| case.attribute("name"))
        .collect();
    assert_eq!(cases, [Some("droptail"), Some("red")]);
}

#[test]
fn a_passing_run_gives_a_waveform_when_asked() {
    let workspace = Workspace::new();
    workspace.run(&format!("{RUN} --waves run.vcd")).exits(0);
    assert!(workspace.read("run.vcd").contains("\n#4000000\n"));
    workspace
        .run(&format!("{RUN} --waves run.vcd --engine model"))
        .refused(&["--waves"]);
}

#[test]
fn export_is_complete_and_keeps_edits() {
    let workspace = Workspace::with_bug("aqm/aqm_red.sv", "endmodule", "endmodule // mine");
    workspace
        .run("export tree")
        .refused(&["aqm_red.sv", "--force"]);
    assert!(workspace.read("tree/rtl/aqm/aqm_red.sv").contains("mine"));
    workspace.run("export tree --force").exits(0);

    let succeeds = |command: &mut Command| {
        assert!(
            command
                .current_dir(workspace.path("tree"))
                .status()
                .unwrap()
                .success()
        )
    };
    let tool = |variable, name| Command::new(crate::common::tool(variable, name));
    succeeds(tool("VERILATOR", "verilator").args([
        "--lint-only",
        "-Wall",
        "-f",
        "aqm_cosim.f",
        "--top-module",
        "aqm_red",
    ]));
    workspace.write(
        "tree/use.cpp",
        "#include \"aqm_registers.h\"\nstatic_assert(AQM_RED_MIN == 4 && AQM_RED_SEED_BITS == 32);",
    );
    succeeds(tool("CXX", "g++").args(["-fsyntax-only", "-Werror", "-Wall", "use.cpp"]));
}
