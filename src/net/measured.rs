//! The results of a run. `docs/metrics.md` defines each figure.
//!
//! All but `offered` and the time series leave the warm-up out. A mean of nothing is 0.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::throughput::ThroughputSeries;
use crate::aqm::Target;
use crate::traffic::Offered;

/// All that a run measured.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Measured {
    /// What the sources sent.
    pub offered: Offered,
    /// The simulated time after the warm-up.
    pub seconds: f64,
    /// One entry for each link.
    pub links: Vec<LinkMetrics>,
    /// The slotted queue's own measures.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slotted: Option<SlottedMetrics>,
    /// One entry for each group of flows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<GroupMetrics>,
    /// One entry for each flow, group by group.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flows: Vec<FlowMetrics>,
    /// The groups' and flows' throughput over time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub throughput_series: Option<ThroughputSeries>,
    /// In a live run, the congestion controls that carried the data.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub congestion_controls: Vec<String>,
    /// What was odd about the input.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Measured {
    /// Drops the bulky parts: series, distributions and single flows.
    pub fn strip_detail(&mut self) {
        self.flows = Vec::new();
        self.throughput_series = None;
        for link in &mut self.links {
            link.series = Series::default();
            link.delay_distribution = Vec::new();
        }
    }
}

/// One link and its queue.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct LinkMetrics {
    /// Packets offered to the queue.
    pub arrivals: u64,
    /// Packets that left it for the link.
    pub departures: u64,
    /// Drops by the algorithm, early or forced.
    pub early_drops: u64,
    /// Drops for lack of room.
    pub overflow_drops: u64,
    /// Packets marked here.
    pub marks: u64,
    /// The backlog in packets, averaged over time.
    pub queue_mean: f64,
    /// Its standard deviation.
    pub queue_std: f64,
    /// Its peak.
    pub queue_max: u64,
    /// The algorithm's set point.
    pub target: Option<Target>,
    /// The backlog's root-mean-square distance from a set point in packets.
    pub queue_error: Option<f64>,
    /// The `average` probe in its own unit, averaged over time.
    pub average_mean: f64,
    /// The `probability` probe, averaged over time.
    pub probability_mean: f64,
    /// The departures' mean wait in the queue.
    pub delay_mean_ms: f64,
    /// Its median.
    pub delay_p50_ms: f64,
    /// Its 90th percentile.
    pub delay_p90_ms: f64,
    /// Its 99th percentile.
    pub delay_p99_ms: f64,
    /// The longest wait.
    pub delay_max_ms: f64,
    /// The mean wait with the time to send the packet. Older results do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transit_mean_ms: Option<f64>,
    /// The mean absolute difference between successive waits.
    pub jitter_ms: f64,
    /// All drops, of arrivals.
    pub loss_pct: f64,
    /// `early_drops`, of arrivals.
    pub early_loss_pct: f64,
    /// `overflow_drops`, of arrivals.
    pub overflow_loss_pct: f64,
    /// `marks`, of arrivals.
    pub mark_pct: f64,
    /// Packets that left with CE, wherever it was set, of arrivals.
    pub ce_pct: f64,
    /// Bits sent, of those that the link could send.
    pub util_pct: f64,
    /// Bits sent, headers included.
    pub throughput_mbps: f64,
    /// Bits offered to the queue, those that it dropped too. Older results do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offered_mbps: Option<f64>,
    /// New data that reached the receivers of this link's flows.
    pub goodput_mbps: f64,
    /// Jain's index over the goodputs of this link's long TCP flows, or else of all its flows.
    pub fairness: Option<f64>,
    /// From when the queue stays within 10% of its target or its final level, if it does.
    pub settling_s: Option<f64>,
    /// The run over time.
    #[serde(default, skip_serializing_if = "Series::is_empty")]
    pub series: Series,
    /// Waits in milliseconds, each with the share of departures that waited no longer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub delay_distribution: Vec<(f64, f64)>,
}

/// Means over even steps from time 0, warm-up included. The columns have one length.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Series {
    /// Seconds in a step.
    pub step_s: f64,
    /// The backlog in packets.
    pub queue: Vec<f64>,
    /// The `average` probe.
    pub average: Vec<f64>,
    /// The `probability` probe.
    pub probability: Vec<f64>,
    /// The wait of the step's departures.
    pub delay_ms: Vec<f64>,
    /// Bits sent.
    pub throughput_mbps: Vec<f64>,
    /// The model's inner values at the end of each step, if the scenario asks for them.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub state: BTreeMap<String, Vec<f64>>,
}

impl Series {
    /// The names of the columns that every series has.
    pub const COLUMNS: [&str; 5] = [
        "queue",
        "average",
        "probability",
        "delay_ms",
        "throughput_mbps",
    ];

    /// One of [`Series::COLUMNS`] or of the inner values.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        let usual = [
            &self.queue,
            &self.average,
            &self.probability,
            &self.delay_ms,
            &self.throughput_mbps,
        ];
        let place = Self::COLUMNS.iter().position(|each| *each == name);
        let column = place.map(|place| usual[place]).or(self.state.get(name));
        column
            .map(Vec::as_slice)
            .filter(|values| !values.is_empty())
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    /// The middle of each step, in seconds.
    pub fn times(&self) -> impl Iterator<Item = f64> + '_ {
        (0..self.queue.len()).map(|step| (step as f64 + 0.5) * self.step_s)
    }
}

/// The measures that papers on the slotted queue use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct SlottedMetrics {
    /// The mean queue length at slot ends, the packet in service included.
    pub mql: f64,
    /// Departures for each slot.
    pub throughput: f64,
    /// `mql / throughput`.
    pub delay_slots: f64,
    /// The share of arrivals lost for lack of room.
    pub overflow_loss: f64,
    /// The share of arrivals that the algorithm dropped.
    pub early_loss: f64,
    /// The `average` probe at slot ends.
    pub mean_average: f64,
}

/// One flow, over its whole path. Rates are over the time for which it was active.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct FlowMetrics {
    /// Its group's index.
    pub group: usize,
    /// Packets that reached its first queue.
    pub sent: u64,
    /// Packets that reached the receiver.
    pub delivered: u64,
    /// Drops by an algorithm.
    pub early_drops: u64,
    /// Drops for lack of room.
    pub overflow_drops: u64,
    /// Marks.
    pub marks: u64,
    /// Packets sent again.
    pub retransmissions: u64,
    /// Expiries of the retransmission timer.
    pub timeouts: u64,
    /// All drops, of packets sent.
    pub loss_pct: f64,
    /// Bits delivered, headers and duplicates included.
    pub throughput_mbps: f64,
    /// New data delivered.
    pub goodput_mbps: f64,
    /// The delivered packets' mean wait in all queues.
    pub delay_mean_ms: f64,
    /// The mean absolute difference between successive waits.
    pub jitter_ms: f64,
}

/// One group of flows.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct GroupMetrics {
    /// Its name.
    pub name: String,
    /// How many flows it has.
    pub flows: u32,
    /// All drops, of packets sent.
    pub loss_pct: f64,
    /// Marks, of packets sent.
    pub mark_pct: f64,
    /// Bits delivered, over the whole measured time.
    pub throughput_mbps: f64,
    /// New data delivered, over the whole measured time.
    pub goodput_mbps: f64,
    /// The mean goodput of its flows, each over its own active time.
    pub flow_goodput_mbps: f64,
    /// The delivered packets' mean wait in all queues.
    pub delay_mean_ms: f64,
    /// Its 99th percentile.
    pub delay_p99_ms: f64,
    /// The mean absolute difference between successive waits in a flow.
    pub jitter_ms: f64,
    /// For TCP, a delivered packet's mean time from its sender to its receiver.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end_to_end_ms: Option<f64>,
    /// The mean of that and of an ACK's time back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub both_ways_ms: Option<f64>,
    /// Jain's index over its flows' goodputs.
    pub fairness: Option<f64>,
    /// For web-like flows, how long the transfers took.
    pub completion: Option<Completion>,
}

/// The times from a transfer's first SYN to the ACK of its last packet.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Completion {
    /// Transfers that finished.
    pub transfers: u64,
    /// Their mean time.
    pub mean_ms: f64,
    /// The median.
    pub p50_ms: f64,
    /// The 99th percentile.
    pub p99_ms: f64,
    /// Transfers that were still under way at the end. Older results do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unfinished: Option<u64>,
    /// The mean time if those had ended with the run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_at_least_ms: Option<f64>,
    /// Of the transfers that finished, if any did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slowdown: Option<Slowdown>,
    /// From the smallest transfers to the largest.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by_size: Vec<SizeClass>,
    /// For an incast.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub queries: Option<Queries>,
}

/// Transfers' times, each over what it would take on the empty path.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Slowdown {
    /// The mean.
    pub mean: f64,
    /// The median.
    pub p50: f64,
    /// The 99th percentile.
    pub p99: f64,
}

/// The transfers of about one size.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct SizeClass {
    /// They have up to so many bytes, and more than about a third of that.
    pub max_bytes: u64,
    /// Those that finished.
    pub transfers: u64,
    /// Those that were still under way at the end.
    pub unfinished: u64,
    /// Of those that finished.
    pub slowdown: Slowdown,
}

/// The times from an incast's query to the end of its last transfer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Queries {
    /// Queries whose transfers all finished.
    pub answered: u64,
    /// Their mean time.
    pub mean_ms: f64,
    /// The 99th percentile.
    pub p99_ms: f64,
}
