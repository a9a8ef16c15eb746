//! The C header of the block's and the cores' registers.

use crate::aqm::Table;
use crate::netfpga::registers::{self as map, Access};

/// A C comment that `text` cannot end early.
pub fn comment(text: &str) -> String {
    format!(
        "/* {} */",
        text.replace("*/", "* /")
            .replace("/*", "/ *")
            .replace(char::is_control, " ")
    )
}

fn block_registers() -> String {
    let define = |register: &map::Register| {
        let access = match register.access {
            Access::Read => "read only",
            Access::Counter => "31 bits and an overflow flag, cleared by a read",
            Access::Setting(_) => "read and write",
            Access::Action => "write",
        };
        let address = match register.stride {
            0 => format!(" {:#05x}u", register.address),
            stride => format!(
                "(queue) ({:#05x}u + {stride:#x}u * (queue))",
                register.address
            ),
        };
        format!(
            "#define AQM_OQ_{}{address} {}\n",
            register.name,
            comment(&format!("{access}: {}", register.about))
        )
    };
    let modes = [
        ("IDLE_ONCE", map::MODE_IDLE_ONCE),
        ("IDLE_WHILE_EMPTY", map::MODE_IDLE_WHILE_EMPTY),
        ("IDLE_WHILE_SILENT", map::MODE_IDLE_WHILE_SILENT),
        ("DEPARTURES", map::MODE_DEPARTURES),
        ("ENABLE", map::MODE_ENABLE),
    ];
    let modes = modes.map(|(name, value)| format!("#define AQM_OQ_MODE_{name} {value:#x}u\n"));
    map::ALL.iter().map(define).chain(modes).collect()
}

pub fn registers(rtl_hash: &str, table: &Table) -> String {
    let mut text = format!(
        "/* The registers of aqm-cosim's RTL. */\n#pragma once\n\n#define AQM_RTL_HASH \"{rtl_hash}\"\n\n\
         /* aqm_output_queues: bytes from its base address. */\n{}\n\
         /* The rest are the cores' register numbers, for AQM_OQ_CORE_WRITE or a write beat. */\n",
        block_registers()
    );
    for algorithm in table
        .0
        .iter()
        .filter(|algorithm| !algorithm.registers.is_empty())
    {
        text += &format!(
            "\n{}\n",
            comment(&format!("{}: {}", algorithm.name, algorithm.about))
        );
        for register in algorithm.registers {
            let name = format!("AQM_{}_{}", algorithm.name, register.name).to_uppercase();
            let about = comment(&format!("{}: {}", register.format, register.about));
            text += &format!(
                "#define {name} {} {about}\n#define {name}_BITS {}\n",
                register.address, register.bits
            );
        }
    }
    text
}
