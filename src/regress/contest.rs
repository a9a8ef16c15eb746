//! The engines and their peers, timed in turns. A [`Contest`] gives [`SpeedResults`].

use super::rtl_choice::RtlChoice;
use crate::aqm::Algorithm;
use crate::bench::{Benchmark, Timing, Workload};
use crate::cosim::Engine;
use crate::report::{ClockRates, Contender, Speed, SpeedResults, SpeedRow};
use crate::rtl::Design;
use crate::{Error, Result, lanes, synth};

/// The RTL alone waits out its latency on every beat, so it gets a shorter run.
const RTL_SHARE: u64 = 10;
/// The mixed traffic takes longer to make, so it too gets a shorter run.
const MIXED_SHARE: u64 = 3;
/// cocotb is slower still, and gets the start of the same beats.
const COCOTB_EVENTS: u64 = 100_000;
const LEAST_EVENTS: u64 = 1000;
/// The runs that share the lanes, and the arrivals.
const SEEDS: u64 = 8;

pub struct Contest {
    /// Lanes take part if it asks for them.
    pub rtl: RtlChoice,
    /// Changes to the benchmark's scenario, as `key=value`.
    pub set: Vec<String>,
    /// In each round.
    pub arrivals: u64,
    /// How often the contenders take turns. There must be one round at least.
    pub rounds: u32,
    /// Whether a cocotb test takes part.
    pub cocotb: bool,
}

type Turn<'a> = (Contender, Box<dyn Fn() -> Result<Timing> + 'a>);

fn median(figures: impl Iterator<Item = f64>) -> f64 {
    let mut figures: Vec<f64> = figures.collect();
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

/// A machine's speed drifts less within a round than between rounds, so each ratio is taken to the
/// C++ loop's turn in the same round.
fn speed(contender: Contender, turns: &[Timing], of_cpp_loop: &[Timing]) -> Speed {
    let per_second = |turn: &Timing| turn.packets as f64 / turn.elapsed.as_secs_f64();
    let per_processor = |turn: &Timing| turn.packets as f64 / turn.processor.as_secs_f64();
    let ratio = |figure: &dyn Fn(&Timing) -> f64| {
        median(
            turns
                .iter()
                .zip(of_cpp_loop)
                .map(|(own, peer)| figure(own) / figure(peer)),
        )
    };
    Speed {
        contender,
        packets_per_second: median(turns.iter().map(per_second)),
        packets_per_processor_second: median(turns.iter().map(per_processor)),
        over_cpp_loop: ratio(&per_processor),
        decisions_per_second: median(turns.iter().map(Timing::rate)),
        decisions_over_cpp_loop: ratio(&Timing::rate),
    }
}

impl Contest {
    pub fn run(&self, algorithms: &[&'static Algorithm]) -> Result<SpeedResults> {
        if self.arrivals < LEAST_EVENTS {
            return Err(Error::input(format!(
                "--events: give {LEAST_EVENTS} or more"
            )));
        }
        let rtl = self.rtl.load(algorithms.iter().copied())?;
        let (mut rows, mut clocks) = (Vec::new(), Vec::new());
        for algorithm in algorithms {
            let design = rtl.design_for_verilator(algorithm)?;
            for workload in [Workload::Slotted, Workload::Mixed] {
                rows.push(self.row(algorithm, &design, workload)?);
            }
            if self.has_lanes() {
                clocks.push(self.clock_rates(algorithm, &design)?);
            }
        }
        // Whoever edits RTL has it checked as a user's, so one core is also timed that way.
        if let Some(algorithm) = algorithms.first().filter(|_| !rtl.tree().from_user) {
            let mut design = rtl.design(algorithm)?;
            design.sources.from_user = true;
            design.sources.is_single_clock = synth::is_single_clock(&design);
            rows.push(self.row(algorithm, &design, Workload::Slotted)?);
        }
        let width = self.has_lanes().then(lanes::width).transpose()?;
        SpeedResults::new(self.arrivals, width, rows, clocks)
    }

    fn has_lanes(&self) -> bool {
        !self.rtl.simulator.is_verilator()
    }

    fn row(
        &self,
        algorithm: &'static Algorithm,
        design: &Design,
        workload: Workload,
    ) -> Result<SpeedRow> {
        let benchmark =
            |arrivals| Benchmark::of(algorithm, design.clone(), workload, arrivals, &self.set);
        let arrivals = match workload {
            Workload::Slotted => self.arrivals,
            Workload::Mixed => self.arrivals / MIXED_SHARE,
        };
        let (full, short) = (benchmark(arrivals)?, benchmark(arrivals / RTL_SHARE)?);
        let mut turns: Vec<Turn<'_>> = vec![
            (Contender::CppLoop, Box::new(|| full.cpp_loop())),
            (Contender::Cosim, Box::new(|| full.engine(Engine::Cosim))),
            (Contender::Model, Box::new(|| full.engine(Engine::Model))),
            (Contender::Rtl, Box::new(|| short.engine(Engine::Rtl))),
        ];
        if self.has_lanes() {
            let (each, lanes) = (benchmark(arrivals / SEEDS)?, full.compile_lanes()?);
            turns.push((
                Contender::Lanes,
                Box::new(move || each.in_lanes(&lanes, SEEDS as usize)),
            ));
        }
        if self.cocotb && workload == Workload::Slotted {
            turns.push((
                Contender::Cocotb,
                Box::new(benchmark(arrivals.min(COCOTB_EVENTS))?.cocotb()?),
            ));
        }
        let mut timings = vec![Vec::new(); turns.len()];
        for _ in 0..self.rounds {
            for ((_, turn), timings) in turns.iter().zip(&mut timings) {
                timings.push(turn()?);
            }
        }
        let speeds = turns
            .iter()
            .zip(&timings)
            .map(|((contender, _), own)| speed(*contender, own, &timings[0]));
        Ok(SpeedRow {
            aqm: algorithm.name,
            own_rtl: design.sources.from_user,
            workload,
            contenders: speeds.collect(),
        })
    }

    fn clock_rates(&self, algorithm: &'static Algorithm, design: &Design) -> Result<ClockRates> {
        let benchmark = Benchmark::of(
            algorithm,
            design.clone(),
            Workload::Slotted,
            self.arrivals,
            &self.set,
        )?;
        let lanes = benchmark.compile_lanes()?;
        let rounds = (0..self.rounds).map(|_| benchmark.clock_rates(&lanes));
        let rounds = rounds.collect::<Result<Vec<_>>>()?;
        Ok(ClockRates {
            aqm: algorithm.name,
            verilator: median(rounds.iter().map(|[verilator, _]| *verilator)),
            lanes: median(rounds.iter().map(|[_, lanes]| *lanes)),
            lanes_over_verilator: median(rounds.iter().map(|[verilator, lanes]| lanes / verilator)),
        })
    }
}
