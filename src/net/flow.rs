//! Measures flows and their groups.

use std::ops::Range;

use super::completion::CompletionTally;
use super::description::{Group, Network, Traffic};
use super::histogram::{Histogram, milliseconds, ratio};
use super::measured::{FlowMetrics, GroupMetrics, Measured};
use super::parcel::{Origin, Parcel};
use super::route::Route;
use crate::units::{self, Picos};

/// What happened to one flow after the warm-up.
#[derive(Default)]
pub(super) struct FlowTally {
    pub sent: u64,
    delivered: u64,
    bytes: u64,
    new_bytes: u64,
    waited: f64,
    last_wait: Picos,
    /// The sum of the absolute differences between successive waits.
    wait_changes: f64,
    pub early_drops: u64,
    pub overflow_drops: u64,
    pub marks: u64,
    pub retransmissions: u64,
    pub timeouts: u64,
}

#[derive(Default)]
pub(super) struct GroupTally {
    pub waits: Histogram,
    pub completions: CompletionTally,
}

/// The tallies of a run. Flows are numbered group by group.
pub(super) struct Tallies {
    pub flows: Vec<FlowTally>,
    pub groups: Vec<GroupTally>,
    /// Each period in which a flow has data, with the flow's number.
    pub periods: Vec<(u32, Range<Picos>)>,
    /// Of each flow.
    pub access_delays: Vec<Picos>,
}

impl Tallies {
    pub fn new(network: &Network) -> Self {
        Self {
            flows: network
                .traffic
                .iter()
                .flat_map(|group| 0..group.flows)
                .map(|_| FlowTally::default())
                .collect(),
            groups: network
                .traffic
                .iter()
                .map(|_| GroupTally::default())
                .collect(),
            periods: Vec::new(),
            access_delays: vec![0; network.traffic.iter().map(|it| it.flows as usize).sum()],
        }
    }

    /// Counts a packet at its receiver. `new_bytes` of it are data that had not arrived before.
    #[inline(always)]
    pub fn delivered(&mut self, parcel: &Parcel, bytes: u32, new_bytes: u32) {
        let Parcel {
            origin: Origin { flow, group, .. },
            waited,
        } = *parcel;
        let tally = &mut self.flows[flow as usize];
        if tally.delivered != 0 {
            tally.wait_changes += waited.abs_diff(tally.last_wait) as i64 as f64;
        }
        tally.last_wait = waited;
        tally.delivered += 1;
        tally.bytes += u64::from(bytes);
        tally.new_bytes += u64::from(new_bytes);
        tally.waited += waited as i64 as f64;
        self.groups[usize::from(group)].waits.add(waited, 1);
    }

    /// The picoseconds that a TCP group's data and its ACKs take over the empty path, as means over
    /// the delivered packets.
    fn trips(&self, network: &Network, group: &Group, members: Range<usize>) -> Option<(f64, f64)> {
        let Traffic::Tcp(tcp) = &group.traffic else {
            return None;
        };
        let (mut packets, mut access) = (0.0, 0.0);
        for flow in members {
            let delivered = self.flows[flow].delivered as f64;
            packets += delivered;
            access += delivered * self.access_delays[flow] as f64;
        }
        let route = Route::new(tcp, group, &network.links);
        let (data, ack) = (route.round_trip(0) - route.way_back, route.way_back);
        (packets > 0.0).then(|| {
            (
                data as f64 + access / packets,
                ack as f64 + access / packets,
            )
        })
    }

    /// Adds the flows, the groups and the links' goodput and fairness to `measured`.
    pub fn report(&self, network: &Network, span: Range<Picos>, measured: &mut Measured) {
        let mut active = vec![0; self.flows.len()];
        for (flow, period) in &self.periods {
            active[*flow as usize] += period
                .end
                .min(span.end)
                .saturating_sub(period.start.max(span.start));
        }
        let mut goodputs = Vec::new();
        for (index, group) in network.traffic.iter().enumerate() {
            let members = measured.flows.len()..measured.flows.len() + group.flows as usize;
            let flows = members
                .clone()
                .map(|flow| self.flows[flow].report(index, active[flow]));
            measured.flows.extend(flows);
            let rates: Vec<f64> = members
                .clone()
                .filter(|&flow| active[flow] > 0)
                .map(|flow| measured.flows[flow].goodput_mbps)
                .collect();
            let flows = &self.flows[members.clone()];
            let mut metrics =
                self.groups[index].report(index, group, flows, &rates, measured.seconds);
            if let Some((data, ack)) = self.trips(network, group, members) {
                let data = milliseconds(data) + metrics.delay_mean_ms;
                metrics.end_to_end_ms = Some(data);
                metrics.both_ways_ms = Some(data.midpoint(milliseconds(ack)));
            }
            measured.groups.push(metrics);
            goodputs.push(rates);
        }
        let long_tcp = |index: &usize| matches!(&network.traffic[*index].traffic, Traffic::Tcp(tcp) if tcp.web.is_none());
        for (link_index, link) in measured.links.iter_mut().enumerate() {
            let crosses = |index: &usize| {
                network.traffic[*index]
                    .path(network.links.len())
                    .contains(&link_index)
            };
            let mut groups: Vec<usize> = (0..network.traffic.len()).filter(crosses).collect();
            link.goodput_mbps = groups
                .iter()
                .fold(0.0, |sum, &index| sum + measured.groups[index].goodput_mbps);
            if groups.iter().any(long_tcp) {
                groups.retain(long_tcp);
            }
            link.fairness = jain(
                &groups
                    .iter()
                    .flat_map(|&index| &goodputs[index])
                    .copied()
                    .collect::<Vec<_>>(),
            );
        }
    }
}

/// `(sum x)^2 / (n * sum x^2)`, if anything was delivered.
fn jain(rates: &[f64]) -> Option<f64> {
    let (sum, squares) = rates.iter().fold((0.0, 0.0), |(sum, squares), rate| {
        (sum + rate, squares + rate * rate)
    });
    (squares > 0.0).then(|| (sum * sum / (rates.len() as f64 * squares)).min(1.0))
}

fn mbps(bytes: f64, seconds: f64) -> f64 {
    ratio(bytes * 8e-6, seconds)
}

impl FlowTally {
    fn report(&self, group: usize, active: Picos) -> FlowMetrics {
        FlowMetrics {
            group,
            sent: self.sent,
            delivered: self.delivered,
            early_drops: self.early_drops,
            overflow_drops: self.overflow_drops,
            marks: self.marks,
            retransmissions: self.retransmissions,
            timeouts: self.timeouts,
            loss_pct: 100.0
                * ratio(
                    (self.early_drops + self.overflow_drops) as f64,
                    self.sent as f64,
                ),
            throughput_mbps: mbps(self.bytes as f64, units::to_seconds(active)),
            goodput_mbps: mbps(self.new_bytes as f64, units::to_seconds(active)),
            delay_mean_ms: milliseconds(ratio(self.waited, self.delivered as f64)),
            jitter_ms: milliseconds(ratio(
                self.wait_changes,
                self.delivered.saturating_sub(1) as f64,
            )),
        }
    }
}

impl GroupTally {
    fn report(
        &self,
        index: usize,
        group: &Group,
        flows: &[FlowTally],
        goodputs: &[f64],
        seconds: f64,
    ) -> GroupMetrics {
        let sum = |part: fn(&FlowTally) -> u64| flows.iter().map(part).sum::<u64>() as f64;
        let (kind, web) = match &group.traffic {
            Traffic::Tcp(tcp) => (
                tcp.web.as_ref().map_or(tcp.cc.name(), |_| "web"),
                tcp.web.as_ref(),
            ),
            Traffic::Open(_) => ("open loop", None),
        };
        let sent = sum(|flow| flow.sent);
        GroupMetrics {
            name: if group.name.is_empty() {
                format!("{kind} {index}")
            } else {
                group.name.clone()
            },
            flows: group.flows,
            loss_pct: 100.0 * ratio(sum(|flow| flow.early_drops + flow.overflow_drops), sent),
            mark_pct: 100.0 * ratio(sum(|flow| flow.marks), sent),
            throughput_mbps: mbps(sum(|flow| flow.bytes), seconds),
            goodput_mbps: mbps(sum(|flow| flow.new_bytes), seconds),
            flow_goodput_mbps: ratio(goodputs.iter().sum(), goodputs.len() as f64),
            delay_mean_ms: self.waits.mean_ms(),
            delay_p99_ms: self.waits.percentile_ms(99),
            jitter_ms: milliseconds(ratio(
                flows.iter().map(|flow| flow.wait_changes).sum(),
                sum(|flow| flow.delivered.saturating_sub(1)),
            )),
            end_to_end_ms: None,
            both_ways_ms: None,
            fairness: jain(goodputs),
            completion: web.map(|web| self.completions.report(web.incast)),
        }
    }
}
