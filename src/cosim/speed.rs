//! Decisions per second of each engine.

use std::time::{Duration, Instant};

use super::{Engine, Pipeline};
use crate::aqm::{Algorithm, Decide, Settings};
use crate::net::{self, Description, Slotted};
use crate::rtl::{Design, Device, Options, Sources};
use crate::{Error, Result};

const SEED: u64 = 1;
const ARRIVAL: f64 = 0.93;
const DEPARTURE: f64 = 0.5;
const BUFFER: u32 = 20;

/// An overloaded slotted queue, which keeps every algorithm deciding.
pub struct Benchmark {
    pub(super) algorithm: &'static Algorithm,
    pub(super) design: Design,
    description: Description,
}

/// What one contender did.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Timing {
    /// Verdicts on packets.
    pub decisions: u64,
    /// Wall time.
    pub elapsed: Duration,
}

impl Timing {
    /// Decisions per second.
    pub fn rate(&self) -> f64 {
        self.decisions as f64 / self.elapsed.as_secs_f64()
    }
}

impl Benchmark {
    /// About `arrivals` packets for `algorithm` and its built-in core, on its defaults.
    pub fn new(algorithm: &'static Algorithm, arrivals: u64) -> Result<Self> {
        Self::of_tree(&Sources::built_in(), algorithm, arrivals)
    }

    pub(crate) fn of_tree(tree: &Sources, algorithm: &'static Algorithm, arrivals: u64) -> Result<Self> {
        let design = Design::from_tree(tree, &algorithm.module())?;
        let config = Settings::new(algorithm, Slotted::link(BUFFER)).configure()?;
        let slotted = Slotted::new(config, ARRIVAL, DEPARTURE, (arrivals as f64 / ARRIVAL) as u64);
        Ok(Self { algorithm, design, description: Description::Slotted(slotted) })
    }

    /// Sends the benchmark's beats to `core`.
    pub(super) fn drive(&self, core: &mut impl Decide) -> Result<()> {
        net::simulate(&self.description, SEED, std::slice::from_mut(core)).map(drop)
    }

    fn mismatch(&self) -> Error {
        Error::input(format!("{} differs from its golden model; `verify` shows where", self.design.module))
    }

    /// Times a whole run: traffic, model, channels, RTL and scoreboard. The build is not counted.
    pub fn engine(&self, engine: Engine) -> Result<Timing> {
        let mut start = Instant::now();
        let algorithms = [self.algorithm];
        let open = |_| -> Result<Box<dyn Device>> {
            let device = self.design.open(&Options::default())?;
            start = Instant::now();
            Ok(Box::new(device))
        };
        let ((), cores) =
            Pipeline { engine, ..Pipeline::new(&algorithms) }.run(open, |cores| self.drive(&mut cores[0]))?;
        let elapsed = start.elapsed();
        let timing = Timing { decisions: cores[0].tally.decisions(self.algorithm), elapsed };
        if cores[0].score.mismatches == 0 { Ok(timing) } else { Err(self.mismatch()) }
    }
}
