//! The verdict on one load, and the gains and the numbers of flows at which it changes.

use serde::Serialize;

use super::fluid::{Fluid, Verdict, edge};
use super::load::Load;
use super::routh::Routh;

/// A search looks at this many values in each doubling.
const STEPS_PER_OCTAVE: f64 = 4.0;
/// The search for a stable load ends here.
const MOST_FLOWS: f64 = 1e7;

#[derive(Debug, Clone, Serialize)]
pub struct Analysis {
    pub verdict: Verdict,
    pub gamma: f64,
    pub flows: u32,
    /// In packets.
    pub target: f64,
    pub sample_rate_hz: f64,
    /// At the operating point: the drop probability, and each flow's window in packets.
    pub probability: f64,
    pub window: f64,
    /// The least and the greatest stable `gamma` with these flows.
    pub stable_gammas: Option<(f64, f64)>,
    /// The fewest and the most flows with which this `gamma` is stable.
    pub stable_flows: Option<(u32, u32)>,
    /// The paper's own test.
    pub routh: Routh,
}

/// The stretch of `limits` in which `holds`: the one around `given`, or else the highest.
fn stretch(limits: (f64, f64), given: f64, holds: impl Fn(f64) -> bool) -> Option<(f64, f64)> {
    let steps = ((limits.1 / limits.0).log2() * STEPS_PER_OCTAVE).ceil();
    let at = |step: u32| limits.0 * (limits.1 / limits.0).powf(f64::from(step) / steps);
    let grid: Vec<f64> = (0..=steps as u32).map(at).collect();
    let mut candidates = [&given].into_iter().chain(grid.iter().rev());
    let inside = *candidates.find(|value| holds(**value))?;
    let end = |outward: &mut dyn Iterator<Item = &f64>| {
        let mut last = inside;
        for &value in outward {
            if !holds(value) {
                return edge((value, last), &holds);
            }
            last = value;
        }
        last
    };
    Some((
        end(&mut grid.iter().rev().filter(|value| **value < inside)),
        end(&mut grid.iter().filter(|value| **value > inside)),
    ))
}

pub fn analyse(load: &Load) -> Analysis {
    let (gamma, fluid) = (load.get("gamma"), Fluid::new(load, load.flows));
    let with_gain = |gamma| fluid.verdict(gamma) == Verdict::Stable;
    let with_flows =
        |flows: f64| Fluid::new(load, flows.round() as u32).verdict(gamma) == Verdict::Stable;
    let flows = stretch((1.0, MOST_FLOWS), load.flows.into(), with_flows);
    Analysis {
        verdict: fluid.verdict(gamma),
        gamma,
        flows: load.flows,
        target: load.get("target"),
        sample_rate_hz: load.get("sample_rate"),
        probability: fluid.probability,
        window: fluid.window,
        stable_gammas: stretch(load.gains(), gamma, with_gain),
        stable_flows: flows.map(|(least, most)| (least.round() as u32, most.round() as u32)),
        routh: Routh::of(load),
    }
}
