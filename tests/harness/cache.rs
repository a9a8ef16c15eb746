//! The build cache.

use std::fs::{self, File};

use crate::common::{Finished, Workspace};

const RUN: &str = "run slotted --aqm droptail --set slotted.slots=20000 --json -";

#[test]
fn an_include_edited_with_the_same_size_and_time_is_rebuilt() {
    let workspace = Workspace::with_bug(
        "aqm/aqm_droptail.sv",
        "aqm_pkg::Overflow : aqm_pkg::Pass",
        "\n`include \"verdict.svh\"\n",
    );
    let header = "tree/rtl/common/verdict.svh";
    workspace.write(header, "aqm_pkg::Overflow : aqm_pkg::Pass");
    workspace.run(&format!("{RUN} --rtl tree")).exits(0);

    let modified = fs::metadata(workspace.path(header))
        .unwrap()
        .modified()
        .unwrap();
    workspace.write(header, "aqm_pkg::Pass : aqm_pkg::Overflow");
    File::options()
        .write(true)
        .open(workspace.path(header))
        .unwrap()
        .set_modified(modified)
        .unwrap();
    workspace.run(&format!("{RUN} --rtl tree")).exits(1);
}

#[test]
fn cold_runs_share_one_build_and_damage_is_repaired() {
    let workspace = Workspace::new();
    // Tools that `make` installed live in the usual cache.
    let tools = crate::common::installed_tools()
        .parent()
        .unwrap()
        .to_owned();
    fs::create_dir(workspace.path("the cache")).unwrap();
    std::os::unix::fs::symlink(tools, workspace.path("the cache/tools")).unwrap();
    let run = || {
        Finished::of(
            workspace
                .command(RUN)
                .env("AQM_COSIM_CACHE", workspace.path("the cache")),
        )
        .exits(0)
    };

    let runs: Vec<Finished> = std::thread::scope(|scope| {
        [(); 8]
            .map(|()| scope.spawn(run))
            .map(|run| run.join().unwrap())
            .into()
    });
    assert!(runs.iter().all(|run| run.stdout == runs[0].stdout));
    assert_eq!(
        runs.iter()
            .filter(|run| run.stderr.contains("Compiling"))
            .count(),
        1
    );

    let entries = fs::read_dir(workspace.path("the cache/builds")).unwrap();
    let library = entries
        .map(|entry| entry.unwrap().path().join("model.so"))
        .find(|path| path.exists())
        .unwrap();
    File::options()
        .write(true)
        .open(library)
        .unwrap()
        .set_len(5000)
        .unwrap();
    let repaired = run();
    assert!(repaired.stderr.contains("damaged"));
    assert_eq!(repaired.stdout, runs[0].stdout);
}

#[test]
fn a_missing_tool_is_named_and_the_model_needs_none() {
    let workspace = Workspace::new();
    for (variable, name) in [("VERILATOR", "Verilator"), ("CXX", "C++ compiler")] {
        let without =
            |line: &str| Finished::of(workspace.command(line).env(variable, "no-such-program"));
        assert!(
            without(RUN)
                .exits(3)
                .stderr
                .contains(&format!("{name} is missing"))
        );
        assert!(without("doctor").exits(3).stdout.contains("FAILED"));
        without(&format!("{RUN} --engine model")).exits(0);
    }
}
