//! What `export` writes beside the RTL.

use std::collections::BTreeSet;

use aqm_cosim::netfpga::registers as map;
use aqm_cosim::netfpga::{Board, Sink};
use aqm_cosim::rtl::tool::{COMPILER, Tool};

use crate::common::Workspace;
use crate::support::{numbered, on_block};

const FUSESOC: Tool = Tool { name: "FuseSoC", variable: "FUSESOC", programs: &["fusesoc"], version_flag: "--version" };
const SCENARIO: &str = "version: 1\nduration: 1ms\naqm: {name: red, min: 5, max: 15}\n\
    links: [{rate: 100Gbps, delay: 1us, buffer: 100}]\ntraffic: [{type: cbr, rate: 120Gbps, size: 256}]\n";

fn exported(flags: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("red.yaml", SCENARIO);
    workspace.run(&format!("export tree {flags}")).exits(0);
    workspace
}

/// The names that the top module declares with `keyword`. A vector's ends in `[0]`.
fn declared(workspace: &Workspace, keyword: &str) -> BTreeSet<String> {
    let text = workspace.read("tree/rtl/netfpga/aqm_output_queues.sv");
    let declarations = text.lines().filter_map(|line| line.trim().strip_prefix(keyword)?.split(['=', ',']).next());
    let name = |declaration: &str| {
        let name = declaration.split_whitespace().last().unwrap();
        if declaration.contains(']') && keyword != "parameter " { format!("{name}[0]") } else { name.to_owned() }
    };
    declarations.map(name).collect()
}

fn matches(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        None => pattern == name,
        Some((start, rest)) => {
            name.strip_prefix(start).is_some_and(|tail| (0..=tail.len()).any(|skip| matches(rest, &tail[skip..])))
        }
    }
}

#[test]
fn the_constraints_name_every_port_and_nothing_else() {
    let workspace = exported("");
    for (file, mhz) in [("sume_200", 200.0), ("plus_250", 250.0), ("plus_340", 340.0)] {
        let text = workspace.read(&format!("tree/constraints/{file}.xdc"));
        let period: f64 = text.split("-period ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!((period - 1000.0 / mhz).abs() < 0.001, "{file}");
        assert_eq!(text.matches("[get_").count(), text.matches("[get_ports ").count(), "only ports are checked here");

        let (mut inputs, mut outputs) = (declared(&workspace, "input "), declared(&workspace, "output "));
        let parts: Vec<&str> = text.split("[get_ports ").collect();
        for (before, list) in parts.iter().zip(&parts[1..]) {
            let is_output = before.lines().last().unwrap().starts_with("set_output_delay");
            let ports = if is_output { &mut outputs } else { &mut inputs };
            let list = list.strip_prefix('{').map_or_else(|| list.split(']').next(), |list| list.split('}').next());
            for pattern in list.unwrap().split_whitespace() {
                let left = ports.len();
                ports.retain(|port| !matches(pattern, port));
                assert!(ports.len() < left, "{file}: `{pattern}` names no port of its direction");
            }
        }
        assert!(inputs.is_empty() && outputs.is_empty(), "{file} leaves out {inputs:?} {outputs:?}");
    }
}

#[test]
fn the_vivado_script_names_real_parameters_and_files() {
    let workspace = exported("");
    let (script, parameters) = (workspace.read("tree/constraints/vivado.tcl"), declared(&workspace, "parameter "));
    assert!(script.starts_with("# UNTESTED"));
    let generics: Vec<&str> = script.split("-generic ").skip(1).map(|rest| rest.split('=').next().unwrap()).collect();
    assert!(generics.len() == 5 && generics.iter().all(|name| parameters.contains(*name)), "{generics:?}");
    let boards = script.lines().filter(|line| line.contains(" {xc")).filter_map(|line| line.split_whitespace().next());
    assert_eq!(boards.filter(|board| workspace.path(&format!("tree/constraints/{board}.xdc")).is_file()).count(), 3);
}

#[test]
fn fusesoc_loads_the_core_file_and_finds_every_source() {
    let workspace = exported("");
    let mut command = FUSESOC.command().unwrap();
    command.current_dir(workspace.path("")).env("XDG_CACHE_HOME", workspace.path("cache"));
    command.args(["--cores-root", "tree", "run", "--setup", "--work-root", "work", "--target", "lint", "aqm_cosim"]);
    FUSESOC.run(command.arg("--ALGORITHM=pie")).unwrap();
    let prepared = std::fs::read_dir(workspace.path("work")).unwrap().map(|entry| entry.unwrap().path());
    let arguments = prepared.filter(|path| path.extension().is_some_and(|ending| ending == "vc")).collect::<Vec<_>>();
    let arguments = std::fs::read_to_string(&arguments[0]).unwrap();
    assert!(arguments.contains("aqm_output_queues") && arguments.contains("pie"), "{arguments}");
    assert!(workspace.read("tree/aqm_cosim.f").lines().all(|file| arguments.contains(file)), "{arguments}");
}

#[test]
fn the_headers_compile_and_hold_the_map_and_the_hash() {
    let workspace = exported("--scenario red.yaml");
    let checks: String = map::ALL
        .iter()
        .map(|register| {
            let argument = if register.stride == 0 { "" } else { "(1 + 1)" };
            format!("_Static_assert(AQM_OQ_{}{argument} == {}, \"\");\n", register.name, register.at(2))
        })
        .collect();
    let includes = "#include \"tree/aqm_registers.h\"\n#include \"tree/aqm_setup.h\"\n";
    workspace
        .write("user.c", format!("{includes}{checks}uint32_t f(void) {{ return aqm_setup[AQM_RED_MIN].value; }}\n"));
    let mut command = COMPILER.command().unwrap();
    command.current_dir(workspace.path("")).args(["-xc", "-Wall", "-Werror", "-fsyntax-only", "user.c"]);
    COMPILER.run(&mut command).unwrap();
    let hash = workspace.run("verify --aqm red --block plus --block-rounds 6 --json -").json()["rtl_hash"].clone();
    assert_eq!(workspace.read("tree/rtl_hash.txt").trim(), hash);
    assert!(workspace.read("tree/aqm_registers.h").contains(&hash.to_string()));
}

#[test]
fn the_exported_writes_make_the_block_follow_the_scenario() {
    let text = exported("--scenario red.yaml --board plus").read("tree/aqm_setup.txt");
    on_block(Board::PLUS, "red", |bench| {
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let mut numbers = line.split(' ').map(|word| u32::from_str_radix(&word[2..], 16).unwrap());
            bench.write(numbers.next().unwrap(), numbers.next().unwrap())?;
        }
        let settings = [map::LIMIT_PACKETS.at(1), map::MODE.at(1), map::MODE.at(2), map::CLOCK_MHZ.address];
        assert_eq!(settings.map(|address| bench.read(address).unwrap()), [100, 0xa, 0, 340]);
        bench.sinks[0] = Sink::Link(1e11 / 8.0 / 340e6);
        for number in 0..4000 {
            bench.send(numbered(number, 256));
            bench.run(6)?;
        }
        let average = f64::from(bench.read(map::AVERAGE.at(0))?) / 65_536.0;
        assert!((5.0..18.0).contains(&average) && bench.read(map::PKT_DROPPED.at(0))? > 400, "{average}");
        Ok(())
    });
}

#[test]
fn a_set_up_that_the_block_cannot_take_is_refused_and_nothing_is_written() {
    let workspace = Workspace::new();
    workspace.write("red.yaml", SCENARIO);
    let refused =
        |flags: &str, parts: &[&str]| workspace.run(&format!("export tree --scenario {flags}")).refused(parts);
    refused("red.yaml --aqm dualpi2", &["dualpi2", "several queues"]);
    refused("red.yaml --aqm red,blue", &["several set-ups", "--aqm"]);
    refused("red.yaml --link 1", &["--link", "0 to 0"]);
    refused("red.yaml --clock-mhz 100", &["--clock-mhz"]);
    refused("red.yaml --set links.0.rate=1kbps", &["idle packet time", "200 MHz"]);
    assert!(!workspace.path("tree").exists());
}

#[test]
fn the_manual_lists_every_register_at_its_address() {
    let manual = include_str!("../../docs/netfpga.md");
    for register in map::ALL {
        let row = format!("| {:#05x} | `{}` |", register.address, register.name);
        assert!(manual.contains(&row), "{row}");
    }
}
