//! Why senders that always have data leave their link idle.

use super::description::{Group, Network, Traffic};
use super::measured::{LinkMetrics, Measured};
use super::route::Route;
use crate::aqm::{Settings, Target};
use crate::units::to_seconds;

/// A link that is used less than this, in percent, is worth a warning.
const ENOUGH: f64 = 80.0;
/// A shorter run is mostly its start.
const LEAST_ROUND_TRIPS: f64 = 100.0;
/// A mean probability above this counts as stuck at 1.
const NEARLY_CERTAIN: f64 = 0.9;

/// A warning, if `group` has bulk TCP flows that could fill its path all the time, and do not.
pub(super) fn warning(group: &Group, network: &Network, measured: &Measured) -> Option<String> {
    let Traffic::Tcp(tcp) = &group.traffic else {
        return None;
    };
    let path = group.path(network.links.len());
    let busiest = |a: &usize, b: &usize| {
        measured.links[*a]
            .util_pct
            .total_cmp(&measured.links[*b].util_pct)
    };
    let index = path.max_by(busiest)?;
    let (link, settings) = (&measured.links[index], &network.links[index].aqm.settings);
    let route = Route::new(tcp, group, &network.links);
    let round_trip = to_seconds(route.round_trip(group.access_delay.1));
    let flows = f64::from(group.flows);
    let pipe = round_trip / to_seconds(route.bottleneck_time);
    let can_fill = tcp
        .max_window
        .is_none_or(|cap| f64::from(cap) * flows >= pipe)
        && group
            .access_rate
            .is_none_or(|rate| rate * flows >= settings.link.rate);
    let is_always_on = tcp.web.is_none() && group.stop.is_none() && group.start <= network.warmup;
    let is_long = measured.seconds >= LEAST_ROUND_TRIPS * round_trip;
    (link.util_pct < ENOUGH && can_fill && is_always_on && is_long).then(|| {
        let (name, cause) = (settings.algorithm.name, cause(settings, link));
        format!("with {name}, link {index} is used less than {ENOUGH}%: {cause}")
    })
}

fn cause(settings: &Settings, link: &LinkMetrics) -> &'static str {
    let step = settings
        .algorithm
        .param("up")
        .map(|up| settings.get(up))
        .ok();
    let is_far_below =
        matches!(link.target, Some(Target::Packets(level)) if link.queue_mean < level / 4.0);
    let has_gains = ["a", "gamma"]
        .iter()
        .any(|name| settings.algorithm.param(name).is_ok());
    match link.early_drops + link.marks {
        0 if link.overflow_drops == 0 => {
            "nothing was dropped or marked after the warm-up, so the senders' windows are still \
             growing. Give a longer duration and warmup"
        }
        0 => "the buffer is too short to keep it busy while the senders back off. Raise the buffer",
        _ if step.is_some_and(|step| link.probability_mean > step) => {
            "its probability climbs faster than it falls, and stays higher than the senders \
             need. Lower aqm.up, or raise aqm.down"
        }
        _ if step.is_some() => {
            "one step of its probability signals every flow many times, and their windows take \
             long to grow again. Lower aqm.up"
        }
        _ if link.probability_mean > NEARLY_CERTAIN => {
            "its probability stays near 1, so it signals nearly every packet"
        }
        _ if is_far_below && has_gains => {
            "its gains answer short bursts with signals while the queue is far below the target, \
             and these senders need fewer. Lower its gains"
        }
        _ => {
            "it signals at a queue that is too short to keep the link busy while the senders back \
             off. Raise its thresholds or its target"
        }
    }
}
