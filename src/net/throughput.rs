//! The throughput of groups and flows over time.
//!
//! A [`ThroughputMeter`] counts bytes as they leave the last link of their path, and becomes a
//! [`ThroughputSeries`]. Its size depends on neither the run's length nor its number of flows.

use serde::{Deserialize, Serialize};

use super::description::Network;
use super::parcel::Origin;
use crate::units::{self, Picos};

/// A flow's rate over a shorter step is mostly the noise of its bursts.
const MOST_STEPS: usize = 200;
const MOST_GROUPS: usize = 20;
/// A run with more flows keeps only its groups.
const MOST_FLOWS: usize = 12;

/// Megabits a second, headers included, over even steps from time 0.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ThroughputSeries {
    /// Seconds in a step.
    pub step_s: f64,
    /// A column for each of the first groups.
    pub groups: Vec<Vec<f64>>,
    /// A column for each flow, if there are few.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flows: Vec<Vec<f64>>,
}

/// Bytes in each step. When a run outlasts the steps, their length doubles.
pub(super) struct ThroughputMeter {
    step: Picos,
    steps: usize,
    /// The step that is being filled, and its last instant.
    current: usize,
    edge: Picos,
    groups: Vec<Vec<u64>>,
    flows: Vec<Vec<u64>>,
}

impl ThroughputMeter {
    /// A run that keeps no series has no meter.
    pub fn of(network: &Network) -> Option<Self> {
        let steps = network.series_points.min(MOST_STEPS);
        let flows: usize = network.traffic.iter().map(|it| it.flows as usize).sum();
        let columns = |count| vec![vec![0; steps]; count];
        (steps > 0).then(|| {
            let step = network.duration.unwrap_or(1).div_ceil(steps as u64);
            Self {
                step,
                steps,
                current: 0,
                edge: step,
                groups: columns(network.traffic.len().min(MOST_GROUPS)),
                flows: columns(if flows <= MOST_FLOWS { flows } else { 0 }),
            }
        })
    }

    /// Counts a packet whose last bit left at `now`, which never falls.
    #[inline(always)]
    pub fn count(&mut self, now: Picos, origin: &Origin, bytes: u32) {
        if now > self.edge {
            self.advance(now);
        }
        if let Some(group) = self.groups.get_mut(usize::from(origin.group)) {
            group[self.current] += u64::from(bytes);
        }
        if let Some(flow) = self.flows.get_mut(origin.flow as usize) {
            flow[self.current] += u64::from(bytes);
        }
    }

    #[cold]
    fn advance(&mut self, now: Picos) {
        while now.div_ceil(self.step) > self.steps as u64 {
            self.step = self.step.saturating_mul(2);
            for column in self.groups.iter_mut().chain(&mut self.flows) {
                *column = column.chunks(2).map(|pair| pair.iter().sum()).collect();
                column.resize(self.steps, 0);
            }
        }
        let steps = now.div_ceil(self.step).max(1);
        (self.current, self.edge) = (steps as usize - 1, self.step.saturating_mul(steps));
    }

    /// A last step of under half the length is left out, since one packet would make it a spike.
    pub fn report(mut self, end: Picos) -> ThroughputSeries {
        self.advance(end);
        let starts = (0..=self.current as u64).map(|index| index * self.step);
        let lengths = starts.map(|start| (end - start).min(self.step));
        let lengths = lengths.filter(|length| *length >= self.step.div_ceil(2));
        let seconds: Vec<f64> = lengths.map(units::to_seconds).collect();
        let mbps = |column: &Vec<u64>| {
            let rate = |(bytes, seconds): (&u64, &f64)| (8.0 * *bytes as f64 / seconds).round();
            let bits_per_second = column.iter().zip(&seconds).map(rate);
            bits_per_second.map(|rate| rate / 1e6).collect()
        };
        ThroughputSeries {
            step_s: units::to_seconds(self.step),
            groups: self.groups.iter().map(mbps).collect(),
            flows: self.flows.iter().map(mbps).collect(),
        }
    }
}
