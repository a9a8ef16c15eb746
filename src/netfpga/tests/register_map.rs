//! The register map, as `export` and the manual give it.

use std::fs;

use tempfile::TempDir;

use super::support::{numbered, on_block};
use crate::catalog::Catalog;
use crate::export::{Deployment, Export, LinkChoice, PortSetup};
use crate::netfpga::registers as map;
use crate::netfpga::{Board, Sink};
use crate::rtl::Sources;
use crate::rtl::tool::COMPILER;

fn exported() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let scenario = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/netfpga/red.yaml");
    let link = LinkChoice {
        scenario: scenario.into(),
        aqm: None,
        set: Vec::new(),
        seed: None,
        link: 0,
    };
    let export = Export {
        folder: folder.path().to_owned(),
        force: false,
        starter: None,
        deployment: Some((
            link,
            Deployment::Block(PortSetup {
                board: Board::PLUS,
                clock: None,
            }),
        )),
    };
    export
        .write(&Sources::built_in(), &Catalog::default())
        .unwrap();
    folder
}

#[test]
fn the_header_holds_the_map() {
    let folder = exported();
    let checks: String = map::ALL
        .iter()
        .map(|register| {
            let argument = if register.stride == 0 { "" } else { "(1 + 1)" };
            format!(
                "_Static_assert(AQM_OQ_{}{argument} == {}, \"\");\n",
                register.name,
                register.at(2)
            )
        })
        .collect();
    fs::write(
        folder.path().join("user.c"),
        format!("#include \"aqm_registers.h\"\n{checks}"),
    )
    .unwrap();
    let mut command = COMPILER.command().unwrap();
    COMPILER
        .run(
            command
                .current_dir(folder.path())
                .args(["-xc", "-fsyntax-only", "user.c"]),
        )
        .unwrap();
}

#[test]
fn the_exported_writes_make_the_block_follow_the_scenario() {
    let text = fs::read_to_string(exported().path().join("aqm_setup.txt")).unwrap();
    on_block(Board::PLUS, "red", |bench| {
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let mut numbers = line
                .split(' ')
                .map(|word| u32::from_str_radix(&word[2..], 16).unwrap());
            bench.write(numbers.next().unwrap(), numbers.next().unwrap())?;
        }
        let settings = [
            map::LIMIT_PACKETS.at(1),
            map::MODE.at(1),
            map::MODE.at(2),
            map::CLOCK_MHZ.address,
        ];
        assert_eq!(
            settings.map(|address| bench.read(address).unwrap()),
            [100, 0xa, 0, 340]
        );
        bench.sinks[0] = Sink::Link(1e11 / 8.0 / 340e6);
        for number in 0..4000 {
            bench.send(numbered(number, 256));
            bench.run(6)?;
        }
        let average = f64::from(bench.read(map::AVERAGE.at(0))?) / 65_536.0;
        assert!(
            (5.0..18.0).contains(&average) && bench.read(map::PKT_DROPPED.at(0))? > 400,
            "{average}"
        );
        Ok(())
    });
}

#[test]
fn the_manual_lists_every_register_at_its_address() {
    let manual = include_str!("../../../docs/registers.md");
    for register in map::ALL {
        let row = format!("| {:#05x} | `{}` |", register.address, register.name);
        assert!(manual.contains(&row), "{row}");
    }
}
