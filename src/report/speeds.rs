//! The results of `bench`, as `--json` writes them and as text. Each figure is the median of the
//! rounds.

use std::collections::BTreeSet;

use serde::Serialize;

use super::results::SCHEMA;
use super::table::table;
use crate::Result;
use crate::bench::Workload;
use crate::rtl::tool::{COMPILER, VERILATOR};

/// In the order of the text's columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Contender {
    Cosim,
    Lanes,
    CppLoop,
    Model,
    Rtl,
    Cocotb,
}

impl Contender {
    fn title(self) -> &'static str {
        match self {
            Self::Cosim => "cosim",
            Self::Lanes => "lanes",
            Self::CppLoop => "C++ loop",
            Self::Model => "model",
            Self::Rtl => "rtl",
            Self::Cocotb => "cocotb",
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Speed {
    pub contender: Contender,
    pub packets_per_second: f64,
    pub packets_per_processor_second: f64,
    /// In packets per processor second.
    pub over_cpp_loop: f64,
    /// These two are by wall time, and are written only as [`DecisionRates`].
    #[serde(skip)]
    pub decisions_per_second: f64,
    #[serde(skip)]
    pub decisions_over_cpp_loop: f64,
}

/// One workload on one core.
#[derive(Debug, Serialize)]
pub struct SpeedRow {
    pub aqm: &'static str,
    /// Whether the core was built as a user's is.
    pub own_rtl: bool,
    pub workload: Workload,
    pub contenders: Vec<Speed>,
}

/// Clocks per processor second.
#[derive(Debug, Serialize)]
pub struct ClockRates {
    pub aqm: &'static str,
    pub verilator: f64,
    pub lanes: f64,
    pub lanes_over_verilator: f64,
}

/// Decisions per wall second, at the slotted queue.
#[derive(Debug, Serialize)]
struct DecisionRates {
    aqm: &'static str,
    cosim: f64,
    cpp_loop: f64,
    cosim_over_cpp_loop: f64,
    model: f64,
    rtl: f64,
    cocotb: Option<f64>,
}

#[derive(Debug, Serialize)]
pub struct SpeedResults {
    schema: u32,
    verilator: String,
    compiler: String,
    events: u64,
    cores: Vec<DecisionRates>,
    rows: Vec<SpeedRow>,
    /// How many a vector has, if they took part.
    lanes: Option<usize>,
    clocks: Vec<ClockRates>,
}

impl SpeedRow {
    fn of(&self, contender: Contender) -> Option<&Speed> {
        self.contenders
            .iter()
            .find(|speed| speed.contender == contender)
    }

    fn decision_rates(&self) -> Option<DecisionRates> {
        let rate = |contender| Some(self.of(contender)?.decisions_per_second);
        Some(DecisionRates {
            aqm: self.aqm,
            cosim: rate(Contender::Cosim)?,
            cpp_loop: rate(Contender::CppLoop)?,
            cosim_over_cpp_loop: self.of(Contender::Cosim)?.decisions_over_cpp_loop,
            model: rate(Contender::Model)?,
            rtl: rate(Contender::Rtl)?,
            cocotb: rate(Contender::Cocotb),
        })
    }
}

fn shown(figure: f64) -> String {
    let places = if figure < 0.5 { 3 } else { 2 };
    format!("{figure:.places$}")
}

impl SpeedResults {
    pub fn new(
        events: u64,
        lanes: Option<usize>,
        rows: Vec<SpeedRow>,
        clocks: Vec<ClockRates>,
    ) -> Result<Self> {
        let mut seen = BTreeSet::new();
        let first_rows = rows.iter().filter(|row| seen.insert(row.aqm));
        Ok(Self {
            schema: SCHEMA,
            verilator: VERILATOR.version()?,
            compiler: COMPILER.version()?,
            events,
            cores: first_rows.filter_map(SpeedRow::decision_rates).collect(),
            rows,
            lanes,
            clocks,
        })
    }

    /// A column of `figure` for each contender, and one of its ratio for each of `compared`.
    fn table(&self, figure: fn(&Speed) -> f64, compared: &[Contender]) -> String {
        let speeds = self.rows.iter().flat_map(|row| &row.contenders);
        let columns: BTreeSet<Contender> = speeds.map(|speed| speed.contender).collect();
        let compared = || compared.iter().filter(|each| columns.contains(each));
        let mut head = vec!["core".to_owned(), "traffic".to_owned()];
        head.extend(columns.iter().map(|each| each.title().to_owned()));
        head.extend(compared().map(|each| format!("{} / C++", each.title())));
        let line = |row: &SpeedRow| {
            let cell = |figure: Option<f64>| figure.map(shown).unwrap_or_default();
            let whose = if row.own_rtl { ", as your RTL" } else { "" };
            let mut line = vec![
                format!("{}{whose}", row.aqm),
                row.workload.name().to_owned(),
            ];
            line.extend(
                columns
                    .iter()
                    .map(|each| cell(row.of(*each).map(|speed| figure(speed) / 1e6))),
            );
            line.extend(
                compared().map(|each| cell(row.of(*each).map(|speed| speed.over_cpp_loop))),
            );
            line
        };
        let lines: Vec<_> = std::iter::once(head)
            .chain(self.rows.iter().map(line))
            .collect();
        table(&lines, 2)
    }

    pub fn text(&self) -> String {
        let mut text = format!(
            "{}; {}\n\nMillion packets per second of processor time\n{}\nMillion packets per second of wall time\n{}",
            self.verilator,
            self.compiler,
            self.table(
                |speed| speed.packets_per_processor_second,
                &[Contender::Cosim, Contender::Lanes]
            ),
            self.table(|speed| speed.packets_per_second, &[]),
        );
        if let Some(width) = self.lanes {
            let mut lines = vec![vec![
                "core".to_owned(),
                "Verilator".to_owned(),
                format!("{width} lanes"),
                "ratio".to_owned(),
            ]];
            lines.extend(self.clocks.iter().map(|core| {
                let figures = [
                    core.verilator / 1e6,
                    core.lanes / 1e6,
                    core.lanes_over_verilator,
                ];
                std::iter::once(core.aqm.to_owned())
                    .chain(figures.map(shown))
                    .collect()
            }));
            text += &format!(
                "\nMillion clocks per second of processor time\n{}",
                table(&lines, 1)
            );
        }
        text
    }
}
