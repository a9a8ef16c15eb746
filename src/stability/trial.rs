//! The packet simulator's answer, at the given load and on both sides of each boundary.

use serde::Serialize;

use super::analysis::Analysis;
use super::fluid::{Fluid, Verdict};
use super::load::Load;
use super::routh::Routh;
use crate::aqm::Model;
use crate::net::{self, Description, Group, Link, MAX_FLOWS, Network, Stack, Tcp, Traffic};
use crate::units::to_picos;
use crate::workers::Workers;
use crate::{Error, Result};

/// A trial lies this factor to one side of a boundary.
const GAIN_MARGIN: f64 = 2.0;
const FLOW_MARGIN: f64 = 1.5;
/// An unstable loop grows until it meets a limit: the ends of the probability's range in this share
/// of the samples, or a queue this far from its target. Noise about a positive probability, however
/// strong, falls below zero in under half of them.
const MOST_CLAMPED: f64 = 0.5;
const MOST_ERROR: f64 = 0.1;

#[derive(Debug, Clone, Serialize)]
pub struct Trial {
    /// Why this load was chosen.
    pub place: &'static str,
    pub gamma: f64,
    pub flows: u32,
    pub fluid: Verdict,
    pub routh_stable: bool,
    pub simulated: Verdict,
    pub queue_mean: f64,
    /// The root-mean-square distance from the target.
    pub queue_error: f64,
    /// The share of the samples that gave a probability outside 0 to 1.
    pub clamped: f64,
    pub loss_pct: f64,
}

/// The given load first. A trial that the core or the simulator cannot take is left out.
pub fn trials(load: &Load, analysis: &Analysis, workers: Workers) -> Result<Vec<Trial>> {
    let (gamma, flows) = (analysis.gamma, analysis.flows);
    if flows > MAX_FLOWS {
        let message = format!("--simulate takes up to {MAX_FLOWS} flows");
        return Err(Error::input(message));
    }
    let mut points = vec![("as given", gamma, flows)];
    if let Some((least, most)) = analysis.stable_gammas {
        points.extend([
            ("below the least gamma", least / GAIN_MARGIN, flows),
            ("above the least gamma", least * GAIN_MARGIN, flows),
            ("below the greatest gamma", most / GAIN_MARGIN, flows),
            ("above the greatest gamma", most * GAIN_MARGIN, flows),
        ]);
    }
    if let Some((fewest, _)) = analysis.stable_flows {
        let times = |factor: f64| (f64::from(fewest) * factor).round() as u32;
        points.extend([
            ("below the fewest flows", gamma, times(1.0 / FLOW_MARGIN)),
            ("above the fewest flows", gamma, times(FLOW_MARGIN)),
        ]);
    }
    let (least, most) = load.gains();
    points.retain(|(_, gamma, flows)| (least..=most).contains(gamma) && *flows <= MAX_FLOWS);
    workers.map(&points, |&(place, gamma, flows)| {
        simulate(place, &load.with(gamma, flows)?)
    })
}

/// Round trips lie within a quarter of the given one, so that the flows do not keep step.
fn network(load: &Load, seconds: f64) -> Result<Network> {
    let share = |share: f64| to_picos(load.round_trip * share);
    let tcp = Tcp {
        max_window: None,
        payload: load.settings.link.mean_packet - Tcp::HEADER,
        ..Tcp::of(Stack::Ns2)
    };
    Ok(Network {
        duration: Some(to_picos(seconds)),
        warmup: to_picos(seconds / 2.0),
        links: vec![Link {
            aqm: load.settings.configure()?,
            delay: share(0.25),
            rate_changes: Vec::new(),
            trace: None,
        }],
        traffic: vec![Group {
            flows: load.flows,
            start_jitter: to_picos(seconds / 40.0),
            access_delay: (share(0.125), share(0.375)),
            sink_delay: 0,
            ..Group::new(Traffic::Tcp(tcp))
        }],
        series_points: 0,
        state_series: false,
    })
}

fn simulate(place: &'static str, load: &Load) -> Result<Trial> {
    let (gamma, fluid) = (load.get("gamma"), Fluid::new(load, load.flows));
    // A lost SYN waits 3 s, however short the round trip is.
    let seconds = (200.0 * fluid.round_trip).max(20.0);
    let algorithm = load.settings.algorithm;
    let mut cores = [Model::new(algorithm)];
    let description = Description::Network(network(load, seconds)?);
    let link = &net::simulate(&description, 1, &mut cores)?.links[0];
    let clamps = algorithm.bins.iter();
    let clamps = clamps.filter(|bin| bin.name.starts_with("clamped at"));
    let clamps: u64 = clamps.map(|bin| cores[0].bins().get(*bin)).sum();
    let clamped = clamps as f64 / (seconds * load.get("sample_rate"));
    let queue_error = link.queue_error.unwrap_or_default();
    let is_steady = clamped <= MOST_CLAMPED && queue_error <= MOST_ERROR * load.get("target");
    Ok(Trial {
        place,
        gamma,
        flows: load.flows,
        fluid: fluid.verdict(gamma),
        routh_stable: Routh::of(load).stable,
        simulated: if is_steady {
            Verdict::Stable
        } else {
            Verdict::Unstable
        },
        queue_mean: link.queue_mean,
        queue_error,
        clamped,
        loss_pct: link.loss_pct,
    })
}
