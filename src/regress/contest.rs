//! The engines and their peers, timed in turns. A [`Contest`] gives each core's [`Speeds`].

use crate::aqm::Algorithm;
use crate::bench::Benchmark;
use crate::cosim::Engine;
use crate::report::Speeds;
use crate::rtl::Sources;
use crate::{Error, Result};

/// The RTL alone waits out its latency on every beat, so it gets a shorter run.
const RTL_SHARE: u64 = 10;
/// cocotb is slower still, and gets the start of the same beats.
const COCOTB_EVENTS: u64 = 100_000;
const LEAST_EVENTS: u64 = 1000;

pub struct Contest {
    pub tree: Sources,
    /// Changes to the benchmark's scenario, as `key=value`.
    pub set: Vec<String>,
    /// In each round.
    pub arrivals: u64,
    /// How often the contenders take turns. There must be one round at least.
    pub rounds: u32,
    /// Whether to time a cocotb test too, once.
    pub cocotb: bool,
}

/// Decisions per wall second in one round.
struct Round {
    cosim: f64,
    cpp_loop: f64,
    model: f64,
    rtl: f64,
}

fn median(rounds: &[Round], figure: fn(&Round) -> f64) -> f64 {
    let mut figures: Vec<f64> = rounds.iter().map(figure).collect();
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

impl Contest {
    pub fn run(&self, algorithms: &[&'static Algorithm]) -> Result<Vec<Speeds>> {
        if self.arrivals < LEAST_EVENTS {
            return Err(Error::input(format!(
                "--events: give {LEAST_EVENTS} or more"
            )));
        }
        algorithms.iter().map(|row| self.measure(row)).collect()
    }

    fn measure(&self, algorithm: &'static Algorithm) -> Result<Speeds> {
        let benchmark = |arrivals| Benchmark::of_tree(&self.tree, algorithm, arrivals, &self.set);
        let full = benchmark(self.arrivals)?;
        let short = benchmark(self.arrivals / RTL_SHARE)?;
        let cocotb = if self.cocotb {
            let timing = benchmark(self.arrivals.min(COCOTB_EVENTS))?.cocotb()?;
            Some(timing.rate())
        } else {
            None
        };
        let mut rounds = Vec::new();
        for _ in 0..self.rounds {
            rounds.push(Round {
                cosim: full.engine(Engine::Cosim)?.rate(),
                cpp_loop: full.cpp_loop()?.rate(),
                model: full.engine(Engine::Model)?.rate(),
                rtl: short.engine(Engine::Rtl)?.rate(),
            });
        }
        Ok(Speeds {
            aqm: algorithm.name,
            cosim: median(&rounds, |round| round.cosim),
            cpp_loop: median(&rounds, |round| round.cpp_loop),
            // A machine's speed drifts less within a round than between rounds.
            cosim_over_cpp_loop: median(&rounds, |round| round.cosim / round.cpp_loop),
            model: median(&rounds, |round| round.model),
            rtl: median(&rounds, |round| round.rtl),
            cocotb,
        })
    }
}
