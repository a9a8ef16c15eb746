//! `bench`: decisions per second.

use serde::Serialize;

use super::flags::{Json, Rtl};
use super::known;
use crate::aqm::Algorithm;
use crate::bench::Benchmark;
use crate::cosim::Engine;
use crate::report::{SCHEMA, table};
use crate::rtl::Sources;
use crate::rtl::tool::{COMPILER, VERILATOR};
use crate::{Error, Result, output, units};

/// The RTL alone waits out its latency on every beat, so it gets a shorter run.
const RTL_SHARE: u64 = 10;
/// cocotb is slower still, and gets the start of the same beats.
const COCOTB_EVENTS: u64 = 100_000;
const LEAST_EVENTS: u64 = 1000;

#[derive(clap::Args)]
pub struct Args {
    /// The cores to measure
    #[arg(long, value_name = "a,b|all", default_value = "red")]
    aqm: String,
    /// Change a key of the benchmark's scenario, such as slotted.buffer=100
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Arrivals in each round
    #[arg(long, value_name = "N", default_value = "3000000", value_parser = units::count)]
    events: u64,
    /// How often the contenders take turns; each figure is the median
    #[arg(long, value_name = "N", default_value_t = 11, value_parser = clap::value_parser!(u32).range(1..=1000))]
    rounds: u32,
    /// Also measure a cocotb test, once; cocotb 2 needs Verilator 5.036 or later
    #[arg(long)]
    cocotb: bool,
    #[command(flatten)]
    rtl: Rtl,
    #[command(flatten)]
    json: Json,
}

/// Decisions per wall second.
#[derive(Serialize)]
struct Speeds {
    aqm: &'static str,
    cosim: f64,
    cpp_loop: f64,
    cosim_over_cpp_loop: f64,
    model: f64,
    rtl: f64,
    cocotb: Option<f64>,
}

#[derive(Serialize)]
struct Report {
    schema: u32,
    verilator: String,
    compiler: String,
    events: u64,
    cores: Vec<Speeds>,
}

fn measure(args: &Args, tree: &Sources, algorithm: &'static Algorithm) -> Result<Speeds> {
    let benchmark = |arrivals| Benchmark::of_tree(tree, algorithm, arrivals, &args.set);
    let (full, short) = (benchmark(args.events)?, benchmark(args.events / RTL_SHARE)?);
    let for_cocotb = benchmark(args.events.min(COCOTB_EVENTS))?;
    let cocotb = args
        .cocotb
        .then(|| for_cocotb.cocotb())
        .transpose()?
        .map(|timing| timing.rate());
    let round = |_| {
        let timings = [
            full.engine(Engine::Cosim)?,
            full.cpp_loop()?,
            full.engine(Engine::Model)?,
            short.engine(Engine::Rtl)?,
        ];
        let [cosim, cpp_loop, model, rtl] = timings.map(|timing| timing.rate());
        // A machine's speed drifts less within a round than between rounds.
        Ok([cosim, cpp_loop, cosim / cpp_loop, model, rtl])
    };
    let rounds: Vec<_> = (0..args.rounds).map(round).collect::<Result<_>>()?;
    let [cosim, cpp_loop, cosim_over_cpp_loop, model, rtl] = [0, 1, 2, 3, 4].map(|column| {
        let mut figures: Vec<f64> = rounds.iter().map(|round| round[column]).collect();
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    });
    Ok(Speeds {
        aqm: algorithm.name,
        cosim,
        cpp_loop,
        cosim_over_cpp_loop,
        model,
        rtl,
        cocotb,
    })
}

fn text(report: &Report) -> String {
    let mut rows = vec![
        ["core", "cosim", "C++ loop", "cosim / C++", "model", "rtl"]
            .map(String::from)
            .to_vec(),
    ];
    rows.extend(report.cores.iter().map(|core| {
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
    let cocotb = report.cores.iter().filter_map(|core| {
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
        report.verilator,
        report.compiler,
        table(&rows, 1)
    )
}

pub fn run(args: &Args) -> Result<bool> {
    let (algorithms, tree) = (known::several(&args.aqm)?, args.rtl.load()?);
    if args.events < LEAST_EVENTS {
        return Err(Error::input(format!(
            "--events: give {LEAST_EVENTS} or more"
        )));
    }
    args.json.check()?;
    if cfg!(debug_assertions) {
        output::note("warning: this is not a release build, so the figures are low");
    }
    let report = Report {
        schema: SCHEMA,
        verilator: VERILATOR.version()?,
        compiler: COMPILER.version()?,
        events: args.events,
        cores: algorithms
            .into_iter()
            .map(|algorithm| measure(args, &tree, algorithm))
            .collect::<Result<_>>()?,
    };
    args.json.emit(&report, &text(&report)).map(|()| true)
}
