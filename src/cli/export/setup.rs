//! The register writes that set the NetFPGA block up as a scenario says.

use std::path::PathBuf;

use super::header::comment;
use crate::aqm::{Buffer, Config, seed_for};
use crate::cli::known;
use crate::netfpga::Board;
use crate::netfpga::registers::{self as map, Write};
use crate::scenario::{Experiment, Overrides, Scenario};
use crate::{Error, Result, units};

#[derive(clap::Args)]
#[group(id = "setup-flags")]
#[command(next_help_heading = "Register writes for the NetFPGA block")]
pub struct Args {
    /// Also write what sets each Ethernet port up as this scenario's link: a file or a built-in
    /// name
    #[arg(long, value_name = "SCENARIO")]
    scenario: Option<PathBuf>,
    /// The algorithm, in place of the scenario's
    #[arg(long, value_name = "NAME", requires = "scenario")]
    aqm: Option<String>,
    /// Change a scenario key, such as links.0.rate=10Gbps
    #[arg(long, value_name = "KEY=VALUE", requires = "scenario")]
    set: Vec<String>,
    /// The seed, in place of the scenario's
    #[arg(long, value_name = "N", value_parser = units::count, requires = "scenario")]
    seed: Option<u64>,
    /// Which of its links, from 0
    #[arg(long, value_name = "N", default_value_t = 0, requires = "scenario")]
    link: usize,
    /// The board, which gives the ports and the usual clock
    #[arg(long = "target", value_name = "sume|plus512|plus", default_value = "sume", value_parser = Board::find, requires = "scenario")]
    board: Board,
    /// The core clock [default: 200, 250 or 340, by board]
    #[arg(long, value_name = "MHZ", value_parser = clap::value_parser!(u32).range(150..1024), requires = "scenario")]
    clock_mhz: Option<u32>,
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

impl Args {
    /// The writes as a C array and as lines of text, if a scenario was given.
    pub fn files(&self) -> Result<Vec<(String, String)>> {
        let Some(path) = &self.scenario else {
            return Ok(Vec::new());
        };
        let scenario = Scenario::load(path)?;
        let overrides = Overrides {
            aqm: self.aqm.clone(),
            seed: self.seed,
            set: self.set.clone(),
            extra: known::own(),
        };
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
