//! The results of `bench`, as `--json` writes them and as text.

use serde::Serialize;

use super::results::SCHEMA;
use super::table::table;
use crate::Result;
use crate::rtl::tool::{COMPILER, VERILATOR};

/// Decisions per wall second, each the median of the rounds.
#[derive(Debug, Serialize)]
pub struct Speeds {
    pub aqm: &'static str,
    pub cosim: f64,
    pub cpp_loop: f64,
    pub cosim_over_cpp_loop: f64,
    pub model: f64,
    pub rtl: f64,
    pub cocotb: Option<f64>,
}

#[derive(Debug, Serialize)]
pub struct SpeedResults {
    schema: u32,
    verilator: String,
    compiler: String,
    events: u64,
    cores: Vec<Speeds>,
}

impl SpeedResults {
    pub fn new(events: u64, cores: Vec<Speeds>) -> Result<Self> {
        Ok(Self {
            schema: SCHEMA,
            verilator: VERILATOR.version()?,
            compiler: COMPILER.version()?,
            events,
            cores,
        })
    }

    pub fn text(&self) -> String {
        let mut rows = vec![
            ["core", "cosim", "C++ loop", "cosim / C++", "model", "rtl"]
                .map(String::from)
                .to_vec(),
        ];
        rows.extend(self.cores.iter().map(|core| {
            let figures = [
                core.cosim / 1e6,
                core.cpp_loop / 1e6,
                core.cosim_over_cpp_loop,
                core.model / 1e6,
                core.rtl / 1e6,
            ];
            std::iter::once(core.aqm.to_owned())
                .chain(figures.map(|figure| format!("{figure:.2}")))
                .collect()
        }));
        let cocotb = self.cores.iter().filter_map(|core| {
            let rate = core.cocotb?;
            Some(format!(
                "{}: cocotb makes {:.4}; cosim is {:.0} times that\n",
                core.aqm,
                rate / 1e6,
                core.cosim / rate
            ))
        });
        let cocotb: String = cocotb.collect();
        format!(
            "Million decisions per second ({}; {})\n{}{cocotb}",
            self.verilator,
            self.compiler,
            table(&rows, 1)
        )
    }
}
