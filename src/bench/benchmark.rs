//! Decisions per second of each engine.

use std::time::{Duration, Instant};

use crate::aqm::{Algorithm, Buffer, Decide, Link, Settings, Unit};
use crate::cosim::{Engine, Pipeline};
use crate::net::Slotted;
use crate::rtl::{Design, Device, Sources};
use crate::scenario::{Experiment, Overrides, Scenario};
use crate::{Error, Result, units};

const ARRIVAL: f64 = 0.93;
/// A port of the kind that the cores are for.
const PORT: Link = Link {
    rate: 10e9,
    buffer: Buffer::Packets(4096),
    mean_packet: Slotted::PACKET,
};

/// An overloaded slotted queue, which keeps every algorithm deciding.
pub struct Benchmark {
    pub(super) algorithm: &'static Algorithm,
    pub(super) design: Design,
    experiment: Experiment,
}

/// The setting that gives a slotted queue as many ticks for each packet as `algorithm`'s defaults
/// give [`PORT`].
///
/// The defaults for its own 20 packets would tick up to twice a packet, and time little but the
/// slow update.
fn ticks_of_a_port(algorithm: &'static Algorithm) -> Option<String> {
    let param = algorithm
        .params
        .iter()
        .find(|param| param.unit == Unit::Frequency)?;
    let per_packet =
        Settings::new(algorithm, PORT).get(param) * PORT.seconds_for(PORT.mean_packet.into());
    let rate = (per_packet / units::to_seconds(Slotted::SLOT)).clamp(param.range.0, param.range.1);
    Some(format!("aqm.{}={}", param.name, param.show(rate, false)))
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
    /// About `arrivals` packets for `algorithm` and its built-in core.
    pub fn new(algorithm: &'static Algorithm, arrivals: u64) -> Result<Self> {
        Self::of_tree(&Sources::built_in(), algorithm, arrivals, &[])
    }

    /// `changes` are to the benchmark's scenario, as `--set` gives them.
    pub(crate) fn of_tree(
        tree: &Sources,
        algorithm: &'static Algorithm,
        arrivals: u64,
        changes: &[String],
    ) -> Result<Self> {
        let design = Design::from_tree(tree, &algorithm.module())?;
        let slots = (arrivals as f64 / ARRIVAL) as u64;
        let yaml = format!(
            "slotted: {{ arrival: {ARRIVAL}, departure: 0.5, buffer: 20, slots: {slots} }}"
        );
        let set = ticks_of_a_port(algorithm)
            .into_iter()
            .chain(changes.iter().cloned())
            .collect();
        let overrides = Overrides {
            aqm: Some(algorithm.name.to_owned()),
            set,
            extra: vec![algorithm],
            ..Overrides::default()
        };
        match <[Experiment; 1]>::try_from(Scenario::from_yaml("bench", &yaml)?.expand(&overrides)?)
        {
            Ok([experiment]) if experiment.configs.len() == 1 => Ok(Self {
                algorithm,
                design,
                experiment,
            }),
            _ => Err(Error::input("--set: a benchmark is one run on one link")),
        }
    }

    /// Sends the benchmark's beats to `core`.
    pub(super) fn drive(&self, core: &mut impl Decide) -> Result<()> {
        self.experiment
            .simulate(std::slice::from_mut(core))
            .map(drop)
    }

    fn mismatch(&self) -> Error {
        Error::input(format!(
            "{} differs from its golden model; `verify` shows where",
            self.design.module
        ))
    }

    /// Times a whole run: traffic, model, channels, RTL and scoreboard. The build is not counted.
    pub fn engine(&self, engine: Engine) -> Result<Timing> {
        let mut start = Instant::now();
        let algorithms = [self.algorithm];
        let open = |_| -> Result<Box<dyn Device>> {
            let device = self.design.open_for_benchmark()?;
            start = Instant::now();
            Ok(Box::new(device))
        };
        let ((), cores) = Pipeline {
            engine,
            ..Pipeline::new(&algorithms)
        }
        .run(open, |cores| self.drive(&mut cores[0]))?;
        let elapsed = start.elapsed();
        let timing = Timing {
            decisions: cores[0].tally.decisions(self.algorithm),
            elapsed,
        };
        if cores[0].score.mismatches == 0 {
            Ok(timing)
        } else {
            Err(self.mismatch())
        }
    }
}
