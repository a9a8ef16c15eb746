//! What holds for every parameter of every algorithm.

use std::fmt::Write as _;

use crate::aqm::testing::config;
use crate::aqm::{self, Algorithm, Buffer, Link, Model, Param, Settings, Unit};
use crate::scenario::{Overrides, Scenario};

/// Bursts of overload between lulls, with every kind of ECN field.
const SCENARIO: &str = "
version: 1
duration: 20s
links: [{ rate: 4Mbps, delay: 5ms, buffer: 100 }]
traffic:
  - { type: poisson, flows: 5, rate: 0.2Mbps, size: 1000, ecn: ect0 }
  - { type: poisson, flows: 2, rate: 0.2Mbps, size: 1000, ecn: ect1 }
  - { type: onoff, flows: 2, rate: 2Mbps, size: 1000, on: 1s, off: 1s, ecn: ect1 }
  - { type: onoff, flows: 2, rate: 2Mbps, size: 1000, on: 1s, off: 1s, ecn: ect0 }
  - { type: onoff, flows: 2, rate: 1Mbps, size: 1000, on: 1s, off: 1s }
";
const LINK: Link = Link {
    rate: 4e6,
    buffer: Buffer::Packets(100),
    mean_packet: 1000,
};

/// What became of the packets, with no probe in it. Nothing if the settings are refused.
fn outcome(algorithm: &'static Algorithm, set: &[String]) -> Option<String> {
    let overrides = Overrides {
        aqm: Some(algorithm.name.to_owned()),
        set: set.to_vec(),
        ..Overrides::default()
    };
    let experiments = Scenario::from_yaml("bursts", SCENARIO)
        .unwrap()
        .expand(&overrides)
        .ok()?;
    let measured = experiments[0]
        .simulate(&mut [Model::new(algorithm)])
        .unwrap();
    Some(format!("{:?}", measured.groups))
}

fn other_values(algorithm: &'static Algorithm, param: &Param) -> Vec<String> {
    let default = Settings::new(algorithm, LINK).get(param);
    let (low, high) = param.range;
    let values = [
        default / 2.0,
        default * 2.0,
        low,
        high,
        (low + high) / 2.0,
        low + 1.0,
        high / 1000.0,
        high / 1e5,
    ];
    let values = values.into_iter().map(|value| {
        if param.is_whole() {
            value.round()
        } else {
            value
        }
        .clamp(low, high)
    });
    values
        .map(|value| format!("aqm.{}={}", param.name, param.show(value, false)))
        .collect()
}

#[test]
fn every_parameter_changes_what_happens_to_packets() {
    let mut idle = Vec::new();
    for algorithm in aqm::algorithms() {
        // Some parameters act only when another is set, such as a marking limit with ECN on.
        let switches = algorithm
            .params
            .iter()
            .filter(|param| matches!(param.unit, Unit::Switch | Unit::Choice(_)));
        let others = algorithm
            .params
            .iter()
            .filter(|param| !matches!(param.unit, Unit::Switch | Unit::Choice(_)));
        let changes = switches
            .chain(others)
            .flat_map(|param| other_values(algorithm, param));
        let contexts: Vec<Vec<String>> = [vec![], vec!["links.0.buffer=100kB".to_owned()]]
            .into_iter()
            .chain(changes.map(|change| vec![change]))
            .collect();
        for param in algorithm.params {
            let matters = |context: &Vec<String>| {
                let Some(before) = outcome(algorithm, context) else {
                    return false;
                };
                let changed = |value| outcome(algorithm, &[context.clone(), vec![value]].concat());
                other_values(algorithm, param)
                    .into_iter()
                    .filter_map(changed)
                    .any(|after| after != before)
            };
            if !contexts.iter().any(matters) {
                idle.push(format!("{} {}", algorithm.name, param.name));
            }
        }
    }
    assert!(idle.is_empty(), "{idle:?}");
}

#[test]
fn values_outside_the_range_are_refused_by_name() {
    for algorithm in aqm::algorithms() {
        for param in algorithm
            .params
            .iter()
            .filter(|param| !matches!(param.unit, Unit::Switch | Unit::Choice(_)))
        {
            let (low, high) = param.range;
            for value in [low - low.abs() / 2.0 - 1.0, high + high.abs() + 1.0] {
                let error = config(
                    algorithm.name,
                    100,
                    &[(param.name, &param.show(value, false))],
                )
                .unwrap_err()
                .to_string();
                assert!(
                    error.starts_with(param.name) && error.contains(&param.allowed()),
                    "{error}"
                );
            }
        }
    }
}

#[test]
fn defaults_fit_every_link() {
    let buffers = [
        Buffer::Packets(1),
        Buffer::Packets(20),
        Buffer::Packets(65_535),
        Buffer::Bytes(100),
        Buffer::Bytes(1 << 26),
    ];
    for algorithm in aqm::algorithms() {
        for (rate, buffer) in [1e3, 1e7, 4e11]
            .into_iter()
            .flat_map(|rate| buffers.map(|buffer| (rate, buffer)))
        {
            for mean_packet in [1, 64, 1500, aqm::MAX_LENGTH] {
                let link = Link {
                    rate,
                    buffer,
                    mean_packet,
                };
                let config = Settings::new(algorithm, link).configure();
                assert!(
                    config.is_ok(),
                    "{} on {link:?}: {:?}",
                    algorithm.name,
                    config.err()
                );
            }
        }
    }
}

#[test]
fn the_parameters_page_matches_the_table() {
    let mut page =
        "# Parameters\n\nSet these in a scenario's `aqm` entry, or with `--set aqm.NAME=VALUE`. `aqm-cosim list NAME` \
                    prints the same, with the\nregisters. A value that the hardware rounds is reported as rounded.\n\n\
                    `make docs` writes this page from the table of algorithms.\n"
            .to_owned();
    for algorithm in aqm::algorithms().filter(|algorithm| !algorithm.params.is_empty()) {
        writeln!(
            page,
            "\n## {}\n\n| Parameter | Default | Allowed | Meaning |\n|---|---|---|---|",
            algorithm.name
        )
        .unwrap();
        for param in algorithm.params {
            writeln!(
                page,
                "| `{}` | {} | {} | {} |",
                param.name,
                param.default_text(),
                param.allowed(),
                param.about
            )
            .unwrap();
        }
    }
    assert_generated("docs/parameters.md", &page);
}

/// Checks a file that `make docs` writes, or writes it.
fn assert_generated(file: &str, text: &str) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
    if std::env::var_os("AQM_COSIM_WRITE_DOCS").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == text,
        "{file} is out of date; run `make docs`"
    );
}

fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..].to_lowercase();
    name.split('_').map(capitalised).collect()
}

#[test]
fn the_address_package_matches_the_table() {
    let (mut addresses, mut queues) = (String::new(), String::new());
    for algorithm in aqm::algorithms() {
        let name_of =
            |register: &aqm::Register| camel_case(algorithm.name) + &camel_case(register.name);
        let names: Vec<String> = algorithm.registers.iter().map(name_of).collect();
        if let Some(width) = names.iter().map(String::len).max() {
            addresses += "\n";
            for (name, register) in names.iter().zip(algorithm.registers) {
                addresses += &format!("  localparam int {name:width$} = {};\n", register.address);
            }
        }
        if algorithm.queues > 1 {
            let (name, count) = (algorithm.name, algorithm.queue_count());
            queues += &format!("    if (algorithm == 128'(\"{name}\")) queues = {count};\n");
        }
    }
    let package = format!(
        "\
// The address of each core's registers, and its number of queues.
//
// `make docs` writes this file from the table of algorithms. A block that several cores share uses
// the names of the first algorithm that has the register, such as RedMin in the whole RED family.
package aqm_addr_pkg;

  // No one core uses all of these.
  /* verilator lint_off UNUSEDPARAM */
{addresses}  /* verilator lint_on UNUSEDPARAM */

  // How many queues share the buffer of the algorithm with this name.
  function automatic int queues(input logic [127:0] algorithm);
    queues = 1;
{queues}  endfunction

endpackage
"
    );
    assert_generated("rtl/common/aqm_addr_pkg.sv", &package);
}
