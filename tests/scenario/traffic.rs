//! Linux's stack against Linux, and what reports show of transfers.

use assert_cmd::Command;

use crate::common::{Finished, Workspace};

#[test]
fn linuxs_stack_agrees_with_the_stored_runs_of_linux() {
    let root = env!("CARGO_MANIFEST_DIR");
    let mut command = Command::new("python3");
    command
        .arg(format!("{root}/scripts/linux_agreement.py"))
        .arg(env!("CARGO_BIN_EXE_aqm-cosim"))
        .args(["--stored", &format!("{root}/tests/data/linux/drawn.csv")]);
    let stdout = Finished::of(&mut command).exits(0).stdout;
    assert!(stdout.ends_with(" of 24 agree\n"), "{stdout}");
}

#[test]
fn prague_shares_a_link_with_cubic_and_hardly_waits() {
    let line = "run home-l4s --engine model --set duration=40s --json -";
    let results = Workspace::new().run(line).exits(0).json();
    let claims = results["claims"].as_array().unwrap();
    assert!(
        claims.len() == 2 && claims.iter().all(|claim| claim["standing"] == "holds"),
        "{claims:?}"
    );
}

#[test]
fn reports_show_unfinished_transfers_and_slowdown_by_size() {
    let workspace = Workspace::new();
    let line = "run datacentre-search --engine model --set duration=12ms --html page.html";
    let stdout = workspace.run(line).exits(0).stdout;
    assert!(
        stdout.contains("unfinished") && stdout.contains("p99 slowdown"),
        "{stdout}"
    );
    let page = workspace.read("page.html");
    assert!(page.contains("Slowdown by size") && page.contains("transfer size (bytes)"));
}
