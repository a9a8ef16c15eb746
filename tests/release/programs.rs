//! Users' Rust, RTL and C compile unchanged, and do what they did.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde_json::Value;

use super::users_folder;
use crate::common::{Finished, Workspace, tool};

fn run(workspace: &Workspace, program: impl AsRef<Path>, line: &str) -> Finished {
    let mut command = Command::new(program.as_ref());
    command.current_dir(workspace.path(""));
    Finished::of(command.args(shlex::split(line).unwrap())).exits(0)
}

/// The library as Cargo built it. Asking for an example picks the tests' features, and so their build.
fn library() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR"));
    cargo.args(["build", "--example", "own_model", "--message-format=json"]);
    let messages = Finished::of(&mut cargo).exits(0).stdout;
    let mut messages = messages
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let built = messages.find(|message| {
        message["target"]["name"] == "aqm_cosim" && message["filenames"].is_array()
    });
    built.unwrap()["filenames"][0].as_str().unwrap().into()
}

#[test]
fn the_example_of_a_model_compiles_and_passes() {
    let (workspace, library) = (users_folder(), library());
    let mut rustc = Command::new(Path::new(env!("CARGO")).with_file_name("rustc"));
    rustc
        .current_dir(workspace.path(""))
        .env("CARGO_MANIFEST_DIR", workspace.path(""));
    rustc.args([
        "--edition",
        "2024",
        "examples/own_model/main.rs",
        "-o",
        "own_model",
    ]);
    rustc.arg(format!("--extern=aqm_cosim={}", library.display()));
    rustc.arg(format!(
        "-Ldependency={}",
        library.parent().unwrap().display()
    ));
    Finished::of(&mut rustc).exits(0);

    let program = workspace.path("own_model");
    assert!(run(&workspace, &program, "").stdout.contains("PASSED"));
    let core = "--source examples/own_model/step_marker.sv --top step_marker";
    run(
        &workspace,
        &program,
        &format!("verify --aqm step {core} --events 50000"),
    );
}

#[test]
fn users_cores_still_match_their_models() {
    let workspace = users_folder();
    let plain_red =
        "red --source examples/own_rtl/plain_red.v --top plain_red -I examples/own_rtl/include";
    for core in [
        &format!("{plain_red} --param STAGES=3 --compare verdicts"),
        &format!("{plain_red} -D PLAIN_RED_PROBES"),
        "droptail --source tree/my_core.sv --top my_core",
        "droptail --source user_core.sv --top user_core",
    ] {
        workspace
            .run(&format!("verify --events 200000 --aqm {core}"))
            .exits(0);
    }
}

/// The parameters and ports in a module's header, each as its keyword and name.
fn interface(file: &Path) -> BTreeSet<String> {
    let text = fs::read_to_string(file).unwrap_or_else(|_| panic!("{} is gone", file.display()));
    let header = text.lines().take_while(|line| line.trim() != ");");
    let declarations = header.filter_map(|line| {
        let (keyword, rest) = line.trim().split_once(' ')?;
        let name = rest
            .split(['=', ','])
            .next()?
            .split("//")
            .next()?
            .split_whitespace()
            .last()?;
        ["parameter", "input", "output"]
            .contains(&keyword)
            .then(|| format!("{keyword} {name}"))
    });
    declarations.collect()
}

#[test]
fn modules_that_users_instantiate_keep_their_ports_and_need_no_new_input() {
    let workspace = users_folder();
    workspace.run("export today").exits(0);
    let (old_tree, new_tree) = (workspace.path("tree/rtl"), workspace.path("today/rtl"));
    let folders = ["aqm", "common"].map(|folder| fs::read_dir(old_tree.join(folder)).unwrap());
    let tops = [
        "netfpga/aqm_output_queues.sv",
        "board/aqm_axi_tester.sv",
        "board/aqm_serial_tester.sv",
        "board/aqm_ulx3s.sv",
    ];
    let files = folders
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    for file in files.chain(tops.map(|top| old_tree.join(top))) {
        let name = file.strip_prefix(&old_tree).unwrap();
        let (old, new) = (interface(&file), interface(&new_tree.join(name)));
        assert!(old.len() >= 3, "{name:?}");
        let new_inputs = new
            .difference(&old)
            .filter(|added| added.starts_with("input "));
        let changed: Vec<_> = old.difference(&new).chain(new_inputs).collect();
        assert!(changed.is_empty(), "{name:?}: {changed:?}");
    }
}

#[test]
fn a_driver_compiles_on_the_headers_and_every_define_keeps_its_value() {
    let workspace = users_folder();
    workspace
        .run("export today --scenario plain.yaml --aqm red")
        .exits(0);
    let mut driver = workspace.read("driver.c");
    let header = workspace.read("tree/aqm_registers.h");
    for define in header
        .lines()
        .filter_map(|line| line.strip_prefix("#define "))
    {
        let (name, value) = define.split("/*").next().unwrap().split_once(' ').unwrap();
        for queue in ["0", "4"].into_iter().filter(|_| name != "AQM_RTL_HASH") {
            let equal = format!("{name} == {value}").replace("queue", queue);
            writeln!(driver, "_Static_assert({equal}, \"{name}\");").unwrap();
        }
    }
    workspace.write("driver.c", driver);
    run(
        &workspace,
        tool("CXX", "g++"),
        "-xc -Wall -Werror -Itoday driver.c -o driver",
    );
    assert_eq!(
        run(&workspace, workspace.path("driver"), "").stdout,
        "min 5\n"
    );
}
