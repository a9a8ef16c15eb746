//! Decisions per second of each engine, and of a hand-written C++ loop on the same core and beats.

use std::time::{Duration, Instant};

use super::{Causes, Engine, Pipeline, Verdicts};
use crate::aqm::{Algorithm, Beat, Decide, Model, Response, Settings};
use crate::net::{self, Description, Slotted};
use crate::rtl::{Answers, Design, Device, Options, Verilated};
use crate::{Error, Result, embedded};

const SEED: u64 = 1;
const ARRIVAL: f64 = 0.93;
const DEPARTURE: f64 = 0.5;
const BUFFER: u32 = 20;

/// An overloaded slotted queue, which keeps every algorithm deciding.
pub struct Benchmark {
    algorithm: &'static Algorithm,
    design: Design,
    description: Description,
}

/// What one contender did.
#[derive(Debug, Clone, Copy)]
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

/// Gathers beats off the clock, and times only the C++ loop.
struct Peer {
    model: Model,
    device: Verilated,
    beats: Vec<Beat>,
    expected: Vec<Response>,
    answers: Answers,
    counts_departures: bool,
    timing: Timing,
    agreed: bool,
}

impl Peer {
    fn flush(&mut self) {
        let start = Instant::now();
        let fault = self.device.run(&self.beats, &mut self.answers);
        self.timing.elapsed += start.elapsed();
        self.agreed &= fault == Ok(None) && self.answers.responses == self.expected;
        self.beats.clear();
        self.expected.clear();
    }
}

impl Decide for Peer {
    fn decide(&mut self, beat: &Beat) -> Response {
        let response = self.model.decide(beat);
        self.timing.decisions +=
            u64::from(beat.has(Beat::ARRIVAL)) + u64::from(self.counts_departures && beat.has(Beat::DEPARTURE));
        self.beats.push(*beat);
        self.expected.push(response);
        if self.beats.len() == super::pipeline::BATCH {
            self.flush();
        }
        response
    }
}

impl Benchmark {
    /// About `arrivals` packets for `algorithm`, on its defaults.
    pub fn new(algorithm: &'static Algorithm, design: Design, arrivals: u64) -> Result<Self> {
        let config = Settings::new(algorithm, Slotted::link(BUFFER)).configure()?;
        let slotted = Slotted::new(config, ARRIVAL, DEPARTURE, (arrivals as f64 / ARRIVAL) as u64);
        Ok(Self { algorithm, design, description: Description::Slotted(slotted) })
    }

    /// Sends the benchmark's beats to `core`.
    pub fn drive(&self, core: &mut impl Decide) -> Result<()> {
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
        let mut verdicts = Verdicts::default();
        cores[0].tally.add_to(self.algorithm, &mut verdicts, &mut Causes::default());
        let timing = Timing { decisions: verdicts.total(), elapsed };
        if cores[0].score.mismatches == 0 { Ok(timing) } else { Err(self.mismatch()) }
    }

    /// Times sim/peer_loop.cpp alone, with the processor to itself.
    pub fn cpp_loop(&self) -> Result<Timing> {
        let mut build = self.design.build(false);
        build.top.clone_from(&self.design.module);
        build.shim = embedded::file("sim/peer_loop.cpp");
        build.flags.retain(|flag| flag != "-DAQM_ONE_EVAL");
        let mut peer = Peer {
            model: Model::new(self.algorithm),
            device: Verilated::open(&build.library()?, &Options::default())?,
            beats: Vec::new(),
            expected: Vec::new(),
            answers: Answers::default(),
            counts_departures: !self.algorithm.on_departure.is_empty(),
            timing: Timing { decisions: 0, elapsed: Duration::ZERO },
            agreed: true,
        };
        self.drive(&mut peer)?;
        peer.flush();
        if peer.agreed { Ok(peer.timing) } else { Err(self.mismatch()) }
    }
}
