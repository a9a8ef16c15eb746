//! Says when a run's figures mean less than they seem to, and which key would mend that.
//!
//! A message holds no measured figure, so that the runs of a scenario share it.

use super::description::{Group, Network, Traffic};
use super::idle_link;
use super::measured::{GroupMetrics, Measured};
use super::route::Route;
use crate::aqm::{Config, Target, Unit};
use crate::units::{self, show_number};

/// A link that is used so much, in percent, counts as full.
const FULL: f64 = 90.0;
/// Flows that reach this share of what their cap allows are held back by it.
const AT_CAP: f64 = 0.8;
/// Unfinished transfers matter if they raise the mean time by this factor.
const UNFINISHED_MATTER: f64 = 1.25;

/// The warnings about a run of `network`.
pub(super) fn of(network: &Network, measured: &Measured) -> Vec<String> {
    let mut warnings = Vec::new();
    for (index, link) in network.links.iter().enumerate() {
        warnings.extend(beyond_buffer(&link.aqm, &format!("links.{index}.buffer")));
    }
    for (index, (group, metrics)) in network.traffic.iter().zip(&measured.groups).enumerate() {
        let path = &measured.links[group.path(network.links.len())];
        if path.iter().all(|link| link.util_pct < FULL) {
            let warning = capped(index, group, metrics, network)
                .or_else(|| idle_link::warning(group, network, measured));
            warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
        }
        warnings.extend(unfinished(index, metrics, network));
    }
    warnings
}

/// Warns if the queue can never reach the level at which the algorithm acts. `buffer_key` is where
/// the user gave the buffer.
pub fn beyond_buffer(config: &Config, buffer_key: &str) -> Option<String> {
    let settings = &config.settings;
    let (algorithm, link) = (settings.algorithm, settings.link);
    let buffer_seconds = link.seconds_for(link.buffer_bytes());
    let is_beyond = |unit, value| match unit {
        Unit::Time => value >= buffer_seconds,
        Unit::Packets => value >= link.buffer_packets(),
        _ => value >= settings.buffer_level(),
    };
    let param = match (config.target, algorithm.param("target")) {
        (Some(Target::Seconds(_) | Target::Packets(_)), Ok(target)) => target,
        _ => algorithm
            .params
            .iter()
            .filter(|param| param.unit == Unit::Level && settings.given(param).is_some())
            .min_by(|a, b| settings.get(a).total_cmp(&settings.get(b)))?,
    };
    is_beyond(param.unit, settings.get(param)).then(|| {
        format!(
            "{}'s {} of {} lies beyond the buffer, which holds {} packets or {}, so the queue \
             overflows first. Lower aqm.{}, or raise {buffer_key}",
            algorithm.name,
            param.name,
            settings.show(param),
            link.buffer_packets().round(),
            units::show_seconds(three_digits(buffer_seconds)),
            param.name,
        )
    })
}

fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

/// For a group whose path is not full.
fn capped(
    index: usize,
    group: &Group,
    metrics: &GroupMetrics,
    network: &Network,
) -> Option<String> {
    let Traffic::Tcp(tcp) = &group.traffic else {
        return None;
    };
    let cap = tcp.max_window.filter(|_| tcp.web.is_none())?;
    let route = Route::new(tcp, group, &network.links);
    let (nearest, farthest) = group.access_delay;
    let round_trip = units::to_seconds(route.round_trip(nearest.midpoint(farthest)));
    let most_mbps = f64::from(cap) * f64::from(tcp.payload) * 8e-6 / round_trip;
    let pipe = round_trip / units::to_seconds(route.bottleneck_time);
    let cannot_fill = f64::from(cap) * f64::from(group.flows) < pipe * FULL / 100.0;
    (cannot_fill && metrics.flow_goodput_mbps >= AT_CAP * most_mbps).then(|| {
        format!(
            "traffic.{index}.max_window: a cap of {cap} packets holds each flow to about {} Mb/s, \
             so the link does not fill and its queue has little to manage. Give \
             `max_window: none`, or `stack: linux`",
            show_number(three_digits(most_mbps)),
        )
    })
}

fn unfinished(index: usize, metrics: &GroupMetrics, network: &Network) -> Option<String> {
    let completion = metrics.completion.as_ref()?;
    (completion.mean_at_least_ms? > UNFINISHED_MATTER * completion.mean_ms).then(|| {
        format!(
            "with {}, slow transfers of traffic.{index} ({}) were unfinished at the end, so its \
             completion times are too low. Give a longer duration, or a shorter \
             traffic.{index}.initial_rto if SYNs are lost",
            network.links[0].aqm.settings.algorithm.name, metrics.name,
        )
    })
}
