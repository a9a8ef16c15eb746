//! The parameters and the register writes that set the NetFPGA block up as a scenario says.

use super::header::comment;
use crate::netfpga::registers::{self as map, Register, Write};
use crate::netfpga::{Board, Clock, LinkSetup, Ram, name_bits};
use crate::{Error, Result, output};

/// The cores' slow updates are made to end in time on such a clock.
const LEAST_MHZ: u32 = 150;

const LOADER: &str = "
/* Sets the block up, unless it is another block or too small: then it writes nothing, and returns
   the name of the register that says so. It returns NULL when it has made the writes. */
static inline const char *aqm_load(uint32_t (*read32)(void *block, uint32_t offset),
                                   void (*write32)(void *block, uint32_t offset, uint32_t value),
                                   void *block) {
    for (size_t i = 0; i < sizeof aqm_checks / sizeof aqm_checks[0]; i++) {
        uint32_t value = read32(block, aqm_checks[i].offset);
        if (value < aqm_checks[i].least || value > aqm_checks[i].most) return aqm_checks[i].name;
    }
    for (size_t i = 0; i < sizeof aqm_setup / sizeof aqm_setup[0]; i++)
        write32(block, aqm_setup[i].offset, aqm_setup[i].value);
    return NULL;
}
";

/// The block that each Ethernet port of a board is set up in.
#[derive(Debug, Clone, Copy)]
pub struct PortSetup {
    pub board: Board,
    /// In place of the board's usual clock.
    pub clock: Option<Clock>,
}

/// The registers that a loader reads first, each with the least and the most that it may hold.
fn checks(name: &str, ram: Ram) -> [(Register, u32, u32); 6] {
    let exactly = |register, value| (register, value, value);
    let name = name_bits(name);
    [
        exactly(map::ID, map::ID_VALUE),
        exactly(map::VERSION, map::VERSION_VALUE),
        exactly(map::NAME_LOW, name as u32),
        exactly(map::NAME_HIGH, (name >> 32) as u32),
        (map::BUFFER_BYTES, ram.bytes, u32::MAX),
        (map::BUFFER_PACKETS, ram.packets, u32::MAX),
    ]
}

fn header(notes: &[String], checks: &[(Register, u32, u32)], writes: &[Write]) -> String {
    let mut text: String = notes.iter().map(|note| comment(note) + "\n").collect();
    text += "#pragma once\n#include <stddef.h>\n#include <stdint.h>\n\n/* Check these first. */\n";
    text += "static const struct { uint32_t offset, least, most; const char *name; } aqm_checks[] = {\n";
    for (Register { address, name, .. }, least, most) in checks {
        text += &format!("    {{{address:#05x}u, {least:#010x}u, {most:#010x}u, \"{name}\"}},\n");
    }
    text += "};\n\n/* Write these in order. */\n";
    text += "static const struct { uint32_t offset, value; } aqm_setup[] = {\n";
    for Write {
        address,
        value,
        name,
    } in writes
    {
        text += &format!(
            "    {{{address:#05x}u, {value:#010x}u}}, {}\n",
            comment(name)
        );
    }
    text + "};\n" + LOADER
}

fn listing(notes: &[String], checks: &[(Register, u32, u32)], writes: &[Write]) -> String {
    let mut text =
        "# aqm-cosim register writes, version 1: offset, value and name, in order\n".to_owned();
    text.extend(notes.iter().map(|note| format!("# {note}\n")));
    for (Register { address, name, .. }, least, most) in checks {
        let relation = if least == most { "==" } else { ">=" };
        text += &format!("# check {address:#05x} {relation} {least:#010x} {name}\n");
    }
    for Write {
        address,
        value,
        name,
    } in writes
    {
        text += &format!("{address:#05x} {value:#010x} {name}\n");
    }
    text
}

impl PortSetup {
    /// The name and the text of each file, and what to tell the user.
    pub(super) fn files(&self, setup: &LinkSetup) -> Result<(Vec<(String, String)>, String)> {
        let (board, config) = (self.board, &setup.config);
        let (name, clock) = (
            config.settings.algorithm.name,
            self.clock.unwrap_or(board.clock_mhz.into()),
        );
        if clock.whole_mhz() < LEAST_MHZ {
            return Err(Error::input(format!(
                "--clock-mhz: {clock} is too slow; NetFPGA's block needs {LEAST_MHZ} to 1023"
            )));
        }
        let ram = Ram::sized_for(config, config.settings.algorithm.queue_count(), board.word);
        if let Some(shortfall) = ram.shortfall(config) {
            output::note(format!("warning: {shortfall}, and there is no larger one"));
        }
        let ethernet: Vec<usize> = (0..board.queues - 1).collect();
        let writes = setup.writes(&ethernet, clock, ram.is_linked())?;
        let needs = format!(
            "The block needs ALGORITHM = \"{name}\", BUFFER_BYTES = {} and BUFFER_PACKETS = {}",
            ram.bytes, ram.packets
        );
        let heading = format!(
            "{name} on each Ethernet port of {} at {clock} MHz, for {}",
            board.name,
            setup.link()
        );
        let parameters = format!(
            "// {heading}\n`define AQM_OQ_PARAMETERS \\\n  \
             .ALGORITHM(\"{name}\"), .BUFFER_BYTES({}), .BUFFER_PACKETS({}), .CLOCK_MHZ({}), \\\n  \
             .NUM_QUEUES({}), .C_S_AXIS_DATA_WIDTH({width}), .C_M_AXIS_DATA_WIDTH({width})\n",
            ram.bytes,
            ram.packets,
            clock.whole_mhz(),
            board.queues,
            width = 8 * board.word
        );
        let notes: Vec<String> = [heading, needs.clone()]
            .into_iter()
            .chain(setup.parameters())
            .collect();
        let checks = checks(name, ram);
        let files = [
            ("aqm_parameters.vh", parameters),
            ("aqm_setup.h", header(&notes, &checks, &writes)),
            ("aqm_setup.txt", listing(&notes, &checks, &writes)),
        ];
        Ok((
            files.map(|(name, text)| (name.to_owned(), text)).into(),
            needs,
        ))
    }
}
