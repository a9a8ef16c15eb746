//! The traffic of the benchmarks.

use serde::Serialize;

use crate::aqm::{Algorithm, Buffer, Link, Settings, Unit};
use crate::net::Slotted;
use crate::scenario::{Experiment, Overrides, Scenario};
use crate::{Error, Result, units};

/// The chance of an arrival in a slot.
const ARRIVAL: f64 = 0.93;
/// A port of the kind that the cores are for.
const PORT: Link = Link {
    rate: 10e9,
    buffer: Buffer::Packets(4096),
    mean_packet: Slotted::PACKET,
};

/// About what the mixed traffic offers each second.
const MIXED_PACKETS: f64 = 385_000.0;
/// A thousand flows overload the link by a tenth. They are L4S, classic ECN and not ECN-capable.
const MIXED: &str = "
links: [{ rate: 1Gbps, delay: 1ms, buffer: 16384 }]
traffic:
  - { type: poisson, name: scalable, flows: 200, rate: 1.1Mbps, size: imix, ecn: ect1 }
  - { type: poisson, name: classic, flows: 300, rate: 1.1Mbps, size: imix, ecn: ect0 }
  - { type: poisson, name: plain, flows: 500, rate: 1.1Mbps, size: imix }
";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Workload {
    /// An overloaded slotted queue: the cheapest traffic that keeps every algorithm deciding.
    Slotted,
    /// Many flows of IMIX packets, half of them ECN-capable.
    Mixed,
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

impl Workload {
    pub fn name(self) -> &'static str {
        match self {
            Self::Slotted => "slotted",
            Self::Mixed => "mixed",
        }
    }

    /// About `arrivals` packets for `algorithm`. `changes` are as `--set` gives them. They are to
    /// the slotted queue, so the mixed traffic takes only those to the algorithm.
    pub(super) fn experiment(
        self,
        algorithm: &'static Algorithm,
        arrivals: u64,
        changes: &[String],
    ) -> Result<Experiment> {
        let (yaml, own) = match self {
            Self::Slotted => {
                let slots = (arrivals as f64 / ARRIVAL) as u64;
                let queue =
                    format!("arrival: {ARRIVAL}, departure: 0.5, buffer: 20, slots: {slots}");
                (
                    format!("slotted: {{ {queue} }}"),
                    ticks_of_a_port(algorithm),
                )
            }
            Self::Mixed => {
                let marks = algorithm
                    .param("ecn")
                    .ok()
                    .map(|_| "aqm.ecn=true".to_owned());
                (
                    format!("duration: {:.6}s{MIXED}", arrivals as f64 / MIXED_PACKETS),
                    marks,
                )
            }
        };
        let applies = |change: &&String| self == Self::Slotted || change.starts_with("aqm.");
        let overrides = Overrides {
            aqm: Some(algorithm.name.to_owned()),
            set: own
                .into_iter()
                .chain(changes.iter().filter(applies).cloned())
                .collect(),
            extra: vec![algorithm],
            ..Overrides::default()
        };
        match <[Experiment; 1]>::try_from(Scenario::from_yaml("bench", &yaml)?.expand(&overrides)?)
        {
            Ok([experiment]) if experiment.configs.len() == 1 => Ok(experiment),
            _ => Err(Error::input("--set: a benchmark is one run on one link")),
        }
    }
}
