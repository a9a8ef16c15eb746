//! A queue's registers over the test top's transports, and a simulated queue to try them on.

use super::pins::Pins;
use super::simulated_serial::SimulatedSerial;
use super::tester::Bus;
use crate::aqm::Algorithm;
use crate::netfpga::{RegisterBus, Top, with_one_core};
use crate::rtl::{Build, Sources};
use crate::{Error, Result, embedded};

const SERIAL_CONTROL: &str = "aqm_serial_control";
const SIMULATED_TOP: &str = "serial_queue_top";

fn word(address: u32) -> Result<u8> {
    u8::try_from(address / 4)
        .map_err(|_| Error::input(format!("{address:#05x} is beyond the registers in reach")))
}

impl RegisterBus for Box<dyn Bus> {
    fn read(&mut self, address: u32) -> Result<u32> {
        let mut value = [0];
        Bus::read(self.as_mut(), word(address)?, &mut value)?;
        Ok(value[0])
    }

    fn write(&mut self, address: u32, value: u32) -> Result<()> {
        Bus::write(self.as_mut(), word(address)?, &[value])
    }
}

/// An overloaded `aqm_axis_queue` behind a pseudo-terminal.
pub fn simulated_queue(tree: &Sources, algorithm: &Algorithm) -> Result<SimulatedSerial> {
    let mut sources = with_one_core(tree, Top::Axis, algorithm)?;
    for (path, text) in tree.needed_by(SERIAL_CONTROL)?.files() {
        sources.insert(path, text);
    }
    sources.insert(
        "serial_queue_top.sv",
        embedded::file("sim/serial_queue_top.sv"),
    );
    let mut flags = SimulatedSerial::flags();
    flags.extend([
        "-fno-reloop".to_owned(),
        format!("-GAlgorithm=\"{}\"", algorithm.name),
    ]);
    let build = Build {
        label: format!("serial_queue_{}", algorithm.name),
        sources,
        top: SIMULATED_TOP.to_owned(),
        flags,
        optimise: "-O1",
    };
    SimulatedSerial::around(Pins::open(&build.library()?)?)
}
