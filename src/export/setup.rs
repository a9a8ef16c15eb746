//! The register writes that set the NetFPGA block up as a scenario says.

use std::path::PathBuf;

use super::header::comment;
use crate::aqm::{Buffer, Config, seed_for};
use crate::catalog::Catalog;
use crate::netfpga::Board;
use crate::netfpga::registers::{self as map, Write};
use crate::scenario::{Experiment, Scenario};
use crate::{Error, Result, units};

/// The link of a scenario that each Ethernet port is set up as.
#[derive(Debug, Clone)]
pub struct PortSetup {
    /// A file or a built-in name.
    pub scenario: PathBuf,
    /// In place of the scenario's.
    pub aqm: Option<String>,
    /// Changes to the scenario, as `key=value`.
    pub set: Vec<String>,
    /// In place of the scenario's.
    pub seed: Option<u64>,
    /// From 0.
    pub link: usize,
    pub board: Board,
    /// In place of the board's usual clock.
    pub clock_mhz: Option<u32>,
}

/// The one set-up among a scenario's runs, which may differ in their seeds.
fn only(mut experiments: Vec<Experiment>) -> Result<Experiment> {
    let first = experiments.swap_remove(0);
    if let Some(other) = experiments
        .iter()
        .find(|other| (&other.label, &other.point) != (&first.label, &first.point))
    {
        return Err(Error::input(format!(
            "it has several set-ups, such as `{}` and `{}`. Choose one with --aqm, and fix each swept key with --set",
            first.title(),
            other.title()
        )));
    }
    Ok(first)
}

fn describe(config: &Config, board: Board, clock_mhz: u32) -> Vec<String> {
    let (name, link) = (config.settings.algorithm.name, config.settings.link);
    let buffer = match link.buffer {
        Buffer::Packets(packets) => format!("{packets} packets"),
        Buffer::Bytes(bytes) => format!("{bytes} bytes"),
    };
    let parameters = config.applied().into_iter().map(|parameter| {
        let rounded = parameter
            .rounded_to
            .map_or(String::new(), |held| format!(", rounded to {held}"));
        format!("{} = {}{rounded}", parameter.name, parameter.value)
    });
    let rate = units::show_rate(link.rate);
    let heading = [
        format!(
            "{name} on each Ethernet port of {} at {clock_mhz} MHz, for a link of {rate}",
            board.name
        ),
        format!("The block needs ALGORITHM = \"{name}\", and RAMs that hold {buffer}"),
    ];
    heading.into_iter().chain(parameters).collect()
}

impl PortSetup {
    /// The writes as a C array and as lines of text, each with its file's name.
    pub(super) fn files(&self, catalog: &Catalog) -> Result<Vec<(String, String)>> {
        let scenario = Scenario::load(&self.scenario)?;
        let overrides = catalog.overrides(self.aqm.as_deref(), self.seed, &self.set);
        let experiment =
            only(scenario.expand(&overrides)?).map_err(|error| error.at(scenario.name()))?;
        let config = experiment.configs.get(self.link).ok_or_else(|| {
            Error::input(format!(
                "--link: the scenario's links are 0 to {}",
                experiment.configs.len() - 1
            ))
        })?;

        let clock_mhz = self.clock_mhz.unwrap_or(self.board.clock_mhz);
        let mut writes = vec![Write {
            address: map::CLOCK_MHZ.address,
            value: clock_mhz,
            name: map::CLOCK_MHZ.name,
        }];
        for port in 0..self.board.queues - 1 {
            let port_writes =
                map::port_writes(config, seed_for(experiment.seed, port), port, clock_mhz);
            writes.extend(port_writes.map_err(|error| error.at(scenario.name()))?);
        }
        let notes = describe(config, self.board, clock_mhz);
        let mut header: String = notes.iter().map(|note| comment(note) + "\n").collect();
        header += "#pragma once\n#include <stdint.h>\n\n/* Write these in order. */\n";
        header += "static const struct { uint32_t offset, value; } aqm_setup[] = {\n";
        let mut text =
            "# aqm-cosim register writes, version 1: offset, value and name, in order\n".to_owned();
        text.extend(notes.iter().map(|note| format!("# {note}\n")));
        for Write {
            address,
            value,
            name,
        } in writes
        {
            header += &format!("    {{{address:#05x}u, {value:#010x}u}}, /* {name} */\n");
            text += &format!("{address:#05x} {value:#010x} {name}\n");
        }
        Ok(vec![
            ("aqm_setup.h".to_owned(), header + "};\n"),
            ("aqm_setup.txt".to_owned(), text),
        ])
    }
}
