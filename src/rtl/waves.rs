//! Waveforms, taken from a simulation through a pipe. Verilator aborts if it cannot write a file.

use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::os::fd::AsRawFd;

use super::verilated::Waves;
use crate::{Error, Result};

/// The VCD text of these clocks. `simulate` must open a model with the [`Waves`] that it is given,
/// run it and drop it.
pub fn record_waves(
    cycles: RangeInclusive<u64>,
    simulate: impl FnOnce(Waves) -> Result<()>,
) -> Result<String> {
    let failed = |cause: io::Error| Error::tool(format!("cannot record a waveform: {cause}"));
    let (mut reader, writer) = io::pipe().map_err(failed)?;
    let path = format!("/proc/self/fd/{}", writer.as_raw_fd()).into();
    let reading = std::thread::spawn(move || {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map(|_| bytes)
    });
    simulate(Waves { path, cycles })?;
    drop(writer);
    let bytes = reading
        .join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    let text = String::from_utf8_lossy(&bytes.map_err(failed)?).into_owned();
    // Each power-up makes a new model, which declares the same signals again.
    let mut models = text.split("$version").skip(1);
    let Some((_, first)) = models.next().and_then(|model| model.split_once("$scope")) else {
        return Err(Error::tool("the simulation wrote no waveform"));
    };
    let later = models.filter_map(|model| Some(model.split_once("$enddefinitions $end")?.1));
    // Verilator's own header has the date, and the RTL's time unit. The shims count picoseconds.
    let start = format!("$version aqm-cosim $end\n$timescale 1ps $end\n$scope{first}");
    Ok(later.fold(start, |text, changes| text + changes))
}
