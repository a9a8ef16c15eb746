//! What `export` writes beside the RTL.

use std::collections::BTreeSet;

use assert_cmd::Command;

use crate::common::{Finished, Workspace, tool};

const SCENARIO: &str = include_str!("red.yaml");

fn exported(flags: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("red.yaml", SCENARIO);
    workspace.run(&format!("export tree {flags}")).exits(0);
    workspace
}

/// The names that the top module declares with `keyword`. A vector's ends in `[0]`.
fn declared(workspace: &Workspace, keyword: &str) -> BTreeSet<String> {
    let text = workspace.read("tree/rtl/netfpga/aqm_output_queues.sv");
    let declarations = text
        .lines()
        .filter_map(|line| line.trim().strip_prefix(keyword)?.split(['=', ',']).next());
    let name = |declaration: &str| {
        let name = declaration.split_whitespace().last().unwrap();
        if declaration.contains(']') && keyword != "parameter " {
            format!("{name}[0]")
        } else {
            name.to_owned()
        }
    };
    declarations.map(name).collect()
}

fn matches(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        None => pattern == name,
        Some((start, rest)) => name
            .strip_prefix(start)
            .is_some_and(|tail| (0..=tail.len()).any(|skip| matches(rest, &tail[skip..]))),
    }
}

#[test]
fn the_constraints_name_every_port_and_nothing_else() {
    let workspace = exported("");
    for (file, mhz) in [
        ("sume_200", 200.0),
        ("plus_250", 250.0),
        ("plus_340", 340.0),
    ] {
        let text = workspace.read(&format!("tree/constraints/{file}.xdc"));
        let period: f64 = text
            .split("-period ")
            .nth(1)
            .unwrap()
            .split(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap();
        assert!((period - 1000.0 / mhz).abs() < 0.001, "{file}");
        assert_eq!(
            text.matches("[get_").count(),
            text.matches("[get_ports ").count(),
            "only ports are checked here"
        );

        let (mut inputs, mut outputs) = (
            declared(&workspace, "input "),
            declared(&workspace, "output "),
        );
        let parts: Vec<&str> = text.split("[get_ports ").collect();
        for (before, list) in parts.iter().zip(&parts[1..]) {
            let is_output = before
                .lines()
                .last()
                .unwrap()
                .starts_with("set_output_delay");
            let ports = if is_output { &mut outputs } else { &mut inputs };
            let list = list
                .strip_prefix('{')
                .map_or_else(|| list.split(']').next(), |list| list.split('}').next());
            for pattern in list.unwrap().split_whitespace() {
                let left = ports.len();
                ports.retain(|port| !matches(pattern, port));
                assert!(
                    ports.len() < left,
                    "{file}: `{pattern}` names no port of its direction"
                );
            }
        }
        assert!(
            inputs.is_empty() && outputs.is_empty(),
            "{file} leaves out {inputs:?} {outputs:?}"
        );
    }
}

#[test]
fn the_vivado_script_names_real_parameters_and_files() {
    let workspace = exported("");
    let (script, parameters) = (
        workspace.read("tree/constraints/vivado.tcl"),
        declared(&workspace, "parameter "),
    );
    assert!(script.starts_with("# UNTESTED"));
    let generics: Vec<&str> = script
        .split("-generic ")
        .skip(1)
        .map(|rest| rest.split('=').next().unwrap())
        .collect();
    assert!(
        generics.len() == 5 && generics.iter().all(|name| parameters.contains(*name)),
        "{generics:?}"
    );
    let boards = script
        .lines()
        .filter(|line| line.contains(" {xc"))
        .filter_map(|line| line.split_whitespace().next());
    assert_eq!(
        boards
            .filter(|board| workspace
                .path(&format!("tree/constraints/{board}.xdc"))
                .is_file())
            .count(),
        3
    );
}

#[test]
fn fusesoc_loads_the_core_file_and_finds_every_source() {
    let workspace = exported("");
    let mut command = Command::new(tool("FUSESOC", "fusesoc"));
    command
        .current_dir(workspace.path(""))
        .env("XDG_CACHE_HOME", workspace.path("cache"));
    command.args([
        "--cores-root",
        "tree",
        "run",
        "--setup",
        "--work-root",
        "work",
        "--target",
        "lint",
        "aqm_cosim",
    ]);
    Finished::of(command.arg("--ALGORITHM=pie")).exits(0);
    let prepared = std::fs::read_dir(workspace.path("work"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let arguments = prepared
        .filter(|path| path.extension().is_some_and(|ending| ending == "vc"))
        .collect::<Vec<_>>();
    let arguments = std::fs::read_to_string(&arguments[0]).unwrap();
    assert!(
        arguments.contains("aqm_output_queues") && arguments.contains("pie"),
        "{arguments}"
    );
    assert!(
        workspace
            .read("tree/aqm_cosim.f")
            .lines()
            .all(|file| arguments.contains(file)),
        "{arguments}"
    );
}

#[test]
fn the_headers_compile_and_hold_the_hash() {
    let workspace = exported("--scenario red.yaml");
    let includes = "#include \"tree/aqm_registers.h\"\n#include \"tree/aqm_setup.h\"\n";
    workspace.write(
        "user.c",
        format!("{includes}uint32_t f(void) {{ return aqm_setup[AQM_RED_MIN].value; }}\n"),
    );
    let mut command = Command::new(tool("CXX", "g++"));
    command.current_dir(workspace.path("")).args([
        "-xc",
        "-Wall",
        "-Werror",
        "-fsyntax-only",
        "user.c",
    ]);
    Finished::of(&mut command).exits(0);
    let hash = workspace
        .run("verify --aqm red --block plus --block-rounds 6 --json -")
        .json()["rtl_hash"]
        .clone();
    assert_eq!(workspace.read("tree/rtl_hash.txt").trim(), hash);
    assert!(
        workspace
            .read("tree/aqm_registers.h")
            .contains(&hash.to_string())
    );
}

#[test]
fn a_set_up_that_the_block_cannot_take_is_refused_and_nothing_is_written() {
    let workspace = Workspace::new();
    workspace.write("red.yaml", SCENARIO);
    let refused = |flags: &str, parts: &[&str]| {
        workspace
            .run(&format!("export tree --scenario {flags}"))
            .refused(parts)
    };
    refused("red.yaml --aqm red,blue", &["several set-ups", "--aqm"]);
    refused("red.yaml --link 1", &["--link", "0 to 0"]);
    refused("red.yaml --clock-mhz 100", &["--clock-mhz"]);
    refused(
        "red.yaml --set links.0.rate=1kbps",
        &["idle packet time", "200 MHz"],
    );
    refused("red.yaml --queue q", &["--clock-mhz"]);
    refused("red.yaml --queue 1q --clock-mhz 125", &["--queue", "1q"]);
    refused(
        "red.yaml --queue q --clock-mhz 125 --width 48",
        &["--width", "48"],
    );
    refused(
        "red.yaml --queue q --clock-mhz nan",
        &["--clock-mhz", "1 to 1023"],
    );
    assert!(!workspace.path("tree").exists());
}

#[test]
fn the_ram_is_sized_for_the_buffer_and_a_threshold_beyond_it_is_named() {
    let workspace = Workspace::new();
    workspace.write("red.yaml", SCENARIO);
    let export = |buffer: u32| {
        let thresholds = "--set aqm.min=200 --set aqm.max=600";
        let line = format!(
            "export {buffer} --scenario red.yaml {thresholds} --set links.0.buffer={buffer}"
        );
        workspace.run(&line).exits(0)
    };
    // 802 frames of 48 words of 32 bytes are a little over 1 MiB.
    let roomy = export(800);
    assert!(
        roomy
            .stdout
            .contains("BUFFER_BYTES = 2097152 and BUFFER_PACKETS = 1024"),
        "{}",
        roomy.stdout
    );
    assert!(
        workspace
            .read("800/aqm_parameters.vh")
            .contains(".BUFFER_BYTES(2097152)")
    );
    assert!(!roomy.stderr.contains("warning"), "{}", roomy.stderr);
    let small = export(300).stderr;
    assert!(
        small.contains("max is 600, beyond the buffer of 300") && !small.contains("min is"),
        "{small}"
    );
}

#[test]
fn the_loader_writes_nothing_to_another_algorithm_or_a_smaller_ram() {
    let workspace = exported("--scenario red.yaml");
    workspace.write(
        "user.c",
        r#"
        #include <stdio.h>
        #include "tree/aqm_registers.h"
        #include "tree/aqm_setup.h"
        static uint32_t registers[1024], writes;
        static uint32_t get(void *block, uint32_t at) { return ((uint32_t *)block)[at / 4]; }
        static void put(void *block, uint32_t at, uint32_t value) { writes++; }
        static void load(uint32_t name, uint32_t bytes) {
            registers[AQM_OQ_ID / 4] = 0x41514d51, registers[AQM_OQ_VERSION / 4] = 1;
            registers[AQM_OQ_NAME_LOW / 4] = name, registers[AQM_OQ_BUFFER_BYTES / 4] = bytes;
            registers[AQM_OQ_BUFFER_PACKETS / 4] = 2048;
            const char *misfit = aqm_load(get, put, registers);
            printf("%s %d\n", misfit ? misfit : "loaded", writes > 0);
        }
        int main(void) { load(0x706965, 1 << 18), load(0x726564, 1 << 16), load(0x726564, 1 << 18); }
        "#,
    );
    let mut compile = Command::new(tool("CXX", "g++"));
    compile
        .current_dir(workspace.path(""))
        .args(["-xc", "user.c", "-o", "user"]);
    Finished::of(&mut compile).exits(0);
    let printed = Finished::of(&mut Command::new(workspace.path("user")))
        .exits(0)
        .stdout;
    assert_eq!(printed, "NAME_LOW 0\nBUFFER_BYTES 0\nloaded 1\n");
}
